//! Other tools' formats, on their way out.

pub mod aiger;
mod domains;
pub mod dot;
mod exported;
mod identifiers;
pub mod named;
mod ports;
mod symbols;
pub mod verilog;
pub mod witness;

pub use self::exported::Exported;
