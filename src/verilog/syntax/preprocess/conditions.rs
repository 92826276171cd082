//! `` `ifdef `` and its kin.

use super::state::{Activity, Conditional, PREDEFINED, Preprocessor};
use crate::limits;
use crate::source::{Diagnostic, Fallible, Span};

/// A condition's value under several sets of macros, one in each bit.
#[derive(Clone, Copy)]
struct Truths(u8);

const REAL: usize = 0;
const SHADOW: usize = 1;
/// From here on, the real macros without one of [`PREDEFINED`].
const WITHOUT: usize = 2;

impl Truths {
    fn holds(self, set: usize) -> bool {
        self.0 >> set & 1 == 1
    }
}

impl Preprocessor<'_> {
    /// `directive` has been read, from `start` on.
    pub(super) fn conditional(&mut self, directive: &str, start: usize) -> Fallible<()> {
        let span = self.span_from(start);
        if let "ifdef" | "ifndef" = directive {
            self.conditionals.push(Conditional {
                span,
                outer: self.activity(),
                current: Activity::default(),
                taken: Activity::default(),
                taken_without: Default::default(),
                has_else: false,
                outer_selector: self.selector(),
            });
        }
        let is_open = self.conditionals.len() > self.frame().outside_file;
        let Some(mut open) = self.conditionals.pop_if(|_| is_open) else {
            let message = format!("this `` `{directive} `` has no `` `ifdef ``");
            return Err(self.error(span, message));
        };
        self.select(open.outer_selector);
        let truths = match directive {
            "endif" => return Ok(()),
            _ if open.has_else => {
                let message = format!("this `` `{directive} `` comes after the `` `else ``");
                return Err(self.error(span, message));
            }
            "else" => Truths(!0),
            "ifndef" => Truths(!self.operand(span, 0)?.0),
            _ => self.operand(span, 0)?,
        };
        open.has_else = directive == "else";
        self.enter_branch(&mut open, truths);
        self.conditionals.push(open);
        Ok(())
    }

    fn enter_branch(&mut self, open: &mut Conditional, truths: Truths) {
        let choose = |taken: &mut bool, set: usize| {
            let is_chosen = !*taken && truths.holds(set);
            *taken |= is_chosen;
            is_chosen
        };
        open.current = Activity {
            real: choose(&mut open.taken.real, REAL) && open.outer.real,
            shadow: choose(&mut open.taken.shadow, SHADOW) && open.outer.shadow,
        };
        for (index, name) in PREDEFINED.into_iter().enumerate() {
            let is_chosen_anyway = choose(&mut open.taken_without[index], WITHOUT + index);
            if open.current.real && !is_chosen_anyway {
                self.select(Some(name));
            }
        }
    }

    /// A macro's name, or an expression in parentheses. `span` is that of the directive.
    fn operand(&mut self, span: Span, depth: usize) -> Fallible<Truths> {
        if depth > limits::MACRO_DEPTH {
            let limit = limits::MACRO_DEPTH;
            let message = format!("this condition nests deeper than the limit of {limit}");
            return Err(Diagnostic::past_limit(span, message));
        }
        if depth > 0 && self.eat("!") {
            return Ok(Truths(!self.operand(span, depth + 1)?.0));
        }
        if self.eat("(") {
            let truths = self.implication(span, depth + 1)?;
            if !self.eat(")") {
                return Err(self.error(span, "this condition lacks a `)`"));
            }
            return Ok(truths);
        }
        let name = self.word();
        if name.is_empty() {
            return Err(self.error(span, "this condition lacks the name of a macro"));
        }
        self.note_use(&name);
        let definition = self.macros.get(&*name);
        let mut bits = u8::from(definition.is_some()) << REAL;
        bits |= u8::from(self.shadow_macros.contains_key(&*name)) << SHADOW;
        for (index, other) in PREDEFINED.into_iter().enumerate() {
            let is_other = name == other && self.predefined.contains(&other);
            let stays = definition.is_some_and(|found| found.span.is_some() || !is_other);
            bits |= u8::from(stays) << (WITHOUT + index);
        }
        Ok(Truths(bits))
    }

    fn implication(&mut self, span: Span, depth: usize) -> Fallible<Truths> {
        let mut any = 0;
        loop {
            let mut all = self.operand(span, depth)?.0;
            while self.eat("&&") {
                all &= self.operand(span, depth)?.0;
            }
            any |= all;
            if !self.eat("||") {
                break;
            }
        }
        Ok(Truths(if self.eat("->") {
            !any | self.implication(span, depth + 1)?.0
        } else if self.eat("<->") {
            !(any ^ self.implication(span, depth + 1)?.0)
        } else {
            any
        }))
    }
}
