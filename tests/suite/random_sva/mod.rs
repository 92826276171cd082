//! Random assertions, judged by the product and by the formal semantics of IEEE 1800.
//!
//! The same trees are written in PSL, to test it beyond its simple subset, and for Spot.

mod case;
mod coverage;
mod generator;
mod laws;
mod product;
mod search;
mod semantics;
mod text;
mod tree;

use generator::{Inputs, Language, Recipe, Timing};
use search::{Law, Search};
use tree::Kind;

const PLAIN: Recipe = Recipe::ASSERTIONS;
const COVERS: Recipe = Recipe {
    kinds: &[(Kind::Cover, 5), (Kind::CoverSequence, 1)],
    ..PLAIN
};
const WITH_LOCALS: Recipe = Recipe {
    kinds: &[(Kind::Assert, 3), (Kind::Cover, 1)],
    with_locals: 99,
    ..PLAIN
};
const LONG: Recipe = Recipe {
    directives: 2,
    long: 99,
    ..PLAIN
};
const IN_STEPS: Recipe = Recipe {
    timing: Timing::Steps,
    kinds: WITH_LOCALS.kinds,
    with_locals: 10,
    ..PLAIN
};
const MIXED: Recipe = Recipe {
    kinds: WITH_LOCALS.kinds,
    with_locals: 20,
    long: 10,
    ..PLAIN
};
const ASSUMPTION: Recipe = Recipe {
    kinds: &[(Kind::Assume, 1)],
    directives: 1,
    long: 10,
    ..PLAIN
};
const FREE: Recipe = Recipe {
    inputs: Inputs::Free,
    long: 0,
    ..MIXED
};

fn in_psl(recipe: Recipe) -> Recipe {
    Recipe {
        language: Language::Psl,
        ..recipe
    }
}

fn search(seeds: u64, recipe: Recipe, law: Law) {
    let most_refused = 3 + recipe.with_locals as usize / 40;
    let search = Search {
        seeds,
        recipe,
        law,
        most_refused,
    };
    search.run();
}

#[test]
fn assertions_fail_as_the_standard_says() {
    search(40, PLAIN, laws::is_checked);
}

#[test]
fn covers_are_reached_as_the_standard_says() {
    search(20, COVERS, laws::is_checked);
}

#[test]
fn each_attempt_carries_its_own_locals() {
    search(20, WITH_LOCALS, laws::is_checked);
}

#[test]
fn long_counts_are_exact() {
    search(10, LONG, laws::is_checked);
}

#[test]
fn each_directive_follows_its_own_clock() {
    search(15, IN_STEPS, laws::is_checked);
}

#[test]
fn a_simulation_fails_in_the_same_cycle() {
    search(40, MIXED, laws::is_simulated);
}

#[test]
fn a_simulation_in_steps_fails_in_the_same_step() {
    search(20, IN_STEPS, laws::is_simulated);
}

#[test]
fn an_assumption_keeps_just_the_runs_that_satisfy_it() {
    search(70, ASSUMPTION, laws::is_assumed);
}

#[test]
fn an_assumption_in_steps_keeps_just_the_runs_that_satisfy_it() {
    let recipe = Recipe {
        timing: Timing::Steps,
        long: 0,
        ..ASSUMPTION
    };
    search(30, recipe, laws::is_assumed);
}

#[test]
fn counterexamples_on_free_inputs_are_real_and_shortest() {
    search(20, FREE, laws::is_searched);
}

#[test]
fn assumptions_on_free_inputs_leave_the_right_counterexamples() {
    let recipe = Recipe {
        kinds: &[(Kind::Assert, 3), (Kind::Cover, 1), (Kind::Assume, 2)],
        directives: 4,
        ..FREE
    };
    search(25, recipe, laws::is_searched);
}

#[test]
fn psl_assertions_fail_as_the_standard_says() {
    search(30, in_psl(PLAIN), laws::is_checked);
}

#[test]
fn psl_is_simulated_as_the_standard_says() {
    let recipe = Recipe { long: 10, ..PLAIN };
    search(30, in_psl(recipe), laws::is_simulated);
}

#[test]
fn psl_assumptions_keep_just_the_runs_that_satisfy_them() {
    search(60, in_psl(ASSUMPTION), laws::is_assumed);
}

#[test]
fn psl_counterexamples_on_free_inputs_are_real_and_shortest() {
    let recipe = Recipe {
        inputs: Inputs::Free,
        ..PLAIN
    };
    search(10, in_psl(recipe), laws::is_searched);
}

#[test]
#[ignore = "needs Spot"]
fn the_evaluator_and_the_product_agree_with_spot() {
    let recipe = Recipe {
        language: Language::Spot,
        directives: 1,
        ..PLAIN
    };
    search(200, recipe, laws::is_as_spot_says);
}
