//! From concurrent assertions to verdicts. The values follow from clause 16 and annex F of IEEE 1800.

mod clocks;
mod explanations;
mod operators;
mod starts;
mod unsupported;

use crate::support::{Ran, Sandbox};

/// `n` is the number of the cycle, up to 15.
const COUNTER: &str = "reg [3:0] n = 0; always @(posedge clk) if (n != 15) n <= n + 1;";

fn sandbox(verilog: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("design.sv", verilog);
    sandbox
}

fn check(verilog: &str, options: &str) -> Ran {
    sandbox(verilog).line(&format!("check design.sv --json --engine auto {options}"))
}

/// A module with `n`, some free inputs and a default clock.
fn counting(items: &str) -> String {
    format!(
        "module top(input clk, a, b, rst); {COUNTER} default clocking @(posedge clk); endclocking
         {items}
         endmodule"
    )
}

/// Each line is an item, `=>`, and the verdict of its check `p`.
#[track_caller]
fn table(module: impl Fn(&str) -> String, options: &str, lines: &str) {
    let mut wrong = vec![];
    for line in lines.lines().filter(|line| !line.trim().is_empty()) {
        let (item, expected) = line.rsplit_once(" => ").unwrap();
        let got = check(&module(item), options).verdicts();
        if got != format!("p {expected}") {
            wrong.push(format!("{}, but {got}", line.trim()));
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}
