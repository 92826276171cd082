//! Lowers PSL to the core form of [`property`](crate::property).

mod context;
mod properties;
mod sequences;
mod shape;
mod terms;

pub use context::{Context, Look, Moment};
pub use properties::{lower_cover, lower_property};
pub use sequences::lower_sequence;
pub use shape::takes_no_time;
pub use terms::term_of;
