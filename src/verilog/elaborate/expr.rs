//! Types an expression.

use super::elaborator::Elaborator;
use super::fault::{Bound, Fault};
use super::scopes::{ScopeId, Symbol};
use super::sizing::{
    at_common_type, binary, cast, common_type, concatenation, condition, conditional, converted,
    ensure_fits, ensure_integral, filling, sealed, unary,
};
use crate::aig::Lit;
use crate::source::{Diagnostic, Span};
use crate::stack::with_room;
use crate::verilog::design::{Expr, ExprKind, Label, Type};
use crate::verilog::draft::{Bits, X, Z, constant_bits, is_marker};
use crate::verilog::execute::real_bits;
use crate::verilog::syntax::ast::{self, BaseType, BinaryOp, Choice, Digit, ExprKind as Written};

impl<'a> Elaborator<'a> {
    /// An open expression. `expected` is the type that a pattern in it takes.
    pub(super) fn operand(
        &mut self,
        scope: ScopeId,
        expr: &'a ast::Expr,
        expected: Option<&Type>,
    ) -> Bound<Expr> {
        let span = expr.span;
        with_room(|| match &expr.kind {
            Written::Number(number) => Ok(number_constant(number, span)),
            Written::Fill(digit) => Ok(filling(digit_lit(*digit), span)),
            Written::Real(value) => Ok(Expr::constant(real_bits(*value), Type::REAL, span)),
            Written::String(bytes) => string_constant(bytes, span),
            Written::Unmodelled(what) => Err(Fault::unmodelled(span, what)),
            Written::Name(_)
            | Written::Scoped(_)
            | Written::Member(..)
            | Written::Index(_)
            | Written::Slice(..)
            | Written::Dollar
            | Written::Temporal(_)
            | Written::Events(_)
            | Written::Type(_) => {
                let symbol = self.meaning(scope, expr)?;
                self.value_of(scope, symbol, span)
            }
            Written::Unary(operator, operand) => {
                unary(*operator, self.operand(scope, operand, None)?, span)
            }
            Written::Binary(operator, operands) => self.binary(scope, *operator, operands, span),
            Written::Conditional(operands) => {
                let test = self.operand(scope, &operands[0], None)?;
                let taken = self.operand(scope, &operands[1], expected)?;
                let other = self.operand(scope, &operands[2], expected)?;
                conditional(test, [taken, other], span)
            }
            Written::Inside(subject, choices) => {
                let (subject, mut labels) = self.comparands(scope, subject, &[choices])?;
                let kind = ExprKind::Inside(Box::new(subject), labels.remove(0));
                Ok(Expr::new(kind, Type::BIT, span))
            }
            Written::Concatenation(parts) => {
                match expected.filter(|ty| ty.unpacked_array().is_some()) {
                    Some(ty) => self.unpacked_concatenation(scope, parts, ty, span),
                    None => self.concatenation(scope, parts, span),
                }
            }
            Written::Replication(count, parts) => self.replication(scope, count, parts, span),
            Written::Stream(..) => self.stream(scope, expr, expected),
            Written::Pattern(ty, pattern) => {
                let ty = match (ty, expected) {
                    (Some(ty), _) => self.type_named(scope, ty)?,
                    (None, Some(ty)) => ty.clone(),
                    (None, None) => {
                        let error = Diagnostic::at(span, "nothing here gives this pattern a type");
                        return Err(error.help("name one, as in `word_t'{…}`").into());
                    }
                };
                self.pattern(scope, pattern, &ty, span)
            }
            Written::Cast(operands) => self.cast(scope, &operands[0], &operands[1]),
            Written::SignCast(signedness, operand) => {
                let operand = self.integral(scope, operand)?;
                let ty = Type::vector(operand.ty.width, *signedness);
                Ok(cast(operand, ty, *signedness))
            }
            Written::ConstCast(operand) => self.frozen(scope, operand, expected, span),
            Written::Call(callee, arguments) => self.call(scope, callee, arguments, span),
            Written::System(name, arguments) => self.system_function(scope, name, arguments, span),
            Written::Assignment(operator, operands) => {
                self.assignment(scope, *operator, operands, span)
            }
            Written::Step(operator, fixity, target) => {
                self.step(scope, *operator, *fixity, target, span)
            }
        })
    }

    pub(super) fn self_determined(&mut self, scope: ScopeId, expr: &'a ast::Expr) -> Bound<Expr> {
        Ok(sealed(self.operand(scope, expr, None)?))
    }

    pub(super) fn integral(&mut self, scope: ScopeId, expr: &'a ast::Expr) -> Bound<Expr> {
        let value = self.self_determined(scope, expr)?;
        ensure_integral(&value)?;
        Ok(value)
    }

    pub(super) fn condition(&mut self, scope: ScopeId, expr: &'a ast::Expr) -> Bound<Expr> {
        condition(self.operand(scope, expr, None)?)
    }

    /// As the right side of an assignment to something of type `to`.
    pub(super) fn assigned(
        &mut self,
        scope: ScopeId,
        expr: &'a ast::Expr,
        to: &Type,
    ) -> Bound<Expr> {
        converted(self.operand(scope, expr, Some(to))?, to)
    }

    /// The value of a bound or a count.
    pub(super) fn integer(&mut self, scope: ScopeId, expr: &'a ast::Expr) -> Bound<i64> {
        let mut value = self.self_determined(scope, expr)?;
        if !value.ty.is_integral() {
            value = converted(value, &Type::integer())?;
        }
        self.evaluate_integer(&value)
    }

    /// Whether a constant is true. An `x` is not.
    pub(super) fn holds(&mut self, scope: ScopeId, expr: &'a ast::Expr) -> Bound<bool> {
        let value = self.condition(scope, expr)?;
        Ok(self.evaluate(&value)?.contains(&Lit::TRUE))
    }

    /// What a name gives where a value is needed.
    pub(super) fn value_of(
        &mut self,
        scope: ScopeId,
        symbol: Symbol<'a>,
        span: Span,
    ) -> Bound<Expr> {
        match symbol {
            Symbol::Value(value) => Ok(Expr { span, ..value }),
            Symbol::Subroutine(..) | Symbol::Let(..) => self.apply(scope, symbol, &[], span),
            Symbol::Unbounded => Err(Fault::unmodelled(span, "`$` as a value")),
            other => Err(self.misfit(span, &other, "a value")),
        }
    }

    pub(super) fn misfit(&self, span: Span, found: &Symbol, needed: &str) -> Fault {
        let (text, found) = (self.sources.quote(span), found.describe());
        Fault::at(
            span,
            format!("{needed} is needed here, and `{text}` is {found}"),
        )
    }

    fn binary(
        &mut self,
        scope: ScopeId,
        operator: BinaryOp,
        [left, right]: &'a [ast::Expr; 2],
        span: Span,
    ) -> Bound<Expr> {
        let is_type = |side: &ast::Expr| matches!(&side.kind, Written::Type(ty) if matches!(ty.base, BaseType::TypeOf(_)));
        if is_type(left) && matches!(operator, BinaryOp::Equal | BinaryOp::Unequal) {
            let are_same = self
                .type_named(scope, left)?
                .matches(&self.type_named(scope, right)?);
            let holds = Lit::from(are_same == (operator == BinaryOp::Equal));
            return Ok(Expr::filled(holds, Type::BIT, span));
        }
        let left = self.operand(scope, left, None)?;
        let expected = matches!(right.kind, Written::Pattern(..)).then_some(&left.ty);
        let right = self.operand(scope, right, expected)?;
        binary(operator, left, right, span)
    }

    /// The subject of a `case` or an `inside`, and the labels of each arm, all of one type.
    pub(super) fn comparands(
        &mut self,
        scope: ScopeId,
        subject: &'a ast::Expr,
        arms: &[&'a [Choice]],
    ) -> Bound<(Expr, Vec<Vec<Label>>)> {
        let subject = self.operand(scope, subject, None)?;
        let mut open_arms = vec![];
        for choices in arms {
            let mut labels = vec![];
            for choice in *choices {
                self.add_labels(scope, choice, &subject.ty, &mut labels)?;
            }
            open_arms.push(labels);
        }
        let labels = open_arms.iter().flatten().flat_map(Label::exprs);
        let common = common_type([&subject].into_iter().chain(labels));
        if common.is_real() {
            return Err(Fault::unmodelled(subject.span, "a match of real numbers"));
        }
        let close = |expr| at_common_type(expr, &common);
        let close_label = |label| match label {
            Label::Value(value) => Ok(Label::Value(close(value)?)),
            Label::Range(low, high) => Ok(Label::Range(
                low.map(close).transpose()?,
                high.map(close).transpose()?,
            )),
        };
        let arms = open_arms
            .into_iter()
            .map(|labels| labels.into_iter().map(close_label).collect());
        let arms = arms.collect::<Bound<_>>()?;
        Ok((close(subject)?, arms))
    }

    fn add_labels(
        &mut self,
        scope: ScopeId,
        choice: &'a Choice,
        subject: &Type,
        labels: &mut Vec<Label>,
    ) -> Bound<()> {
        match choice {
            Choice::Value(value) => {
                let expected = matches!(value.kind, Written::Pattern(..)).then_some(subject);
                // An array stands for its elements.
                let mut rest = vec![self.operand(scope, value, expected)?];
                while let Some(value) = rest.pop() {
                    match value.ty.unpacked_array().filter(|_| subject.is_integral()) {
                        Some(_) => rest.extend(value.elements()),
                        None => labels.push(Label::Value(value)),
                    }
                }
            }
            Choice::Range(low, high) => {
                let mut end = |end: &'a ast::Expr| match self.is_unbounded(scope, end) {
                    true => Ok(None),
                    false => self.operand(scope, end, None).map(Some),
                };
                labels.push(Label::Range(end(low)?, end(high)?));
            }
        }
        Ok(())
    }

    fn concatenation(&mut self, scope: ScopeId, parts: &'a [ast::Expr], span: Span) -> Bound<Expr> {
        let parts = parts.iter().map(|part| self.integral(scope, part));
        concatenation(parts.collect::<Bound<_>>()?, span)
    }

    fn replication(
        &mut self,
        scope: ScopeId,
        count: &'a ast::Expr,
        parts: &'a [ast::Expr],
        span: Span,
    ) -> Bound<Expr> {
        let times = self.integer(scope, count)?;
        let part = self.concatenation(scope, parts, span)?;
        let Ok(times) = usize::try_from(times) else {
            let error =
                Diagnostic::at(count.span, format!("nothing can be repeated {times} times"));
            return Ok(Expr::refused(error, Type::unsigned(0), span));
        };
        let ty = Type::unsigned(times.saturating_mul(part.ty.width));
        ensure_fits(&ty, span)?;
        Ok(match times {
            0 => Expr::constant([], ty, span),
            _ => Expr::new(ExprKind::Replication(Box::new(part)), ty, span),
        })
    }

    fn cast(
        &mut self,
        scope: ScopeId,
        target: &'a ast::Expr,
        operand: &'a ast::Expr,
    ) -> Bound<Expr> {
        let (value, ty) = match self.meaning(scope, target)? {
            Symbol::Type(ty) => (self.operand(scope, operand, Some(&ty))?, ty),
            _ => {
                let value = self.operand(scope, operand, None)?;
                let width @ 1.. = self.integer(scope, target)? else {
                    let error = Diagnostic::at(target.span, "a cast needs a width of at least 1");
                    return Ok(Expr::refused(error, Type::BIT, target.span));
                };
                let ty = Type::vector(width as usize, value.ty.signedness);
                ensure_fits(&ty, target.span)?;
                (value, ty)
            }
        };
        let signedness = ty.signedness;
        // Between unpacked types and others, the bits stay as they are (clause 6.24.3).
        let keeps_bits = (value.ty.is_unpacked() || ty.is_unpacked()) && value.ty.width == ty.width;
        let value = if keeps_bits {
            sealed(value)
        } else {
            converted(value, &ty)?
        };
        Ok(if ty.is_real() {
            value
        } else {
            cast(value, ty, signedness)
        })
    }
}

fn digit_lit(digit: Digit) -> Lit {
    match digit {
        Digit::Zero => Lit::FALSE,
        Digit::One => Lit::TRUE,
        Digit::X => X,
        Digit::Z => Z,
    }
}

fn number_constant(number: &ast::Number, span: Span) -> Expr {
    let digits: std::rc::Rc<[Lit]> = number.digits.iter().copied().map(digit_lit).collect();
    let ty = Type::vector(digits.len(), number.signedness);
    let kind = match digits.last() {
        Some(&highest) if is_marker(highest) && !number.is_sized => ExprKind::Filling(digits),
        _ => ExprKind::Constant(digits),
    };
    Expr::new(kind, ty, span)
}

fn string_constant(bytes: &[u8], span: Span) -> Bound<Expr> {
    let bytes = if bytes.is_empty() { &[0] } else { bytes };
    let ty = Type::unsigned(8 * bytes.len());
    ensure_fits(&ty, span)?;
    let bits: Bits = bytes
        .iter()
        .rev()
        .flat_map(|&byte| constant_bits(byte.into(), 8))
        .collect();
    Ok(Expr::constant(bits, ty, span))
}

/// The text that a constant spells, without its zero bytes.
pub(super) fn text_of(bits: &[Lit]) -> String {
    let byte = |bits: &[Lit]| {
        bits.iter()
            .rfold(0, |byte, &bit| byte << 1 | u8::from(bit == Lit::TRUE))
    };
    let bytes: Vec<u8> = bits
        .chunks(8)
        .rev()
        .map(byte)
        .filter(|&byte| byte != 0)
        .collect();
    String::from_utf8_lossy(&bytes).into_owned()
}
