//! Unrolls a loop.
//!
//! Constants end most loops. Where data does, the gates seldom show that no run takes another turn,
//! as in `for (i = x; i > 0; i--)`, so a solver is asked.

use super::executor::Executor;
use crate::aig::Lit;
use crate::limits;
use crate::source::{Diagnostic, Fallible, Span};
use crate::verilog::design::Loop;
use crate::verilog::draft::Prover;

/// Up to here the solver is asked after each turn whose test data decides. Later, and for turns
/// that only a jump ends, it is asked at each power of two.
const WATCHED_TURNS: usize = 64;

impl Executor<'_> {
    pub(super) fn run_loop(&mut self, repeated: &Loop, span: Span) -> Fallible<()> {
        let outer_counters = self.control.counters.len();
        self.control.counters.extend(&repeated.counters);
        let mut prover = None;
        let (mut open_tests, mut open_turns) = (0_usize, 0_usize);
        while self.control.path != Lit::FALSE {
            for (position, statement) in repeated.turn.iter().enumerate() {
                let path_before = self.control.path;
                self.execute(statement)?;
                if self.control.path == path_before || self.control.path == Lit::FALSE {
                    continue;
                }
                let is_test = repeated.test == Some(position);
                open_tests += usize::from(is_test);
                open_turns += 1;
                let is_due = match open_turns {
                    ..WATCHED_TURNS => is_test,
                    _ => open_turns.is_power_of_two(),
                };
                let reached = self.reached();
                if is_due
                    && prover
                        .get_or_insert_with(Prover::new)
                        .rules_out(self.draft, reached)
                {
                    self.control.path = Lit::FALSE;
                }
            }
            if open_tests > limits::OPEN_TESTS || open_turns > limits::OPEN_TURNS {
                let limit = if open_tests > limits::OPEN_TESTS {
                    limits::OPEN_TESTS
                } else {
                    limits::OPEN_TURNS
                };
                let message =
                    format!("data may keep this loop going past the limit of {limit} turns");
                let help = "give it a constant bound too, as in `i < 8 && i < n`";
                return Err(Diagnostic::past_limit(span, message).help(help));
            }
        }
        self.control.counters.truncate(outer_counters);
        Ok(())
    }
}
