//! Macros, conditionals and the other directives.

use super::support::{Job, job, tokens_of};
use crate::source::ErrorKind;
use crate::verilog::syntax::ast::NetKind;

#[test]
fn macros_write_what_the_standard_says() {
    let cases = [
        ("`define W 8\n`W'd0 8'h`W", "8 'd0 8 'h8"),
        (
            "`define F(a, b) a + b\n`F((1, 2), {3, 4})",
            "(1, 2) + {3, 4}",
        ),
        (
            "`define F(a, b = 2, c =) a b c\n`F(1) `F(, , 3) `F (1, 5)",
            "1 2 2 3 1 5",
        ),
        ("`define F() x\n`F()", "x"),
        ("`define F (a) a\n`F", "(a) a"),
        ("`define F(a) a ab $a \"a\" .a\n`F(1)", "1 ab $a \"a\" . 1"),
        (
            "`define F(a) [a]\n`F(\"x, )\" /* , */ // )\n)",
            "[\"x, )\"]",
        ),
        ("`define F(a) a``_q q_``a\n`F(x)", "x_q q_x"),
        (
            "`define S(a) `\"a: `\\`\"a`\\`\" //`\"\n`S(x)",
            r#""x: \"x\" //""#,
        ),
        (
            "`define S(a) `\"a`\"\n`define N 3\n`S(`N) `S(\"q\") `S(`NO)",
            r#""3" "\"q\"" "`NO""#,
        ),
        (
            "`define L 1 \\\n 2 // two \\\n 3 /* a\nb */ 4\n5 `L",
            "5 1 2 3 4",
        ),
        ("`define F(a,\n b) a b\n`F(1, 2)", "1 2"),
        ("`define M(a, b) (a > b)\n`M(`M(1, 2), 3)", "((1 > 2) > 3)"),
        ("`define A `B\n`define B(x) <x>\n`A(1)", "<1>"),
        ("`define A_1 one\n`define P(n) `A_``n\n`P(1)", "one"),
        (
            "`define A a\n`define A_1 b\n`define P(n) `A``_``n\n`P(1) `P(2)",
            "b a_2",
        ),
        ("`define D(n, v) `define n v\n`D(X, 1 +\n 2)\n`X", "1 + 2"),
        ("`define E(a) a+1\n`E(\\x,y )", "\\x,y +1"),
        (
            "`define A 1\n`define A 2\n`A `undef A `ifdef A no `endif",
            "2",
        ),
        (
            "`define A\n`undefineall\n`ifdef A no `elsif FORMAL yes `endif",
            "yes",
        ),
        (
            "`define C `ifdef X 1 `else 2 `endif\n`C\n`define X\n`C",
            "2 1",
        ),
        ("`define L `__LINE__\n\n`L `__FILE__", "3 \"t.sv\""),
        (
            "`line 70 \"gen.v\" 0\n\n`__LINE__ `__FILE__",
            "71 \"gen.v\"",
        ),
        ("\"`A // x\" \\`A// // `A\n/* `A */", "\"`A // x\" \\`A// "),
        (
            "`timescale 1 ns / 10ps a `celldefine b `pragma c d\ne",
            "a b e",
        ),
    ];
    for (text, expected) in cases {
        assert_eq!(job(text).preprocessed(), tokens_of(expected), "{text}");
    }
}

#[test]
fn conditions_choose_one_branch() {
    let cases = [
        ("`ifdef A 1 `elsif A 2 `else 3 `endif", "1"),
        ("`ifndef A 1 `elsif B 2 `elsif A 3 `else 4 `endif", "3"),
        ("`ifdef B `ifdef A 1 `else 2 `endif `else 3 `endif", "3"),
        (
            "`ifdef B // `else\n \"`else\" `UNKNOWN `include \"none\" `endif 1",
            "1",
        ),
        ("`ifdef B\n`define C `endif\n`endif `ifndef C 1 `endif", "1"),
        ("`ifdef (A && !B) 1 `endif `ifndef (B || A) 2 `endif", "1"),
        (
            "`ifdef (A || B && B) 1 `endif `ifdef ((A || B) && B) 2 `endif",
            "1",
        ),
        (
            "`ifdef (B -> B -> B) 1 `endif `ifdef (A <-> B) 2 `endif",
            "1",
        ),
        (
            "`ifdef YOSYS 1 `endif `ifdef FORMAL 2 `endif `ifdef SYNTHESIS 3 `endif",
            "2",
        ),
    ];
    for (text, expected) in cases {
        let job = job(text).define("A", "").undefine("YOSYS");
        assert_eq!(job.preprocessed(), expected, "{text}");
    }
}

#[test]
fn macros_carry_from_file_to_file_and_their_uses_are_noted() {
    let job = Job::default()
        .file("a.sv", "`define A `N\n`ifdef T `U `endif")
        .file("b.sv", "localparam p = `A;")
        .define("N", "4")
        .define("IDLE", "1");
    assert_eq!(job.preprocessed(), "localparam p = 4 ;");
    let outcome = job.read();
    let mut used: Vec<&str> = outcome
        .syntax()
        .used_macros
        .iter()
        .map(|name| &**name)
        .collect();
    used.sort();
    assert_eq!(used, ["A", "N", "T", "U"]);
}

#[test]
fn a_wrong_directive_is_a_located_error() {
    let cases = [
        ("\n `ifdef A", "2:2: this conditional has no"),
        ("`endif", "1:1: this `` `endif `` has no"),
        (
            "`ifdef A `else `else `endif",
            "1:16: this `` `else `` comes after",
        ),
        ("`ifdef (A `endif", "1:1: this condition lacks a `)`"),
        ("`define\nA", "1:1: expected the name of a macro"),
        ("`define else 1", "1:1: `else` is a directive"),
        ("`define F(1) x", "1:1: expected the name of an argument"),
        ("`define F(a) a\n`F;", "2:1: the macro `F` needs arguments"),
        (
            "`define F(a) a\n`F(1, 2)",
            "2:1: the macro `F` takes 1 argument, not 2",
        ),
        (
            "`define F(a, b) a\n`F(1)",
            "2:1: the macro `F` lacks its argument `b`",
        ),
        (
            "`define F(a) a\n`F((1)",
            "2:1: the arguments of the macro `F` lack",
        ),
        ("`NO `NO", "1:1: the macro `NO` is not defined"),
        ("`include `NO", "1:10: the macro `NO` is not defined"),
        ("`timescale 1ns/1ps /* open", "1:20: this comment has no"),
        ("`default_nettype logic", "1:1: expected a net type"),
        (
            "`unconnected_drive pull1",
            "1:1: `` `unconnected_drive `` is not",
        ),
        ("`pragma protect begin_protected", "1:1: encrypted text"),
        ("`begin_keywords \"1364\"", "1:1: expected an edition"),
    ];
    for (text, expected) in cases {
        let found = job(text).read().briefly();
        assert!(
            found.len() == 1 && found[0].starts_with(expected),
            "{text}: {found:?}"
        );
    }
    job("`define WIDTH 1\n`WIDHT")
        .read()
        .says("did you mean `WIDTH`?");
}

#[test]
fn runaway_macros_meet_a_limit() {
    let doubling = |leaf: &str| {
        let level = |n: usize| format!("`define M{} `M{n}`M{n}\n", n + 1);
        format!(
            "`define M0 {leaf}\n{}`M40",
            (0..40).map(level).collect::<String>()
        )
    };
    let cases = [
        ("`define A `B\n`define B `A\n`A".to_owned(), "limit of 1000"),
        ("`define A `include `A\n`A".to_owned(), "limit of 1000"),
        (
            "`define F(x) `F(x x)\n`F(grows)".to_owned(),
            "limit of 64 MiB",
        ),
        (doubling(""), "limit of 2000000"),
        (format!("`ifdef {}", "(".repeat(5000)), "limit of 1000"),
    ];
    for (text, limit) in cases {
        let outcome = job(&text).read();
        outcome.says(limit);
        assert_eq!(outcome.mistakes()[0].kind(), ErrorKind::Limit);
    }
}

#[test]
fn each_unit_knows_its_default_net() {
    let text = "module a; endmodule `default_nettype none module b; endmodule
        `default_nettype wor module c; endmodule `resetall module d; endmodule
        `default_nettype none";
    let outcome = job(text).file("u.sv", "module e; endmodule").read();
    let units = &outcome.syntax().compilation.units;
    let nets: Vec<_> = units.iter().map(|unit| unit.default_net).collect();
    let wire = Some(NetKind::Wire);
    assert_eq!(nets, [wire, None, Some(NetKind::Wor), wire, wire]);
}
