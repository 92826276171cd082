//! The command that changes the run.

use num_bigint::BigInt;
use rustc_hash::FxHashSet;

use super::debugger::Debugger;
use crate::aig::{Lit, Node, Reset, Trace, Word};
use crate::check::Verdict;
use crate::circuit::{Role, Signal, Timing};
use crate::model::Model;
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
            start_at(model, signal, &value, &mut trace);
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
fn start_at(model: &Model, register: &Signal, value: &BigInt, trace: &mut Trace) {
    let run = Run::new(model, trace, None);
    let bits = register.word.low_bits(register.ty.width);
    let stores = bits.iter().map(|&bit| unset_store(&run, bit));
    let Some(stores) = stores.collect::<Option<Vec<usize>>>() else {
        return;
    };
    for (place, (bit, store)) in bits.into_iter().zip(stores).enumerate() {
        if run.recording.value(0, bit) != value.bit(place as u64) {
            trace.initial[store] ^= true;
        }
    }
}

/// The position of a latch that starts at any value, and that `bit` follows in cycle 0.
fn unset_store(run: &Run, bit: Lit) -> Option<usize> {
    let aig = &run.model.miter.aig;
    // With several clocks, a flip-flop's latch stands behind the gates of its edge.
    let has_gates = matches!(run.model.timing, Timing::Steps(_));
    let mut visited = FxHashSet::default();
    let mut stack = vec![bit];
    while let Some(lit) = stack.pop() {
        match aig.node(lit.var()) {
            Node::Latch(position) if aig.latches()[position as usize].reset == Reset::Free => {
                return Some(position as usize);
            }
            Node::And(left, right) if has_gates && visited.insert(lit.var()) => {
                for (fan_in, other) in [(left, right), (right, left)] {
                    if run.recording.value(0, other) {
                        stack.push(fan_in);
                    }
                }
            }
            _ => {}
        }
    }
    None
}
