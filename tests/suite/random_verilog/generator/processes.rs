//! `always` blocks: combinational ones, latches and registers.
//!
//! Each reads only what earlier items drive, and its own variables. A variable that a clocked block
//! assigns with `=` is read by that block alone, since any other reader would race with it.

use super::blocks::{Block, Target, Timing};
use super::state::{Generator, Rules, Variable};
use crate::random_verilog::design::{Cycle, Input, Role};

/// The edge and the test of each asynchronous control.
const RESETS: [(&str, &str); 3] = [
    ("posedge rst", "rst"),
    ("negedge rst_n", "!rst_n"),
    ("posedge set", "set"),
];
const EDGES: [&str; 5] = [
    "posedge clk",
    "negedge clk",
    "posedge clk2",
    "negedge clk2",
    "posedge gated",
];

impl Generator<'_> {
    fn storage(&mut self, stem: &str) -> Variable {
        let of = self.storage_type();
        self.variable(stem, of)
    }

    /// The declaration of a variable with an initial value.
    pub fn initialised(&mut self, variable: &Variable) -> String {
        let declaration = variable.of.declare("reg", &variable.name);
        if self.is_systemverilog() || variable.of.is_packed() && self.tape.chance(70) {
            let value = self.value(&variable.of, Rules::CONSTANT);
            return format!("{declaration} = {value};\n");
        }
        let assignments = self.fill(variable, "=", Rules::CONSTANT);
        format!("{declaration};\ninitial begin\n{assignments}end\n")
    }

    pub fn combinational(&mut self) -> String {
        let variables = self.some(3, |this| this.storage("c"));
        let (mut declarations, mut defaults) = (String::new(), String::new());
        let head = if self.is_systemverilog() {
            "always_comb"
        } else {
            // The block must run at least once, even if all else that it reads stays the same.
            let (first, _) = variables[0].of.leaves(&variables[0].name).remove(0);
            defaults += &format!("{first} = wake;\n");
            "always @*"
        };
        for variable in &variables {
            declarations += &format!("{};\n", variable.of.declare("reg", &variable.name));
            defaults += &self.fill(variable, "=", Rules::DEFINED);
            self.publish(variable.clone());
        }
        let block = Block::writing(variables.iter().map(Target::blocking).collect());
        let rest = self.unclocked_body(&block);
        format!("{declarations}{head} begin\n{defaults}{rest}end\n")
    }

    fn unclocked_body(&mut self, block: &Block) -> String {
        let mut scope = self.scope.clone();
        if !self.is_systemverilog() {
            // In Icarus 11, two `always @*` that call one task wake each other for ever.
            scope.subroutines.retain(|it| it.result.is_some());
        }
        self.within(scope, |this| this.body(block)).0
    }

    pub fn latch(&mut self) -> String {
        let gate = self.name("gate");
        self.inputs.push(Input {
            name: gate.clone(),
            width: 1,
            role: Role::Gate,
        });
        let of = self.vector();
        let variable = self.variable("h", of);
        let declaration = self.initialised(&variable);
        let target = Target {
            variable: variable.clone(),
            timing: self.tape.one_of(&[Timing::Blocking, Timing::NonBlocking]),
            is_readable: false,
        };
        let body = self.unclocked_body(&Block::writing(vec![target]).deeper());
        self.publish(variable);
        format!("{declaration}always @* if ({gate}) {body}")
    }

    pub fn clocked(&mut self) -> String {
        let targets = self.some(3, |this| Target {
            variable: this.storage("r"),
            // Through a port, a blocking assignment would race with a process on another clock.
            timing: if this.tape.chance(25) && this.cycle == Cycle::Edge {
                Timing::Blocking
            } else {
                Timing::NonBlocking
            },
            is_readable: true,
        });
        let mut text = String::new();
        let mut scope = self.scope.clone();
        for Target {
            variable, timing, ..
        } in &targets
        {
            text += &self.initialised(variable);
            scope.readable.push(variable.clone());
            match timing {
                Timing::Blocking => self.watch(variable),
                Timing::NonBlocking => self.publish(variable.clone()),
            }
        }
        text + &self.within(scope, |this| this.always_at_edge(targets)).0
    }

    pub fn always_at_edge(&mut self, targets: Vec<Target>) -> String {
        let (edge, guard, most_resets) = match self.cycle {
            Cycle::Edge => ("posedge clk", "", 2),
            // A simulator sees an edge when a clock first leaves `x`.
            Cycle::Step => (self.tape.one_of(&EDGES), "if (started) ", 1),
        };
        let mut events = vec![edge];
        let mut unused = RESETS.to_vec();
        let resets = self.list("resets", 0..=most_resets, |this| {
            let (event, test) = unused.remove(this.tape.below(unused.len()));
            events.push(event);
            let mut assignments = String::new();
            for (position, target) in targets.iter().enumerate() {
                // One that a reset leaves out keeps its value meanwhile.
                if position == 0 || most_resets == 2 && events.len() == 2 && this.tape.chance(70) {
                    assignments += &this.fill(&target.variable, target.operator(), Rules::CONSTANT);
                }
            }
            format!("if ({test}) begin\n{assignments}end else ")
        });
        let body = self.body(&Block::writing(targets));
        let events = events.join(" or ");
        format!("always @({events}) {}{guard}{body}", resets.concat())
    }

    /// Its clock changes after the other registers do, so it reads none of them.
    pub fn on_divided_clock(&mut self) -> String {
        let of = self.vector();
        let variable = self.variable("r", of);
        let declaration = self.initialised(&variable);
        let mut scope = self.scope.clone();
        let is_input = |name: &str| self.inputs.iter().any(|input| input.name == name);
        scope.readable.retain(|other| is_input(&other.name));
        scope.readable.push(variable.clone());
        let (value, _) = self.within(scope, |this| this.expression(Rules::DEFINED));
        let edge = self.tape.one_of(&["posedge", "negedge"]);
        let process = format!("always @({edge} divided) if (started) {}", variable.name);
        self.publish(variable);
        format!("{declaration}{process} <= {value};\n")
    }
}
