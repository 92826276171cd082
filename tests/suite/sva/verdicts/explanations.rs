//! What is said of a failure, and of a pass that is hollow.

use super::{check, counting, sandbox};

fn explanation(items: &str) -> String {
    let lines = check(&counting(items), "").properties()[0]["explanation"].clone();
    serde_json::from_value::<Vec<String>>(lines)
        .unwrap()
        .join("\n")
}

#[test]
fn a_failure_tells_of_its_attempt() {
    assert_eq!(
        explanation("assert property (n == 1 ##1 (!a) |-> ##[1:2] (b || n == 0));"),
        "the attempt started in cycle 1
in cycle 1, `n == 1` held
in cycle 2, `!a` held
in cycle 4, `b || n == 0` was expected, and was false"
    );
}

#[test]
fn a_match_tells_what_held() {
    assert_eq!(
        explanation("cover property (n == 2 |=> b);"),
        "the attempt started in cycle 2\nin cycle 2, `n == 2` held\nin cycle 3, `b` held"
    );
}

#[test]
fn it_names_the_sampled_step_under_an_asynchronous_abort_too() {
    let text = explanation("assert property (@(negedge clk) accept_on (rst) a);");
    assert!(
        text.starts_with("in cycle 0, `a` was expected, and was false"),
        "{text}"
    );
}

#[test]
fn a_failure_from_a_state_without_a_reset_suggests_one() {
    let sandbox = sandbox(&counting(
        "reg q; always @(posedge clk) q <= !rst && (q || a);
         assert property (disable iff (rst) !q);",
    ));
    let advice = "`q` starts at any value, and `rst` never holds";
    assert!(
        sandbox
            .line("check design.sv")
            .expect(1)
            .stdout
            .contains(advice)
    );
    let ran = sandbox.line("check design.sv --reset rst").expect(1);
    assert!(!ran.stdout.contains("any value,"));
}

#[test]
fn an_endless_failure_always_says_something() {
    let items = "assert property (s_eventually a[->3] ##1 b); assume property (##0 a);";
    assert!(explanation(items).contains("attempt"));
}

#[test]
fn actual_arguments_stand_in_for_formal_ones() {
    assert_eq!(
        explanation(
            "sequence pair(x, int k); x ##1 x && n == k; endsequence
             property after(y, last); pair(y | b, 2) |=> n == last; endproperty
             assert property (after(a, 1 + 3));"
        ),
        "the attempt started in cycle 1
in cycle 1, `a | b` held
in cycle 2, `(a | b) && n == 2` held
in cycle 3, `n == (1 + 3)` was expected, and was false"
    );
}

#[test]
fn a_macro_is_shown_as_it_was_used_and_as_it_expands() {
    let sandbox = sandbox(&format!(
        "`include \"checks.svh\"\n{}",
        counting("`NEXT(calm, n == 1, !a)")
    ));
    sandbox.write(
        "checks.svh",
        "\n`define NEXT(name, x, y) name: assert property ((x) |=> (y));\n",
    );
    let entry = &sandbox.line("check design.sv --json").properties()[0];
    assert_eq!(entry["file"], "design.sv");
    assert_eq!(entry["line"], 3);
    let ran = sandbox.line("check design.sv").expect(1);
    let text = ran.stdout.split_whitespace().collect::<Vec<_>>().join(" ");
    let story = "design.sv:3: `NEXT(calm, n == 1, !a) \
                 the macro `NEXT`, defined at checks.svh:2, wrote \
                 `calm: assert property ((n == 1) |=> (!a))` \
                 the attempt started in cycle 1 in cycle 1, `n == 1` held \
                 in cycle 2, `!a` was expected, and was false";
    assert!(text.contains(story), "{text}");
}

#[test]
fn the_debugger_follows_the_attempts() {
    let sandbox = sandbox(&counting("p: assert property (n == 1 |-> ##2 a);"));
    let command = sandbox.command(&["debug", "design.sv"]);
    let ran = crate::support::finish(command, b"goto 2\nmonitors\n");
    let standing = "since cycle 1: matched up to `n == 1`, next needs `a`";
    assert!(
        ran.stdout.contains(standing),
        "{}{}",
        ran.stdout,
        ran.stderr
    );
}

#[test]
fn a_hollow_pass_is_warned_of_in_the_words_of_its_cause() {
    for (item, words) in [
        (
            "p: assert property (n == 3 ##1 n == 3 |-> 0);",
            "in `p`, the left side `n == 3 ##1 n == 3` is never matched",
        ),
        (
            "p: assert property (disable iff (n != 1) n == 1 |=> 0);",
            "in `p`, the left side `n == 1` is never matched",
        ),
        (
            "assume property (rst); p: assert property (disable iff (rst) a |=> b);",
            "in `p`, the condition `rst` disables every attempt; so nothing after the `disable iff`",
        ),
        (
            "assume property (rst); p: assert property (accept_on (rst) a |=> b);",
            "in `p`, the condition `rst` ends every attempt",
        ),
        (
            "assume property (!a); always @(posedge clk) if (a) p: assert property (##1 b);",
            "no run reaches `p`",
        ),
    ] {
        let warnings = check(&counting(item), "").expect(0).warnings();
        assert!(
            matches!(&warnings[..], [only] if only.contains(words)),
            "{item}: {warnings:?}"
        );
    }
}

#[test]
fn many_hollow_passes_share_a_warning() {
    let assertion = |number| format!("p{number}: assert property (a |=> b);\n");
    let assertions: String = (0..10).map(assertion).collect();
    let ran = check(
        &counting(&format!("assume property (!a); {assertions}")),
        "",
    );
    let warnings = ran.warnings();
    assert_eq!(warnings.len(), 4);
    let folded = "in `p3`, `p4`, `p5`, `p6` and 3 more, the left side is never matched";
    assert!(warnings[3].contains(folded), "{warnings:?}");
}
