//! `if` and `case`. The first arm that matches is taken, whatever the text claims of the arms.

use super::control::Fork;
use super::cover::{Cover, Overlap};
use super::executor::Executor;
use crate::aig::Lit;
use crate::source::{Fallible, Span};
use crate::verilog::design::{Case, CheckKind, Expr, If, Label, Purity, Statement};
use crate::verilog::draft::Bits;
use crate::verilog::syntax::ast::{Claims, Matching};

impl Executor<'_> {
    /// Runs one arm of `fork`. There is no result if no run takes it.
    pub(super) fn arm<T>(
        &mut self,
        fork: &mut Fork,
        is_taken: Lit,
        task: impl FnOnce(&mut Self) -> Fallible<T>,
    ) -> Fallible<Option<T>> {
        let Some(arm) = self.control.enter(fork, is_taken, self.store, self.draft) else {
            return Ok(None);
        };
        let result = task(self)?;
        self.control.close(fork, arm, self.store);
        Ok(Some(result))
    }

    /// Just one of the conditions holds.
    fn run_arms(&mut self, arms: &[(Lit, Option<&Statement>)]) -> Fallible<()> {
        let run = |this: &mut Self, arm: Option<&Statement>| match arm {
            Some(statement) => this.execute(statement),
            None => Ok(()),
        };
        if let Some(&(_, certain)) = arms.iter().find(|(is_taken, _)| *is_taken == Lit::TRUE) {
            return run(self, certain);
        }
        let mut fork = self.control.fork();
        for &(is_taken, arm) in arms {
            self.arm(&mut fork, is_taken, |this| run(this, arm))?;
        }
        self.control.join(fork, self.store, self.draft);
        Ok(())
    }

    pub(super) fn run_if(&mut self, choice: &If, span: Span) -> Fallible<()> {
        let checks_overlap = self.shared.runtime_checks && choice.claims.at_most_one;
        let mut arms = Vec::with_capacity(choice.arms.len() + 1);
        let mut matches = vec![];
        let mut is_open = Lit::TRUE;
        for (condition, statement) in &choice.arms {
            let is_needed = if checks_overlap { Lit::TRUE } else { is_open };
            let holds = self.only_if(is_needed, condition.purity, |this| {
                this.as_test(|this| this.truth(condition))
            })?;
            let holds = self.decision(holds.unwrap_or(Lit::FALSE));
            arms.push((self.draft.and(is_open, holds), Some(statement)));
            is_open = self.draft.and(is_open, !holds);
            matches.extend(self.shared.runtime_checks.then_some(holds));
        }
        self.check_claims(choice.claims, &matches, choice.otherwise.as_ref(), span);
        arms.push((is_open, choice.otherwise.as_ref()));
        self.run_arms(&arms)
    }

    pub(super) fn run_case(&mut self, case: &Case, span: Span) -> Fallible<()> {
        let subject = self.as_test(|this| this.subject(&case.subject, case.matching))?;
        let mut cover = Cover::of(&subject, case);
        let mut matches = Vec::with_capacity(case.arms.len());
        let mut is_open = Lit::TRUE;
        for (labels, _) in &case.arms {
            let exprs = labels.iter().flat_map(Label::exprs);
            let purity = exprs.map(|label| label.purity).max().unwrap_or_default();
            let is_needed = if purity == Purity::Acts {
                is_open
            } else {
                Lit::TRUE
            };
            let is_match = self.only_if(is_needed, purity, |this| {
                this.matches_any(&subject, &case.subject, labels, case.matching)
            })?;
            let is_match = self.decision(is_match.unwrap_or(Lit::FALSE));
            matches.push(is_match);
            is_open = self.draft.and(is_open, !is_match);
            if is_match == Lit::TRUE && !self.shared.runtime_checks {
                break;
            }
        }
        self.check_claims(case.claims, &matches, case.default.as_ref(), span);

        let mut arms = Vec::with_capacity(matches.len() + 1);
        let mut is_open = Lit::TRUE;
        for (&is_match, (labels, statement)) in matches.iter().zip(&case.arms) {
            let overlap = match &mut cover {
                Some(cover) => cover.add(&self.patterns(labels)?),
                None => Overlap::Possible,
            };
            let is_taken = match overlap {
                Overlap::None => is_match,
                Overlap::Possible => self.draft.and(is_open, is_match),
            };
            arms.push((is_taken, Some(statement)));
            is_open = self.draft.and(is_open, !is_match);
        }
        // Without this, a full `case` that has no default would make latches.
        if !cover.is_some_and(|cover| cover.is_full()) {
            arms.push((is_open, case.default.as_ref()));
        }
        self.run_arms(&arms)
    }

    /// The digits of each label. A range has none.
    fn patterns(&mut self, labels: &[Label]) -> Fallible<Vec<Option<Bits>>> {
        let pattern = |label: &Label| match label {
            Label::Value(value) => self.value(value).map(Some),
            Label::Range(..) => Ok(None),
        };
        labels.iter().map(pattern).collect()
    }

    fn check_claims(
        &mut self,
        claims: Claims,
        matches: &[Lit],
        rest: Option<&Statement>,
        span: Span,
    ) {
        if !self.shared.runtime_checks {
            return;
        }
        let (one, two) = self.draft.one_and_two(matches);
        let overlaps = self.draft.and(two, claims.at_most_one.into());
        let misses = self
            .draft
            .and(!one, (claims.at_least_one && rest.is_none()).into());
        let is_false = self.draft.or(overlaps, misses);
        self.hazard(CheckKind::Claim, span, is_false);
    }

    /// `value` is that of `subject`.
    pub(super) fn matches_any(
        &mut self,
        value: &[Lit],
        subject: &Expr,
        labels: &[Label],
        matching: Matching,
    ) -> Fallible<Lit> {
        let signedness = subject.ty.signedness;
        let mut matches = Vec::with_capacity(labels.len());
        for label in labels {
            match label {
                Label::Value(label) => {
                    let label = self.value(label)?;
                    matches.push(self.matches(value, &label, matching));
                }
                Label::Range(low, high) => {
                    let (mut is_below, mut is_above) = (Lit::FALSE, Lit::FALSE);
                    if let Some(low) = low {
                        let low = self.operand(low)?;
                        is_below = self.draft.is_less(value, &low, signedness);
                    }
                    if let Some(high) = high {
                        let high = self.operand(high)?;
                        is_above = self.draft.is_less(&high, value, signedness);
                    }
                    matches.push(self.draft.and(!is_below, !is_above));
                }
            }
        }
        Ok(self.draft.any(matches))
    }
}
