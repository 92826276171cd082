//! The reader of AIGER files, and of their witnesses.

mod builder;
mod file;
mod parser;
mod read;
pub mod witness;

pub use read::{Outputs, read, recognise};
