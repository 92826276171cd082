//! Checkers that take sequences, properties and events.

use super::super::gives;
use super::{clocked, counting};

const FOLLOWS: &str = "checker follows(sequence first, property then,
      event tick = $inferred_clock, untyped off = $inferred_disable);
    default clocking @tick; endclocking
    default disable iff (off);
    logic [3:0] ticks = 0; always_ff @(tick) ticks <= ticks + 1;
    holds: assert property (first |=> then);
    runs: cover property (ticks == 3);
  endchecker";

#[test]
fn a_checker_takes_formulas_and_infers_its_clock() {
    let top = clocked(
        "default disable iff (n == 9);
         follows good(n == 1 ##1 1, nexttime n == 4);
         follows saved(.first(n == 8), .then(0));
         follows bad(n == 8, 0, posedge clk, 1'b0);",
    );
    gives(
        &format!("{FOLLOWS} {top}"),
        "good.holds proved, saved.holds proved, bad.holds failed 9, \
         good.runs covered 3, saved.runs covered 3, bad.runs covered 3",
    );
}

#[test]
fn a_checker_in_a_process_asserts_under_its_conditions() {
    let top = counting("always @(posedge clk) if (n > 4) p::follows c(1, n != 2 && n != 8);");
    gives(
        &format!("package p; {FOLLOWS} endpackage {top}"),
        "c.holds failed 8, c.runs unreachable",
    );
}

#[test]
fn a_wildcard_connects_untyped_ports() {
    let checker =
        "checker c(clk, n, bit a); p: assert property (@(posedge clk) a |=> n != 3); endchecker";
    gives(
        &format!("{checker} {}", counting("c u(.*);")),
        "u.p failed 3",
    );
}

#[test]
fn an_untyped_port_has_the_width_of_its_actual_alone() {
    let inner = "checker nonzero(value); holds: assert property (value != 0); endchecker";
    let outer = "checker passes(value); nonzero on(.value); endchecker";
    let top = clocked("nonzero direct(n + 4'd1); passes through(n + 4'd2);");
    gives(
        &format!("{inner} {outer} {top}"),
        "direct.holds failed 15, through.on.holds failed 14",
    );
}
