//! Monitors for the general forms: negation and the connectives, on any operands.
//!
//! A property, or its negation, becomes an alternating automaton of linear size. Its states are
//! *duties* that are left over from one cycle to the next. Each says what it takes of the next
//! cycle, as a formula with "and" and "or" over Booleans and further duties.
//!
//! | file | its job |
//! |---|---|
//! | `duties`, `translate` | that automaton |
//! | `guess` | a latch for each duty, and free inputs for each "or" |
//! | `clauses` | no free inputs: a latch for each set of duties of which one must be met |
//! | `story` | those sets on one known run, to explain it |

mod clauses;
mod duties;
mod guess;
mod story;
mod translate;

pub use story::Story;

use self::clauses::Clauses;
use self::duties::{Duties, Patience};
use super::form::{Polarity, Property};
use super::matcher::Start;
use super::obligation::Obligation;
use crate::aig::Aig;
use crate::limits;
use crate::source::Fallible;

/// Random simulation and the debugger cannot guess well, so an assumption does without guesses if
/// that takes at most so many times the latches.
const MOST_GROWTH: usize = 4;

/// For a solver that looks for one attempt that fails.
pub fn sought(aig: &mut Aig, property: &Property, start: Start) -> Fallible<Obligation> {
    let duties = Duties::of(property, Polarity::Fails)?;
    Ok(guess::one_attempt_meets(aig, &duties, start))
}

/// For a solver that must keep every attempt from failing.
pub fn assumed(aig: &mut Aig, property: &Property, start: Start) -> Fallible<Obligation> {
    let duties = Duties::of(property, Polarity::Holds)?;
    let most = limits::DETERMINISED_STATES.min(MOST_GROWTH * duties.len());
    if !duties.has(Patience::MustEnd)
        && let Some(clauses) = Clauses::of(aig, &duties, most)
    {
        return Ok(clauses.follow(aig, start));
    }
    Ok(guess::all_attempts_meet(aig, &duties, start))
}

/// Without a solver. Its `waits` hold while an attempt has only duties left that must end.
pub fn exact(aig: &mut Aig, property: &Property, start: Start) -> Fallible<Obligation> {
    let duties = Duties::of(property, Polarity::Holds)?;
    let limit = limits::DETERMINISED_STATES;
    let Some(clauses) = Clauses::of(aig, &duties, limit) else {
        let message =
            format!("following every attempt of this property is past the limit of {limit} states");
        let error = property.past_limit(message);
        return Err(error.help("simulation and exported Verilog must do that; `check` need not"));
    };
    Ok(clauses.follow(aig, start))
}
