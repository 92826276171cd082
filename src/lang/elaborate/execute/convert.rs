//! Gives a value a type: when it is assigned, passed, returned or cast.

use super::super::types::{Field, Type};
use super::super::value::{Scalar, Value};
use super::executor::Executor;
use crate::aig::{Signedness, Word};
use crate::circuit::{Flavour, PackedField, ScalarType};
use crate::lang::syntax::ast::{BaseType, Expr, ExprKind, Name};
use crate::property::Hazard;
use crate::source::{Diagnostic, Fallible, Span};

impl Executor<'_> {
    /// `word` as `ty` keeps it.
    pub fn wrapped(&mut self, word: &Word, ty: &ScalarType) -> Word {
        match ty.flavour {
            Flavour::Bool => self.draft.is_nonzero(word).into(),
            _ if word.width() <= ty.width && ty.signedness == Signedness::Signed => word.clone(),
            _ => word.wrap(ty.width, ty.signedness),
        }
    }

    pub fn cast(&mut self, base: &BaseType, operand: &Expr) -> Fallible<Value> {
        let ty = self.base_type(base)?;
        let Some(scalar) = ty.as_scalar() else {
            let words = self.initialiser(operand, &ty)?;
            return Ok(Value::Aggregate(ty, words));
        };
        let operand = self.scalar(operand)?;
        let word = self.wrapped(&operand.word, scalar);
        Ok(Scalar {
            word,
            ty: Some(scalar.clone()),
            is_fixed: operand.is_fixed,
        }
        .into())
    }

    /// The words of `value`, assigned, passed or returned as `ty`.
    pub fn stored(&mut self, value: &Value, ty: &Type, span: Span) -> Fallible<Vec<Word>> {
        let given = value.shape();
        if !given.has_shape_of(ty) {
            let (given, needed) = (given.shape(), ty.shape());
            let other = if given == needed {
                " of another kind"
            } else {
                ""
            };
            return Err(Diagnostic::at(
                span,
                format!("this is {given}, where {needed}{other} is needed"),
            ));
        }
        let mut words = vec![];
        for (word, scalar) in value.words().iter().zip(ty.scalars()) {
            let kept = self.wrapped(word, scalar);
            if self.settings.runtime_checks
                && scalar.signedness == Signedness::Signed
                && kept != *word
            {
                let fits = self.draft.equal(&kept, word);
                self.runtime_check(Hazard::Overflow, span, !fits);
            }
            words.push(kept);
        }
        Ok(words)
    }

    /// The words of `expr`, which may be a `{…}` list, as `ty`.
    pub fn initialiser(&mut self, expr: &Expr, ty: &Type) -> Fallible<Vec<Word>> {
        match &expr.kind {
            ExprKind::List(items) if ty.as_scalar().is_none() => {
                self.nested(expr.span, |this| this.listed(items, ty))
            }
            // As in C, braces may stand round a single value.
            ExprKind::List(items) if let [only] = &items[..] => self.initialiser(only, ty),
            _ => {
                let value = self.value(expr)?;
                self.stored(&value, ty, expr.span)
            }
        }
    }

    /// As in C, inner braces may be left out, and what is missing is 0.
    fn listed(&mut self, items: &[Expr], ty: &Type) -> Fallible<Vec<Word>> {
        let mut words = vec![Word::zero(); ty.words()];
        let mut position = 0;
        for item in items {
            let too_many = || {
                Diagnostic::at(
                    item.span,
                    format!("this is one value too many for {}", ty.shape()),
                )
            };
            let part = match &item.kind {
                ExprKind::Designated(name, value) => {
                    let field = field_of(ty, name)?;
                    position = field.offset;
                    self.initialiser(value, &field.ty)?
                }
                ExprKind::List(_) => {
                    let (member, start) = next_member(ty, position).ok_or_else(too_many)?;
                    position = start;
                    self.initialiser(item, &member)?
                }
                _ => {
                    let value = self.value(item)?;
                    let (member, _) = ty.member_at(position).ok_or_else(too_many)?;
                    let fitting = part_shaped(ty, position, &value.shape());
                    self.stored(&value, &fitting.unwrap_or(member), item.span)?
                }
            };
            let end = position + part.len();
            words
                .get_mut(position..end)
                .ok_or_else(too_many)?
                .clone_from_slice(&part);
            position = end;
        }
        Ok(words)
    }
}

pub fn field_of<'t>(ty: &'t Type, name: &Name) -> Fallible<&'t Field> {
    let Some(definition) = ty.as_struct() else {
        let message = format!(
            "only a struct has a field `{}`, and this is {}",
            name.text,
            ty.shape()
        );
        return Err(Diagnostic::at(name.span, message));
    };
    let found = definition
        .fields
        .iter()
        .find(|field| field.name == name.text);
    found.ok_or_else(|| {
        let error = Diagnostic::at(
            name.span,
            format!("{} has no field `{}`", ty.shape(), name.text),
        );
        error.suggest(
            &name.text,
            definition.fields.iter().map(|field| &*field.name),
        )
    })
}

pub fn packed_field<'t>(fields: &'t [PackedField], name: &Name) -> Fallible<&'t PackedField> {
    let found = fields.iter().find(|field| field.name == name.text);
    found.ok_or_else(|| {
        let error = Diagnostic::at(name.span, format!("this has no field `{}`", name.text));
        error.suggest(&name.text, fields.iter().map(|field| &*field.name))
    })
}

/// The first row or field that starts at `word` or later, and its start.
fn next_member(ty: &Type, word: usize) -> Option<(Type, usize)> {
    let (member, start) = ty.member_at(word)?;
    if start == word {
        Some((member, start))
    } else {
        ty.member_at(start + member.words())
    }
}

/// The part of `ty` that holds `word`, and has the shape of `wanted`.
fn part_shaped(ty: &Type, mut word: usize, wanted: &Type) -> Option<Type> {
    let mut whole = ty.clone();
    loop {
        let (member, start) = whole.member_at(word)?;
        if member.has_shape_of(wanted) {
            return Some(member);
        }
        word -= start;
        whole = member;
    }
}
