//! What random programs have found, each in its smallest form.

use crate::support::{check, proves, values};

/// The values of `y`, while a loop calls a function with this body.
#[track_caller]
fn with_body(body: &str) -> String {
    let source =
        format!("int y = 0; wire int w; void f(int k) {{ {body} }} while (true) {{ f(1); y++; }}");
    values(&source, "y")
}

#[test]
fn assigning_a_namesake_does_not_make_a_register_of_a_local() {
    let namesakes = [
        "w = 1; { int w = 2; y += w; }",
        "{ int w = 2; y += w; } w = 1;",
        "int t = 2; @do_together { int t = 1; t++; y += t; }",
        "@do_together { int k = 1; k++; y += k; }",
    ];
    for body in namesakes {
        assert_eq!(with_body(body), "[0,2,3,5,6,8,9]", "{body}");
    }
}

#[test]
fn a_loop_waits_unless_a_test_that_can_end_it_reads_its_own_local() {
    let endless_waits = [
        "while (y == 0) { int k = 0; k++; if (k == 5) break; }",
        "int n = 0; while (y == 0) { n++; switch (n) { case 1: break; } }",
        "int n = 0; while (y == 0) { n++; if (n == 2) continue; }",
    ];
    for body in endless_waits {
        assert_eq!(with_body(body), "[0,0,0,0,0,0,0]", "{body}");
    }
}

#[test]
fn a_struct_can_be_written_out_in_a_formula() {
    let design = "struct P { int x; bool seen[2]; }; P p = {1, {true}}, q = {1};";
    let facts = [
        "p == (P){1, {true}}",
        "q == (P){1}",
        "q == (struct P){.x = 1}",
        "{q == (P){.seen = {ended({p.x == 0; true})}, .x = 1}; p != (P){0}}",
    ];
    for fact in facts {
        proves(design, fact);
    }
    let block = "@sere b { atoms same. same <- (q == (struct P){.x = 1}). Formula f. f = same. }";
    proves(&format!("{design} {block}"), "b");
}

#[test]
fn an_index_in_an_assigned_concatenation_may_hold_braces() {
    let design = "bool one = true, low; bool[4] a = {}; {a[{one, one}], low} = 2;";
    proves(design, "a[3] && !low");
}

#[test]
fn a_const_that_reads_a_variable_is_not_fixed() {
    let start_up = "bool a[2] = {}; int r = 5; { const int i = r; a[i] = true; }";
    proves(start_up, "!a[0] && !a[1]");
    let timed =
        "bool a[2] = {}; wire bool w; while (true) { const int i = (w & 0) + 5; a[i] = true; }";
    proves(timed, "!a[0] && !a[1]");
    let shift = "int<64> shift(int n) { const int by = n; return 1 << by; } wire int n;";
    proves(shift, "n == 40 -> shift(n) == shift(40)");
    assert_eq!(
        with_body("const int i = k + 40; y = y[i];"),
        "[0,0,1,0,1,0,1]"
    );
}

#[test]
fn a_field_in_an_atom_does_not_end_the_line() {
    for atom in ["p[0].x <-> true", "(p[0].x <-1)", "(p[0].atoms)"] {
        let source = format!(
            "struct P {{ int x; bool atoms; }}; P p[1] = {{{{-2, true}}}};
             @sere b {{ atoms holds. holds <- {atom}. Formula f. f = holds. }}"
        );
        proves(&source, "b");
    }
}

#[test]
fn a_cover_in_a_function_starts_only_when_a_top_level_formula_calls_it() {
    let source = "uint<2> r = 0; while (true) r++;
                  bool f() { @cover now: r == 0; @cover later: r == 1; return true; }
                  @assert at_first: f();";
    let verdicts = check(source, "").verdicts();
    assert!(verdicts.contains("now covered 0"), "{verdicts}");
    assert!(!verdicts.contains("later covered"), "{verdicts}");
}
