//! The Booleans of one execution of an assertion.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use crate::aig::Lit;
use crate::property::{Assignment, Label, Local, Phrase, Term};
use crate::source::{Sources, Span, is_primary};
use crate::verilog::design::{self, Expr};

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
