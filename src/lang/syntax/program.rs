//! The trees of all files and options.

use rustc_hash::FxHashMap;

use super::ast::{Expr, Function, Item, Text};

/// All that the user wrote.
#[derive(Clone, Debug, Default)]
pub struct Program {
    /// The items of each file.
    pub files: Vec<Vec<Item>>,
    /// The values that `-D` gives to constants.
    pub defines: FxHashMap<Text, Expr>,
    /// The expression of `--reset`.
    pub reset: Option<Expr>,
}

impl Program {
    pub fn items(&self) -> impl Iterator<Item = &Item> {
        self.files.iter().flatten()
    }

    pub fn functions(&self) -> impl Iterator<Item = &Function> {
        self.items().filter_map(|item| match item {
            Item::Function(function) => Some(function),
            _ => None,
        })
    }
}
