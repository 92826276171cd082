//! Builds a file's gates in an order that suits them, which ASCII files need not give.

use super::file::{Code, File};
use crate::aig::{Aig, Lit};

#[derive(Clone, Copy)]
enum Definition {
    Missing,
    /// With its position among the file's gates.
    Gate(u32),
    /// A gate that waits for its fanins.
    InProgress,
    Known(Lit),
}

/// The errors are messages without a place.
pub struct Builder<'a> {
    file: &'a File,
    pub aig: Aig,
    /// For each of the file's variables.
    definitions: Vec<Definition>,
}

impl<'a> Builder<'a> {
    /// With all inputs, latches and gates built.
    pub fn of(file: &'a File) -> Result<Builder<'a>, String> {
        let mut builder = Builder {
            file,
            aig: Aig::default(),
            definitions: vec![Definition::Known(Lit::FALSE)],
        };
        for &code in &file.inputs {
            let input = builder.aig.input();
            builder.define(code, Definition::Known(input))?;
        }
        for latch in &file.latches {
            let lit = builder.aig.latch(latch.reset);
            builder.define(latch.code, Definition::Known(lit))?;
        }
        for (position, gate) in (0..).zip(&file.gates) {
            builder.define(gate.code, Definition::Gate(position))?;
        }
        for gate in &file.gates {
            builder.build(gate.code)?;
        }
        for latch in &file.latches {
            let own = builder.lit(latch.code)?;
            let next = builder.lit(latch.next)?;
            builder.aig.set_next(own, next);
        }
        Ok(builder)
    }

    pub fn lit(&self, code: Code) -> Result<Lit, String> {
        self.known(code).ok_or_else(|| undefined(code))
    }

    pub fn lits(&self, codes: &[Code]) -> Result<Vec<Lit>, String> {
        codes.iter().map(|&code| self.lit(code)).collect()
    }

    fn known(&self, code: Code) -> Option<Lit> {
        match self.definitions.get(code / 2)? {
            Definition::Known(lit) => Some(lit.negate_if(code % 2 == 1)),
            _ => None,
        }
    }

    fn define(&mut self, code: Code, definition: Definition) -> Result<(), String> {
        if code < 2 || code % 2 == 1 {
            return Err(format!(
                "the literal {code} is defined, but only even ones from 2 can be"
            ));
        }
        let variable = code / 2;
        if variable >= self.definitions.len() {
            self.definitions.resize(variable + 1, Definition::Missing);
        }
        match std::mem::replace(&mut self.definitions[variable], definition) {
            Definition::Missing => Ok(()),
            _ => Err(format!("the literal {code} is defined twice")),
        }
    }

    /// Builds a gate after all that it reads, with a stack of its own, since chains may be long.
    fn build(&mut self, root: Code) -> Result<(), String> {
        if self.known(root).is_some() {
            return Ok(());
        }
        let mut stack = vec![self.begin(root)?];
        while let Some(&position) = stack.last() {
            let gate = &self.file.gates[position as usize];
            match (self.known(gate.left), self.known(gate.right)) {
                (None, _) => stack.push(self.begin(gate.left)?),
                (_, None) => stack.push(self.begin(gate.right)?),
                (Some(left), Some(right)) => {
                    self.definitions[gate.code / 2] = Definition::Known(self.aig.and(left, right));
                    stack.pop();
                }
            }
        }
        Ok(())
    }

    /// Marks the gate of a literal that is not known yet, and gives its position.
    fn begin(&mut self, code: Code) -> Result<u32, String> {
        match self.definitions.get(code / 2) {
            Some(&Definition::Gate(position)) => {
                self.definitions[code / 2] = Definition::InProgress;
                Ok(position)
            }
            Some(Definition::InProgress) => {
                Err(format!("the gate {} depends on itself", code & !1))
            }
            _ => Err(undefined(code)),
        }
    }
}

fn undefined(code: Code) -> String {
    format!("the literal {code} is used, but not defined")
}
