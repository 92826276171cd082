//! Calls of functions, tasks, `let`s and methods.

use super::arguments::actuals;
use super::elaborator::{Elaborator, Signature};
use super::fault::{Bound, Fault};
use super::scopes::{Role, ScopeId, Symbol};
use super::sizing::{binary, cast, converted, sealed};
use crate::source::Span;
use crate::verilog::design::{Call, Expr, ExprKind, Purity, Shape, VariableId};
use crate::verilog::syntax::ast::{
    self, Argument, BaseType, BinaryOp, Direction, Name, TypeKeyword,
};

impl<'a> Elaborator<'a> {
    pub(super) fn call(
        &mut self,
        scope: ScopeId,
        callee: &'a ast::Expr,
        arguments: &'a [Argument],
        span: Span,
    ) -> Bound<Expr> {
        if let ast::ExprKind::Member(base, name) = &callee.kind {
            let symbol = self.meaning(scope, base)?;
            if arguments.is_empty() && Self::is_end_point(&symbol, name) {
                return self.triggered(scope, base, span);
            }
            if let Symbol::Value(value) = symbol {
                let span = base.span;
                return self.method(scope, sealed(Expr { span, ..value }), name, arguments);
            }
        }
        let symbol = self.callee(scope, callee)?;
        self.apply(scope, symbol, arguments, span)
    }

    /// Inside a function its name is also that of its result, which a call passes over.
    pub(super) fn callee(
        &mut self,
        mut scope: ScopeId,
        callee: &'a ast::Expr,
    ) -> Bound<Symbol<'a>> {
        loop {
            match (self.meaning(scope, callee)?, self.scopes[scope].parent) {
                (
                    Symbol::Value(Expr {
                        kind: ExprKind::Local(_),
                        ..
                    }),
                    Some(outer),
                ) => scope = outer,
                (symbol, _) => return Ok(symbol),
            }
        }
    }

    pub(super) fn apply(
        &mut self,
        scope: ScopeId,
        callee: Symbol<'a>,
        arguments: &'a [Argument],
        span: Span,
    ) -> Bound<Expr> {
        match callee {
            Symbol::Subroutine(subroutine, home) => {
                let signature = self.signature(home, subroutine)?;
                self.call_of(scope, (&signature, home), arguments, span)
            }
            Symbol::Let(definition, home) => {
                self.expand_let(scope, (definition, home), arguments, span)
            }
            Symbol::Named(..) => Err(self.misfit(span, &callee, "a value")),
            other => Err(Fault::at(
                span,
                format!("{} cannot be called", other.describe()),
            )),
        }
    }

    fn call_of(
        &mut self,
        scope: ScopeId,
        (signature, home): (&Signature<'a>, ScopeId),
        arguments: &'a [Argument],
        span: Span,
    ) -> Bound<Expr> {
        let declarators: Vec<_> = signature
            .formals
            .iter()
            .map(|formal| formal.declarator)
            .collect();
        let mut call = Call {
            function: signature.id,
            inputs: vec![],
            outputs: vec![],
        };
        let actuals = actuals(&declarators, arguments, [scope, home], span)?;
        for (formal, (actual, scope)) in signature.formals.iter().zip(actuals) {
            if formal.direction != Direction::Input {
                let target = self.target(scope, actual)?;
                let value = converted(formal.local.clone(), &target.ty)?;
                call.outputs.push((target, value));
            }
            if let ExprKind::Local(position) = formal.local.kind
                && formal.direction != Direction::Output
            {
                call.inputs
                    .push((position, self.assigned(scope, actual, &formal.local.ty)?));
            }
        }
        if signature.has_references && self.has_aliases(&call) {
            let message =
                "a `ref` argument that the callee can also reach in another way is not supported";
            return Err(Fault::at(span, message));
        }
        let purity = match self.design.function(signature.id) {
            Some(function) if call.outputs.is_empty() => function.body.summary.purity,
            _ => Purity::Acts,
        };
        let mut expr = Expr::new(
            ExprKind::Call(Box::new(call)),
            signature.result.clone(),
            span,
        );
        expr.purity = expr.purity.max(purity);
        Ok(expr)
    }

    /// A `ref` is copied in and out, which is the same only if nothing else touches its variable.
    fn has_aliases(&self, call: &Call) -> bool {
        let Some(function) = self.design.function(call.function) else {
            return false;
        };
        let summary = &function.body.summary;
        let is_among = |expr: &Expr, ids: &[VariableId]| matches!(expr.root().kind, ExprKind::Variable(id) if ids.contains(&id));
        let is_shared = |(position, (target, _)): (usize, &(Expr, Expr))| {
            let mut earlier = call.outputs[..position].iter();
            is_among(target, &summary.touched)
                || earlier.any(|(other, _)| other.may_overlap(target))
        };
        call.outputs.iter().enumerate().any(is_shared)
            || call
                .inputs
                .iter()
                .any(|(_, value)| is_among(value, &summary.assigned))
    }

    fn expand_let(
        &mut self,
        scope: ScopeId,
        (definition, home): (&'a ast::Let, ScopeId),
        arguments: &'a [Argument],
        span: Span,
    ) -> Bound<Expr> {
        let formals = definition.arguments.iter();
        let formals = formals.flat_map(|variables| {
            variables
                .declarators
                .iter()
                .map(|formal| (&variables.ty, formal))
        });
        let (types, declarators): (Vec<_>, Vec<_>) = formals.unzip();
        let actuals = actuals(&declarators, arguments, [scope, home], span)?;
        let inner = self.scopes.add_inner(home, Role::Block, span)?;
        self.deeper(span, |this| {
            for ((ty, formal), (actual, scope)) in types.into_iter().zip(declarators).zip(actuals) {
                let symbol = match ty.base {
                    BaseType::Keyword(TypeKeyword::Untyped) => Symbol::Alias(actual, scope),
                    _ => {
                        let ty = this.declared_type(home, ty, &formal.unpacked)?;
                        let (value, signedness) =
                            (this.assigned(scope, actual, &ty)?, ty.signedness);
                        Symbol::Value(cast(value, ty, signedness))
                    }
                };
                this.scopes.set(inner, &formal.name, Ok(symbol));
            }
            this.operand(inner, &definition.value, None)
        })
    }

    /// `value` is closed.
    pub(super) fn method(
        &mut self,
        scope: ScopeId,
        value: Expr,
        name: &Name,
        arguments: &'a [Argument],
    ) -> Bound<Expr> {
        if let Shape::Enum(definition) = value.ty.shape.clone() {
            return self.enum_method(scope, (value, &definition), name, arguments);
        }
        match (&value.ty.shape, &*name.text) {
            (Shape::String, "len") => {
                return Ok(Expr::integer(value.ty.width as i64 / 8, name.span));
            }
            (Shape::String, other) => {
                return Err(Fault::unmodelled(
                    name.span,
                    &format!("the method `{other}`"),
                ));
            }
            _ => {}
        }
        let Some(array) = value.ty.unpacked_array() else {
            let owner = self.sources.quote(value.span);
            return Err(Fault::at(
                name.span,
                format!("`{owner}` is no struct, and has no `{}`", name.text),
            ));
        };
        let operator = match &*name.text {
            "size" => return Ok(Expr::integer(array.bounds.length() as i64, name.span)),
            "sum" => BinaryOp::Add,
            "product" => BinaryOp::Multiply,
            "and" => BinaryOp::And,
            "or" => BinaryOp::Or,
            "xor" => BinaryOp::Xor,
            other => {
                return Err(Fault::unmodelled(
                    name.span,
                    &format!("the method `{other}`"),
                ));
            }
        };
        let element = array.element.clone();
        let signedness = element.signedness;
        Ok(cast(
            sealed(reduced(operator, &value.elements(), name.span)?),
            element,
            signedness,
        ))
    }
}

/// As a balanced tree, so that a long array makes no deep one.
fn reduced(operator: BinaryOp, elements: &[Expr], span: Span) -> Bound<Expr> {
    if let [element] = elements {
        return Ok(element.clone());
    }
    let (left, right) = elements.split_at(elements.len() / 2);
    binary(
        operator,
        reduced(operator, left, span)?,
        reduced(operator, right, span)?,
        span,
    )
}
