//! Draws variables, and their elements, fields and bits.

use super::constructs::{Construct, SELECTIONS};
use super::place::Place;
use super::state::{Fixedness, Generator, Visible};
use crate::oracles::programs::tree::{Class, Expr, Selector};
use crate::oracles::programs::types::{Shape, Type};

impl Generator<'_> {
    /// If it is fixed, it is below `length`.
    fn index(&mut self, length: usize, place: Place, depth: usize) -> Box<Expr> {
        let index = self.piece("index", |this| {
            let is_allowed =
                |_: &Self, it| it == Construct::FixedIndex || depth > 0 && place.may_go_wrong;
            if this.construct(SELECTIONS, place, is_allowed) == Construct::VaryingIndex {
                return this.varying(place, depth - 1);
            }
            let mut counters = this.visible.clone();
            counters.retain(|it| {
                it.fixedness != Fixedness::Varying && it.variable.class == Class::Local
            });
            if !counters.is_empty() && this.tape.chance(60) {
                return Expr::read(&this.pick_variable(&counters)).with("%", Expr::number(length));
            }
            Expr::number(this.tape.below(length))
        });
        Box::new(index)
    }

    /// Selects a bit, a slice or a part of an integer of type `ty`.
    pub fn bits(
        &mut self,
        construct: Construct,
        ty: &Type,
        place: Place,
        depth: usize,
    ) -> Selector {
        let low = self.tape.below(ty.width());
        let width = 1 + self.tape.below((ty.width() - low).min(4));
        let high = low + width - 1;
        match construct {
            Construct::Bit => Selector::Bit(self.index(ty.width(), place, depth + 1)),
            Construct::Slice => Selector::Slice { high, low },
            _ => {
                let upward = self.tape.chance(50);
                let from = if self.tape.chance(80) && place.may_go_wrong {
                    self.varying(place, depth)
                } else {
                    Expr::number(if upward { low } else { high })
                };
                Selector::Part {
                    from: Box::new(from),
                    upward,
                    width,
                }
            }
        }
    }

    /// Selects elements and fields until the type is wanted.
    pub fn descend(
        &mut self,
        whole: Expr,
        ty: Type,
        place: Place,
        depth: usize,
        is_wanted: &dyn Fn(&Type) -> bool,
    ) -> (Expr, Type) {
        let has_wanted_part = ty.parts().iter().any(|(_, part)| part.contains(is_wanted));
        if is_wanted(&ty) && !(has_wanted_part && self.tape.chance(40)) {
            return (whole, ty);
        }
        let (selector, part) = match &*ty.shape {
            Shape::Array(element, length) => (
                Selector::Element(self.index(*length, place, depth)),
                element,
            ),
            Shape::Struct(fields) => {
                let mut positions: Vec<usize> = (0..fields.len()).collect();
                positions.retain(|position| fields[*position].1.contains(is_wanted));
                let position = self.tape.one_of(&positions);
                let (name, field) = &fields[position];
                (Selector::Field(position, name.clone()), field)
            }
            _ => unreachable!("`{}` holds nothing that is wanted", ty.spelling),
        };
        self.descend(
            whole.select(selector),
            part.clone(),
            place,
            depth,
            is_wanted,
        )
    }

    pub fn part_of_one(
        &mut self,
        variables: &[Visible],
        place: Place,
        depth: usize,
        is_wanted: &dyn Fn(&Type) -> bool,
    ) -> (Expr, Type) {
        let variable = self.pick_variable(variables);
        self.descend(
            Expr::read(&variable),
            variable.ty.clone(),
            place,
            depth,
            is_wanted,
        )
    }

    pub fn read(
        &mut self,
        place: Place,
        depth: usize,
        is_wanted: &dyn Fn(&Type) -> bool,
    ) -> (Expr, Type) {
        self.part_of_one(&self.readable(place, is_wanted), place, depth, is_wanted)
    }
}
