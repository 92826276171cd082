//! Calls of `void` functions that take cycles, and the law that a directive changes no design.

use crate::support::{check, proves, values};

/// The values of `y`, while a loop calls `f(x)` and then counts `x` up.
#[track_caller]
fn with_body(body: &str) -> String {
    let source =
        format!("int x = 0, y = 5; void f(int k) {{ {body} }} while (true) {{ f(x); x++; }}");
    values(&source, "y")
}

#[test]
fn a_call_runs_as_its_body_would() {
    let bodies = [
        "if (x == 3) y++;",
        "@do_together { y++; } @do_together { y++; }",
        "for (y = 0; y < 2; y++) {}",
        "for (int i = 0; i < 2; i++) y += 3;",
        "do y--; while (y > 3);",
        "while (true) { y++; if (y > 6) break; }",
        "switch (x) { case 0: y = 1; case 1: y++; break; default: y = 0; }",
    ];
    for body in bodies {
        let in_place = format!("int x = 0, y = 5; while (true) {{ {{ {body} }} x++; }}");
        assert_eq!(with_body(body), values(&in_place, "y"), "{body}");
    }
}

#[test]
fn what_a_function_never_assigns_is_kept_at_no_cost() {
    assert_eq!(
        with_body("if (k == 1) { y = k; return; } y += k;"),
        "[5,5,5,1,1,3,3]"
    );
    assert_eq!(with_body("int t = k + 1; y = t; y++;"), "[5,1,2,2,2,3,3]");
    assert_eq!(with_body("x = 9; y = k;"), "[5,5,0,0,0,10,10]");
}

#[test]
fn a_local_that_nothing_sets_is_any_value_in_each_call() {
    let source = "uint<2> a = 0, b = 0; void f() { uint<2> v; a = v; b = v; } while (true) { f(); @assert same: a == b; }
                  @cover anew: {a == 1; true; a == 2};";
    assert_eq!(check(source, "").verdicts(), "same proved, anew covered 3");
}

#[test]
fn a_parameter_that_is_assigned_is_a_register() {
    // A cycle each: the parameter, `k++`, `y = k` and `x++`.
    assert_eq!(with_body("k++; y = k;"), "[5,5,5,1,1,1,1]");
}

#[test]
fn an_early_return_hides_no_cycle() {
    let callees = [
        "if (x < 3) { x++; return; }",
        "if (x == 3) return; x++;",
        "while (true) { x++; return; }",
        "switch (x) { case 0: x++; return; }",
        "@do_together { x++; if (x == 0) return; } x++;",
    ];
    for callee in callees {
        let source = format!(
            "uint<2> x = 0, s = 3; void next_x() {{ {callee} }}
             void keep(uint<2> v) {{ next_x(); s = v; }}
             while (x == 0) keep(x);
             @post kept {{ s == 0 && x == 1; }} @post read_again {{ s == 1; }}"
        );
        let verdicts = check(&source, "").verdicts();
        assert_eq!(verdicts, "kept proved, read_again failed 2", "{callee}");
    }
}

#[test]
fn a_loop_in_a_function_may_wait() {
    let source = "wire bool ack, req; uint<2> n = 0;
        void request() { while (!ack) req = true; }
        while (true) { request(); n++; }
        @assert asks: always !ack -> req; @assert waits: always !ack -> next stable(n); @cover done: n == 2;";
    assert_eq!(
        check(source, "").verdicts(),
        "asks proved, waits proved, done covered 2"
    );
}

#[test]
fn a_loop_that_constants_end_takes_no_cycle() {
    let bodies = [
        "int i = 0; while (true) { w[i] = i; i++; bool done = false; if (i == 3) done = true; if (done) break; }",
        "int i = 0; while (true) { w[i] = i; i++; int m[4] = {0}; m[i] = 1; if (m[3]) break; }",
        "int i = 0; while (true) { w[i] = i; const int last = i; i++; if (last == 2) return; }",
        "for (int i = 0; i < 3; i++) while (true) { w[i] = i; if (i < 5) break; }",
    ];
    for body in bodies {
        let design = format!(
            "wire uint<2> w[3]; bool x = 0; void f() {{ {body} }} while (true) {{ f(); x = !x; }}"
        );
        proves(&design, "w[2] == 2");
        assert_eq!(values(&design, "x"), "[0,1,0,1,0,1,0]", "{body}");
    }
}

#[test]
fn looking_back_at_a_kept_value_is_refused() {
    let source = "int x = 0; void f(int k) { x++; x = prev(k); } while (true) f(x); @cover x == 1;";
    check(source, "").rejected(&["looks back at a parameter"]);
}

#[test]
fn a_directive_changes_no_value() {
    let programs = [
        "void preset() { w = 1; HERE } while (true) { preset(); w = 2; y++; }",
        "void preset() { w = 2; HERE } while (true) { w = 1; preset(); y++; }",
        "while (true) { w = y; for (int i = 0; i < 2; i++) { HERE } y++; }",
        "void pause() { HERE } while (true) { w = y; for (int i = 0; i < 2; i++) pause(); y++; }",
        "while (true) { w = y; if (y == 1) { HERE } y++; }",
    ];
    for program in programs {
        let run = |directive: &str| {
            let source = format!(
                "wire int w; int y = 0; {}",
                program.replace("HERE", directive)
            );
            (values(&source, "w"), values(&source, "y"))
        };
        for directive in [
            "@assert true;",
            "@cover {true; y == 9};",
            "@assume y < 100;",
        ] {
            assert_eq!(run(directive), run(""), "{program} with {directive}");
        }
    }
}

#[test]
fn a_loop_of_directives_at_the_top_level_is_a_delay_or_says_that_it_is_none() {
    let program = |middle: &str| format!("uint<2> x = 0; while (x == 0) x++; {middle} x = 0;");
    for header in ["for (int k = 0; k < 2; k++)", "for (; x < 3; x++)"] {
        let checking = program(&format!("{header} {{ @assert x != 0; }}"));
        assert_eq!(
            values(&checking, "x"),
            values(&program(&format!("{header} {{}}")), "x")
        );
        assert!(check(&checking, "").expect(0).warnings().is_empty());
    }

    let copies = "for (int k = 2; k < 4; k++) @assert p: never x == k;";
    let in_the_middle = check(&program(copies), "");
    assert_eq!(in_the_middle.verdicts(), "p[2] proved, p[3] proved");
    assert!(in_the_middle.warnings()[0].starts_with("no-cycles: "));
    assert!(check(&(program("") + copies), "").warnings().is_empty());
}

#[test]
fn a_const_keeps_its_value_outside_a_function_too() {
    let source = "int a = 1, b = 2; while (true) { const int t = a; a = b; b = t; }";
    assert_eq!(values(source, "b"), "[2,2,1,1,2,2,1]");
}
