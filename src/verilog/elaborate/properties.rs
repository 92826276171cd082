//! The operators of properties, and the choice among all temporal operators.

use super::elaborator::Elaborator;
use super::fault::{Bound, Fault};
use super::formula::{Position, Typed};
use super::scopes::ScopeId;
use super::sizing::{binary, concatenation, unary};
use crate::property::{Strength, Times};
use crate::source::{Diagnostic, Span};
use crate::verilog::design::temporal::{
    Abort, Outcome, Property, PropertyKind, Sequence, SequenceKind, Watch,
};
use crate::verilog::design::{Expr, Label};
use crate::verilog::syntax::ast::{
    self, BinaryOp, Choice, Connective, Count, Modality, Temporal, UnaryOp,
};

fn sequence(kind: SequenceKind, span: Span) -> Typed {
    Typed::Sequence(Sequence { kind, span })
}

fn property(kind: PropertyKind, span: Span) -> Typed {
    Typed::Property(Property { kind, span })
}

impl<'a> Elaborator<'a> {
    fn property(&mut self, scope: ScopeId, text: &'a ast::Expr) -> Bound<Box<Property>> {
        let typed = self.part(scope, text, Position::Operand)?;
        Ok(Box::new(typed.into_property()))
    }

    pub(super) fn operator(
        &mut self,
        scope: ScopeId,
        operator: &'a Temporal,
        position: Position,
        span: Span,
    ) -> Bound<Typed> {
        Ok(match operator {
            Temporal::Delay(left, count, right) => {
                sequence(self.delay(scope, left.as_ref(), count, right)?, span)
            }
            Temporal::Repeat(operand, repetition, count) => {
                sequence(self.repetition(scope, operand, *repetition, count)?, span)
            }
            Temporal::MatchItems(operand, items) => {
                sequence(self.with_match_items(scope, operand, items)?, span)
            }
            Temporal::FirstMatch(operand) => {
                let operand = Box::new(self.sequence(scope, operand)?);
                sequence(SequenceKind::FirstMatch(operand), span)
            }
            Temporal::Infix(connective, left, right) => {
                self.infix(scope, *connective, [left, right], span)?
            }
            Temporal::Not(operand) => {
                property(PropertyKind::Not(self.property(scope, operand)?), span)
            }
            Temporal::WithStrength(strength, operand) => {
                let operand = self.sequence(scope, operand)?;
                property(PropertyKind::Sequence(operand, Some(*strength)), span)
            }
            Temporal::Prefix(modality, strength, count, operand) => {
                let form = (*modality, *strength);
                property(
                    self.modal(scope, form, count.as_ref(), operand, span)?,
                    span,
                )
            }
            Temporal::If(test, then, otherwise) => {
                let arm = (self.boolean(scope, test)?, *self.property(scope, then)?);
                let otherwise = self.last_arm(scope, otherwise.as_ref())?;
                property(PropertyKind::Choice(vec![arm], otherwise), span)
            }
            Temporal::Case(subject, arms, default) => {
                let arms = self.case_arms(scope, subject, arms)?;
                let default = self.last_arm(scope, default.as_ref())?;
                property(PropertyKind::Choice(arms, default), span)
            }
            Temporal::Abort(abort, condition, operand) => {
                self.abort(scope, *abort, [condition, operand], position, span)?
            }
            Temporal::Clocked(events, operand) => {
                let clock = self.written_clock(scope, events);
                self.on_clock(clock, |this| this.part(scope, operand, position))?
            }
        })
    }

    fn infix(
        &mut self,
        scope: ScopeId,
        connective: Connective,
        [left, right]: [&'a ast::Expr; 2],
        span: Span,
    ) -> Bound<Typed> {
        let sequences = |this: &mut Self| -> Bound<[Sequence; 2]> {
            Ok([this.sequence(scope, left)?, this.sequence(scope, right)?])
        };
        let properties = |this: &mut Self| -> Bound<Box<[Property; 2]>> {
            Ok(Box::new([
                *this.property(scope, left)?,
                *this.property(scope, right)?,
            ]))
        };
        Ok(match connective {
            Connective::Throughout => {
                let condition = self.boolean(scope, left)?;
                let operand = Box::new(self.sequence(scope, right)?);
                sequence(SequenceKind::Throughout(condition, operand), span)
            }
            Connective::Within => sequence(SequenceKind::Within(Box::new(sequences(self)?)), span),
            Connective::Intersect => {
                sequence(SequenceKind::Intersect(sequences(self)?.into()), span)
            }
            Connective::And | Connective::Or => {
                let left = self.part(scope, left, Position::Operand)?;
                let right = self.part(scope, right, Position::Operand)?;
                if connective == Connective::And {
                    conjunction(left, right, span)
                } else {
                    disjunction(left, right, span)
                }
            }
            Connective::Iff => property(PropertyKind::Iff(properties(self)?), span),
            Connective::Implies => property(PropertyKind::Implies(properties(self)?), span),
            Connective::Until(strength, overlap) => {
                self.open().tick();
                property(
                    PropertyKind::Until(properties(self)?, strength, overlap),
                    span,
                )
            }
            Connective::Implication(overlap) => {
                let (trigger, then) = (self.sequence(scope, left)?, self.property(scope, right)?);
                property(PropertyKind::Implication(trigger, overlap, then), span)
            }
            Connective::FollowedBy(overlap) => {
                let (first, then) = (self.sequence(scope, left)?, self.property(scope, right)?);
                property(PropertyKind::FollowedBy(first, overlap, then), span)
            }
        })
    }

    fn modal(
        &mut self,
        scope: ScopeId,
        (modality, strength): (Modality, Strength),
        count: Option<&'a Count>,
        operand: &'a ast::Expr,
        span: Span,
    ) -> Bound<PropertyKind> {
        self.open().tick();
        let times = count.map(|count| self.times(scope, count)).transpose()?;
        let range = times.unwrap_or(Times::at_least(0));
        let operand = self.property(scope, operand)?;
        let endless = |written: &str, meant: &str| {
            let error = Diagnostic::at(span, format!("`{written}` needs a range that ends"));
            Err(error
                .help(format!("without an end, write `{meant}`"))
                .into())
        };
        match (modality, strength, range.most) {
            (Modality::Next, ..) => match count {
                None | Some(Count::Exactly(_)) => {
                    let cycles = times.map_or(1, |times| times.fewest);
                    Ok(PropertyKind::Next(cycles, operand))
                }
                Some(_) => Err(Fault::at(span, "`nexttime` takes a count, and no range")),
            },
            (Modality::Always, Strength::Strong, None) => endless("s_always", "always"),
            (Modality::Eventually, Strength::Weak, None) => endless("eventually", "s_eventually"),
            (Modality::Always, ..) => Ok(PropertyKind::Always(range, operand)),
            (Modality::Eventually, ..) => Ok(PropertyKind::Eventually(range, operand)),
        }
    }

    fn last_arm(
        &mut self,
        scope: ScopeId,
        arm: Option<&'a ast::Expr>,
    ) -> Bound<Option<Box<Property>>> {
        arm.map(|arm| self.property(scope, arm)).transpose()
    }

    fn case_arms(
        &mut self,
        scope: ScopeId,
        subject: &'a ast::Expr,
        arms: &'a [(Vec<Choice>, ast::Expr)],
    ) -> Bound<Vec<(Expr, Property)>> {
        self.open().tick();
        let choices: Vec<&[Choice]> = arms.iter().map(|(choices, _)| &choices[..]).collect();
        let (subject, labels) = self.comparands(scope, subject, &choices)?;
        let mut typed = vec![];
        for (labels, (_, arm)) in labels.iter().zip(arms) {
            let mut matches = vec![];
            for label in labels.iter().flat_map(Label::exprs) {
                let (subject, span) = (subject.clone(), label.span);
                matches.push(binary(BinaryOp::Identical, subject, label.clone(), span)?);
            }
            let span = matches[0].span.to(matches[matches.len() - 1].span);
            let test = unary(UnaryOp::Or, concatenation(matches, span)?, span)?;
            self.ensure_only_reads(&test)?;
            typed.push((test, *self.property(scope, arm)?));
        }
        Ok(typed)
    }

    fn abort(
        &mut self,
        scope: ScopeId,
        abort: ast::Abort,
        [condition, operand]: [&'a ast::Expr; 2],
        position: Position,
        span: Span,
    ) -> Bound<Typed> {
        let condition = self.unclocked_boolean(scope, condition)?;
        let (outcome, watch) = match abort {
            ast::Abort::Disable if position == Position::Top && self.open().disable.is_none() => {
                self.open().disable = Some(condition);
                return self.part(scope, operand, position);
            }
            ast::Abort::Disable => {
                let message = "`disable iff` can stand only once, at the top of an assertion";
                let error = Diagnostic::at(span, message);
                return Err(error.help("further in, write `accept_on`").into());
            }
            ast::Abort::Accept => (Outcome::Accept, Watch::Always),
            ast::Abort::Reject => (Outcome::Reject, Watch::Always),
            ast::Abort::SyncAccept => (Outcome::Accept, Watch::AtTicks),
            ast::Abort::SyncReject => (Outcome::Reject, Watch::AtTicks),
        };
        if watch == Watch::AtTicks {
            self.open().tick();
        }
        let abort = Abort {
            condition,
            outcome,
            watch,
        };
        let operand = self.property(scope, operand)?;
        Ok(property(PropertyKind::Abort(abort, operand), span))
    }
}

/// Of two sequences it is a sequence. A chain stays flat.
fn conjunction(left: Typed, right: Typed, span: Span) -> Typed {
    match (left, right) {
        (Typed::Sequence(left), Typed::Sequence(right)) => {
            let mut operands = match left.kind {
                SequenceKind::And(operands) => operands,
                _ => vec![left],
            };
            operands.push(right);
            sequence(SequenceKind::And(operands), span)
        }
        (left, right) => {
            let operands = vec![left.into_property(), right.into_property()];
            property(PropertyKind::And(operands), span)
        }
    }
}

fn disjunction(left: Typed, right: Typed, span: Span) -> Typed {
    match (left, right) {
        (Typed::Sequence(left), Typed::Sequence(right)) => {
            let mut operands = match left.kind {
                SequenceKind::Or(operands) => operands,
                _ => vec![left],
            };
            operands.push(right);
            sequence(SequenceKind::Or(operands), span)
        }
        (left, right) => {
            let operands = vec![left.into_property(), right.into_property()];
            property(PropertyKind::Or(operands), span)
        }
    }
}
