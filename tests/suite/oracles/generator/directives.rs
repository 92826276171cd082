//! Draws directives.

use super::constructs::{Construct, TOP_LEVEL_DIRECTIVES};
use super::loops::upward_for;
use super::place::{ALL_WIRES, Context, Place};
use super::state::{Fixedness, Generator};
use crate::oracles::programs::tree::{
    Claim, Class, Directive, Expr, Item, Property, Sequence, Statement, Term,
};

use crate::oracles::programs::types::Type;

/// When `@post` is due.
#[derive(Clone, Copy, PartialEq)]
pub enum Ending {
    Never,
    Perhaps,
    /// The manual does not say.
    Unclear,
}

impl Generator<'_> {
    /// Mostly true, so that a run goes on for a while before it fails.
    fn likely(&mut self, place: Place, alternatives: usize) -> Expr {
        let first = self.test(place, 2);
        let others = self.list("alternatives", 0..=alternatives, |this| {
            this.binary(&["!=", "<="], place, 0)
        });
        others
            .into_iter()
            .fold(first, |all, other| all.with("||", other))
    }

    fn sequence(&mut self, place: Place, may_star: bool) -> Sequence {
        let mut terms = self.list("terms", 0..=2, |this| {
            let is_starred = this.tape.chance(25) && may_star;
            Term {
                boolean: this.test(place, 1),
                is_starred,
            }
        });
        terms.push(Term {
            boolean: self.test(place, 1),
            is_starred: false,
        });
        terms
    }

    /// No lone Boolean. If it is bounded, every attempt ends within a few cycles.
    fn temporal(&mut self, place: Place, is_bounded: bool) -> Property {
        self.piece("property", |this| {
            let form = this.tape.below(if is_bounded { 4 } else { 8 });
            let later = |this: &mut Self| Box::new(Property::Boolean(this.likely(place, 1)));
            match form {
                0 => Property::Next(1, later(this)),
                1 => Property::Next(2 + this.tape.below(2), later(this)),
                2 => Property::Implies(
                    this.test(place, 1),
                    Box::new(Property::Next(1, later(this))),
                ),
                3 => Property::Follows(this.sequence(place, !is_bounded), later(this)),
                4 => Property::Until(this.likely(place, 1), this.test(place, 1)),
                5 => Property::Always(later(this)),
                6 => Property::Never(this.sequence(place, true)),
                _ => Property::Next(1, Box::new(Property::Matches(this.sequence(place, true)))),
            }
        })
    }

    /// Seldom broken, as that ends the run.
    fn assumed(&mut self, place: Place) -> Expr {
        let likely = self.likely(place, 2);
        if self.tape.chance(80) {
            return likely.with("||", self.varying(place, 0).with("!=", Expr::number(1)));
        }
        likely
    }

    pub fn directive(&mut self, construct: Construct, place: Place) -> Directive {
        let name = self.name("d");
        let place = place.in_directive();
        let term = |boolean| Term {
            boolean,
            is_starred: false,
        };
        let claim = match construct {
            Construct::Assert => Claim::Assert(Property::Boolean(self.likely(place, 2))),
            Construct::TemporalAssert => Claim::Assert(self.temporal(place, false)),
            Construct::Cover => Claim::Cover(vec![term(self.test(place, 2))]),
            Construct::TemporalCover => {
                let first = vec![term(self.test(place, 1))];
                Claim::Cover([first, self.sequence(place, true)].concat())
            }
            Construct::Assume => Claim::Assume(Property::Boolean(self.assumed(place))),
            // An assumption that keeps many bits for an unbounded time may be refused.
            _ if self.tape.chance(30) => Claim::Assume(self.temporal(place, true)),
            _ => {
                let later = Box::new(Property::Boolean(self.assumed(place)));
                Claim::Assume(Property::Next(1 + self.tape.below(2), later))
            }
        };
        Directive { name, claim }
    }

    /// A local that copies a value, and a directive that sees little else, so it is likely to keep it.
    pub fn directive_on_snapshot(&mut self, construct: Construct, place: Place) -> Vec<Statement> {
        let (value, ty) = self.read(place, 0, &Type::is_number);
        let snapshot = self.variable("t", ty, Class::Local);
        self.reveal(&snapshot, place.level, false);
        let directive = self.scope(|this| {
            let always_visible = [this.visible[0].variable.id, this.visible[1].variable.id];
            let ids = [snapshot.id, value.root().id];
            this.visible.retain(|it| {
                always_visible.contains(&it.variable.id) || ids.contains(&it.variable.id)
            });
            // A call might need an argument that is out of sight.
            let callables = std::mem::take(&mut this.callables);
            let directive = this.directive(construct, place);
            this.callables = callables;
            directive
        });
        vec![
            Statement::declare(&snapshot, Some(value)),
            Statement::Directive(directive),
        ]
    }

    fn lone_directive(&mut self, place: Place) -> Statement {
        use Construct::*;
        let kinds = [
            (Assert, 3),
            (TemporalAssert, 4),
            (Cover, 2),
            (TemporalCover, 2),
            (Assume, 1),
            (TemporalAssume, 1),
        ];
        let construct = self.construct(&kinds, place, |_, _| true);
        let mut directive = self.directive(construct, place);
        if let Claim::Assert(property) | Claim::Assume(property) = &mut directive.claim
            && self.tape.chance(70)
        {
            *property = Property::Always(Box::new(property.clone()));
        }
        Statement::Directive(directive)
    }

    pub fn top_level_directive(&mut self, ending: Ending) {
        let place = Place::new(Context::TopLevel, ALL_WIRES);
        let is_allowed = |_: &Self, it| it != Construct::Post || ending != Ending::Unclear;
        let item = match self.construct(TOP_LEVEL_DIRECTIVES, place, is_allowed) {
            Construct::LoneDirective => Item::Directives(self.lone_directive(place)),
            Construct::DirectiveFor => self.scope(|this| {
                let counter = this.counter(Class::Local);
                let end = this.bound();
                this.reveal_counter(&counter, Fixedness::Fixed);
                Item::Directives(upward_for(&counter, end, vec![this.lone_directive(place)]))
            }),
            Construct::DirectiveIf => {
                let test = self.bound().with(">", Expr::number(1));
                let [then, otherwise] = [(); 2].map(|()| vec![self.lone_directive(place)]);
                Item::Directives(Statement::If(test, then, otherwise))
            }
            Construct::Pre => Item::Pre(self.name("d"), self.assumed(place.in_directive())),
            _ => {
                // Wires go on changing after the end, and `@post` may or may not go on looking.
                let level = if ending == Ending::Never {
                    ALL_WIRES
                } else {
                    0
                };
                let place = Place::new(Context::TopLevel, level).in_directive();
                Item::Post(self.name("d"), self.likely(place, 1))
            }
        };
        self.items.push(item);
    }
}
