//! Real numbers, which only constants may be.

use num_bigint::BigInt;
use num_traits::{FromPrimitive, ToPrimitive};

use super::executor::Executor;
use crate::aig::Lit;
use crate::source::{Diagnostic, Fallible};
use crate::verilog::design::Expr;
use crate::verilog::draft::{Bits, X, constant_bits, integer_bits, to_integer};
use crate::verilog::syntax::ast::BinaryOp;

pub fn real_bits(value: f64) -> Bits {
    constant_bits(value.to_bits().into(), 64)
}

fn real_value(bits: &[Lit]) -> Option<f64> {
    let mut digits = bits.iter().rev();
    let code = digits.try_fold(0, |code, bit| Some(code << 1 | u64::from(bit.constant()?)))?;
    Some(f64::from_bits(code))
}

fn not_constant(expr: &Expr) -> Diagnostic {
    Diagnostic::at(
        expr.span,
        "a real number must be a constant, and this is none",
    )
    .help("convert the real operand to an integer first, as in `int'(…)`")
}

impl Executor<'_> {
    pub(super) fn real(&mut self, expr: &Expr) -> Fallible<f64> {
        real_value(&self.value(expr)?).ok_or_else(|| not_constant(expr))
    }

    pub(super) fn convert_real(&mut self, operand: &Expr, to: &Expr) -> Fallible<Bits> {
        if to.ty.is_real() && operand.ty.is_real() {
            return self.value(operand);
        }
        if to.ty.is_real() {
            let integer = to_integer(&self.value(operand)?, operand.ty.signedness);
            let value = integer.and_then(|integer| integer.to_f64());
            return value.map(real_bits).ok_or_else(|| not_constant(operand));
        }
        Ok(match BigInt::from_f64(self.real(operand)?.round()) {
            Some(rounded) => integer_bits(&rounded, to.ty.width),
            None => vec![X; to.ty.width],
        })
    }

    pub(super) fn real_binary(
        &mut self,
        operator: BinaryOp,
        left: &Expr,
        right: &Expr,
    ) -> Fallible<Bits> {
        let (a, b) = (self.real(left)?, self.real(right)?);
        let holds = match operator {
            BinaryOp::Add => return Ok(real_bits(a + b)),
            BinaryOp::Subtract => return Ok(real_bits(a - b)),
            BinaryOp::Multiply => return Ok(real_bits(a * b)),
            BinaryOp::Divide => return Ok(real_bits(a / b)),
            BinaryOp::Power => return Ok(real_bits(a.powf(b))),
            BinaryOp::Less => a < b,
            BinaryOp::LessOrEqual => a <= b,
            BinaryOp::Greater => a > b,
            BinaryOp::GreaterOrEqual => a >= b,
            BinaryOp::Equal | BinaryOp::Identical => a == b,
            BinaryOp::Unequal | BinaryOp::NotIdentical => a != b,
            _ => {
                return Err(Diagnostic::at(
                    left.span,
                    "this operator takes no real number",
                ));
            }
        };
        Ok(vec![holds.into()])
    }
}
