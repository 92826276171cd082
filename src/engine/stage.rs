//! One version of the circuit, and the way from an engine's view of it back to the problem.

use std::sync::{Arc, Mutex, OnceLock, PoisonError, Weak};

use rustc_hash::FxHashMap;

use super::cnf::Netlist;
use crate::aig::{Aig, Lit, Merge, Origin, System, Trace, Var};
use crate::miter::{Argument, Finding, Output, Proof, count_rounds};

/// What some merges leave of the problem's system.
pub struct Stage {
    pub system: Arc<System>,
    /// Leads back to the unreduced problem.
    pub origin: Origin,
    /// In terms of the unreduced problem.
    pub merges: Arc<[Merge]>,
    /// Engines that look at the same outputs share one view, and so one mapping.
    views: Mutex<FxHashMap<Vec<Output>, Weak<View>>>,
}

/// The part of a stage that an engine works on.
pub struct View {
    pub system: Arc<System>,
    netlist: OnceLock<Arc<Netlist>>,
    /// Leads back to the unreduced problem.
    origin: Origin,
    merges: Arc<[Merge]>,
    counter: Option<RoundCounter>,
}

/// What [`count_rounds`] has appended to a view.
#[derive(Clone, Copy)]
struct RoundCounter {
    first_latch: Var,
    limit: usize,
}

impl Stage {
    pub fn new(system: System, origin: Origin, merges: Arc<[Merge]>) -> Stage {
        Stage {
            system: Arc::new(system),
            origin,
            merges,
            views: Mutex::default(),
        }
    }

    /// A view of all of it.
    pub fn whole(&self) -> Arc<View> {
        Arc::new(self.view_of(self.system.clone(), self.origin.clone()))
    }

    /// A view of the cone of `outputs`, with those as its outputs.
    pub fn view(&self, outputs: &[Output]) -> Arc<View> {
        let mut views = self.views.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(view) = views.get(outputs).and_then(Weak::upgrade) {
            return view;
        }
        let (cone, origin) = self.cone(outputs);
        let view = Arc::new(self.view_of(Arc::new(cone), origin));
        views.insert(outputs.to_vec(), Arc::downgrade(&view));
        view
    }

    /// A view whose one output is that of [`count_rounds`].
    pub fn counting_view(&self, bad: Output, round: Output, limit: usize) -> Arc<View> {
        let (mut cone, origin) = self.cone(&[bad, round]);
        let first_latch = Var::at(cone.aig.node_count());
        let exceeded = count_rounds(&mut cone.aig, cone.outputs[0], cone.outputs[1], limit);
        cone.outputs = vec![exceeded];
        Arc::new(View {
            counter: Some(RoundCounter { first_latch, limit }),
            ..self.view_of(Arc::new(cone), origin)
        })
    }

    fn cone(&self, outputs: &[Output]) -> (System, Origin) {
        let roots: Vec<Lit> = outputs.iter().map(|root| root.of(&self.system)).collect();
        let (cone, origin) = self.system.cone(&roots);
        (cone, origin.then(&self.origin))
    }

    fn view_of(&self, system: Arc<System>, origin: Origin) -> View {
        View {
            system,
            netlist: OnceLock::new(),
            origin,
            merges: self.merges.clone(),
            counter: None,
        }
    }
}

impl View {
    /// The system, mapped for the solvers when the first of them asks.
    pub fn netlist(&self) -> &Arc<Netlist> {
        let map = || Arc::new(Netlist::new(self.system.clone()));
        self.netlist.get_or_init(map)
    }

    /// A trace of this view, as a finding about `problem`.
    pub fn counterexample(&self, trace: &Trace, problem: &Aig) -> Finding {
        Finding::Counterexample(self.origin.lift(trace, &self.system.aig, problem))
    }

    /// An argument about this view, as a finding about `problem`.
    pub fn proof(&self, mut argument: Argument, problem: &Aig) -> Finding {
        match &mut argument {
            Argument::Induction { distinct, .. } => {
                for latch in &mut distinct.latches {
                    *latch = self.lift(latch.lit(), problem).var();
                }
            }
            Argument::Invariant { clauses, rounds } => {
                for lit in clauses.iter_mut().flatten() {
                    *lit = self.lift(*lit, problem);
                }
                *rounds = self.counter.map(|counter| counter.limit);
            }
            Argument::Horizon { .. } => {}
        }
        Finding::Proof(Proof {
            merges: self.merges.clone(),
            argument,
        })
    }

    fn lift(&self, lit: Lit, problem: &Aig) -> Lit {
        match self.counter {
            // The evidence appends the same counter to the problem.
            Some(counter) if lit.var() >= counter.first_latch => {
                let offset = lit.var().index() - counter.first_latch.index();
                let latch = Var::at(problem.node_count() + offset);
                latch.lit().negate_if(lit.is_negated())
            }
            _ => self.origin.lit(lit),
        }
    }
}
