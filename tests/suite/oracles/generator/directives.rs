//! Draws directives.

use std::rc::Rc;

use super::constructs::{Construct, GUARANTEES, TOP_LEVEL_DIRECTIVES};
use super::formulas::Duration;
use super::loops::upward_for;
use super::place::{Context, Nest, Place};
use super::state::{Fixedness, Generator, Purpose};
use crate::oracles::programs::directives::{Claim, Directive, Property, Term, sere_block};
use crate::oracles::programs::tree::{Class, Expr, Function, Item, Statement};
use crate::oracles::programs::types::Type;

/// Those that may stand anywhere.
pub const DIRECTIVES: &[(Construct, u32)] = &[
    (Construct::Assert, 3),
    (Construct::TemporalAssert, 4),
    (Construct::Cover, 2),
    (Construct::TemporalCover, 2),
    (Construct::Assume, 1),
    (Construct::TemporalAssume, 1),
];

impl Generator<'_> {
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
        let has_label = !(self.tape.chance(15) && self.is_first_file);
        // A Boolean keeps no values, so it may call a function that holds a directive.
        let inner = Place {
            may_direct: true,
            ..place.in_directive()
        };
        let claim = match construct {
            Construct::Assert => Claim::Assert(Property::Boolean(self.likely(inner, 2))),
            Construct::TemporalAssert => Claim::Assert(self.property(place, Duration::Any)),
            Construct::Cover => Claim::Cover(vec![Term::once(self.test(inner, 2))]),
            Construct::TemporalCover => self.temporal_cover(place),
            Construct::Assume => Claim::Assume(Property::Boolean(self.assumed(inner))),
            _ => Claim::Assume(self.assumed_property(place)),
        };
        Directive {
            name,
            has_label,
            claim,
        }
    }

    fn assumed_property(&mut self, place: Place) -> Property {
        if !self.tape.chance(30) {
            let later = Box::new(Property::Boolean(self.assumed(place.in_directive())));
            return Property::Next(1 + self.tape.below(2), later);
        }
        // An assumption that keeps many bits for an unbounded time has too few lanes.
        let may_keep_values = place.context != Context::TopLevel;
        self.property(
            place,
            if may_keep_values {
                Duration::Bounded
            } else {
                Duration::Any
            },
        )
    }

    /// Perhaps a guarantee, after its block. Only globals are visible.
    pub fn guarantee(&mut self, place: Place) -> Option<Statement> {
        self.piece("guarantee", |this| {
            // A check would find loops without a match, and the interpreter knows only finite runs.
            let is_allowed = |this: &Self, it| {
                it != Construct::EndlessGuarantee || this.purpose != Purpose::AllRuns
            };
            let within = match this.construct(GUARANTEES, place, is_allowed) {
                Construct::NoGuarantee => return None,
                Construct::GuaranteeWithin => Some(1 + this.tape.below(12)),
                _ => None,
            };
            let name = this.name("d");
            let inner = this.without_effects(place.in_directive());
            let mut parts = vec![this.piece("part", |this| this.long_sequence(inner))];
            parts.extend(this.list("parts", 0..=1, |this| this.long_sequence(inner)));
            this.items.push(Item::Definition(sere_block(&name, &parts)));
            let claim = Claim::Guarantee { parts, within };
            Some(Statement::Directive(Directive {
                name,
                has_label: true,
                claim,
            }))
        })
    }

    /// Each copy of a guarantee has a verdict of its own, and a copy that is never reached fails.
    /// So it is drawn only where there is just one: outside unrolled loops, or in a function with
    /// one call.
    pub fn guarantee_in_code(&mut self, place: Place) -> Vec<Statement> {
        let (is_in_function, name) =
            self.piece("function", |this| (this.tape.chance(30), this.name("f")));
        let Some(guarantee) = self.guarantee(place) else {
            return vec![];
        };
        let body = vec![Statement::If(self.input_bit(), vec![guarantee], vec![])];
        if !is_in_function {
            return body;
        }
        let function = Function {
            name: name.clone(),
            result: None,
            parameters: vec![],
            body,
        };
        self.items.push(Item::Function(Rc::new(function)));
        vec![Statement::Call(name, vec![])]
    }

    /// A local that copies a value, and a directive that sees little else, so it is likely to keep
    /// it.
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
        let construct = self.construct(DIRECTIVES, place, |_, _| true);
        let mut directive = self.directive(construct, place);
        if let Claim::Assert(property) | Claim::Assume(property) = &mut directive.claim
            && self.tape.chance(70)
        {
            *property = Property::Always(Box::new(property.clone()));
        }
        Statement::Directive(directive)
    }

    /// A directive, or a `for` or an `if` on constants that holds only directives.
    fn directive_group(&mut self, construct: Construct, place: Place) -> Statement {
        match construct {
            Construct::DirectiveFor => self.scope(|this| {
                let counter = this.counter(Class::Local);
                let end = this.bound();
                this.reveal_counter(&counter, Fixedness::Fixed);
                // If nothing read the counter, the loop could be a delay.
                let test = Expr::read(&counter).with("<", Expr::number(9));
                let body = Statement::If(test, this.inner_group(place.in_loop()), vec![]);
                upward_for(&counter, end, vec![body])
            }),
            Construct::DirectiveIf => {
                let test = self.fixed_amount().with(">", Expr::number(2));
                let [then, otherwise] =
                    [(); 2].map(|()| self.inner_group(place.within(Nest::Branch)));
                Statement::If(test, then, otherwise)
            }
            _ => self.lone_directive(place),
        }
    }

    fn inner_group(&mut self, place: Place) -> Vec<Statement> {
        use Construct::*;
        self.piece("group", |this| {
            let is_allowed = |_: &Self, it| match it {
                DirectiveFor | DirectiveIf => place.depth > 0,
                _ => it == LoneDirective,
            };
            let construct = this.construct(TOP_LEVEL_DIRECTIVES, place, is_allowed);
            vec![this.directive_group(construct, place)]
        })
    }

    pub fn top_level_directive(&mut self) {
        let place = Place::top_level();
        let item = match self.construct(TOP_LEVEL_DIRECTIVES, place, |_, _| true) {
            Construct::Pre => Item::Pre(self.name("d"), self.assumed(place.in_directive())),
            Construct::Post => Item::Post(self.name("d"), self.likely(place.in_directive(), 1)),
            group => Item::Directives(self.directive_group(group, place)),
        };
        self.items.push(item);
    }
}
