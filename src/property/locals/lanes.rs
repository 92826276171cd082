//! A lane is a register for each kept bit, which is lent to one attempt until that is over.
//!
//! It runs the automaton itself, to know when to assign and when it is free again. That is right
//! only if all threads that go on agree on the values, so the automaton must be deterministic, or
//! assign nothing.

use indexmap::IndexMap;

use super::needs::{Flow, restricted};
use super::unfold::Plain;
use crate::aig::{Aig, Lit, Reset};
use crate::property::automaton::StateId;
use crate::property::bits::{Bits, Valuation};
use crate::property::determinise::Ends;
use crate::property::matcher::{Start, accepts, advance_all};
use crate::property::memory::{Encoding, Memory};

pub struct Lane {
    /// It takes the attempt that is offered in this cycle.
    pub takes: Lit,
    /// The sequence, for the attempts that it takes.
    pub plain: Plain,
}

impl Lane {
    pub fn new(
        aig: &mut Aig,
        bits: &mut Bits,
        flow: &Flow,
        incoming: &Valuation,
        ends: Ends,
        offer: Start,
    ) -> Lane {
        let memory = Memory::new(aig, flow.automaton, Encoding::Onehot, vec![]);
        let is_busy = memory.is_busy(aig);
        let takes = aig.and(offer.begins, !is_busy);

        let kept = flow.kept();
        let registers: Valuation =
            (kept.iter().map(|&bit| (bit, aig.latch(Reset::Zero)))).collect();
        let mut values = incoming.clone();
        for (&bit, &register) in &registers {
            let first = *incoming.get(&bit).unwrap_or(&register);
            values.insert(bit, aig.mux(is_busy, register, first));
        }

        let mut automaton = flow.automaton.clone();
        let mut assigned = vec![];
        let mut endings: IndexMap<Valuation, Vec<StateId>> = IndexMap::new();
        for (id, state) in flow.automaton.ids().zip(&mut automaton.states) {
            let label = state.label.over(&values, bits, aig);
            if state.accepting {
                let mut after = values.clone();
                after.extend(label.assigned());
                let ending = endings.entry(restricted(&after, flow.outliving));
                ending.or_default().push(id);
            }
            assigned.push(restricted(&label.assigned(), flow.liveness.after(id)));
            state.label = label.condition();
        }

        let now = advance_all(aig, &automaton, takes, &memory);
        let mut is_over = offer.aborted;
        if ends == Ends::Earliest {
            let matches = accepts(aig, &automaton, &now, Lit::FALSE);
            is_over = aig.or(is_over, matches);
        }
        memory.store(aig, &now, is_over);
        let mut next = values;
        for (assigned, &is_in) in assigned.iter().zip(&now) {
            for (&bit, &value) in assigned {
                next.insert(bit, aig.mux(is_in, value, next[&bit]));
            }
        }
        for (bit, &register) in &registers {
            aig.set_next(register, next[bit]);
        }
        Lane {
            takes,
            plain: Plain { automaton, endings },
        }
    }
}
