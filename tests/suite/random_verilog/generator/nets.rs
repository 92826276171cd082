//! Nets, and what drives them: assignments to the whole or to parts, gates and tri-state drivers.

use super::state::{Generator, Rules, weight_if};
use super::types::Type;

impl Generator<'_> {
    pub fn net(&mut self) -> String {
        let has_z = !self.is_systemverilog();
        self.form(
            (),
            &[
                (4, |this, ()| this.assigned_net()),
                (1, |this, ()| this.ripple()),
                (1, |this, ()| this.gate()),
                (weight_if(has_z, 1), |this, ()| this.bus()),
            ],
        )
    }

    fn assigned_net(&mut self) -> String {
        let of = self.any_type();
        let net = self.variable("w", of);
        let declaration = net.of.declare("wire", &net.name);
        let value = self.value(&net.of, Rules::DEFINED);
        let text = if net.of.is_named() || self.tape.chance(50) {
            format!("{declaration};\nassign {} = {value};\n", net.name)
        } else {
            format!("{declaration} = {value};\n")
        };
        self.publish(net);
        text
    }

    /// The net depends on itself, but no bit does.
    fn ripple(&mut self) -> String {
        let net = self.variable("w", Type::unsigned(5));
        let name = net.name.clone();
        let [first, other] = [(); 2].map(|()| self.expression(Rules::DEFINED));
        let operator = self.tape.one_of(&["^", "&", "|"]);
        self.publish(net);
        format!(
            "wire [4:0] {name};\nassign {name}[4:1] = {name}[3:0] {operator} 4'({other});\n\
             assign {name}[0] = {first};\n"
        )
    }

    fn gate(&mut self) -> String {
        let net = self.variable("w", Type::unsigned(1));
        let kinds = ["and", "or", "xor", "nand", "nor", "xnor", "not", "buf"];
        let kind = self.tape.one_of(&kinds);
        let most = if matches!(kind, "not" | "buf") { 1 } else { 3 };
        let inputs = self.some(most, |this| {
            format!("1'({})", this.expression(Rules::DEFINED))
        });
        let text = format!(
            "wire [0:0] {0};\n{kind} ({0}, {1});\n",
            net.name,
            inputs.join(", ")
        );
        self.publish(net);
        text
    }

    /// Just one of its drivers is on.
    fn bus(&mut self) -> String {
        let net = self.variable("w", Type::unsigned(6));
        let name = net.name.clone();
        let condition = self.condition(Rules::DEFINED);
        let [one, other] = [(); 2].map(|()| self.expression(Rules::DEFINED));
        self.publish(net);
        format!(
            "wire [5:0] {name};\nassign {name} = {condition} ? 6'({one}) : 6'bz;\n\
             assign {name} = {condition} ? 6'bz : 6'({other});\n"
        )
    }

    /// A net that may be `x`, and that only an output reads.
    pub fn probe(&mut self) -> String {
        let rules = Rules {
            depth: self.between(1, 4) as u32,
            may_be_unknown: self.tape.chance(70),
            ..Rules::DEFINED
        };
        let of = self.vector();
        let net = self.variable("w", of);
        let value = self.expression(rules);
        self.watch(&net);
        format!("{} = {value};\n", net.of.declare("wire", &net.name))
    }
}
