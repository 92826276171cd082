//! What follows a backtick: the directives that define macros or set something, and the choice
//! among all of them.

use std::rc::Rc;

use super::arguments;
use super::definition::{Macro, logical_line};
use super::state::Preprocessor;
use crate::source::{Diagnostic, Fallible};
use crate::verilog::syntax::ast::NetKind;
use crate::verilog::syntax::characters::{comment, length_while, string};
use crate::verilog::syntax::keywords::Edition;

/// Those of clause 22, which no macro may be named after.
const DIRECTIVES: &str = "__FILE__ __LINE__ begin_keywords celldefine default_nettype define else \
    elsif end_keywords endcelldefine endif ifdef ifndef include line nounconnected_drive pragma \
    resetall timescale unconnected_drive undef undefineall";

impl Preprocessor<'_> {
    /// The backtick at `start` and `name` have been read.
    pub(super) fn directive(&mut self, name: &str, start: usize) -> Fallible<()> {
        match name {
            "ifdef" | "ifndef" | "elsif" | "else" | "endif" => self.conditional(name, start),
            "define" => self.define(start),
            "undef" => self.undefine(start),
            "include" => self.include(start),
            _ if !self.activity().real => {
                self.note_use(name);
                if self.activity().shadow && self.shadow_checks.contains(name) {
                    self.omit(self.span_from(start));
                }
                Ok(())
            }
            _ if self.macros.contains_key(name) => self.expand(name, start),
            _ => self.setting(name, start),
        }
    }

    fn setting(&mut self, name: &str, start: usize) -> Fallible<()> {
        let span = self.span_from(start);
        let position = self.output.text.len();
        match name {
            "" => return Err(self.error(span, "expected the name of a macro after the backtick")),
            "__FILE__" | "__LINE__" => self.expand_place(name, span)?,
            "undefineall" => {
                self.macros.retain(|_, kept| kept.span.is_none());
                self.shadow_macros.retain(|_, kept| kept.span.is_none());
                self.shadow_checks.clear();
            }
            "resetall" => self
                .output
                .settings
                .default_net
                .set(position, Some(NetKind::Wire)),
            "default_nettype" => {
                let word = self.word();
                let kind = NetKind::named(&word);
                if kind.is_none() && word != "none" {
                    let message = "expected a net type, such as `wire`, or `none`";
                    return Err(self.error(self.span_from(start), message));
                }
                self.output.settings.default_net.set(position, kind);
            }
            "begin_keywords" | "end_keywords" => self.keywords(name, start)?,
            "timescale" => self.skip_timescale(),
            "line" => self.renumber(start)?,
            "unconnected_drive" => {
                let message = "`` `unconnected_drive `` is not supported";
                let error = Diagnostic::at(span, message).help("connect the open inputs instead");
                return Err(self.explained(error));
            }
            "pragma" | "protected" => {
                let line = self.rest_of_line();
                let is_encrypted = line.contains("begin_protected") || line.contains("data_block");
                if is_encrypted || name == "protected" {
                    let error = Diagnostic::at(span, "encrypted text cannot be read")
                        .help("leave the file out, and name its modules with `--blackbox`");
                    return Err(self.explained(error));
                }
            }
            // These speak of time, of faults, or of what some other tool is to do with the text.
            "default_decay_time" | "default_trireg_strength" => drop(self.rest_of_line()),
            "celldefine"
            | "endcelldefine"
            | "nounconnected_drive"
            | "protect"
            | "endprotect"
            | "delay_mode_distributed"
            | "delay_mode_path"
            | "delay_mode_unit"
            | "delay_mode_zero"
            | "suppress_faults"
            | "nosuppress_faults"
            | "enable_portfaults"
            | "disable_portfaults" => {}
            // In a string, the name of no macro is just text.
            _ if self.is_quoting && self.frame().expansion.is_some() => {
                self.write(&format!("`{name}"))
            }
            _ => self.report_undefined(name, span, DIRECTIVES),
        }
        Ok(())
    }

    fn rest_of_line(&mut self) -> String {
        let (line, length) = logical_line(self.rest());
        self.advance(length);
        line
    }

    fn define(&mut self, start: usize) -> Fallible<()> {
        let activity = self.activity();
        self.skip_blanks();
        let name = if self.rest().starts_with('\n') {
            String::new()
        } else {
            self.word()
        };
        let span = self.span_from(start);
        let mut line = self.rest_of_line();
        // After a comma, tools let the list of arguments go on without a backslash.
        if line.starts_with('(') && arguments::split(&line).is_none() {
            while line.trim_end().ends_with(',') && self.rest().starts_with('\n') {
                self.advance(1);
                line += &self.rest_of_line();
            }
        }
        if !activity.real && !activity.shadow {
            return Ok(());
        }
        let parsed = if name.is_empty() {
            Err("expected the name of a macro after `` `define ``".to_owned())
        } else if DIRECTIVES.split(' ').any(|directive| directive == name) {
            Err(format!(
                "`{name}` is a directive, so no macro can have that name"
            ))
        } else {
            Macro::parse(&name, span, &line)
        };
        let mut definition = match parsed {
            Ok(definition) => definition,
            Err(message) if activity.real => return Err(self.error(span, message)),
            Err(_) => return Ok(()),
        };
        definition.selector = self.selector();
        let definition = Rc::new(definition);
        let name = definition.name.clone();
        if activity.shadow {
            if definition.has_check(|inner| self.shadow_checks.contains(inner)) {
                self.shadow_checks.insert(name.clone());
            } else {
                self.shadow_checks.remove(&name);
            }
            self.shadow_macros.insert(name.clone(), definition.clone());
        }
        if activity.real {
            self.macros.insert(name, definition);
        }
        Ok(())
    }

    fn undefine(&mut self, start: usize) -> Fallible<()> {
        let activity = self.activity();
        let name = self.word();
        if activity.real {
            if name.is_empty() {
                let message = "expected the name of a macro after `` `undef ``";
                return Err(self.error(self.span_from(start), message));
            }
            self.macros.remove(&*name);
        }
        if activity.shadow {
            self.shadow_macros.remove(&*name);
            self.shadow_checks.remove(&*name);
        }
        Ok(())
    }

    /// Reads a string, if one comes next, and gives what is between its quotes.
    pub(super) fn quoted_word(&mut self) -> Option<String> {
        self.skip_gap();
        let rest = self.rest();
        let found = rest.starts_with('"').then(|| string(rest))?;
        let inside = found
            .is_closed
            .then(|| rest[1..found.length - 1].to_owned())?;
        self.advance(found.length);
        Some(inside)
    }

    fn keywords(&mut self, directive: &str, start: usize) -> Fallible<()> {
        if directive == "end_keywords" {
            if self.editions.pop().is_none() {
                let message = "this `` `end_keywords `` has no `` `begin_keywords ``";
                return Err(self.error(self.span_from(start), message));
            }
        } else if let Some(edition) = self.quoted_word().as_deref().and_then(Edition::named) {
            self.editions.push(edition);
        } else {
            let message = "expected an edition, such as \"1364-2005\" or \"1800-2017\"";
            return Err(self.error(self.span_from(start), message));
        }
        let edition = self.editions.last().copied().unwrap_or_default();
        self.output
            .settings
            .edition
            .set(self.output.text.len(), edition);
        Ok(())
    }

    /// More text may follow on its line.
    fn skip_timescale(&mut self) {
        let has_unit = self.skip_time();
        self.skip_blanks();
        if has_unit && self.rest().starts_with('/') && comment(self.rest()).is_none() {
            self.advance(1);
            if self.skip_time() {
                return;
            }
        }
        // Macros may stand for the times.
        self.rest_of_line();
    }

    /// Tells whether a time came next.
    fn skip_time(&mut self) -> bool {
        self.skip_blanks();
        let digits = length_while(self.rest(), |byte| byte.is_ascii_digit());
        self.advance(digits);
        digits > 0 && !self.word().is_empty()
    }

    /// Within the line.
    fn skip_blanks(&mut self) {
        self.advance(length_while(self.rest(), |byte| {
            byte == b' ' || byte == b'\t'
        }));
    }

    fn renumber(&mut self, start: usize) -> Fallible<()> {
        let number = self.word().parse::<u32>().ok().filter(|&number| number > 0);
        let name = self.quoted_word();
        let level = self.word();
        let span = self.span_from(start);
        let (Some(number), Some(name), "0" | "1" | "2") = (number, name, &*level) else {
            let message = "expected a line's number, a file's name in quotes, and 0, 1 or 2";
            return Err(self.error(span, message));
        };
        self.sources.renumber(span, name, number as usize);
        Ok(())
    }
}
