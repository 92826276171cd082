//! Looks for a cycle that no run gets through, because the assumptions conflict.

use std::sync::Arc;

use crate::aig::System;
use crate::engine::{FirstState, Netlist, Unroller};
use crate::model::Model;
use crate::sat::{Answer, ConeSolver, SatLit, Solver};
use crate::source::Diagnostic;
use crate::work::{MILLISECOND, Meter, Stopped, Work};

const DEAD_END_BUDGET: Work = 2 * MILLISECOND;
pub const DEAD_END_CYCLES: usize = 4096;
pub const SEARCH_BUDGET: Work = 100 * MILLISECOND;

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
    let meter = Meter::unsupervised();
    let netlist = Arc::new(Netlist::new(
        System::cone_of(&model.miter.aig, &model.miter.constraints, &[]).0,
    ));
    let mut unroller = Unroller::<ConeSolver>::new(&netlist, FirstState::Reset, &meter);
    // For each cycle, each assumption in it.
    let mut holds: Vec<Vec<SatLit>> = vec![];
    let mut survives = |cycles: usize, kept: &[usize]| -> Result<bool, Stopped> {
        while holds.len() < cycles {
            holds.push(unroller.constraints(holds.len()));
            meter.spend(unroller.take_encoding_work())?;
        }
        let assumptions: Vec<SatLit> = holds[..cycles]
            .iter()
            .flat_map(|cycle| kept.iter().map(|&position| cycle[position]))
            .collect();
        Ok(unroller.solver.solve(&assumptions)? == Answer::Sat)
    };
    let mut kept: Vec<usize> = (0..model.assumptions.len()).collect();
    let (mut alive, mut dead) = (0, 1);
    let budget = if model.is_lone_aiger {
        DEAD_END_BUDGET
    } else {
        3 * DEAD_END_BUDGET
    };
    let found = meter.within(budget, || {
        while survives(dead, &kept)? {
            if dead == cycles {
                return Err(Stopped);
            }
            (alive, dead) = (dead, cycles.min(2 * dead));
        }
        Ok(())
    });
    found.ok().flatten()?;
    // There is a warning to give, so the details are worth more work. Without them it is still true.
    _ = meter.within(SEARCH_BUDGET, || {
        while dead - alive > 1 {
            let middle = alive.midpoint(dead);
            if survives(middle, &kept)? {
                alive = middle
            } else {
                dead = middle
            }
        }
        for candidate in kept.clone() {
            let others: Vec<usize> = kept
                .iter()
                .copied()
                .filter(|&position| position != candidate)
                .collect();
            if !survives(dead, &others)? {
                kept = others;
            }
        }
        Ok(())
    });
    Some(blame(
        model,
        &kept,
        &format!(
            "no run gets through cycle {}, because of these assumptions",
            dead - 1
        ),
    ))
}
