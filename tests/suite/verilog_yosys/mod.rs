//! `--frontend yosys` is right, or refuses.

mod meaning;
mod procedures;
mod program;
mod refusals;
