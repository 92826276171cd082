//! Other tools' formats, on their way out.

pub mod aiger;
pub mod dot;
mod exported;
mod identifiers;
pub mod named;
mod symbols;
pub mod verilog;
pub mod witness;

pub use self::exported::Exported;
