//! `--frontend yosys` is right, or refuses.

mod meaning;
mod program;
mod refusals;
