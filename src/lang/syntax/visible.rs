//! The variables that can be named at one place.

use rustc_hash::FxHashSet;

use super::ast::Text;

#[derive(Default)]
pub struct Visible {
    pub globals: FxHashSet<Text>,
    /// Innermost last.
    pub locals: Vec<FxHashSet<Text>>,
    /// The locals of earlier cases, which C would let a later one use, each with the depth of its
    /// switch.
    pub in_earlier_cases: Vec<(Text, usize)>,
}

impl Visible {
    /// Adds `name` to the innermost scope, and says whether it is new there.
    pub fn declare(&mut self, name: &Text) -> bool {
        let scope = self.locals.last_mut().unwrap_or(&mut self.globals);
        scope.insert(name.clone())
    }

    pub fn has(&self, name: &str) -> bool {
        self.globals.contains(name) || self.has_from(0, name)
    }

    fn has_from(&self, depth: usize, name: &str) -> bool {
        self.locals[depth..]
            .iter()
            .any(|scope| scope.contains(name))
    }

    /// Whether it would mean the local of an earlier case in C.
    pub fn is_left_over(&self, name: &str) -> bool {
        let mut earlier = self.in_earlier_cases.iter();
        earlier.any(|(local, depth)| **local == *name && !self.has_from(*depth, name))
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.globals
            .iter()
            .chain(self.locals.iter().flatten())
            .map(|name| &**name)
    }
}
