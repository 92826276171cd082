//! Tests of the product as users run it. Those that need an outside tool are ignored by default.

mod aiger;
mod assumptions;
mod bad_input;
mod command_line;
mod designs;
mod examples;
mod files;
mod junit;
mod limits;
mod manual;
mod oracles;
mod outside_tools;
mod properties;
mod property_trials;
mod random_programs;
mod random_properties;
mod simulation;
mod snapshots;
mod support;
mod verilog;
