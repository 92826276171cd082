//! From the user's files to a miter with all that explains it.
//!
//! | file | its job |
//! |---|---|
//! | `options`, `inputs` | each file to its reader |
//! | `build`, `assemble` | the design and its monitors, as one miter |
//! | `defines` | what `-D` names |
//! | `loaded`, `select` | the result, and the properties that the user picks |
//! | `unmodelled` | refuses properties that depend on what is not in the circuit |

mod assemble;
mod build;
mod defines;
mod inputs;
mod loaded;
mod options;
mod select;
mod unmodelled;

pub use assemble::Monitored;
pub use inputs::Inputs;
pub use loaded::{Model, PropertyId};
pub use options::LoadOptions;
pub use select::Sort;

pub use crate::lang::{Evaluator, Purpose};
