//! The value of an expression.

use super::access::{Landing, reversed};
use super::executor::{Executor, Mode};
use crate::aig::{Lit, Signedness};
use crate::source::{Fallible, Span};
use crate::stack::with_room;
use crate::verilog::design::{Assignment, Expr, ExprKind, Purity, States};
use crate::verilog::draft::{Bits, X, is_marker, resized};
use crate::verilog::syntax::ast::{Fixity, Matching};

impl Executor<'_> {
    /// The value of a constant expression. A digit that is not known is `X` or `Z`.
    pub fn constant(&mut self, expr: &Expr) -> Fallible<Bits> {
        let mut bits = self.value(expr)?;
        for bit in &mut bits {
            if !bit.is_constant() && !is_marker(*bit) {
                *bit = X;
            }
        }
        Ok(bits)
    }

    /// Its digits may be `X` or `Z`.
    pub fn value(&mut self, expr: &Expr) -> Fallible<Bits> {
        self.charge(expr.ty.width, expr.span)?;
        let bits = match &expr.kind {
            ExprKind::Constant(bits) | ExprKind::Filling(bits) => bits.to_vec(),
            ExprKind::Variable(_) | ExprKind::Local(_) => self.read(expr)?,
            _ => with_room(|| self.compound(expr))?,
        };
        debug_assert_eq!(bits.len(), expr.ty.width, "{expr:?}");
        Ok(bits)
    }

    fn compound(&mut self, expr: &Expr) -> Fallible<Bits> {
        Ok(match &expr.kind {
            ExprKind::Unary(operator, operand) => self.unary(*operator, operand)?,
            ExprKind::Binary(operator, operands) => self.binary(*operator, operands, expr)?,
            ExprKind::Conditional(operands) => self.conditional(operands)?,
            ExprKind::Inside(subject, labels) => {
                let value = self.subject(subject, Matching::Inside)?;
                vec![self.matches_any(&value, subject, labels, Matching::Inside)?]
            }
            ExprKind::Concatenation(parts) => {
                let mut values = Vec::with_capacity(parts.len());
                for part in parts {
                    values.push(self.value(part)?);
                }
                values.into_iter().rev().flatten().collect()
            }
            ExprKind::Replication(part) => {
                let part = self.value(part)?.into_iter();
                part.cycle().take(expr.ty.width).collect()
            }
            ExprKind::Reversal(operand, size) => reversed(&self.value(operand)?, *size),
            ExprKind::Conversion(operand, extension) => self.convert(operand, *extension, expr)?,
            ExprKind::Call(call) => self.call(call, expr.span)?,
            ExprKind::Assignment(assignment, fixity) => {
                self.assign(assignment, Landing::AtOnce, *fixity, expr.span)?
            }
            ExprKind::Target => self.targets.last().expect("it is in a `+=`").clone(),
            ExprKind::Builtin(builtin, operands) => self.builtin(*builtin, operands, expr)?,
            ExprKind::Past(past) => self.past(past, expr.span)?,
            ExprKind::Triggered(id) => vec![self.triggered(*id, expr.span)?],
            ExprKind::Refused(error) => return Err((**error).clone()),
            ExprKind::Constant(_)
            | ExprKind::Filling(_)
            | ExprKind::Variable(_)
            | ExprKind::Local(_)
            | ExprKind::Part(..)
            | ExprKind::Select(_) => self.read(expr)?,
        })
    }

    /// A value that gates may read.
    pub fn operand(&mut self, expr: &Expr) -> Fallible<Bits> {
        let bits = self.value(expr)?;
        Ok(self.draft.settled(bits))
    }

    /// Whether it is not zero.
    pub fn truth(&mut self, expr: &Expr) -> Fallible<Lit> {
        if expr.ty.is_real() {
            return Ok((self.real(expr)? != 0.0).into());
        }
        let bits = self.operand(expr)?;
        let holds = self.draft.any(bits);
        if let Some(observations) = &mut self.effects.observations {
            observations.conditions.push(holds);
        }
        Ok(self.under_assumptions(holds))
    }

    /// Whether a statement takes it as true. In a constant function, an `x` is false.
    pub(super) fn decision(&self, holds: Lit) -> Lit {
        if self.is_constant() {
            (holds == Lit::TRUE).into()
        } else {
            holds
        }
    }

    /// Runs `task` for the runs in which `condition` holds. There is no result if none does.
    pub(super) fn only_if<T>(
        &mut self,
        condition: Lit,
        purity: Purity,
        task: impl FnOnce(&mut Self) -> Fallible<T>,
    ) -> Fallible<Option<T>> {
        if condition == Lit::FALSE {
            return Ok(None);
        }
        let is_harmless = purity < Purity::Acts && !self.shared.runtime_checks;
        if condition == Lit::TRUE || is_harmless {
            return task(self).map(Some);
        }
        let mut fork = self.control.fork();
        let result = self.arm(&mut fork, condition, task)?;
        self.arm(&mut fork, !condition, |_| Ok(()))?;
        self.control.join(fork, self.store, self.draft);
        Ok(result)
    }

    fn conditional(&mut self, [condition, taken, other]: &[Expr; 3]) -> Fallible<Bits> {
        let holds = self.truth(condition)?;
        let when_true = self.only_if(holds, taken.purity, |this| this.value(taken))?;
        let when_false = self.only_if(!holds, other.purity, |this| this.value(other))?;
        Ok(match (when_true, when_false) {
            (Some(taken), Some(other)) => self.draft.choose_bits(holds, &taken, &other),
            (one, other) => one.or(other).unwrap_or_else(|| vec![X; taken.ty.width]),
        })
    }

    fn convert(&mut self, operand: &Expr, extension: Signedness, to: &Expr) -> Fallible<Bits> {
        if operand.ty.is_real() || to.ty.is_real() {
            return self.convert_real(operand, to);
        }
        let mut bits = resized(self.value(operand)?, to.ty.width, extension);
        if self.is_constant() && to.ty.states == States::Two {
            for bit in &mut bits {
                *bit = (*bit == Lit::TRUE).into();
            }
        }
        Ok(bits)
    }

    /// Gives the value of the assignment as an expression.
    pub(super) fn assign(
        &mut self,
        assignment: &Assignment,
        landing: Landing,
        fixity: Fixity,
        span: Span,
    ) -> Fallible<Bits> {
        if !assignment.is_compound {
            let value = self.value(&assignment.value)?;
            let target = self.target(&assignment.target)?;
            self.write(&target, &value, landing, span);
            return Ok(value);
        }
        let target = self.target(&assignment.target)?;
        let old = self.read_target(&target)?;
        self.targets.push(old);
        let new = self.value(&assignment.value)?;
        let old = self.targets.pop().expect("it was pushed");
        self.write(&target, &new, landing, span);
        Ok(if fixity == Fixity::Postfix { old } else { new })
    }

    /// An assignment as a statement.
    pub(super) fn perform(
        &mut self,
        assignment: &Assignment,
        landing: Landing,
        span: Span,
    ) -> Fallible<()> {
        let Assignment { target, value, .. } = assignment;
        if matches!(self.mode, Mode::Combinational(_))
            && !assignment.is_compound
            && may_keep(target, value)
        {
            return self.assign_by_arms(target, value, landing, span);
        }
        self.assign(assignment, landing, Fixity::Prefix, span)?;
        Ok(())
    }

    /// Reads `q = open ? d : q` as an `if`, so that it makes a latch and no loop.
    fn assign_by_arms(
        &mut self,
        target: &Expr,
        value: &Expr,
        landing: Landing,
        span: Span,
    ) -> Fallible<()> {
        let ExprKind::Conditional(operands) = &without_truncation(value).kind else {
            let mut bits = self.value(value)?;
            bits.truncate(target.ty.width);
            let target = self.target(target)?;
            self.write(&target, &bits, landing, span);
            return Ok(());
        };
        let holds = self.truth(&operands[0])?;
        let mut fork = self.control.fork();
        for (is_taken, arm) in [(holds, &operands[1]), (!holds, &operands[2])] {
            self.arm(&mut fork, is_taken, |this| {
                with_room(|| this.assign_by_arms(target, arm, landing, span))
            })?;
        }
        self.control.join(fork, self.store, self.draft);
        Ok(())
    }
}

fn without_truncation(expr: &Expr) -> &Expr {
    match &expr.kind {
        ExprKind::Conversion(operand, _)
            if operand.ty.width >= expr.ty.width
                && operand.ty.is_integral()
                && expr.ty.is_integral() =>
        {
            operand
        }
        _ => expr,
    }
}

/// Whether `value` is a choice, of which one arm is from the variable that it is assigned to.
fn may_keep(target: &Expr, value: &Expr) -> bool {
    let ExprKind::Variable(assigned) = target.root().kind else {
        return false;
    };
    let ExprKind::Conditional(operands) = &without_truncation(value).kind else {
        return false;
    };
    operands[1..].iter().any(|arm| {
        let plain = match &arm.kind {
            ExprKind::Conversion(operand, _) => operand,
            _ => arm,
        };
        matches!(plain.root().kind, ExprKind::Variable(id) if id == assigned)
            || may_keep(target, arm)
    })
}
