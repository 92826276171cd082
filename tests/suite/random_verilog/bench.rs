//! The test bench, which prints a line for each cycle: the top's name, and each output in binary.
//!
//! A simulator also sees the moments between two cycles, when the registers have changed and the
//! inputs have not. The bench keeps latches shut then, and opens them one by one when all that they
//! read has settled. It also lets go of the resets, so that one which stays on has an edge again.

use std::fmt::Write;

use super::design::{Cycle, Design, Input, Role};

pub fn bench(design: &Design) -> String {
    let top = &design.top;
    let mut text = format!("module {top}_bench;\n");
    let mut connections = vec![];
    for Input { name, width, role } in &design.inputs {
        let start = idle_level(*role).map_or(String::new(), |level| format!(" = {level}"));
        writeln!(text, "reg [{}:0] {name}{start};", width - 1).unwrap();
        connections.push(format!(".{name}({name})"));
    }
    let mut shown = String::new();
    for output in &design.outputs {
        let name = &output.name;
        writeln!(text, "wire [{}:0] {name};", output.width - 1).unwrap();
        connections.push(format!(".{name}({name})"));
        write!(shown, ", {name}").unwrap();
    }
    writeln!(text, "{top} dut({});", connections.join(", ")).unwrap();

    let mut one_cycle = String::new();
    let is_gate = |input: &&Input| input.role == Role::Gate;
    let gates = design.inputs.iter().filter(is_gate);
    let others = design.inputs.iter().filter(|input| !is_gate(input));
    for input in others.chain(gates) {
        if input.role == Role::Clock && design.cycle == Cycle::Edge {
            continue;
        }
        let Input { name, width, role } = input;
        let mut values = design.stimulus(input);
        values.reverse();
        let all_bits = values.concat();
        let length = all_bits.len();
        writeln!(
            text,
            "reg [{length}-1:0] all_{name} = {length}'b{all_bits};"
        )
        .unwrap();
        let pause = if *role == Role::Gate { "#1 " } else { "" };
        writeln!(
            one_cycle,
            "{pause}{name} = all_{name}[cycle * {width} +: {width}];"
        )
        .unwrap();
    }
    let format = " %b".repeat(design.outputs.len());
    writeln!(one_cycle, "#1 $display(\"{top}{format}\"{shown});").unwrap();
    if design.cycle == Cycle::Edge {
        one_cycle += &clock_edge(design);
    }
    let cycles = design.cycles();
    format!(
        "{text}integer cycle;\n\
         initial for (cycle = 0; cycle < {cycles}; cycle = cycle + 1) begin\n\
         #1;\n{one_cycle}end\nendmodule\n"
    )
}

/// Data has none: it starts as `x`, so that its first value wakes every `always @*`.
fn idle_level(role: Role) -> Option<char> {
    match role {
        Role::Data => None,
        Role::Reset { idle } => Some(idle),
        Role::Clock | Role::Gate | Role::Started => Some('0'),
    }
}

fn clock_edge(design: &Design) -> String {
    let (mut before, mut edge, mut after) = (String::new(), String::new(), String::new());
    for Input { name, role, .. } in &design.inputs {
        match role {
            Role::Gate => before += &format!("{name} = 0;\n"),
            Role::Clock => edge += &format!("#1 {name} = 1;\n#1 {name} = 0;\n"),
            Role::Reset { idle } => after += &format!("{name} = {idle};\n"),
            Role::Data | Role::Started => {}
        }
    }
    before + &edge + &after
}
