//! The C-like design language, with PSL for its properties.

pub mod elaborate;
mod psl;
pub mod syntax;
