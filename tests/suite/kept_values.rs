//! Which values a directive sees: an attempt keeps its locals, and reads signals anew.

use crate::support::{Sandbox, check};

#[test]
fn a_directive_in_start_up_sees_its_values_for_good() {
    assert_eq!(
        check(
            "uint<2> x; void keep(int v) { @assert p: always x == v; } keep(x); while (true) x++;",
            ""
        )
        .verdicts(),
        "p failed 1"
    );
    assert_eq!(
        check(
            "uint<2> x = 0; void f() { @cover c: x == 2; } f(); while (true) x++;",
            ""
        )
        .verdicts(),
        "c unreachable"
    );
}

#[test]
fn a_directive_in_start_up_that_takes_no_time_sees_the_values_at_its_place() {
    let source = "uint<2> x = 0; { x = 1; @cover now: x == 1; @cover later: x == 2; @assert p: x == 1; x = 2; }";
    assert_eq!(
        check(source, "").verdicts(),
        "now covered 0, later unreachable, p proved"
    );
}

#[test]
fn an_attempt_keeps_its_locals_wherever_they_come_from() {
    let places = [
        "while (true) @do_together { uint<4> old = c; c++; HERE }",
        "void watch(uint<4> old) { HERE } while (true) @do_together { watch(c); c++; }",
        "void watch(uint<4> old) { HERE } while (true) { watch(c); c++; }",
        "void count(uint<4> old) { HERE c++; } while (true) count(c);",
        "void count() { uint<4> old = c; HERE c++; } while (true) count();",
    ];
    let directives = "@assert stays: next c == old; @assert counts: next[2] (c == (old + 2) % 16);
        @assert returns: next eventually! c == old; @cover passes: {old == 3; c == old + 1};";
    for place in places {
        let source = format!("uint<4> c = 0; {}", place.replace("HERE", directives));
        let expected = "stays failed 1, counts proved, returns proved, passes covered 4";
        assert_eq!(check(&source, "").verdicts(), expected, "{place}");
        let simulated = Sandbox::with(&source).line("simulate design.sere --json");
        let expected = "stays failed 1, counts bounded, returns bounded, passes covered 4";
        assert_eq!(simulated.verdicts(), expected, "{place}");
    }
}

#[test]
fn an_assumption_keeps_the_values_of_overlapping_attempts() {
    // A narrow value gets a lane for each value, and a wide one a lane for each cycle.
    for width in [2, 12] {
        let source = format!(
            "wire uint<{width}> sent, received;
             while (true) @do_together {{ uint<{width}> value = sent; @assume next[2] (received == value); }}
             @assert delayed: next[2] (always received == prev(sent, 2));
             @assert at_once: next[2] (always received == sent);"
        );
        assert_eq!(
            check(&source, "").verdicts(),
            "delayed proved, at_once failed 2"
        );
    }
}

#[test]
fn too_few_lanes_are_never_silent() {
    let source = |kind: &str| {
        format!(
            "wire uint<12> seen; uint<12> n = 0;
             while (true) @do_together {{ uint<12> old = n; if (n < 3) n++; @{kind} eventually! seen == old; }}
             @assert p: always n < 4;"
        )
    };
    assert_eq!(
        check(&source("assume"), "--unwind 4").verdicts(),
        "unwind:2 proved, p proved"
    );
    let short = check(&source("assume"), "--unwind 3");
    assert_eq!(short.verdicts(), "unwind:2 failed 3, p bounded");

    let simulated = Sandbox::with(&source("assert")).line("simulate design.sere --json");
    assert!(simulated.warnings()[0].starts_with("not-followed: "));
}

#[test]
fn a_register_that_is_a_local_is_read_anew() {
    let source = "while (true) { uint<2> n = 0; @assert p: next n == 1; n++; }";
    assert_eq!(check(source, "").verdicts(), "p proved");
}
