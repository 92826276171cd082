//! What a module holds: constants and generate blocks, and the choice among all items.

use super::state::{Generator, Rules, Scope, weight_if};
use super::types::{Shape, Type};
use crate::random_verilog::design::Cycle;

impl Generator<'_> {
    pub fn items(&mut self) -> String {
        let lengths = if self.scope.nesting == 0 {
            3..=7
        } else {
            1..=2
        };
        self.list("items", lengths, Self::item).concat()
    }

    fn item(&mut self) -> String {
        let is_top = self.scope.nesting == 0;
        let may_nest = self.scope.nesting < 2;
        let is_systemverilog = self.is_systemverilog();
        let has_steps = self.cycle == Cycle::Step;
        let has_latches = is_top && !is_systemverilog && !has_steps;
        self.form(
            (),
            &[
                (5, |this, ()| this.net()),
                (2, |this, ()| this.local_constant()),
                (
                    weight_if(is_top, if is_systemverilog { 6 } else { 1 }),
                    |this, ()| this.computed_constant(),
                ),
                (5, |this, ()| this.combinational()),
                (if has_steps { 16 } else { 7 }, |this, ()| this.clocked()),
                (weight_if(has_latches, 2), |this, ()| this.latch()),
                (weight_if(is_top && has_steps, 3), |this, ()| {
                    this.on_divided_clock()
                }),
                (weight_if(is_top, 3), |this, ()| this.function()),
                (weight_if(is_top, 2), |this, ()| this.task()),
                (weight_if(is_top && !is_systemverilog, 1), |this, ()| {
                    this.recursive_function()
                }),
                (weight_if(is_top && !is_systemverilog, 2), |this, ()| {
                    this.probe()
                }),
                (weight_if(may_nest, 2), |this, ()| this.generate_loop()),
                (weight_if(may_nest, 1), |this, ()| this.generate_choice()),
                (weight_if(may_nest, 3), |this, ()| this.instances()),
                (weight_if(may_nest, 1), |this, ()| this.instance_array()),
                (weight_if(is_top && is_systemverilog, 3), |this, ()| {
                    this.interface()
                }),
            ],
        )
    }

    /// A parameter's declaration, without the semicolon. With no type, it takes its value's.
    pub fn constant(&mut self, keyword: &str, rules: Rules) -> String {
        let of = match self.tape.below(6) {
            0 => Type::new("", Shape::Opaque),
            1 => Type::integer(),
            _ if keyword == "localparam" => self.any_type(),
            _ => self.type_that(Type::is_packed),
        };
        let constant = self.variable("P", of);
        let rules = if constant.of.written.is_empty() {
            rules.sized()
        } else {
            rules
        };
        let value = self.value(&constant.of, rules);
        let text = format!(
            "{keyword} {} {} = {value}",
            constant.of.written, constant.name
        );
        self.watch(&constant);
        if !rules.may_be_unknown {
            self.add_constant(constant);
        }
        text
    }

    pub fn local_constant(&mut self) -> String {
        self.constant("localparam", Rules::CONSTANT) + ";\n"
    }

    /// A parameter to us, and a net to the simulator. As constants, Icarus 11 gets many functions
    /// wrong, and Verilator refuses much of SystemVerilog.
    pub fn computed_constant(&mut self) -> String {
        let (value, _) = self.within(self.scope_of_subroutine(), |this| {
            this.scope.is_subroutine = false;
            if this.tape.chance(70) {
                return this.number_from_call(Rules::DEFINED);
            }
            this.expression(Rules::DEFINED)
        });
        let constant = self.variable("P", Type::unsigned(40));
        self.watch(&constant);
        let keyword = "`ifdef SIMULATOR wire `else localparam `endif";
        format!(
            "{} = {value};\n",
            constant.of.declare(keyword, &constant.name)
        )
    }

    fn inner_scope(&self) -> Scope {
        Scope {
            watched: vec![],
            nesting: self.scope.nesting + 1,
            ..self.scope.clone()
        }
    }

    /// Items, and an assignment that folds what they drive into `place`.
    fn generate_block(&mut self, scope: Scope, place: &str) -> (String, Scope) {
        self.within(scope, |this| {
            let items = this.items();
            let mut terms = vec![this.expression(Rules::DEFINED)];
            terms.extend(this.scope.watched.iter().map(|(text, _)| text.clone()));
            format!("{items}assign {place} = {};\n", terms.join(" ^ "))
        })
    }

    fn generate_loop(&mut self) -> String {
        let mut counter = self.variable("g", Type::new("", Shape::Opaque));
        counter.is_constant = true;
        let name = counter.name.clone();
        let (first, count) = (self.between(0, 2), self.between(1, 3));
        let net = self.variable("w", Type::unsigned(8 * count as usize));
        let mut scope = self.inner_scope();
        // To Icarus 11 a genvar has no size, so that nothing overflows.
        counter.name = format!("32'({name})");
        scope.readable.push(counter);
        let outer_count = scope.readable.len();
        let place = format!("{}[({name} - {first}) * 8 +: 8]", net.name);
        let (body, inner) = self.generate_block(scope, &place);
        let declaration = net.of.declare("wire", &net.name);
        self.publish(net);
        let mut signals = inner.readable.into_iter().skip(outer_count);
        if let Some(mut signal) = signals.find(|variable| !variable.is_constant) {
            let round = self.between(first, first + count - 1);
            signal.name = format!("{name}_lane[{round}].{}", signal.name);
            self.publish(signal);
        }
        let end = first + count;
        format!(
            "{declaration};\ngenvar {name};\n\
             for ({name} = {first}; {name} < {end}; {name} = {name} + 1) begin : {name}_lane\n\
             {body}end\n"
        )
    }

    fn generate_choice(&mut self) -> String {
        let of = self.vector();
        let net = self.variable("w", of);
        let (one, _) = self.generate_block(self.inner_scope(), &net.name);
        let (other, _) = self.generate_block(self.inner_scope(), &net.name);
        let condition = self.condition(Rules::CONSTANT.sized());
        let declaration = net.of.declare("wire", &net.name);
        self.publish(net);
        let choice = if self.tape.chance(30) {
            format!(
                "case ({condition})\n1, 2: begin\n{one}end\ndefault: begin\n{other}end\nendcase"
            )
        } else {
            format!("if ({condition}) begin\n{one}end else begin\n{other}end")
        };
        format!("{declaration};\n{choice}\n")
    }
}
