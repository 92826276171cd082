//! The left sides of assignments, and the assignments themselves.

use super::elaborator::Elaborator;
use super::fault::{Bound, Fault};
use super::patterns::part_types;
use super::scopes::ScopeId;
use super::sizing::{binary, concatenation, converted};
use crate::source::Span;
use crate::stack::with_room;
use crate::verilog::design::{Assignment, Expr, ExprKind, Type};
use crate::verilog::syntax::ast::{self, BinaryOp, Fixity, Pattern};

impl<'a> Elaborator<'a> {
    pub(super) fn target(&mut self, scope: ScopeId, expr: &'a ast::Expr) -> Bound<Expr> {
        let part = |this: &mut Self, part| with_room(|| this.target(scope, part));
        let target = match &expr.kind {
            ast::ExprKind::Concatenation(parts) => {
                let parts = parts.iter().map(|text| part(self, text));
                return concatenation(parts.collect::<Bound<_>>()?, expr.span);
            }
            ast::ExprKind::Stream(..) => return self.stream_with(scope, expr, part),
            _ => self.operand(scope, expr, None)?,
        };
        self.ensure_assignable(&target)?;
        Ok(target)
    }

    pub(super) fn ensure_assignable(&self, target: &Expr) -> Bound<()> {
        match (&target.kind, &target.root().kind) {
            (_, ExprKind::Variable(_) | ExprKind::Local(_) | ExprKind::Refused(_)) => Ok(()),
            (ExprKind::Concatenation(parts), _) => parts
                .iter()
                .try_for_each(|part| self.ensure_assignable(part)),
            _ => {
                let text = self.sources.quote(target.span);
                Err(Fault::at(
                    target.span,
                    format!("`{text}` is no variable or net, and cannot be assigned"),
                ))
            }
        }
    }

    /// `target = value`, however it lands.
    pub(super) fn plain_assignment(
        &mut self,
        scope: ScopeId,
        target: &'a ast::Expr,
        value: &'a ast::Expr,
    ) -> Bound<Assignment> {
        let (target, value) = match &target.kind {
            ast::ExprKind::Stream(..) => {
                // A stream takes the leftmost bits of a value that has more.
                let (target, value) = (
                    self.target(scope, target)?,
                    self.self_determined(scope, value)?,
                );
                let Some(spare) = value.ty.width.checked_sub(target.ty.width) else {
                    return Err(Fault::at(
                        value.span,
                        "this has too few bits for the stream",
                    ));
                };
                let (ty, span) = (target.ty.clone(), value.span);
                (target, value.part(spare, ty, span))
            }
            ast::ExprKind::Pattern(ty, Pattern::Positional(parts)) => {
                let ty = match ty {
                    Some(ty) => self.type_named(scope, ty)?,
                    None => self.type_of(scope, value)?,
                };
                (
                    self.pattern_target(scope, parts, &ty, target.span)?,
                    self.assigned(scope, value, &ty)?,
                )
            }
            _ => {
                let target = self.target(scope, target)?;
                let value = self.assigned(scope, value, &target.ty)?;
                (target, value)
            }
        };
        Ok(Assignment {
            target,
            value,
            is_compound: false,
        })
    }

    pub(super) fn pattern_target(
        &mut self,
        scope: ScopeId,
        parts: &'a [ast::Expr],
        ty: &Type,
        span: Span,
    ) -> Bound<Expr> {
        let mut targets = vec![];
        for (part, part_type) in parts.iter().zip(part_types(ty, parts.len(), span)?) {
            let target = self.target(scope, part)?;
            if !target.ty.is_equivalent(&part_type) {
                let message = format!("{} is needed here", part_type.describe());
                return Err(Fault::at(part.span, message));
            }
            targets.push(target);
        }
        Ok(Expr::new(
            ExprKind::Concatenation(targets),
            ty.clone(),
            span,
        ))
    }

    /// A blocking one, with the operator of `+=` if it has one.
    pub(super) fn assignment(
        &mut self,
        scope: ScopeId,
        operator: Option<BinaryOp>,
        [target, value]: &'a [ast::Expr; 2],
        span: Span,
    ) -> Bound<Expr> {
        let Some(operator) = operator else {
            let Assignment { target, value, .. } = self.plain_assignment(scope, target, value)?;
            return Ok(target.assigned(value, span));
        };
        let (target, value) = (
            self.target(scope, target)?,
            self.operand(scope, value, None)?,
        );
        compound(target, operator, value, Fixity::Prefix, span)
    }

    pub(super) fn step(
        &mut self,
        scope: ScopeId,
        operator: BinaryOp,
        fixity: Fixity,
        target: &'a ast::Expr,
        span: Span,
    ) -> Bound<Expr> {
        compound(
            self.target(scope, target)?,
            operator,
            Expr::integer(1, span),
            fixity,
            span,
        )
    }
}

/// `target += operand`
pub(super) fn compound(
    target: Expr,
    operator: BinaryOp,
    operand: Expr,
    fixity: Fixity,
    span: Span,
) -> Bound<Expr> {
    let ty = target.ty.clone();
    let old = Expr::new(ExprKind::Target, ty.clone(), target.span);
    let assignment = Assignment {
        value: converted(binary(operator, old, operand, span)?, &ty)?,
        target,
        is_compound: true,
    };
    Ok(Expr::new(
        ExprKind::Assignment(Box::new(assignment), fixity),
        ty,
        span,
    ))
}
