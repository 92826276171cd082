//! `--replay`: finds the run in a witness file that `simulate` or `debug` follows.

mod attempt;
mod read;

pub use self::read::read;
