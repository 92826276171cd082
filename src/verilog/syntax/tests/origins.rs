//! What is known of where text came from: its macros, and the conditions that chose or hid it.

use super::support::{Job, job};
use crate::verilog::syntax::ast::Item;

#[test]
fn text_from_a_macro_stands_at_its_outermost_use() {
    let text = "`define ID(x) x\n`define SUM(a, b) `ID(a) + b\nmodule m;
  assign y /* out */ = `SUM(p,\n q);\nendmodule";
    let outcome = job(text).read();
    let Item::Assign(assign) = &outcome.unit().items[0] else {
        panic!("no assignment");
    };
    let sources = &outcome.sources;
    assert_eq!(sources.quote(assign.span), "y = p + q");
    assert_eq!(sources.location(assign.span), "t.sv:4");
    assert_eq!(sources.last_line(assign.span), 5);
    assert_eq!(sources.place(assign.value.span).column, 24);
}

#[test]
fn a_message_shows_the_macros_that_it_came_through() {
    let text =
        "`define IN(x) x + ;\n`define OUT(x) assign y = `IN(x)\nmodule m;\n  `OUT(a)\nendmodule";
    let expected = "error: expected an expression, found `;`
  ┌─ t.sv:4:3
  │
4 │   `OUT(a)
  │   ^^^^^^^
  │
  = expanded: assign y = a + ;
                             ^
  = in the macro `IN`, defined at t.sv:1
  = in the macro `OUT`, defined at t.sv:2";
    assert_eq!(job(text).read().rendered(), expected);
}

#[test]
fn an_error_in_text_that_a_predefined_macro_chose_suggests_undefining_it() {
    let hint = |job: Job| {
        let rendered = job.read().rendered();
        ["FORMAL", "YOSYS"]
            .into_iter()
            .find(|name| rendered.contains(&format!("-U {name}")))
    };
    let cases = [
        ("`ifdef FORMAL wire; `endif", Some("FORMAL")),
        ("`ifdef FORMAL `include \"none\" `endif", Some("FORMAL")),
        (
            "`ifdef FORMAL `ifndef X wire; `endif `endif",
            Some("FORMAL"),
        ),
        ("`ifndef YOSYS `else wire; `endif", Some("YOSYS")),
        (
            "`ifdef X `elsif YOSYS\n`define BAD wire;\n`endif `BAD",
            Some("YOSYS"),
        ),
        ("`ifdef FORMAL `endif wire;", None),
        ("`ifdef (FORMAL || !X) wire; `endif", None),
    ];
    for (body, expected) in cases {
        assert_eq!(
            hint(job(&format!("module m; {body} endmodule"))),
            expected,
            "{body}"
        );
    }
    let asked_for = job("module m; `ifdef FORMAL wire; `endif endmodule").define("FORMAL", "1");
    assert_eq!(hint(asked_for), None);
}

#[test]
fn checks_that_yosys_or_synthesis_leave_out_get_one_warning() {
    let by_macro = "`ifdef YOSYS\n`define A(x)\n`define B(x) assert(x);\n`else
        `define A(x) assert(x);\n`define B(x) assert property (x);\n`endif\n`define C `A(1)\n";
    let cases = [
        (
            "`ifndef SYNTHESIS assert(a); initial $fatal; `endif".to_owned(),
            Some("the macro `SYNTHESIS` leaves out this check and 1 more"),
        ),
        (
            format!("{by_macro} `C `B(1)"),
            Some("the macro `YOSYS` leaves out this check"),
        ),
        (format!("{by_macro} `B(1)"), None),
        ("`ifdef OTHER assert(a); `endif".to_owned(), None),
        (
            "`ifndef YOSYS `ifdef OTHER assert(a); `endif `endif".to_owned(),
            None,
        ),
        (
            "`ifndef YOSYS \"assert\" asserted /* assert */ `endif".to_owned(),
            None,
        ),
    ];
    for (body, expected) in cases {
        let outcome = job(&format!("module m; {body} endmodule"))
            .define("SYNTHESIS", "1")
            .read();
        let warnings = outcome.syntax().warnings.iter();
        let found: Vec<_> = warnings
            .map(|(code, warning)| (*code, &*warning.message))
            .collect();
        assert_eq!(
            found,
            Vec::from_iter(expected.map(|text| ("skipped-checks", text))),
            "{body}"
        );
    }
}
