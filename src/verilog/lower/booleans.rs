//! The Booleans of one execution of an assertion.

use std::collections::BTreeMap;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use crate::aig::{Lit, Node, Var};
use crate::property::{Assignment, Label, Local, Phrase, Term};
use crate::source::{Sources, Span, is_primary};
use crate::verilog::design::{self, Expr};
use crate::verilog::draft::Draft;

/// Each is known by its address in the design, since the copies of a named sequence share spans.
#[derive(Clone, Default)]
pub struct Booleans {
    truths: IndexMap<*const Expr, Lit, FxBuildHasher>,
    /// What each list of match items assigns.
    items: IndexMap<*const [design::Assignment], Vec<Assignment>, FxBuildHasher>,
    /// Over the placeholders that both of those read.
    pub locals: Vec<Local>,
}

impl Booleans {
    pub fn insert(&mut self, expr: &Expr, holds: Lit) {
        self.truths.insert(expr, holds);
    }

    pub fn holds(&self, expr: &Expr) -> Lit {
        self.truths[&std::ptr::from_ref(expr)]
    }

    pub fn insert_items(&mut self, items: &[design::Assignment], assigns: Vec<Assignment>) {
        self.items.insert(items, assigns);
    }

    pub(super) fn assigning(&self, items: &[design::Assignment]) -> Label {
        Label::assigning(self.items[&std::ptr::from_ref(items)].clone())
    }

    pub fn lits(&self) -> impl Iterator<Item = Lit> {
        let assigned = self.items.values().flatten().map(|each| each.value);
        self.truths.values().copied().chain(assigned)
    }

    pub fn map_lits(&mut self, mut image: impl FnMut(Lit) -> Lit) {
        for holds in self.truths.values_mut() {
            *holds = image(*holds);
        }
        for assignment in self.items.values_mut().flatten() {
            assignment.bit = image(assignment.bit);
            assignment.value = image(assignment.value);
        }
        for local in &mut self.locals {
            local.value = local.value.map(&mut image);
        }
    }

    /// The same for what they read of the design. `image` is given nothing that reads a local
    /// variable, and so may put it through a latch.
    pub fn map_signals(
        &mut self,
        draft: &mut Draft,
        mut image: impl FnMut(&mut Draft, Lit) -> Lit,
    ) {
        let placeholders = self.locals.iter().flat_map(Local::bits);
        let mut rebuilt: BTreeMap<Var, Lit> = placeholders.map(|bit| (bit.var(), bit)).collect();
        let mut image = |draft: &mut Draft, rebuilt: &BTreeMap<Var, Lit>, lit: Lit| {
            let known = rebuilt.get(&lit.var());
            known.map_or_else(|| image(draft, lit), |new| new.negate_if(lit.is_negated()))
        };
        let last = self.lits().map(Lit::var).max();
        if let (Some(&first), Some(last)) = (rebuilt.keys().next(), last) {
            for var in (first.index()..=last.index()).map(Var::at) {
                if let Node::And(left, right) = draft.node(var)
                    && (rebuilt.contains_key(&left.var()) || rebuilt.contains_key(&right.var()))
                {
                    let [left, right] = [left, right].map(|lit| image(draft, &rebuilt, lit));
                    rebuilt.insert(var, draft.and(left, right));
                }
            }
        }
        let locals = std::mem::take(&mut self.locals);
        self.map_lits(|lit| image(draft, &rebuilt, lit));
        self.locals = locals;
    }
}

/// The tree has conversions and comparisons that nobody wrote, so the text decides how it reads.
pub(super) fn term_of(span: Span, holds: Lit, sources: &Sources) -> Term {
    let span = sources.without_parentheses(span);
    let text = sources.text(span);
    let phrase = match text.strip_prefix('!') {
        Some(operand) if is_primary(operand.trim_start()) => {
            let operand = Span::new(span.start() + 1, span.end());
            Phrase::Negation(sources.without_parentheses(operand))
        }
        _ if is_primary(text) => Phrase::Simple,
        _ => Phrase::Compound,
    };
    Term::new(holds, span, phrase)
}
