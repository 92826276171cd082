//! Passes that shrink a system without changing what its outputs do.
//!
//! Every pass but rewriting only finds [`Merge`](crate::aig::Merge)s.
//!
//! Invariant: a merge replaces a node by an earlier one, and holds, for all inputs, in every state
//! that is reached while the constraints hold. The merges found so far are together inductive, so
//! they are all that a proof must add to be a proof about the unreduced system. Rewriting keeps
//! each function of the inputs and latches, but not the gates, so it comes last and leaves no
//! record.
//!
//! | file | |
//! |---|---|
//! | `reduced` | runs the passes, and keeps the way back to the unreduced system |
//! | `constants`, `duplicates` | latches that are constant or equal by their structure |
//! | `classes` | nodes that simulation has not told apart |
//! | `sweep` | those that are equal in every state |
//! | `correspondence` | those that are equal in every reachable state |
//! | `rewrite`, `recipes` | fewer gates for the same functions |

mod classes;
mod constants;
mod correspondence;
mod duplicates;
mod recipes;
mod reduced;
mod rewrite;
mod sweep;
#[cfg(test)]
mod tests;

pub use reduced::{Pass, Reduced};
