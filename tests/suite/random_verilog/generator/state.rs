//! The generator's state: its tape, what is in scope, and the rules for the code at hand.

use std::ops::RangeInclusive;

use super::types::Type;
use crate::oracles::tape::Tape;
use crate::random_verilog::design::{Cycle, Input};

#[derive(Clone, Copy, PartialEq)]
pub enum Dialect {
    /// Verilog-2005, and the SystemVerilog that Icarus reads.
    Icarus,
    /// All of it, but nothing out of range: Verilator has no `x`, and cuts indices short.
    Verilator,
}

#[derive(Clone)]
pub struct Variable {
    pub id: u32,
    pub name: String,
    pub of: Type,
    pub is_constant: bool,
}

#[derive(Clone)]
pub struct Argument {
    pub variable: Variable,
    pub direction: &'static str,
    pub has_default: bool,
}

#[derive(Clone)]
pub struct Subroutine {
    pub id: u32,
    pub name: String,
    pub arguments: Vec<Argument>,
    /// None for a task or a void function.
    pub result: Option<Type>,
}

#[derive(Clone, Default)]
pub struct Scope {
    pub readable: Vec<Variable>,
    pub subroutines: Vec<Subroutine>,
    /// What the outputs must show, each with its width.
    pub watched: Vec<(String, usize)>,
    /// How many modules and generate blocks lie between here and the top.
    pub nesting: usize,
    pub is_subroutine: bool,
}

/// What an expression may be.
#[derive(Clone, Copy)]
pub struct Rules {
    pub depth: u32,
    pub is_constant: bool,
    pub may_be_unknown: bool,
    /// In a concatenation, every number needs a size.
    pub needs_size: bool,
}

impl Rules {
    pub const DEFINED: Rules = Rules {
        depth: 2,
        is_constant: false,
        may_be_unknown: false,
        needs_size: false,
    };
    pub const CONSTANT: Rules = Rules {
        depth: 1,
        is_constant: true,
        ..Rules::DEFINED
    };

    pub fn deeper(mut self) -> Rules {
        self.depth = self.depth.saturating_sub(1);
        self
    }

    pub fn defined(mut self) -> Rules {
        self.may_be_unknown = false;
        self
    }

    pub fn sized(mut self) -> Rules {
        self.needs_size = true;
        self
    }
}

/// A way to write some piece of text, with its weight. A weight of 0 rules it out.
pub type Form<G, Context> = (u32, fn(&mut G, Context) -> String);

pub fn weight_if(is_allowed: bool, weight: u32) -> u32 {
    if is_allowed { weight } else { 0 }
}

pub struct Generator<'t> {
    pub tape: &'t mut Tape,
    pub top: String,
    pub dialect: Dialect,
    pub cycle: Cycle,
    pub scope: Scope,
    /// What every module sees.
    pub package: Scope,
    /// The types that the package declares.
    pub typedefs: Vec<(u32, Type)>,
    /// The packages, interfaces and modules that come before the top.
    pub definitions: String,
    pub inputs: Vec<Input>,
}

impl Generator<'_> {
    pub fn is_systemverilog(&self) -> bool {
        self.dialect == Dialect::Verilator
    }

    pub fn piece<T>(&mut self, kind: &'static str, make: impl FnOnce(&mut Self) -> T) -> T {
        self.tape.enter(kind);
        let made = make(self);
        self.tape.leave();
        made
    }

    /// Shrinking may leave it with fewer entries than `lengths` allows.
    pub fn list<T>(
        &mut self,
        kind: &'static str,
        lengths: RangeInclusive<usize>,
        mut make: impl FnMut(&mut Self) -> T,
    ) -> Vec<T> {
        let length = self.tape.enter_list(kind, lengths);
        let made = (0..length).map(|_| self.piece("entry", &mut make));
        let made = made.collect();
        self.tape.leave();
        made
    }

    /// A list that is never empty.
    pub fn some<T>(&mut self, most: usize, mut make: impl FnMut(&mut Self) -> T) -> Vec<T> {
        let mut made = vec![self.piece("entry", &mut make)];
        made.extend(self.list("more", 0..=most - 1, make));
        made
    }

    /// The first form that is allowed should be the simplest.
    pub fn form<Context>(&mut self, context: Context, forms: &[Form<Self, Context>]) -> String {
        let tagged = (0..).zip(forms.iter().map(|(weight, _)| *weight));
        let open: Vec<(u32, u32)> = tagged.filter(|(_, weight)| *weight > 0).collect();
        let (tag, _) = open[self.tape.weighted(&open)];
        forms[tag as usize].1(self, context)
    }

    /// By its id, so that the choice stays when shrinking drops other options.
    pub fn pick<T: Clone>(&mut self, options: &[T], id: impl Fn(&T) -> u32) -> Option<T> {
        if options.is_empty() {
            return None;
        }
        let tagged: Vec<(u32, u32)> = options.iter().map(|option| (id(option), 1)).collect();
        Some(options[self.tape.weighted(&tagged)].clone())
    }

    pub fn readable(&mut self, rules: Rules, fits: impl Fn(&Type) -> bool) -> Option<Variable> {
        let mut options = self.scope.readable.clone();
        options.retain(|variable| fits(&variable.of));
        if rules.is_constant {
            // Verilator cannot compute with unpacked constants.
            options.retain(|variable| variable.is_constant && variable.of.is_packed());
        }
        self.pick(&options, |variable| variable.id)
    }

    pub fn between(&mut self, low: i32, high: i32) -> i32 {
        low + self.tape.below((high - low + 1) as usize) as i32
    }

    pub fn name(&mut self, stem: &str) -> String {
        format!("{stem}{}", self.tape.fresh_id())
    }

    /// It is not yet in scope.
    pub fn variable(&mut self, stem: &str, of: Type) -> Variable {
        let id = self.tape.fresh_id();
        Variable {
            id,
            name: format!("{stem}{id}"),
            of,
            is_constant: false,
        }
    }

    pub fn add_constant(&mut self, mut constant: Variable) {
        constant.is_constant = true;
        self.scope.readable.push(constant);
    }

    pub fn watch(&mut self, variable: &Variable) {
        let leaves = variable.of.leaves(&variable.name);
        let names: Vec<String> = leaves.into_iter().map(|(name, _)| name).collect();
        let text = if variable.of.is_packed() {
            variable.name.clone()
        } else {
            format!("{{{}}}", names.join(", "))
        };
        self.scope.watched.push((text, variable.of.width()));
    }

    /// Lets later code read it, and shows it at an output.
    pub fn publish(&mut self, variable: Variable) {
        self.watch(&variable);
        self.scope.readable.push(variable);
    }

    /// Runs `make` in `scope`, and gives that back as it is afterwards.
    pub fn within<T>(&mut self, scope: Scope, make: impl FnOnce(&mut Self) -> T) -> (T, Scope) {
        let outer = std::mem::replace(&mut self.scope, scope);
        let made = make(self);
        (made, std::mem::replace(&mut self.scope, outer))
    }

    /// Runs `make` with one more variable to read.
    pub fn reading<T>(&mut self, local: &Variable, make: impl FnOnce(&mut Self) -> T) -> T {
        let mut scope = self.scope.clone();
        scope.readable.push(local.clone());
        self.within(scope, make).0
    }
}
