//! `if`, and each kind of `case`. Arms often overlap, and often none matches.

use super::blocks::Block;
use super::state::{Generator, Rules, weight_if};

type Label<G> = fn(&mut G) -> String;

const OPERAND: Rules = Rules {
    depth: 1,
    ..Rules::DEFINED
};

impl Generator<'_> {
    pub fn if_statement(&mut self, block: &Block) -> String {
        let condition = self.condition(Rules::DEFINED);
        let then = self.body(block);
        if !self.tape.chance(50) {
            return format!("if ({condition}) {then}");
        }
        format!("if ({condition}) {then}else {}", self.body(block))
    }

    pub fn case_statement(&mut self, block: &Block) -> String {
        let has_sets = self.is_systemverilog();
        self.form(
            block,
            &[
                (3, |this, block| {
                    let head = format!("case ({})", this.selector());
                    this.arms(&head, block, Self::small_number)
                }),
                (2, |this, block| {
                    let head = format!("case ({})", this.selector());
                    this.arms(&head, block, Self::any_label)
                }),
                (2, |this, block| {
                    let signed: Label<Self> = |this| format!("$signed({})", this.narrow(OPERAND));
                    let head = format!("case ({})", signed(this));
                    this.arms(&head, block, signed)
                }),
                (2, |this, block| {
                    let head = format!("casez ({})", this.selector());
                    this.arms(&head, block, |this| this.pattern(3, &['?', 'z']))
                }),
                (1, |this, block| {
                    let head = format!("casex ({})", this.selector());
                    this.arms(&head, block, |this| this.pattern(3, &['?', 'x']))
                }),
                (1, |this, block| {
                    this.arms("case (1'b1)", block, |this| this.condition(OPERAND))
                }),
                (weight_if(has_sets, 4), |this, block| {
                    let head = format!("case ({}) inside", this.selector());
                    this.arms(&head, block, |this| this.set_member(OPERAND))
                }),
            ],
        )
    }

    /// Unsigned. One unsigned label makes all of a `case` unsigned, but both simulators extend a
    /// signed selector's sign even so.
    fn selector(&mut self) -> String {
        format!("{{{}}}", self.narrow(OPERAND))
    }

    fn any_label(&mut self) -> String {
        if self.is_systemverilog() {
            return self.selector();
        }
        self.narrow(OPERAND)
    }

    fn small_number(&mut self) -> String {
        let sizes = ["", "2'd", "4'sd", "-", "2'sd", "-4'sd"];
        let known = if self.is_systemverilog() { 3 } else { 6 };
        let size = self.tape.one_of(&sizes[..known]);
        format!("{size}{}", self.tape.below(4))
    }

    fn arms(&mut self, head: &str, block: &Block, label: Label<Self>) -> String {
        let mut arms = self.some(3, |this| {
            let labels = this.some(2, label);
            format!("{}: {}", labels.join(", "), this.body(&block.deeper()))
        });
        if self.tape.chance(50) {
            let position = self.tape.below(arms.len() + 1);
            let default = format!("default: {}", self.body(&block.deeper()));
            arms.insert(arms.len() - position, default);
        } else if self.is_systemverilog() && !self.scope.is_subroutine && self.tape.chance(30) {
            // It claims that an arm matches, but changes nothing if none does.
            return format!("priority {head}\n{}endcase\n", arms.concat());
        }
        format!("{head}\n{}endcase\n", arms.concat())
    }
}
