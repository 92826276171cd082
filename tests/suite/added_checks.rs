//! The checks that serecheck adds itself: unwinding, and `--runtime-checks`.

use crate::support::{check, proves};

const ONES: &str = "int ones(uint<6> x) { int n = 0; while (x != 0) { x &= x - 1; n++; } return n; } wire uint<6> v;\n";

#[test]
fn nothing_is_proved_or_refuted_past_an_unwinding_that_is_too_short() {
    let source = format!("{ONES}@assert p: always ones(v) == countones(v);");
    assert_eq!(
        check(&source, "--unwind 6").expect(0).verdicts(),
        "unwind:ones proved, p proved"
    );
    assert_eq!(
        check(&source, "--unwind 5").expect(1).verdicts(),
        "unwind:ones failed 0, p bounded"
    );
    assert_eq!(
        check(&source, "--unwind 5 --property p").verdicts(),
        "unwind:ones failed 0, p bounded"
    );
    // An assumption about the cut-off value must not hide the cut.
    let hiding =
        format!("{ONES}@assume always ones(v) == countones(v); @assert p: always v != 63;");
    assert_eq!(
        check(&hiding, "--unwind 5").verdicts(),
        "unwind:ones failed 0, p bounded"
    );
    let guarded = format!("{ONES}@assert p: always v < 8 -> ones(v) < 4;");
    assert_eq!(
        check(&guarded, "--unwind 3").verdicts(),
        "unwind:ones proved, p proved"
    );
}

#[test]
fn a_break_that_data_decides_is_unwound_too() {
    let source = "int f(uint<3> x) { int n = 0; while (true) { if (n == x) break; n++; } return n; } wire uint<3> v; @assert p: always f(v) == v;";
    assert_eq!(
        check(source, "--unwind 8").verdicts(),
        "unwind:f proved, p proved"
    );
    assert_eq!(
        check(source, "--unwind 7").verdicts(),
        "unwind:f failed 0, p bounded"
    );
}

#[test]
fn an_assumption_can_discharge_an_unwinding_that_it_does_not_depend_on() {
    let programs = [
        "@assume always v < 8; @assert p: always ones(v) < 4;",
        "wire int n = ones(v); wire bool small = v < 8; @assume always small; @assert p: always n < 4;",
        "int n = 0; while (true) @do_together { @assume v < 8; n = ones(v); } @assert p: always n < 4;",
        "uint<6> x; int n = ones(x); @pre p { x < 8; } @post p { n < 4; }",
    ];
    for program in programs {
        assert_eq!(
            check(&format!("{ONES}{program}"), "--unwind 3").verdicts(),
            "unwind:ones proved, p proved",
            "{program}"
        );
    }
    let dependent = [
        "wire int n = ones(v); wire int m = n; @assume always m == countones(v);",
        "wire int n; while (true) @do_together { n = ones(v); } @assume always n == countones(v);",
        "while (true) @do_together { int n = ones(v); @assume n == countones(v); }",
        "uint<6> x; int n = ones(x); @pre p { n == countones(x); }",
    ];
    for program in dependent {
        assert_eq!(
            check(&format!("{ONES}{program}"), "--unwind 3").verdicts(),
            "unwind:ones failed 0",
            "{program}"
        );
    }
}

#[test]
fn constants_bound_a_recursion_even_under_a_condition() {
    proves(
        "wire bool a[20]; bool any(const int i) { return i < 20 && (a[i] || any(i + 1)); }",
        "any(0) == (countones(a) > 0)",
    );
    let counting = "int f(uint<3> n, int sum) { return n == 0 ? sum : f(n - 1, sum + 1); } wire uint<3> v; @assert p: always f(v, 0) == v;";
    assert_eq!(
        check(counting, "--unwind 4").verdicts(),
        "unwind:f failed 0, p bounded"
    );
    proves(
        "int f(uint<3> k) { bool go = true; int n = 0; while (go) { if (n == k) break; n = (n + 1) % 9; } return n; } wire uint<3> v;",
        "f(v) == v",
    );
}

#[test]
fn runtime_checks_are_named_by_their_place() {
    let source = "wire uint<2> i; int<4> s = 5; int m[3] = {1, 1, 1};\nwhile (true) @do_together {\n  s = s + m[i];\n  if (i != 0) m[0] = m[0] / i;\n}";
    assert_eq!(
        check(source, "--runtime-checks").verdicts(),
        "overflow:3:7 failed 2, index:3:13 failed 0, division:4:22 proved, overflow:4:22 proved"
    );
}

#[test]
fn the_left_side_guards_the_right() {
    let source =
        "wire bool a[3], to; wire uint<2> k; @assert in_range: always {k < 3} |-> a[k] || !a[k]; @assume next[2] to;
                  for (int i = 0; i < 2; i++) @assume always (i > 0 -> next a[i - 1]) && (i == 0 || next a[i - 1]);";
    check(source, "--runtime-checks").expect(0);
}

/// The verdict of the one run-time check of a kind, with its cycle.
#[track_caller]
fn only_check(kind: &str, source: &str, options: &str) -> String {
    let options = format!("--runtime-checks --property {kind}:* {options}");
    let verdicts = check(source, &options).verdicts();
    assert!(!verdicts.contains(','), "{verdicts}");
    verdicts.split_once(' ').unwrap().1.to_owned()
}

#[test]
fn a_check_in_a_property_fires_only_when_its_boolean_is_due() {
    let design = "uint<3> i = 0; bool a[4] = {1, 1, 1, 1}; while (true) i++;";
    let cases = [
        ("always {i < 4} |-> {a[i]}", "proved"),
        ("always {i < 5} |-> {a[i]}", "failed 4"),
        ("always {i < 3} |=> {a[i]}", "proved"),
        ("always {i < 4} |=> {a[i]}", "failed 4"),
        ("always i == 0 -> next[3] (a[i])", "proved"),
        ("always i == 1 -> next[3] (a[i])", "failed 4"),
        ("always i > 3 || {a[i]}", "proved"),
        ("never {i == 1; a[i]; i == 0}", "proved"),
        ("always i < 4 -> eventually! a[i]", "proved"),
        ("always i < 4 -> next_e[0:3] (a[i])", "proved"),
        ("always i < 4 -> next_e[0:3] (!a[i])", "failed 4"),
        ("always i == 0 -> {a[i][*4]}", "proved"),
        ("always i == 0 -> {a[i][*5]}", "failed 4"),
    ];
    for (property, expected) in cases {
        let source = format!("{design} @assert {property};");
        assert_eq!(only_check("index", &source, ""), expected, "{property}");
    }
}

#[test]
fn a_check_in_a_constant_fires_only_when_control_gets_there() {
    let places = [
        "while (true) { n++; HERE }",
        "void f() { n++; HERE } while (true) f();",
    ];
    for place in places {
        for (test, expected) in [("n == 2", "failed 2"), ("n == 2 && off", "proved")] {
            let guarded = format!("if ({test}) {{ const int<2> k = 5; }}");
            let source = format!(
                "uint<2> n = 0; bool off = false; {}",
                place.replace("HERE", &guarded)
            );
            assert_eq!(only_check("overflow", &source, ""), expected, "{source}");
        }
    }
}

#[test]
fn the_cycle_of_the_reset_raises_no_alarm() {
    let design = |top: usize, uses: &str| {
        format!(
            "wire bool rst; uint<3> i; bool m[5]; uint<3> r;
             int count(uint<3> n) {{ int s = 0; while (s < n) s++; return s; }}
             while (true) @do_together {{ i = rst || i == {top} ? 0 : i + 1; {uses} }}"
        )
    };
    let reading = "r = rst ? 0 : m[i];";
    let writing = "m[i] = true;";
    for uses in [reading, writing] {
        assert_eq!(
            only_check("index", &design(4, uses), "--reset rst"),
            "proved"
        );
        assert_eq!(
            only_check("index", &design(5, uses), "--reset rst"),
            "failed 6"
        );
    }

    let unwound = |source: &str| check(source, "--reset rst --unwind 5").verdicts();
    let in_property = design(4, "") + "@assert p: always count(i) == i;";
    assert_eq!(unwound(&in_property), "unwind:count proved, p proved");
    // What is cut off in cycle 0 lands in `r`, so it could hide the failure in cycle 1.
    let outlasting = design(4, "r = count(i);") + "@assert p: always r != 7;";
    assert!(unwound(&outlasting).starts_with("unwind:count failed 0"));
}

#[test]
fn a_cut_in_the_cycle_of_the_reset_counts_only_if_it_leaks() {
    let writers = [
        "for (int k = 0; k < i; k++) m[k] = true;",
        "for (int k = 0; k < i; k++) mark(k);",
        "fill(i);",
    ];
    for writer in writers {
        let unwinding = |clearing: &str| {
            let source = format!(
                "wire bool rst; uint<3> i; bool m[8] = {{0}};
                 void mark(int k) {{ m[k] = true; }}
                 void fill(uint<3> n) {{ if (n == 0) return; mark(i - n); fill(n - 1); }}
                 while (true) @do_together {{ {writer} i = rst || i == 4 ? 0 : i + 1; {clearing} }}
                 @assert p: never m[6];"
            );
            let verdicts = check(&source, "--reset rst --unwind 5").verdicts();
            verdicts.split_once(' ').unwrap().1.to_owned()
        };
        assert_eq!(
            unwinding("if (rst) m[6] = false;"),
            "proved, p proved",
            "{writer}"
        );
        // Only a turn that is cut off sets `m[6]`.
        assert!(unwinding("").starts_with("failed 0"), "{writer}");
    }
}

#[test]
fn a_contract_that_is_due_in_the_cycle_of_the_reset_is_checked_there() {
    let design = "wire bool rst, a; uint<3> r = 0; bool get(int i) { return r[i]; }";
    let contracts = [
        "@post p { r[a - 2]; }",
        "while (r == 1) r++; @post p { r[a - 2]; }",
        "while (true) r++; @pre p { a || !get(a - 2); }",
    ];
    for contract in contracts {
        let verdict = only_check("index", &format!("{design} {contract}"), "--reset rst");
        assert_eq!(verdict, "failed 0", "{contract}");
    }
}
