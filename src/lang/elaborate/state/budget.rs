//! Keeps the unrolling within its limits.

use crate::limits;
use crate::source::{Diagnostic, Fallible, Span};

#[derive(Default)]
pub struct Budget {
    steps: usize,
    depth: usize,
}

impl Budget {
    /// Counts `steps` of work, after which the circuit will have about `gates`.
    pub fn charge(&mut self, steps: usize, gates: usize, span: Span) -> Fallible<()> {
        self.steps = self.steps.saturating_add(steps);
        if self.steps > limits::UNROLL_STEPS {
            let message = format!(
                "unrolling the program is past the limit of {} steps",
                limits::UNROLL_STEPS
            );
            let help = "check that each loop and recursion ends, or lower `--unwind`";
            return Err(Diagnostic::past_limit(span, message).help(help));
        }
        if gates > limits::GATES {
            let message = format!("the circuit is past the limit of {} gates", limits::GATES);
            return Err(Diagnostic::past_limit(span, message)
                .help("use narrower types, or lower `--unwind`"));
        }
        Ok(())
    }

    pub fn descend(&mut self, span: Span) -> Fallible<()> {
        if self.depth >= limits::RECURSION {
            let message = format!(
                "calls and expressions nest deeper than the limit of {}",
                limits::RECURSION
            );
            return Err(Diagnostic::past_limit(span, message).help("check that the recursion ends"));
        }
        self.depth += 1;
        Ok(())
    }

    pub fn ascend(&mut self) {
        self.depth -= 1;
    }
}
