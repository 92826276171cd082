//! Checks the properties against a simulation that another tool has recorded, as a VCD.
//!
//! The model must be [built for it](crate::model::Purpose::Recording), so that each signal can take
//! its recorded value in place of the one that the design computes. What the file lacks is computed.
//! The file is read once, 64 cycles at a time, and only a window of the last cycles is kept.
//!
//! | file | its job |
//! |---|---|
//! | `words`, `header`, `time` | the text of the file |
//! | `scope`, `binding`, `pace`, `setup` | which variables are the design's signals, and which is the clock |
//! | `sampler` | from changes in time to values in cycles |
//! | `planes`, `order`, `evaluator`, `window` | the circuit's values in those cycles |
//! | `departures`, `doubts` | where the recording differs from the design, and where it has no value |
//! | `resets` | when the properties start |
//! | `playback` | all of it, block by block |

mod binding;
mod departures;
mod doubts;
mod evaluator;
mod header;
mod order;
mod pace;
mod planes;
mod playback;
mod resets;
mod sampler;
mod scope;
mod setup;
mod time;
mod window;
mod words;

pub use self::header::is_vcd;
pub use self::playback::{Finding, Playback};
pub use self::setup::Choices;
pub use self::time::Timescale;
pub use self::window::Excerpt;
