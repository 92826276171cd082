//! Loops that take no time, which are unrolled: fully if constants decide them, and else as far as
//! `--unwind` says, with a check that this is enough.

use super::super::state::{Jump, Phase, Sight, Slot};
use super::super::value::Decision;
use super::executor::Executor;
use crate::aig::Lit;
use crate::lang::syntax::ast::{ExprKind, Loop, LoopForm, Statement, StatementKind};
use crate::limits;
use crate::source::{Diagnostic, ErrorKind, Fallible, Span};

impl Executor<'_> {
    pub fn unroll(&mut self, statement: &Statement, repeated: &Loop) -> Fallible<()> {
        let before = self.cut_mark();
        self.scoped(|this| this.run_loop(repeated, statement.span))
            .map_err(|error| self.explain_endless(error, repeated))?;
        self.contain_loop(statement, before);
        Ok(())
    }

    /// A C programmer puts the main loop in a function, and calls that from start-up.
    fn explain_endless(&self, error: Diagnostic, repeated: &Loop) -> Diagnostic {
        let is_in_call = self.unrolling.activation().is_some();
        if self.control.phase == Phase::StartUp
            && is_in_call
            && has_literal_test(repeated)
            && error.kind() == ErrorKind::Limit
        {
            return error
                .help("start-up takes no time; for cycles, call this in a top-level `while`");
        }
        error
    }

    fn run_loop(&mut self, repeated: &Loop, span: Span) -> Fallible<()> {
        for start in &repeated.start {
            self.execute(start)?;
        }
        let entrance = self.control.entrance();
        let undecided = self.unrolling.undecided;
        let counter = self.counter(repeated)?;
        self.unrolling.enter_loop(counter);
        let unrolled = self.take_turns(repeated, span);
        self.unrolling.leave_loop();
        self.unrolling.undecided = undecided;
        unrolled?;
        self.control.land(&mut self.draft, Jump::Break, entrance);
        if !self.control.path.is_dead() {
            self.control.rejoin(entrance);
        }
        Ok(())
    }

    /// The variable that the loop's step assigns.
    fn counter(&mut self, repeated: &Loop) -> Fallible<Option<Slot>> {
        let Some(StatementKind::Assign(step)) = repeated.step.first().map(|step| &step.kind) else {
            return Ok(None);
        };
        let ExprKind::Name(name, scope) = &step.target.kind else {
            return Ok(None);
        };
        let storage = &self.scopes.lookup(name, *scope, step.target.span)?.storage;
        if !storage.is_register() {
            return Ok(storage.slot().filter(|slot| matches!(slot, Slot::Local(_))));
        }
        if !matches!(self.control.sight, Sight::Latest) {
            let message = format!(
                "`{name}` is a register, so it keeps its value for the whole cycle and cannot count turns"
            );
            let help = format!("declare a counter in the loop: `for (int {name} = …`");
            return Err(Diagnostic::at(step.target.span, message).help(help));
        }
        Ok(storage.slot())
    }

    /// Runs until no path is left in the loop. Those that leave it count as breaks.
    fn take_turns(&mut self, repeated: &Loop, span: Span) -> Fallible<()> {
        let test = repeated.test.as_ref();
        let is_endless = has_literal_test(repeated);
        // The first turn of an endless loop needs no decision, but counts toward the limit too.
        let mut undecided_turns = usize::from(is_endless);
        let mut guard_before = self.control.path.guard;
        for number in 0.. {
            if self.control.path.is_dead() {
                break;
            }
            self.unrolling.begin_turn(number);
            let Decision {
                holds: goes_on,
                is_fixed,
            } = match test {
                Some(_) if repeated.form == LoopForm::Do && number == 0 => Decision::ALWAYS,
                Some(test) => self.decision(test)?,
                None => Decision::ALWAYS,
            };
            if goes_on == Lit::FALSE && is_fixed {
                return self.jump_if(Lit::TRUE, Jump::Break, span);
            }

            // In `while (true)`, data decides through a `break` or a `return` that may have been
            // taken.
            let seems_endless =
                is_endless || repeated.form != LoopForm::For && number > limits::PRESUMED_TURNS;
            let may_have_left = self.control.path.guard != guard_before;
            let data_decides =
                !goes_on.is_constant() || goes_on == Lit::TRUE && seems_endless && may_have_left;
            if goes_on != Lit::TRUE {
                self.jump_if(!goes_on, Jump::Break, span)?;
            }
            if data_decides {
                self.unrolling.undecided += 1;
                undecided_turns += 1;
                let is_cut_off = undecided_turns > self.settings.unwind;
                self.unwinding_check(
                    &self.loop_name(span),
                    test.map_or(span, |test| test.span),
                    is_cut_off,
                );
                if is_cut_off {
                    return self.jump_if(Lit::TRUE, Jump::Break, span);
                }
            }
            guard_before = self.control.path.guard;
            self.take_turn(repeated)?;
        }
        Ok(())
    }

    fn take_turn(&mut self, repeated: &Loop) -> Fallible<()> {
        let entrance = self.control.entrance();
        self.execute_block([&repeated.body])?;
        self.control.land(&mut self.draft, Jump::Continue, entrance);
        self.control.rejoin(entrance);
        repeated.step.iter().try_for_each(|step| self.execute(step))
    }

    /// What its unwinding check is named after.
    fn loop_name(&self, span: Span) -> String {
        match self.unrolling.activation() {
            Some(activation) => activation.function.name.text.to_string(),
            None => self.sources.place(span).line.to_string(),
        }
    }
}

fn has_literal_test(repeated: &Loop) -> bool {
    let test = repeated.test.as_ref();
    test.is_none_or(|test| matches!(test.kind, ExprKind::Bool(_) | ExprKind::Number(_)))
}
