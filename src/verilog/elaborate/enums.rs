//! Enums: the values of their members, and their methods.

use std::rc::Rc;

use super::elaborator::Elaborator;
use super::fault::{Bound, Fault};
use super::scopes::{ScopeId, Site, Symbol};
use super::sizing::binary;
use super::types::keyword_type;
use crate::aig::Lit;
use crate::limits;
use crate::source::{Diagnostic, Span};
use crate::verilog::design::{Builtin, Enum, Expr, ExprKind, Shape, Type};
use crate::verilog::draft::constant_bits;
use crate::verilog::syntax::ast::{self, BinaryOp, Digit, Dimension, Name, TypeKeyword};

impl<'a> Elaborator<'a> {
    /// It also gives the members their meaning in `scope`.
    pub(super) fn enumeration(
        &mut self,
        scope: ScopeId,
        definition: &'a ast::Enum,
        span: Span,
    ) -> Bound<Type> {
        let site = Site::new(scope, definition);
        if let Some(known) = self.made.enums.get(&site) {
            return known.clone();
        }
        let circular = Fault::at(span, "a member of this enum needs a later one");
        self.made.enums.insert(site, Err(circular));
        let ty = self.number_members(scope, definition, span);
        self.made.enums.insert(site, ty.clone());
        ty
    }

    fn number_members(
        &mut self,
        scope: ScopeId,
        definition: &'a ast::Enum,
        span: Span,
    ) -> Bound<Type> {
        let base = match &definition.base {
            Some(base) => self.data_type(scope, base)?,
            None => keyword_type(TypeKeyword::Int, span)?,
        };
        if !base.is_integral() {
            return Err(Fault::at(span, "the base of an enum must be a packed type"));
        }
        let mut members: Vec<(Name, Rc<[Lit]>)> = vec![];
        for member in &definition.members {
            let mut given = member.value.as_ref();
            for name in member_names(member)? {
                let constant = |bits: Rc<[Lit]>| Expr::constant(bits, base.clone(), name.span);
                let value = match (given.take(), members.last()) {
                    (Some(value), _) => self.assigned(scope, value, &base)?,
                    (None, Some((_, earlier))) => {
                        let one = constant(constant_bits(1, base.width).into());
                        binary(BinaryOp::Add, constant(earlier.clone()), one, name.span)?
                    }
                    (None, None) => Expr::filled(Lit::FALSE, base.clone(), name.span),
                };
                let bits: Rc<[Lit]> = self.evaluate(&value)?.into();
                // The next member may read it.
                self.scopes
                    .set(scope, &name, Ok(Symbol::Value(constant(bits.clone()))));
                members.push((name, bits));
            }
        }
        let mut taken = rustc_hash::FxHashMap::default();
        for (name, bits) in &members {
            if let Some(other) = taken.insert(bits, &name.text) {
                return Err(Fault::at(
                    name.span,
                    format!("`{}` has the same value as `{other}`", name.text),
                ));
            }
        }

        let named = members
            .iter()
            .map(|(name, bits)| (name.text.clone(), bits.clone()));
        let definition = Enum {
            base: base.clone(),
            members: named.collect(),
        };
        let ty = Type {
            shape: Shape::Enum(Rc::new(definition)),
            ..base
        };
        for (name, bits) in members {
            let constant = Expr::constant(bits, ty.clone(), name.span);
            self.offer_constant(scope, &name.text, &constant);
            self.scopes.set(scope, &name, Ok(Symbol::Value(constant)));
        }
        Ok(ty)
    }

    pub(super) fn enum_method(
        &mut self,
        scope: ScopeId,
        (value, definition): (Expr, &Enum),
        method: &Name,
        arguments: &'a [ast::Argument],
    ) -> Bound<Expr> {
        let (ty, span) = (value.ty.clone(), method.span);
        let members = &definition.members;
        let member =
            |position: usize| Expr::constant(members[position].1.clone(), ty.clone(), span);
        let distance = match arguments
            .first()
            .and_then(|argument| argument.value.as_ref())
        {
            Some(distance) => self.integer(scope, distance)?,
            None => 1,
        };
        let distance = match &*method.text {
            "first" => return Ok(member(0)),
            "last" => return Ok(member(members.len() - 1)),
            "num" => return Ok(Expr::integer(members.len() as i64, span)),
            "name" => return Err(Fault::unmodelled(span, "the name of an enum's member")),
            "next" => distance,
            "prev" => -distance,
            other => {
                let error = Diagnostic::at(span, format!("an enum has no method `{other}`"));
                return Err(error
                    .suggest(other, ["first", "last", "num", "next", "prev"])
                    .into());
            }
        };
        let kind = ExprKind::Builtin(Builtin::Successor(distance), vec![value]);
        Ok(Expr::new(kind, ty, span))
    }
}

/// `S[2]` is `S0` and `S1`, and `S[3:2]` is `S3` and `S2`.
pub(super) fn member_names(member: &ast::Declarator) -> Bound<Vec<Name>> {
    let (first, last) = match &member.unpacked[..] {
        [] => return Ok(vec![member.name.clone()]),
        [Dimension::Size(count)] if literal(count)? > 0 => (0, literal(count)? - 1),
        [Dimension::Range(first, last)] => (literal(first)?, literal(last)?),
        _ => return Err(Fault::at(member.name.span, "this range gives no members")),
    };
    let numbers = (0..=first.abs_diff(last)).map(|step| {
        if first < last {
            first + step
        } else {
            first - step
        }
    });
    let name = |number| Name {
        text: format!("{}{number}", member.name.text).into(),
        ..member.name.clone()
    };
    Ok(numbers.map(name).collect())
}

fn literal(expr: &ast::Expr) -> Bound<usize> {
    let ast::ExprKind::Number(number) = &expr.kind else {
        return Err(Fault::at(expr.span, "a plain number is needed here"));
    };
    let mut value = 0;
    for &digit in number.digits.iter().rev() {
        value = 2 * value + usize::from(digit == Digit::One);
        if value > limits::ENUM_RANGE {
            let message = format!(
                "this is past the limit of {} for a range of members",
                limits::ENUM_RANGE
            );
            return Err(Diagnostic::past_limit(expr.span, message).into());
        }
    }
    Ok(value)
}
