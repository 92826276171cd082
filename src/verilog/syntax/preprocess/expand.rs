//! The use of a macro.

use std::rc::Rc;

use super::arguments;
use super::definition::{Formal, Macro};
use super::state::{Frame, Preprocessor, with_hint};
use crate::limits;
use crate::source::{Diagnostic, Expansion, Fallible, Span};
use crate::verilog::syntax::characters::word_length;

/// Past this many, an undefined macro gets no suggestion, which takes a look at every name.
const MOST_SUGGESTIONS: usize = 20;

impl Preprocessor<'_> {
    /// The backtick at `start` and `name`, which is defined, have been read.
    pub(super) fn expand(&mut self, name: &str, start: usize) -> Fallible<()> {
        let definition = self
            .pasted_macro(name)
            .unwrap_or_else(|| self.macros[name].clone());
        self.note_use(&definition.name);
        let mut site = self.span_from(start);
        let mut given = vec![];
        if definition.formals.is_some() {
            given = self.arguments(&definition.name, site)?;
            site = site.to(self.span_from(self.frame().position));
        }
        let formals = definition.formals.as_deref().unwrap_or_default();
        let values = values(&definition.name, formals, &given)
            .map_err(|message| self.error(site, message))?;
        self.charge(&definition, definition.size(&values), site)?;
        if self.hides_check(&definition) {
            self.omit(site);
        }
        let text = definition.text(&values, &self.macros);
        self.enter_macro(&definition, text, site);
        Ok(())
    }

    /// Reads on if `name` and what is pasted to it are together the name of a macro.
    fn pasted_macro(&mut self, name: &str) -> Option<Rc<Macro>> {
        let mut rest = self.rest().strip_prefix("``")?;
        let mut whole = name.to_owned();
        loop {
            let (word, after) = rest.split_at(word_length(rest));
            whole.push_str(word);
            rest = after;
            match rest.strip_prefix("``") {
                Some(more) => rest = more,
                None => break,
            }
        }
        let definition = self.macros.get(&*whole)?.clone();
        self.advance(self.rest().len() - rest.len());
        Some(definition)
    }

    fn arguments(&mut self, name: &str, site: Span) -> Fallible<Vec<String>> {
        self.skip_gap();
        // One macro may end in the name of another, whose arguments follow the use.
        while self.rest().is_empty() && self.frame().expansion.is_some() {
            self.leave()?;
            self.skip_gap();
        }
        if !self.rest().starts_with('(') {
            let message = format!("the macro `{name}` needs arguments in parentheses");
            return Err(self.error(site, message));
        }
        let Some((given, length)) = arguments::split(self.rest()) else {
            let message = format!("the arguments of the macro `{name}` lack their `)`");
            return Err(self.error(site, message));
        };
        self.advance(length);
        Ok(given)
    }

    fn charge(&mut self, definition: &Macro, size: usize, site: Span) -> Fallible<()> {
        self.spent.macro_uses += 1;
        // Each formal is work, even if nothing is written for it.
        self.spent.macro_bytes += size + definition.formals.as_ref().map_or(0, Vec::len);
        let name = &definition.name;
        let message = if self.frames.len() - self.frame().include_depth > limits::MACRO_DEPTH {
            let limit = limits::MACRO_DEPTH;
            let message = format!("macros nest deeper than the limit of {limit}");
            let help = format!("does `{name}` use itself?");
            return Err(self.explained(Diagnostic::past_limit(site, message).help(help)));
        } else if self.spent.macro_uses > limits::MACRO_USES {
            let limit = limits::MACRO_USES;
            format!("macros are used more often than the limit of {limit} times")
        } else if self.spent.macro_bytes > limits::MACRO_BYTES {
            let limit = limits::MACRO_BYTES >> 20;
            format!("macros write more text than the limit of {limit} MiB")
        } else {
            return Ok(());
        };
        Err(self.explained(Diagnostic::past_limit(site, message)))
    }

    /// Whether it writes no check, but is defined otherwise in the shadow, and writes one there.
    fn hides_check(&self, definition: &Rc<Macro>) -> bool {
        let is_same = |other| Rc::ptr_eq(other, definition);
        self.activity().shadow
            && self.shadow_checks.contains(&definition.name)
            && !self
                .shadow_macros
                .get(&definition.name)
                .is_some_and(is_same)
            && !definition.has_check(|inner| self.shadow_checks.contains(inner))
    }

    fn enter_macro(&mut self, definition: &Macro, text: Rc<str>, site: Span) {
        let parent = self.frame().expansion;
        let id = self.output.origins.add(Expansion {
            name: definition.name.clone(),
            definition: definition.span,
            site,
            parent,
        });
        self.frames.push(Frame {
            text,
            position: 0,
            file: self.frame().file.clone(),
            expansion: Some(id),
            include_depth: self.frame().include_depth,
            conditionals: self.conditionals.len(),
            outside_file: self.frame().outside_file,
            outer_selector: self.selector(),
        });
        self.select(definition.selector.or(self.selector()));
    }

    /// `__FILE__` or `__LINE__`.
    pub(super) fn expand_place(&mut self, name: &str, site: Span) -> Fallible<()> {
        let (file, line) = self.sources.line(site);
        let text = match name {
            "__LINE__" => line.to_string(),
            _ => format!("\"{}\"", file.replace('\\', "\\\\").replace('"', "\\\"")),
        };
        let definition = Macro::given(name, &text);
        self.charge(&definition, text.len(), site)?;
        self.enter_macro(&definition, text.into(), site);
        Ok(())
    }

    /// Each name is reported once, and reading goes on.
    pub(super) fn report_undefined(&mut self, name: &str, span: Span, directives: &str) {
        if !self.undefined.insert(name.into()) {
            return;
        }
        let help = format!("pass the file that defines it before this one, or `-D {name}=VALUE`");
        let mut error = self
            .error(span, format!("the macro `{name}` is not defined"))
            .help(help);
        if self.errors.len() < MOST_SUGGESTIONS {
            let macros = self.macros.keys().map(|name| &**name);
            error = error.suggest(name, macros.chain(directives.split(' ')));
        }
        self.errors.push(with_hint(error, self.selector()));
    }
}

/// One for each formal. The error is a message.
fn values<'a>(
    name: &str,
    formals: &'a [Formal],
    given: &'a [String],
) -> Result<Vec<&'a str>, String> {
    let is_empty_list = matches!(given, [only] if only.is_empty());
    if given.len() > formals.len() && !is_empty_list {
        let (most, count) = (formals.len(), given.len());
        let plural = if most == 1 { "" } else { "s" };
        return Err(format!(
            "the macro `{name}` takes {most} argument{plural}, not {count}"
        ));
    }
    let value = |(index, formal): (usize, &'a Formal)| match (given.get(index), &formal.default) {
        (Some(value), Some(default)) if value.is_empty() => Ok(default.as_str()),
        (Some(value), _) | (None, Some(value)) => Ok(value.as_str()),
        (None, None) => Err(format!(
            "the macro `{name}` lacks its argument `{}`",
            formal.name
        )),
    };
    formals.iter().enumerate().map(value).collect()
}
