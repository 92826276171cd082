//! `--frontend yosys` is right, or refuses.

mod disagreements;
mod meaning;
mod procedures;
mod program;
mod refusals;
