//! Concurrent assertions, case by case. The verdicts follow from clause 16 of IEEE 1800.

mod checkers;
mod clocks;
mod named;
mod operators;
mod refusals;

/// A module in which `n` is the number of the cycle, up to 15, and `a` and `b` are free.
fn counting(items: &str) -> String {
    format!(
        "module top(input clk, a, b); logic [3:0] n = 0; always @(posedge clk) n <= n + 1; {items}
         endmodule"
    )
}

/// The same with a default clock.
fn clocked(items: &str) -> String {
    counting(&format!(
        "default clocking @(posedge clk); endclocking {items}"
    ))
}

/// Each property, as one attempt from cycle 0, has the verdict beside it.
#[track_caller]
fn attempts(declarations: &str, cases: &[(&str, &str)]) {
    let mut items = declarations.to_owned();
    let mut verdicts = vec![];
    for (number, (property, verdict)) in cases.iter().enumerate() {
        items += &format!("\ninitial p{number}: assert property ({property});");
        verdicts.push(format!("p{number} {verdict}"));
    }
    super::gives(&clocked(&items), &verdicts.join(", "));
}
