//! The route as it was when witnesses had no names. Yosys reads the user's files as they are, and
//! so misreads some. No verdict of `check` rests on it.
//!
//! Stored witnesses rely on the order of inputs and latches that comes of these options and passes,
//! and even of the files' names. None of that may change.

mod checks;
mod defines;
mod files;
mod read;

pub use read::read;
