//! Draws assignments.

use super::constructs::Construct;
use super::place::Place;
use super::state::{Generator, Visible};
use crate::oracles::programs::tree::{Class, Expr, Selector, Statement};
use crate::oracles::programs::types::{Shape, Type};

impl Generator<'_> {
    pub fn assignment(&mut self, construct: Construct, place: Place) -> Statement {
        let is_wanted = match construct {
            Construct::AssignBits => Type::is_integer,
            Construct::AssignWhole => |ty: &Type| !ty.is_number(),
            _ => Type::is_number,
        };
        let (target, ty) =
            self.part_of_one(&self.assignable(place, &is_wanted), place, 1, &is_wanted);
        // No wire depends on what a register will be in the next cycle.
        let is_register = target.root().class == Class::Register;
        let place = if is_register {
            place.raised(place.ceiling)
        } else {
            place
        };
        match construct {
            Construct::CompoundAssign => {
                let operators = ["+", "-", "*", "/", "%", "&", "|", "^", ">>", "<<"];
                let operator = self.tape.one_of(&operators);
                let operand = match operator {
                    "<<" if self.tape.chance(50) => self.varying(place, 1),
                    "<<" => self.fixed_amount(),
                    _ => self.expr(place, 2),
                };
                Statement::Assign(target, Some(operator), operand)
            }
            Construct::Step => {
                let operator = self.tape.one_of(&["+", "-"]);
                Statement::Step {
                    target,
                    operator,
                    is_prefix: self.tape.chance(30),
                }
            }
            Construct::AssignBits => self.assign_bits(target, &ty, place),
            _ => Statement::Assign(target, None, self.initialiser(&ty, place, 2)),
        }
    }

    fn assign_bits(&mut self, target: Expr, ty: &Type, place: Place) -> Statement {
        let selector = self.assigned_bits(ty, place);
        // Whether one bit stores 2 as a `bool` does or as a `uint<1>` does is not specified.
        let value = match selector {
            Selector::Bit(_) => self.binary(&["<", "!="], place, 0),
            _ => self.expr(place, 1),
        };
        let may_update =
            target.root().class != Class::Wire && !matches!(selector, Selector::Bit(_));
        let operator = self.tape.one_of(&[None, None, Some("+"), Some("^")]);
        Statement::Assign(
            target.select(selector),
            operator.filter(|_| may_update),
            value,
        )
    }

    pub fn drive(&mut self, place: Place) -> Statement {
        let wire = self.pick(self.drivable(place), |it| it.variable.id);
        let place = place.raised(wire.level.min(place.ceiling));
        let variable = wire.variable.clone();
        if let Shape::Array(element, 2..) = &*variable.ty.shape
            && self.tape.chance(25)
        {
            // The elements count one by one, so this is no circle.
            let at = |index| {
                Expr::read(&variable).select(Selector::Element(Box::new(Expr::number(index))))
            };
            if element.is_number() {
                return Statement::Assign(at(1), None, at(0).with("^", self.expr(place, 1)));
            }
        }
        let (target, ty) = self.part_of_one(&[wire], place, 1, &|_| true);
        if ty.is_integer() && self.tape.chance(20) {
            return self.assign_bits(target, &ty, place);
        }
        Statement::Assign(target, None, self.initialiser(&ty, place, 2))
    }

    /// To registers and locals, or else to wires.
    pub fn assign_parts(&mut self, place: Place) -> Statement {
        let mut wires = self.drivable(place);
        wires.retain(|it| it.variable.ty.contains(&Type::is_number));
        let mut variables = self.assignable(place, &Type::is_number);
        if self.tape.chance(30) && !wires.is_empty() {
            variables = wires;
        }
        let mut parts = vec![self.piece("part", |this| this.assigned_part(&mut variables, place))];
        let most = variables.len().min(2);
        parts.extend(self.list("parts", most.min(1)..=most, |this| {
            this.assigned_part(&mut variables, place)
        }));
        Statement::AssignParts(parts, self.expr(place, 2))
    }

    /// Takes its variable out of `variables`, as the order of the writes is not specified.
    fn assigned_part(&mut self, variables: &mut Vec<Visible>, place: Place) -> Expr {
        let (target, ty) = self.part_of_one(variables, place, 1, &Type::is_number);
        variables.retain(|it| it.variable.id != target.root().id);
        if ty.is_integer() && self.tape.chance(30) {
            return target.select(self.assigned_bits(&ty, place));
        }
        target
    }

    fn assigned_bits(&mut self, ty: &Type, place: Place) -> Selector {
        let form = self
            .tape
            .one_of(&[Construct::Slice, Construct::Bit, Construct::PartSelect]);
        let depth = usize::from(self.tape.chance(20));
        self.bits(form, ty, place, depth)
    }
}
