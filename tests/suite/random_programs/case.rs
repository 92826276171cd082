//! A random program with its inputs, and how the product is run on it.

use std::fmt::{self, Display};

use crate::oracles::generator::{Drawn, Size, UNWIND, generate};
use crate::oracles::interpreter::Stimulus;
use crate::oracles::programs::print::Printer;
use crate::oracles::programs::tree::{Program, Variable};
use crate::oracles::programs::value::Value;
use crate::oracles::tape::Tape;
use crate::support::{Ran, Sandbox};

const CYCLES: usize = 32;

/// A small program gets as many cycles as leave at most this many bits open in all.
const MOST_FREE_BITS: usize = 10;

pub struct Case {
    pub program: Program,
    pub drawn: Drawn,
    pub cycles: usize,
    /// Below `UNWIND`, it may cut a loop or a recursion short.
    pub unwind: usize,
    /// Further options.
    pub options: &'static str,
    /// `None` if all runs are tried.
    pub stimulus: Option<Stimulus>,
}

fn width(variables: &[&Variable]) -> usize {
    variables.iter().map(|variable| variable.ty.width()).sum()
}

fn unwind(tape: &mut Tape) -> usize {
    tape.one_of(&[UNWIND, UNWIND, UNWIND, UNWIND, 2, 1])
}

impl Case {
    pub fn with_one_run(tape: &mut Tape) -> Case {
        let (program, drawn) = generate(tape, Size::Large);
        let cycles = 1 + tape.shrinkable(CYCLES - 1);
        let seed = tape.below(1 << 16) as u64;
        let mut stimulus = Stimulus {
            wires: vec![Default::default(); cycles],
            ..Stimulus::default()
        };
        for wire in program.free_wires() {
            // A wire keeps its waveform when shrinking removes another.
            let mut random = fastrand::Rng::with_seed(seed << 32 | u64::from(wire.id));
            // Small numbers make tests and indices come out in more than one way.
            let mut bits = |_| {
                if random.bool() {
                    random.u64(..4)
                } else {
                    random.u64(..)
                }
            };
            for values in &mut stimulus.wires {
                values.insert(wire.id, Value::from_bits(&wire.ty, &mut bits));
            }
        }
        Case {
            program,
            drawn,
            cycles,
            unwind: unwind(tape),
            options: "",
            stimulus: Some(stimulus),
        }
    }

    /// With unwinding that is enough, for laws that say nothing of a run past a cut.
    pub fn with_one_whole_run(tape: &mut Tape) -> Case {
        Case {
            unwind: UNWIND,
            ..Case::with_one_run(tape)
        }
    }

    pub fn with_runtime_checks(tape: &mut Tape) -> Case {
        Case {
            options: " --runtime-checks",
            ..Case::with_one_whole_run(tape)
        }
    }

    pub fn with_all_runs(tape: &mut Tape) -> Case {
        let (program, drawn) = generate(tape, Size::Small);
        let bits_for_wires = MOST_FREE_BITS - width(&program.unset_registers());
        let cycles = (bits_for_wires / width(&program.free_wires())).min(8);
        let options = tape.one_of(&["", "", " --encoding binary", " --no-reduce"]);
        Case {
            program,
            drawn,
            cycles,
            unwind: unwind(tape),
            options,
            stimulus: None,
        }
    }

    pub fn all_stimuli(&self) -> impl Iterator<Item = Stimulus> {
        let (wires, registers) = (self.program.free_wires(), self.program.unset_registers());
        let free_bits = width(&wires) * self.cycles + width(&registers);
        (0..1u64 << free_bits).map(move |mut rest| {
            let mut bits = |count: usize| {
                let taken = rest % (1 << count);
                rest >>= count;
                taken
            };
            let mut values = |variables: &[&Variable]| {
                variables
                    .iter()
                    .map(|it| (it.id, Value::from_bits(&it.ty, &mut bits)))
                    .collect()
            };
            let registers = values(&registers);
            Stimulus {
                registers,
                wires: (0..self.cycles).map(|_| values(&wires)).collect(),
            }
        })
    }

    fn table(&self, stimulus: &Stimulus) -> String {
        let mut lines = vec![];
        for values in &stimulus.wires {
            let wires = self.program.free_wires().into_iter();
            let signals = wires.flat_map(|it| values[&it.id].signals(it.signal_name(), &it.ty));
            let (names, cells): (Vec<_>, Vec<_>) =
                signals.map(|(name, it)| (name, it.to_string())).unzip();
            if lines.is_empty() {
                lines.push(names.join(","));
            }
            lines.push(cells.join(","));
        }
        lines.join("\n") + "\n"
    }

    /// The files with their names, and the arguments that run them.
    fn invocation(
        &self,
        keeps_directive: &dyn Fn(&str) -> bool,
    ) -> (Vec<(String, String)>, String) {
        let texts = Printer { keeps_directive }.files(&self.program);
        let names: Vec<String> = (1..=texts.len())
            .map(|number| format!("{number}.sere"))
            .collect();
        let sources = names.join(" ");
        let mut files: Vec<_> = names.into_iter().zip(texts).collect();
        let mut arguments = match &self.stimulus {
            Some(stimulus) => {
                files.push(("inputs.csv".into(), self.table(stimulus)));
                format!("simulate {sources} --inputs inputs.csv")
            }
            None => {
                // Without any property, `check` would refuse to run.
                files.last_mut().unwrap().1 += "@cover any: true;\n";
                format!("check {sources} --bound {} --jobs 1", self.cycles)
            }
        };
        arguments += &format!(" --unwind {}{}", self.unwind, self.options);
        if self.program.int_width != 32 {
            arguments += &format!(" --int-width {}", self.program.int_width);
        }
        for (name, value) in &self.program.defines {
            arguments += &format!(" -D {name}={value}");
        }
        (files, arguments)
    }

    /// Simulates the one run, or checks all, with only some of the directives.
    pub fn run_product(&self, keeps_directive: &dyn Fn(&str) -> bool) -> Ran {
        let (files, arguments) = self.invocation(keeps_directive);
        let sandbox = Sandbox::new();
        for (name, text) in files {
            sandbox.write(&name, text);
        }
        sandbox.line(&format!("{arguments} --json"))
    }
}

impl Display for Case {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let (files, arguments) = self.invocation(&|_| true);
        for (name, text) in files {
            write!(out, "// {name}\n{text}")?;
        }
        writeln!(out, "$ serecheck {arguments}")
    }
}
