//! Random Verilog, run by `simulate` and by a simulator, and compared cycle by cycle.

mod bench;
mod comparison;
mod design;
mod generator;
mod simulators;

use comparison::compare;
use generator::designs;
use simulators::Simulator;

use crate::support::seeds;

#[test]
#[ignore = "needs Icarus Verilog"]
fn expressions_on_inputs_agree_with_icarus() {
    compare(Simulator::Icarus, seeds(40), designs::logic);
}

#[test]
#[ignore = "needs Icarus Verilog"]
fn constant_expressions_agree_with_icarus() {
    compare(Simulator::Icarus, seeds(60), designs::constants);
}

#[test]
#[ignore = "needs Icarus Verilog"]
fn modules_agree_with_icarus() {
    compare(Simulator::Icarus, seeds(60), designs::verilog);
}

#[test]
#[ignore = "needs Icarus Verilog"]
fn several_clocks_agree_with_icarus() {
    compare(Simulator::Icarus, seeds(30), designs::several_clocks);
}

#[test]
#[ignore = "needs Verilator"]
fn systemverilog_agrees_with_verilator() {
    compare(Simulator::Verilator, seeds(20), designs::systemverilog);
}
