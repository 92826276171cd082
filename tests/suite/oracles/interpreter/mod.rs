//! Runs a program statement by statement, as the manual describes the language.

mod calls;
mod evaluate;
mod execute;
mod history;
mod judge;
mod operators;
mod past;
mod run;
mod settle;
mod temporal;
mod thread;

pub use history::Stimulus;
pub use judge::keep_earliest;
pub use run::{Waveform, run};
