//! Other tools' formats, on their way out.

pub mod aiger;
pub mod dot;
pub mod verilog;
pub mod witness;

use rustc_hash::FxHashMap;

use crate::aig::{Aig, Lit, Origin, Reset, System, Var};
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
    pub symbols: FxHashMap<Var, String>,
}

/// The name of each input and latch of the miter that has one.
fn symbols(model: &Model) -> FxHashMap<Var, String> {
    let mut symbols = FxHashMap::default();
    let mut signals: Vec<_> = model.signals.iter().collect();
    signals.sort_by_key(|signal| signal.role);
    for signal in signals {
        let (width, numbering) = (signal.ty.width, signal.ty.numbering());
        for (position, bit) in signal.word.low_bits(width).into_iter().enumerate() {
            let sign = if bit.is_negated() { "!" } else { "" };
            let index = numbering.lowest
                + if numbering.reversed {
                    width - 1 - position
                } else {
                    position
                } as i64;
            let name = || {
                if width == 1 {
                    format!("{sign}{}", signal.name)
                } else {
                    format!("{sign}{}[{index}]", signal.name)
                }
            };
            symbols.entry(bit.var()).or_insert_with(name);
        }
    }
    symbols
}

/// `system` as it is, or reduced if there is a `meter` for that, with the symbols of its leaves.
fn prepare(
    model: &Model,
    system: System,
    origin: &Origin,
    meter: Option<&Meter>,
) -> (System, FxHashMap<Var, String>) {
    let reduced = meter
        .and_then(|meter| Reduced::fully(system.clone(), meter).ok())
        .unwrap_or_else(|| Reduced::unchanged(system));
    let mut known = symbols(model);
    let named = reduced.system.aig.leaves().filter_map(|leaf| {
        Some((
            leaf,
            known.remove(&origin.lit(reduced.origin.lit(leaf.lit())).var())?,
        ))
    });
    let named = named.collect();
    (reduced.system, named)
}

impl Exported {
    /// AIGER 1.9: the properties' cone, with its constraints, justice and fairness as they are.
    pub fn sections(model: &Model, ids: &[PropertyId], reduce: Option<&Meter>) -> Exported {
        let checks = model.checks_of(ids);
        let (system, origin) = model.miter.cone(&checks);
        let (system, symbols) = prepare(model, system, &origin, reduce);
        let names = ids
            .iter()
            .map(|&id| model.property(id).name.clone())
            .collect();
        Exported {
            miter: model.miter.with_system(&checks, system),
            layout: Layout::Sections,
            names,
            symbols,
        }
    }

    /// What any ABC reads rightly: an output for each property, and latches that all start at 0.
    pub fn plain(model: &Model, ids: &[PropertyId], reduce: Option<&Meter>) -> Exported {
        let problem = Problem::new(&model.miter, &model.checks_of(ids));
        let refuted: Vec<Lit> = problem
            .goals
            .iter()
            .map(|goal| goal.refuted.of(&problem.system))
            .collect();
        let (system, origin) = problem.system.cone(&refuted);
        let (system, mut known) = prepare(model, system, &origin.then(&problem.origin), reduce);

        let (mut aig, mut symbols, mut stored) = (Aig::default(), FxHashMap::default(), vec![]);
        let latches = system.aig.latches();
        let needs_clock =
            latches.is_empty() || latches.iter().any(|latch| latch.reset == Reset::Free);
        let started = if needs_clock {
            aig.delay(Lit::TRUE)
        } else {
            Lit::TRUE
        };
        let images = aig.graft(&system.aig, |aig, leaf| {
            let name = known.remove(&leaf);
            let Some(latch) = system.aig.as_latch(leaf) else {
                let input = aig.input();
                symbols.extend(name.map(|name| (input.var(), name)));
                return input;
            };
            let store = aig.latch(Reset::Zero).negate_if(latch.reset == Reset::One);
            stored.push((store, latch.next));
            if latch.reset == Reset::Free {
                let initial = aig.input();
                symbols.extend(name.iter().flat_map(|name| {
                    [
                        (initial.var(), format!("init:{name}")),
                        (store.var(), name.clone()),
                    ]
                }));
                return aig.mux(started, store, initial);
            }
            let invert = |name: String| {
                name.strip_prefix('!')
                    .map_or_else(|| format!("!{name}"), str::to_owned)
            };
            symbols.extend(name.map(|name| {
                (
                    store.var(),
                    if store.is_negated() {
                        invert(name)
                    } else {
                        name
                    },
                )
            }));
            store
        });
        stored
            .into_iter()
            .for_each(|(store, next)| aig.set_next(store, images.image(next)));
        let allowed = aig.all(images.images(&system.constraints));
        let broken = aig.once(!allowed);
        let checks = system
            .outputs
            .iter()
            .map(|&output| Check::safety(aig.and(images.image(output), !broken)))
            .collect();
        let names = ids
            .iter()
            .map(|&id| model.property(id).name.clone())
            .collect();
        Exported {
            miter: Miter {
                aig,
                checks,
                ..Miter::default()
            },
            layout: Layout::Outputs,
            names,
            symbols,
        }
    }

    pub fn certificate(miter: Miter, name: &str) -> Exported {
        Exported {
            miter,
            layout: Layout::Sections,
            names: vec![name.to_owned()],
            symbols: FxHashMap::default(),
        }
    }
}
