//! The system functions that are left after elaboration, and the methods of enums.

use super::effects::Sample;
use super::executor::{Executor, Mode, View};
use super::real::real_bits;
use crate::aig::{Lit, Reset};
use crate::source::{Diagnostic, Fallible, Span};
use crate::verilog::design::{Builtin, Expr, Past, Purity, Shape};
use crate::verilog::draft::{Bits, STEP, X};

impl Executor<'_> {
    pub(super) fn builtin(
        &mut self,
        builtin: Builtin,
        operands: &[Expr],
        whole: &Expr,
    ) -> Fallible<Bits> {
        let width = whole.ty.width;
        let Some(first) = operands.first() else {
            return self.source_of_values(builtin, whole);
        };
        if let Builtin::Math(function) = builtin {
            let second = operands
                .get(1)
                .map(|second| self.real(second))
                .transpose()?;
            return Ok(real_bits(function(
                self.real(first)?,
                second.unwrap_or(0.0),
            )));
        }
        let bits = self.operand(first)?;
        Ok(match builtin {
            Builtin::CeilingLog => self.draft.ceiling_log(&bits, width),
            Builtin::CountOnes => self.draft.count_ones(&bits).low_bits(width),
            Builtin::OneHot => {
                let (one, two) = self.draft.one_and_two(&bits);
                vec![self.draft.and(one, !two)]
            }
            Builtin::OneHotOrZero => vec![!self.draft.one_and_two(&bits).1],
            Builtin::Successor(distance) => self.successor(&bits, distance, first),
            _ => {
                if self.is_constant() || first.purity == Purity::Constant {
                    return Ok(vec![(!bits.iter().all(|bit| bit.is_constant())).into()]);
                }
                vec![self.has_unknown(bits, whole)]
            }
        })
    }

    /// Only a recording can have one.
    fn has_unknown(&mut self, bits: Bits, whole: &Expr) -> Lit {
        let Some(probes) = &mut self.shared.probes else {
            self.shared.asks_for_unknowns.push(whole.span);
            return Lit::FALSE;
        };
        let mut any = Lit::FALSE;
        for bit in bits.into_iter().filter(|bit| !bit.is_constant()) {
            let is_unknown = self.draft.anything();
            probes.push((is_unknown, self.draft.settle(bit)));
            any = self.draft.or(any, is_unknown);
        }
        any
    }

    /// A function of no operands.
    fn source_of_values(&mut self, builtin: Builtin, whole: &Expr) -> Fallible<Bits> {
        self.ensure_running(whole.span)?;
        let draft = &mut *self.draft;
        let bit = |_| match builtin {
            Builtin::AnyConstant => draft.nameless_latch(Reset::Free),
            Builtin::GlobalClock => STEP,
            Builtin::FirstCycle => *(self.shared.initial_state)
                .get_or_insert_with(|| !draft.delayed(Lit::TRUE, Reset::Zero)),
            _ => draft.anything(),
        };
        Ok((0..whole.ty.width).map(bit).collect())
    }

    fn ensure_running(&self, span: Span) -> Fallible<()> {
        if self.is_constant() {
            return Err(Diagnostic::at(
                span,
                "a constant is needed here, and this is none",
            ));
        }
        Ok(())
    }

    /// A value that is no member has no successor, and gives `x`.
    fn successor(&mut self, bits: &[Lit], distance: i64, operand: &Expr) -> Bits {
        let mut result = vec![X; bits.len()];
        let Shape::Enum(definition) = &operand.ty.shape else {
            return result;
        };
        let members = &definition.members;
        for (position, (_, member)) in members.iter().enumerate() {
            let member = self.draft.settled(member.to_vec());
            let is_this = self.draft.are_equal(bits, &member);
            let next = (position as i64 + distance).rem_euclid(members.len() as i64);
            result = self
                .draft
                .choose_bits(is_this, &members[next as usize].1, &result);
        }
        result
    }

    /// The flip-flops sample at every edge, whether or not the call is reached.
    pub(super) fn past(&mut self, past: &Past, span: Span) -> Fallible<Bits> {
        self.ensure_running(span)?;
        if self.view == View::Prehistory {
            return self.value(&past.value);
        }
        if past.cycles == 0 && self.view == View::Current {
            // The sampled value of an automatic variable is its present one.
            return self.seen_as(View::Sampled(0), |this| this.operand(&past.value));
        }
        let mut bits = self.sampled(|this| this.operand(&past.value))?;
        if past.cycles == 0 {
            return Ok(bits);
        }
        let initial = self.seen_as(View::Prehistory, |this| this.operand(&past.value))?;
        if matches!(self.mode, Mode::Declaration | Mode::Initial(_)) && self.evaluated.is_none() {
            return Ok(initial);
        }
        let enable = match &past.gate {
            Some(gate) => self.sampled(|this| this.truth(gate))?,
            None => Lit::TRUE,
        };
        self.reserve(past.cycles * bits.len(), span)?;
        let clock = match past.clock {
            Some(id) => Some(self.leading_clock(&self.design.past_clocks[id.0])?),
            None => self
                .evaluated
                .as_ref()
                .and_then(|assertion| assertion.clock),
        };
        for _ in 0..past.cycles {
            for (bit, &initial) in bits.iter_mut().zip(&initial) {
                let output = self.draft.placeholder();
                let input = std::mem::replace(bit, output);
                self.effects.samples.push(Sample {
                    output,
                    input,
                    enable,
                    initial,
                    clock,
                });
            }
        }
        Ok(bits)
    }

    /// Runs `task` on the values with which the cycle began, as if on every path.
    pub(super) fn sampled<T>(
        &mut self,
        task: impl FnOnce(&mut Self) -> Fallible<T>,
    ) -> Fallible<T> {
        let floor = self.store.open_frame(0);
        self.seen_as(View::Sampled(floor), task)
    }

    pub(super) fn seen_as<T>(
        &mut self,
        view: View,
        task: impl FnOnce(&mut Self) -> Fallible<T>,
    ) -> Fallible<T> {
        let outer_view = std::mem::replace(&mut self.view, view);
        // Else an arm that the present path rules out would be missing from the past too.
        let outer_path = std::mem::replace(&mut self.control.path, Lit::TRUE);
        let outer_caller = std::mem::replace(&mut self.control.caller, Lit::TRUE);
        let outer_assumed = std::mem::take(&mut self.assumed);
        let result = task(self);
        self.view = outer_view;
        self.control.path = outer_path;
        self.control.caller = outer_caller;
        self.assumed = outer_assumed;
        result
    }
}
