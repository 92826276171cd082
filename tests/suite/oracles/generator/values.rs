//! Draws values of a given type, such as arguments and initialisers.

use super::constructs::{Construct, WHOLE_VALUES};
use super::place::Place;
use super::state::{Callable, Generator};
use crate::oracles::programs::tree::{Class, Expr, ListForm};
use crate::oracles::programs::types::{Shape, Type};

impl Generator<'_> {
    pub fn arguments(&mut self, callable: &Callable, place: Place, depth: usize) -> Vec<Expr> {
        self.cost += callable.cost * place.copies;
        let parameters = callable.function.parameters.iter();
        let mut arguments: Vec<Expr> = parameters
            .map(|it| {
                if place.braces_are_taken {
                    self.value(&it.ty, place, depth)
                } else {
                    self.initialiser(&it.ty, place, depth)
                }
            })
            .collect();
        // Only constants may decide a recursion that takes cycles.
        if callable.recurses && callable.place.may_take_cycles() && place.may_take_cycles() {
            arguments[0] = self.bound();
        }
        if callable.kind == Construct::SwitchedFunction {
            arguments[0] = if self.tape.chance(30) {
                self.input_bit()
            } else {
                self.truth()
            };
        }
        arguments
    }

    pub fn call_for_value(
        &mut self,
        place: Place,
        depth: usize,
        is_wanted: &dyn Fn(&Type) -> bool,
    ) -> (Expr, Type) {
        let callable = self.pick(
            self.callable(place, &|ty| ty.is_some_and(is_wanted)),
            |it| it.id,
        );
        let function = &callable.function;
        let call = Expr::Call(
            function.name.clone(),
            self.arguments(&callable, place, depth),
        );
        (call, function.result.clone().unwrap())
    }

    /// What may be assigned to, passed as or compared with a value of `ty`.
    pub fn value(&mut self, ty: &Type, place: Place, depth: usize) -> Expr {
        if ty.is_number() {
            return self.expr(place, depth);
        }
        self.whole_value(ty, place, depth, false)
    }

    /// As `value`, but it may be a bare list.
    pub fn initialiser(&mut self, ty: &Type, place: Place, depth: usize) -> Expr {
        if ty.is_number() {
            return self.expr(place, depth);
        }
        self.whole_value(ty, place, depth, true)
    }

    fn whole_value(&mut self, ty: &Type, place: Place, depth: usize, may_be_bare: bool) -> Expr {
        let is_wanted = |other: &Type| other == ty;
        let is_readable = !self.readable(place, &is_wanted).is_empty();
        let is_allowed = |this: &Self, construct| match construct {
            Construct::List if ty.is_enum() => true,
            // The parts of a list are stored, and may overflow.
            Construct::List => {
                place.may_go_wrong && (may_be_bare || !matches!(*ty.shape, Shape::Array(..)))
            }
            Construct::WholeRead => is_readable,
            _ if depth == 0 => false,
            Construct::WholeCall => !this.callable(place, &|it| it == Some(ty)).is_empty(),
            _ => is_readable,
        };
        self.piece("whole value", |this| {
            match this.construct(WHOLE_VALUES, place, is_allowed) {
                Construct::List => this.list_of(ty, place, depth.saturating_sub(1), may_be_bare),
                Construct::WholeRead => this.read(place, depth, &is_wanted).0,
                Construct::WholeCall => this.call_for_value(place, depth - 1, &is_wanted).0,
                _ => {
                    let test = this.expr(place, depth - 1);
                    let [then, otherwise] = [(); 2].map(|()| this.value(ty, place, depth - 1));
                    Expr::Conditional(Box::new([test, then, otherwise]))
                }
            }
        })
    }

    /// An enum's member, or a list in braces.
    fn list_of(&mut self, ty: &Type, place: Place, depth: usize, may_be_bare: bool) -> Expr {
        if let Shape::Enum(members) = &*ty.shape {
            return Expr::member(&self.tape.one_of(members));
        }
        let is_struct = matches!(*ty.shape, Shape::Struct(_));
        let form = ListForm {
            names_fields: is_struct && self.tape.chance(40),
            names_type: is_struct && (!may_be_bare || self.tape.chance(15)),
        };
        let place = Place {
            braces_are_taken: true,
            ..place
        };
        let parts = ty.parts().len();
        let mut positions: Vec<usize> = (0..=self.tape.below(2 * parts).min(parts - 1)).collect();
        if form.names_fields {
            positions
                .iter_mut()
                .for_each(|position| *position = parts - 1 - *position);
        }
        let mut values = vec![];
        for position in positions {
            values.push((position, self.initialiser(ty.part(position), place, depth)));
        }
        Expr::List(ty.clone(), form, values)
    }

    /// A value of `ty` that is made of literals.
    pub fn constant(&mut self, ty: &Type) -> Expr {
        match &*ty.shape {
            Shape::Bool => self.truth(),
            Shape::Integer { .. } => self.literal(),
            Shape::Enum(members) => Expr::member(&self.tape.one_of(members)),
            Shape::Array(..) | Shape::Struct(_) => {
                let parts = ty.parts().into_iter().map(|(_, part)| self.constant(part));
                Expr::List(ty.clone(), ListForm::default(), parts.enumerate().collect())
            }
        }
    }

    /// A type of which `value` can make a value at any place, as a register holds one.
    pub fn passable_type(&mut self, place: Place) -> Type {
        let mut registers = self.visible.clone();
        registers.retain(|it| it.variable.class == Class::Register && !it.variable.ty.is_number());
        if !self.tape.chance(35) || registers.is_empty() {
            return self.number_type(place);
        }
        self.pick_variable(&registers).ty.clone()
    }
}
