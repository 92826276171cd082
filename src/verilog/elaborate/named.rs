//! Writes out named sequences and properties (clause 16.8).

use super::arguments::actuals;
use super::elaborator::Elaborator;
use super::fault::{Bound, Fault};
use super::formula::{Position, Typed};
use super::scopes::{Role, ScopeId, Site, Symbol};
use super::sizing::{cast, converted, sealed};
use crate::source::{Diagnostic, Span};
use crate::verilog::design::temporal::{
    LocalVariable, Property, PropertyKind, Sequence, SequenceKind,
};
use crate::verilog::design::{Assignment, Expr, ExprKind, Type};
use crate::verilog::syntax::ast::{self, Argument, Direction, ExprKind as Written, Level, Name};

/// What an instance assigns where an attempt of it starts, and where a match of it ends.
#[derive(Default)]
struct Copies {
    at_start: Vec<Assignment>,
    at_end: Vec<Assignment>,
}

fn copy(target: Expr, value: Expr) -> Assignment {
    Assignment {
        target,
        value,
        is_compound: false,
    }
}

pub fn is_system_call(text: &ast::Expr, function: &str) -> bool {
    matches!(&text.kind, Written::System(name, _) if &*name.text == function)
}

fn is_path(text: &ast::Expr) -> bool {
    let mut root = text;
    while let Written::Member(..) | Written::Index(_) = root.kind {
        root = root.operands()[0];
    }
    matches!(root.kind, Written::Name(_) | Written::Scoped(_))
}

impl<'a> Elaborator<'a> {
    /// The sequence or property that `callee` names, if any, with the scope that declares it.
    pub(super) fn named_callee(
        &mut self,
        scope: ScopeId,
        callee: &'a ast::Expr,
    ) -> Option<(&'a ast::Named, ScopeId)> {
        match is_path(callee).then(|| self.meaning(scope, callee)) {
            Some(Ok(Symbol::Named(named, home))) => Some((named, home)),
            _ => None,
        }
    }

    pub(super) fn instance(
        &mut self,
        caller: ScopeId,
        (named, home): (&'a ast::Named, ScopeId),
        arguments: &'a [Argument],
        position: Position,
        span: Span,
    ) -> Bound<Typed> {
        let site = Site::new(home, named);
        if self.is_written_in(caller, site) {
            return Err(recursion(named, span));
        }
        let role = Role::Expansion { site, caller };
        let inner = self.scopes.add_inner(home, role, span)?;
        let declarators: Vec<_> = named.formals.iter().map(|each| &each.declarator).collect();
        let actuals = actuals(&declarators, arguments, [caller, home], span)?;
        let mut copies = Copies::default();
        for (formal, actual) in named.formals.iter().zip(actuals) {
            let symbol = self.bound_formal(inner, formal, actual, &mut copies)?;
            self.enter_symbol(inner, &formal.declarator.name, symbol);
            if formal.local.is_none() {
                let name = formal.declarator.name.text.clone();
                self.open().actuals.insert((inner, name), actual);
            }
        }
        for variables in &named.locals {
            self.declare_locals(inner, variables, &mut copies)?;
        }
        let position = match named.level {
            Level::Sequence => Position::Operand,
            Level::Property => position,
        };
        let clock = self.clock_of_block(home).or(self.open().clock);
        let body = self.deeper(span, |this| {
            this.on_clock(clock, |this| this.part(inner, &named.body, position))
        })?;
        with_copies(body, named, copies)
    }

    /// Whether the body of the declaration at `wanted` led to `scope`. An actual argument is read in
    /// its caller's scope, so `p(p(a))` is no recursion.
    fn is_written_in(&self, mut scope: ScopeId, wanted: Site) -> bool {
        while let Role::Expansion { site, caller } = self.scopes[scope].role {
            if site == wanted {
                return true;
            }
            scope = caller;
        }
        false
    }

    fn bound_formal(
        &mut self,
        inner: ScopeId,
        formal: &'a ast::Formal,
        (actual, scope): (&'a ast::Expr, ScopeId),
        copies: &mut Copies,
    ) -> Bound<Symbol<'a>> {
        if is_system_call(actual, "$inferred_clock") {
            return Ok(Symbol::Clock(self.open().clock));
        }
        let inferred = match is_system_call(actual, "$inferred_disable") {
            true => {
                let around = self.open().scope;
                Some(self.inferred_disable(around, actual.span)?)
            }
            false => None,
        };
        let Some(ty) = &formal.ty else {
            return Ok(inferred.map_or(Symbol::Argument(actual, scope), Symbol::Value));
        };
        if formal.local.is_none() && self.is_unbounded(scope, actual) {
            return Ok(Symbol::Unbounded);
        }
        let ty = self.declared_type(inner, ty, &formal.declarator.unpacked)?;
        let value = match inferred {
            Some(value) => converted(value, &ty)?,
            None => self.assigned(scope, actual, &ty)?,
        };
        let Some(direction) = formal.local else {
            // Each use copies it.
            let mut size = 0;
            value.walk(&mut |_| size += 1);
            self.count_formula_nodes(size, actual.span)?;
            let signedness = ty.signedness;
            return Ok(Symbol::Value(cast(value, ty, signedness)));
        };
        let slot = self.local_variable(&formal.declarator.name, ty)?;
        if direction != Direction::Output {
            let start = self.local_assignment(copy(slot.clone(), value))?;
            copies.at_start.push(start);
        }
        if direction != Direction::Input {
            let target = self.target(scope, actual)?;
            let value = converted(slot.clone(), &target.ty)?;
            copies
                .at_end
                .push(self.local_assignment(copy(target, value))?);
        }
        Ok(Symbol::Value(slot))
    }

    fn declare_locals(
        &mut self,
        scope: ScopeId,
        variables: &'a ast::Variables,
        copies: &mut Copies,
    ) -> Bound<()> {
        self.declare_members(scope, &variables.ty);
        for declarator in &variables.declarators {
            let ty = self.declared_type(scope, &variables.ty, &declarator.unpacked)?;
            let slot = self.local_variable(&declarator.name, ty)?;
            if let Some(value) = &declarator.value {
                let value = self.assigned(scope, value, &slot.ty)?;
                let start = self.local_assignment(copy(slot.clone(), value))?;
                copies.at_start.push(start);
            }
            self.enter_symbol(scope, &declarator.name, Symbol::Value(slot));
        }
        Ok(())
    }

    fn local_variable(&mut self, name: &Name, ty: Type) -> Bound<Expr> {
        if ty.is_real() || ty.width == 0 {
            let what = format!("a local variable that is {}", ty.describe());
            return Err(Fault::unmodelled(name.span, &what));
        }
        let slot = self.routine.local(ty, name.span)?;
        self.open().locals.push(LocalVariable {
            name: name.text.clone(),
            slot: slot.clone(),
        });
        Ok(slot)
    }

    /// What an untyped argument means. A value has the width that it would have alone.
    pub(super) fn meaning_of_argument(
        &mut self,
        scope: ScopeId,
        actual: &'a ast::Expr,
    ) -> Bound<Symbol<'a>> {
        self.count_formula_nodes(1, actual.span)?;
        Ok(match self.meaning(scope, actual)? {
            Symbol::Value(value) if !is_path(actual) && value.ty.is_integral() => {
                let value = sealed(value);
                let (ty, signedness) = (value.ty.clone(), value.ty.signedness);
                match value.root().kind {
                    ExprKind::Local(_) => Symbol::Value(value),
                    _ => Symbol::Value(cast(value, ty, signedness)),
                }
            }
            symbol => symbol,
        })
    }
}

fn recursion(named: &ast::Named, span: Span) -> Fault {
    let name = &named.name.text;
    if named.level == Level::Sequence {
        return Fault::at(span, format!("the sequence `{name}` holds itself"));
    }
    let reason = Diagnostic::at(
        span,
        format!("the recursive property `{name}` is not supported"),
    );
    Fault::Unmodelled(Box::new(reason.help("say it with `always` or `until`")))
}

fn with_copies(body: Typed, named: &ast::Named, copies: Copies) -> Bound<Typed> {
    let span = named.body.span;
    if named.level == Level::Property {
        if let Some(output) = copies.at_end.first() {
            let message = "a `local` argument of a property can only be an input";
            return Err(Fault::at(output.target.span, message));
        }
        let mut property = body.into_property();
        if !copies.at_start.is_empty() {
            let kind = PropertyKind::Initialised(copies.at_start, Box::new(property));
            property = Property { kind, span };
        }
        return Ok(Typed::Property(property));
    }
    let mut sequence = body.into_sequence(span)?;
    if !copies.at_start.is_empty() {
        let kind = SequenceKind::Initialised(copies.at_start, Box::new(sequence));
        sequence = Sequence { kind, span };
    }
    if !copies.at_end.is_empty() {
        let kind = SequenceKind::Assigning(Box::new(sequence), copies.at_end);
        sequence = Sequence { kind, span };
    }
    Ok(Typed::Sequence(sequence))
}
