//! The command that changes the run.

use num_bigint::BigInt;

use super::debugger::Debugger;
use crate::aig::{Aig, Lit, Node, Reset, Trace, Word};
use crate::check::Verdict;
use crate::circuit::{Role, Signal};
use crate::property::Kind;
use crate::report::{Run, terminal};
use crate::simulate::{Stimulus, simulate, table};
use crate::source::Error;

impl Debugger {
    pub(super) fn set(&mut self, assignment: &str) -> Result<String, Error> {
        let parts = assignment
            .split_once('=')
            .or_else(|| assignment.split_once(' '));
        let (name, value) = parts.ok_or_else(|| Error::new("`set` needs INPUT = VALUE"))?;
        let model = self.model();
        let (_, signal) = &self.signal(name)?;
        let value = table::parse_value(value.trim(), signal).map_err(Error::new)?;

        let mut trace = self.full_trace();
        if signal.role == Role::Register && self.cycle == 0 {
            start_at(&model.miter.aig, signal, &value, &mut trace);
        }
        table::assign(
            &model.miter.aig,
            signal,
            &value,
            &mut trace.inputs[self.cycle],
        );
        let wanted = Word::from(&value)
            .wrap(signal.ty.width, signal.ty.signedness)
            .constant();
        if Some(Run::new(model, &trace, None).value(self.cycle, &signal.word)) != wanted {
            return Err(Error::new(format!(
                "`{}` is no input in this cycle: the design gives it its value",
                signal.name
            )));
        }
        self.trace = trace;
        self.repeated = None;
        self.reassess()
    }

    /// Finds what the changed run does to the assumptions and properties.
    fn reassess(&mut self) -> Result<String, Error> {
        let (model, exact) = self.target.with_exact()?;
        let trace = self
            .trace
            .clone()
            .carried(&model.miter.aig, &exact.miter.aig);
        let simulation = simulate(exact, &self.selected, &Stimulus::Given(trace), 0);

        let subject = self.subject.map(|(id, _)| id);
        let mut events = vec![];
        for &(id, verdict) in &simulation.verdicts {
            let matters = subject == Some(id) || exact.property(id).kind != Kind::Cover;
            if let (true, Verdict::Failed { cycle, .. } | Verdict::Covered { cycle }) =
                (matters, verdict)
            {
                events.push((id, cycle, verdict));
            }
        }
        events.sort_by_key(|&(id, cycle, _)| (subject != Some(id), cycle));

        let mut text = String::new();
        // The model's own warnings come first, and have been shown.
        for broken in &simulation.warnings[exact.warnings.len()..] {
            text += &format!("{}\n", broken.message);
        }
        for &(id, _, verdict) in &events {
            let property = exact.property(id);
            text += &format!(
                "{}\n",
                terminal::verdict_line(&property.name, property.kind, verdict)
            );
        }
        if events.is_empty() {
            text += "now no property fails on this run\n";
        }
        self.subject = events.first().map(|&(id, cycle, _)| (id, cycle));
        Ok(text + &self.position())
    }
}

/// Starts a register at `value`, if nothing in the design sets it.
fn start_at(aig: &Aig, register: &Signal, value: &BigInt, trace: &mut Trace) {
    let bits = register.word.low_bits(register.ty.width);
    let is_unset = |bit: &Lit| {
        aig.as_latch(bit.var())
            .is_some_and(|latch| latch.reset == Reset::Free)
    };
    if !bits.iter().all(is_unset) {
        return;
    }
    for (place, bit) in bits.iter().enumerate() {
        if let Node::Latch(position) = aig.node(bit.var()) {
            trace.initial[position as usize] = value.bit(place as u64) != bit.is_negated();
        }
    }
}
