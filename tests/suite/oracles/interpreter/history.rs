//! The values of all globals in all cycles.

use rustc_hash::FxHashMap;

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
