//! Users' text: reading it, naming places in it, and saying what is wrong there.

mod diagnostic;
mod error;
mod files;
mod macro_notes;
mod number;
mod origins;
mod phrases;
mod read;
mod span;

pub use diagnostic::{Diagnostic, ErrorKind, Fallible, Warning};
pub use error::Error;
pub use files::{File, Location, Sources};
pub use number::parse_integer;
pub use origins::{Expansion, ExpansionId, Origins};
pub use phrases::is_primary;
pub use read::{Stream, decode, read_bytes};
pub use span::{Span, Text};
