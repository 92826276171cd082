//! Statements, and among them assignments and blocks.

use super::blocks::{Block, Target, Timing};
use super::places::{Reach, Selection};
use super::state::{Generator, Rules, Variable, weight_if};
use super::types::{Shape, Type};

const COMPOUND: [&str; 9] = ["+=", "-=", "*=", "&=", "|=", "^=", "<<=", ">>=", ">>>="];

impl Generator<'_> {
    pub fn statements(&mut self, block: &Block) -> String {
        let statements = self.list("statements", 1..=3, |this| this.statement(block));
        statements.concat()
    }

    /// One statement, which an `else` after it cannot join.
    pub fn body(&mut self, block: &Block) -> String {
        format!("begin\n{}end\n", self.statements(block))
    }

    fn statement(&mut self, block: &Block) -> String {
        let inner = |weight| weight_if(block.depth > 0, weight);
        self.form(
            &block.deeper(),
            &[
                (16, Self::assignment),
                (2, Self::joint_assignment),
                (2, Self::task_call),
                (
                    weight_if(self.is_systemverilog(), 1),
                    Self::stream_assignment,
                ),
                (weight_if(!block.jumps.is_empty(), 4), Self::jump),
                (inner(5), Self::if_statement),
                (inner(4), Self::case_statement),
                (weight_if(block.depth > 1, 4), Self::loop_statement),
                (inner(2), Self::named_block),
            ],
        )
    }

    pub fn target(&mut self, block: &Block) -> Target {
        let target = self.pick(&block.targets, |target| target.variable.id);
        target.unwrap()
    }

    pub fn assignment(&mut self, block: &Block) -> String {
        let target = self.target(block);
        let (variable, operator) = (&target.variable, target.operator());
        if self.is_systemverilog() && self.tape.chance(25) {
            return self.fill(variable, operator, Rules::DEFINED);
        }

        let reach = if self.is_systemverilog() {
            Reach::InRange
        } else {
            Reach::beyond(variable)
        };
        let selection = Selection {
            rules: Rules::DEFINED,
            reach,
        };
        let (place, of) = self.place(variable, selection);
        let value = self.value(&of, Rules::DEFINED);
        let may_update = target.timing == Timing::Blocking
            && target.is_readable
            && matches!(of.shape, Shape::Vector(_))
            && (self.is_systemverilog() || place == variable.name);
        if !may_update || !self.tape.chance(25) {
            return format!("{place} {operator} {value};\n");
        }
        if self.tape.chance(20) {
            return format!("{place}{};\n", self.tape.one_of(&["++", "--"]));
        }
        // Icarus 11 cuts the amount of a shift down to the target's width.
        let known = if self.is_systemverilog() { 9 } else { 6 };
        format!(
            "{place} {} {value};\n",
            self.tape.one_of(&COMPOUND[..known])
        )
    }

    /// Statements that give all of `variable` a value.
    pub fn fill(&mut self, variable: &Variable, operator: &str, rules: Rules) -> String {
        let Variable { name, of, .. } = variable;
        if self.is_systemverilog() || of.is_packed() {
            return format!(
                "{name} {operator} {};\n",
                self.assigned_value(variable, of, rules)
            );
        }
        let rules = Rules { depth: 0, ..rules };
        let assign = |(word, _)| format!("{word} {operator} {};\n", self.expression(rules));
        of.leaves(name).into_iter().map(assign).collect()
    }

    /// A value of type `of` for `target` or a part of it. An unpacked one does not read `target`,
    /// because Verilator assigns it piece by piece.
    pub fn assigned_value(&mut self, target: &Variable, of: &Type, rules: Rules) -> String {
        let mut scope = self.scope.clone();
        scope
            .readable
            .retain(|other| of.is_packed() || other.id != target.id);
        self.within(scope, |this| this.value(of, rules)).0
    }

    /// To a concatenation or a stream of whole variables.
    fn joint_assignment(&mut self, block: &Block) -> String {
        let first = self.target(block);
        let second = self.target(block);
        let is_vector = |target: &Target| matches!(target.variable.of.shape, Shape::Vector(_));
        let differ = first.variable.id != second.variable.id;
        if !(differ && is_vector(&first) && is_vector(&second) && first.timing == second.timing) {
            return self.assignment(block);
        }
        let both = format!("{{{}, {}}}", first.variable.name, second.variable.name);
        let operator = first.operator();
        let value = self.expression(Rules::DEFINED);
        if self.is_systemverilog() && self.tape.chance(50) {
            let width = first.variable.of.width() + second.variable.of.width();
            let mut stream = self.stream_operator();
            if !width.is_multiple_of(24) && stream.starts_with("<<") {
                // When it unpacks, Verilator leaves a short slice at the wrong end.
                stream = "<<";
            }
            return format!("{{{stream} {both}}} {operator} {width}'({value});\n");
        }
        format!("{both} {operator} {value};\n")
    }

    /// A stream that is too short fills its target from the left.
    fn stream_assignment(&mut self, block: &Block) -> String {
        let target = self.target(block);
        let Shape::Vector(bounds) = target.variable.of.shape else {
            return self.assignment(block);
        };
        let width = bounds.count() - self.tape.below(bounds.count().min(3));
        let stream = self.stream(width, Rules::DEFINED);
        format!("{} {} {stream};\n", target.variable.name, target.operator())
    }

    fn jump(&mut self, block: &Block) -> String {
        let jump = self.tape.one_of(&block.jumps);
        format!("if ({}) {jump};\n", self.condition(Rules::DEFINED))
    }

    fn named_block(&mut self, block: &Block) -> String {
        let label = self.name("b");
        let of = self.any_type();
        let local = self.variable("l", of);
        let declaration = local.of.declare("reg", &local.name);
        let start = self.fill(&local, "=", Rules::DEFINED);
        let mut block = block.clone();
        block.targets.push(Target::blocking(&local));
        block.jumps.push(format!("disable {label}"));
        let rest = self.reading(&local, |this| this.statements(&block));
        format!("begin : {label}\n{declaration};\n{start}{rest}end\n")
    }
}
