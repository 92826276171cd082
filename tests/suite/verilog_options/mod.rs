//! What the commands make of a Verilog design: options, reports, property files and the debugger.

mod clocks;
mod lists;
mod names;
mod own_checks;

use crate::support::{Ran, Sandbox, finish};

/// With `verilog` as `top.sv`, and `properties` as `top.sere`.
fn sandbox(verilog: &str, properties: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox
        .write("top.sv", verilog)
        .write("top.sere", properties);
    sandbox
}

fn check(verilog: &str, properties: &str, options: &str) -> Ran {
    sandbox(verilog, properties).line(&format!("check top.sv top.sere --json {options}"))
}

/// What the debugger answers to `commands`.
fn debug(sandbox: &Sandbox, commands: &str) -> Ran {
    let command = sandbox.command(&["debug", "top.sv", "top.sere"]);
    finish(command, commands.as_bytes())
}

/// The lines that a terminal wraps are joined again.
#[track_caller]
fn assert_says(text: &str, phrases: &[&str]) {
    let joined = text.split_whitespace().collect::<Vec<_>>().join(" ");
    for phrase in phrases {
        assert!(joined.contains(phrase), "wanted `{phrase}` in:\n{text}");
    }
}
