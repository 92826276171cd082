//! Circuits that say when an attempt to match a sequence dies, or waits for ever.
//!
//! Invariant: after each cycle, the latches that follow an attempt hold just what is needed to know
//! its future: the states that it is in, all alternatives at once. An attempt dies when its last
//! alternative does, so a live attempt that shared those latches would hide a dead one. Each
//! construction keeps attempts apart in its own way, and lets go of one when it matches or is
//! aborted.
//!
//! | file | |
//! |---|---|
//! | `one` | a free input picks the one attempt that is followed |
//! | `all` | follows every attempt, by the construction that fits |
//! | `subsets` | a latch for each set of states that an attempt can be in |
//! | `letters`, `dominance` | what makes those sets fewer |
//! | `countdown` | a counter for a long row of sets, in which one attempt speaks for all |
//! | `ages` | a copy of the states for each age of an attempt |

mod ages;
mod all;
mod countdown;
mod dominance;
mod letters;
mod one;
mod outputs;
mod subsets;
#[cfg(test)]
mod tests;

pub use all::all_attempts;
pub use dominance::Dominance;
pub use letters::Letters;
pub use one::one_attempt;
pub use outputs::Obligation;
