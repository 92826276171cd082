//! The Booleans of a property, each with the words in which the user wrote it.

use std::sync::Arc;

use crate::aig::{Aig, Lit};
use crate::source::{Sources, Span};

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

/// What one cycle must satisfy: all of `terms`, which are looked at from left to right.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Label {
    pub holds: Lit,
    pub terms: Arc<[Term]>,
}

impl From<Term> for Label {
    fn from(term: Term) -> Label {
        Label {
            holds: term.holds,
            terms: Arc::new([term]),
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
            terms: Arc::new([]),
        }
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

    pub fn and(&self, other: &Label, aig: &mut Aig) -> Label {
        let new_terms = other.terms.iter().filter(|term| !self.terms.contains(term));
        Label {
            holds: aig.and(self.holds, other.holds),
            terms: self.terms.iter().chain(new_terms).copied().collect(),
        }
    }
}
