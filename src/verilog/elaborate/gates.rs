//! Gate primitives, as continuous assignments (clause 28).

use super::elaborator::Elaborator;
use super::fault::{Bound, Fault};
use super::ports::share_of;
use super::scopes::{Element, ScopeId};
use super::sizing::{concatenation, conditional, converted, filling, sealed, unary};
use crate::aig::Lit;
use crate::source::Span;
use crate::verilog::design::{Expr, ProcessKind, Strength, Type};
use crate::verilog::draft::Z;
use crate::verilog::syntax::ast::{self, UnaryOp};

impl<'a> Elaborator<'a> {
    pub(super) fn gate(&mut self, scope: ScopeId, gate: &'a ast::Gate) -> Bound<()> {
        match self.modelled_gates(scope, gate) {
            Err(Fault::Unmodelled(reason)) => {
                let mut reach = self.reach_of_exprs(scope, gate.terminals.iter());
                // A switch may drive both its ends.
                let driven = match &*gate.keyword.text {
                    "buf" | "not" => gate.terminals.len() - 1,
                    keyword => 1 + usize::from(keyword.contains("tran")),
                };
                for terminal in gate.terminals.iter().take(driven) {
                    reach
                        .targets
                        .extend(self.reach_of_target(scope, terminal).targets);
                }
                self.give_up(scope, reach, *reason, gate.span);
                Ok(())
            }
            result => result,
        }
    }

    fn modelled_gates(&mut self, scope: ScopeId, gate: &'a ast::Gate) -> Bound<()> {
        if gate.has_strength {
            return Err(Fault::unmodelled(gate.span, "a drive strength"));
        }
        let bounds = self.all_bounds(scope, &gate.dimensions)?;
        let count = bounds.iter().map(|bounds| bounds.length()).product();
        let terminals = gate
            .terminals
            .iter()
            .map(|terminal| self.integral(scope, terminal));
        let terminals: Vec<Expr> = terminals.collect::<Bound<_>>()?;
        for position in 0..count {
            let share = |terminal: &Expr| {
                share_of(terminal.clone(), &Type::BIT, Element { position, count })
            };
            self.one_gate(
                scope,
                gate,
                terminals.iter().map(share).collect::<Bound<_>>()?,
            )?;
        }
        Ok(())
    }

    fn one_gate(&mut self, scope: ScopeId, gate: &ast::Gate, mut outputs: Vec<Expr>) -> Bound<()> {
        let (keyword, span) = (&*gate.keyword.text, gate.span);
        let inputs = match keyword {
            "buf" | "not" => outputs.split_off(outputs.len().saturating_sub(1)),
            "pullup" | "pulldown" | "tran" => vec![],
            _ => outputs.split_off(outputs.len().min(1)),
        };
        outputs
            .iter()
            .try_for_each(|output| self.ensure_assignable(output))?;
        if let ("tran", [one, other]) = (keyword, &outputs[..]) {
            let kind = ProcessKind::Join(one.bits(0, Type::BIT), other.bits(0, Type::BIT));
            self.add_process(scope, kind, span);
            return Ok(());
        }
        let inputs = inputs.into_iter().map(|input| converted(input, &Type::BIT));
        let value = gate_value(keyword, inputs.collect::<Bound<_>>()?, span)?;
        let strength = if keyword.starts_with("pull") {
            Strength::Pull
        } else {
            Strength::Strong
        };
        for output in outputs {
            let value = converted(value.clone(), &output.ty)?;
            self.drive(scope, output, value, strength, span);
        }
        Ok(())
    }
}

/// A closed expression of one bit.
fn gate_value(keyword: &str, inputs: Vec<Expr>, span: Span) -> Bound<Expr> {
    let reduced =
        |operator, inputs: &[Expr]| unary(operator, concatenation(inputs.to_vec(), span)?, span);
    let switched =
        |value: Expr, is_on: Expr| conditional(is_on, [value, filling(Z, span)], span).map(sealed);
    match (keyword, &inputs[..]) {
        ("pullup", []) => Ok(Expr::filled(Lit::TRUE, Type::BIT, span)),
        ("pulldown", []) => Ok(Expr::filled(Lit::FALSE, Type::BIT, span)),
        ("and" | "buf", [_, ..]) => reduced(UnaryOp::And, &inputs),
        ("nand" | "not", [_, ..]) => reduced(UnaryOp::Nand, &inputs),
        ("or", [_, ..]) => reduced(UnaryOp::Or, &inputs),
        ("nor", [_, ..]) => reduced(UnaryOp::Nor, &inputs),
        ("xor", [_, ..]) => reduced(UnaryOp::Xor, &inputs),
        ("xnor", [_, ..]) => reduced(UnaryOp::Xnor, &inputs),
        ("bufif1" | "bufif0" | "notif1" | "notif0" | "nmos" | "pmos", [value, _]) => {
            let value = match &keyword[..3] {
                "buf" => reduced(UnaryOp::And, &inputs[..1])?,
                "not" => reduced(UnaryOp::Nand, &inputs[..1])?,
                _ => value.clone(),
            };
            let is_active_low = keyword.ends_with('0') || keyword == "pmos";
            let level = if is_active_low {
                UnaryOp::Nand
            } else {
                UnaryOp::And
            };
            switched(value, reduced(level, &inputs[1..])?)
        }
        _ if keyword.starts_with(['r', 'c']) || keyword.starts_with("tranif") => {
            Err(Fault::unmodelled(span, &format!("`{keyword}`")))
        }
        _ => Err(Fault::at(
            span,
            format!("`{keyword}` takes another number of terminals"),
        )),
    }
}
