//! The readers of Verilog and SystemVerilog: our own, and the route through Yosys.
//!
//! Our own has stages, each with its own types. A folder imports only those above it here.
//!
//! | folder | its job |
//! |---|---|
//! | `syntax` | preprocesses and parses |
//! | `draft` | gates, with placeholders, `x` and `z` |
//! | `design` | the typed, flat form of a design |
//! | `lower` | from its concurrent assertions to the core form of properties |
//! | `execute` | runs that form symbolically, for constants and for processes alike |
//! | `elaborate` | from trees to that form |
//! | `assemble` | from that form to the circuit |

mod assemble;
mod design;
mod draft;
mod elaborate;
mod execute;
mod literal;
mod lower;
mod native;
mod reader;
mod syntax;
mod yosys;

pub use self::reader::VerilogReader;
