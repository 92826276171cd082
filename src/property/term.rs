//! The Booleans of a property, each with the words in which the user wrote it.

use std::sync::Arc;

use super::bits::{Bits, Valuation};
use crate::aig::{Aig, Lit, Word};
use crate::source::{Sources, Span, Text};

/// What it takes to negate a Boolean's text. The reader knows that from its tree.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Phrase {
    /// A `!` before it is enough.
    Simple,
    /// It needs parentheses too.
    Compound,
    /// It is itself the negation of this text.
    Negation(Span),
}

/// A Boolean that the user wrote, or its negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Term {
    pub holds: Lit,
    pub span: Span,
    phrase: Phrase,
    negated: bool,
}

impl Term {
    pub fn new(holds: Lit, span: Span, phrase: Phrase) -> Term {
        Term {
            holds,
            span,
            phrase,
            negated: false,
        }
    }

    /// The Boolean as it was written, without a negation of ours.
    pub fn as_written(self) -> Term {
        if self.negated { !self } else { self }
    }

    pub fn show(&self, sources: &Sources) -> String {
        let text = sources.quote(self.span);
        if !self.negated {
            return text;
        }
        match self.phrase {
            Phrase::Simple => format!("!{text}"),
            Phrase::Compound => format!("!({text})"),
            Phrase::Negation(operand) => sources.quote(operand),
        }
    }
}

impl std::ops::Not for Term {
    type Output = Term;

    fn not(self) -> Term {
        Term {
            holds: !self.holds,
            negated: !self.negated,
            ..self
        }
    }
}

/// A local variable, as one thread sees it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Local {
    pub name: Text,
    pub value: Word,
}

impl Local {
    /// Those that are not constant.
    pub fn bits(&self) -> impl Iterator<Item = Lit> {
        let bits = (0..self.value.width()).map(|position| self.value.bit(position));
        bits.filter(|bit| !bit.is_constant())
    }
}

/// One bit of a local variable gets a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Assignment {
    /// Its placeholder.
    pub bit: Lit,
    pub value: Lit,
}

/// What one cycle must satisfy: all of `terms`, which are looked at from left to right.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Label {
    pub holds: Lit,
    pub terms: Arc<[Term]>,
    /// They are made all at once, after the terms are looked at. No monitor sees any.
    pub assigns: Arc<[Assignment]>,
    /// Those that the terms read, for explanations.
    pub locals: Arc<[Local]>,
}

impl From<Term> for Label {
    fn from(term: Term) -> Label {
        Label {
            terms: Arc::new([term]),
            ..Label::unwritten(term.holds)
        }
    }
}

impl Label {
    pub fn anything() -> Label {
        Label::unwritten(Lit::TRUE)
    }

    /// A condition of our own, of which no explanation speaks.
    pub fn unwritten(holds: Lit) -> Label {
        Label {
            holds,
            terms: Arc::default(),
            assigns: Arc::default(),
            locals: Arc::default(),
        }
    }

    pub fn assigning(assigns: Vec<Assignment>) -> Label {
        Label {
            assigns: assigns.into(),
            ..Label::anything()
        }
    }

    /// Without its assignments.
    pub(super) fn condition(&self) -> Label {
        Label {
            assigns: Arc::default(),
            ..self.clone()
        }
    }

    /// That it does not hold. There are words for that only if one term says it all.
    pub(super) fn negated(&self) -> Label {
        match self.terms.iter().find(|term| term.holds == self.holds) {
            Some(&term) => Label::from(!term),
            None => Label::unwritten(!self.holds),
        }
    }

    /// What it reads, apart from the values that it assigns.
    pub(super) fn conditions(&self) -> impl Iterator<Item = Lit> {
        let terms = self.terms.iter().map(|term| term.holds);
        let shown = self.locals.iter().flat_map(Local::bits);
        terms.chain(shown).chain([self.holds])
    }

    /// Its conditions, and the values that it assigns.
    pub(super) fn reads(&self) -> impl Iterator<Item = Lit> {
        let values = self.assigns.iter().map(|assignment| assignment.value);
        self.conditions().chain(values)
    }

    pub(super) fn assigned(&self) -> Valuation {
        let assigns = self.assigns.iter();
        assigns.map(|each| (each.bit.var(), each.value)).collect()
    }

    /// The same, reading `valuation` in place of those of `bits` that it names.
    pub(super) fn over(&self, valuation: &Valuation, bits: &mut Bits, aig: &mut Aig) -> Label {
        if valuation.is_empty() {
            return self.clone();
        }
        let images = bits.substitute(aig, self.reads(), valuation);
        let term = |&term: &Term| Term {
            holds: images.of(term.holds),
            ..term
        };
        let assignment = |&Assignment { bit, value }: &Assignment| Assignment {
            bit,
            value: images.of(value),
        };
        let local = |local: &Local| Local {
            name: local.name.clone(),
            value: local.value.map(|bit| images.of(bit)),
        };
        Label {
            holds: images.of(self.holds),
            locals: self.locals.iter().map(local).collect(),
            terms: self.terms.iter().map(term).collect(),
            assigns: self.assigns.iter().map(assignment).collect(),
        }
    }

    /// Both in one cycle, where `later` sees what this one assigns.
    pub fn then(&self, later: &Label, aig: &mut Aig) -> Label {
        let assigned = self.assigned();
        let mut bits = Bits::new(assigned.keys().copied());
        self.and(&later.over(&assigned, &mut bits, aig), aig)
    }

    /// As the user wrote it.
    pub fn show(&self, sources: &Sources) -> String {
        let terms: Vec<String> = self.terms.iter().map(|term| term.show(sources)).collect();
        match &terms[..] {
            [] => "true".into(),
            [only] => only.clone(),
            _ => format!("({})", terms.join(") && (")),
        }
    }

    /// Both side by side. Where both assign a bit, `other` wins.
    pub fn and(&self, other: &Label, aig: &mut Aig) -> Label {
        let overwritten = other.assigned();
        let stays = |own: &&Assignment| !overwritten.contains_key(&own.bit.var());
        let kept = self.assigns.iter().filter(stays);
        let new_terms = other.terms.iter().filter(|term| !self.terms.contains(term));
        let new_locals = other.locals.iter().filter(|new| !self.locals.contains(new));
        Label {
            holds: aig.and(self.holds, other.holds),
            locals: self.locals.iter().chain(new_locals).cloned().collect(),
            terms: self.terms.iter().chain(new_terms).copied().collect(),
            assigns: kept.chain(other.assigns.iter()).copied().collect(),
        }
    }
}
