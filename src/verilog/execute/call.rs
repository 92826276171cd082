//! Runs the body of a process, a function or a task in a frame of its own.

use super::access::Landing;
use super::executor::Executor;
use super::store::Cell;
use crate::aig::Lit;
use crate::limits;
use crate::source::{Diagnostic, Fallible, Span};
use crate::verilog::design::{Body, Call};
use crate::verilog::draft::{Bits, Prover};

/// Calls that nest deeper are likely to be a recursion.
const USUAL_DEPTH: usize = 6;

impl Executor<'_> {
    /// Runs a process, for the cycles in which `condition` holds.
    pub fn run(&mut self, body: &Body, condition: Lit) -> Fallible<()> {
        self.in_frame(body, |this| {
            let mut fork = this.control.fork();
            if condition == Lit::TRUE {
                return this.execute(&body.statement);
            }
            this.arm(&mut fork, condition, |this| this.execute(&body.statement))?;
            this.arm(&mut fork, !condition, |_| Ok(()))?;
            this.control.join(fork, this.store, this.draft);
            Ok(())
        })
    }

    pub(super) fn call(&mut self, call: &Call, span: Span) -> Fallible<Bits> {
        let Some(function) = self.design.function(call.function) else {
            let message = "this function cannot be called here, since it is not elaborated";
            let help = "a function cannot give a constant to its own declarations";
            return Err(Diagnostic::at(span, message).help(help));
        };
        if self.control.call_depth > limits::CALL_DEPTH {
            let limit = limits::CALL_DEPTH;
            let message = format!("calls nest deeper than the limit of {limit} levels");
            let help = "look for a recursion that does not always end";
            return Err(Diagnostic::past_limit(span, message).help(help));
        }
        // A recursion that data ends must be seen to end, as a loop must.
        let reached = self.reached();
        if self.control.call_depth > USUAL_DEPTH
            && !reached.is_constant()
            && Prover::new().rules_out(self.draft, reached)
        {
            return Ok(vec![Lit::FALSE; function.result.ty.width]);
        }
        let mut inputs = Vec::with_capacity(call.inputs.len());
        for (position, value) in &call.inputs {
            inputs.push((*position, self.value(value)?));
        }
        self.charge(function.body.frame_bits, span)?;

        let (result, outputs) = self.in_frame(&function.body, |this| {
            for (position, bits) in inputs {
                for (slot, bit) in (this.control.frame + position..).zip(bits) {
                    this.store.set(slot, Cell::holding(bit));
                }
            }
            this.execute(&function.body.statement)?;
            let outputs = call.outputs.iter().map(|(_, local)| this.value(local));
            let outputs: Vec<Bits> = outputs.collect::<Fallible<_>>()?;
            Ok((this.value(&function.result)?, outputs))
        })?;
        for ((target, _), bits) in call.outputs.iter().zip(outputs) {
            let target = self.target(target)?;
            self.write(&target, &bits, Landing::AtOnce, span);
        }
        Ok(result)
    }

    fn in_frame<T>(
        &mut self,
        body: &Body,
        task: impl FnOnce(&mut Self) -> Fallible<T>,
    ) -> Fallible<T> {
        let (caller, path, frame) = (self.control.caller, self.control.path, self.control.frame);
        let mark = self.store.mark();
        // The callee's gates do not read the caller's path, so equal calls share them.
        self.control.caller = self.reached();
        self.control.path = Lit::TRUE;
        self.control.frame = self.store.open_frame(body.frame_bits);
        self.control.call_depth += 1;
        let result = task(self);
        self.control.call_depth -= 1;
        self.store.close_frame(self.control.frame, mark);
        (self.control.caller, self.control.path, self.control.frame) = (caller, path, frame);
        result
    }
}
