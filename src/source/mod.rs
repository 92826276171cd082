//! Users' text: reading it, naming places in it, and saying what is wrong there.

mod diagnostic;
mod error;
mod files;
mod number;
mod read;

pub use diagnostic::{Diagnostic, ErrorKind, Fallible, Warning};
pub use error::Error;
pub use files::{File, Location, Sources, Span, Text};
pub use number::parse_integer;
pub use read::{decode, read_bytes};
