//! The design and its monitors as one transition system, and the questions and answers about it.
//!
//! A [`Miter`] has a [`Check`] for each property. A [`Problem`] turns some of those into goals of
//! one form, which is all that the engines know: can this output rise? They answer with a
//! [`Finding`].

mod checks;
mod finding;
mod liveness;
mod problem;

pub use checks::{Check, Closure, Miter};
pub use finding::{Argument, Distinct, Finding, Proof};
pub use liveness::count_rounds;
pub use problem::{Goal, Output, Problem};
