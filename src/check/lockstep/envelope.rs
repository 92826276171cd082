//! A range for each measure in each phase, which no run leaves.
//!
//! It starts empty. A solver looks for a cycle outside it, at reset or after two cycles inside, and
//! the ranges are stretched to take that in. A bound that keeps moving is following a count, and is
//! given up, so this ends soon (widening: Cousot and Cousot).

use std::collections::BTreeMap;

use num_bigint::BigInt;

use super::measures::Measures;
use crate::aig::sim::{Simulator, broadcast};
use crate::aig::{Aig, Lit, System, VarMap};
use crate::sat::{Answer, ConeSolver, Tseitin};
use crate::work::{Meter, Stopped, Work};

/// Under a clock of its own, a register takes two steps to get its next value.
const DEPTH: usize = 2;
/// Enough for the states of a small controller, or a timer that runs a few cycles late.
const MOST_MOVES: usize = 6;
const MOST_PHASES: usize = 64;
/// What it costs to compare one measure with its bounds.
const RANGE_WORK: Work = 200;

#[derive(Default)]
pub struct Envelope {
    phases: BTreeMap<Vec<bool>, Vec<[Bound; 2]>>,
}

/// What the measures are in one cycle.
struct Point {
    phase: Vec<bool>,
    values: Vec<BigInt>,
}

/// The lower or the upper one.
struct Bound {
    value: Option<BigInt>,
    moves: usize,
}

impl Envelope {
    /// There is none if `bad` may rise inside it.
    pub fn grow(
        aig: &Aig,
        constraints: &[Lit],
        bad: Lit,
        measures: &Measures,
        meter: &Meter,
    ) -> Result<Option<Envelope>, Stopped> {
        let mut outputs = measures.lits();
        outputs.push(bad);
        let (system, _) = System::cone_of(aig, constraints, &outputs);
        let images: BTreeMap<Lit, Lit> = outputs.into_iter().zip(system.outputs.clone()).collect();
        let (measures, bad) = (measures.map(|lit| images[&lit]), images[&bad]);

        let mut envelope = Envelope::default();
        let beginnings = (0..DEPTH).map(|cycles| (Beginning::Reset, cycles));
        for (beginning, cycles) in beginnings.chain([(Beginning::Anywhere, DEPTH)]) {
            let mut path = Path::new(&system, (&measures, bad), beginning, cycles, meter);
            while let Some(point) = path.escape(&envelope)? {
                envelope.take_in(point, &measures.ceilings);
                if envelope.phases.len() > MOST_PHASES {
                    return Ok(None);
                }
            }
            if path.may_fail(&envelope)? {
                return Ok(None);
            }
        }
        let phases = envelope.phases.len();
        log::debug!(
            "an envelope of {} measures has {phases} phases",
            measures.words.len()
        );
        Ok(Some(envelope))
    }

    pub fn contains(&self, aig: &mut Aig, measures: &Measures) -> Lit {
        let mut options = vec![];
        for (phase, ranges) in &self.phases {
            let latches = measures.phase.iter().zip(phase);
            let mut conditions: Vec<Lit> = latches.map(|(lit, &is)| lit.negate_if(!is)).collect();
            for (word, [low, high]) in measures.words.iter().zip(ranges) {
                conditions.extend(low.value.iter().map(|low| !aig.less(word, &low.into())));
                conditions.extend(high.value.iter().map(|high| !aig.less(&high.into(), word)));
            }
            options.push(aig.all(conditions));
        }
        aig.any(options)
    }

    fn take_in(&mut self, Point { phase, values }: Point, ceilings: &[usize]) {
        let exactly = |value: &BigInt| Bound {
            value: Some(value.clone()),
            moves: 0,
        };
        let tight = || Vec::from_iter(values.iter().map(|value| [value, value].map(exactly)));
        let ranges = self.phases.entry(phase).or_insert_with(tight);
        for (position, ([low, high], value)) in ranges.iter_mut().zip(&values).enumerate() {
            if low.value.as_ref().is_some_and(|low| value < low) {
                low.stretch(value, None);
            }
            if high.value.as_ref().is_some_and(|high| value > high) {
                let ceiling = ceilings.get(position).map(|&ceiling| ceiling.into());
                high.stretch(value, ceiling.filter(|ceiling| value <= ceiling));
            }
        }
    }
}

impl Bound {
    fn stretch(&mut self, value: &BigInt, last_resort: Option<BigInt>) {
        self.moves += 1;
        self.value = match self.moves > MOST_MOVES {
            true => last_resort,
            false => Some(value.clone()),
        };
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Beginning {
    Reset,
    Anywhere,
}

/// Some cycles that keep the constraints and do not fail, and one more.
struct Path {
    /// The cycles alone. `logic` also has the envelopes.
    cycles: Aig,
    logic: Aig,
    solver: Tseitin<ConeSolver>,
    meter: Meter,
    is_valid: Lit,
    earlier: Vec<Measures>,
    last: Measures,
    fails: Lit,
}

impl Path {
    fn new(
        system: &System,
        (measures, bad): (&Measures, Lit),
        beginning: Beginning,
        earlier_cycles: usize,
        meter: &Meter,
    ) -> Path {
        let mut aig = Aig::default();
        let mut cycles: Vec<VarMap<Lit>> = vec![];
        let mut valid = vec![];
        for _ in 0..=earlier_cycles {
            let before = cycles.last();
            valid.extend(before.map(|before| !before.image(bad)));
            let now = aig.graft(&system.aig, |aig, leaf| {
                match (system.aig.as_latch(leaf), before) {
                    (Some(latch), Some(before)) => before.image(latch.next),
                    (Some(latch), None) if beginning == Beginning::Reset => {
                        latch.reset.value().map_or_else(|| aig.input(), Lit::from)
                    }
                    _ => aig.input(),
                }
            });
            valid.extend(now.images(&system.constraints));
            cycles.push(now);
        }
        let seen_in = |cycle: &VarMap<Lit>| measures.map(|lit| cycle.image(lit));
        let (earlier, last) = (&cycles[..earlier_cycles], &cycles[earlier_cycles]);
        Path {
            is_valid: aig.all(valid),
            logic: aig.clone(),
            cycles: aig,
            solver: Tseitin::new(meter),
            meter: meter.clone(),
            earlier: earlier.iter().map(seen_in).collect(),
            last: seen_in(last),
            fails: last.image(bad),
        }
    }

    /// A last cycle that is outside the envelope.
    fn escape(&mut self, envelope: &Envelope) -> Result<Option<Point>, Stopped> {
        let is_outside = !envelope.contains(&mut self.logic, &self.last);
        if !self.may_end_with(is_outside, envelope)? {
            return Ok(None);
        }
        // The solver knows only what its query reads.
        let inputs = self.cycles.inputs();
        let mut simulator = Simulator::new(&self.cycles);
        simulator.evaluate(|input| broadcast(self.solver.value(inputs[input].lit()) == Some(true)));
        let holds = |lit: Lit| simulator.lanes(lit) != 0;
        let phase = self.last.phase.iter().map(|&lit| holds(lit)).collect();
        let values = self.last.words.iter().map(|word| word.value(holds));
        Ok(Some(Point {
            phase,
            values: values.collect(),
        }))
    }

    fn may_fail(&mut self, envelope: &Envelope) -> Result<bool, Stopped> {
        self.may_end_with(self.fails, envelope)
    }

    /// Whether `ending` can hold after cycles inside the envelope.
    fn may_end_with(&mut self, ending: Lit, envelope: &Envelope) -> Result<bool, Stopped> {
        let ranges = envelope.phases.len() * self.last.words.len();
        self.meter
            .spend(RANGE_WORK * ranges as Work + self.cycles.node_count() as Work)?;
        let mut conditions = vec![self.is_valid, ending];
        for measures in &self.earlier {
            conditions.push(envelope.contains(&mut self.logic, measures));
        }
        Ok(self.solver.solve(&self.logic, &conditions)? == Answer::Sat)
    }
}
