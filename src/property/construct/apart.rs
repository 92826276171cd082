//! Keeps apart the local variables of two sequences that run side by side.
//!
//! Neither sees what the other assigns, so a bit that one assigns and the other uses is renamed.
//! Afterwards it has the value from the side that assigned it. If both did, it may not be read.

use std::collections::BTreeSet;

use crate::aig::{Aig, Var};
use crate::property::automaton::{State, assigned};
use crate::property::bits::{Bits, Valuation};
use crate::property::term::{Assignment, Label};

/// What must be assigned at the start of the first cycle, and at the end of the last.
pub struct Handover {
    pub before: Label,
    pub after: Label,
}

/// Renames bits in the states of both sides. `None` if they have none in common.
pub fn keep_apart(left: &mut [State], right: &mut [State], aig: &mut Aig) -> Option<Handover> {
    let written = [assigned(left), assigned(right)];
    let shared = [
        used_by(right, &written[0], aig),
        used_by(left, &written[1], aig),
    ];
    let (mut before, mut after) = (vec![], vec![]);
    for (side, states) in [left, right].into_iter().enumerate() {
        let renamed: Valuation = shared[side].iter().map(|&bit| (bit, aig.input())).collect();
        for (&bit, &copy) in &renamed {
            before.push(Assignment {
                bit: copy,
                value: bit.lit(),
            });
            if !written[1 - side].contains(&bit) {
                after.push(Assignment {
                    bit: bit.lit(),
                    value: copy,
                });
            }
        }
        if !renamed.is_empty() {
            rename(states, &renamed, aig);
        }
    }
    (!before.is_empty()).then(|| Handover {
        before: Label::assigning(before),
        after: Label::assigning(after),
    })
}

/// Those of `bits` that `states` read or assign.
fn used_by(states: &[State], bits: &BTreeSet<Var>, aig: &Aig) -> BTreeSet<Var> {
    let roots = states.iter().flat_map(|state| state.label.reads());
    let read = Bits::new(bits.iter().copied()).read_by(aig, roots);
    let mut used = bits & &assigned(states);
    used.extend(read);
    used
}

fn rename(states: &mut [State], renamed: &Valuation, aig: &mut Aig) {
    let mut bits = Bits::new(renamed.keys().copied());
    for state in states {
        let label = state.label.over(renamed, &mut bits, aig);
        let moved = |&Assignment { bit, value }: &Assignment| Assignment {
            bit: renamed.get(&bit.var()).copied().unwrap_or(bit),
            value,
        };
        state.label = Label {
            assigns: label.assigns.iter().map(moved).collect(),
            ..label
        };
    }
}
