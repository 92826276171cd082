//! The property language: how it parses, where directives start, and what is warned of.

use crate::support::{Sandbox, check};

pub const SIGNALS: &str = "wire bool a, b, c, d;\n";
pub const COUNTER: &str = "uint<3> t = 0; while (true) t++;\n";

/// Each of the two, assumed, implies the other.
#[track_caller]
pub fn means(short: &str, long: &str) {
    for (assumed, asserted) in [(short, long), (long, short)] {
        let ran = check(
            &format!("{SIGNALS}@sequence s = {{a; b}}; @assume {assumed}; @assert p: {asserted};"),
            "",
        );
        assert_eq!(
            ran.verdicts(),
            "p proved",
            "{assumed} does not imply {asserted}"
        );
    }
}

#[test]
fn operators_group_as_documented() {
    means("always a || next b && c", "always (a || (next (b && c)))");
    means(
        "always a -> next b until c",
        "always (a -> ((next b) until c))",
    );
    means(
        "always a -> {b} |=> {c} |=> d",
        "always (a -> ({b} |=> ({c} |=> d)))",
    );
    means(
        "always a -> next {b; c} abort d",
        "always (a -> next ({b; c} abort d))",
    );
    means("a -> always b -> c", "a -> (always (b -> c))");
    means("never {!a[+]; b && c[*2]}", "never {{!a}[+]; {b && c}[*2]}");
    means(
        "never {a; b[*2] | c : d}",
        "never {a; {{{b[*2]} | {c}} : {d}}}",
    );
    means(
        "never {c[*2] && s | d; a}",
        "never {{{{c[*2]} && {a; b}} | {d}}; a}",
    );
    means(
        "never {s within c[*3] && d[+]}",
        "never {{{a; b} within {c[*3]}} && {d[+]}}",
    );
    means(
        "never {a[*1 to 2]; b[*2 to inf]}",
        "never {a[*1:2]; b[*2:inf]}",
    );
}

#[test]
fn built_in_functions_look_back_from_zero() {
    let facts = [
        "prev(t + 1) == t || t == 0",
        "prev(t, 3) + 3 == t || t < 3",
        "rose(t[1]) == (t % 4 == 2)",
        "ended({t == 1; [*2]}) == (t == 3)",
    ];
    for fact in facts {
        assert_eq!(
            check(&format!("{COUNTER}@assert p: always {fact};"), "").verdicts(),
            "p proved",
            "{fact}"
        );
    }
    assert_eq!(
        check(
            &format!(
                "{SIGNALS}@assert p: !prev(!a) && !fell(a) && rose(a) == a && stable(a) == !a;"
            ),
            ""
        )
        .verdicts(),
        "p proved"
    );
}

#[test]
fn parameters_may_be_counts_values_or_formulas() {
    let source =
        "@sequence run(n, from) = {t == from; [*n]}; @property then(r, p) = always r |=> p;
                  for (int t = 0; t < 2; t++) @assert p: then(run(t, 2 + t), false);";
    assert_eq!(
        check(&(COUNTER.to_owned() + source), "").verdicts(),
        "p[0] failed 3, p[1] failed 5"
    );
    check("wire bool a; @sequence s = {a; s}; @cover s;", "").rejected(&["in terms of itself"]);
}

#[test]
fn a_directive_in_a_block_starts_whenever_control_reaches_it() {
    let source = "uint<3> t = 0; while (true) @do_together { t++;
        if (t == 2) { @assert p: next t == 3; @assert q: always t > 1; @cover r: {t == 2; t == 3}; @cover s: t == 1; }
        for (int i = 1; i < 3; i++) @assert each: t != 3 * i; }";
    assert_eq!(
        check(source, "").verdicts(),
        "p proved, q failed 8, r covered 3, s unreachable, each[1] failed 3, each[2] failed 6"
    );
}

#[test]
fn unnamed_directives_go_by_kind_and_line() {
    let sandbox = Sandbox::with("wire bool a;\n@assert always a; @assert never a;\n@cover a;");
    assert_eq!(
        sandbox.line("check design.sere --list").expect(0).stdout,
        "assert:2\nassert:2#2\ncover:3\n"
    );
    check("wire bool a; @cover c: a; @cover c: !a;", "").rejected(&["is called `c` too"]);
}

#[test]
fn sere_blocks_join_formulas_and_serve_as_sequences() {
    let block = |formulas: &str| {
        format!(
            "{COUNTER}@sere g {{ atoms low, odd, top. low <- (t<-1+3). odd <- (t[0]). top <- t == 7. Formula f, h. {formulas} }}\n"
        )
    };
    let verdict = |formulas: &str| {
        check(
            &(block(formulas) + "@guarantee_sere_invariant g;"),
            "--bound 30",
        )
        .verdicts()
    };
    assert_eq!(verdict("f = (low; low). h = f && (¬low; top)."), "g proved");
    assert_eq!(
        verdict("f = (low; low). h = (f && (¬low; top)); odd."),
        "g failed loop"
    );
    assert_eq!(
        verdict("f = (top; top) ∨ (odd ∧ low; ~low | top*; low)."),
        "g proved"
    );
    assert_eq!(verdict("f = (!odd; odd)*; top; odd."), "g failed loop");
    assert_eq!(
        check(&(block("f = (top; low).") + "@cover c: {g; t[0]};"), "").verdicts(),
        "c covered 9"
    );
    check(&(block("f = (top; low) && (low; low).") + "@cover g;"), "")
        .rejected(&["is no sequence"]);
    check(&(block("f = !(top; low).") + "@cover g;"), "").rejected(&["only a term"]);
    assert!(
        check(&(block("f = top*.") + "@guarantee_sere_invariant g;"), "")
            .expect(0)
            .warnings()[0]
            .contains("empty stretch")
    );
}

#[test]
fn a_loop_closes_without_an_unrelated_counter() {
    let ran = check(
        "wire bool a; uint<32> t = 0; while (true) t++; @assert p: eventually! a; @cover t == 1;",
        "--bound 3",
    );
    assert_eq!(
        (&ran.properties()[0]["cycle"], &ran.properties()[0]["loop"]),
        (&1.into(), &1.into())
    );
}

#[test]
fn a_finite_counterexample_needs_no_fair_continuation() {
    assert_eq!(
        check(
            &format!("{SIGNALS}@assume eventually! false; @assert p: never a;"),
            ""
        )
        .verdicts(),
        "p failed 0"
    );
}

#[test]
fn monitors_grow_linearly() {
    let size = |property: &str, encoding: &str| {
        let circuit = check(
            &format!("{SIGNALS}@assert {property};"),
            &format!("--bound 1 --encoding {encoding}"),
        )
        .json()["circuit"]["before"]
            .clone();
        ["inputs", "latches", "ands"].map(|field| circuit[field].as_u64().unwrap())
    };
    assert_eq!(size("never {a; b[*]; c[*]; d}", "onehot")[..2], [7, 3]);
    assert_eq!(size("never {a; b[*]; c[*]; d}", "binary")[..2], [7, 2]);
    assert_eq!(size("never {a; {b; c}[*500]; d}", "binary")[1], 10);
    for property in [
        "never {a; [*1000]; b}",
        "always {a} |=> {b[*]; c; [*1000]; d}",
        "always a -> next_e[1:1000] (b)",
        "always {a} |=> {{b; c}[*1:500]; d}",
        "always (next[500] (a)) || next[500] (b)",
        "eventually! always {a; [*990]; b}",
    ] {
        let [_, latches, ands] = size(property, "onehot");
        assert!(
            latches < 1010 && ands < 10_000,
            "{property}: {latches} latches, {ands} ANDs"
        );
    }
}

#[test]
fn an_operand_of_the_wrong_kind_is_an_error() {
    for (property, message) in [
        ("(next a) |=> b", "a sequence or a Boolean is needed"),
        ("a abort (next b)", "must be a Boolean"),
        ("next_event(next a)(b)", "must be a Boolean"),
        ("{a[*3:1]}", "reversed"),
        ("next_a[2:1] (a)", "reversed"),
        ("{a[*b]}", "constant"),
        ("{a[*-1]}", "from 0"),
        ("{{a; b}[->2]}", "Boolean"),
    ] {
        check(&format!("{SIGNALS}@assert {property};"), "").rejected(&[message, "design.sere:2:"]);
    }
}

#[test]
fn sva_gets_our_spelling() {
    let habits = [
        ("@assert always a ##1 b;", "{a; b}"),
        ("@assert always $past(a);", "prev(e)"),
        ("@assert disable iff (a) b;", "abort"),
        ("@assert always {a[*1:$]};", "inf"),
        ("@assert @(posedge clk) a;", "one clock"),
        ("assert property (a |-> b);", "@assert always"),
        ("@assert always a -> s_eventually b;", "eventually!"),
        ("@assert always a -> eventually b;", "eventually!"),
        ("@assert always {a throughout {b; c}};", "&&"),
    ];
    for (directive, spelling) in habits {
        check(&format!("{SIGNALS}{directive}"), "").rejected(&["help: ", spelling]);
    }
}

#[test]
fn a_variable_wins_over_a_block_of_its_name_in_expressions() {
    let source = "bool ok = false; while (true) ok = true; @sere ok { atoms o. o <- (ok). Formula f. f = o. }
                  @guarantee_sere_invariant ok; @property q = always ok; @assert a: q;";
    assert_eq!(check(source, "").verdicts(), "ok proved, a failed 0");
}
