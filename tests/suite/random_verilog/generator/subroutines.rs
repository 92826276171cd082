//! Functions and tasks, and calls of them. They touch nothing but their arguments, so the order of
//! the calls in an expression does not matter.

use super::blocks::{Block, Target, Timing};
use super::state::{Argument, Generator, Rules, Scope, Subroutine, Variable};
use super::types::Type;

impl Generator<'_> {
    pub fn scope_of_subroutine(&self) -> Scope {
        let mut scope = self.scope.clone();
        scope.is_subroutine = true;
        scope.readable.retain(|variable| variable.is_constant);
        scope.subroutines.retain(|other| other.result.is_some());
        scope
    }

    fn argument(&mut self, direction: &'static str) -> (Argument, String) {
        let of = self.any_type();
        let variable = self.variable("x", of);
        let mut text = format!("{direction} {}", variable.of.declare("reg", &variable.name));
        let has_default = direction == "input" && self.is_systemverilog() && self.tape.chance(30);
        if has_default {
            text += &format!(" = {}", self.value(&variable.of, Rules::CONSTANT));
        }
        let argument = Argument {
            variable,
            direction,
            has_default,
        };
        (argument, text)
    }

    fn read_arguments(&mut self, arguments: &[Argument]) {
        let inputs = arguments.iter().filter(|it| it.direction != "output");
        let variables = inputs.map(|argument| argument.variable.clone());
        self.scope.readable.extend(variables);
    }

    pub fn function(&mut self) -> String {
        let of = self.any_type();
        let result = self.variable("f", of);
        let name = &result.name;

        let lifetime = self.tape.one_of(&["automatic ", ""]);
        let declared = self.some(3, |this| this.argument("input"));
        let (arguments, texts): (Vec<Argument>, Vec<String>) = declared.into_iter().unzip();
        let local = Variable {
            name: format!("{name}_result"),
            ..result.clone()
        };
        let (body, _) = self.within(self.scope_of_subroutine(), |this| {
            this.read_arguments(&arguments);
            let start = this.fill(&local, "=", Rules::DEFINED);
            this.scope.readable.push(local.clone());
            let argument = Target::blocking(&arguments[0].variable);
            let mut block = Block::writing(vec![Target::blocking(&local), argument]).deeper();
            if this.is_systemverilog() {
                let early = this.value(&local.of, Rules::DEFINED);
                block.jumps.push(format!("return {early}"));
            }
            start + &this.statements(&block)
        });
        self.scope.subroutines.push(Subroutine {
            id: result.id,
            name: name.clone(),
            arguments,
            result: Some(result.of.clone()),
        });
        format!(
            "function {lifetime}{} {name}({});\n{};\n{body}{name} = {};\nendfunction\n",
            result.of.with("reg"),
            texts.join(", "),
            local.of.declare("reg", &local.name),
            local.name,
        )
    }

    /// It calls itself twice in a row, so each call needs variables of its own.
    pub fn recursive_function(&mut self) -> String {
        let of = self.vector();
        let variable = self.variable("x", of);
        let (id, written, x) = (variable.id, variable.of.with("reg"), variable.name.clone());
        let mut scope = self.scope_of_subroutine();
        scope.subroutines.clear();
        scope.readable.push(variable.clone());
        let rules = Rules::DEFINED.deeper();
        let ([last, next], _) = self.within(scope, |this| [(); 2].map(|()| this.expression(rules)));
        self.scope.subroutines.push(Subroutine {
            id,
            name: format!("f{id}"),
            result: Some(variable.of.clone()),
            arguments: vec![Argument {
                variable,
                direction: "input",
                has_default: false,
            }],
        });
        format!(
            "function automatic {written} down{id}(input integer n, input {written} {x});\n\
             if (n == 0) down{id} = {last};\n\
             else down{id} = down{id}(n - 1, {next}) - down{id}(n - 1, ~{x}) + {x};\nendfunction\n\
             function {written} f{id}(input {written} {x});\n\
             f{id} = down{id}(2, {x});\nendfunction\n"
        )
    }

    pub fn task(&mut self) -> String {
        let id = self.tape.fresh_id();
        let mut declared = self.some(2, |this| this.argument("input"));
        declared.extend(self.some(2, |this| {
            let direction = this.tape.one_of(&["output", "inout"]);
            this.argument(direction)
        }));
        let (arguments, texts): (Vec<Argument>, Vec<String>) = declared.into_iter().unzip();
        let (body, _) = self.within(self.scope_of_subroutine(), |this| {
            this.read_arguments(&arguments);
            let mut start = String::new();
            for argument in arguments.iter().filter(|it| it.direction == "output") {
                start += &this.fill(&argument.variable, "=", Rules::DEFINED);
                this.scope.readable.push(argument.variable.clone());
            }
            let targets = arguments.iter().map(|it| Target::blocking(&it.variable));
            let mut block = Block::writing(targets.collect()).deeper();
            if this.is_systemverilog() {
                block.jumps.push("return".to_owned());
            }
            start + &this.statements(&block)
        });
        self.scope.subroutines.push(Subroutine {
            id,
            name: format!("k{id}"),
            arguments,
            result: None,
        });
        let ports = texts.join(", ");
        if self.is_systemverilog() && self.tape.chance(50) {
            return format!("function automatic void k{id}({ports});\n{body}endfunction\n");
        }
        format!("task automatic k{id}({ports});\n{body}endtask\n")
    }

    fn subroutine(&mut self, fits: impl Fn(&Subroutine) -> bool) -> Option<Subroutine> {
        let mut options = self.scope.subroutines.clone();
        options.retain(fits);
        self.pick(&options, |subroutine| subroutine.id)
    }

    /// By position or by name. `None` leaves an argument to its default.
    fn call(&mut self, subroutine: &Subroutine, values: Vec<Option<String>>) -> String {
        let mut texts: Vec<String> = vec![];
        if values.contains(&None) || self.is_systemverilog() && self.tape.chance(30) {
            for (argument, value) in subroutine.arguments.iter().zip(values).rev() {
                let name = &argument.variable.name;
                texts.extend(value.map(|value| format!(".{name}({value})")));
            }
        } else {
            texts.extend(values.into_iter().flatten());
        }
        format!("{}({})", subroutine.name, texts.join(", "))
    }

    fn input_value(&mut self, argument: &Argument, rules: Rules) -> Option<String> {
        if argument.has_default && self.tape.chance(50) {
            return None;
        }
        Some(self.value(&argument.variable.of, rules.defined()))
    }

    pub fn call_giving(&mut self, rules: Rules, fits: impl Fn(&Type) -> bool) -> Option<String> {
        let function =
            self.subroutine(|it| it.result.as_ref().is_some_and(&fits) && !rules.is_constant)?;
        let arguments = function.arguments.iter();
        let values = arguments.map(|it| self.input_value(it, rules)).collect();
        Some(self.call(&function, values))
    }

    pub fn number_from_call(&mut self, rules: Rules) -> String {
        let call = self.call_giving(rules, Type::is_packed);
        call.unwrap_or_else(|| self.read(rules))
    }

    pub fn task_call(&mut self, block: &Block) -> String {
        let Some(task) = self.subroutine(|it| it.result.is_none()) else {
            return self.assignment(block);
        };
        let mut free = block.targets.clone();
        free.retain(|target| target.timing == Timing::Blocking && target.is_readable);
        let mut values = vec![];
        for argument in &task.arguments {
            if argument.direction == "input" {
                values.push(self.input_value(argument, Rules::DEFINED));
                continue;
            }
            let formal = &argument.variable.of;
            let fits = |of: &Type| of == formal || of.takes_numbers() && formal.takes_numbers();
            let Some(position) = free.iter().position(|target| fits(&target.variable.of)) else {
                return self.assignment(block);
            };
            values.push(Some(free.remove(position).variable.name));
        }
        self.call(&task, values) + ";\n"
    }
}
