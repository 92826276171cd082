//! Structs, `typedef`, `do`, sized integers, concatenation, part-selects and parity.

use crate::support::{Sandbox, check, proves, values};

const POINT: &str = "struct Point { int<4> x; bool seen[2]; };";

#[test]
fn a_struct_is_a_value() {
    proves(
        &format!(
            "{POINT} Point a = {{3, {{true}}}}; struct Point b = {{.seen = {{1, 0}}, .x = 19}}; Point c = {{0}};"
        ),
        "a == b && a != c && a.x == 3 && a.seen[0] && !b.seen[1] && c == (Point){0, {0, 0}}",
    );
    proves(
        &format!("{POINT} wire Point p; Point moved(Point q) {{ q.x = -q.x; return q; }}"),
        "moved(moved(p)) == p && moved(p).seen == p.seen",
    );
}

#[test]
fn fields_nest_and_are_signals_of_their_own() {
    let source = format!(
        "{POINT} typedef struct {{ Point ends[2]; uint8_t cost; }} Line; Line l = {{.cost = 254}};
         while (true) @do_together {{ l.ends[l.cost & 1].x += 3; l.cost++; }}"
    );
    assert_eq!(values(&source, "l.ends[0].x"), "[0,3,3,6,6,-7,-7]");
    assert_eq!(values(&source, "l.cost"), "[254,255,0,1,2,3,4]");
}

#[test]
fn a_list_without_inner_braces_counts_whole_elements() {
    proves(
        &format!(
            "{POINT} Point one = {{1}}; Point v[] = {{1, 0, 0, one, {{2}}, 3}}; Point w[4] = {{{{1}}, {{1}}, {{2}}, {{3}}}};
             int m[][2] = {{1, 2, 3}}; int n[2][2] = {{{{1, 2}}, {{3, 0}}}};"
        ),
        "v == w && m == n",
    );
}

#[test]
fn a_misused_struct_is_refused() {
    let mistakes = [
        ("Point p; @cover p.y == 0;", "`y`"),
        ("Point p; @cover p + 1 == 0;", "Point"),
        (
            "struct Other { int<4> x; bool seen[2]; }; Point p; Other q = p;",
            "Other",
        ),
        ("Point p = {1, {0, 0}, 2};", "too many"),
        ("struct Twice { int a; bool a; };", "`a`"),
    ];
    for (mistake, word) in mistakes {
        check(&format!("{POINT}\n{mistake}"), "").rejected(&[word, "design.sere:2:"]);
    }
}

#[test]
fn a_typedef_and_a_sized_integer_are_their_types() {
    proves(
        "typedef uint<3> Small, Pair[2]; Pair p = {9, 10}; int8_t a = 200; uint16_t b = -1; int64_t c = 1 << 63;",
        "p[0] == 1 && (Small) -1 == 7 && a == -56 && b == 65535 && c < 0 && (uint32_t) a == 4294967240",
    );
}

#[test]
fn a_do_loop_turns_before_it_tests() {
    proves(
        "int turns(int n) { int t = 0; do { t++; if (t == 2) continue; if (t == 5) break; } while (t < n); return t; }",
        "turns(0) == 1 && turns(2) == 2 && turns(9) == 5",
    );
    assert_eq!(
        values("int n = 7; do n++; while (n < 3);", "n"),
        "[7,8,8,8,8,8,8]"
    );
    assert_eq!(
        values("int n = 0; do n++; while (n < 3);", "n"),
        "[0,1,2,3,3,3,3]"
    );
}

#[test]
fn a_concatenation_puts_its_first_part_highest() {
    proves(
        "wire uint<3> a; wire int<2> b; wire bool c; wire uint<6> all = {a, b, c};",
        "all == 8 * a + 2 * (b & 3) + c && concat(c, a[1:0]) == 4 * c + a % 4",
    );
    check("wire uint<3> a; wire uint<6> b = {a, 1}; @cover b;", "").rejected(&["cast"]);
}

#[test]
fn a_concatenation_can_be_assigned() {
    proves(
        "wire uint<3> a, b, sum; wire bool carry; while (true) {carry, sum} = a + b;",
        "8 * carry + sum == a + b",
    );
    proves(
        "int<2> low; uint<2> m[2] = {0, 0}; bool i = 0; {i, m[i][1], low} = -1;",
        "i && m[0] == 2 && m[1] == 0 && low == -1",
    );
    let swapping = "uint<2> a = 1, b = 2; void swap() { {a, b} = {b, a}; } while (true) swap();";
    assert_eq!(values(swapping, "a"), "[1,2,1,2,1,2,1]");
    proves("int a = 0; { // } = 1\n a = 2; }", "a == 2");
    check("int a, m[2]; {a, m} = 0;", "").rejected(&["array"]);
    check("int a; const int k = 1; {a, k} = 0;", "").rejected(&["`k` cannot be assigned"]);
}

#[test]
fn a_part_select_may_stand_anywhere() {
    proves(
        "wire uint<8> x; wire uint<4> i;",
        "x[i +: 3] == (x >> i) % 8 && x[i -: 3] == (4 * x >> i) % 8",
    );
    assert_eq!(
        values(
            "uint<6> r = 0; uint<3> i = 1; while (true) @do_together { r[i +: 2] = 3; i += 2; }",
            "r"
        ),
        "[0,6,30,62,62,62,62]"
    );
}

#[test]
fn parity_is_an_odd_count_of_ones() {
    proves(
        "wire int<5> x; wire bool a[3];",
        "^x == countones(x) % 2 && parity(a) == (a[0] ^ a[1] ^ a[2])",
    );
}

#[test]
fn the_new_words_are_still_names() {
    for word in [
        "struct", "typedef", "do", "uint8_t", "int64_t", "concat", "parity",
    ] {
        let variable =
            format!("uint<2> {word} = 1; while (true) {{ {word}++; {word} = {word} + 1; }}");
        assert_eq!(values(&variable, word), "[1,2,3,0,1,2,3]", "{word}");
        proves(
            &format!("int {word}(int n) {{ return n + 1; }}"),
            &format!("{word}(2) == 3"),
        );
        proves(
            &format!("int f(int {word}) {{ return ({word}) - 1; }}"),
            "f(2) == 1",
        );
        proves(
            &format!("enum {word} {{ A, B }}; wire {word} w;"),
            "w == A || w == B",
        );
        proves(&format!("@sequence {word} = {{true}};"), word);
        proves(&format!("int `{word}` = 1;"), &format!("{word} == 1"));
        proves(
            &format!("enum {{ {word}, B }}; wire bool a, b;"),
            &format!("{word} == 0"),
        );
        proves(
            &format!("wire bool a, {word}; @sequence s({word}) = {{{word}}};"),
            "s(true)",
        );
    }
}

#[test]
fn a_slip_gets_a_hint_at_its_own_place() {
    let slips = [
        ("wire bool a, b; @assert always {a} |=> {a, b};", "`{a; b}`"),
        ("wire bool a, b; @cover {a; !{a, b}};", "`{a; b}`"),
        ("uint8_t *p;", "expected a name"),
        ("int n = sizeof(uint8_t);", "`uint8_t`"),
        ("uint32_t n = 1u << 4;", "suffix"),
        ("Foo f;", "`Foo` is no type"),
        (
            "struct state { int x; }; struct state state;",
            "the type `state`",
        ),
        ("int a; while (a = 1) a++;", "`==`"),
        (
            "int a; void main() { while (true) a++; } main();",
            "top-level `while`",
        ),
    ];
    for (slip, words) in slips {
        let ran = check(&format!("uint8_t fine;\n{slip}"), "");
        assert!(!ran.stderr.contains("design.sere:1:"), "{}", ran.stderr);
        ran.rejected(&[words, "design.sere:2:"]);
    }
}

#[test]
fn a_dotted_name_wins_over_a_field() {
    let sandbox =
        Sandbox::with("wire bool cpu; wire uint<2> cpu.pc; @cover c: cpu.pc == 3 && !cpu;");
    assert_eq!(
        sandbox.line("check design.sere --json").verdicts(),
        "c covered 0"
    );
}
