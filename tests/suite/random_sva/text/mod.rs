//! Writes trees in SVA, in PSL, and in Spot's syntax.

mod declarations;
mod operators;
mod precedence;
pub mod psl;
pub mod spot;
pub mod sva;

use super::case::SIGNALS;
use super::tree::{Boolean, Range};

/// What stands between the brackets of a repetition.
fn counts((fewest, most): Range, endless: &str) -> String {
    match most {
        Some(most) if most == fewest => fewest.to_string(),
        Some(most) => format!("{fewest}:{most}"),
        None => format!("{fewest}:{endless}"),
    }
}

/// A Boolean of signals alone, as all three languages write it.
fn plain(boolean: &Boolean) -> String {
    match boolean {
        Boolean::Constant(truth) => truth.to_string(),
        Boolean::Signal(signal) => SIGNALS[*signal].into(),
        Boolean::Not(operand) => format!("(!{})", plain(operand)),
        Boolean::And(left, right) => format!("({} && {})", plain(left), plain(right)),
        Boolean::Or(left, right) => format!("({} || {})", plain(left), plain(right)),
        _ => unreachable!("that is drawn only for SVA"),
    }
}
