//! The reader of AIGER files, and of their witnesses.

mod builder;
mod file;
pub mod legend;
mod parser;
mod read;
mod reader;
pub mod witness;

pub use reader::AigerReader;
