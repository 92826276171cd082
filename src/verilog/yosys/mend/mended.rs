//! The whole of the rewriting, and its result.

use rustc_hash::FxHashSet;

use super::data::{self, DataFiles};
use super::draft::Draft;
use super::mending::{Mark, Mending, Notes};
use super::scopes::Scopes;
use super::{counters, items, units, words};
use crate::reader::Request;
use crate::source::{Diagnostic, Sources, Span, Text};
use crate::verilog::syntax::Syntax;
use crate::verilog::syntax::ast::{Bind, Compilation, Item, Lifetime, NetKind, Unit, UnitKind};
use crate::verilog::yosys::refusal::{TRY_NATIVE, misread};

pub struct Mended {
    pub top: Text,
    /// It reads the copies of `data_files`.
    pub text: String,
    /// The same, line for line, with the user's names for those files.
    pub text_in_place: String,
    pub data_files: DataFiles,
    /// The names of `-D` that are parameters of the top.
    pub parameters: Vec<String>,
    /// The user's text for each line.
    lines: Vec<Span>,
    notes: Notes,
}

impl Mended {
    /// Lines count from 1.
    pub fn span_of(&self, line: usize) -> Option<Span> {
        self.lines.get(line.checked_sub(1)?).copied()
    }

    /// The first function or task with an `inout` argument.
    pub fn first_inout(&self) -> Option<Span> {
        self.notes.first_inout
    }

    /// The names that `initial` blocks assign, in any unit.
    pub fn started_late(&self) -> &FxHashSet<Text> {
        &self.notes.started_late
    }

    /// The check that has `line` to itself.
    pub fn mark_in(&self, line: usize) -> Option<&Mark> {
        let start = self.span_of(line)?.start();
        let marks = &self.notes.marks;
        let found = marks.binary_search_by_key(&start, |mark| mark.span.start());
        Some(&marks[found.ok()?])
    }

    /// Whether Yosys is right to make a wire for `name`, which it has not seen declared. It does so
    /// for the members of an interface, until it knows that.
    pub fn may_be_undeclared(&self, name: &str) -> bool {
        match name.split_once('.') {
            Some((first, _)) => self.notes.interfaces.contains(first),
            None => self.notes.implicit_nets.contains(name),
        }
    }
}

pub fn mend(
    syntax: &Syntax,
    request: &Request,
    sources: &Sources,
) -> Result<Mended, Vec<Diagnostic>> {
    let compilation = &syntax.compilation;
    let top = units::top(compilation, request).map_err(|error| vec![error])?;
    let used = units::used(compilation, top);
    let mistakes = used.iter().flat_map(|unit| &unit.mistakes);
    let mistakes: Vec<Diagnostic> = mistakes.cloned().collect();
    if !mistakes.is_empty() {
        return Err(mistakes);
    }

    let interfaces = used.iter().filter(|unit| unit.kind == UnitKind::Interface);
    let mut mending = Mending {
        draft: Draft::new(syntax.tokens(sources), sources),
        scopes: Scopes::new(compilation),
        interface_units: interfaces.map(|unit| &*unit.name.text).collect(),
        here: Mark::default(),
        lifetime: Lifetime::Static,
        clocked_part: None,
        has_added_items: false,
        notes: Notes::default(),
        errors: vec![],
    };
    whole_text(&mut mending, compilation, &used);
    let Mending {
        mut draft,
        mut notes,
        mut errors,
        ..
    } = mending;
    errors.extend(misfits(&notes, request));
    let parameters = units::set_parameters(&mut draft, top, request).unwrap_or_else(|error| {
        errors.push(error);
        vec![]
    });
    if !errors.is_empty() {
        return Err(errors);
    }

    let (text_in_place, lines) = draft.render();
    let data_files = data::find(&mut draft, request.defines, sources);
    notes.marks.sort_by_key(|mark| mark.span);
    Ok(Mended {
        top: top.name.text.clone(),
        text: draft.render().0,
        text_in_place,
        data_files,
        parameters,
        lines,
        notes,
    })
}

fn whole_text<'a>(mending: &mut Mending<'a>, compilation: &'a Compilation, used: &[&'a Unit]) {
    for unit in &compilation.units {
        let is_used = used.iter().any(|other| other.name.order == unit.name.order);
        if !is_used && let Some((whole, _)) = units::extent(&mending.draft, unit) {
            mending.draft.drop_tokens(whole);
        }
    }
    words::mend(mending);
    for item in &compilation.items {
        match item {
            Item::Bind(bind) => ensure_bindable(mending, compilation, bind),
            _ => items::items(mending, std::slice::from_ref(item), &[]),
        }
    }
    for unit in used {
        self::unit(mending, compilation, unit);
    }
    // Those that were needed have been copied.
    for bind in units::binds(compilation) {
        if let Some(whole) = bind_extent(&mending.draft, bind) {
            mending.draft.remove(whole);
        }
    }
}

fn unit<'a>(mending: &mut Mending<'a>, compilation: &'a Compilation, unit: &'a Unit) {
    if unit.default_net.is_some_and(|kind| kind != NetKind::Wire) {
        mending.refuse(unit.name.span, "the `default_nettype` of this module");
    }
    mending.lifetime = unit.lifetime.unwrap_or(Lifetime::Static);
    let is_own = |bind: &&Bind| units::bound_unit(bind) == Some(&unit.name.text);
    let binds: Vec<&Bind> = units::binds(compilation).filter(is_own).collect();
    let bound: Vec<_> = binds.iter().map(|bind| &bind.instances).collect();
    items::items(mending, &unit.items, &bound);
    if let Some((whole, _)) = units::extent(&mending.draft, unit) {
        counters::separate(&mut mending.draft, &unit.items, whole);
    }

    // Yosys parses `bind`, and then forgets it.
    let draft = &mut mending.draft;
    for bind in binds {
        if let Some((_, closing)) = units::extent(draft, unit)
            && let Some(whole) = bind_extent(draft, bind)
        {
            let instances = draft.text(Span::new(bind.instances.unit.span.start(), whole.end()));
            draft.prepend(closing, &instances);
        }
    }
}

fn bind_extent(draft: &Draft, bind: &Bind) -> Option<Span> {
    let keyword = draft.previous(bind.target.span, &["bind"])?;
    Some(keyword.to(draft.next(keyword, &[";"])?))
}

fn ensure_bindable(mending: &mut Mending, compilation: &Compilation, bind: &Bind) {
    let is_target = |unit: &Unit| {
        unit.kind == UnitKind::Module && units::bound_unit(bind) == Some(&unit.name.text)
    };
    if !compilation.units.iter().any(is_target) {
        let what = "a `bind` to anything but all instances of a module";
        mending.refuse(bind.target.span, what);
    }
}

/// What is wrong only with all of the design in view.
fn misfits(notes: &Notes, request: &Request) -> Vec<Diagnostic> {
    let mut errors = vec![];
    for call in &notes.constant_calls {
        if notes.fragile_functions.contains(&call.text) {
            errors.push(misread(call.span, "this function, with constant arguments"));
        }
    }
    if let Some(span) = notes.first_tame_label
        && notes.has_wild_parameter
    {
        errors.push(misread(span, "this label if it holds a wildcard"));
    }
    if let Some(span) = notes.suspects.first_misread() {
        errors.push(misread(span, "a comparison with the `x` or `z` in this"));
    }
    if let Some(span) = notes.first_hazard
        && request.runtime_checks
    {
        let message = "`--runtime-checks` cannot check this through Yosys";
        errors.push(Diagnostic::at(span, message).help(TRY_NATIVE));
    }
    errors
}
