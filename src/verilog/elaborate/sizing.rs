//! The widths and signs of expressions (clauses 11.6 to 11.8).
//!
//! An expression is typed in two passes. On the way up each operator takes the type that its
//! operands give it, and is still *open*. Its context then [`widened`] it, which pushes the final
//! type down to the operands, and extends them there. Nothing that is still open may be evaluated.

use super::fault::{Bound, Fault};
use crate::aig::{Lit, Signedness};
use crate::limits;
use crate::source::{Diagnostic, Span};
use crate::stack::with_room;
use crate::verilog::design::{Builtin, Expr, ExprKind, Shape, Type};
use crate::verilog::draft::resized;
use crate::verilog::syntax::ast::{BinaryOp, UnaryOp};

pub fn ensure_fits(ty: &Type, span: Span) -> Bound<()> {
    let limit = if ty.is_unpacked() {
        limits::VERILOG_BITS
    } else {
        limits::PACKED_BITS
    };
    if ty.width > limit {
        return Err(Diagnostic::past_limit(
            span,
            format!("this is wider than the limit of {limit} bits"),
        )
        .into());
    }
    Ok(())
}

pub fn ensure_integral(expr: &Expr) -> Bound<()> {
    if expr.ty.is_integral() {
        return Ok(());
    }
    Err(Fault::at(
        expr.span,
        format!(
            "a packed value is needed here, and this is {}",
            expr.ty.describe()
        ),
    ))
}

fn ensure_number(expr: &Expr) -> Bound<()> {
    if expr.ty.is_real() {
        Ok(())
    } else {
        ensure_integral(expr)
    }
}

/// Closes an expression that has no context.
pub fn sealed(expr: Expr) -> Expr {
    let (width, signedness) = (expr.ty.width, expr.ty.signedness);
    if expr.ty.is_integral() {
        widened(expr, width, signedness)
    } else {
        expr
    }
}

/// Closes an integral expression at a width that is at least its own.
pub fn widened(mut expr: Expr, width: usize, signedness: Signedness) -> Expr {
    use BinaryOp::*;
    let widen = |operand: &mut Expr| {
        let hole = Expr::new(ExprKind::Target, Type::VOID, operand.span);
        let taken = std::mem::replace(operand, hole);
        *operand = with_room(|| widened(taken, width, signedness));
    };
    match &mut expr.kind {
        ExprKind::Unary(UnaryOp::Plus | UnaryOp::Minus | UnaryOp::Complement, operand) => {
            widen(operand)
        }
        ExprKind::Binary(
            Add | Subtract | Multiply | Divide | Remainder | And | Or | Xor | Xnor,
            operands,
        ) => {
            operands.iter_mut().for_each(widen);
        }
        ExprKind::Binary(Power | ShiftLeft | ShiftRight | ShiftRightArithmetic, operands) => {
            widen(&mut operands[0])
        }
        ExprKind::Conditional(operands) => operands[1..].iter_mut().for_each(widen),
        ExprKind::Filling(digits) => {
            expr.kind =
                ExprKind::Constant(resized(digits.to_vec(), width, Signedness::Signed).into());
        }
        ExprKind::Builtin(Builtin::AnyConstant | Builtin::AnySequence, _) => {}
        _ if expr.ty.width == width => {}
        ExprKind::Constant(digits) => *digits = resized(digits.to_vec(), width, signedness).into(),
        _ => return cast(expr, Type::vector(width, signedness), signedness),
    }
    if expr.ty.width == width {
        expr.ty.signedness = signedness;
    } else {
        expr.ty = Type::vector(width, signedness);
    }
    expr
}

/// A closed expression as one of type `to`, into which no context reaches.
pub fn cast(expr: Expr, to: Type, extension: Signedness) -> Expr {
    let span = expr.span;
    Expr::new(ExprKind::Conversion(Box::new(expr), extension), to, span)
}

/// Closes an expression as an assignment does. Only the width of the result is sure to be `to`'s.
pub fn converted(expr: Expr, to: &Type) -> Bound<Expr> {
    let signedness = expr.ty.signedness;
    if expr.ty.is_integral() && to.is_integral() {
        let width = expr.ty.width.max(to.width);
        let expr = widened(expr, width, signedness);
        let is_as_it_is = width == to.width && expr.ty.states <= to.states;
        return Ok(if is_as_it_is {
            expr
        } else {
            cast(expr, to.clone(), signedness)
        });
    }
    if expr.ty.is_equivalent(to) {
        return Ok(expr);
    }
    if ensure_number(&expr).is_ok() && (to.is_real() || to.is_integral()) {
        return Ok(cast(sealed(expr), to.clone(), signedness));
    }
    let (needed, found) = (to.describe(), expr.ty.describe());
    Err(Fault::at(
        expr.span,
        format!("{needed} is needed here, and this is {found}"),
    ))
}

/// The type at which open expressions are compared or combined. There is at least one.
pub fn common_type<'e>(mut exprs: impl Iterator<Item = &'e Expr>) -> Type {
    let first = exprs.next().map_or(Type::BIT, |first| first.ty.clone());
    exprs.fold(first, |common, Expr { ty, .. }| match () {
        _ if common.matches(ty) || common.is_unpacked() || common.is_real() => common,
        _ if ty.is_real() => Type::REAL,
        _ if common.signedness == ty.signedness => {
            Type::vector(common.width.max(ty.width), ty.signedness)
        }
        _ => Type::unsigned(common.width.max(ty.width)),
    })
}

/// Closes an expression at a [`common_type`].
pub fn at_common_type(expr: Expr, common: &Type) -> Bound<Expr> {
    if common.is_integral() {
        ensure_integral(&expr)?;
        Ok(widened(expr, common.width, common.signedness))
    } else {
        converted(expr, common)
    }
}

/// Closes an expression of which only the truth counts.
pub fn condition(expr: Expr) -> Bound<Expr> {
    ensure_number(&expr)?;
    Ok(sealed(expr))
}

pub fn unary(operator: UnaryOp, operand: Expr, span: Span) -> Bound<Expr> {
    let (operand, ty) = match operator {
        UnaryOp::Plus | UnaryOp::Minus if operand.ty.is_real() => (operand, Type::REAL),
        UnaryOp::Not => (condition(operand)?, Type::BIT),
        UnaryOp::Plus | UnaryOp::Minus | UnaryOp::Complement => {
            ensure_integral(&operand)?;
            let ty = Type::vector(operand.ty.width, operand.ty.signedness);
            (operand, ty)
        }
        _ => {
            ensure_integral(&operand)?;
            (sealed(operand), Type::BIT)
        }
    };
    Ok(Expr::new(
        ExprKind::Unary(operator, Box::new(operand)),
        ty,
        span,
    ))
}

pub fn binary(operator: BinaryOp, left: Expr, right: Expr, span: Span) -> Bound<Expr> {
    use BinaryOp::*;
    let common = common_type([&left, &right].into_iter());
    if !matches!(operator, Equal | Unequal | Identical | NotIdentical) {
        ensure_number(&left)?;
        ensure_number(&right)?;
    }
    let has_string = [&left, &right]
        .iter()
        .any(|side| matches!(side.ty.shape, Shape::String));
    if has_string && matches!(operator, Less | LessOrEqual | Greater | GreaterOrEqual) {
        return Err(Fault::unmodelled(span, "the order of strings"));
    }
    let (operands, ty) = match operator {
        LogicalAnd | LogicalOr | Implies | Equivalent => ([sealed(left), sealed(right)], Type::BIT),
        Less | LessOrEqual | Greater | GreaterOrEqual | Equal | Unequal | Identical
        | NotIdentical | Matches | NotMatches => (
            [
                at_common_type(left, &common)?,
                at_common_type(right, &common)?,
            ],
            Type::BIT,
        ),
        _ if common.is_real() => (
            [converted(left, &common)?, converted(right, &common)?],
            common,
        ),
        Power | ShiftLeft | ShiftRight | ShiftRightArithmetic => {
            let ty = Type::vector(left.ty.width, left.ty.signedness);
            ([left, sealed(right)], ty)
        }
        _ => ([left, right], Type::vector(common.width, common.signedness)),
    };
    Ok(Expr::new(
        ExprKind::Binary(operator, Box::new(operands)),
        ty,
        span,
    ))
}

pub fn conditional(test: Expr, mut arms: [Expr; 2], span: Span) -> Bound<Expr> {
    let common = common_type(arms.iter());
    if common.is_integral() {
        arms.iter().try_for_each(ensure_integral)?;
    } else {
        let [taken, other] = arms;
        arms = [converted(taken, &common)?, converted(other, &common)?];
    }
    let [taken, other] = arms;
    let operands = Box::new([condition(test)?, taken, other]);
    Ok(Expr::new(ExprKind::Conditional(operands), common, span))
}

/// Of closed parts, the most significant first.
pub fn concatenation(parts: Vec<Expr>, span: Span) -> Bound<Expr> {
    let ty = Type::unsigned(parts.iter().map(|part| part.ty.width).sum());
    ensure_fits(&ty, span)?;
    Ok(Expr::new(ExprKind::Concatenation(parts), ty, span))
}

/// A constant of one digit that fills any width.
pub fn filling(digit: Lit, span: Span) -> Expr {
    Expr::new(ExprKind::Filling([digit].into()), Type::BIT, span)
}
