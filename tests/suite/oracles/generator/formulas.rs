//! Draws properties and sequences. `place` is that of their directive.

use fastrand::Rng;

use super::constructs::{COVERED_SEQUENCES, Construct, PROPERTIES};
use super::place::{Context, Place};
use super::state::{Generator, Purpose};
use crate::oracles::formulas::{SIGNALS, Sere};
use crate::oracles::programs::directives::{Claim, Property, Sequence, Standard, Term, braces};
use crate::oracles::programs::print::boolean;
use crate::oracles::programs::tree::{Expr, Item};
use crate::oracles::random_psl::{self, Class};

/// How long an attempt may last.
#[derive(Clone, Copy, PartialEq)]
pub enum Duration {
    Bounded,
    Any,
}

/// The place of the Booleans in a formula that takes time.
pub fn in_formula(place: Place) -> Place {
    Place {
        // Only there can it keep no values, which would rule out calls that hold a directive.
        may_direct: place.context == Context::TopLevel,
        ..place.in_directive()
    }
}

impl Generator<'_> {
    /// Mostly true, so that a run goes on for a while before it fails.
    pub fn likely(&mut self, inner: Place, alternatives: usize) -> Expr {
        let first = self.test(inner, 2);
        let others = self.list("alternatives", 0..=alternatives, |this| {
            this.binary(&["!=", "<="], inner, 0)
        });
        others
            .into_iter()
            .fold(first, |all, other| all.with("||", other))
    }

    pub fn sequence(&mut self, inner: Place, duration: Duration) -> Sequence {
        let mut terms = self.list("terms", 0..=2, |this| {
            let is_starred = this.tape.chance(25) && duration == Duration::Any;
            Term {
                boolean: this.test(inner, 1),
                is_starred,
            }
        });
        terms.push(Term::once(self.test(inner, 1)));
        terms
    }

    /// With a first term of its own, so that it takes time.
    pub fn long_sequence(&mut self, inner: Place) -> Sequence {
        let first = vec![Term::once(self.test(inner, 1))];
        [first, self.sequence(inner, Duration::Any)].concat()
    }

    fn allows_property(&self, construct: Construct, duration: Duration) -> bool {
        use Construct::*;
        match construct {
            Until | Always | Never | WeakSequence => duration == Duration::Any,
            // The standard's definitions are too slow to be tried on all runs.
            StandardProperty | NamedProperty => {
                duration == Duration::Any && self.purpose != Purpose::AllRuns
            }
            _ => true,
        }
    }

    /// No lone Boolean.
    pub fn property(&mut self, place: Place, duration: Duration) -> Property {
        self.piece("property", |this| {
            let is_allowed = |this: &Self, it| this.allows_property(it, duration);
            let construct = this.construct(PROPERTIES, place, is_allowed);
            this.property_of(construct, place, duration)
        })
    }

    fn property_of(&mut self, construct: Construct, place: Place, duration: Duration) -> Property {
        use Construct::*;
        let inner = in_formula(place);
        let quiet = self.without_effects(inner);
        let later = |this: &mut Self| Box::new(Property::Boolean(this.likely(inner, 1)));
        match construct {
            Next => Property::Next(1, later(self)),
            CountedNext => Property::Next(2 + self.tape.below(2), later(self)),
            Implication => {
                let test = self.test(inner, 1);
                Property::Implies(test, Box::new(Property::Next(1, later(self))))
            }
            SuffixImplication => Property::Follows(self.sequence(inner, duration), later(self)),
            Instant => self.instant(quiet),
            NamedWithCount => {
                let name = self.define("property", "n, p", "next[n] p");
                let (cycles, then) = (1 + self.tape.below(2), later(self));
                let text = format!("{name}({cycles}, {then})");
                Property::Spelt(text, Box::new(Property::Next(cycles, then)))
            }
            NamedWithSequence => {
                let name = self.define("property", "s, p", "s |=> p");
                let left = self.sequence(inner, duration);
                let then = Box::new(Property::Next(1, later(self)));
                let text = format!("{name}({}, {then})", braces(&left));
                Property::Spelt(text, Box::new(Property::Follows(left, then)))
            }
            Until => Property::Until(self.likely(quiet, 1), self.test(quiet, 1)),
            Always => Property::Always(later(self)),
            Never => Property::Never(self.sequence(inner, duration)),
            WeakSequence => {
                let sequence = self.sequence(quiet, duration);
                Property::Next(1, Box::new(Property::Matches(sequence)))
            }
            _ => self.standard_property(construct, place),
        }
    }

    fn instant(&mut self, inner: Place) -> Property {
        let (left, right) = (self.test(inner, 1), self.likely(inner, 1));
        let (one, other) = (boolean(&left), boolean(&right));
        let (text, operator) = self.tape.one_of(&[
            (format!("{{{one}}} |-> {other}"), "->"),
            (format!("{one} -> {{{other}}}"), "->"),
            (format!("{{{other}}} abort {one}"), "||"),
            (format!("{{{one} : {other}}}"), "&&"),
        ]);
        Property::Spelt(
            text,
            Box::new(Property::Boolean(left.with(operator, right))),
        )
    }

    /// Defines a named `property` or `sequence`, and gives its name.
    fn define(&mut self, keyword: &str, parameters: &str, body: &str) -> String {
        let name = self.name("named");
        let text = format!("@{keyword} {name}({parameters}) = {body};");
        self.items.push(Item::Definition(text));
        name
    }

    fn standard<Formula: ToString>(
        &mut self,
        formula: Formula,
        keyword: Option<&str>,
        place: Place,
    ) -> Standard<Formula> {
        let inner = self.without_effects(in_formula(place));
        let parameters = SIGNALS.join(", ");
        Standard {
            name: keyword.map(|keyword| self.define(keyword, &parameters, &formula.to_string())),
            booleans: SIGNALS.map(|_| self.test(inner, 1)),
            formula,
        }
    }

    fn formula_source(&mut self) -> Rng {
        Rng::with_seed(self.tape.below(1 << 20) as u64)
    }

    fn standard_property(&mut self, construct: Construct, place: Place) -> Property {
        /// Each of up to 256 lanes has a copy of the automaton.
        const LARGEST: usize = 24;
        let mut random = self.formula_source();
        let depth = self.tape.below(2);
        let mut formulas =
            std::iter::repeat_with(|| random_psl::property(&mut random, depth, Class::Liveness));
        let formula = formulas.find(|formula| formula.size() <= LARGEST).unwrap();
        let keyword = (construct == Construct::NamedProperty).then_some("property");
        let property = Property::Standard(self.standard(formula, keyword, place));
        // Start-up treats a formula that takes no time in another way.
        let is_after_start_up = matches!(place.context, Context::Timed | Context::TopLevel);
        if is_after_start_up {
            property
        } else {
            Property::Next(1, Box::new(property))
        }
    }

    /// Of a sequence that takes time.
    pub fn temporal_cover(&mut self, place: Place) -> Claim {
        let is_allowed =
            |this: &Self, it| it == Construct::PlainSequence || this.purpose != Purpose::AllRuns;
        let construct = self.construct(COVERED_SEQUENCES, place, is_allowed);
        if construct == Construct::PlainSequence {
            return Claim::Cover(self.long_sequence(in_formula(place)));
        }
        let mut random = self.formula_source();
        let [first, last] = [(); 2].map(|()| Sere::Boolean(random_psl::boolean(&mut random)));
        let middle = random_psl::sere(&mut random, 1);
        let formula = first.binary(";", middle).binary(";", last);
        let keyword = (construct == Construct::NamedSequence).then_some("sequence");
        Claim::StandardCover(self.standard(formula, keyword, place))
    }
}
