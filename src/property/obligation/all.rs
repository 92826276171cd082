//! Follows every attempt, for where the solver may not choose one.

use super::ages::Ages;
use super::one::one_attempt;
use super::outputs::Obligation;
use super::subsets::Subsets;
use crate::aig::Aig;
use crate::limits;
use crate::property::automaton::Automaton;
use crate::property::chains::Counters;
use crate::property::form::Strength;
use crate::property::matcher::Start;
use crate::source::{Diagnostic, ErrorKind, Fallible};

/// With counters it may miss the failures after the first.
pub fn all_attempts(
    aig: &mut Aig,
    automaton: &Automaton,
    strength: Strength,
    start: Start,
    counters: &mut Counters,
) -> Fallible<Obligation> {
    debug_assert!(automaton.is_trim());
    if start.only_once || !automaton.takes_time() {
        return Ok(one_attempt(aig, automaton, strength, start, counters));
    }
    // Witnesses list these latches. So where the plain subsets fit they must be used, even if
    // another construction is smaller.
    if let Some(subsets) = Subsets::plain(aig, automaton) {
        return Ok(subsets.follow(aig, strength, start, counters));
    }

    let automaton = &automaton.until_first_match();
    let ages = Ages::plan(aig, automaton);
    let latches_to_beat = ages.as_ref().map_or(usize::MAX, Ages::latches);
    if let Some(subsets) = Subsets::pruned(aig, automaton, latches_to_beat) {
        log::debug!("attempts are followed by pruned subsets");
        return Ok(subsets.follow(aig, strength, start, counters));
    }
    let ages = ages.ok_or_else(|| too_large(automaton))?;
    log::debug!("attempts are followed by age, in {latches_to_beat} latches");
    Ok(ages.follow(aig, strength, start))
}

fn too_large(automaton: &Automaton) -> Diagnostic {
    let message = format!(
        "following every attempt of this sequence is past the limit of {} states, or {} latches",
        limits::DETERMINISED_STATES,
        limits::ATTEMPT_LATCHES
    );
    let mut error = Diagnostic::new(message).of_kind(ErrorKind::Limit).help(
        "simulation and exported Verilog must do that, and `check` need not; shorten its ranges",
    );
    error.span = automaton.span;
    error
}
