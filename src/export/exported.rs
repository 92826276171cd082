//! The circuits that are written as AIGER.

use super::symbols::{self, Symbols, inverted_if};
use crate::aig::{Aig, Latch, Lit, Origin, Reset, System};
use crate::miter::{Check, Miter, Problem};
use crate::model::{Model, PropertyId};
use crate::reduce::Reduced;
use crate::work::Meter;

/// Where a circuit's properties stand in an AIGER file.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Layout {
    Outputs,
    Sections,
}

/// A circuit with names, ready to be written.
pub struct Exported {
    pub miter: Miter,
    pub layout: Layout,
    /// One for each check.
    pub names: Vec<String>,
    /// For the inputs and latches that are a bit of a signal.
    pub symbols: Symbols,
}

impl Exported {
    /// AIGER 1.9: the properties' cone, with its constraints, justice and fairness as they are.
    pub fn sections(model: &Model, ids: &[PropertyId], reduce: Option<&Meter>) -> Exported {
        let checks = model.checks_of(ids);
        let (system, origin) = model.miter.cone(&checks);
        let (system, symbols) = prepare(model, system, &origin, reduce);
        Exported {
            miter: model.miter.with_system(&checks, system),
            layout: Layout::Sections,
            names: names(model, ids),
            symbols,
        }
    }

    /// What any ABC reads rightly: an output for each property, latches that all start at 0, and no
    /// constraints.
    pub fn plain(model: &Model, ids: &[PropertyId], reduce: Option<&Meter>) -> Exported {
        let problem = Problem::new(&model.miter, &model.checks_of(ids));
        let refuted: Vec<Lit> = problem
            .goals
            .iter()
            .map(|goal| goal.refuted.of(&problem.system))
            .collect();
        let (system, origin) = problem.system.cone(&refuted);
        let (system, symbols) = prepare(model, system, &origin.then(&problem.origin), reduce);
        let (system, symbols) = starting_at_zero(&system, symbols);

        // An output counts only while no constraint has been broken.
        let mut aig = system.aig;
        let allowed = aig.all(system.constraints);
        let broken = aig.once(!allowed);
        let checks = system
            .outputs
            .iter()
            .map(|&output| Check::safety(aig.and(output, !broken)))
            .collect();
        Exported {
            miter: Miter {
                aig,
                checks,
                ..Miter::default()
            },
            layout: Layout::Outputs,
            names: names(model, ids),
            symbols,
        }
    }

    pub fn certificate(miter: Miter, name: &str) -> Exported {
        Exported {
            miter,
            layout: Layout::Sections,
            names: vec![name.to_owned()],
            symbols: Symbols::default(),
        }
    }
}

fn names(model: &Model, ids: &[PropertyId]) -> Vec<String> {
    ids.iter()
        .map(|&id| model.property(id).name.clone())
        .collect()
}

/// `system` as it is, or reduced if there is a `meter` for that, with the symbols of its leaves.
fn prepare(
    model: &Model,
    system: System,
    origin: &Origin,
    meter: Option<&Meter>,
) -> (System, Symbols) {
    let reduced = meter
        .and_then(|meter| Reduced::fully(system.clone(), meter).ok())
        .unwrap_or_else(|| Reduced::unchanged(system));
    let mut known = symbols::of_signals(&model.signals);
    let mut symbols = Symbols::default();
    for leaf in reduced.system.aig.leaves() {
        let original = origin.lit(reduced.origin.lit(leaf.lit()));
        if let Some(symbol) = known.remove(&original.var()) {
            symbols.insert(leaf, symbol);
        }
    }
    (reduced.system, symbols)
}

/// A copy whose latches all start at 0.
fn starting_at_zero(system: &System, mut known: Symbols) -> (System, Symbols) {
    let latches = system.aig.latches();
    let mut aig = Aig::default();
    // ABC's sequential commands refuse a circuit without latches.
    let needs_latch = latches.is_empty() || latches.iter().any(|latch| latch.reset == Reset::Free);
    let started = if needs_latch {
        aig.delay(Lit::TRUE)
    } else {
        Lit::TRUE
    };
    let mut leaves = ZeroedLeaves {
        started,
        symbols: Symbols::default(),
        stores: vec![],
    };
    let images = aig.graft(&system.aig, |aig, leaf| {
        let symbol = known.remove(&leaf);
        match system.aig.as_latch(leaf) {
            Some(latch) => leaves.latch(aig, latch, symbol),
            None => leaves.input(aig, symbol),
        }
    });
    for (store, next) in leaves.stores {
        aig.set_next(store, images.image(next));
    }
    let copy = System {
        aig,
        constraints: images.images(&system.constraints),
        outputs: images.images(&system.outputs),
    };
    (copy, leaves.symbols)
}

struct ZeroedLeaves {
    /// Holds from cycle 1 on.
    started: Lit,
    symbols: Symbols,
    /// Each new latch, with the next state of the old one.
    stores: Vec<(Lit, Lit)>,
}

impl ZeroedLeaves {
    fn input(&mut self, aig: &mut Aig, symbol: Option<String>) -> Lit {
        let input = aig.input();
        self.symbols
            .extend(symbol.map(|symbol| (input.var(), symbol)));
        input
    }

    /// One that starts at 1 is stored inverted. One that is free is read from an input in cycle 0.
    fn latch(&mut self, aig: &mut Aig, latch: Latch, symbol: Option<String>) -> Lit {
        let is_inverted = latch.reset == Reset::One;
        let store = aig.latch(Reset::Zero).negate_if(is_inverted);
        self.stores.push((store, latch.next));
        if let Some(symbol) = &symbol {
            self.symbols
                .insert(store.var(), inverted_if(is_inverted, symbol.clone()));
        }
        if latch.reset != Reset::Free {
            return store;
        }
        let initial = self.input(aig, symbol.map(|symbol| format!("init:{symbol}")));
        aig.mux(self.started, store, initial)
    }
}
