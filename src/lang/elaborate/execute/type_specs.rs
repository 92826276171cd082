//! From a type as it is written to a [`Type`], and the definitions of types.

use std::rc::Rc;

use num_bigint::BigInt;

use super::super::state::Variable;
use super::super::types::{Element, Struct, Type};
use super::executor::Executor;
use crate::aig::{Lit, Signedness, Word};
use crate::circuit::{Flavour, ScalarType};
use crate::lang::syntax::ast::{
    BaseType, Declaration, Expr, ExprKind, Name, Text, TypeBody, TypeDefinition, TypeSpec,
};
use crate::limits;
use crate::source::{Diagnostic, Fallible, Span};

impl Executor<'_> {
    /// A constant from 1 to `limit`. `what` names it in the error.
    pub fn size(&mut self, expr: &Expr, what: &str, limit: usize) -> Fallible<usize> {
        let value = self.constant(expr)?;
        match usize::try_from(&value) {
            Ok(size) if (1..=limit).contains(&size) => Ok(size),
            _ => {
                let message = format!("{what} must be from 1 to the limit of {limit}, not {value}");
                let error = if value > BigInt::ZERO {
                    Diagnostic::past_limit
                } else {
                    Diagnostic::at
                };
                Err(error(expr.span, message))
            }
        }
    }

    pub fn base_type(&mut self, base: &BaseType) -> Fallible<Type> {
        let (width, signedness) = match base {
            BaseType::Bool => return Ok(ScalarType::BOOL.into()),
            BaseType::Named(name) => return self.scopes.named_type(name),
            BaseType::Int(width) => (width, Signedness::Signed),
            BaseType::Uint(width) => (width, Signedness::Unsigned),
        };
        let width = match width {
            Some(width) => self.size(width, "a width", limits::TYPE_BITS)?,
            None => self.settings.int_width,
        };
        Ok(ScalarType::integer(width, signedness).into())
    }

    /// `implied` are the sizes that `[]` stands for.
    pub fn type_of(&mut self, spec: &TypeSpec, implied: &[usize], span: Span) -> Fallible<Type> {
        let mut ty = self.base_type(&spec.base)?;
        for (rank, size) in spec.sizes.iter().enumerate() {
            let size = match (size, implied.get(rank)) {
                (Some(size), _) => self.size(size, "the size of an array", limits::STATE_BITS)?,
                (None, Some(&size @ 1..)) => size,
                (None, _) => return Err(Diagnostic::at(span, "this array needs a size")),
            };
            // The sizes of a `typedef` are the inner ones.
            ty.sizes.insert(rank, size);
            ensure_bits(ty.bits(), span)?;
        }
        if ty.sizes.len() > limits::RANK {
            let message = format!(
                "this array is past the limit of {} dimensions",
                limits::RANK
            );
            return Err(Diagnostic::past_limit(span, message));
        }
        self.charge(ty.words() / 4, 0, span)?;
        Ok(ty)
    }

    /// `spec`, where `value` may give `[]` its size.
    pub fn type_for(
        &mut self,
        spec: &TypeSpec,
        value: Option<&Expr>,
        span: Span,
    ) -> Fallible<Type> {
        let Some(ExprKind::List(items)) = value.map(|value| &value.kind) else {
            return self.type_of(spec, &[], span);
        };
        let mut count = items.len();
        if matches!(spec.sizes.first(), Some(None)) {
            let element_words = self.type_of(spec, &[1], span)?.words();
            count = self.elements_in(items, element_words)?;
        }
        self.type_of(spec, &[count], span)
    }

    /// Inner braces may be left out, so an element may take several of `items`.
    fn elements_in(&mut self, items: &[Expr], element_words: usize) -> Fallible<usize> {
        if element_words == 1 {
            return Ok(items.len());
        }
        let mut words: usize = 0;
        for item in items {
            if let ExprKind::List(_) | ExprKind::Designated(..) = item.kind {
                words = words.next_multiple_of(element_words) + element_words;
            } else {
                // Only its shape is wanted, so it must not count as executed.
                let value = self.without_directives(|this| {
                    this.whenever(Lit::FALSE, |this| this.value(item))
                })?;
                words += value.words().len();
            }
        }
        Ok(words.div_ceil(element_words))
    }

    pub fn declared_type(&mut self, declaration: &Declaration) -> Fallible<Type> {
        self.type_for(
            &declaration.ty,
            declaration.value.as_ref(),
            declaration.name.span,
        )
    }

    pub fn define_type(&mut self, TypeDefinition { name, body }: &TypeDefinition) -> Fallible<()> {
        let ty = match body {
            TypeBody::Enum(members) => self.enum_type(members)?.into(),
            TypeBody::Struct(fields) => self.struct_type(name, fields)?,
            TypeBody::Alias(spec) => self.type_of(spec, &[], name.span)?,
        };
        self.scopes.add_type(name, ty)
    }

    fn struct_type(&mut self, name: &Name, declared: &[Declaration]) -> Fallible<Type> {
        let mut fields = vec![];
        for field in declared {
            fields.push((field.name.text.clone(), self.declared_type(field)?));
        }
        let definition = Struct::new(name.text.clone(), fields);
        if definition.depth > limits::STRUCT_NESTING {
            let message = format!(
                "structs nest deeper than the limit of {}",
                limits::STRUCT_NESTING
            );
            return Err(Diagnostic::past_limit(name.span, message));
        }
        let ty = Type {
            element: Element::Struct(Rc::new(definition)),
            sizes: vec![],
        };
        ensure_bits(ty.bits(), name.span)?;
        Ok(ty)
    }

    /// Also declares the members.
    fn enum_type(&mut self, declared: &[(Name, Option<Expr>)]) -> Fallible<ScalarType> {
        let int = ScalarType::integer(self.settings.int_width, Signedness::Signed);
        let mut members: Vec<(Text, BigInt)> = vec![];
        for (name, value) in declared {
            let value = match (value, members.last()) {
                (Some(value), _) => self.constant(value)?,
                (None, Some((_, last))) => last + 1,
                (None, None) => BigInt::ZERO,
            };
            // A later member may use this one, before the enum has a type.
            self.add_member(&name.text, &value, &int);
            members.push((name.text.clone(), value));
        }

        let words: Vec<Word> = members.iter().map(|(_, value)| value.into()).collect();
        let with_sign = words.iter().map(Word::width).max().unwrap_or(1);
        let (width, signedness) = if words.iter().any(|word| word.sign() == Lit::TRUE) {
            (with_sign, Signedness::Signed)
        } else {
            ((with_sign - 1).max(1), Signedness::Unsigned)
        };
        let ty = ScalarType {
            width,
            signedness,
            flavour: Flavour::Enum(members.into()),
        };
        for (name, value) in ty.members() {
            self.add_member(name, value, &ty);
        }
        Ok(ty)
    }

    fn add_member(&mut self, name: &Text, value: &BigInt, ty: &ScalarType) {
        self.scopes.add_global(Variable::constant(
            name,
            ty.clone().into(),
            vec![value.into()],
        ));
    }
}

pub fn ensure_bits(bits: usize, span: Span) -> Fallible<()> {
    if bits > limits::STATE_BITS {
        let message = format!(
            "the variables are past the limit of {} bits",
            limits::STATE_BITS
        );
        return Err(Diagnostic::past_limit(span, message));
    }
    Ok(())
}
