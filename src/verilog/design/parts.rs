//! The variables, functions and processes of all instances together.

use std::ops::Range;
use std::rc::Rc;

use super::edge::Edge;
use super::expr::{Expr, FunctionId, VariableId};
use super::statement::Statement;
use super::summary::Summary;
use super::temporal::{Clocking, Triggered};
use super::types::Type;
use crate::circuit::Freedom;
use crate::source::{Diagnostic, Span, Text};
use crate::verilog::syntax::ast::{Direction, NetKind};

#[derive(Default)]
pub struct Design {
    pub top: Text,
    pub variables: Vec<Variable>,
    /// There is none yet for one that is being elaborated.
    pub functions: Vec<Option<Function>>,
    /// Those that `.triggered` reads, one for each place where it does.
    pub sequences: Vec<Triggered>,
    /// Those on which `$past` and its kin sample outside concurrent assertions.
    pub past_clocks: Vec<Clocking>,
    pub processes: Vec<Process>,
    /// The path of each interface port, with that of its interface.
    pub interface_ports: Vec<(String, Text)>,
    /// Parameters and the members of enums, for property files.
    pub constants: Vec<(String, Expr)>,
}

/// Where something stands in the hierarchy. Each path ends in a dot, unless it is empty.
#[derive(Clone, Debug, Default)]
pub struct Location {
    /// Instances and all blocks: `u.genblk1.lane[2].`
    pub path: Text,
    /// What stands before a label: no procedural blocks, and no `if` or `case` without a name.
    pub label_path: Text,
    /// Up to the innermost instance.
    pub instance_path: Text,
    /// These two are as in Yosys 0.23, where each `else if` of a generate is one more block. Stored
    /// commands and property files may have such names.
    pub former_path: Text,
    pub former_instance_path: Text,
    /// Whether it is inside a bound instance or a checker, and so is no part of the hardware.
    pub only_checks: bool,
}

/// A net, or a variable that is not automatic.
pub struct Variable {
    pub name: Text,
    pub location: Rc<Location>,
    pub span: Span,
    pub ty: Type,
    /// The address of its lowest bit, among those of all variables.
    pub address: usize,
    pub net: Option<NetKind>,
    pub port: Option<Direction>,
    pub origin: Origin,
}

/// What gives a variable its value.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Origin {
    Design,
    /// It is an input of the top module.
    Outside,
    AnyConstant,
    AnySequence,
    GlobalClock,
}

pub struct Function {
    pub body: Body,
    /// The local that holds its value.
    pub result: Expr,
}

pub struct Body {
    pub statement: Statement,
    /// Of all its locals.
    pub frame_bits: usize,
    pub summary: Summary,
}

pub struct Process {
    pub kind: ProcessKind,
    pub location: Rc<Location>,
    pub span: Span,
}

pub enum ProcessKind {
    /// The value in a variable's declaration.
    Declared(Body),
    Initial(Body),
    /// A continuous assignment, a port's connection or a gate.
    Continuous(Body, Strength),
    /// With the signals that it waits for, if it lists them.
    Combinational(Body, Option<Vec<Expr>>),
    Clocked(Body, Vec<Edge>),
    /// Makes two nets of one width the same.
    Join(Expr, Expr),
    /// Gives these any value, whatever else drives them.
    Free(Vec<Expr>, Freedom),
    /// The same, even for a process that has just assigned them.
    Force(Vec<Expr>, Freedom),
    /// Gives these any value where nothing else drives them. The outside needs no cause for that.
    FreeIfUndriven(Vec<Expr>, Option<Freedom>),
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Strength {
    Pull,
    Strong,
    Supply,
}

impl Location {
    /// That of an instance in here.
    pub fn instance(&self, name: &str) -> Location {
        let inner = self.block(name, name);
        Location {
            label_path: inner.path.clone(),
            instance_path: inner.path.clone(),
            former_instance_path: inner.former_path.clone(),
            ..inner
        }
    }

    /// That of a block in here, which is no part of a label.
    pub fn block(&self, name: &str, former_name: &str) -> Location {
        let path: Text = format!("{}{name}.", self.path).into();
        let former_path = match (&self.former_path, former_name) == (&self.path, name) {
            true => path.clone(),
            false => format!("{}{former_name}.", self.former_path).into(),
        };
        Location {
            path,
            former_path,
            ..self.clone()
        }
    }

    /// Adds the instance to an error's text.
    pub fn explain(&self, error: Diagnostic) -> Diagnostic {
        match self.label_path.strip_suffix('.') {
            Some(path) => error.within(format!("in `{path}`")),
            None => error,
        }
    }
}

impl Process {
    pub fn body(&self) -> Option<&Body> {
        use ProcessKind::*;
        match &self.kind {
            Declared(body)
            | Initial(body)
            | Continuous(body, _)
            | Combinational(body, _)
            | Clocked(body, _) => Some(body),
            Join(..) | Free(..) | Force(..) | FreeIfUndriven(..) => None,
        }
    }
}

impl Variable {
    pub fn addresses(&self) -> Range<usize> {
        self.address..self.address + self.ty.width
    }

    pub fn full_name(&self) -> String {
        format!("{}{}", self.location.path, self.name)
    }
}

impl Design {
    pub fn variable(&self, id: VariableId) -> &Variable {
        &self.variables[id.0]
    }

    pub fn variable_bits(&self) -> usize {
        self.variables.last().map_or(0, |last| last.addresses().end)
    }

    pub fn variable_at(&self, address: usize) -> VariableId {
        let after = self
            .variables
            .partition_point(|variable| variable.address <= address);
        VariableId(after - 1)
    }

    pub fn function(&self, id: FunctionId) -> Option<&Function> {
        self.functions[id.0].as_ref()
    }
}
