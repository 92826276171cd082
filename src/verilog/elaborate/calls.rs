//! Calls of functions, tasks, `let`s and methods. A function is typed at its first call.

use std::rc::Rc;

use super::elaborator::{Elaborator, Formal, Signature};
use super::fault::{Bound, Fault};
use super::routine::{Jump, Routine, RoutineKind};
use super::scopes::{Role, ScopeId, Site, Symbol};
use super::sizing::{binary, cast, converted, sealed};
use crate::source::{Diagnostic, Span};
use crate::verilog::design::{
    Call, Expr, ExprKind, Function, FunctionId, Purity, Shape, Statement, StatementKind,
};
use crate::verilog::syntax::ast::{
    self, Argument, BaseType, BinaryOp, Direction, Name, Order, TypeKeyword,
};

impl<'a> Elaborator<'a> {
    pub(super) fn call(
        &mut self,
        scope: ScopeId,
        callee: &'a ast::Expr,
        arguments: &'a [Argument],
        span: Span,
    ) -> Bound<Expr> {
        if let ast::ExprKind::Member(base, name) = &callee.kind
            && let Symbol::Value(value) = self.meaning(scope, base)?
        {
            return self.method(
                scope,
                sealed(Expr {
                    span: base.span,
                    ..value
                }),
                name,
                arguments,
            );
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
            Symbol::Temporal => Err(Fault::concurrent(span)),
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

    fn signature(
        &mut self,
        home: ScopeId,
        subroutine: &'a ast::Subroutine,
    ) -> Bound<Rc<Signature<'a>>> {
        let site = Site::new(home, subroutine);
        if let Some(known) = self.made.signatures.get(&site) {
            return known.clone();
        }
        let caller = std::mem::replace(&mut self.routine, Routine::new(RoutineKind::Subroutine));
        let errors_before = self.findings.count;
        let mut signature = self.deeper(subroutine.name.span, |this| {
            this.subroutine(home, subroutine)
        });
        self.routine = caller;
        // Its body has gaps then, and what it computes would only mislead.
        if let Some(error) = self
            .findings
            .latest
            .as_ref()
            .filter(|_| self.findings.count > errors_before)
        {
            signature = Err(error.clone().into());
        }
        self.made.signatures.insert(site, signature.clone());
        signature
    }

    fn subroutine(
        &mut self,
        home: ScopeId,
        subroutine: &'a ast::Subroutine,
    ) -> Bound<Rc<Signature<'a>>> {
        self.ensure_parsed(&subroutine.mistakes)?;
        let name = &subroutine.name;
        let scope = self.scopes.add_inner(home, Role::Subroutine, name.span)?;
        self.scopes[scope].lifetime = subroutine.lifetime.unwrap_or(self.scopes[home].lifetime);
        // The types of old-style arguments may read the parameters and types of the body.
        self.declare_in_block(scope, &subroutine.body);
        let result = self.data_type(scope, &subroutine.result)?;
        let result = self.routine.local(result, name.span)?;
        let mut unset = vec![result.clone()];
        if result.ty.width > 0 && !self.scopes[scope].entries.contains_key(&name.text) {
            let inner = Name {
                order: Order::default(),
                ..name.clone()
            };
            self.scopes
                .set(scope, &inner, Ok(Symbol::Value(result.clone())));
        }
        self.routine.result = Some(result.clone());
        let formals = self.formals(scope, &subroutine.arguments)?;
        let outputs = formals
            .iter()
            .filter(|formal| formal.direction == Direction::Output);
        unset.extend(outputs.map(|formal| formal.local.clone()));

        let id = FunctionId(self.design.functions.len());
        self.design.functions.push(None);
        let signature = Rc::new(Signature {
            id,
            formals,
            result: result.ty.clone(),
        });
        // The body may call it.
        self.made
            .signatures
            .insert(Site::new(home, subroutine), Ok(signature.clone()));
        let lifetime = self.scopes[scope].lifetime;
        let mut statements: Vec<Statement> = unset
            .into_iter()
            .map(|local| local.unset(lifetime))
            .collect();
        statements.push(self.subroutine_body(scope, subroutine, &signature)?);
        let body = self.body(Statement::block(statements, name.span));
        self.design.functions[id.0] = Some(Function { body, result });
        Ok(signature)
    }

    fn formals(
        &mut self,
        scope: ScopeId,
        arguments: &'a [ast::Variables],
    ) -> Bound<Vec<Formal<'a>>> {
        let mut formals = vec![];
        for variables in arguments {
            let direction = match variables.direction {
                Some(direction) if !variables.is_const => direction,
                _ => Direction::Input,
            };
            for declarator in &variables.declarators {
                let ty = self.declared_type(scope, &variables.ty, &declarator.unpacked)?;
                let local = self.routine.local(ty, declarator.name.span)?;
                self.enter_symbol(scope, &declarator.name, Symbol::Value(local.clone()));
                formals.push(Formal {
                    declarator,
                    direction,
                    local,
                });
            }
        }
        Ok(formals)
    }

    fn subroutine_body(
        &mut self,
        scope: ScopeId,
        subroutine: &'a ast::Subroutine,
        signature: &Signature,
    ) -> Bound<Statement> {
        let span = subroutine.name.span;
        if subroutine.is_foreign {
            let outputs = signature
                .formals
                .iter()
                .filter(|formal| formal.direction != Direction::Input);
            let outputs = outputs.map(|formal| formal.local.clone());
            let targets = outputs.chain(self.routine.result.clone()).collect();
            let reason = Fault::unmodelled(span, "a DPI function").into_diagnostic();
            let kind = StatementKind::Spoil(targets, Box::new(reason));
            return Ok(Statement { kind, span });
        }
        self.routine
            .open_exit(Jump::Disable(subroutine.name.text.clone()));
        self.routine.open_exit(Jump::Return);
        let body = self.block_contents(scope, &subroutine.body, span);
        let body = self.routine.close_exit(body);
        self.routine.close_exit(body)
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

/// For each formal argument, its text and the scope of that: the caller's, or for a default its own.
fn actuals<'a>(
    formals: &[&'a ast::Declarator],
    arguments: &'a [Argument],
    [caller, home]: [ScopeId; 2],
    span: Span,
) -> Bound<Vec<(&'a ast::Expr, ScopeId)>> {
    let names: Vec<&Name> = formals.iter().map(|formal| &formal.name).collect();
    let given = match_up(&names, arguments, "argument", span)?;
    let pairs = formals.iter().zip(given).map(|(formal, given)| {
        let given = given.and_then(|argument| argument.value.as_ref());
        let default = formal.value.as_ref().map(|default| (default, home));
        let missing = || {
            Fault::at(
                span,
                format!("this call gives no value for `{}`", formal.name.text),
            )
        };
        given
            .map(|value| (value, caller))
            .or(default)
            .ok_or_else(missing)
    });
    pairs.collect()
}

/// For each of `names`, the one of `arguments` that is meant for it, by name or by position.
pub(super) fn match_up<'a>(
    names: &[&Name],
    arguments: &'a [Argument],
    what: &str,
    span: Span,
) -> Bound<Vec<Option<&'a Argument>>> {
    let mut given = vec![None; names.len()];
    let mut positions = rustc_hash::FxHashMap::default();
    if arguments.iter().any(|argument| argument.name.is_some()) {
        positions.extend(
            names
                .iter()
                .enumerate()
                .map(|(position, name)| (&name.text, position)),
        );
    }
    for (count, argument) in arguments.iter().enumerate() {
        let position = match (&argument.name, &argument.value) {
            (None, _) if count < names.len() => count,
            // A comma at the end.
            (None, None) => continue,
            (None, Some(value)) => {
                return Err(Fault::at(
                    value.span,
                    format!("this is one {what} too many: there are {}", names.len()),
                ));
            }
            (Some(name), _) => *positions.get(&name.text).ok_or_else(|| {
                let error =
                    Diagnostic::at(name.span, format!("there is no {what} `{}`", name.text));
                error.suggest(&name.text, names.iter().map(|name| &*name.text))
            })?,
        };
        let is_empty = argument.name.is_none() && argument.value.is_none();
        if given[position].is_none() {
            given[position] = Some(argument);
        } else if !is_empty {
            let span = argument.name.as_ref().map_or(span, |name| name.span);
            return Err(Fault::at(
                span,
                format!("the {what} `{}` is given twice", names[position].text),
            ));
        }
    }
    Ok(given)
}
