//! Tells the fields of structs from names that have dots in them.
//!
//! The lexer takes `p.x` for one name, since `cpu.pc` may be declared so. It is a field where `p`
//! is a struct, and no declared name may start like a struct's field.

use rustc_hash::FxHashSet;

use super::ast::*;
use crate::source::{Diagnostic, Fallible};

#[derive(Default)]
pub struct Structs {
    types: FxHashSet<Text>,
    /// The variables of those types, in any scope.
    variables: FxHashSet<Text>,
    /// The declared names that have a dot, in any scope.
    dotted: Vec<Name>,
    /// Whether there is a design from elsewhere, whose values may have fields too.
    pub has_imports: bool,
}

/// Each way to cut `name` at a dot.
fn cuts(name: &str) -> impl Iterator<Item = (&str, &str)> {
    name.match_indices('.')
        .map(|(dot, _)| (&name[..dot], &name[dot + 1..]))
}

impl Structs {
    fn is_struct(&self, ty: &TypeSpec) -> bool {
        matches!(&ty.base, BaseType::Named(name) if self.types.contains(&name.text))
    }

    pub fn note_type(&mut self, definition: &TypeDefinition) {
        let is_struct = match &definition.body {
            TypeBody::Struct(_) => true,
            TypeBody::Alias(ty) => self.is_struct(ty),
            TypeBody::Enum(_) => false,
        };
        if is_struct {
            self.types.insert(definition.name.text.clone());
        }
    }

    pub fn note_variable(&mut self, declaration: &Declaration) {
        if self.is_struct(&declaration.ty) {
            self.variables.insert(declaration.name.text.clone());
        }
    }

    pub fn note_name(&mut self, name: &Name) {
        if name.text.contains('.') {
            self.dotted.push(name.clone());
        }
    }

    /// The declared names that could be taken for fields.
    pub fn ambiguities(&self) -> impl Iterator<Item = Diagnostic> {
        self.dotted.iter().filter_map(|name| {
            let (base, _) = cuts(&name.text).find(|(base, _)| self.variables.contains(*base))?;
            let message = format!("`{}` would be a field of the struct `{base}`", name.text);
            Some(Diagnostic::at(name.span, message).help("give one of the two another name"))
        })
    }

    /// Makes fields of the undeclared names in `expr` that start with a struct, or with one of the
    /// `parameters` of a named formula.
    pub fn split(
        &self,
        expr: &mut Expr,
        parameters: &[Name],
        is_declared: &dyn Fn(&str) -> bool,
    ) -> Fallible<()> {
        if self.types.is_empty() && !self.has_imports {
            return Ok(());
        }
        for child in expr.kind.children_mut() {
            self.split(child, parameters, is_declared)?;
        }
        let ExprKind::Name(name, scope) = &expr.kind else {
            return Ok(());
        };
        let has_fields = |base: &str| {
            self.variables.contains(base)
                || parameters.iter().any(|parameter| *parameter.text == *base)
        };
        let Some((base, path)) = cuts(name).find(|(base, _)| has_fields(base)) else {
            return Ok(());
        };
        let span = expr.span;
        if is_declared(name) {
            if self.variables.contains(base) && is_declared(base) {
                return Err(Diagnostic::at(
                    span,
                    format!("`{name}` is both a signal and a field of the struct `{base}`"),
                ));
            }
            return Ok(());
        }
        let base = Expr::new(ExprKind::Name(base.into(), *scope), span)?;
        *expr = Expr::fields(
            base,
            &Name {
                text: path.into(),
                span,
            },
        )?;
        Ok(())
    }
}
