//! Tests of the product as users run it. Those that need an outside tool are ignored by default.

mod added_checks;
mod aiger;
mod assumptions;
mod bad_input;
mod c_habits;
mod calls;
mod command_line;
mod designs;
mod examples;
mod files;
mod hollow_passes;
mod junit;
mod kept_values;
mod library;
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
