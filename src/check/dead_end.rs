//! Looks for a cycle that no run gets through, because the assumptions conflict.
//!
//! A solver is asked for ever longer runs that keep the assumptions. Most designs have no dead end,
//! and would pay the whole budget for nothing. So the search ends as soon as one of those runs
//! evidently goes on for ever.

use std::sync::Arc;

use super::endless_run;
use crate::aig::{System, Trace};
use crate::engine::{FirstState, Netlist, Unroller};
use crate::model::Model;
use crate::sat::{Answer, ConeSolver, SatLit, Solver};
use crate::source::Diagnostic;
use crate::work::{MILLISECOND, Meter, Stopped, Work};

/// How far the search looks without a bound. Only a small design gets there within the budget.
pub const DEAD_END_CYCLES: usize = 1 << 14;
/// For each question about a hollow pass.
pub const SEARCH_BUDGET: Work = 100 * MILLISECOND;
/// For each try to go on for ever from a run. One that works takes a few dozen simulated cycles.
const ENDLESS_RUN_BUDGET: Work = 3 * MILLISECOND;
/// A longer run is no better to go on from: start-up is over by then, or takes far longer.
const LONGEST_PREFIX: usize = 32;

/// A warning that names the `assumptions` at these positions.
pub fn blame(model: &Model, assumptions: &[usize], message: &str) -> Diagnostic {
    let names: Vec<String> = assumptions
        .iter()
        .map(|&position| format!("`{}`", model.assumptions[position].name))
        .collect();
    let mut diagnostic = Diagnostic::new(if names.is_empty() {
        message.to_owned()
    } else {
        format!("{message}: {}", names.join(", "))
    });
    diagnostic.span = assumptions
        .iter()
        .find_map(|&position| model.assumptions[position].span);
    diagnostic.help("properties hold trivially on runs that do not exist")
}

/// The first cycle that no run gets through, with a minimal set of assumptions that conflict there.
pub fn dead_end(model: &Model, cycles: usize) -> Option<Diagnostic> {
    if model.miter.constraints.is_empty() {
        return None;
    }
    let (system, _) = System::cone_of(&model.miter.aig, &model.miter.constraints, &[]);
    let meter = Meter::unsupervised();
    let found = find(system, cycles, &meter);
    log::debug!("the search for a dead end took {} work", meter.spent());
    let DeadEnd { cycles, conflict } = found?;
    let last = cycles - 1;
    let message = format!("no run gets through cycle {last}, because of these assumptions");
    Some(blame(model, &conflict, &message))
}

/// No run keeps the constraints at the positions `conflict` for so many `cycles`.
#[derive(Debug, PartialEq, Eq)]
struct DeadEnd {
    cycles: usize,
    conflict: Vec<usize>,
}

fn find(system: System, horizon: usize, meter: &Meter) -> Option<DeadEnd> {
    if goes_on_for_ever(&system, &Trace::zeros(&system.aig, 1), meter) {
        return None;
    }
    let netlist = Arc::new(Netlist::new(system));
    let mut search = RunSearch {
        unroller: Unroller::new(&netlist, FirstState::Reset, meter),
        system: &netlist.system,
        meter,
        constraints: vec![],
        survived: 0,
    };
    let found = meter.within(SEARCH_BUDGET, || search.deepen(horizon));
    let mut dead_end = found.ok().flatten().flatten()?;
    // There is a warning to give, so the details are worth more work. Without them it is still
    // true.
    _ = meter.within(SEARCH_BUDGET, || search.narrow(&mut dead_end));
    Some(dead_end)
}

fn goes_on_for_ever(system: &System, prefix: &Trace, meter: &Meter) -> bool {
    let attempt = || endless_run::exists_near(system, prefix, meter);
    meter.within(ENDLESS_RUN_BUDGET, attempt) == Ok(Some(true))
}

struct RunSearch<'a> {
    unroller: Unroller<ConeSolver>,
    system: &'a System,
    meter: &'a Meter,
    /// For each cycle, each constraint in it.
    constraints: Vec<Vec<SatLit>>,
    /// Some run keeps all constraints for so many cycles.
    survived: usize,
}

impl RunSearch<'_> {
    /// Asks for longer and longer runs, until there is none.
    fn deepen(&mut self, horizon: usize) -> Result<Option<DeadEnd>, Stopped> {
        let all: Vec<usize> = (0..self.system.constraints.len()).collect();
        while self.survived < horizon {
            let cycles = self.unroll_further(horizon)?;
            if !self.survives(cycles, &all)? {
                return Ok(Some(DeadEnd {
                    cycles,
                    conflict: all,
                }));
            }
            self.survived = cycles;
            if cycles <= LONGEST_PREFIX
                && goes_on_for_ever(self.system, &self.unroller.trace(cycles), self.meter)
            {
                break;
            }
        }
        Ok(None)
    }

    /// Doubles the unrolled cycles, and gives their number. It stops short where that is dear, so
    /// that the budget does not run out on cycles that are never asked about.
    fn unroll_further(&mut self, horizon: usize) -> Result<usize, Stopped> {
        let wanted = (2 * self.survived).clamp(1, horizon);
        let enough_work = self.meter.spent() + SEARCH_BUDGET / 8;
        while self.constraints.len() < wanted && self.meter.spent() < enough_work {
            let cycle = self.constraints.len();
            self.constraints.push(self.unroller.constraints(cycle));
            self.meter.spend(self.unroller.take_encoding_work())?;
        }
        Ok(self.constraints.len())
    }

    /// Whether some run keeps the constraints at the positions `kept` for so many `cycles`.
    fn survives(&mut self, cycles: usize, kept: &[usize]) -> Result<bool, Stopped> {
        let mut assumptions = vec![];
        for cycle in &self.constraints[..cycles] {
            assumptions.extend(kept.iter().map(|&position| cycle[position]));
        }
        Ok(self.unroller.solver.solve(&assumptions)? == Answer::Sat)
    }

    /// Finds the first cycle by bisection, and then drops each constraint that plays no part.
    fn narrow(&mut self, dead_end: &mut DeadEnd) -> Result<(), Stopped> {
        while dead_end.cycles - self.survived > 1 {
            let middle = self.survived.midpoint(dead_end.cycles);
            if self.survives(middle, &dead_end.conflict)? {
                self.survived = middle;
            } else {
                dead_end.cycles = middle;
            }
        }
        for candidate in dead_end.conflict.clone() {
            let mut others = dead_end.conflict.clone();
            others.retain(|&position| position != candidate);
            if !self.survives(dead_end.cycles, &others)? {
                dead_end.conflict = others;
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;
    use crate::aig::sim::{Simulator, broadcast, each_lane};
    use crate::aig::truth::VARIABLES;
    use crate::aig::{Aig, Lit, Reset, Signedness, Word};

    const LATCHES: usize = 5;

    fn random_system(random: &mut fastrand::Rng) -> System {
        let mut aig = Aig::default();
        let mut lits = vec![aig.input(), aig.input()];
        for _ in 0..LATCHES {
            let reset = [Reset::Zero, Reset::Zero, Reset::One, Reset::Free][random.usize(..4)];
            lits.push(aig.latch(reset));
        }
        let mut pick = |lits: &[Lit]| lits[random.usize(..lits.len())].negate_if(random.bool());
        for _ in 0..8 {
            lits.push(aig.and(pick(&lits), pick(&lits)));
        }
        for &latch in &lits[2..][..LATCHES] {
            aig.set_next(latch, pick(&lits));
        }
        let constraints = (0..3).map(|_| aig.or(pick(&lits), pick(&lits))).collect();
        System {
            aig,
            constraints,
            outputs: vec![],
        }
    }

    /// The fewest cycles, up to `horizon`, that no run survives, by following every state.
    fn exhaustively(system: &System, horizon: usize) -> Option<usize> {
        let latches = system.aig.latches();
        let is_reset = |state: &usize| {
            (0..LATCHES).all(|bit| latches[bit].reset.value() != Some(state >> bit & 1 == 0))
        };
        let mut states: BTreeSet<usize> = (0..1 << LATCHES).filter(is_reset).collect();
        let mut simulator = Simulator::new(&system.aig);
        (1..=horizon).find(|_| {
            for state in std::mem::take(&mut states) {
                for (bit, latch) in latches.iter().enumerate() {
                    simulator.set_latch(latch.var, broadcast(state >> bit & 1 == 1));
                }
                simulator.evaluate(|input| VARIABLES[input]);
                for lane in each_lane(simulator.all(&system.constraints) & 0xF) {
                    let next = |bit: usize| simulator.lanes(latches[bit].next) as usize >> lane & 1;
                    states.insert((0..LATCHES).map(|bit| next(bit) << bit).sum());
                }
            }
            states.is_empty()
        })
    }

    #[test]
    fn dead_ends_agree_with_exhaustive_search() {
        let mut late_dead_ends = 0;
        for seed in 0..3000 {
            let system = random_system(&mut fastrand::Rng::with_seed(seed));
            let expected = exhaustively(&system, 40);
            let found = find(system, 40, &Meter::unsupervised());
            assert_eq!(found.map(|found| found.cycles), expected, "seed {seed}");
            late_dead_ends += usize::from(expected > Some(1));
        }
        assert!(late_dead_ends > 100, "{late_dead_ends}");
    }

    /// An input must be both high and low when a wide counter reaches `cycle`.
    fn conflict_in(cycle: usize) -> System {
        let mut aig = Aig::default();
        let input = aig.input();
        let bits: Vec<Lit> = (0..32).map(|_| aig.latch(Reset::Zero)).collect();
        let count = Word::new(bits.clone(), Signedness::Unsigned);
        let next = aig.add(&count, &1.into());
        for (position, &bit) in bits.iter().enumerate() {
            aig.set_next(bit, next.bit(position));
        }
        let is_due = aig.equal(&count, &cycle.into());
        let constraints = vec![
            aig.implies(is_due, input),
            Lit::TRUE,
            aig.implies(is_due, !input),
        ];
        System {
            aig,
            constraints,
            outputs: vec![],
        }
    }

    #[test]
    fn a_conflict_is_found_after_thousands_of_cycles() {
        let expected = DeadEnd {
            cycles: 9001,
            conflict: vec![0, 2],
        };
        let found = find(conflict_in(9000), DEAD_END_CYCLES, &Meter::unsupervised());
        assert_eq!(found, Some(expected));
    }

    #[test]
    fn a_run_that_goes_on_for_ever_ends_the_search() {
        let mut system = conflict_in(9000);
        system.constraints.pop();
        let meter = Meter::unsupervised();
        assert_eq!(find(system, DEAD_END_CYCLES, &meter), None);
        assert!(meter.spent() < MILLISECOND / 10, "{}", meter.spent());
    }

    #[test]
    fn so_does_a_run_with_a_clock_that_toggles() {
        let mut system = conflict_in(9000);
        let clock = system.aig.input();
        let earlier = system.aig.delay(clock);
        system.constraints[2] = system.aig.xor(clock, earlier);
        let meter = Meter::unsupervised();
        assert_eq!(find(system, DEAD_END_CYCLES, &meter), None);
        assert!(meter.spent() < MILLISECOND, "{}", meter.spent());
    }
}
