//! The kinds of design, each with its top module.

use super::blocks::{Target, Timing};
use super::state::{Dialect, Generator, Rules, Scope};

use crate::oracles::tape::Tape;
use crate::random_verilog::design::{Cycle, Design, Input, Output, Role};

/// Without a register, a clock would be an input like any other.
const HEARTBEAT: &str = "reg beat = 0;\nalways @(posedge clk) beat <= !beat;\n";

/// A clock gate with its latch, and a divider.
const DERIVED_CLOCKS: &str = "\
    reg open = 0, divided = 0;\n\
    always @* if (!clk) open = wake;\n\
    wire gated = clk & open;\n\
    always @(posedge clk2) divided <= !divided;\n";

/// Many expressions on inputs.
pub fn logic(tape: &mut Tape, top: &str) -> Design {
    let mut generator = Generator::new(tape, top, Dialect::Icarus, Cycle::Edge);
    let ports = generator.data_inputs();
    let nets = generator.list("nets", 25..=25, Generator::probe);
    generator.finish(ports, &nets.concat())
}

/// Many parameters, each of which may read those before it.
pub fn constants(tape: &mut Tape, top: &str) -> Design {
    let mut generator = Generator::new(tape, top, Dialect::Icarus, Cycle::Edge);

    let functions = generator
        .list("functions", 1..=2, Generator::function)
        .concat();
    let calls = generator
        .list("calls", 6..=6, Generator::computed_constant)
        .concat();
    let constants = generator.list("constants", 30..=30, |this| {
        let rules = Rules {
            depth: this.between(0, 3) as u32,
            may_be_unknown: this.tape.chance(30),
            ..Rules::CONSTANT
        };
        this.constant("localparam", rules) + ";\n"
    });
    generator.finish(vec![], &(functions + &calls + &constants.concat()))
}

pub fn verilog(tape: &mut Tape, top: &str) -> Design {
    Generator::new(tape, top, Dialect::Icarus, Cycle::Edge).with_processes()
}

pub fn several_clocks(tape: &mut Tape, top: &str) -> Design {
    Generator::new(tape, top, Dialect::Icarus, Cycle::Step).with_processes()
}

pub fn systemverilog(tape: &mut Tape, top: &str) -> Design {
    let mut generator = Generator::new(tape, top, Dialect::Verilator, Cycle::Edge);
    let types = generator.list("types", 3..=6, Generator::typedef).concat();
    let functions = generator
        .list("functions", 1..=2, Generator::function)
        .concat();
    let constants = generator
        .list("constants", 1..=3, Generator::local_constant)
        .concat();
    generator.definitions =
        format!("package {top}_types;\n{types}{functions}{constants}endpackage\n");
    generator.package = Scope {
        watched: vec![],
        ..generator.scope.clone()
    };
    generator.with_processes()
}

impl<'t> Generator<'t> {
    fn new(tape: &'t mut Tape, top: &str, dialect: Dialect, cycle: Cycle) -> Generator<'t> {
        let mut generator = Generator {
            tape,
            top: top.to_owned(),
            dialect,
            cycle,
            scope: Scope::default(),
            package: Scope::default(),
            typedefs: vec![],
            definitions: String::new(),
            inputs: vec![],
        };
        generator.add_control("wake", Role::Data);
        generator
    }

    fn add_control(&mut self, name: &str, role: Role) {
        self.inputs.push(Input {
            name: name.to_owned(),
            width: 1,
            role,
        });
    }

    /// Their declarations.
    fn data_inputs(&mut self) -> Vec<String> {
        self.list("inputs", 3..=6, |this| {
            let of = this.type_that(|named| named.takes_numbers());
            let input = this.variable("in", of);
            this.inputs.push(Input {
                name: input.name.clone(),
                width: input.of.width(),
                role: Role::Data,
            });
            let declaration = format!("input {} {}", input.of.written, input.name);
            this.scope.readable.push(input);
            declaration
        })
    }

    fn with_processes(mut self) -> Design {
        self.add_control("clk", Role::Clock);
        self.add_control("rst", Role::Reset { idle: '0' });
        self.add_control("rst_n", Role::Reset { idle: '1' });
        self.add_control("set", Role::Reset { idle: '0' });
        let mut body = HEARTBEAT.to_owned();
        if self.cycle == Cycle::Step {
            self.add_control("clk2", Role::Clock);
            self.add_control("started", Role::Started);
            body += DERIVED_CLOCKS;
        }
        let ports = self.data_inputs();

        // All items may read this register, and it may read them all.
        let of = self.vector();
        let feedback = self.variable("r", of);
        body += &self.initialised(&feedback);
        self.publish(feedback.clone());
        body += &self.items();
        let target = Target {
            variable: feedback,
            timing: Timing::NonBlocking,
            is_readable: true,
        };
        body += &self.piece("feedback", |this| this.always_at_edge(vec![target]));
        self.finish(ports, &body)
    }

    fn finish(self, mut ports: Vec<String>, body: &str) -> Design {
        for Input { name, .. } in &self.inputs {
            if !name.starts_with("in") {
                ports.push(format!("input {name}"));
            }
        }
        let (mut outputs, mut assignments) = (vec![], String::new());
        for (position, (value, width)) in self.scope.watched.iter().enumerate() {
            let name = format!("out{position}");
            ports.push(format!("output [{}:0] {name}", width - 1));
            assignments += &format!("assign {name} = {value};\n");
            outputs.push(Output {
                name,
                width: *width,
            });
        }
        let header = format!(
            "module {}{} ({})",
            self.top,
            self.import(),
            ports.join(", ")
        );
        Design {
            text: format!(
                "{}{header};\n{body}{assignments}endmodule\n",
                self.definitions
            ),
            top: self.top,
            cycle: self.cycle,
            inputs: self.inputs,
            outputs,
        }
    }
}
