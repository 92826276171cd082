//! The operators of sequences, and their counts.

use super::elaborator::Elaborator;
use super::fault::{Bound, Fault};
use super::formula::Position;
use super::reach::Reach;
use super::scopes::{ScopeId, Symbol};
use super::tasks::is_silent;
use crate::property::Times;
use crate::verilog::design::temporal::{Sequence, SequenceKind};
use crate::verilog::design::{Assignment, ExprKind};
use crate::verilog::syntax::ast::{self, Count, ExprKind as Written, Repetition};

impl<'a> Elaborator<'a> {
    pub(super) fn sequence(&mut self, scope: ScopeId, text: &'a ast::Expr) -> Bound<Sequence> {
        self.part(scope, text, Position::Operand)?
            .into_sequence(text.span)
    }

    pub(super) fn delay(
        &mut self,
        scope: ScopeId,
        left: Option<&'a ast::Expr>,
        count: &'a Count,
        right: &'a ast::Expr,
    ) -> Bound<SequenceKind> {
        let left = left.map(|left| self.sequence(scope, left)).transpose()?;
        let times = self.times(scope, count)?;
        // `##0` and `##1` only join their operands, which may have clocks of their own.
        if left.is_none() || times.most.is_none_or(|most| most > 1) {
            self.open().tick();
        }
        let (first, mut rest) = match left {
            Some(Sequence {
                kind: SequenceKind::Delays(first, rest),
                ..
            }) => (first, rest),
            left => (left.map(Box::new), vec![]),
        };
        rest.push((times, self.sequence(scope, right)?));
        Ok(SequenceKind::Delays(first, rest))
    }

    pub(super) fn repetition(
        &mut self,
        scope: ScopeId,
        operand: &'a ast::Expr,
        repetition: Repetition,
        count: &'a Count,
    ) -> Bound<SequenceKind> {
        let times = self.times(scope, count)?;
        Ok(match repetition {
            Repetition::Consecutive => {
                SequenceKind::Repeat(Box::new(self.sequence(scope, operand)?), times)
            }
            Repetition::Goto => SequenceKind::Goto(self.boolean(scope, operand)?, times),
            Repetition::Scattered => SequenceKind::Scattered(self.boolean(scope, operand)?, times),
        })
    }

    pub(super) fn times(&mut self, scope: ScopeId, count: &'a Count) -> Bound<Times> {
        let (low, high) = match count {
            Count::Any => return Ok(Times::at_least(0)),
            Count::Some => return Ok(Times::at_least(1)),
            Count::Exactly(count) => return Ok(Times::exactly(self.count(scope, count)?)),
            Count::Range(low, high) => (low, high),
        };
        let fewest = self.count(scope, low)?;
        if self.is_unbounded(scope, high) {
            return Ok(Times::at_least(fewest));
        }
        let most = self.count(scope, high)?;
        if most < fewest {
            let message = format!("a range cannot run from {fewest} down to {most}");
            return Err(Fault::at(low.span.to(high.span), message));
        }
        Ok(Times::between(fewest, most))
    }

    pub(super) fn count(&mut self, scope: ScopeId, text: &'a ast::Expr) -> Bound<usize> {
        if self.is_unbounded(scope, text) {
            return Err(Fault::at(text.span, "`$` can only end a range"));
        }
        let count = self.integer(scope, text)?;
        usize::try_from(count)
            .map_err(|_| Fault::at(text.span, format!("a count cannot be {count}")))
    }

    /// Whether it is `$`, or an argument or a parameter that stands for that.
    pub(super) fn is_unbounded(&mut self, scope: ScopeId, text: &'a ast::Expr) -> bool {
        matches!(
            text.kind,
            Written::Dollar | Written::Name(_) | Written::Scoped(_)
        ) && matches!(self.meaning(scope, text), Ok(Symbol::Unbounded))
    }

    pub(super) fn with_match_items(
        &mut self,
        scope: ScopeId,
        operand: &'a ast::Expr,
        items: &'a [ast::Expr],
    ) -> Bound<SequenceKind> {
        let sequence = self.sequence(scope, operand)?;
        let mut assignments = vec![];
        for item in items {
            assignments.extend(self.match_item(scope, item)?);
        }
        if assignments.is_empty() {
            return Ok(sequence.kind);
        }
        Ok(SequenceKind::Assigning(Box::new(sequence), assignments))
    }

    /// There is no assignment for a call that only prints.
    fn match_item(&mut self, scope: ScopeId, item: &'a ast::Expr) -> Bound<Option<Assignment>> {
        let reach = |this: &mut Self| this.reach_of_exprs(scope, [item].into_iter());
        let has_no_effect = match &item.kind {
            Written::System(name, _) if !is_silent(&name.text) => false,
            Written::System(..) | Written::Call(..) => {
                if let Written::Call(callee, _) = &item.kind {
                    self.callee(scope, callee)?;
                }
                let reach = reach(self);
                reach.targets.is_empty() && reach.forced.is_empty() && !reach.has_check()
            }
            _ => {
                let ExprKind::Assignment(assignment, _) = self.action(scope, item)?.kind else {
                    return Err(Fault::at(item.span, "this assigns no local variable"));
                };
                return self.local_assignment(*assignment).map(Some);
            }
        };
        if has_no_effect {
            return Ok(None);
        }
        let what = "a call at the end of a match that does more than print";
        let Reach {
            mut targets,
            mut forced,
            ..
        } = reach(self);
        targets.append(&mut forced);
        Err(self.refuse_side_effects(targets, what, item.span))
    }

    pub(super) fn local_assignment(&mut self, assignment: Assignment) -> Bound<Assignment> {
        let (open, mut are_local) = (self.open(), true);
        let target = &assignment.target;
        target.for_each_root(&mut |root| are_local &= open.is_local(root));
        if !are_local {
            let name = self.sources.quote(target.span);
            let message = format!("`{name}` is no local variable, so a sequence cannot assign it");
            return Err(Fault::at(target.span, message));
        }
        self.ensure_only_reads(&assignment.value)?;
        Ok(assignment)
    }
}
