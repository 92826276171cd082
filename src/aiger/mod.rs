//! The reader of AIGER files, and of their witnesses.

mod builder;
mod file;
mod parser;
pub mod legend;
mod read;
mod reader;
pub mod witness;

pub use reader::AigerReader;
