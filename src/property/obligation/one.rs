//! Follows one attempt, which a free input picks. That takes one latch for each state.

use super::outputs::Obligation;
use crate::aig::{Aig, Lit, Reset};
use crate::property::automaton::Automaton;
use crate::property::chains::{Chain, Counters, Threads};
use crate::property::form::Strength;
use crate::property::matcher::{Start, accepts, advance_all};
use crate::property::memory::{Encoding, Memory};

pub fn one_attempt(
    aig: &mut Aig,
    automaton: &Automaton,
    strength: Strength,
    start: Start,
    counters: &mut Counters,
) -> Obligation {
    let may_starve = strength == Strength::Strong && automaton.may_wait_for_ever();
    let merged = counters
        .may_serve(automaton)
        .then(|| automaton.without_twins());
    let chains = merged.as_ref().map_or(vec![], |merged| {
        Chain::all(aig, merged, Threads::OneAttempt, counters)
    });
    let has_counter = !chains.is_empty();
    // Stored witnesses list the latches of a monitor that has no counter.
    let automaton = merged.as_ref().filter(|_| has_counter).unwrap_or(automaton);
    let mut memory = Memory::new(aig, automaton, Encoding::Onehot, chains);
    let mut begins = start.begins;
    if automaton.takes_time() && !start.only_once {
        let chosen = aig.input();
        begins = aig.and(begins, chosen);
        if may_starve {
            // A loop must show one attempt that never ends, not a new one each time round.
            let began = aig.latch(Reset::Zero);
            let has_begun = aig.or(began, begins);
            aig.set_next(began, has_begun);
            begins = aig.and(begins, !began);
        } else if has_counter {
            // Random inputs would hardly ever let a long attempt run to its end.
            let is_busy = memory.is_busy(aig);
            begins = aig.and(begins, !is_busy);
        } else {
            memory.forget_if(aig, begins);
        }
    }
    let now = advance_all(aig, automaton, begins, &memory);
    let matched = accepts(aig, automaton, &now, Lit::FALSE);
    let over = aig.or(matched, start.aborted);
    memory.store(aig, &now, over);

    let busy = memory.is_busy(aig);
    let due = aig.or(begins, busy);
    let alive = aig.any(now);
    Obligation {
        dies: aig.all([due, !alive, !start.aborted]),
        waits: Vec::from_iter((may_starve && automaton.has_loop()).then_some(busy)),
    }
}
