//! Agreement means little unless the cases are varied and the evaluator is right.

use super::case::Case;
use super::generator::Recipe;
use super::semantics::{Attempts, is_safety, matchers_agree};
use super::tree::Clock;
use super::{COVERS, IN_STEPS, LONG, PLAIN, WITH_LOCALS, in_psl};
use crate::oracles::tape::Tape;
use crate::support::seeds;

fn cases(count: u64, recipe: Recipe) -> impl Iterator<Item = Case> {
    (0..count).map(move |seed| recipe.draw(&mut Tape::random(seed)))
}

/// `spellings` are separated by commas or line ends, and `~` is a space.
#[track_caller]
fn draws(count: u64, recipe: Recipe, spellings: &str) {
    let text = String::from_iter(cases(count, recipe).map(|case| case.to_string()));
    let each = spellings.split([',', '\n']);
    let each = each.map(|spelling| spelling.trim().replace('~', " "));
    let missing = Vec::from_iter(each.filter(|spelling| !text.contains(spelling)));
    assert!(missing.is_empty(), "never drawn: {missing:?}");
}

#[test]
fn the_default_seeds_draw_every_construct() {
    let sva = "##0, ##1, ##[1:, ##[0:, :$], ##[*], [*], [+], [*0], [*1:, [->, [=, ~or~, ~and~
        intersect, within, throughout, first_match, .triggered, |->, |=>, #-#, #=#, not~, implies
        ~iff~, if (, else, case (, default:, strong(, weak(, ~nexttime, s_nexttime, nexttime [
        ~always~, ~always [, s_always [, ~eventually [, s_eventually, s_eventually [, ~until~
        s_until~, ~until_with, s_until_with, ~accept_on, ~reject_on, sync_accept_on, sync_reject_on
        $past, $rose, $fell, $stable, $changed, $sampled, endsequence, endproperty, (.x, logic x
        default clocking, default disable iff, ) disable iff, clk iff, initial p, clk) if";
    draws(40, PLAIN, sva);
    draws(20, COVERS, "cover property, cover sequence");
    draws(
        20,
        WITH_LOCALS,
        "widen({, u =, v =, u;, ++, +=, u ==, u <, }) |, )[*, (u)",
    );
    draws(10, LONG, ":7");
    draws(15, IN_STEPS, "posedge clk, posedge other, negedge");
    let psl =
        "(!(, ->, <->, never (, never {, eventually! (, eventually! {, until~, until!~, until_
        until!_, before~, before!~, before_, before!_, next[, next![, next_a[, next_a![, next_e[
        next_e![, next_event_a, next_event_e(, next_event_e!, abort, |->, |=>, }!, within, ~:~";
    draws(30, in_psl(PLAIN), psl);
}

#[test]
fn random_directives_hold_and_fail_in_every_way() {
    for recipe in [PLAIN, COVERS, WITH_LOCALS, IN_STEPS, in_psl(PLAIN)] {
        let (mut safe, mut live, mut late, mut endless) = (0, 0, 0, 0);
        for case in cases(200, recipe) {
            for directive in &case.directives {
                let attempts = Attempts::new(directive, &case.word);
                match attempts.failing_cycle(40) {
                    Some(cycle) => late += usize::from(cycle > 1),
                    None if !attempts.hold() => endless += 1,
                    None if is_safety(directive) => safe += 1,
                    None => live += 1,
                }
            }
        }
        let counts = [safe, live, late, endless];
        println!("{counts:?}");
        assert!(counts.iter().all(|&count| count >= 20), "{counts:?}");
    }
}

#[test]
fn threads_match_as_the_definitions_say() {
    let clock = Clock {
        edge: None,
        gate: None,
    };
    for seed in seeds(1000) {
        let (sequence, word) = PLAIN.sequence(&mut Tape::random(seed));
        assert!(matchers_agree(&sequence, &word, &clock), "seed {seed}");
    }
}
