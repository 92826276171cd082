//! Finds inputs near random ones that keep the assumptions, now and for some cycles to come.

use crate::aig::sim::{Simulator, broadcast};
use crate::aig::{Aig, Lit, Reset, System, Var, VarMap};
use crate::sat::{Answer, ConeSolver, SatLit, Solver, Tseitin};
use crate::work::{MILLISECOND, Meter, Stopped};

pub struct Steering<'a> {
    system: &'a System,
    meter: Meter,
    solver: Tseitin<ConeSolver>,
    /// The inputs and latches of the present cycle that the assumptions read.
    leaves: Vec<(Var, SatLit)>,
}

impl<'a> Steering<'a> {
    pub fn new(system: &'a System, lookahead: usize) -> Steering<'a> {
        let (source, meter) = (&system.aig, Meter::unsupervised());
        let (mut frames, mut constraints) = (Aig::default(), vec![]);
        let mut cycles: Vec<VarMap<Lit>> = vec![];
        for _ in 0..=lookahead {
            let cycle = frames.graft(source, |frames, leaf| {
                match source.as_latch(leaf).zip(cycles.last()) {
                    Some((latch, previous)) => previous.image(latch.next),
                    None => frames.input(),
                }
            });
            constraints.extend(cycle.images(&system.constraints));
            cycles.push(cycle);
        }
        let mut solver = Tseitin::new(&meter);
        constraints
            .iter()
            .for_each(|&constraint| solver.require(&frames, &[constraint]));
        let read = frames.cone(constraints);
        let leaves = source.leaves().filter(|&leaf| read[cycles[0][leaf].var()]);
        let leaves = leaves
            .map(|leaf| (leaf, solver.lit(&frames, cycles[0][leaf])))
            .collect();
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
        aig.leaves()
            .for_each(|leaf| values[leaf] = simulator.lanes(leaf.lit()) >> lane & 1 == 1);
        let is_free = |leaf: Var| {
            aig.as_latch(leaf)
                .is_none_or(|latch| cycle == 0 && latch.reset == Reset::Free)
        };
        let assumed = |free: bool| {
            self.leaves
                .iter()
                .filter(move |&&(leaf, _)| is_free(leaf) == free)
                .map(|&(leaf, lit)| lit ^ !values[leaf])
        };
        let (fixed, mut wished): (Vec<SatLit>, Vec<SatLit>) =
            (assumed(false).collect(), assumed(true).collect());
        random.shuffle(&mut wished);
        let solver = &mut self.solver.solver;
        let found = self.meter.within(200 * MILLISECOND, || {
            while solver.solve(&[&fixed[..], &wished].concat())? == Answer::Unsat {
                wished.remove(
                    wished
                        .iter()
                        .rposition(|&wish| solver.in_core(wish))
                        .ok_or(Stopped)?,
                );
            }
            Ok(())
        });
        if found == Ok(Some(())) {
            self.leaves
                .iter()
                .for_each(|&(leaf, lit)| values[leaf] = solver.value(lit).unwrap_or(values[leaf]));
        }
        aig.latches()
            .iter()
            .for_each(|latch| simulator.set_latch(latch.var, broadcast(values[latch.var])));
        simulator.evaluate(|position| broadcast(values[aig.inputs()[position]]));
    }
}
