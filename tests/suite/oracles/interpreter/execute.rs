//! What statements do.

use super::thread::{Attempt, Flow, Leave, Phase, Thread, Write};
use crate::oracles::programs::directives::Directive;
use crate::oracles::programs::tree::{Arm, Class, Declaration, Expr, Loop, LoopForm, Statement};
use crate::oracles::programs::value::{Value, low_bits};

impl<'a> Thread<'a, '_> {
    pub fn execute_all(&mut self, statements: &'a [Statement]) -> Flow {
        statements
            .iter()
            .try_for_each(|statement| self.execute(statement))
    }

    pub fn execute(&mut self, statement: &'a Statement) -> Flow {
        match statement {
            Statement::Declare(declaration) => self.declare(declaration),
            Statement::Assign(target, operator, operand) => self.assign(target, *operator, operand),
            Statement::Step {
                target, operator, ..
            } => self.assign(target, Some(operator), &Expr::number(1)),
            Statement::AssignParts(parts, value) => self.assign_parts(parts, value),
            Statement::Call(name, arguments) => self.call_for_effect(statement, name, arguments),
            Statement::Block(body) => self.execute_all(body),
            Statement::If(test, then, otherwise) => {
                let chosen = if self.holds(test) { then } else { otherwise };
                self.execute_all(chosen)
            }
            Statement::Switch(subject, arms) => self.switch(subject, arms),
            Statement::Loop(it) => self.repeat(it),
            Statement::Together(body) => self.together(body),
            Statement::Break => Err(Leave::Break),
            Statement::Continue => Err(Leave::Continue),
            Statement::Return(value) => {
                let ty = &self.frame().function.unwrap().result;
                let value = value
                    .as_ref()
                    .zip(ty.as_ref())
                    .map(|(value, ty)| self.stored(value, ty));
                Err(Leave::Return(value))
            }
            Statement::Directive(directive) => {
                self.attempt(directive);
                Ok(())
            }
        }
    }

    fn declare(&mut self, declaration: &Declaration) -> Flow {
        let Declaration {
            variable, value, ..
        } = declaration;
        let is_held = match self.frame().function {
            Some(function) => value.is_some() && !function.assigns(variable),
            None => declaration.is_read_only,
        };
        if self.is_timed && variable.class == Class::Local && !is_held {
            self.add_register(variable);
        }
        let Some(value) = value else {
            // A temporary has any value, but no random program reads it before it assigns it.
            self.frame()
                .values
                .entry(variable.id)
                .or_insert_with(|| Value::zero(&variable.ty));
            return Ok(());
        };
        let value = self.stored(value, &variable.ty);
        self.initialise(variable, value)
    }

    fn assign(&mut self, target: &Expr, operator: Option<&str>, operand: &Expr) -> Flow {
        let variable = target.root().clone();
        let (old, path) = self.locate(target);
        let result = match operator {
            None => self.evaluate(operand),
            Some(operator) => self.binary(&old, operator, operand),
        };
        let value = self.fit(result.value, &old.ty.unwrap());
        self.write(vec![Write {
            variable,
            path,
            value,
        }])
    }

    fn assign_parts(&mut self, parts: &[Expr], value: &Expr) -> Flow {
        let mut rest = self.evaluate(value).value.number().clone();
        let mut writes = vec![];
        for part in parts.iter().rev() {
            let (old, path) = self.locate(part);
            let width = old.ty.unwrap().width();
            writes.push(Write {
                variable: part.root().clone(),
                path,
                value: Value::Number(low_bits(&rest, width)),
            });
            rest >>= width;
        }
        self.write(writes)
    }

    fn switch(&mut self, subject: &Expr, arms: &'a [Arm]) -> Flow {
        let subject = self.evaluate(subject).value;
        let mut matches = |label: &Expr| self.evaluate(label).value == subject;
        let case = arms
            .iter()
            .position(|arm| arm.label.as_ref().is_some_and(&mut matches));
        let default = arms.iter().position(|arm| arm.label.is_none());
        let entry = case.or(default).unwrap_or(arms.len());
        match arms[entry..]
            .iter()
            .try_for_each(|arm| self.execute_all(&arm.body))
        {
            Err(Leave::Break) => Ok(()),
            ended => ended,
        }
    }

    fn repeat(&mut self, it: &'a Loop) -> Flow {
        if let Some(start) = &it.start {
            self.execute(start)?;
        }
        let outer = self.stepped_globals.len();
        match (&it.start, &it.test) {
            (Some(Statement::Declare(counter)), _) if self.is_timed => {
                self.frame().kept_counters.insert(counter.variable.id);
            }
            (Some(Statement::Declare(counter)), Some(Expr::Binary(_, _, end)))
                if self.is_fixed(end) =>
            {
                self.frame().fixed_counters.insert(counter.variable.id);
            }
            (Some(Statement::Assign(counter, ..)), _) if self.phase == Phase::StartUp => {
                self.stepped_globals.push(counter.root().clone());
            }
            _ => {}
        }
        let ended = self.take_turns(it);
        self.stepped_globals.truncate(outer);
        ended
    }

    fn take_turns(&mut self, it: &'a Loop) -> Flow {
        let mut skips_test = it.form == LoopForm::DoWhile;
        while skips_test || it.test.as_ref().is_none_or(|test| self.holds(test)) {
            skips_test = false;
            let began = self.cycle;
            match self.execute_all(&it.body) {
                Ok(()) | Err(Leave::Continue) => {}
                Err(Leave::Break) => break,
                Err(leave) => return Err(leave),
            }
            if let Some(step) = &it.step {
                self.execute(step)?;
            }
            if self.is_timed && self.cycle == began {
                self.end_cycle()?;
            }
        }
        Ok(())
    }

    fn together(&mut self, body: &'a [Statement]) -> Flow {
        if self.pending.is_some() {
            return self.execute_all(body);
        }
        self.pending = Some(vec![]);
        let was_timed = std::mem::replace(&mut self.is_timed, false);
        let ended = self.execute_all(body);
        self.is_timed = was_timed;
        let writes = self.pending.take().unwrap();
        self.commit(writes)?;
        ended
    }

    fn attempt(&mut self, directive: &'a Directive) {
        let boolean = match directive.claim.as_boolean() {
            Some(test) if self.phase != Phase::TopLevel => Some(self.holds(test)),
            _ => None,
        };
        let outset = self.program.outset();
        let cycle = match self.phase {
            Phase::Cycles if self.cycle < outset => return,
            Phase::Cycles => self.cycle,
            Phase::StartUp if boolean.is_some() => 0,
            Phase::StartUp | Phase::TopLevel => outset,
        };
        let mut locals = self.frame().clone();
        for counter in &locals.kept_counters {
            let register = locals.registers.remove(counter).unwrap();
            let value = self.local_registers[register].values[self.cycle].clone();
            locals.values.insert(*counter, value);
        }
        let counters = self.stepped_globals.iter();
        let globals = counters.map(|it| (it.id, self.read(it))).collect();
        self.attempts.push(Attempt {
            directive,
            cycle,
            locals,
            globals,
            boolean,
        });
    }
}
