//! Runs designs on their test benches in Icarus Verilog or in Verilator.

use std::time::Duration;

use assert_cmd::Command;

use super::bench::bench;
use super::design::Design;
use crate::support::Sandbox;

#[derive(Clone, Copy, Debug)]
pub enum Simulator {
    Icarus,
    Verilator,
}

/// For each cycle and each output, its digits from the top: `0`, `1`, `x` or `z`.
pub type Trace = Vec<Vec<String>>;

/// Without the second flag, Icarus widens expressions with unsized numbers so that none overflows.
const ICARUS: &str =
    "iverilog -g2012 -gstrict-expr-width -DSIMULATOR -s benches -o benches.vvp benches.sv";
/// Compiling takes far longer than the run, so nothing is optimised.
const VERILATOR: &str = "verilator --binary -DSIMULATOR --top-module benches -o benches benches.sv \
    -Wno-fatal -Wno-lint -Wno-style --no-assert -fno-dfg --output-split 0 \
    -MAKEFLAGS OPT_FAST=-O0 -MAKEFLAGS OPT_GLOBAL=-O0";

impl Simulator {
    /// How many designs share one build.
    pub fn batch(self) -> usize {
        match self {
            Simulator::Icarus => 1,
            Simulator::Verilator => 40,
        }
    }

    /// How many builds one shrinking may take.
    pub fn patience(self) -> usize {
        match self {
            Simulator::Icarus => 3000,
            Simulator::Verilator => 60,
        }
    }

    /// A trace of each design, or the simulator's complaint about it. Verilator keeps its compiled
    /// library in the sandbox.
    pub fn run(self, sandbox: &Sandbox, designs: &[&Design]) -> Vec<Result<Trace, String>> {
        match self.output(sandbox, designs) {
            Ok(output) => designs
                .iter()
                .map(|design| trace(design, &output))
                .collect(),
            Err(complaint) if designs.len() == 1 => vec![Err(complaint)],
            Err(_) => {
                let halves = designs.chunks(designs.len().div_ceil(2));
                halves.flat_map(|half| self.run(sandbox, half)).collect()
            }
        }
    }

    fn output(self, sandbox: &Sandbox, designs: &[&Design]) -> Result<String, String> {
        let (mut text, mut instances) = (String::new(), String::new());
        for design in designs {
            text += &design.text;
            text += &bench(design);
            instances += &format!("{0}_bench {0}();\n", design.top);
        }
        let all = format!("{text}module benches;\n{instances}endmodule\n");
        sandbox.write("benches.sv", all);
        let (build, run) = match self {
            Simulator::Icarus => (ICARUS, "vvp -n benches.vvp"),
            Simulator::Verilator => (VERILATOR, "env obj_dir/benches"),
        };
        execute(sandbox, build, Duration::from_secs(1200))?;
        // A run takes milliseconds, unless the simulator hangs.
        execute(sandbox, run, Duration::from_secs(10))
    }
}

fn execute(sandbox: &Sandbox, line: &str, limit: Duration) -> Result<String, String> {
    let mut words = line.split_whitespace();
    let mut command = Command::from_std(sandbox.program(words.next().unwrap()));
    let output = command.args(words).timeout(limit).output();
    let output = output.expect("the simulator is installed");
    let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
    if !output.status.success() {
        return Err(format!("{}\n{}", output.status, text(&output.stderr)));
    }
    Ok(text(&output.stdout))
}

fn trace(design: &Design, output: &str) -> Result<Trace, String> {
    let mut trace = vec![];
    for line in output.lines() {
        let mut words = line.split(' ');
        if words.next() == Some(&design.top) {
            trace.push(words.map(str::to_owned).collect());
        }
    }
    if trace.len() != design.cycles() {
        return Err(format!("the simulation ended early:\n{output}"));
    }
    Ok(trace)
}
