//! A pass that means less than it seems to gets a warning.

use crate::support::check;

const SIGNALS: &str = "wire bool a, b, c, d;\n";
const COUNTER: &str = "uint<3> t = 0; while (true) t++;\n";

#[test]
fn hollow_passes_are_warned_of() {
    let warning = |directives: &str, options: &str| {
        check(&format!("{SIGNALS}{COUNTER}{directives}"), options)
            .warnings()
            .join("\n")
    };
    let conflict = warning(
        "@assume x: always t == 4 -> a; @assume idle: always c; @assume y: always a -> next b; @assume z: never b; @assert always c;",
        "",
    );
    assert!(
        conflict.starts_with("vacuous: ")
            && conflict.contains("cycle 5")
            && conflict.contains("`x`, `y`, `z`;"),
        "{conflict}"
    );
    assert!(
        warning("@assert always {t == 1; t == 3} |=> a;", "")
            .contains("the left side `{t == 1; t == 3}` is never matched")
    );
    assert!(
        warning("@assume never a; @assert always a -> b;", "").contains("`a` is never matched")
    );
    assert!(
        warning("@assert always t == 6 -> true;", "--bound 3")
            .contains("not matched in the first 3 cycles")
    );
    assert!(warning("@assert never {a[*2] && b[*3]};", "").contains("can match nothing"));
    assert!(warning("@assert never {t == 1 : t == 2};", "").contains("can match nothing"));
    assert!(
        warning(
            "@assume never a; @assume f: always eventually! a; @assert eventually! b;",
            ""
        )
        .contains("no endless run keeps the fairness assumptions: `f`")
    );
    assert!(warning("@assert t == 0;", "").starts_with("no-always: "));
    assert_eq!(
        warning(
            "wire bool e = !a; @assert never {a && e}; @assert always t == 7 -> next t == 0;",
            ""
        ),
        ""
    );
    assert_eq!(
        warning(
            "for (int i = 0; i < 2; i++) @assert always i != 0 && t == 0 -> next t == i;",
            ""
        ),
        ""
    );
}

#[test]
fn strict_turns_a_warning_into_a_failure() {
    let source = format!("{COUNTER}@assert t == 0;");
    assert_eq!(
        (check(&source, "").code, check(&source, "--strict").code),
        (Some(0), Some(1))
    );
}

#[test]
fn a_directive_that_is_never_reached_still_gets_its_verdict() {
    for program in [
        "while (true) @do_together { x++; if (x > 15) @cover c: true; }",
        "while (true) { x++; if (x <= 15) {} else @cover c: true; }",
    ] {
        let ran = check(&format!("uint<4> x = 0; {program}"), "").expect(1);
        assert_eq!(
            (ran.verdicts(), ran.warnings().len()),
            ("c unreachable".into(), 1),
            "{program}"
        );
    }
    let configured = check(
        "const int N = 2; wire bool[N] a; while (true) switch (N) { case 2: @cover two: a[1]; break; case 4: @cover four: a[3]; }",
        "",
    );
    assert_eq!(
        (configured.verdicts(), configured.warnings().len()),
        ("two covered 0".into(), 0)
    );
    assert!(
        check("void f() { @assert false; } @assert always true;", "").warnings()[0]
            .contains("never called")
    );
}

/// The codes of the warnings about a program that passes.
#[track_caller]
fn codes(program: &str) -> String {
    let ran = check(&format!("{SIGNALS}uint<3> t = 0; {program}"), "").expect(0);
    let warnings = ran.warnings();
    let codes = warnings
        .iter()
        .map(|warning| warning.split(':').next().unwrap());
    codes.collect::<Vec<_>>().join(" ")
}

#[test]
fn a_check_in_code_that_never_runs_is_warned_of() {
    let programs = [
        "while (true) t++; while (true) { t--; @assert false; }",
        "while (true) { t++; if (false) @assert false; }",
        "while (true) { t++; if (a) { if (1) t--; else @assert false; } }",
        "for (int i = 0; i < 4; i++) if (i == 7) @assert always false;",
        "void f() { switch (2) { case 1: @assert false; } } while (true) f();",
        "while (true) { t++; continue; @assert false; }",
        "while (true) { t++; if (t > 7) @assert false; }",
        "while (true) @do_together { t++; if (t > 7) @assert false; }",
        "void f() { t++; return; @assert false; } while (true) f();",
        "void f() { while (true) t++; } while (true) { f(); @assert false; }",
        "void f() { @assert false; } while (true) { t++; if (t > 7) f(); }",
        "while (true) { t++; switch (t) { case 1: break; @assert false; } }",
    ];
    for program in programs {
        let found = codes(&format!("{program} @assert always true;"));
        assert!(found.contains("unreachable-code"), "{program}: {found}");
    }
}

#[test]
fn a_check_that_no_run_gets_to_is_warned_of() {
    // In each, `LIMIT` decides whether some run does.
    let programs = [
        "while (true) { t += 2; if (t == LIMIT) @assert t != 0; }",
        "while (true) @do_together { t += 2; if (t == LIMIT) @assert next t != 1; }",
        "while (t != LIMIT) t += 2; @post done { t != 0; }",
        "while (true) t += 2; @assert always (t != 1) abort t != LIMIT;",
        "while (true) t += 2; @assume always a -> t == LIMIT; @assert always {a} |=> {t != 1};",
    ];
    for program in programs {
        assert_eq!(
            codes(&program.replace("LIMIT", "3")),
            "vacuous",
            "{program}"
        );
        assert_eq!(codes(&program.replace("LIMIT", "4")), "", "{program}");
    }
}

#[test]
fn a_constant_may_switch_a_check_off() {
    let programs = [
        "for (int i = 0; i < N; i++) @assert always false;",
        "void f() { switch (N) { case 1: @assert false; } } while (true) f();",
        "while (true) { const int M = N + 1; if (M > 1) @assert false; }",
    ];
    for program in programs {
        assert_eq!(
            codes(&format!("const int N = 0; {program} @assert always true;")),
            "",
            "{program}"
        );
    }
}

#[test]
fn a_left_side_that_folds_away_is_warned_of_once() {
    let programs = [
        "while (true) @do_together { if (a) @assert !a -> next b; }",
        "wire bool off = false; @assert always off -> b;",
        "@assert always {false} |=> b;",
        "for (int i = 0; i < 3; i++) @assert always i > 5 -> next b;",
    ];
    for program in programs {
        assert_eq!(codes(program), "vacuous", "{program}");
    }
}
