//! Properties beyond the simple subset, and long delays.

use crate::properties::{COUNTER, SIGNALS, means};
use crate::support::{Sandbox, check};

/// Each side is assumed once and asserted once, so both kinds of monitor are tried on all runs.
#[test]
fn the_laws_of_temporal_logic_hold() {
    for (one, other) in [
        ("!(always eventually! a)", "eventually! always !a"),
        ("(next a) || (next[2] (b))", "next (a || next b)"),
        ("always ((next a) <-> (next b))", "next always a == b"),
        ("(always a) -> (always b)", "(eventually! !a) || (always b)"),
        ("never (a until! b)", "always !b"),
        ("a until (next b)", "(always a) || (a until! (next b))"),
        (
            "!({a; b} until! {c; d})",
            "(!{c; d}) until_ ((!{a; b}) && !{c; d}) ",
        ),
        ("(next a) before (next b)", "next (a before b)"),
        ("(next a) before!_ (next b)", "next (a before!_ b)"),
        ("always next_e[1:2] (next a)", "always next_e[2:3] (a)"),
        (
            "next_event_e(c)[1:2](a && next true)",
            "next_event_e(c)[1:2](a)",
        ),
        ("!({a[+]; b} |-> always c)", "{a[+]; {b : [+] : !c}}!"),
        (
            "always eventually! (a && next eventually! b)",
            "(always eventually! a) && (always eventually! b)",
        ),
        (
            "(eventually! always a) abort c",
            "(eventually! always a) || eventually! c",
        ),
    ] {
        means(one, other);
    }
}

#[test]
fn a_safety_property_fails_as_early_as_it_can_and_without_a_loop() {
    for (property, verdict) in [
        (
            "always (t == 1 -> (next t == 3) || (next[3] (t == 3)))",
            "failed 4",
        ),
        ("always ({t < 5; t < 5} until {t == 6; t == 7})", "failed 5"),
        ("(always t != 2) || (always t != 6)", "failed 6"),
        ("!(eventually! {t == 3; t == 4})", "failed 4"),
        ("always ((t == 1) <-> next[2] (t == 3))", "proved"),
    ] {
        let source = format!("{COUNTER}@assert p: {property};");
        assert_eq!(check(&source, "").verdicts(), format!("p {verdict}"));
        let design = Sandbox::with(&source);
        design.line("check design.sere --kind live").expect(2);
        let simulated = design
            .line("simulate design.sere --cycles 9 --json")
            .verdicts();
        assert_eq!(
            simulated,
            format!("p {}", verdict.replace("proved", "bounded"))
        );
    }
}

#[test]
fn a_property_is_covered_by_an_attempt_that_is_not_vacuous() {
    let covers = "@cover met: t == 2 -> next t == 3;
        @cover unmet: t == 2 -> next t == 4;
        @cover either: t == 0 || next false;
        @cover longest: {t == 1; [*0:2]} |-> t < 4;
        @cover endless: always eventually! t == 5;
        @cover broken: always t != 5;";
    assert_eq!(
        check(&format!("{COUNTER}{covers}"), "").verdicts(),
        "met covered 3, unmet unreachable, either covered 0, longest covered 3, \
         endless covered loop, broken unreachable"
    );
}

#[test]
fn a_general_failure_names_its_attempt() {
    let told = |property: &str| {
        let source = format!("{COUNTER}@assert p: {property};");
        Sandbox::with(&source)
            .line("check design.sere")
            .expect(1)
            .stdout
    };
    let text = told("always (t == 1 -> (next t == 3) || (next always t < 4))");
    for line in [
        "the attempt started in cycle 1",
        "in cycle 1, `t == 1` held",
        "in cycle 4, `t < 4` was expected, and was false",
    ] {
        assert!(text.contains(line), "{text}");
    }
    // The attempt of cycle 0 also waits for ever on its left, but its right holds.
    let text = told("always ((eventually! always t == 9) || (always t < 8) && t != 2)");
    assert!(text.contains("the attempt started in cycle 2"), "{text}");
    assert!(text.contains("waits for ever for `t == 9`"), "{text}");
    // Each try lasts for some cycles, so that one is always under way.
    let text = told("eventually! next {(t < 9)[->3]; t == 9}");
    assert!(text.contains("the attempt started in cycle 0"), "{text}");
}

#[test]
fn an_implication_under_a_connective_is_seen_to_be_vacuous() {
    let source =
        format!("{COUNTER}@assert p: always ((t == 1 && t[1] -> next false) until (next t == 5));");
    let warnings = check(&source, "").warnings();
    assert!(warnings[0].contains("`t == 1 && t[1]`"), "{warnings:?}");
}

#[test]
fn a_long_delay_takes_a_counter_where_one_attempt_is_enough() {
    for directives in [
        "@assert always {a} |=> {[*0:9999]; b};",
        "@assert always {a} |=> {[*5000:9999]; b};",
        "@assert always {a} |=> {b[*10000]};",
        "@assert always a -> next_e[1:10000] (b);",
        "@assert always a -> next_a[1:10000] (b);",
        "@assert always {a; [*10000]; b} |-> c;",
        "@cover {a; b[*10000]};",
        "@assume always {a} |=> {[*0:9999]; b}; @assert always c;",
        "@assume always {a} |=> {b[*10000]}; @assert always c;",
        "@assume always {a; [*0:9999]; b} |-> c; @assert always d;",
    ] {
        let report = check(&format!("{SIGNALS}{directives}"), "--bound 1").json();
        let latches = report["circuit"]["before"]["latches"].as_u64().unwrap();
        assert!(latches < 40, "{directives}: {latches}");
    }
}

#[test]
fn a_counter_is_right_to_the_cycle() {
    let directives = "@assume always {a} |=> {[*0:69]; b};
        @assume always {c} |=> {d[*70]};
        @assert in_time: always {a} |=> {[*0:69]; b};
        @assert too_soon: always {a} |=> {[*0:68]; b};
        @assert lasts: always {c} |=> {d[*70]};
        @assert too_long: always {c} |=> {d[*71]};";
    assert_eq!(
        check(&format!("{SIGNALS}{directives}"), "").verdicts(),
        "in_time proved, too_soon failed 69, lasts proved, too_long failed 71"
    );
}

/// Its attempts are too many and too different for any monitor without free inputs.
#[test]
fn an_assumption_past_the_limit_of_subsets_guesses_its_matches() {
    let directives = "@assume always {a} |=> {{[*0:14]; b; [*14]; c}[+]; d};
        @cover in_time: {a; !b[*14]};
        @cover too_late: {a; !b[*15]};";
    assert_eq!(
        check(&format!("{SIGNALS}{directives}"), "--bound 20 --engine bmc").verdicts(),
        "in_time covered 14, too_late bounded"
    );
}

/// A controller with a timer that counts down, and answers within `N` cycles.
const SERVER: &str = "module top #(N = 8, LATE = 0) (input clk, rst_n, req, done);
    enum logic [1:0] {IDLE, WAIT, ANSWER} state;
    logic [15:0] timer;
    always_ff @(posedge clk or negedge rst_n)
        if (!rst_n) begin state <= IDLE; timer <= 0; end
        else case (state)
            IDLE: if (req) begin state <= WAIT; timer <= N - 2 + LATE; end
            WAIT: if (done || timer == 0) state <= ANSWER; else timer <= timer - 1;
            default: state <= IDLE;
        endcase
    in_time: assert property (@(posedge clk) disable iff (!rst_n)
        state == IDLE && req |-> ##[1:N] state == ANSWER);
endmodule";

#[test]
fn a_timer_that_keeps_step_with_a_long_delay_is_proved() {
    let design = Sandbox::new();
    design.write("server.sv", SERVER);
    let ran = design.line("check server.sv -D N=10000 --json --certificate proof.aag");
    assert_eq!(ran.verdicts(), "in_time proved");
    assert!(design.read("proof.aag").starts_with("aag "));
}

#[test]
fn a_timer_that_is_one_cycle_late_fails_at_the_end_of_a_long_delay() {
    let design = Sandbox::new();
    design.write("server.sv", SERVER);
    let ran = design
        .line("check server.sv -D N=5000 -D LATE=1 --reset !rst_n --jobs 1 --timeout 500 --json");
    assert_eq!(ran.verdicts(), "in_time failed 5001");
}

#[test]
fn a_long_assumption_proves_a_long_assertion() {
    let source = format!(
        "{SIGNALS}@assume always {{a}} |=> {{[*0:9999]; b}};
         @assert p: always {{a}} |=> {{[*0:10000]; prev(b)}};"
    );
    assert_eq!(check(&source, "").verdicts(), "p proved");
}

#[test]
fn a_witness_replays_even_if_no_exact_monitor_fits() {
    let property = "@assert p: always {a} |=> {{[*0:14]; b; [*14]; c}[+]; d};";
    let design = Sandbox::with(&format!("{SIGNALS}{property}"));
    design
        .line("check design.sere --bound 20 --witness p.aiw")
        .expect(1);
    design
        .line("simulate design.sere")
        .rejected(&["past the limit"]);
    let ran = design.line("simulate design.sere --replay p.aiw --json");
    assert_eq!(ran.verdicts(), "p failed 15");
    assert!(ran.warnings()[0].starts_with("not-followed"));
}

#[test]
fn an_early_answer_is_proved_whatever_the_window() {
    let source = format!("{SIGNALS}@assert p: always a -> next_e[1:30000] (prev(a, 9));");
    let ran = check(&source, "");
    assert_eq!(ran.verdicts(), "p proved");
}

#[test]
fn the_oldest_of_thousands_of_attempts_is_explained() {
    let source = format!("{SIGNALS}@assert p: never {{a[*3000]; b}};");
    let failure = &check(&source, "--timeout 500").properties()[0];
    assert_eq!(failure["cycle"], 3000);
    assert_eq!(failure["explanation"][1], "in cycles 0 to 2999, `a` held");
}
