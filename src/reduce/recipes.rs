//! Small circuits for functions of four variables, found by decomposition and remembered.

use rustc_hash::FxHashMap;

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

#[derive(Clone, Copy)]
struct Priced {
    gates: usize,
    recipe: Recipe,
}

/// A set of variables, with a bit for each.
type Variables = u8;

#[derive(Default)]
pub struct Recipes {
    known: FxHashMap<Truth, Priced>,
}

impl Recipes {
    pub fn of(&mut self, table: Truth) -> Recipe {
        self.best(table).recipe
    }

    fn best(&mut self, table: Truth) -> Priced {
        if let Some(&known) = self.known.get(&table) {
            return known;
        }
        // A negation is free, so a function and its opposite share the cheaper of their recipes.
        let direct = self.as_conjunction(table).map(|priced| (table, priced));
        let opposite = self.as_conjunction(!table).map(|priced| (!table, priced));
        let options = direct.into_iter().chain(opposite);
        let cheaper = options.min_by_key(|(_, priced)| priced.gates);
        let (built, priced) = cheaper.expect("a function or its opposite is a conjunction");
        let negated = Priced {
            gates: priced.gates,
            recipe: Recipe::Not(built),
        };
        self.known.insert(built, priced);
        self.known.insert(!built, negated);
        self.known[&table]
    }

    /// The cheapest recipe that does not start with a negation, unless the opposite's is better.
    fn as_conjunction(&mut self, table: Truth) -> Option<Priced> {
        let free = |recipe| Some(Priced { gates: 0, recipe });
        if table == 0 {
            return free(Recipe::False);
        }
        if let Some(variable) = VARIABLES.iter().position(|&variable| variable == table) {
            return free(Recipe::Variable(variable));
        }
        let support = support(table);
        if support.count_ones() < 2 {
            return None;
        }
        let split = self.by_splitting(table, support);
        if split.is_none() && !has_split(!table, support) {
            return self.by_cases(table, support);
        }
        split
    }

    fn conjunction(&mut self, left: Truth, right: Truth) -> Priced {
        let gates = 1 + self.best(left).gates + self.best(right).gates;
        Priced {
            gates,
            recipe: Recipe::And(left, right),
        }
    }

    /// The best conjunction of two functions of which each lacks some variables of the other.
    fn by_splitting(&mut self, table: Truth, support: Variables) -> Option<Priced> {
        let mut options = vec![];
        for not_left in subsets(support) {
            let left = exists(table, not_left);
            for not_right in subsets(support & !not_left).filter(|&other| other > not_left) {
                let right = exists(table, not_right);
                if left & right == table {
                    options.push(self.conjunction(left, right));
                }
            }
        }
        options.into_iter().min_by_key(|priced| priced.gates)
    }

    /// `(!x | f1) & (x | f0)` for the best `x`. One half drops `x` where the function is unate.
    fn by_cases(&mut self, table: Truth, support: Variables) -> Option<Priced> {
        let mut options = vec![];
        for variable in members(support) {
            let low = truth::cofactor(table, variable, false);
            let high = truth::cofactor(table, variable, true);
            let mut when_high = high;
            if low & !high != 0 {
                when_high |= !VARIABLES[variable];
            }
            let mut when_low = low;
            if high & !low != 0 {
                when_low |= VARIABLES[variable];
            }
            options.push(self.conjunction(when_high, when_low));
        }
        options.into_iter().min_by_key(|priced| priced.gates)
    }
}

fn members(variables: Variables) -> impl Iterator<Item = usize> {
    (0..MAX_LEAVES).filter(move |variable| variables >> variable & 1 == 1)
}

/// All but the empty one.
fn subsets(variables: Variables) -> impl Iterator<Item = Variables> {
    (1..=variables).filter(move |subset| subset & !variables == 0)
}

/// The variables that `table` depends on.
fn support(table: Truth) -> Variables {
    let mut support = 0;
    for variable in 0..MAX_LEAVES {
        if truth::depends_on(table, variable) {
            support |= 1 << variable;
        }
    }
    support
}

/// Whether some values of `variables` make `table` true, as a function of the others.
fn exists(mut table: Truth, variables: Variables) -> Truth {
    for variable in members(variables) {
        table |= truth::flip(table, variable);
    }
    table
}

/// Whether `table` is the conjunction of two functions that each lack a variable.
fn has_split(table: Truth, support: Variables) -> bool {
    for left in members(support) {
        for right in members(support).filter(|&right| left < right) {
            if exists(table, 1 << left) & exists(table, 1 << right) == table {
                return true;
            }
        }
    }
    false
}

#[cfg(test)]
mod tests {
    use super::*;

    fn evaluated(recipes: &mut Recipes, table: Truth) -> Truth {
        match recipes.of(table) {
            Recipe::False => 0,
            Recipe::Variable(variable) => VARIABLES[variable],
            Recipe::Not(inner) => !evaluated(recipes, inner),
            Recipe::And(left, right) => evaluated(recipes, left) & evaluated(recipes, right),
        }
    }

    #[test]
    fn every_function_has_a_recipe_that_computes_it() {
        let mut recipes = Recipes::default();
        for rows in 0..=u16::MAX {
            let table = Truth::from(rows) * 0x0001_0001_0001_0001;
            assert_eq!(evaluated(&mut recipes, table), table);
        }
    }
}
