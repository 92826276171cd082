//! Finds inputs near random ones that keep the assumptions, now and for some cycles to come.

use crate::aig::sim::{Simulator, broadcast};
use crate::aig::{Aig, Lit, Reset, System, Var, VarMap};
use crate::sat::{Answer, ConeSolver, SatLit, Solver, Tseitin};
use crate::work::{MILLISECOND, Meter, Stopped, Work};

/// For each cycle. Past it the random values stay, and the run ends if they break an assumption.
const BUDGET: Work = 200 * MILLISECOND;

pub struct Steering<'a> {
    system: &'a System,
    meter: Meter,
    solver: Tseitin<ConeSolver>,
    /// The inputs and latches of the present cycle that the assumptions read.
    leaves: Vec<(Var, SatLit)>,
}

impl<'a> Steering<'a> {
    pub fn new(system: &'a System, lookahead: usize) -> Steering<'a> {
        let source = &system.aig;
        let mut unrolled = Aig::default();
        let mut constraints = vec![];
        let mut cycles: Vec<VarMap<Lit>> = vec![];
        for _ in 0..=lookahead {
            let cycle = unrolled.graft(source, |unrolled, leaf| {
                match (source.as_latch(leaf), cycles.last()) {
                    (Some(latch), Some(previous)) => previous.image(latch.next),
                    _ => unrolled.input(),
                }
            });
            constraints.extend(cycle.images(&system.constraints));
            cycles.push(cycle);
        }
        let meter = Meter::unsupervised();
        let mut solver = Tseitin::new(&meter);
        for &constraint in &constraints {
            solver.require(&unrolled, &[constraint]);
        }
        let is_read = unrolled.cone(constraints);
        let mut leaves = vec![];
        for leaf in source.leaves() {
            let present = cycles[0][leaf];
            if is_read[present.var()] {
                leaves.push((leaf, solver.lit(&unrolled, present)));
            }
        }
        Steering {
            system,
            meter,
            solver,
            leaves,
        }
    }

    /// Gives all lanes the values of `lane`, with as few of the free ones changed as it takes.
    pub fn steer(
        &mut self,
        simulator: &mut Simulator,
        lane: u32,
        cycle: usize,
        random: &mut fastrand::Rng,
    ) {
        let aig = &self.system.aig;
        let mut values = aig.map(false);
        for leaf in aig.leaves() {
            values[leaf] = simulator.lanes(leaf.lit()) >> lane & 1 == 1;
        }
        let mut fixed = vec![];
        let mut wishes = vec![];
        for &(leaf, lit) in &self.leaves {
            let is_free = aig
                .as_latch(leaf)
                .is_none_or(|latch| cycle == 0 && latch.reset == Reset::Free);
            let as_it_is = lit ^ !values[leaf];
            if is_free {
                wishes.push(as_it_is);
            } else {
                fixed.push(as_it_is);
            }
        }
        random.shuffle(&mut wishes);
        let solver = &mut self.solver.solver;
        if self
            .meter
            .within(BUDGET, || satisfy(solver, &fixed, wishes))
            == Ok(Some(()))
        {
            for &(leaf, lit) in &self.leaves {
                values[leaf] = solver.value(lit).unwrap_or(values[leaf]);
            }
        }
        for latch in aig.latches() {
            simulator.set_latch(latch.var, broadcast(values[latch.var]));
        }
        simulator.evaluate(|position| broadcast(values[aig.inputs()[position]]));
    }
}

/// Gives up one wish of each conflict, until there is a solution. Fails if no wish is to blame.
fn satisfy(
    solver: &mut ConeSolver,
    fixed: &[SatLit],
    mut wishes: Vec<SatLit>,
) -> Result<(), Stopped> {
    while solver.solve(&[fixed, &wishes].concat())? == Answer::Unsat {
        let culprit = wishes.iter().rposition(|&wish| solver.in_core(wish));
        wishes.remove(culprit.ok_or(Stopped)?);
    }
    Ok(())
}
