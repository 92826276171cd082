//! What statements do.

use super::thread::{Attempt, Flow, Frame, Leave, Thread, Write};
use crate::oracles::programs::tree::{
    Arm, Claim, Class, Declaration, Directive, Expr, Function, Loop, LoopForm, Property, Statement,
    Variable,
};
use crate::oracles::programs::value::Value;

fn assigns(function: &Function, variable: &Variable) -> bool {
    let is_assignment = |it: &Statement| it.assigned().is_some_and(|it| it.id == variable.id);
    function
        .body
        .iter()
        .any(|statement| statement.contains(&is_assignment))
}

/// A loop that counts nothing waits for something else to change.
fn is_waiting_loop(statement: &Statement) -> bool {
    let counts = |it: &Statement| it.assigned().is_some_and(|it| it.class == Class::Local);
    matches!(statement, Statement::Loop(_)) && !statement.contains(&counts)
}

impl<'a> Thread<'a, '_> {
    fn can_take_time(&self, function: &Function) -> bool {
        let takes_time = |statement: &Statement| match statement {
            Statement::Together(_) => true,
            Statement::Call(name, _) => {
                *name != function.name && self.can_take_time(self.functions[name.as_str()])
            }
            Statement::Loop(_) => is_waiting_loop(statement),
            _ => statement
                .assigned()
                .is_some_and(|it| it.class == Class::Register),
        };
        function
            .body
            .iter()
            .any(|statement| statement.contains(&takes_time))
    }

    pub fn call(
        &mut self,
        function: &'a Function,
        arguments: &[Expr],
        is_timed: bool,
    ) -> Flow<Option<Value>> {
        let mut frame = Frame {
            function: Some(function),
            ..Frame::default()
        };
        for (parameter, argument) in function.parameters.iter().zip(arguments) {
            let value = self.stored(argument, &parameter.ty);
            frame.values.insert(parameter.id, value);
        }
        self.frames.push(frame);
        let caller_is_timed = std::mem::replace(&mut self.is_timed, is_timed);
        let ended = self.execute_all(&function.body);
        self.is_timed = caller_is_timed;
        self.frames.pop();
        match ended {
            Ok(()) => Ok(None),
            Err(Leave::Return(result)) => Ok(result),
            Err(leave) => Err(leave),
        }
    }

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
            Statement::Call(name, arguments) => {
                let function = self.functions[name.as_str()];
                let is_timed = self.is_timed && self.can_take_time(function);
                self.call(function, arguments, is_timed).map(drop)
            }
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
            Some(function) => value.is_some() && !assigns(function, variable),
            None => false,
        };
        if self.is_timed && variable.class == Class::Local && !is_held {
            self.frame().registers.insert(variable.id, variable.clone());
        }
        let Some(value) = value else {
            // It has any value, but no random program reads it before it assigns it.
            self.frame()
                .values
                .entry(variable.id)
                .or_insert_with(|| Value::zero(&variable.ty));
            return Ok(());
        };
        let value = self.stored(value, &variable.ty);
        self.write(Write {
            variable: variable.clone(),
            path: vec![],
            value,
        })
    }

    fn assign(&mut self, target: &Expr, operator: Option<&str>, operand: &Expr) -> Flow {
        let variable = target.root().clone();
        let (old, path) = self.locate(target);
        let result = match operator {
            None => self.evaluate(operand),
            Some(operator) => self.binary(&old, operator, operand),
        };
        let value = self.fit(result.value, &old.ty.unwrap());
        self.write(Write {
            variable,
            path,
            value,
        })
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
        if let Some(Statement::Declare(counter)) = &it.start
            && let Some(Expr::Binary(_, _, end)) = &it.test
            && !self.is_timed
            && self.is_fixed(end)
        {
            self.frame().fixed_counters.insert(counter.variable.id);
        }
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
        let mishaps_before = self.mishaps.len();
        let boolean = match &directive.claim {
            Claim::Assert(Property::Boolean(test)) | Claim::Assume(Property::Boolean(test)) => {
                Some(self.holds(test))
            }
            Claim::Cover(terms) if terms.len() == 1 => Some(self.holds(&terms[0].boolean)),
            _ => None,
        };
        self.mishaps.truncate(mishaps_before);
        let locals = self.frame().clone();
        self.attempts.push(Attempt {
            directive,
            cycle: self.cycle,
            locals,
            boolean,
        });
    }
}
