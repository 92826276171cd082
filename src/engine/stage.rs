//! One version of the circuit, and the way from an engine's view of it back to the problem.

use std::sync::{Arc, Mutex, PoisonError, Weak};

use rustc_hash::FxHashMap;

use crate::aig::{Aig, Lit, Origin, Trace, Var};
use crate::engine::Netlist;
use crate::miter::{Argument, Finding, Output, Proof, count_rounds};
use crate::reduce::Reduced;

pub struct Stage {
    pub reduced: Reduced,
    /// Engines that look at the same outputs share one mapping.
    views: Mutex<FxHashMap<Vec<Output>, Weak<View>>>,
}

/// The cone of some outputs, mapped for the solvers.
pub struct View {
    pub netlist: Arc<Netlist>,
    /// Leads back to the unreduced problem.
    origin: Origin,
    merges: Arc<[crate::aig::Merge]>,
    /// The first latch of the round counter, and the counter's limit.
    counter: Option<(Var, usize)>,
}

impl Stage {
    pub fn new(reduced: Reduced) -> Arc<Stage> {
        Arc::new(Stage {
            reduced,
            views: Mutex::default(),
        })
    }

    /// How hard this version is likely to be.
    pub fn bulk(&self) -> usize {
        let size = self.reduced.system.aig.size();
        size.ands + 8 * size.latches
    }

    fn cone(&self, outputs: &[Output]) -> (crate::aig::System, Origin) {
        let system = &self.reduced.system;
        let (cone, origin) = system.cone(
            &outputs
                .iter()
                .map(|output| output.of(system))
                .collect::<Vec<_>>(),
        );
        (cone, origin.then(&self.reduced.origin))
    }

    /// A view with `outputs` as its outputs.
    pub fn view(&self, outputs: &[Output]) -> Arc<View> {
        let mut views = self.views.lock().unwrap_or_else(PoisonError::into_inner);
        let shared = views.entry(outputs.to_vec()).or_default();
        shared.upgrade().unwrap_or_else(|| {
            let (cone, origin) = self.cone(outputs);
            let netlist = Arc::new(Netlist::new(cone));
            let view = Arc::new(View {
                netlist,
                origin,
                merges: self.reduced.merges.clone(),
                counter: None,
            });
            *shared = Arc::downgrade(&view);
            view
        })
    }

    /// A view whose one output is that of [`count_rounds`].
    pub fn counting_view(&self, bad: Output, round: Output, limit: usize) -> Arc<View> {
        let (mut cone, origin) = self.cone(&[bad, round]);
        let counter = Some((Var::at(cone.aig.node_count()), limit));
        cone.outputs = vec![count_rounds(
            &mut cone.aig,
            cone.outputs[0],
            cone.outputs[1],
            limit,
        )];
        Arc::new(View {
            netlist: Arc::new(Netlist::new(cone)),
            origin,
            merges: self.reduced.merges.clone(),
            counter,
        })
    }
}

impl View {
    pub fn rounds(&self) -> Option<usize> {
        self.counter.map(|(_, limit)| limit)
    }

    pub fn counterexample(&self, trace: &Trace, problem: &Aig) -> Finding {
        Finding::Counterexample(self.origin.lift(trace, &self.netlist.system.aig, problem))
    }

    pub fn proof(&self, mut argument: Argument, problem: &Aig) -> Finding {
        let lift = |lit: Lit| match self.counter {
            Some((first, _)) if lit.var() >= first => {
                Var::at(problem.node_count() + lit.var().index() - first.index())
                    .lit()
                    .negate_if(lit.is_negated())
            }
            _ => self.origin.lit(lit),
        };
        match &mut argument {
            Argument::Induction { distinct, .. } => distinct
                .latches
                .iter_mut()
                .for_each(|var| *var = lift(var.lit()).var()),
            Argument::Invariant { clauses, rounds } => {
                clauses
                    .iter_mut()
                    .flatten()
                    .for_each(|lit| *lit = lift(*lit));
                *rounds = self.rounds();
            }
            Argument::Horizon { .. } => {}
        }
        Finding::Proof(Proof {
            merges: self.merges.clone(),
            argument,
        })
    }
}
