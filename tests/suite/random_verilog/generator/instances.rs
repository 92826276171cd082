//! Modules and interfaces below the top, and their instances.

use super::blocks::{Block, Target};
use super::state::{Generator, Rules, Scope, Variable};
use super::types::{Shape, Type};
use crate::random_verilog::design::Cycle;

impl Generator<'_> {
    /// The one-bit inputs that every module has.
    fn controls(&self) -> Vec<&'static str> {
        let mut names = vec!["clk", "rst", "rst_n", "set", "wake"];
        if self.cycle == Cycle::Step {
            names.extend(["clk2", "gated", "started"]);
        }
        names
    }

    pub fn import(&self) -> String {
        if !self.is_systemverilog() {
            return String::new();
        }
        format!(" import {}_types::*;", self.top)
    }

    fn scope_of_module(&self) -> Scope {
        Scope {
            nesting: self.scope.nesting + 1,
            ..self.package.clone()
        }
    }

    fn module_name(&mut self) -> String {
        self.name(&format!("{}_m", self.top))
    }

    /// A new module, and one or two instances whose connections seldom have the ports' widths.
    pub fn instances(&mut self) -> String {
        let name = self.module_name();
        let scope = self.scope_of_module();
        let (ports, _) = self.within(scope, |this| this.define_module(&name));
        self.some(2, |this| this.instance(&name, &ports)).concat()
    }

    fn define_module(&mut self, name: &str) -> Ports {
        let outer_count = self.scope.readable.len();
        let mut header = vec!["parameter W = 3".to_owned()];
        header.extend(self.list("parameters", 0..=2, |this| {
            this.constant("parameter", Rules::CONSTANT)
        }));
        let parameters = self.scope.readable[outer_count..].to_vec();
        let mut dependent = vec!["[W-1:0]", "signed [W:0]"];
        if self.is_systemverilog() {
            header.push("parameter type T = logic [2:0]".to_owned());
            dependent.push("T");
        }
        let inputs = self.some(3, |this| {
            let of = if this.tape.chance(40) {
                Type::new(this.tape.one_of(&dependent), Shape::Opaque)
            } else {
                this.any_type()
            };
            this.variable("a", of)
        });
        self.scope.readable.extend(inputs.clone());
        let mut body = self.items();
        let controls = self.controls().into_iter();
        let mut ports: Vec<String> = controls.map(|name| format!("input {name}")).collect();
        for input in &inputs {
            ports.push(format!("input {} {}", input.of.written, input.name));
        }
        let mut outputs = vec![];
        for (position, (value, width)) in self.scope.watched.clone().into_iter().enumerate() {
            let sign = self.tape.one_of(&["", "signed "]);
            ports.push(format!("output {sign}[{}:0] y{position}", width - 1));
            body += &format!("assign y{position} = {value};\n");
            outputs.push(width);
        }
        let (import, header, ports) = (self.import(), header.join(", "), ports.join(", "));
        self.definitions += &format!("module {name}{import} #({header}) ({ports});\n");
        self.definitions += &format!("{body}endmodule\n");
        Ports {
            parameters,
            inputs,
            outputs,
        }
    }

    fn overrides(&mut self, ports: &Ports) -> String {
        let mut overrides = vec![format!(".W({})", self.between(1, 9))];
        for Variable { name, of, .. } in &ports.parameters {
            if self.tape.chance(60) {
                let mut rules = Rules::CONSTANT.sized();
                if self.is_systemverilog() {
                    // Verilator does not size an operation by the parameter's type.
                    rules = rules.deeper();
                }
                let value = self.value(of, rules);
                overrides.push(format!(".{name}({value})"));
            }
        }
        if self.is_systemverilog() && self.tape.chance(70) {
            let of = self.type_that(Type::takes_numbers);
            overrides.push(format!(".T({})", of.with("logic")));
        }
        overrides.join(", ")
    }

    fn instance(&mut self, module: &str, ports: &Ports) -> String {
        let name = self.name("u");
        let overrides = self.overrides(ports);
        let controls = self.controls().into_iter().map(str::to_owned);
        let mut connections: Vec<_> = controls.map(|name| (name.clone(), name)).collect();
        let mut nets = String::new();
        for input in &ports.inputs {
            let mut value = self.value(&input.of, Rules::DEFINED.sized());
            if !self.is_systemverilog() {
                // Icarus 11 does not size an expression by its port, as it would in an assignment.
                let of = self.vector();
                let net = self.variable("w", of);
                nets += &format!("{} = {value};\n", net.of.declare("wire", &net.name));
                value = net.name;
            }
            connections.push((input.name.clone(), value));
        }
        for (position, width) in ports.outputs.iter().enumerate() {
            let width = (width + self.tape.one_of(&[1, 0, 4]) - 1).max(1);
            let net = self.variable("w", Type::unsigned(width));
            nets += &format!("{};\n", net.of.declare("wire", &net.name));
            connections.push((format!("y{position}"), net.name.clone()));
            if width > WIDEST_READ {
                self.watch(&net);
            } else {
                self.publish(net);
            }
        }
        let style = self.tape.below(3);
        let mut texts = vec![];
        for (port, value) in connections {
            match style {
                0 => texts.push(value),
                1 if port == value => {}
                _ => texts.push(format!(".{port}({value})")),
            }
        }
        if style == 1 {
            texts.push(".*".to_owned());
        }
        format!(
            "{nets}{module} #({overrides}) {name}({});\n",
            texts.join(", ")
        )
    }

    /// Each instance gets all of one input, and its share of the other and of the output.
    pub fn instance_array(&mut self) -> String {
        let module = self.module_name();
        let (count, width) = (2 + self.tape.below(2), 1 + self.tape.below(5));
        let [shared, split] = [(); 2].map(|()| self.variable("a", Type::unsigned(width)));
        let mut scope = self.scope_of_module();
        scope.readable.extend([shared.clone(), split.clone()]);
        let (value, _) = self.within(scope, |this| this.expression(Rules::DEFINED));
        let (import, range) = (self.import(), &shared.of.written);
        let (shared, split) = (&shared.name, &split.name);
        self.definitions += &format!(
            "module {module}{import} (input {range} {shared}, {split}, output {range} y);\n\
             assign y = {split} ^ {value};\nendmodule\n"
        );
        let (name, bounds) = (self.name("u"), self.bounds(count));
        let [one, all] = [(); 2].map(|()| self.expression(Rules::DEFINED));
        let total = count * width;
        let net = self.variable("w", Type::unsigned(total));
        let text = format!(
            "wire {range} {name}_one = {one};\nwire [{total}:1] {name}_all = {all};\n{};\n\
             {module} {name}{bounds}({name}_one, {name}_all, {});\n",
            net.of.declare("wire", &net.name),
            net.name
        );
        self.publish(net);
        text
    }

    /// An interface, and a module that answers through one of its modports.
    pub fn interface(&mut self) -> String {
        let (interface, module) = (self.module_name(), self.module_name());
        let [request, reply] = ["request", "reply"].map(|stem| {
            let of = self.any_type();
            self.variable(stem, of)
        });
        let extra = self.variable("extra", Type::new("[W-1:0]", Shape::Opaque));
        let import = self.import();
        let signals = [&request, &reply, &extra];
        let declarations = signals.map(|it| it.of.declare("logic", &it.name) + ";\n");
        self.definitions += &format!(
            "interface {interface}{import} #(parameter W = 2);\n{}\
             modport server(input {}, {}, output {});\nendinterface\n",
            declarations.concat(),
            request.name,
            extra.name,
            reply.name,
        );
        let through = |path: &str, signal: &Variable| Variable {
            name: format!("{path}.{}", signal.name),
            ..signal.clone()
        };

        let mut scope = self.scope_of_module();
        scope
            .readable
            .extend([&request, &extra].map(|it| through("bus", it)));
        let (body, _) = self.within(scope, |this| {
            let reply = through("bus", &reply);
            let start = this.fill(&reply, "=", Rules::DEFINED);
            start + &this.statements(&Block::writing(vec![Target::blocking(&reply)]).deeper())
        });
        let port = format!("{interface}{}", self.tape.one_of(&["", ".server"]));
        self.definitions += &format!(
            "module {module}{import} ({port} bus);\nalways_comb begin\n{body}end\nendmodule\n"
        );

        let (name, width) = (self.name("bus"), self.between(1, 9));
        let (dimension, index) = self
            .tape
            .one_of(&[("", ""), ("[1]", "[0]"), ("[3:3]", "[3]")]);
        let path = format!("{name}{index}");
        let mut text = format!("{interface} #({width}) {name}{dimension}();\n");
        for signal in [&request, &extra] {
            let assignment = self.fill(&through(&path, signal), "=", Rules::DEFINED);
            text += &format!("assign {assignment}");
        }
        self.publish(through(&path, &reply));
        format!("{text}{module} {name}_server({path});\n")
    }
}

/// A wider output holds a whole memory, and arithmetic on it would be slow.
const WIDEST_READ: usize = 80;

struct Ports {
    parameters: Vec<Variable>,
    inputs: Vec<Variable>,
    /// Their widths.
    outputs: Vec<usize>,
}
