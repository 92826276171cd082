//! The operators of sequences and properties, by the precedences of table 16-3.

use super::cursor::Parser;
use crate::property::{Overlap, Strength};
use crate::source::{Fallible, Span};
use crate::verilog::syntax::ast::{
    Abort, Choice, Connective, Event, Expr, ExprKind, Modality, Temporal, Trigger,
};

/// From the loosest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    Implication,
    Until,
    Iff,
    Or,
    And,
    Intersect,
    Within,
    Throughout,
    Delay,
    Repetition,
}

/// An operator's level, and the loosest that may stand bare on its right.
fn infix(spelling: &str) -> Option<(Connective, Level, Level)> {
    use Connective::*;
    use Overlap::{Exclusive, Inclusive};
    let to_the_right = |connective, level| (connective, level, level);
    Some(match spelling {
        "throughout" => to_the_right(Throughout, Level::Throughout),
        "within" => (Within, Level::Within, Level::Throughout),
        "intersect" => (Intersect, Level::Intersect, Level::Within),
        "and" => (And, Level::And, Level::Intersect),
        "or" => (Or, Level::Or, Level::And),
        "iff" => to_the_right(Iff, Level::Iff),
        "implies" => to_the_right(Implies, Level::Until),
        "until" => to_the_right(Until(Strength::Weak, Exclusive), Level::Until),
        "s_until" => to_the_right(Until(Strength::Strong, Exclusive), Level::Until),
        "until_with" => to_the_right(Until(Strength::Weak, Inclusive), Level::Until),
        "s_until_with" => to_the_right(Until(Strength::Strong, Inclusive), Level::Until),
        "|->" => to_the_right(Implication(Inclusive), Level::Implication),
        "|=>" => to_the_right(Implication(Exclusive), Level::Implication),
        "#-#" => to_the_right(FollowedBy(Inclusive), Level::Implication),
        "#=#" => to_the_right(FollowedBy(Exclusive), Level::Implication),
        _ => return None,
    })
}

#[derive(Clone, Copy)]
enum Prefix {
    Delay,
    Clock,
    FirstMatch,
    Not,
    WithStrength(Strength),
    Modal(Modality, Strength),
    If,
    Case,
    Abort(Abort),
}

fn prefix(spelling: &str) -> Option<Prefix> {
    Some(match spelling {
        "##" => Prefix::Delay,
        "@" => Prefix::Clock,
        "first_match" => Prefix::FirstMatch,
        "not" => Prefix::Not,
        "strong" => Prefix::WithStrength(Strength::Strong),
        "weak" => Prefix::WithStrength(Strength::Weak),
        "nexttime" => Prefix::Modal(Modality::Next, Strength::Weak),
        "s_nexttime" => Prefix::Modal(Modality::Next, Strength::Strong),
        "always" => Prefix::Modal(Modality::Always, Strength::Weak),
        "s_always" => Prefix::Modal(Modality::Always, Strength::Strong),
        "eventually" => Prefix::Modal(Modality::Eventually, Strength::Weak),
        "s_eventually" => Prefix::Modal(Modality::Eventually, Strength::Strong),
        "if" => Prefix::If,
        "case" => Prefix::Case,
        "disable" => Prefix::Abort(Abort::Disable),
        "accept_on" => Prefix::Abort(Abort::Accept),
        "reject_on" => Prefix::Abort(Abort::Reject),
        "sync_accept_on" => Prefix::Abort(Abort::SyncAccept),
        "sync_reject_on" => Prefix::Abort(Abort::SyncReject),
        _ => return None,
    })
}

impl Parser<'_> {
    /// A Boolean, a sequence or a property.
    pub(super) fn formula(&mut self) -> Fallible<Expr> {
        self.formula_from(Level::Implication)
    }

    /// The same where there is mostly a plain expression, which then nests no deeper than usual.
    pub(super) fn expression_or_formula(&mut self) -> Fallible<Expr> {
        if prefix(self.next()).is_some() {
            return self.formula();
        }
        let first = self.span();
        let left = self.expression()?;
        if infix(self.next()).is_none() && !matches!(self.next(), "##" | "[" | "dist") {
            return Ok(left);
        }
        let left = self.with_distribution(first, left)?;
        self.operators_after(first, left, Level::Implication)
    }

    pub(super) fn temporal_since(&self, first: Span, temporal: Temporal) -> Expr {
        self.expr_since(first, ExprKind::Temporal(Box::new(temporal)))
    }

    fn formula_from(&mut self, loosest: Level) -> Fallible<Expr> {
        self.nested(|parser| {
            let first = parser.span();
            let left = match prefix(parser.next()) {
                Some(operator) => {
                    let temporal = parser.after_prefix(operator, loosest)?;
                    parser.temporal_since(first, temporal)
                }
                None => parser.boolean()?,
            };
            parser.operators_after(first, left, loosest)
        })
    }

    /// `left` started at `first`.
    fn operators_after(&mut self, first: Span, mut left: Expr, loosest: Level) -> Fallible<Expr> {
        loop {
            let temporal = if self.at_repetition() {
                self.deepen()?;
                let (repetition, count) = self.repetition()?;
                Temporal::Repeat(left, repetition, count)
            } else if self.at("##") && Level::Delay >= loosest {
                self.deepen()?;
                let count = self.cycle_delay()?;
                Temporal::Delay(Some(left), count, self.formula_from(Level::Repetition)?)
            } else if let Some((connective, level, on_the_right)) = infix(self.next())
                && level >= loosest
            {
                self.deepen()?;
                self.bump();
                let right = match level {
                    Level::Until | Level::Iff => self.property_operand(on_the_right)?,
                    _ => self.formula_from(on_the_right)?,
                };
                Temporal::Infix(connective, left, right)
            } else {
                return Ok(left);
            };
            left = self.temporal_since(first, temporal);
        }
    }

    /// The last operand of an operator that makes a property. No property can stand before `|->`,
    /// so the grammar reads `not a |-> b` only as `not (a |-> b)`, against the precedences.
    fn property_operand(&mut self, loosest: Level) -> Fallible<Expr> {
        let first = self.span();
        let operand = self.formula_from(loosest)?;
        match infix(self.next()) {
            Some((_, Level::Implication, _)) => {
                self.deepen()?;
                self.nested(|parser| parser.operators_after(first, operand, Level::Implication))
            }
            _ => Ok(operand),
        }
    }

    fn after_prefix(&mut self, operator: Prefix, loosest: Level) -> Fallible<Temporal> {
        if !matches!(operator, Prefix::Delay | Prefix::Clock | Prefix::Case) {
            self.bump();
        }
        Ok(match operator {
            Prefix::Delay => {
                let count = self.cycle_delay()?;
                Temporal::Delay(None, count, self.formula_from(Level::Repetition)?)
            }
            // A clock does not change how the operators around it bind.
            Prefix::Clock => Temporal::Clocked(self.clock()?, self.formula_from(loosest)?),
            Prefix::FirstMatch => Temporal::FirstMatch(self.parenthesised()?),
            Prefix::Not => Temporal::Not(self.property_operand(Level::Intersect)?),
            Prefix::WithStrength(strength) => {
                Temporal::WithStrength(strength, self.parenthesised()?)
            }
            Prefix::Modal(modality, strength) => {
                let count = self.at("[").then(|| self.bracketed_count()).transpose()?;
                let operand = match modality {
                    Modality::Next => self.property_operand(Level::Intersect)?,
                    Modality::Always | Modality::Eventually => self.formula()?,
                };
                Temporal::Prefix(modality, strength, count, operand)
            }
            Prefix::If => {
                let (condition, then) = (self.parenthesised()?, self.formula()?);
                let otherwise = self.eat("else").then(|| self.formula()).transpose()?;
                Temporal::If(condition, then, otherwise)
            }
            Prefix::Case => self.property_case()?,
            Prefix::Abort(abort) => {
                if abort == Abort::Disable {
                    self.expect("iff")?;
                }
                Temporal::Abort(abort, self.parenthesised()?, self.formula()?)
            }
        })
    }

    fn property_case(&mut self) -> Fallible<Temporal> {
        let opener = self.bump();
        let subject = self.parenthesised()?;
        let mut arms = vec![];
        let mut default = None;
        while !self.at_closer() {
            if self.at("default") && default.is_none() {
                self.bump();
                self.eat(":");
                default = Some(self.formula()?);
            } else {
                let labels = self.list(|parser| parser.boolean().map(Choice::Value))?;
                self.expect(":")?;
                arms.push((labels, self.formula()?));
            }
            if !self.at("endcase") {
                self.expect(";")?;
            }
        }
        if !self.eat("endcase") {
            return Err(self.unclosed("endcase", opener));
        }
        Ok(Temporal::Case(subject, arms, default))
    }

    /// With its `@`.
    pub(super) fn clock(&mut self) -> Fallible<Vec<Event>> {
        let first = self.span();
        // In `@clock (a or b)`, nothing is called.
        if self.is_name_at(self.position + 1) {
            self.expect("@")?;
            return Ok(vec![Event::any_change(self.path()?)]);
        }
        match self.trigger()? {
            Trigger::Events(events) => Ok(events),
            Trigger::Implicit => Err(self.error(self.since(first), "`@*` is no clock")),
        }
    }

    /// Makes `sequence`, which started at `first`, one with match items, if they come next.
    pub(super) fn with_match_items(&mut self, first: Span, sequence: Expr) -> Fallible<Expr> {
        let comma = self.position;
        if !self.eat(",") {
            return Ok(sequence);
        }
        self.deepen()?;
        let items = self.list(|parser| {
            let first = parser.span();
            let target = parser.target()?;
            let item = parser.assignment_to(first, target)?;
            if let ExprKind::Assignment(..)
            | ExprKind::Step(..)
            | ExprKind::Call(..)
            | ExprKind::System(..) = item.kind
            {
                return Ok(item);
            }
            // It is more likely to be an expression with a stray comma.
            parser.position = comma;
            Err(parser.expected("`)`"))
        })?;
        Ok(self.temporal_since(first, Temporal::MatchItems(sequence, items)))
    }

    /// An expression, which may end in a `dist`.
    pub(super) fn boolean(&mut self) -> Fallible<Expr> {
        let first = self.span();
        let value = self.expression()?;
        self.with_distribution(first, value)
    }

    /// In an assertion `dist` is `inside`. Its weights only bias a simulation (clause 16.14.2).
    fn with_distribution(&mut self, first: Span, value: Expr) -> Fallible<Expr> {
        if !self.eat("dist") {
            return Ok(value);
        }
        self.deepen()?;
        self.expect("{")?;
        let choices = self.list(|parser| {
            let choice = parser.choice()?;
            if parser.eat(":") {
                if !parser.eat("=") && !parser.eat("/") {
                    return Err(parser.expected("`:=` or `:/`"));
                }
                parser.expression()?;
            }
            Ok(choice)
        })?;
        self.end_list("}")?;
        Ok(self.expr_since(first, ExprKind::Inside(Box::new(value), choices)))
    }
}
