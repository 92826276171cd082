//! Draws expressions. `depth` is how much deeper they may nest.

use super::constructs::{Construct, EXPRESSIONS};
use super::place::Place;
use super::state::{Fixedness, Generator};
use crate::oracles::programs::tree::{Class, Expr, Selector};
use crate::oracles::programs::types::{Shape, Type};

fn is_scalar(ty: &Type) -> bool {
    !ty.is_aggregate()
}

fn is_array_of_numbers(ty: &Type) -> bool {
    matches!(&*ty.shape, Shape::Array(element, _) if element.is_number() || is_array_of_numbers(element))
}

impl Generator<'_> {
    pub fn literal(&mut self) -> Expr {
        let number = self
            .tape
            .one_of(&[0, 1, 1, 2, 2, 3, 3, 4, 5, 7, 8, 13, 255, 1 << 31]);
        let spelling = match self.tape.below(8) {
            6 => format!("{number:#x}"),
            7 => format!("{number:#b}"),
            _ => number.to_string(),
        };
        Expr::Literal(number, spelling)
    }

    fn members(&self) -> Vec<(String, i64)> {
        let members = self.types.iter().flat_map(|(_, ty)| match &*ty.shape {
            Shape::Enum(members) => &members[..],
            _ => &[],
        });
        members.cloned().collect()
    }

    fn allows_expression(&self, construct: Construct, place: Place, depth: usize) -> bool {
        use Construct::*;
        match construct {
            Number | Read => true,
            Truth => !place.type_matters,
            Member => !place.type_matters && !self.members().is_empty(),
            _ if depth == 0 => false,
            Parity | BitCount | Previous | Change | Ended => !place.type_matters,
            ArrayBitCount => {
                !place.type_matters && !self.readable(place, &is_array_of_numbers).is_empty()
            }

            Call => !self.callable(place, &|ty| ty.is_some()).is_empty(),
            WholeComparison => !self.readable(place, &|ty| !ty.is_number()).is_empty(),
            _ => true,
        }
    }

    pub fn expr(&mut self, place: Place, depth: usize) -> Expr {
        self.cost += place.copies;
        self.piece("expression", |this| {
            let is_allowed = |this: &Self, it| this.allows_expression(it, place, depth);
            let construct = this.construct(EXPRESSIONS, place, is_allowed);
            this.expr_of(construct, place, depth.saturating_sub(1))
        })
    }

    fn expr_of(&mut self, construct: Construct, place: Place, depth: usize) -> Expr {
        use Construct::*;
        match construct {
            Number => self.literal(),
            Read => self.read(place, depth, &is_scalar).0,
            Truth => self.truth(),
            Member => Expr::member(&self.tape.one_of(&self.members())),
            Unary => Expr::Unary(
                self.tape.one_of(&["!", "!", "-", "-", "+"]),
                Box::new(self.expr(place, depth)),
            ),
            Complement => {
                let operand = self.expr(
                    Place {
                        type_matters: true,
                        ..place
                    },
                    depth,
                );
                Expr::Unary("~", Box::new(operand))
            }
            Arithmetic if !place.may_go_wrong => self.binary(&["+", "-", "*", ">>"], place, depth),
            Arithmetic => self.binary(&["+", "-", "+", "-", "*", "/", "%", ">>"], place, depth),
            Bitwise => self.binary(&["&", "|", "^"], place, depth),
            Comparison => self.binary(&["<", ">", "==", "!=", "<=", ">="], place, depth),
            Logic => self.binary(&["&&", "||", "->", "<->"], place, depth),
            FixedShift => self.expr(place, depth).with("<<", self.fixed_amount()),
            VaryingShift => self
                .typed(place, depth)
                .with("<<", self.varying(place, depth)),
            Conditional => Expr::Conditional(Box::new([(); 3].map(|()| self.expr(place, depth)))),
            Cast => Expr::Cast(self.number_type(place), Box::new(self.expr(place, depth))),
            Call => {
                let (call, ty) = self.call_for_value(place, depth, &|_| true);
                self.descend(call, ty, place, depth, &is_scalar).0
            }
            Bit | Slice | PartSelect => {
                let (integer, ty) = self.read(place, depth, &Type::is_integer);
                integer.select(self.bits(construct, &ty, place, depth))
            }
            BitsOfCast => {
                let ty = Type::integer(self.tape.chance(35), 2 + self.tape.below(4));
                let cast = Expr::Cast(ty.clone(), Box::new(self.expr(place, depth)));
                let form = self.tape.one_of(&[Slice, Bit, PartSelect]);
                cast.select(self.bits(form, &ty, place, depth))
            }
            Concatenation => {
                let mut parts = vec![self.typed(place, depth), self.typed(place, depth)];
                parts.extend(self.list("tests", 0..=1, |this| this.binary(&["<", "&&"], place, 0)));
                let in_braces = self.tape.chance(50) || self.has_as_name("concat");
                let whole = Expr::Concatenation { parts, in_braces };
                if in_braces && place.braces_are_taken {
                    // As an operand, it can be neither a sequence nor a list.
                    return whole.with("+", self.expr(place, 0));
                }
                whole
            }
            Parity if self.tape.chance(50) || self.has_as_name("parity") => {
                Expr::Unary("^", Box::new(self.typed(place, depth)))
            }
            Parity => Expr::Builtin("parity", Box::new(self.typed(place, depth))),
            BitCount => {
                let name = self.tape.one_of(&["onehot", "onehot0", "countones"]);
                Expr::Builtin(name, Box::new(self.typed(place, depth)))
            }
            ArrayBitCount => {
                let name = self.tape.one_of(&["onehot", "onehot0", "countones"]);
                Expr::Builtin(
                    name,
                    Box::new(self.read(place, depth, &is_array_of_numbers).0),
                )
            }
            WholeComparison => {
                let (left, ty) = self.read(place, depth, &|ty| !ty.is_number());
                left.with(
                    self.tape.one_of(&["==", "!="]),
                    self.value(&ty, place, depth),
                )
            }
            RuledOutIndex => {
                let (integer, ty) = self.read(place, 0, &Type::is_integer);
                let index = self.bound().with("+", Expr::number(ty.width()));
                let is_in_range = index.clone().with("<", Expr::number(ty.width()));
                let bit = integer.select(Selector::Bit(Box::new(index)));
                Expr::Conditional(Box::new([is_in_range, bit, self.expr(place, depth)]))
            }
            Previous | Change | Ended => self.look_back(construct, place, depth),
            _ => unreachable!("{construct:?} is no expression"),
        }
    }

    pub fn truth(&mut self) -> Expr {
        self.tape
            .one_of(&[Expr::truth(), Expr::Literal(0, "false".into())])
    }

    pub fn binary(&mut self, operators: &[&'static str], place: Place, depth: usize) -> Expr {
        let operator = self.tape.one_of(operators);
        self.expr(place, depth)
            .with(operator, self.expr(place, depth))
    }

    pub fn fixed_amount(&mut self) -> Expr {
        let mut counters = self.visible.clone();
        counters.retain(|it| it.fixedness == Fixedness::Fixed && it.variable.class == Class::Local);
        if !counters.is_empty() && self.tape.chance(60) {
            return Expr::read(&self.pick_variable(&counters)).with("+", Expr::number(2));
        }
        match self.tape.below(8) {
            6 => Expr::Unary("-", Box::new(Expr::number(1))),
            7 => self.bound(),
            amount => Expr::number(amount),
        }
    }

    /// A fixed number from 0 to 3.
    pub fn bound(&mut self) -> Expr {
        let mut constants = self.visible.clone();
        constants.retain(|it| self.sizes.iter().any(|(size, _)| size.id == it.variable.id));
        if !constants.is_empty() && self.tape.chance(40) {
            return Expr::read(&self.pick_variable(&constants));
        }
        Expr::number(self.tape.one_of(&[0, 1, 2, 2, 3, 3]))
    }

    /// A condition. Half of them compare two variables, and so seldom come out the same each time.
    pub fn test(&mut self, place: Place, depth: usize) -> Expr {
        if !self.tape.chance(50) {
            return self.expr(place, depth);
        }
        let operator = self.tape.one_of(&["<", "==", "!=", "<="]);
        self.varying(place, 0)
            .with(operator, self.varying(place, 0))
    }

    /// An expression that has a type.
    fn typed(&mut self, place: Place, depth: usize) -> Expr {
        self.piece("typed expression", |this| {
            if this.tape.chance(25) {
                return Expr::Cast(this.number_type(place), Box::new(this.expr(place, depth)));
            }
            this.read(place, depth, &Type::is_number).0
        })
    }

    /// An expression that is not fixed.
    pub fn varying(&mut self, place: Place, depth: usize) -> Expr {
        self.piece("varying expression", |this| {
            let mut variables = this.readable(place, &is_scalar);
            variables.retain(|it| it.fixedness == Fixedness::Varying);
            let (read, _) = this.part_of_one(&variables, place, 0, &is_scalar);
            match this.tape.below(4) {
                2 => read.with("-", this.expr(place, depth)),
                3 => Expr::Cast(
                    Type::uint(2),
                    Box::new(read.with("+", this.expr(place, depth))),
                ),
                _ => read,
            }
        })
    }
}
