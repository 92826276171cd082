//! Parameters: where each gets its value from, and what type it then has.

use super::elaborator::Elaborator;
use super::fault::{Bound, Fault};
use super::scopes::{Pending, ScopeId, Scopes, State, Symbol};
use super::sizing::converted;
use crate::aig::{Lit, Signedness};
use crate::source::{Diagnostic, Span};
use crate::verilog::design::{Expr, Shape, Type};
use crate::verilog::draft::{Bits, resized};
use crate::verilog::syntax::ast::{self, BaseType, TypeKeyword, UnitKind};

impl<'a> Elaborator<'a> {
    pub(super) fn parameter(
        &mut self,
        scope: ScopeId,
        parameters: &'a ast::Parameters,
        declarator: &'a ast::Declarator,
    ) -> Bound<Symbol<'a>> {
        let (home, value) = self.value_text(scope, parameters, declarator)?;
        let Some(declared) = &parameters.ty else {
            return Ok(Symbol::Type(self.type_named(home, value)?));
        };
        if self.is_unbounded(home, value) {
            return Ok(Symbol::Unbounded);
        }
        let is_string = matches!(declared.base, BaseType::Keyword(TypeKeyword::String));
        let is_untyped = matches!(declared.base, BaseType::Implicit) && declared.packed.is_empty();
        let (value, ty) = if (is_untyped || is_string) && declarator.unpacked.is_empty() {
            let value = self.self_determined(home, value)?;
            let ty = match declared.signing {
                Some(signedness) if value.ty.is_integral() => {
                    Type::vector(value.ty.width, signedness)
                }
                // Its bits are numbered from 0, whatever those of its value were (clause 6.20.2).
                _ if matches!(value.ty.shape, Shape::Vector(_)) => Type {
                    states: value.ty.states,
                    ..Type::vector(value.ty.width, value.ty.signedness)
                },
                _ => value.ty.clone(),
            };
            (value, ty)
        } else {
            let element = match is_untyped {
                true => Type::vector(32, declared.signing.unwrap_or(Signedness::Signed)),
                false => self.data_type(scope, declared)?,
            };
            let ty = self.with_unpacked(scope, element, &declarator.unpacked)?;
            (self.assigned(home, value, &ty)?, ty)
        };
        let constant = match is_string {
            true => string(&self.evaluate(&value)?, value.span),
            false => self.folded(&value, ty)?,
        };
        self.offer_constant(scope, &declarator.name.text, &constant);
        Ok(Symbol::Value(constant))
    }

    /// Lets property files name it.
    pub(super) fn offer_constant(&mut self, scope: ScopeId, name: &str, constant: &Expr) {
        if self.settings.wants_constants && constant.ty.is_integral() {
            let name = format!("{}{name}", self.scopes[scope].location.path);
            self.design.constants.push((name, constant.clone()));
        }
    }

    /// Lets property files name the constants that the design does not use. A mistake in one of
    /// those is none of the design's, and only leaves it out.
    pub(super) fn offer_packages(&mut self, compilation: &'a ast::Compilation) {
        let findings = std::mem::take(&mut self.findings);
        let packages = compilation
            .units
            .iter()
            .filter(|unit| unit.kind == UnitKind::Package);
        let scopes: Vec<ScopeId> = packages
            .filter_map(|unit| self.package(&unit.name).ok())
            .collect();
        for scope in scopes.into_iter().chain([Scopes::COMPILATION]) {
            let entries = self.scopes[scope].entries.iter();
            let constants = entries.filter(|(_, entry)| {
                matches!(
                    entry.state,
                    State::Pending(Pending::Parameter(..) | Pending::Member(_))
                )
            });
            for name in constants.map(|(name, _)| name.clone()).collect::<Vec<_>>() {
                _ = self.resolve(scope, &name);
            }
        }
        self.findings = findings;
    }

    /// With the scope that it is read in. A `defparam` wins over an instance's own value.
    fn value_text(
        &mut self,
        scope: ScopeId,
        parameters: &'a ast::Parameters,
        declarator: &'a ast::Declarator,
    ) -> Bound<(ScopeId, &'a ast::Expr)> {
        let name = &declarator.name;
        let instance = self
            .scopes
            .as_instance(scope)
            .filter(|_| parameters.is_overridable);
        let Some(instance) = instance else {
            return default_value(declarator).map(|value| (scope, value));
        };
        if !self.layout.defparams.is_empty() {
            let path = format!("{}{}", self.scopes[scope].location.path, name.text);
            if let Some((home, assign)) = self.layout.defparams.swap_remove(&path) {
                return Ok((home, &assign.value));
            }
        }
        if let Some(outer) = instance.outer {
            if let Some(value) = instance.overrides.get(&name.text) {
                return Ok((outer, value));
            }
        } else if let Some(define) = self
            .settings
            .defines
            .iter()
            .rfind(|define| define.name == name.text)
        {
            self.layout.used_defines.push(name.text.clone());
            let value = match (&define.quoted, &define.value) {
                (Some(quoted), _) if takes_string(parameters, declarator) => quoted,
                (_, value) => value.as_ref().map_err(Diagnostic::clone)?,
            };
            return Ok((self.visitor(scope, value.span)?, value));
        }
        default_value(declarator).map(|value| (scope, value))
    }

    /// A `const` whose value is a constant is as good as a parameter.
    pub(super) fn constant_variable(
        &mut self,
        scope: ScopeId,
        value: &'a ast::Expr,
        ty: &Type,
    ) -> Option<Expr> {
        let value = self.operand(scope, value, Some(ty)).ok()?;
        self.folded(&converted(value, ty).ok()?, ty.clone()).ok()
    }
}

fn default_value(declarator: &ast::Declarator) -> Bound<&ast::Expr> {
    let name = &declarator.name;
    let missing = || {
        Fault::at(
            name.span,
            format!("the parameter `{}` is given no value", name.text),
        )
    };
    declarator.value.as_ref().ok_or_else(missing)
}

fn takes_string(parameters: &ast::Parameters, declarator: &ast::Declarator) -> bool {
    let base = parameters.ty.as_ref().map(|ty| &ty.base);
    let default = declarator.value.as_ref().map(|value| &value.kind);
    matches!(base, Some(BaseType::Keyword(TypeKeyword::String)))
        || matches!(default, Some(ast::ExprKind::String(_)))
}

/// A string has no zero bytes.
fn string(bits: &[Lit], span: Span) -> Expr {
    let bytes = bits.chunks(8).filter(|byte| byte.contains(&Lit::TRUE));
    let bits: Bits = bytes
        .flat_map(|byte| resized(byte.to_vec(), 8, Signedness::Unsigned))
        .collect();
    let ty = Type {
        shape: Shape::String,
        ..Type::unsigned(bits.len())
    };
    Expr::constant(bits, ty, span)
}
