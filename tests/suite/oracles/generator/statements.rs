//! Draws statements.

use std::rc::Rc;

use super::constructs::{Construct, STATEMENTS};
use super::place::{Context, Nest, Place};
use super::state::Generator;
use crate::oracles::programs::tree::{
    Arm, Class, Declaration, Expr, Selector, Statement, Variable,
};
use crate::oracles::programs::types::{Shape, Type};

impl Generator<'_> {
    /// Statements whose locals stay visible.
    pub fn statements(&mut self, place: Place) -> Vec<Statement> {
        let lengths = if place.depth < 2 { 1..=3 } else { 2..=5 };
        self.list("statements", lengths, |this| this.statement(place))
            .concat()
    }

    pub fn block(&mut self, place: Place) -> Vec<Statement> {
        self.scope(|this| this.statements(place))
    }

    fn allows_statement(&self, construct: Construct, place: Place) -> bool {
        use Construct::*;
        let can_assign =
            |is_wanted: fn(&Type) -> bool| !self.assignable(place, &is_wanted).is_empty();
        match construct {
            Block | Local | LocalConstant => true,
            Assign | CompoundAssign | Step => can_assign(Type::is_number),
            AssignBits => can_assign(Type::is_integer),
            AssignWhole => can_assign(|ty| !ty.is_number()),
            Drive => !self.drivable(place).is_empty(),
            UnsetLocal => place.may_count,
            VoidCall => !self.callable(place, &|result| result.is_none()).is_empty(),
            Break => place.may_break,
            Continue => place.may_continue,
            Return => place.may_return,
            Assert | TemporalAssert | Cover | TemporalCover | Assume | TemporalAssume => {
                place.may_direct
            }
            Together => place.may_store && (place.depth > 0 || place.context != Context::Together),
            _ if place.depth == 0 => false,
            If | Switch => true,
            WaitingLoop => place.may_wait,
            GlobalFor => place.may_wait && !self.global_counters(place).is_empty(),
            _ => place.may_count,
        }
    }

    /// One statement, after any that prepare it.
    pub fn statement(&mut self, place: Place) -> Vec<Statement> {
        use Construct::*;
        // Outside a cycle, what a statement reads may decide when the next one runs.
        let may_rise = place.level < place.ceiling && !place.may_take_cycles();
        if self.tape.chance(15) && may_rise {
            let raised = place.raised(place.level + 1);
            let statements = self.scope(|this| this.piece("entry", |this| this.statement(raised)));
            return vec![Statement::Block(statements)];
        }
        let construct = self.construct(STATEMENTS, place, |this, it| {
            this.allows_statement(it, place)
        });
        let statement = match construct {
            Block if place.depth == 0 => Statement::Block(vec![]),
            Block => Statement::Block(self.block(place.within(Nest::Plain))),
            Assign | CompoundAssign | Step | AssignBits | AssignWhole => {
                self.assignment(construct, place)
            }
            Drive => self.drive(place),
            Local | UnsetLocal | LocalConstant => return self.local(construct, place),
            VoidCall => self.void_call(place),
            If => {
                let test = self.test(place, 2);
                let inner = place.within(Nest::Branch);
                let then = self.block(inner);
                let otherwise = if self.tape.chance(40) {
                    self.block(inner)
                } else {
                    vec![]
                };
                Statement::If(test, then, otherwise)
            }
            Switch => self.switch(place),
            Together => {
                let rises = self.tape.chance(30) && place.level < place.ceiling;
                let place = if rises {
                    place.raised(place.level + 1)
                } else {
                    place
                };
                Statement::Together(self.block(place.together()))
            }
            Break | Continue | Return => self.jump(construct, place),
            TemporalAssert | TemporalCover | TemporalAssume if self.tape.chance(50) => {
                return self.directive_on_snapshot(construct, place);
            }
            Assert | TemporalAssert | Cover | TemporalCover | Assume | TemporalAssume => {
                Statement::Directive(self.directive(construct, place))
            }
            _ => return self.repetition(construct, place),
        };
        vec![statement]
    }

    fn void_call(&mut self, place: Place) -> Statement {
        let callable = self.pick(self.callable(place, &|result| result.is_none()), |it| it.id);
        Statement::Call(
            callable.function.name.clone(),
            self.arguments(&callable, place, 1),
        )
    }

    /// A few calls, as many functions would otherwise never run.
    pub fn calls(&mut self, place: Place) -> Vec<Statement> {
        let most = self
            .callable(place, &|result| result.is_none())
            .len()
            .min(2);
        self.list("calls", most.min(1)..=most, |this| this.void_call(place))
    }

    fn assignment(&mut self, construct: Construct, place: Place) -> Statement {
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
        let forms = [Construct::Slice, Construct::Bit, Construct::PartSelect];
        let form = self.tape.one_of(&forms);
        let selector = self.bits(form, ty, place, 0);
        // Whether one bit stores 2 as a `bool` does or as a `uint<1>` does is not specified.
        let value = match selector {
            Selector::Bit(_) => self.binary(&["<", "!="], place, 0),
            _ => self.expr(place, 1),
        };
        Statement::Assign(target.select(selector), None, value)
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

    /// The name of a global number, which is then out of sight.
    fn shadow(&mut self, place: Place) -> Option<String> {
        // A local of an arm would hide the name from later arms too, and the signal of a local in
        // timed code is found by its name.
        let may_shadow = place.nest != Nest::SwitchArm && place.context != Context::Timed;
        let mut globals = self.visible[2..].to_vec();
        globals.retain(|it| it.variable.class == Class::Wire && it.variable.ty.is_number());
        if !self.tape.chance(15) || !may_shadow || globals.is_empty() {
            return None;
        }
        let global = self.pick_variable(&globals);
        self.visible.retain(|it| it.variable.id != global.id);
        Some(global.name.clone())
    }

    fn local(&mut self, construct: Construct, place: Place) -> Vec<Statement> {
        let ty = self.any_type();
        let id = self.tape.fresh_id();
        let name = self.shadow(place).unwrap_or(format!("t{id}"));
        let (class, value) = match construct {
            Construct::LocalConstant => (Class::Constant, self.constant(&ty)),
            _ => (Class::Local, self.initialiser(&ty, place, 2)),
        };
        let variable = Rc::new(Variable {
            id,
            name,
            ty,
            class,
        });
        let is_writable = self.tape.chance(70) && place.may_count;
        self.reveal(&variable, place.level, is_writable);
        if construct == Construct::UnsetLocal {
            let assignment = Statement::Assign(Expr::read(&variable), None, value);
            return vec![Statement::declare(&variable, None), assignment];
        }
        let sizes_last = !self.tape.chance(30);
        vec![Statement::Declare(Declaration {
            variable,
            value: Some(value),
            sizes_last,
        })]
    }

    fn switch(&mut self, place: Place) -> Statement {
        let on_enum = self.tape.chance(50) && !self.readable(place, &Type::is_enum).is_empty();
        let (subject, ty) = if on_enum {
            self.read(place, 1, &Type::is_enum)
        } else {
            (self.expr(place, 1), Type::uint(2))
        };
        let mut labels: Vec<Option<Expr>> = match &*ty.shape {
            Shape::Enum(members) => members.iter().map(|it| Some(Expr::member(it))).collect(),
            _ => (0..3).map(|label| Some(Expr::number(label))).collect(),
        };
        labels.push(None);
        let inner = Place {
            may_break: true,
            ..place.within(Nest::SwitchArm)
        };
        let arms = self.list("arms", 1..=labels.len().min(3), |this| {
            let label = labels.remove(this.tape.below(labels.len()));
            let mut body = this.block(inner);
            if this.tape.chance(60) {
                body.push(Statement::Break);
            }
            if this.tape.chance(30) {
                body = vec![Statement::Block(body)];
            }
            Arm { label, body }
        });
        Statement::Switch(subject, arms)
    }

    pub fn return_statement(&mut self, place: Place) -> Statement {
        Statement::Return(self.result.clone().map(|ty| self.value(&ty, place, 2)))
    }

    fn jump(&mut self, construct: Construct, place: Place) -> Statement {
        let jump = match construct {
            Construct::Break => Statement::Break,
            Construct::Continue => Statement::Continue,
            _ => self.return_statement(place),
        };
        let bare = if place.nest == Nest::Branch { 70 } else { 10 };
        if self.tape.chance(100 - bare) {
            return Statement::If(self.test(place, 1), vec![jump], vec![]);
        }
        jump
    }
}
