//! Random programs, through a direct interpreter and through the circuit.

use crate::oracles::interpreter::{self, Values, wrap};
use crate::oracles::programs::{Class, Program};
use crate::support::{Sandbox, seeds};

#[test]
fn the_circuit_agrees_with_an_interpreter_in_every_cycle() {
    let mut changes = 0;
    for seed in seeds(400) {
        let mut random = fastrand::Rng::with_seed(seed);
        let program = Program::random(&mut random);
        let wires = || {
            program
                .globals
                .iter()
                .filter(|global| global.class == Class::Input)
        };
        let inputs: Vec<Values> = (0..16)
            .map(|_| {
                wires()
                    .map(|wire| (wire.name.clone(), wrap(&random.i8(-3..6).into(), wire.ty)))
                    .collect()
            })
            .collect();
        let line = |cells: Vec<String>| cells.join(",") + "\n";
        let rows: String = inputs
            .iter()
            .map(|row| line(row.values().map(ToString::to_string).collect()))
            .collect();
        let table = line(inputs[0].keys().cloned().collect()) + &rows;

        let ran = Sandbox::with(&program.to_string())
            .write("inputs.csv", &table)
            .line("simulate design.sere --inputs inputs.csv --json");
        assert_eq!(ran.code, Some(0), "seed {seed}\n{}", ran.stderr);
        let (trace, expected) = (&ran.json()["trace"], interpreter::run(&program, &inputs));
        for (cycle, registers) in expected.iter().enumerate() {
            for (name, value) in registers {
                assert_eq!(
                    trace[name][cycle].to_string(),
                    value.to_string(),
                    "seed {seed}: {name} in cycle {cycle}\n{program}{table}"
                );
            }
        }
        changes += expected
            .windows(2)
            .filter(|pair| pair[0] != pair[1])
            .count();
    }
    assert!(changes > 1000, "the registers changed only {changes} times");
}
