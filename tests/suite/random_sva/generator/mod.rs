//! Draws cases: any operator on any operands, so long as the standard allows it.

mod booleans;
mod cases;
mod properties;
mod sequences;

pub use cases::{Inputs, Recipe, Timing};

use std::collections::BTreeSet;

use super::tree::{Local, Passing, Range};
use crate::oracles::tape::Tape;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Language {
    Sva,
    Psl,
    /// The part of SVA that Spot has too.
    Spot,
}

type Locals = BTreeSet<Local>;

/// What a formula may do at the place where it is being drawn.
#[derive(Clone, Default)]
struct Scope {
    /// Those that flow here (F.5.4).
    readable: Locals,
    writable: Locals,
    /// In a repetition, a local that is blocked might be read in the next turn.
    is_repeated: bool,
    is_declared: bool,
    may_look_back: bool,
}

struct Generator<'a> {
    tape: &'a mut Tape,
    recipe: Recipe,
    scope: Scope,
    /// Those that a further declaration may take.
    spare_locals: Vec<Local>,
    /// One count of a directive may be long. Two would make products of thousands of states.
    may_be_long: bool,
    is_long: bool,
}

impl Generator<'_> {
    /// One of the forms whose weight is not 0. The first is the simplest.
    fn pick<Form: Copy>(&mut self, forms: &[(Form, u32)]) -> Form {
        let tagged = (0..).zip(forms).map(|(tag, &(_, weight))| (tag, weight));
        let open: Vec<(u32, u32)> = tagged.filter(|&(_, weight)| weight > 0).collect();
        let (tag, _) = open[self.tape.weighted(&open)];
        forms[tag as usize].0
    }

    fn piece<T>(&mut self, kind: &'static str, draw: impl FnOnce(&mut Self) -> T) -> T {
        self.tape.enter(kind);
        let drawn = draw(self);
        self.tape.leave();
        drawn
    }

    /// Draws in another scope, from which nothing flows back.
    fn within<T>(&mut self, scope: Scope, draw: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.scope, scope);
        let drawn = draw(self);
        self.scope = outer;
        drawn
    }

    fn without_locals(&self) -> Scope {
        Scope {
            may_look_back: self.scope.may_look_back,
            ..Scope::default()
        }
    }

    fn speaks(&self, language: Language) -> u32 {
        u32::from(self.recipe.language == language)
    }

    fn passing(&mut self) -> Passing {
        use Passing::{ByDefault, ByName, Typed, Untyped};
        self.tape.one_of(&[Untyped, Typed, ByName, ByDefault])
    }

    /// From `least` on.
    fn bounded_range(&mut self, least: usize) -> (usize, usize) {
        let fewest = least + self.pick(&[(0, 3), (1, 4), (2, 2)]);
        let most = fewest + self.pick(&[(0, 4), (1, 3), (2, 2)]);
        if !self.may_be_long || !self.tape.chance(50) {
            return (fewest, most);
        }
        self.may_be_long = false;
        self.is_long = true;
        // A monitor counts from 64 cycles on. Some fall just short of that.
        let long = 62 + self.tape.below(12);
        let start = self.pick(&[(fewest, 3), (long + fewest, 2), (long / 2, 1)]);
        (start, long + fewest)
    }

    fn range(&mut self, least: usize) -> Range {
        let (fewest, most) = self.bounded_range(least);
        (fewest, (!self.tape.chance(25)).then_some(most))
    }
}
