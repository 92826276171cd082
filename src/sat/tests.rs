//! The cone solver against varisat, on random sequences of incremental calls.

use super::*;
use crate::aig::sim::{Simulator, broadcast};
use crate::aig::{Aig, Lit};
use crate::work::{MILLISECOND, Meter, Stopped};

#[test]
fn cone_solver_agrees_with_varisat() {
    let meter = Meter::unsupervised();
    for seed in 0..300 {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut aig = Aig::default();
        let mut lits: Vec<Lit> = (0..random.usize(3..25)).map(|_| aig.input()).collect();
        let mut ours = Tseitin::<ConeSolver>::new(&meter);
        let mut theirs = Tseitin::<Varisat>::new(&meter);
        let mut required: Vec<Vec<Lit>> = vec![];
        for _ in 0..150 {
            let action = random.u8(..20);
            let mut pick = |fewest: usize, most: usize| -> Vec<Lit> {
                let count = random.usize(fewest..=most);
                (0..count)
                    .map(|_| lits[random.usize(..lits.len())].negate_if(random.bool()))
                    .collect()
            };
            let (operands, assumptions, clause) = (pick(3, 3), pick(0, 6), pick(1, 4));
            match action {
                0..4 => lits.push(aig.and(operands[0], operands[1])),
                4..10 => lits.push(aig.mux(operands[0], operands[1], operands[2])),
                10 => {
                    ours.require(&aig, &clause);
                    theirs.require(&aig, &clause);
                    required.push(clause);
                }
                _ => {
                    let answer = ask(&mut ours, &aig, &assumptions, &clause);
                    if answer == Answer::Sat {
                        let mut simulator = Simulator::new(&aig);
                        simulator.evaluate(|input| {
                            ours.value(lits[input])
                                .map_or_else(|| random.u64(..), broadcast)
                        });
                        assert_eq!(simulator.all(&assumptions), !0, "seed {seed}");
                        for clause in required.iter().chain([&clause]) {
                            let negated: Vec<Lit> = clause.iter().map(|&lit| !lit).collect();
                            assert_eq!(simulator.all(&negated), 0, "seed {seed}");
                        }
                    }
                    // If there is no model, the core alone must have none either.
                    let mut needed = assumptions.clone();
                    needed.retain(|&lit| {
                        let encoded = ours.lit(&aig, lit);
                        answer == Answer::Sat || ours.solver.in_core(encoded)
                    });
                    assert_eq!(
                        ask(&mut theirs, &aig, &needed, &clause),
                        answer,
                        "seed {seed}"
                    );
                }
            }
        }
    }
}

fn ask<S: Solver>(
    encoder: &mut Tseitin<S>,
    aig: &Aig,
    assumptions: &[Lit],
    clause: &[Lit],
) -> Answer {
    let (assumptions, clause) = (encoder.lits(aig, assumptions), encoder.lits(aig, clause));
    encoder.solver.solve_with(&assumptions, &clause).unwrap()
}

/// Asks whether `holes + 1` pigeons fit, with the last pigeon's clause as the query's own.
fn pigeons<S: Solver>(holes: usize, meter: &Meter) -> Result<Answer, Stopped> {
    let mut solver = S::new(meter);
    let sits: Vec<Vec<SatLit>> = (0..=holes)
        .map(|_| (0..holes).map(|_| solver.variable(&[])).collect())
        .collect();
    for (pigeon, places) in sits.iter().enumerate() {
        for other in &sits[..pigeon] {
            for (&one, &two) in places.iter().zip(other) {
                solver.require(&[!one, !two]);
            }
        }
    }
    for places in &sits[1..] {
        solver.require(places);
    }
    let answer = solver.solve_with(&[], &sits[0])?;
    assert_eq!(solver.solve(&[])?, Answer::Sat);
    Ok(answer)
}

#[test]
fn a_long_query_survives_clause_reduction() {
    assert_eq!(
        pigeons::<ConeSolver>(8, &Meter::unsupervised()),
        Ok(Answer::Unsat)
    );
}

#[test]
fn a_running_query_stops_at_its_budget() {
    let meter = Meter::unsupervised();
    assert_eq!(
        meter.within(20 * MILLISECOND, || pigeons::<Varisat>(20, &meter)),
        Ok(None)
    );
    assert_eq!(
        meter.within(20 * MILLISECOND, || pigeons::<ConeSolver>(20, &meter)),
        Ok(None)
    );
}
