//! Values that are put together for a type: assignment patterns, arrays and streams.

use rustc_hash::FxHashMap;

use super::elaborator::Elaborator;
use super::fault::{Bound, Fault};
use super::scopes::{ScopeId, Symbol};
use super::sizing::{concatenation, converted};
use crate::aig::Lit;
use crate::source::{Diagnostic, Span};
use crate::verilog::design::{Expr, ExprKind, Record, Shape, Type};
use crate::verilog::syntax::ast::{self, Pattern, StreamOrder};

/// What a pattern gives the parts that it does not name.
#[derive(Default)]
struct Fallback<'a> {
    by_type: Vec<(Type, &'a ast::Expr)>,
    default: Option<&'a ast::Expr>,
}

impl<'a> Elaborator<'a> {
    pub(super) fn pattern(
        &mut self,
        scope: ScopeId,
        pattern: &'a Pattern,
        ty: &Type,
        span: Span,
    ) -> Bound<Expr> {
        let (times, values) = match pattern {
            Pattern::Keyed(pairs) => return self.keyed(scope, pairs, ty, span),
            Pattern::Positional(values) => (1, values),
            Pattern::Replicated(count, values) => {
                (self.integer(scope, count)?.max(0) as usize, values)
            }
        };
        let mut parts = vec![];
        let part_types = part_types(ty, times * values.len(), span)?;
        // The copies are alike in an array, however many there are.
        let written = if ty.is_struct() {
            part_types.len()
        } else {
            values.len()
        };
        for (value, part) in values.iter().cycle().zip(&part_types[..written]) {
            parts.push(self.assigned(scope, value, part)?);
        }
        Ok(joined(parts, ty, span))
    }

    fn keyed(
        &mut self,
        scope: ScopeId,
        pairs: &'a [(Option<ast::Expr>, ast::Expr)],
        ty: &Type,
        span: Span,
    ) -> Bound<Expr> {
        let mut fallback = Fallback::default();
        // By their position from the left.
        let mut named = FxHashMap::default();
        for (key, value) in pairs {
            let Some(key) = key else {
                fallback.default = Some(value);
                continue;
            };
            match self.key_position(scope, key, ty)? {
                Some(position) if named.insert(position, value).is_some() => {
                    return Err(Fault::at(key.span, "this part is given a value twice"));
                }
                Some(_) => {}
                None => fallback.by_type.push((self.type_named(scope, key)?, value)),
            }
        }
        self.fill(scope, ty, &named, &fallback, span)
    }

    /// There is none if the key is a type.
    fn key_position(
        &mut self,
        scope: ScopeId,
        key: &'a ast::Expr,
        ty: &Type,
    ) -> Bound<Option<usize>> {
        if let (Shape::Record(record), ast::ExprKind::Name(name)) = (&ty.shape, &key.kind) {
            let position = record
                .fields
                .iter()
                .position(|field| field.name == name.text);
            if position.is_none() && !matches!(self.meaning(scope, key), Ok(Symbol::Type(_))) {
                let error =
                    Diagnostic::at(key.span, format!("the struct has no field `{}`", name.text));
                return Err(error
                    .suggest(&name.text, record.fields.iter().map(|field| &*field.name))
                    .into());
            }
            return Ok(position);
        }
        if ty.is_struct() || matches!(self.meaning(scope, key)?, Symbol::Type(_)) {
            return Ok(None);
        }
        let index = self.integer(scope, key)?;
        match ty.rows() {
            Some((bounds, _)) if bounds.contains(index) => {
                Ok(Some(index.abs_diff(bounds.left) as usize))
            }
            _ => Err(Fault::at(
                key.span,
                format!("the array has no element {index}"),
            )),
        }
    }

    fn fill(
        &mut self,
        scope: ScopeId,
        ty: &Type,
        named: &FxHashMap<usize, &'a ast::Expr>,
        fallback: &Fallback<'a>,
        span: Span,
    ) -> Bound<Expr> {
        let mut parts = vec![];
        // To a lone `default`, a union is a row of bits.
        if let Shape::Record(record) = &ty.shape
            && !(record.is_union && named.is_empty())
        {
            ensure_struct(record, span)?;
            for (position, field) in record.fields.iter().enumerate() {
                parts.push(match named.get(&position) {
                    Some(value) => self.assigned(scope, value, &field.ty)?,
                    None => self.unnamed_part(scope, &field.ty, fallback, (&field.name, span))?,
                });
            }
            return Ok(joined(parts, ty, span));
        }
        let (bounds, element) = ty.rows().ok_or_else(|| has_no_parts(ty, span))?;
        let mut rest = None;
        if named.len() < bounds.length() {
            rest = Some(self.unnamed_part(scope, &element, fallback, ("some element", span))?);
        }
        for position in 0..if named.is_empty() { 1 } else { bounds.length() } {
            match named.get(&position) {
                Some(value) => parts.push(self.assigned(scope, value, &element)?),
                None => parts.extend(rest.clone()),
            }
        }
        Ok(joined(parts, ty, span))
    }

    /// A default goes down into structs and arrays until it meets a plain vector (clause 10.9).
    fn unnamed_part(
        &mut self,
        scope: ScopeId,
        ty: &Type,
        fallback: &Fallback<'a>,
        (name, span): (&str, Span),
    ) -> Bound<Expr> {
        if let Some((_, value)) = fallback.by_type.iter().rfind(|(key, _)| key.matches(ty)) {
            return self.assigned(scope, value, ty);
        }
        let has_parts = ty.is_struct() || matches!(ty.shape, Shape::Array(_));
        match fallback.default {
            Some(value) if !has_parts => return self.assigned(scope, value, ty),
            Some(value) => {
                let expected = matches!(value.kind, ast::ExprKind::Pattern(..)).then_some(ty);
                if let Ok(whole) = self.operand(scope, value, expected)
                    && (whole.ty.matches(ty) || ty.is_unpacked() && whole.ty.is_equivalent(ty))
                {
                    return converted(whole, ty);
                }
            }
            None if has_parts && !fallback.by_type.is_empty() => {}
            None => {
                return Err(Fault::at(
                    span,
                    format!("this pattern gives no value for `{name}`"),
                ));
            }
        }
        self.fill(scope, ty, &FxHashMap::default(), fallback, span)
    }

    /// `{a, b}` for an unpacked array, whose parts are elements or arrays of them.
    pub(super) fn unpacked_concatenation(
        &mut self,
        scope: ScopeId,
        values: &'a [ast::Expr],
        ty: &Type,
        span: Span,
    ) -> Bound<Expr> {
        let (_, element) = ty.rows().ok_or_else(|| has_no_parts(ty, span))?;
        let mut parts = vec![];
        for value in values {
            let part = self.operand(scope, value, Some(&element))?;
            let is_row = part
                .ty
                .unpacked_array()
                .is_some_and(|array| array.element.is_equivalent(&element));
            parts.push(if is_row {
                part
            } else {
                converted(part, &element)?
            });
        }
        let bits: usize = parts.iter().map(|part| part.ty.width).sum();
        part_types(ty, bits / element.width, span)?;
        Ok(joined(parts, ty, span))
    }

    /// A target that is wider than a stream has it at its left end.
    pub(super) fn stream(
        &mut self,
        scope: ScopeId,
        expr: &'a ast::Expr,
        expected: Option<&Type>,
    ) -> Bound<Expr> {
        let stream =
            self.stream_with(scope, expr, |this, part| this.self_determined(scope, part))?;
        let Some(ty) = expected else {
            return Ok(stream);
        };
        let Some(spare) = ty.width.checked_sub(stream.ty.width) else {
            let (bits, room) = (stream.ty.width, ty.width);
            return Err(Fault::at(
                expr.span,
                format!("this stream has {bits} bits, and its target only {room}"),
            ));
        };
        let padding = Expr::filled(Lit::FALSE, Type::unsigned(spare), expr.span);
        Ok(joined(vec![stream, padding], ty, expr.span))
    }

    /// `part` types each of the stream's own.
    pub(super) fn stream_with(
        &mut self,
        scope: ScopeId,
        expr: &'a ast::Expr,
        mut part: impl FnMut(&mut Self, &'a ast::Expr) -> Bound<Expr>,
    ) -> Bound<Expr> {
        let ast::ExprKind::Stream(order, size, parts) = &expr.kind else {
            return part(self, expr);
        };
        let parts = parts.iter().map(|text| part(self, text));
        let whole = concatenation(parts.collect::<Bound<_>>()?, expr.span)?;
        if *order == StreamOrder::Forward {
            return Ok(whole);
        }
        let size = match size {
            None => 1,
            Some(size) => match self.meaning(scope, size)? {
                Symbol::Type(ty) => ty.width as i64,
                _ => self.integer(scope, size)?,
            },
        };
        if size < 1 {
            return Err(Fault::at(
                expr.span,
                "the slices of a stream need at least one bit",
            ));
        }
        let ty = whole.ty.clone();
        Ok(Expr::new(
            ExprKind::Reversal(Box::new(whole), size as usize),
            ty,
            expr.span,
        ))
    }
}

/// The parts, repeated until they fill `ty`.
fn joined(parts: Vec<Expr>, ty: &Type, span: Span) -> Expr {
    let width = parts.iter().map(|part| part.ty.width).sum();
    let once = Expr::new(ExprKind::Concatenation(parts), Type::unsigned(width), span);
    if width == ty.width {
        Expr {
            ty: ty.clone(),
            ..once
        }
    } else {
        Expr::new(ExprKind::Replication(Box::new(once)), ty.clone(), span)
    }
}

/// The types of the fields or elements of `ty`, of which the text has given `count`.
pub(super) fn part_types(ty: &Type, count: usize, span: Span) -> Bound<Vec<Type>> {
    let types = match (&ty.shape, ty.rows()) {
        (Shape::Record(record), _) => {
            ensure_struct(record, span)?;
            record.fields.iter().map(|field| field.ty.clone()).collect()
        }
        (_, Some((bounds, element))) => vec![element; bounds.length()],
        _ => return Err(has_no_parts(ty, span)),
    };
    if types.len() != count {
        return Err(Fault::at(
            span,
            format!(
                "{} values are needed here, and this has {count}",
                types.len()
            ),
        ));
    }
    Ok(types)
}

fn ensure_struct(record: &Record, span: Span) -> Bound<()> {
    if record.is_union {
        return Err(Fault::at(span, "a pattern cannot give a union its value"));
    }
    Ok(())
}

fn has_no_parts(ty: &Type, span: Span) -> Fault {
    Fault::at(
        span,
        format!("{} has no parts for a pattern", ty.describe()),
    )
}
