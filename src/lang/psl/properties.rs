//! The operators of properties, within PSL's simple subset.

use super::context::{Context, Look, Moment};
use super::sequences::{sere, somewhere_is_no_sequence};
use super::shape::{end_of, is_sequence};
use crate::aig::Lit;
use crate::lang::syntax::ast::{
    BinaryOp, Count, Expr, ExprKind, Temporal, TemporalOp, UnaryOp, Window,
};
use crate::property::{Ahead, Label, Overlap, Property, Sere, Strength, Term, Times};
use crate::source::{Diagnostic, Fallible, Span};

pub fn lower_property(expr: &Expr, context: &mut dyn Context) -> Fallible<Property> {
    Lowering { context }.property(expr, Look::at(Moment::FirstCycle))
}

struct Lowering<'a> {
    context: &'a mut dyn Context,
}

fn outside_subset(span: Span, rule: &str) -> Diagnostic {
    Diagnostic::at(
        span,
        format!("this is outside the simple subset of PSL: {rule}"),
    )
}

impl Lowering<'_> {
    /// A Boolean, in a place where `rule` allows nothing else.
    fn boolean(&mut self, expr: &Expr, look: Look, rule: &str) -> Fallible<Term> {
        if expr.is_temporal() {
            return Err(outside_subset(expr.span, rule));
        }
        self.context.checked_term(expr, look)
    }

    /// A Boolean or a sequence, in a place where `rule` allows nothing else.
    fn sequence(&mut self, expr: &Expr, start: Moment, rule: &str) -> Fallible<Sere> {
        match expr.kind {
            ExprKind::Somewhere(_) => Err(somewhere_is_no_sequence(expr.span)),
            _ if is_sequence(expr) => sere(expr, start, self.context),
            _ => Err(outside_subset(expr.span, rule)),
        }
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
            ExprKind::Unary(UnaryOp::Not, _) => {
                let error = outside_subset(span, "only a Boolean can be negated");
                Err(error.help("to forbid a sequence, write `never {…}`"))
            }
            ExprKind::Binary(_, rest) if rest[0].0 == BinaryOp::Iff => {
                Err(outside_subset(span, "both sides of `<->` must be Booleans"))
            }
            _ => Err(Diagnostic::at(
                span,
                "this operator takes values, not sequences or properties",
            )),
        }
    }

    fn implication(&mut self, left: &Expr, right: &Expr, look: Look) -> Fallible<Property> {
        if left.is_temporal() {
            let error = outside_subset(left.span, "the left side of `->` must be a Boolean");
            return Err(error.help("after a sequence, use `|->` or `|=>`"));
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
        let [property] = temporal[..] else {
            let error = outside_subset(
                expr.span,
                "at most one side of `||` may be a sequence or a property",
            );
            return Err(error.help("for a choice between sequences, write `{{…} | {…}}`"));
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

    fn prefixed(&mut self, op: &Temporal, operand: &Expr, span: Span) -> Fallible<Property> {
        match op {
            Temporal::Always => Ok(Property::Always(Box::new(
                self.property(operand, Look::LATER)?,
            ))),
            Temporal::Never => {
                let rule = "`never` takes a Boolean or a sequence";
                let sere = self.sequence(operand, Moment::AnyCycle, rule)?;
                self.context.at(operand.span).never(&sere)
            }
            Temporal::Eventually => {
                let rule = "`eventually!` takes a Boolean or a sequence";
                let sere = self.sequence(operand, Moment::AnyCycle, rule)?;
                self.context.at(operand.span).eventually(sere)
            }
            Temporal::Next { form, event, count } => {
                let ahead = self.ahead(form.window, event.as_deref(), count.as_deref(), span)?;
                if form.window == Window::Any {
                    let rule = "`next_e` and `next_event_e` take a Boolean";
                    let term = self.boolean(operand, Look::LATER, rule)?;
                    return self.context.at(span).next_any(ahead, term, form.strength);
                }
                let then = self.property(operand, Look::LATER)?;
                self.context.at(span).next_all(ahead, then, form.strength)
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
            TemporalOp::Until(strength, overlap) => {
                let rule = "the right side of `until` must be a Boolean";
                let end = self.boolean(right, Look::LATER, rule)?;
                if overlap == Overlap::Inclusive && left.is_temporal() {
                    return Err(outside_subset(
                        left.span,
                        "both sides of `until_` must be Booleans",
                    ));
                }
                let meanwhile = self.property(left, Look::LATER)?;
                self.context
                    .at(right.span)
                    .until(meanwhile, end, strength, overlap)
            }
            TemporalOp::Before(strength, overlap) => {
                let rule = "both sides of `before` must be Booleans";
                let early = self.boolean(left, Look::LATER, rule)?;
                let late = self.boolean(right, Look::LATER, rule)?;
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
        let rule = "the left side of `|->` and `|=>` must be a sequence";
        let sere = self.sequence(left, start, rule)?;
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
