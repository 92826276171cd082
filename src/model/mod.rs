//! From the user's files to a miter with all that explains it.
//!
//! | file | its job |
//! |---|---|
//! | `options`, `inputs` | each file to its reader |
//! | `build`, `assemble` | the design and its monitors, as one miter |
//! | `loaded` | the result |

mod assemble;
mod build;
mod inputs;
mod loaded;
mod options;

pub use assemble::Monitored;
pub use inputs::Inputs;
pub use loaded::{Model, PropertyId};
pub use options::LoadOptions;

pub use crate::lang::{Evaluator, Purpose};
