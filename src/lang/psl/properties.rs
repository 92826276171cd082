//! The operators of properties.
//!
//! Those of PSL's simple subset go straight to the simple forms, since stored witnesses list the
//! latches of just those monitors.

use super::context::{Context, Look, Moment};
use super::sequences::{lower_sequence, sere, somewhere_is_no_sequence};
use super::shape::{end_of, is_sequence};
use crate::aig::Lit;
use crate::lang::syntax::ast::{
    BinaryOp, Count, Expr, ExprKind, Temporal, TemporalOp, UnaryOp, Window,
};
use crate::property::{Ahead, Connective, Label, Overlap, Property, Sere, Strength, Term, Times};
use crate::source::{Diagnostic, Fallible, Span};

pub fn lower_property(expr: &Expr, context: &mut dyn Context) -> Fallible<Property> {
    let mut lowering = Lowering {
        context,
        forms: Forms::SimpleIfPossible,
    };
    let property = lowering.property(expr, Look::at(Moment::FirstCycle))?;
    if property.is_simple() {
        return Ok(property);
    }
    context.at(expr.span).cheapest(property)
}

/// The property that fails where `expr` is covered.
pub fn lower_cover(expr: &Expr, context: &mut dyn Context) -> Fallible<Property> {
    if is_sequence(expr) {
        return Ok(Property::forbids(lower_sequence(expr, context)?));
    }
    let mut lowering = Lowering {
        context,
        forms: Forms::AsWritten,
    };
    let property = lowering.property(expr, Look::at(Moment::FirstCycle))?;
    let mut builder = context.at(expr.span);
    let uncovered = builder.cover(property)?;
    builder.cheapest(uncovered)
}

struct Lowering<'a> {
    context: &'a mut dyn Context,
    forms: Forms,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Forms {
    SimpleIfPossible,
    /// For covers, which must know the user's own implications, and for the operands of general
    /// forms, which are explained better so.
    AsWritten,
}

impl Lowering<'_> {
    /// A Boolean, in a place where `rule` allows nothing else.
    fn boolean(&mut self, expr: &Expr, look: Look, rule: &str) -> Fallible<Term> {
        if expr.is_temporal() {
            return Err(Diagnostic::at(expr.span, rule));
        }
        self.context.checked_term(expr, look)
    }

    /// That of a general form.
    fn operand(&mut self, expr: &Expr, moment: Moment) -> Fallible<Property> {
        let outer = std::mem::replace(&mut self.forms, Forms::AsWritten);
        let property = self.property(expr, Look::at(moment));
        self.forms = outer;
        property
    }

    fn joined(
        &mut self,
        connective: Connective,
        [left, right]: [&Expr; 2],
        moment: Moment,
    ) -> Fallible<Property> {
        let left = self.operand(left, moment)?;
        let right = self.operand(right, moment)?;
        Ok(Property::joined(connective, left, right))
    }

    fn matches(&mut self, expr: &Expr, start: Moment, strength: Strength) -> Fallible<Property> {
        let sere = sere(expr, start, self.context)?;
        self.context.at(expr.span).matches(&sere, strength)
    }

    fn property(&mut self, expr: &Expr, look: Look) -> Fallible<Property> {
        if look.given == Lit::FALSE {
            // Constants rule it out, as in `i > 0 -> next a[i - 1]`.
            return Ok(Property::TRUE);
        }
        let span = expr.span;
        match &expr.kind {
            ExprKind::Binary(left, rest) if let [(BinaryOp::Implies, right)] = &rest[..] => {
                self.implication(left, right, look)
            }
            _ if !expr.is_temporal() => {
                let term = self.context.checked_term(expr, look)?;
                self.context
                    .at(span)
                    .matches(&Sere::cycle(term), Strength::Weak)
            }
            ExprKind::Binary(_, rest) if rest[0].0 == BinaryOp::And => {
                let parts = expr.children().into_iter();
                let parts = parts.map(|part| self.property(part, Look::at(look.moment)));
                Ok(Property::All(parts.collect::<Fallible<_>>()?))
            }
            ExprKind::Binary(_, rest) if rest[0].0 == BinaryOp::Or => {
                self.disjunction(expr, look.moment)
            }
            _ if is_sequence(expr) => self.matches(expr, look.moment, Strength::Weak),
            ExprKind::Strong(inner) if is_sequence(inner) => {
                self.matches(inner, look.moment, Strength::Strong)
            }
            ExprKind::Strong(_) => Err(Diagnostic::at(
                span,
                "only a sequence can be made strong by a `!` after it",
            )),
            ExprKind::Prefixed(op, operand) => self.prefixed(op, operand, span),
            ExprKind::Temporal(op, sides) => self.infix(*op, sides, look.moment, span),
            ExprKind::Somewhere(_) => Err(somewhere_is_no_sequence(span)),
            ExprKind::Unary(UnaryOp::Not, operand) => {
                Ok(self.operand(operand, look.moment)?.negated())
            }
            ExprKind::Binary(left, rest) if let [(BinaryOp::Iff, right)] = &rest[..] => {
                self.joined(Connective::Iff, [left, right], look.moment)
            }
            _ => Err(Diagnostic::at(
                span,
                "this operator takes values, not sequences or properties",
            )),
        }
    }

    fn implication(&mut self, left: &Expr, right: &Expr, look: Look) -> Fallible<Property> {
        if left.is_temporal() {
            return self.joined(Connective::Implies, [left, right], look.moment);
        }
        let condition = self.context.checked_term(left, look)?;
        let given = self.context.aig().and(look.given, condition.holds);
        let then = self.property(right, Look { given, ..look })?;
        let mut builder = self.context.at(left.span);
        let left = builder.automaton(&Sere::cycle(condition))?;
        Ok(builder.implies(left, then))
    }

    /// `a || p` is `!a -> p`.
    fn disjunction(&mut self, expr: &Expr, moment: Moment) -> Fallible<Property> {
        let (temporal, booleans): (Vec<&Expr>, Vec<&Expr>) = expr
            .children()
            .into_iter()
            .partition(|part| part.is_temporal());
        let (&[property], Forms::SimpleIfPossible) = (&temporal[..], self.forms) else {
            return self.any(&expr.children(), moment);
        };
        let mut none_holds = Label::anything();
        for boolean in booleans {
            let given = none_holds.holds;
            if given == Lit::FALSE {
                break;
            }
            let term = self.context.checked_term(boolean, Look { moment, given })?;
            none_holds = none_holds.and(&Label::from(!term), self.context.aig());
        }
        let given = none_holds.holds;
        let then = self.property(property, Look { moment, given })?;
        self.context
            .at(expr.span)
            .after(&Sere::cycle(none_holds), then)
    }

    /// As a balanced tree, since a chain may be long.
    fn any(&mut self, parts: &[&Expr], moment: Moment) -> Fallible<Property> {
        if let [only] = parts {
            return self.operand(only, moment);
        }
        let (left, right) = parts.split_at(parts.len() / 2);
        let (left, right) = (self.any(left, moment)?, self.any(right, moment)?);
        Ok(Property::joined(Connective::Or, left, right))
    }

    fn prefixed(&mut self, op: &Temporal, operand: &Expr, span: Span) -> Fallible<Property> {
        match op {
            Temporal::Always => Ok(Property::Always(Box::new(
                self.property(operand, Look::LATER)?,
            ))),
            Temporal::Never if is_sequence(operand) => {
                let sere = sere(operand, Moment::AnyCycle, self.context)?;
                self.context.at(operand.span).never(&sere)
            }
            Temporal::Never => {
                let forbidden = self.operand(operand, Moment::AnyCycle)?;
                Ok(Property::Always(Box::new(forbidden.negated())))
            }
            Temporal::Eventually if is_sequence(operand) => {
                let sere = sere(operand, Moment::AnyCycle, self.context)?;
                self.context.at(operand.span).eventually(sere)
            }
            Temporal::Eventually => Ok(self.operand(operand, Moment::AnyCycle)?.some_day()),
            Temporal::Next { form, event, count } => {
                let ahead = self.ahead(form.window, event.as_deref(), count.as_deref(), span)?;
                if form.window == Window::Any && !operand.is_temporal() {
                    let term = self.context.checked_term(operand, Look::LATER)?;
                    return self.context.at(span).next_any(ahead, term, form.strength);
                }
                let then = self.property(operand, Look::LATER)?;
                let mut builder = self.context.at(span);
                match form.window {
                    Window::Any => builder.next_some(ahead, then, form.strength),
                    _ => builder.next_all(ahead, then, form.strength),
                }
            }
        }
    }

    fn ahead(
        &mut self,
        window: Window,
        event: Option<&Expr>,
        count: Option<&Count>,
        span: Span,
    ) -> Fallible<Ahead> {
        let times = count.map(|count| self.context.times(count)).transpose()?;
        let (first, last) = match (times, window) {
            (None, Window::One) => (1, 1),
            (
                Some(Times {
                    fewest,
                    most: Some(most),
                }),
                _,
            ) if window != Window::One || fewest == most => (fewest, most),
            (_, Window::One) => {
                let error = Diagnostic::at(span, "this takes one count");
                return Err(error.help("for a range, add `_a` or `_e` to its name"));
            }
            _ => {
                return Err(Diagnostic::at(
                    span,
                    "this needs a finite range, such as `[1:3]`",
                ));
            }
        };
        let rule = "the event of `next_event` must be a Boolean";
        let event = event
            .map(|event| self.boolean(event, Look::LATER, rule))
            .transpose()?;
        if event.is_some() && first == 0 {
            return Err(Diagnostic::at(
                span,
                "`next_event` counts its events from 1",
            ));
        }
        Ok(Ahead { event, first, last })
    }

    fn infix(
        &mut self,
        op: TemporalOp,
        [left, right]: &[Expr; 2],
        start: Moment,
        span: Span,
    ) -> Fallible<Property> {
        match op {
            TemporalOp::Abort => {
                let inner = self.property(left, Look::at(start))?;
                let rule = "the right side of `abort` must be a Boolean";
                let condition = self.boolean(right, Look::at(end_of(left, start)), rule)?;
                Ok(Property::Abort(Box::new(inner), condition))
            }
            TemporalOp::Implication(overlap) => {
                self.suffix_implication(left, right, overlap, start)
            }
            TemporalOp::Until(strength, overlap)
                if right.is_temporal() || self.forms == Forms::AsWritten =>
            {
                let until = Connective::Until(strength, overlap);
                self.joined(until, [left, right], Moment::AnyCycle)
            }
            TemporalOp::Until(strength, overlap) => {
                let end = self.context.checked_term(right, Look::LATER)?;
                let meanwhile = self.property(left, Look::LATER)?;
                self.context
                    .at(right.span)
                    .until(meanwhile, end, strength, overlap)
            }
            TemporalOp::Before(strength, overlap) if left.is_temporal() || right.is_temporal() => {
                let early = self.operand(left, Moment::AnyCycle)?;
                let late = self.operand(right, Moment::AnyCycle)?;
                // The later one must stay away, and unless they may overlap, in that cycle too.
                let absence = match overlap {
                    Overlap::Exclusive => Overlap::Inclusive,
                    Overlap::Inclusive => Overlap::Exclusive,
                };
                let until = Connective::Until(strength, absence);
                Ok(Property::joined(until, late.negated(), early))
            }
            TemporalOp::Before(strength, overlap) => {
                let early = self.context.checked_term(left, Look::LATER)?;
                let late = self.context.checked_term(right, Look::LATER)?;
                self.context.at(span).before(early, late, strength, overlap)
            }
        }
    }

    fn suffix_implication(
        &mut self,
        left: &Expr,
        right: &Expr,
        overlap: Overlap,
        start: Moment,
    ) -> Fallible<Property> {
        let sere = sere(left, start, self.context)?;
        let automaton = self.context.at(left.span).antecedent(sere, overlap)?;

        let last_states = automaton.states.iter().filter(|state| state.accepting);
        let given = if automaton.states.is_empty() {
            // It has a warning of its own, and the right side's errors should still show.
            Lit::TRUE
        } else {
            self.context
                .aig()
                .any(last_states.map(|state| state.label.holds))
        };
        let moment = match overlap {
            Overlap::Inclusive => end_of(left, start),
            Overlap::Exclusive => Moment::AnyCycle,
        };
        let then = self.property(right, Look { moment, given })?;
        Ok(self.context.at(left.span).implies(automaton, then))
    }
}
