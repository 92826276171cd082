//! Draws `prev` and its kin.

use super::constructs::Construct;
use super::place::{ALL_WIRES, Place};
use super::state::Generator;
use crate::oracles::programs::tree::{Class, Expr};

impl Generator<'_> {
    pub fn look_back(&mut self, construct: Construct, place: Place, depth: usize) -> Expr {
        let place = self.without_effects(place);
        self.scope(|this| {
            // What a local was before it was declared is not specified.
            this.visible.retain(|it| it.variable.class != Class::Local);
            match construct {
                Construct::Previous => this.previous(place, depth),
                Construct::Change => this.change(place, depth),
                _ => this.ended(place, depth),
            }
        })
    }

    fn previous(&mut self, place: Place, depth: usize) -> Expr {
        // A wire may depend on its own past.
        let place = Place {
            level: ALL_WIRES,
            ..place
        };
        let cycles = self.tape.one_of(&[1, 1, 2, 3]);
        Expr::Previous(Box::new(self.expr(place, depth)), cycles)
    }

    fn change(&mut self, place: Place, depth: usize) -> Expr {
        let name = self.tape.one_of(&["rose", "fell", "stable"]);
        let operand = if name == "stable" {
            self.read(place, depth, &|_| true).0
        } else {
            self.test(place, depth)
        };
        Expr::Change(name, Box::new(operand))
    }

    fn ended(&mut self, place: Place, depth: usize) -> Expr {
        let place = Place {
            braces_are_taken: true,
            ..place
        };
        let mut booleans = self.list("terms", 0..=2, |this| this.test(place, depth));
        booleans.push(self.test(place, depth));
        Expr::Ended(booleans)
    }
}
