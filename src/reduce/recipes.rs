//! Small circuits for functions of four variables, found by decomposition and remembered.

use rustc_hash::FxHashMap;

use crate::aig::sim::broadcast;
use crate::aig::truth::{self, Truth, VARIABLES};

pub const MAX_LEAVES: usize = 4;

/// The top of a circuit. Its parts are functions of fewer variables, or conjunctions of such.
#[derive(Clone, Copy)]
pub enum Recipe {
    False,
    Variable(usize),
    Not(Truth),
    And(Truth, Truth),
}

#[derive(Default)]
pub struct Recipes {
    known: FxHashMap<Truth, (usize, Recipe)>,
}

impl Recipes {
    pub fn of(&mut self, table: Truth) -> Recipe {
        self.best(table).1
    }

    /// The number of gates, and how to get there.
    fn best(&mut self, table: Truth) -> (usize, Recipe) {
        if let Some(&known) = self.known.get(&table) {
            return known;
        }
        let (best, negated) = match (self.as_conjunction(table), self.as_conjunction(!table)) {
            (direct, opposite) if direct.0 <= opposite.0 => (direct, false),
            (_, opposite) => (opposite, true),
        };
        let direct = table ^ broadcast(negated);
        self.known.insert(direct, best);
        self.known.insert(!direct, (best.0, Recipe::Not(direct)));
        self.known[&table]
    }

    /// The cheapest recipe that does not start with a negation.
    fn as_conjunction(&mut self, table: Truth) -> (usize, Recipe) {
        if table == 0 {
            return (0, Recipe::False);
        }
        if let Some(variable) = VARIABLES.iter().position(|&variable| variable == table) {
            return (0, Recipe::Variable(variable));
        }
        let support = (0..MAX_LEAVES).filter(|&variable| truth::depends_on(table, variable));
        let support = support.fold(0u8, |mask, variable| mask | 1 << variable);
        let mut best = (usize::MAX, Recipe::False);
        if support.count_ones() < 2 {
            return best;
        }
        let subsets = |of: u8| (1..=of).filter(move |subset| subset & !of == 0);
        for left in subsets(support) {
            for right in subsets(support & !left).filter(|&right| right > left) {
                let parts = (exists(table, left), exists(table, right));
                if parts.0 & parts.1 == table {
                    let cost = 1 + self.best(parts.0).0 + self.best(parts.1).0;
                    best = if cost < best.0 {
                        (cost, Recipe::And(parts.0, parts.1))
                    } else {
                        best
                    };
                }
            }
        }
        if best.0 == usize::MAX && !has_split(!table, support) {
            self.by_cases(table, support)
        } else {
            best
        }
    }

    /// `(!x | f1) & (x | f0)` for the best `x`. One half drops `x` where the function is unate.
    fn by_cases(&mut self, table: Truth, support: u8) -> (usize, Recipe) {
        let options = (0..MAX_LEAVES)
            .filter(|variable| support >> variable & 1 == 1)
            .map(|variable| {
                let [low, high] =
                    [false, true].map(|value| truth::cofactor(table, variable, value));
                let when_high = if low & !high == 0 {
                    high
                } else {
                    !VARIABLES[variable] | high
                };
                let when_low = if high & !low == 0 {
                    low
                } else {
                    VARIABLES[variable] | low
                };
                (
                    1 + self.best(when_high).0 + self.best(when_low).0,
                    Recipe::And(when_high, when_low),
                )
            });
        options
            .min_by_key(|&(cost, _)| cost)
            .expect("the function has variables")
    }
}

fn exists(table: Truth, variables: u8) -> Truth {
    let chosen = (0..MAX_LEAVES).filter(|variable| variables >> variable & 1 == 1);
    chosen.fold(table, |table, variable| {
        table | truth::flip(table, variable)
    })
}

/// Whether `table` is the conjunction of two functions that each lack a variable.
fn has_split(table: Truth, support: u8) -> bool {
    let singles = || {
        (0..MAX_LEAVES)
            .map(|variable| 1 << variable)
            .filter(|single| support & single != 0)
    };
    singles().any(|left| {
        singles().any(|right| left < right && exists(table, left) & exists(table, right) == table)
    })
}
