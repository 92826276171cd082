//! A proof as an AIGER witness circuit: the model, with a property that is inductive in one step.
//!
//! The property is the model's, the merges and the lemmas together. For k-induction the circuit
//! also remembers its last cycles, and the property says that they were steps of a safe run that
//! began at reset or earlier than the memory reaches (Yu, Biere, Heljanko).

use crate::aig::{Aig, Lit, Reset, Var, VarMap};
use crate::miter::{Argument, Check, Miter, Problem, Proof};

pub fn is_certifiable(proof: &Proof) -> bool {
    match &proof.argument {
        Argument::Induction { distinct, .. } => distinct.pairs.is_empty(),
        Argument::Invariant { rounds, .. } => rounds.is_none(),
        Argument::Horizon { .. } => false,
    }
}

/// `problem` must be that of one safety check of `model`, and `proof` a certifiable proof of it.
pub fn certificate(model: &Miter, problem: &Problem, proof: &Proof) -> Miter {
    let mut builder = Builder {
        aig: model.aig.clone(),
        problem,
        proof,
    };
    let now = builder.aig.graft(&problem.system.aig, |_, leaf| {
        problem.origin.lit(leaf.lit())
    });
    let mut invariant = builder.safe(&now);
    match &proof.argument {
        Argument::Invariant { clauses, .. } => {
            invariant.extend(
                clauses
                    .iter()
                    .map(|clause| builder.aig.any(now.images(clause))),
            );
        }
        Argument::Induction { depth, .. } => {
            builder.remember(now, depth.saturating_sub(1), &mut invariant)
        }
        Argument::Horizon { .. } => {}
    }
    let checks = vec![Check::safety(!builder.aig.all(invariant))];
    Miter {
        aig: builder.aig,
        constraints: model.constraints.clone(),
        fairness: vec![],
        checks,
    }
}

struct Builder<'a> {
    aig: Aig,
    problem: &'a Problem,
    proof: &'a Proof,
}

impl Builder<'_> {
    /// That the merges and the property hold in `cycle`.
    fn safe(&mut self, cycle: &VarMap<Lit>) -> Vec<Lit> {
        let bad = cycle.image(self.problem.goals[0].refuted.of(&self.problem.system));
        let merges = self
            .proof
            .merges
            .iter()
            .map(|merge| !self.aig.xor(cycle[merge.node], cycle.image(merge.into)));
        merges.chain([!bad]).collect()
    }

    fn remember(&mut self, mut later: VarMap<Lit>, cycles: usize, invariant: &mut Vec<Lit>) {
        let system = &self.problem.system;
        let mut later_happened = Lit::TRUE;
        for _ in 0..cycles {
            let happened = self.aig.delay(later_happened);
            let delayed = |aig: &mut Aig, leaf: Var| {
                let memory = aig.latch(Reset::Zero);
                aig.set_next(memory, later[leaf]);
                memory
            };
            let earlier = self.aig.graft(&system.aig, delayed);
            let mut stepped = self.safe(&earlier);
            stepped.extend(earlier.images(&system.constraints));
            stepped.push(later_happened);
            let mut at_reset = vec![];
            for latch in system.aig.latches() {
                let var = latch.var;
                stepped.push(!self.aig.xor(earlier.image(latch.next), later[var]));
                at_reset.extend(
                    latch
                        .reset
                        .value()
                        .map(|value| later[var].negate_if(!value)),
                );
            }
            let (stepped, at_reset) = (self.aig.all(stepped), self.aig.all(at_reset));
            let began = self.aig.implies(later_happened, at_reset);
            invariant.push(self.aig.mux(happened, stepped, began));
            (later, later_happened) = (earlier, happened);
        }
    }
}
