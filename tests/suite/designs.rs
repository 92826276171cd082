//! The design language, rule by rule.

use crate::support::{Sandbox, check, proves, values};

#[test]
fn arithmetic_is_exact_until_a_value_is_stored() {
    proves(
        "uint<4> n = 15; int<4> m = -1;",
        "n + 1 == 16 && (uint<4>) (n + 1) == 0 && m < n && ~n == 0 && ~(n + 0) == -16",
    );
    proves(
        "wire uint<3> a; wire uint<5> b;",
        "~(a & b) == 31 - (a & b) && ~(a & 7) == -a - 1",
    );
    proves(
        "wire int<4> x;",
        "x / 0 == 0 && x % 0 == x && -9 / 4 == -2 && -9 % 4 == -1 && x << -2 == x && -1 >> 70 == -1",
    );
    proves(
        "uint<6> k = 40; bool b = 2;",
        "1 << 40 == 0x10000000000 && 1 << k == 0 && b == 1 && 0b101 == 5",
    );
    proves(
        "uint<4096> big = 1 << 4095;",
        "big[4095] && big + big == 1 << 4096",
    );
    proves(
        "wire int x;",
        "(x<-1) == (x + 1 < 0) && (false -> false -> false) && (true ? 0 : 1 -> false)",
    );
}

#[test]
fn arrays_have_two_spellings_and_ignore_indices_out_of_range() {
    proves(
        "int a[2][3] = {{1, 2}, {4, 5, 6}}; int[2][3] b = {1, 2, 0, 4, 5, 6}; int c[] = {4, 5, 6};",
        "a == b && a[1] == c",
    );
    proves(
        "int m[2] = {7, 7}; wire int i; while (true) if (i < 0 || i > 1) m[i] = 3;",
        "m[0] + m[1] == 14 && (m[i] == 0) == (i < 0 || i > 1)",
    );
    proves(
        "const int N = 2; wire bool[N] m; wire bool w = N > 4 && m[4];",
        "!w",
    );
    check(
        "wire bool[3] m; for (int i = 0; i <= 3; i++) @assert always m[i];",
        "",
    )
    .rejected(&["index 3 is out of range", ":1:"]);
}

#[test]
fn bits_and_slices_can_be_assigned() {
    assert_eq!(
        values(
            "uint<8> r = 0; uint<3> i = 0; while (true) @do_together { r[i] = 1; r[7:6] = 2; i++; }",
            "r"
        ),
        "[0,129,131,135,143,159,191]"
    );
    proves(
        "wire bool a; wire uint<2> w; while (true) { w[1] = a; w[0] = !a; }",
        "w == 1 + a",
    );
}

#[test]
fn start_up_may_read_what_is_free() {
    proves(
        "uint<3> a; uint<3> b = a + 1; uint<3> c; uint<3> d = c; c = 0;",
        "b == (a + 1) % 8 && c == 0",
    );
    assert_eq!(
        check("uint<3> c; uint<3> d = c; c = 0; @cover p: d == 5;", "").verdicts(),
        "p covered 0"
    );
    proves(
        "int a = 1; int b = 2; @do_together { a = b; b = a; } int i; int sum = 0; for (i = 1; i < 4; i++) sum += i;",
        "a == 2 && b == 1 && sum == 6",
    );
}

#[test]
fn a_local_leaves_nothing_behind_for_the_next_global() {
    let blocks = [
        "switch (1) { case 1: { int t = 0; a = t; break; } }",
        "switch (a) { case 0: int t = 0; a = t; break; default: int u = 0; }",
        "for (int i = 0; i < 2; i++) { int t = 0; if (i == 1) break; continue; }",
        "void f() { int t = 0; if (a == 0) return; int u = 0; } f();",
        "@do_together { int t = 0; a = t; }",
    ];
    for block in blocks {
        let source = format!("int a = 0; {block} bool x; @assert p: never x;");
        assert_eq!(check(&source, "").verdicts(), "p failed 0", "{block}");
    }
}

#[test]
fn a_wire_is_free_in_the_cycles_that_do_not_assign_it() {
    let source = "wire bool go; wire uint<2> w; while (true) @do_together { if (go) w = 1; }
                  @assert p: always go -> w == 1; @assert q: always w == 1;";
    assert_eq!(check(source, "").verdicts(), "p proved, q failed 0");
}

#[test]
fn the_last_assignment_executed_wins_across_a_loops_end() {
    assert_eq!(
        values(
            "wire int w; int a = 0; while (true) { w = 1; a++; w = 2; }",
            "w"
        ),
        "[1,1,1,1,1,1,1]"
    );
}

#[test]
fn a_wire_loop_is_listed_element_by_element() {
    proves(
        "wire bool a; wire bool[3] c; while (true) @do_together { c[2] = c[1]; c[1] = c[0]; c[0] = a; }",
        "c[2] == a",
    );
    let source = "wire bool[2] c; wire bool d = !c[1];\nwhile (true) { c[1] = c[0]; c[0] = d; } @assert always true;";
    check(source, "").rejected(&["c[0] needs d needs c[1] needs c[0]", ":1:"]);
}

#[test]
fn one_loop_around_one_step_has_no_program_counter() {
    let latches =
        |source: &str| check(source, "--no-reduce").json()["circuit"]["before"]["latches"].clone();
    assert_eq!(
        latches("bool t = 0; while (true) { @do_together { t = !t; } } @cover t;"),
        1
    );
    assert_eq!(
        latches("bool t = 0; while (true) { t = !t; t = t; } @cover t;"),
        2
    );
}

#[test]
fn locals_outside_a_cycle_are_registers() {
    assert_eq!(
        values(
            "int s = 0; while (true) for (int i = 1; i < 3; i++) s += i;",
            "s"
        ),
        "[0,0,1,1,3,3,3]"
    );
}

#[test]
fn a_program_ends_and_its_post_is_due_then() {
    let source = "uint<2> n; uint<4> twice = 0; while (n > 0) { n--; twice += 2; } @pre p { n != 0; } @post p { twice >= 2; } @post q { twice != 4; }";
    assert_eq!(check(source, "").verdicts(), "p proved, q failed 4");
    assert_eq!(
        check("int a = 1; @post p { a == 2; }", "").verdicts(),
        "p failed 0"
    );
}

#[test]
fn functions_recurse_mutually_and_void_ones_assign() {
    proves(
        "bool odd(int n); bool even(int n) { return n == 0 || odd(n - 1); } bool odd(int n) { return n != 0 && even(n - 1); }",
        "even(500) && !odd(500)",
    );
    assert_eq!(
        values(
            "int a = 1, b = 2; void swap() { a = b; b = a; } while (true) @do_together { swap(); }",
            "b"
        ),
        "[2,1,2,1,2,1,2]"
    );
    assert_eq!(
        values(
            "int a = 0, b = 0; void f() { a++; b = a; } while (true) f();",
            "b"
        ),
        "[0,0,1,1,2,2,3]"
    );
    check(
        "int r; int f() { r = 1; return 0; } @assert always f() == 0;",
        "",
    )
    .rejected(&["only a `void` function"]);
}

#[test]
fn an_enum_takes_only_its_own_values() {
    proves(
        "enum Colour { RED, GREEN = 4, BLUE }; wire Colour w; Colour r;",
        "(w == RED || w == GREEN || w == 5) && r != 1",
    );
}

#[test]
fn names_may_be_odd() {
    proves(
        "wire bool cpu.pc, a$b, next, `odd name`; wire bool until = next;",
        "`next` == `until` && (cpu.pc || !cpu.pc) && (`odd name` | a$b) < 2",
    );
}

#[test]
fn defines_replace_constants_and_are_never_ignored() {
    let source = "const int N = 1; const uint<2> M = N; const bool B = false; @assert p: always N + M + B == 6;";
    assert_eq!(
        check(source, "-D N=0x5 -DM=0 -D B=true").verdicts(),
        "p proved"
    );
    check(source, "-D n=2").rejected(&["names no top-level constant"]);
    check(source, "-D M=4").rejected(&["does not fit"]);
    check(source, "-D N=)").rejected(&["-D N"]);
}

#[test]
fn a_later_file_may_watch_with_a_loop_of_its_own() {
    let sandbox = Sandbox::with("uint<2> n = 0; while (true) n++;");
    sandbox.write(
        "watch.sere",
        "uint<2> last = 3; while (true) last = n; @assert p: always (last + 1) % 4 == n;",
    );
    assert_eq!(
        sandbox
            .line("check design.sere watch.sere --json")
            .verdicts(),
        "p proved"
    );
}

#[test]
fn code_that_does_nothing_gets_a_warning() {
    let codes = |source: &str| {
        check(&format!("{source} @assert always true;"), "")
            .warnings()
            .join("\n")
    };
    assert!(codes("int a; while (true) a = 1; a = 2;").starts_with("unreachable-code: "));
    assert!(codes("wire int w; w = 1;").starts_with("start-up-wire: "));
    assert!(codes("wire bool a; @sequence s = {a};").starts_with("unused: "));
    assert!(
        codes("wire bool a; int f() { if (a) return 1; } wire int w = f();")
            .starts_with("no-return: ")
    );
    check(
        "int i; while (true) @do_together { for (i = 0; i < 2; i++) {} } @assert always true;",
        "",
    )
    .rejected(&["cannot count turns"]);
    check("int f() { return typo; } @assert always true;", "")
        .rejected(&["`typo` is not declared"]);
}

#[test]
fn what_c_allows_is_accepted_or_refused_but_not_misread() {
    assert_eq!(
        check(
            "const bool RUN = true; uint<2> x = 0; while (RUN) x++; @post p { x < 3; }",
            ""
        )
        .verdicts(),
        "p failed 3"
    );
    proves(
        "enum { A, B, }; int a[3]; int i; for (i = 0; i <= 3; i++) a[i] = B; wire bool s; wire bool e = ended({s; s});",
        "a[2] == 1 && e == (s && prev(s))",
    );
    check(
        "int t; wire bool k; while (true) switch (k) { case 0: int t; case 1: t = 2; }",
        "",
    )
    .rejected(&["earlier case"]);
    check("wire uint<4> w = w >> 1; @cover w;", "").rejected(&["`w` depends on itself"]);
}
