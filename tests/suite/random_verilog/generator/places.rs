//! Variables and their parts, to read or to write: fields, elements, bits and ranges of bits.

use super::state::{Generator, Rules, Variable};
use super::types::{Bounds, Packing, Shape, Type};

#[derive(Clone, Copy, PartialEq)]
pub enum Reach {
    InRange,
    /// Only a memory's first index may be out of range.
    FirstIndex,
    Anywhere,
}

impl Reach {
    /// As far as Icarus 11 can go. It aborts on some bits beyond a memory's word, and an inner
    /// index that is out of range takes it into another row.
    pub fn beyond(variable: &Variable) -> Reach {
        if variable.of.is_packed() {
            Reach::Anywhere
        } else {
            Reach::FirstIndex
        }
    }
}

#[derive(Clone, Copy)]
pub struct Selection {
    /// For the indices.
    pub rules: Rules,
    pub reach: Reach,
}

impl Generator<'_> {
    pub fn read(&mut self, rules: Rules) -> String {
        let Some(variable) = self.readable(rules, |_| true) else {
            return self.literal(rules);
        };
        let reach = if rules.may_be_unknown {
            Reach::beyond(&variable)
        } else {
            Reach::InRange
        };
        let (place, of) = self.place(&variable, Selection { rules, reach });
        if of.shape == Shape::Opaque && rules.needs_size {
            // To Icarus, a parameter that got an unsized number has no size either.
            return format!("8'({place})");
        }
        place
    }

    /// A packed part of `variable`, or all of it. Any range of bits counts as one bit wide.
    pub fn place(&mut self, variable: &Variable, mut selection: Selection) -> (String, Type) {
        let (mut text, mut of) = (variable.name.clone(), variable.of.clone());
        loop {
            let goes_on = if matches!(of.shape, Shape::Vector(_)) {
                35
            } else {
                70
            };
            if of.is_packed() && !self.tape.chance(goes_on) {
                return (text, of);
            }
            match of.shape.clone() {
                Shape::Opaque | Shape::Enum { .. } => return (text, of),
                Shape::Vector(bounds) => {
                    text += &self.bits(bounds, selection);
                    return (text, Type::unsigned(1));
                }
                Shape::Array(Packing::Packed, bounds, _) if self.tape.chance(25) => {
                    text += &self.range(bounds, selection);
                    return (text, Type::unsigned(1));
                }
                Shape::Array(_, bounds, element) => {
                    text += &format!("[{}]", self.index(bounds, selection));
                    of = *element;
                    if selection.reach == Reach::FirstIndex {
                        selection.reach = Reach::InRange;
                    }
                }
                Shape::Struct(_, fields) | Shape::Union(fields) => {
                    let (name, field) = self.tape.one_of(&fields);
                    text += &format!(".{name}");
                    of = field;
                }
            }
        }
    }

    fn bits(&mut self, bounds: Bounds, selection: Selection) -> String {
        if self.tape.chance(60) {
            return self.range(bounds, selection);
        }
        format!("[{}]", self.index(bounds, selection))
    }

    fn range(&mut self, bounds: Bounds, selection: Selection) -> String {
        let (low, high) = (bounds.low(), bounds.high());
        let extra = self.between(0, high - low);
        match self.tape.below(3) {
            0 => {
                let start = self.fixed_index(bounds.part(low, high - extra), selection);
                bounds.part(start, start + extra).to_string()
            }
            1 => {
                let start = self.start(bounds, bounds.part(low, high - extra), selection);
                format!("[{start} +: {}]", extra + 1)
            }
            _ => {
                let start = self.start(bounds, bounds.part(low + extra, high), selection);
                format!("[{start} -: {}]", extra + 1)
            }
        }
    }

    /// Where `+:` or `-:` starts. `fitting` are the starts that keep it within `whole`.
    fn start(&mut self, whole: Bounds, fitting: Bounds, mut selection: Selection) -> String {
        if whole.left < whole.right && selection.reach == Reach::Anywhere {
            // Icarus 11 misplaces a constant start that takes it beyond an ascending range.
            let is_vector = |of: &Type| matches!(of.shape, Shape::Vector(_));
            let variable = self.readable(selection.rules, is_vector);
            if let Some(variable) = variable.filter(|it| !it.is_constant) {
                return format!("$signed(3'({})) + {}", variable.name, fitting.low());
            }
            selection.reach = Reach::InRange;
        }
        self.index(fitting, selection)
    }

    fn fixed_index(&mut self, bounds: Bounds, selection: Selection) -> i32 {
        let strays = selection.reach != Reach::InRange && self.tape.chance(15);
        let margin = if strays { 2 } else { 0 };
        self.between(bounds.low() - margin, bounds.high() + margin)
    }

    pub fn index(&mut self, bounds: Bounds, selection: Selection) -> String {
        let Selection { rules, reach } = selection;
        if rules.depth == 0 || !self.tape.chance(60) {
            return self.fixed_index(bounds, selection).to_string();
        }
        let (low, count) = (bounds.low(), bounds.count());
        let rules = rules.deeper();
        if reach != Reach::InRange && self.tape.chance(60) {
            let index = self.narrow(rules);
            // Icarus 11 lets an unsigned index wrap round to a negative one.
            if (0..=2).contains(&low) {
                return index;
            }
            return format!("$signed({index}) + {}", low + 1);
        }
        let value = self.expression(rules);
        if low == 0 && count > 1 {
            return format!("$unsigned({}'({value}))", count.ilog2());
        }
        format!("$signed({{1'b0, 4'({value})}}) % {count} + {low}")
    }
}
