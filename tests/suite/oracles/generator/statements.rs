//! Draws statements.

use std::rc::Rc;

use super::constructs::{Construct, STATEMENTS};
use super::place::{Context, Nest, Place};
use super::state::{Generator, Purpose};
use crate::oracles::programs::tree::{Arm, Class, Declaration, Expr, Statement, Variable};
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
            Block | Local | LocalConstant | ReadOnlyLocal => true,
            Assign | CompoundAssign | Step | AssignParts => can_assign(Type::is_number),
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
            AssignParts => self.assign_parts(place),
            Drive => self.drive(place),
            Local | UnsetLocal | LocalConstant | ReadOnlyLocal => {
                return self.local(construct, place);
            }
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

    /// The name of a wire, or of a local of an outer scope, which is then out of sight.
    fn shadow(&mut self, place: Place) -> Option<String> {
        let mut outer = self.visible[2..].to_vec();
        outer.retain(|it| matches!(it.variable.class, Class::Wire | Class::Local));
        outer.retain(|it| it.scopes < self.scopes && it.variable.ty.is_number());
        // A local of an arm would hide the name from later arms too.
        if !self.tape.chance(20) || place.nest == Nest::SwitchArm || outer.is_empty() {
            return None;
        }
        let hidden = self.pick_variable(&outer);
        self.visible.retain(|it| it.variable.id != hidden.id);
        Some(hidden.name.clone())
    }

    fn local(&mut self, construct: Construct, place: Place) -> Vec<Statement> {
        let is_read_only = construct == Construct::ReadOnlyLocal;
        let ty = if is_read_only {
            self.number_type(place)
        } else {
            self.any_type(place)
        };
        let id = self.tape.fresh_id();
        let name = self.shadow(place).unwrap_or(format!("t{id}"));
        let (class, value) = match construct {
            Construct::LocalConstant => (Class::Constant, self.constant(&ty)),
            Construct::ReadOnlyLocal => (Class::Local, self.varying(place, 1)),
            _ => (Class::Local, self.initialiser(&ty, place, 2)),
        };
        let variable = Rc::new(Variable {
            id,
            name,
            ty,
            class,
        });
        let is_writable = self.tape.chance(70) && place.may_count && !is_read_only;
        self.reveal(&variable, place.level, is_writable);
        if construct == Construct::UnsetLocal {
            // A register has its last value, and a simulation starts it at 0. A temporary has any
            // value.
            let is_known = place.context == Context::Timed && self.purpose != Purpose::AllRuns;
            if self.tape.chance(50) && is_known {
                return vec![Statement::declare(&variable, None)];
            }
            let assignment = Statement::Assign(Expr::read(&variable), None, value);
            return vec![Statement::declare(&variable, None), assignment];
        }
        let sizes_last = !self.tape.chance(30);
        vec![Statement::Declare(Declaration {
            variable,
            value: Some(value),
            sizes_last,
            is_read_only,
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
        Statement::Return(
            self.result
                .clone()
                .map(|ty| self.initialiser(&ty, place, 2)),
        )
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
