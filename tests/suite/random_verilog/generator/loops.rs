//! Loops. Each ends after a few rounds, whatever the data.

use super::blocks::Block;
use super::state::{Generator, Rules, weight_if};
use super::types::{Shape, Type};

impl Generator<'_> {
    pub fn loop_statement(&mut self, block: &Block) -> String {
        let mut block = block.clone();
        let is_systemverilog = self.is_systemverilog();
        if is_systemverilog {
            block.jumps.extend(["break", "continue"].map(String::from));
        }
        self.form(
            &block,
            &[
                (1, |this, block| {
                    let count = this.tape.below(4);
                    format!("repeat ({count}) {}", this.body(block))
                }),
                (4, Self::for_loop),
                (2, Self::while_loop),
                (weight_if(is_systemverilog, 4), Self::foreach_loop),
            ],
        )
    }

    fn for_loop(&mut self, block: &Block) -> String {
        let counter = self.variable("i", Type::integer());
        let name = &counter.name;
        let low = self.between(-1, 1);
        let high = low + self.between(0, 3);
        let head = match self.tape.below(3) {
            0 => format!("{name} = {low}; {name} < {high}; {name}++"),
            1 => format!("{name} = {high}; {name} >= {low}; {name} = {name} - 1"),
            _ => format!("{name} = {low}; {name} <= {high}; {name} += 2"),
        };
        let body = self.reading(&counter, |this| this.body(block));
        if self.is_systemverilog() {
            return format!("for (int {head}) {body}");
        }
        format!("begin : {name}_loop\ninteger {name};\nfor ({head}) {body}end\n")
    }

    /// Data may end it early, and the counter then shows when.
    fn while_loop(&mut self, block: &Block) -> String {
        let counter = self.variable("i", Type::integer());
        let name = &counter.name;
        let rounds = self.between(1, 3);
        let text = self.reading(&counter, |this| {
            let mut test = format!("{name} < {rounds}");
            if this.tape.chance(50) {
                test += &format!(" && {}", this.condition(Rules::DEFINED));
            }
            let body = format!("begin\n{name} = {name} + 1;\n{}end", this.statements(block));
            let after = this.assignment(block);
            match this.tape.below(if this.is_systemverilog() { 2 } else { 1 }) {
                0 => format!("while ({test}) {body}\n{after}"),
                _ => format!("do {body} while ({test});\n{after}"),
            }
        });
        format!("begin : {name}_loop\ninteger {name};\n{name} = 0;\n{text}end\n")
    }

    fn foreach_loop(&mut self, block: &Block) -> String {
        let target = self.target(block);
        let Shape::Array(_, _, element) = &target.variable.of.shape else {
            return self.for_loop(block);
        };
        let counter = self.variable("i", Type::integer());
        let place = format!("{}[{}]", target.variable.name, counter.name);
        self.reading(&counter, |this| {
            let before = this.statements(&block.deeper());
            let value = this.assigned_value(&target.variable, element, Rules::DEFINED);
            let operator = target.operator();
            format!("foreach ({place}) begin\n{before}{place} {operator} {value};\nend\n")
        })
    }
}
