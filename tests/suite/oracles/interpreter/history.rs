//! The values of all signals in all cycles.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::oracles::programs::tree::{Statement, Variable};
use crate::oracles::programs::value::Value;

/// By the variable's id.
pub type Values = FxHashMap<u32, Value>;

/// All that a program leaves open.
#[derive(Default)]
pub struct Stimulus {
    /// In each cycle, what each wire is where nothing assigns it.
    pub wires: Vec<Values>,
    /// What the registers without an initialiser are before start-up. The default is 0.
    pub registers: Values,
}

/// The globals in each cycle.
pub type History = Vec<Values>;

/// A local of code that takes cycles. Each place of call has its own.
pub struct LocalRegister {
    /// The calls that lead to it, outermost first.
    pub calls: Vec<*const Statement>,
    pub variable: Rc<Variable>,
    /// In each cycle.
    pub values: Vec<Value>,
}
