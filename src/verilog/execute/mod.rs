//! Runs typed statements and expressions symbolically, into gates.
//!
//! Both arms of a condition that data decides are run, and their stores are merged. Loops are
//! unrolled and calls are written out. On constants no gate is left, so the same code gives the
//! parameters their values.
//!
//! | file | its job |
//! |---|---|
//! | `executor`, `effects` | the state of one run, and what it leaves behind |
//! | `store`, `control` | the values so far, and the paths that lead here |
//! | `place`, `access` | which bits an expression names; reading and writing them |
//! | `expr`, `operators`, `builtins`, `real` | values |
//! | `statement`, `choice`, `cover`, `loops`, `call`, `assertion`, `locals` | statements |

mod access;
mod assertion;
mod builtins;
mod call;
mod choice;
mod control;
mod cover;
mod effects;
mod executor;
mod expr;
mod locals;
mod loops;
mod operators;
mod place;
mod real;
mod statement;
mod store;

pub use effects::{
    Attempted, Clock, ClockingId, Effects, Evaluated, Notes, Observations, Reached, Sample, Shared,
};
pub use executor::{Executor, Mode, OwnEdge};
pub use real::real_bits;
pub use store::{Cell, Store};
