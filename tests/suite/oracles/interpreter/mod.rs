//! Runs a program statement by statement, as the manual describes the language.

mod evaluate;
mod execute;
mod history;
mod operators;
mod run;
mod settle;
mod temporal;
mod thread;

pub use history::Stimulus;
pub use run::run;
