//! A random program with its inputs, and how the product is run on it.

use std::fmt::{self, Display};

use crate::oracles::generator::{Drawn, Purpose, UNWIND, generate};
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

/// The wires whose values a stimulus may choose.
fn open_wires(program: &Program) -> Vec<&Variable> {
    let mut wires = program.free_wires();
    wires.retain(|wire| {
        program
            .reset
            .as_ref()
            .is_none_or(|reset| reset.id != wire.id)
    });
    wires
}

fn with_reset(program: &Program, mut stimulus: Stimulus) -> Stimulus {
    if let Some(reset) = &program.reset {
        for (cycle, values) in stimulus.wires.iter_mut().enumerate() {
            values.insert(reset.id, Value::Number((cycle == 0).into()));
        }
    }
    stimulus
}

impl Case {
    pub fn with_one_run(tape: &mut Tape) -> Case {
        Case::simulated(tape, Purpose::OneRun)
    }

    fn simulated(tape: &mut Tape, purpose: Purpose) -> Case {
        let (program, drawn) = generate(tape, purpose);
        let cycles = 1 + tape.shrinkable(CYCLES - 1);
        let seed = tape.below(1 << 16) as u64;
        let mut stimulus = Stimulus {
            wires: vec![Default::default(); cycles],
            ..Stimulus::default()
        };
        for wire in open_wires(&program) {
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
            drawn,
            cycles,
            unwind: unwind(tape),
            options: "",
            stimulus: Some(with_reset(&program, stimulus)),
            program,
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
            unwind: UNWIND,
            ..Case::simulated(tape, Purpose::RuntimeChecks)
        }
    }

    pub fn with_all_runs(tape: &mut Tape) -> Case {
        let (program, drawn) = generate(tape, Purpose::AllRuns);
        let bits_for_wires = MOST_FREE_BITS - width(&program.unset_registers());
        let cycles = (bits_for_wires / width(&open_wires(&program))).min(8);
        let options = tape.one_of(&["", "", " --encoding binary", " --no-reduce"]);
        Case {
            drawn,
            cycles,
            unwind: unwind(tape),
            options,
            stimulus: None,
            program,
        }
    }

    pub fn all_stimuli(&self) -> impl Iterator<Item = Stimulus> {
        let (wires, registers) = (open_wires(&self.program), self.program.unset_registers());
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
            let wires = (0..self.cycles).map(|_| values(&wires)).collect();
            with_reset(&self.program, Stimulus { registers, wires })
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
        if let Some(reset) = &self.program.reset {
            arguments += &format!(" --reset {}", reset.name);
        }
        for (name, value) in &self.program.defines {
            arguments += &format!(" -D {name}={value}");
        }
        (files, arguments)
    }

    /// The name of the directive that has a comment on this line of the first file, and no label.
    pub fn directive_on_line(&self, line: usize) -> Option<String> {
        let files = Printer {
            keeps_directive: &|_| true,
        }
        .files(&self.program);
        let (_, name) = files[0].lines().nth(line - 1)?.split_once("// ")?;
        Some(name.into())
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
