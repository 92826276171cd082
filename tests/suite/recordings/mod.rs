//! `simulate --inputs run.vcd`.

mod files;
mod length;
mod meaning;
mod simulators;

use std::fmt::Write;

use crate::support::{Ran, Sandbox};

/// A recording in which `clk` rises at 5, 15, … and each row's next value comes at that very time.
/// A row is a declaration such as `n [3:0]`, its width, and its binary values between spaces.
fn recording(rows: &[(&str, usize, &str)]) -> String {
    let mut text = "$timescale 1ns $end $scope module tb $end $scope module dut $end\n\
        $var wire 1 ! clk $end\n"
        .to_owned();
    for (code, (name, width, _)) in rows.iter().enumerate() {
        _ = writeln!(text, "$var wire {width} v{code} {name} $end");
    }
    text += "$upscope $end $upscope $end $enddefinitions $end\n#0\n";
    for cycle in 0..rows[0].2.split(' ').count() {
        for (code, (.., values)) in rows.iter().enumerate() {
            _ = writeln!(text, "b{} v{code}", values.split(' ').nth(cycle).unwrap());
        }
        if cycle > 0 {
            _ = writeln!(text, "#{}", 10 * cycle);
        }
        _ = writeln!(text, "0!\n#{}\n1!", 10 * cycle + 5);
    }
    text
}

fn sandbox(design: &str, recording: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("dut.sv", design).write("run.vcd", recording);
    sandbox
}

fn play(design: &str, recording: &str, options: &str) -> Ran {
    let line = format!("simulate dut.sv --inputs run.vcd --json {options}");
    sandbox(design, recording).line(&line)
}

const COUNTER: &str = "module dut(input clk, input rst, input up, output logic [3:0] n);
      always @(posedge clk) if (rst) n <= 0; else n <= n + up;
      always @(posedge clk) if (!rst) small_n: assert (n < 3);
      always @(posedge clk) two: cover (n == 2);
    endmodule";

/// A true run of [`COUNTER`], which fails in cycle 5.
fn counting() -> String {
    recording(&[
        ("rst", 1, "1 1 0 0 0 0 0"),
        ("up", 1, "x 0 1 1 1 0 0"),
        ("n [3:0]", 4, "x 0 0 1 10 11 11"),
    ])
}

#[track_caller]
fn assert_warns(ran: &Ran, code: &str, words: &str) {
    let warnings = ran.warnings();
    let fits = |warning: &String| warning.starts_with(code) && warning.contains(words);
    assert!(warnings.iter().any(fits), "{warnings:?}");
}
