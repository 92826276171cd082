//! Calls, and whether they take cycles.

use super::thread::{Flow, Frame, Leave, Thread};
use crate::oracles::programs::tree::{Class, Expr, Function, Statement};
use crate::oracles::programs::value::Value;

/// Whether it tests a wire alone. Random programs have other loops that wait only in functions
/// that take cycles anyway.
fn is_waiting_loop(statement: &Statement) -> bool {
    let Statement::Loop(it) = statement else {
        return false;
    };
    matches!(&it.test, Some(Expr::Variable(variable)) if variable.class == Class::Wire)
}

/// Whether it is an `if` on a parameter that is given as `false`. In random programs, no other
/// constant decides whether a call takes cycles.
fn is_ruled_out(statement: &Statement, function: &Function, arguments: &[Expr]) -> bool {
    let Statement::If(Expr::Variable(tested), _, otherwise) = statement else {
        return false;
    };
    let mut pairs = function.parameters.iter().zip(arguments);
    let is_false = pairs.any(|(parameter, argument)| {
        parameter.id == tested.id && matches!(argument, Expr::Literal(0, _))
    });
    is_false && otherwise.is_empty()
}

impl<'a> Thread<'a, '_> {
    /// `callers` are the functions that are being asked about already.
    fn takes_cycles(&self, name: &str, arguments: &[Expr], callers: &[&str]) -> bool {
        if callers.contains(&name) {
            return false;
        }
        let callers = [callers, &[name]].concat();
        let takes_cycles = |statement: &Statement| match statement {
            Statement::Together(_) => true,
            Statement::Call(name, arguments) => self.takes_cycles(name, arguments, &callers),
            Statement::Loop(_) => is_waiting_loop(statement),
            _ => statement.assigns(|it| it.class == Class::Register),
        };
        let function = self.functions[name];
        let mut statements = function.body.iter();
        statements.any(|it| !is_ruled_out(it, function, arguments) && it.contains(&takes_cycles))
    }

    pub fn call_for_value(&mut self, function: &'a Function, arguments: &[Expr]) -> Value {
        let frame = self.frame_for(function, arguments);
        match self.run(frame, false) {
            Err(Leave::Return(Some(result))) => result,
            _ => panic!("`{}` returns no value", function.name),
        }
    }

    pub fn call_for_effect(&mut self, call: &Statement, name: &str, arguments: &[Expr]) -> Flow {
        let mut frame = self.frame_for(self.functions[name], arguments);
        frame.calls = [&self.frame().calls[..], &[call]].concat();
        let is_timed = self.is_timed && self.takes_cycles(name, arguments, &[]);
        match self.run(frame, is_timed) {
            Err(Leave::Return(_)) => Ok(()),
            ended => ended,
        }
    }

    fn frame_for(&mut self, function: &'a Function, arguments: &[Expr]) -> Frame<'a> {
        let mut frame = Frame {
            function: Some(function),
            ..Frame::default()
        };
        for (parameter, argument) in function.parameters.iter().zip(arguments) {
            let value = self.stored(argument, &parameter.ty);
            frame.values.insert(parameter.id, value);
        }
        frame
    }

    fn run(&mut self, frame: Frame<'a>, is_timed: bool) -> Flow {
        let function = frame.function.unwrap();
        self.frames.push(frame);
        let caller_is_timed = std::mem::replace(&mut self.is_timed, is_timed);
        let ended = self.run_body(function);
        self.is_timed = caller_is_timed;
        self.frames.pop();
        ended
    }

    fn run_body(&mut self, function: &'a Function) -> Flow {
        for parameter in &function.parameters {
            if self.is_timed && function.assigns(parameter) {
                let value = self.read(parameter);
                self.add_register(parameter);
                self.initialise(parameter, value)?;
            }
        }
        self.execute_all(&function.body)
    }
}
