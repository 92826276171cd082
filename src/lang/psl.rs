//! Every operator of the language in terms of the core forms, within PSL's simple subset.

use crate::aig::{Aig, Lit};
use crate::lang::syntax::ast::*;
use crate::property::{Automaton, Label, Property, Sere, Term};
use crate::source::{Diagnostic, Fallible, Span};

/// The design, as far as a property needs it.
pub trait Context {
    /// The value of a Boolean, which matters only while `given` holds.
    fn boolean(&mut self, expr: &Expr, given: Lit) -> Fallible<Lit>;
    /// The value of a constant that is not negative.
    fn count(&mut self, expr: &Expr) -> Fallible<usize>;
    fn aig(&mut self) -> &mut Aig;
}

pub fn lower_property(expr: &Expr, context: &mut dyn Context) -> Fallible<Property> {
    Lowering { context }.property(expr)
}

pub fn lower_sequence(expr: &Expr, context: &mut dyn Context) -> Fallible<Automaton> {
    Lowering { context }.sequence(expr)
}

struct Lowering<'a> {
    context: &'a mut dyn Context,
}

/// The fewest and the most times, as in [`Sere::Repeat`].
type Range = (usize, Option<usize>);

fn repeat(body: Sere, (fewest, most): Range) -> Sere {
    Sere::Repeat {
        body: Box::new(body),
        fewest,
        most,
    }
}

fn cycle(label: impl Into<Label>) -> Sere {
    Sere::Cycle(label.into())
}

fn any_cycles(range: Range) -> Sere {
    repeat(cycle(Label::anything()), range)
}

/// `event[->range]`.
fn goto(event: Term, range: Range) -> Sere {
    repeat(
        Sere::Concat(vec![repeat(cycle(!event), (0, None)), cycle(event)]),
        range,
    )
}

fn outside_subset(span: Span, rule: &str) -> Diagnostic {
    Diagnostic::at(
        span,
        format!("this is outside the simple subset of PSL: {rule}"),
    )
}

fn is_sequence(expr: &Expr) -> bool {
    match &expr.kind {
        ExprKind::Sequence(_) | ExprKind::Join(..) | ExprKind::Repeat(..) => true,
        ExprKind::Binary(first, rest) if expr.is_temporal() => {
            rest[0].0.between_sequences().is_some()
                && is_sequence(first)
                && rest.iter().all(|(_, right)| is_sequence(right))
        }
        _ => !expr.is_temporal(),
    }
}

impl Lowering<'_> {
    fn term_given(&mut self, expr: &Expr, given: Lit) -> Fallible<Term> {
        Ok(Term {
            holds: self.context.boolean(expr, given)?,
            span: expr.span,
            negated: false,
        })
    }

    /// A Boolean, in a place where `rule` allows nothing else.
    fn term(&mut self, expr: &Expr, rule: &str) -> Fallible<Term> {
        if expr.is_temporal() {
            Err(outside_subset(expr.span, rule))
        } else {
            self.term_given(expr, Lit::TRUE)
        }
    }

    fn range(&mut self, count: &Count) -> Fallible<Range> {
        let fewest = self.context.count(&count.low)?;
        match &count.high {
            Upper::Same => Ok((fewest, Some(fewest))),
            Upper::Unbounded => Ok((fewest, None)),
            Upper::At(high) => match self.context.count(high)? {
                most if most >= fewest => Ok((fewest, Some(most))),
                most => Err(Diagnostic::at(
                    count.low.span.to(high.span),
                    format!("this range is reversed: {fewest} is above {most}"),
                )
                .help("put the smaller count first")),
            },
        }
    }

    fn automaton(&mut self, sere: &Sere, span: Span) -> Fallible<Automaton> {
        Automaton::new(sere, span, self.context.aig())
    }

    fn sequence(&mut self, expr: &Expr) -> Fallible<Automaton> {
        let sere = self.sere(expr)?;
        self.automaton(&sere, expr.span)
    }

    fn sere(&mut self, expr: &Expr) -> Fallible<Sere> {
        match &expr.kind {
            _ if !expr.is_temporal() => self.term_given(expr, Lit::TRUE).map(cycle),
            ExprKind::Sequence(inner) => self.sere(inner),
            ExprKind::Join(op, parts) => self.join(*op, parts.iter()),
            ExprKind::Repeat(body, repetition) => {
                self.repetition(body.as_deref(), repetition, expr.span)
            }
            ExprKind::Binary(first, rest) if let Some(op) = rest[0].0.between_sequences() => self
                .join(
                    op,
                    std::iter::once(&**first).chain(rest.iter().map(|(_, right)| right)),
                ),
            ExprKind::Somewhere(_) => Err(somewhere_is_no_sequence(expr.span)),
            _ => Err(Diagnostic::at(
                expr.span,
                "a sequence or a Boolean is needed here, and this is a property",
            )),
        }
    }

    fn join<'e>(&mut self, op: SereOp, parts: impl Iterator<Item = &'e Expr>) -> Fallible<Sere> {
        let parts = parts
            .map(|part| self.sere(part))
            .collect::<Fallible<Vec<Sere>>>()?;
        let within = |inner, outer| {
            Sere::Intersect(vec![
                Sere::Concat(vec![any_cycles((0, None)), inner, any_cycles((0, None))]),
                outer,
            ])
        };
        Ok(match op {
            SereOp::Concat => Sere::Concat(parts),
            SereOp::Fuse => Sere::Fuse(parts),
            SereOp::Either => Sere::Either(parts),
            SereOp::Intersect => Sere::Intersect(parts),
            SereOp::Both => Sere::Both(parts),
            SereOp::Within => parts
                .into_iter()
                .reduce(within)
                .expect("an operator has operands"),
        })
    }

    fn repetition(
        &mut self,
        body: Option<&Expr>,
        repetition: &Repetition,
        span: Span,
    ) -> Fallible<Sere> {
        let range = match (&repetition.count, repetition.kind) {
            (Some(count), _) => self.range(count)?,
            (None, RepeatKind::Plus) => (1, None),
            (None, RepeatKind::Goto) => (1, Some(1)),
            (None, _) => (0, None),
        };
        if matches!(repetition.kind, RepeatKind::Consecutive | RepeatKind::Plus) {
            return Ok(repeat(
                body.map_or(Ok(cycle(Label::anything())), |body| self.sere(body))?,
                range,
            ));
        }
        let event = body.filter(|body| !body.is_temporal());
        let event = event.ok_or_else(|| {
            Diagnostic::at(
                span,
                "`[=…]` and `[->…]` count the cycles in which a Boolean holds, so they need one",
            )
        })?;
        let event = self.term_given(event, Lit::TRUE)?;
        Ok(match repetition.kind {
            RepeatKind::Goto => goto(event, range),
            _ => Sere::Concat(vec![goto(event, range), repeat(cycle(!event), (0, None))]),
        })
    }

    fn matches(&mut self, sere: Sere, strength: Strength, span: Span) -> Fallible<Property> {
        Ok(Property::Matches(self.automaton(&sere, span)?, strength))
    }

    fn after(
        &mut self,
        sere: Sere,
        then: Property,
        span: Span,
        written: Option<Span>,
    ) -> Fallible<Property> {
        Ok(Property::Implies {
            left: self.automaton(&sere, span)?,
            then: Box::new(then),
            written,
        })
    }

    /// `property`, and if it is strong, that `awaited` comes.
    fn awaiting(
        &mut self,
        property: Property,
        awaited: Sere,
        strength: Strength,
        span: Span,
    ) -> Fallible<Property> {
        match strength {
            Strength::Weak => Ok(property),
            Strength::Strong => Ok(Property::All(vec![
                property,
                self.matches(awaited, strength, span)?,
            ])),
        }
    }

    fn sere_operand(&mut self, expr: &Expr, rule: &str) -> Fallible<Sere> {
        match expr.kind {
            ExprKind::Somewhere(_) => Err(somewhere_is_no_sequence(expr.span)),
            _ if is_sequence(expr) => self.sere(expr),
            _ => Err(outside_subset(expr.span, rule)),
        }
    }

    fn property(&mut self, expr: &Expr) -> Fallible<Property> {
        self.property_given(expr, Lit::TRUE)
    }

    /// `given` is the left side of the implications that lead here in the same cycle.
    fn property_given(&mut self, expr: &Expr, given: Lit) -> Fallible<Property> {
        let span = expr.span;
        match &expr.kind {
            // Constants rule it out, as in `i > 0 -> next a[i - 1]`.
            _ if given == Lit::FALSE => Ok(Property::All(vec![])),
            ExprKind::Binary(left, rest) if let [(BinaryOp::Implies, right)] = &rest[..] => {
                if left.is_temporal() {
                    let error =
                        outside_subset(left.span, "the left side of `->` must be a Boolean");
                    return Err(error.help("after a sequence, use `|->` or `|=>`"));
                }
                let condition = self.term_given(left, given)?;
                let given = self.context.aig().and(given, condition.holds);
                let then = self.property_given(right, given)?;
                self.after(cycle(condition), then, left.span, Some(left.span))
            }
            _ if !expr.is_temporal() => {
                let term = self.term_given(expr, given)?;
                self.matches(cycle(term), Strength::Weak, span)
            }
            ExprKind::Binary(first, rest) if matches!(rest[0].0, BinaryOp::And | BinaryOp::Or) => {
                let parts = std::iter::once(&**first).chain(rest.iter().map(|(_, right)| right));
                match rest[0].0 {
                    BinaryOp::And => Ok(Property::All(
                        parts
                            .map(|part| self.property(part))
                            .collect::<Fallible<_>>()?,
                    )),
                    _ => self.disjunction(parts.collect(), span),
                }
            }
            _ if is_sequence(expr) => Ok(Property::Matches(self.sequence(expr)?, Strength::Weak)),
            ExprKind::Strong(inner) if is_sequence(inner) => {
                Ok(Property::Matches(self.sequence(inner)?, Strength::Strong))
            }
            ExprKind::Strong(_) => Err(Diagnostic::at(
                span,
                "only a sequence can be made strong by a `!` after it",
            )),
            ExprKind::Prefixed(op, operand) => self.prefixed(op, operand, span),
            ExprKind::Temporal(op, sides) => self.temporal(*op, &sides[0], &sides[1], span),
            ExprKind::Somewhere(_) => Err(somewhere_is_no_sequence(span)),
            ExprKind::Unary(UnaryOp::Not, _) => {
                Err(outside_subset(span, "only a Boolean can be negated")
                    .help("to forbid a sequence, write `never {…}`"))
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

    fn disjunction(&mut self, parts: Vec<&Expr>, span: Span) -> Fallible<Property> {
        let (temporal, booleans): (Vec<&Expr>, Vec<&Expr>) =
            parts.into_iter().partition(|part| part.is_temporal());
        let [property] = temporal[..] else {
            let error = outside_subset(
                span,
                "at most one side of `||` may be a sequence or a property",
            );
            return Err(error.help("for a choice between sequences, write `{{…} | {…}}`"));
        };
        let mut none_holds = Label::anything();
        for boolean in booleans {
            if none_holds.holds == Lit::FALSE {
                break;
            }
            let term = self.term_given(boolean, none_holds.holds)?;
            none_holds = none_holds.and(&(!term).into(), self.context.aig());
        }
        let then = self.property_given(property, none_holds.holds)?;
        self.after(cycle(none_holds), then, span, None)
            .map(unwritten)
    }

    fn prefixed(&mut self, op: &Temporal, operand: &Expr, span: Span) -> Fallible<Property> {
        match op {
            Temporal::Always => Ok(Property::Always(Box::new(self.property(operand)?))),
            Temporal::Never => {
                let sere = self.sere_operand(operand, "`never` takes a Boolean or a sequence")?;
                Ok(Property::Always(Box::new(Property::forbids(
                    self.automaton(&sere, operand.span)?,
                ))))
            }
            Temporal::Eventually => {
                let sere =
                    self.sere_operand(operand, "`eventually!` takes a Boolean or a sequence")?;
                self.matches(
                    Sere::Fuse(vec![any_cycles((1, None)), sere]),
                    Strength::Strong,
                    operand.span,
                )
            }
            Temporal::Next { form, event, count } => {
                self.next(*form, event.as_deref(), count.as_deref(), operand, span)
            }
        }
    }

    fn next(
        &mut self,
        form: NextForm,
        event: Option<&Expr>,
        count: Option<&Count>,
        operand: &Expr,
        span: Span,
    ) -> Fallible<Property> {
        let (first, last) = match (
            count.map(|count| self.range(count)).transpose()?,
            form.window,
        ) {
            (None, Window::One) => (1, 1),
            (Some((first, Some(last))), window) if window != Window::One || first == last => {
                (first, last)
            }
            (_, Window::One) => {
                return Err(Diagnostic::at(span, "this takes one count")
                    .help("for a range, add `_a` or `_e` to its name"));
            }
            _ => {
                return Err(Diagnostic::at(
                    span,
                    "this needs a finite range, such as `[1:3]`",
                ));
            }
        };
        let event = event
            .map(|event| self.term(event, "the event of `next_event` must be a Boolean"))
            .transpose()?;
        let (window, whole_window) = match event {
            Some(_) if first == 0 => {
                return Err(Diagnostic::at(
                    span,
                    "`next_event` counts its events from 1",
                ));
            }
            Some(event) => (
                goto(event, (first, Some(last))),
                goto(event, (last, Some(last))),
            ),
            None => (
                any_cycles((first + 1, Some(last + 1))),
                any_cycles((1, Some(1))),
            ),
        };
        if form.window == Window::Any {
            let term = self.term(operand, "`next_e` and `next_event_e` take a Boolean")?;
            return self.matches(Sere::Fuse(vec![window, cycle(term)]), form.strength, span);
        }
        let then = self.property(operand)?;
        let in_window = unwritten(self.after(window, then, span, None)?);
        // Runs are endless, so a later cycle always comes. An event may not.
        self.awaiting(
            in_window,
            whole_window,
            event.map_or(Strength::Weak, |_| form.strength),
            span,
        )
    }

    fn temporal(
        &mut self,
        op: TemporalOp,
        left: &Expr,
        right: &Expr,
        span: Span,
    ) -> Fallible<Property> {
        match op {
            TemporalOp::Abort => {
                let inner = Box::new(self.property(left)?);
                Ok(Property::Abort(
                    inner,
                    self.term(right, "the right side of `abort` must be a Boolean")?
                        .holds,
                ))
            }
            TemporalOp::Implication(overlap) => {
                let mut sere =
                    self.sere_operand(left, "the left side of `|->` and `|=>` must be a sequence")?;
                if overlap == Overlap::Exclusive {
                    sere = Sere::Concat(vec![sere, cycle(Label::anything())]);
                }
                let automaton = self.automaton(&sere, left.span)?;
                let last_terms = automaton
                    .states
                    .iter()
                    .filter(|state| state.accepting)
                    .map(|state| state.label.holds);
                let given = if automaton.states.is_empty() {
                    Lit::TRUE
                } else {
                    self.context.aig().any(last_terms)
                };
                let then = Box::new(self.property_given(right, given)?);
                Ok(Property::Implies {
                    left: automaton,
                    then,
                    written: Some(left.span),
                })
            }
            TemporalOp::Until(strength, overlap) => {
                let end = self.term(right, "the right side of `until` must be a Boolean")?;
                let (waiting, then) = match overlap {
                    Overlap::Exclusive => (repeat(cycle(!end), (1, None)), self.property(left)?),
                    Overlap::Inclusive if left.is_temporal() => {
                        return Err(outside_subset(
                            left.span,
                            "both sides of `until_` must be Booleans",
                        ));
                    }
                    Overlap::Inclusive => (
                        Sere::Concat(vec![
                            repeat(cycle(!end), (0, None)),
                            cycle(Label::anything()),
                        ]),
                        self.property(left)?,
                    ),
                };
                let meanwhile = unwritten(self.after(waiting, then, span, None)?);
                self.awaiting(meanwhile, goto(end, (1, Some(1))), strength, right.span)
            }
            TemporalOp::Before(strength, overlap) => {
                let rule = "both sides of `before` must be Booleans";
                let (early, late) = (self.term(left, rule)?, self.term(right, rule)?);
                let aig = self.context.aig();
                let neither = Label::from(!early).and(&(!late).into(), aig);
                let in_time = match overlap {
                    Overlap::Inclusive => early.into(),
                    Overlap::Exclusive => Label::from(early).and(&(!late).into(), aig),
                };
                self.matches(
                    Sere::Concat(vec![repeat(cycle(neither), (0, None)), cycle(in_time)]),
                    strength,
                    span,
                )
            }
        }
    }
}

/// Marks an implication's left side as no sequence of the user's, so that no warning speaks of it.
fn unwritten(mut property: Property) -> Property {
    if let Property::Implies { left, .. } = &mut property {
        left.span = None;
    }
    property
}

fn somewhere_is_no_sequence(span: Span) -> Diagnostic {
    Diagnostic::at(
        span,
        "a block with `&&` at its top asks for several matches, so it is no sequence",
    )
    .help("use it with `@guarantee_sere_invariant`, or give each side a block of its own")
}
