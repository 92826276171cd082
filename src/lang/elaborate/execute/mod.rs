//! Symbolic execution of all that takes no time.
//!
//! | file | what it executes |
//! |---|---|
//! | `executor` | nothing: it holds the state, and changes it for the length of a construct |
//! | `type_specs`, `declare`, `convert` | types, declarations, initialisers |
//! | `clocks` | the `@clock` of each file |
//! | `expr`, `operators`, `builtins`, `past` | expressions |
//! | `place`, `generated`, `access` | variables and their parts |
//! | `call`, `statement`, `loops` | calls and statements |
//! | `contain` | what an unrolling that is cut off can have made wrong |
//! | `unreached` | code that does not run |

mod access;
mod builtins;
mod call;
mod clocks;
mod contain;
mod convert;
mod declare;
mod executor;
mod expr;
mod generated;
mod loops;
mod operators;
mod past;
mod place;
mod statement;
mod type_specs;
mod unreached;

pub use executor::Executor;
pub use statement::Entries;
