//! Bad input gets exit 2 and a message; large generated input just works.

use crate::support::{Sandbox, check, example, seeds};

#[test]
fn several_errors_are_reported_in_one_run() {
    check("int a = ;\nint b;\nb = 1 2;\n", "").rejected(&[":1:9", ":3:7"]);
    check(
        "int count;\n@assert always cuont > 0;\n@cover {prve(count)};",
        "",
    )
    .rejected(&["did you mean `count`", "did you mean `prev`"]);
    check(
        "wire bool a;\n@cover {a[*2:1]};\n@assert (next a) |-> a;",
        "",
    )
    .rejected(&[":2:", ":3:"]);
}

#[test]
fn a_syntax_error_offers_only_what_fits() {
    let mistakes = [
        ("int a = 1 int b;", "`;`"),
        ("int a; while (a < 3 { a++; }", "`)`"),
        ("int a[3; ", "`]`"),
        ("wire bool a; @assert always a a;", "`;`"),
        ("wire bool a; @cover {a; a;", "an expression"),
        ("int f(int a) { return a }", "`;`"),
        ("int a = 1 ? 2;", "`:`"),
        ("int a; do a++; while (a < 3)", "`;`"),
    ];
    for (source, wanted) in mistakes {
        let stderr = check(source, "").expect(2).stderr;
        let message = stderr.lines().next().unwrap();
        assert!(
            message.contains(wanted) && !message.contains("`>`"),
            "{source}: {message}"
        );
    }
    check("uint<4 x;", "").rejected(&["`>`"]);
}

#[test]
fn each_limit_is_an_error_that_states_it() {
    let nested = format!(
        "wire bool a; @assert always {}a{};",
        "!(a && ".repeat(20_000),
        ")".repeat(20_000)
    );
    let blocks = format!(
        "{}{} @assert always true;",
        "{".repeat(20_000),
        "}".repeat(20_000)
    );
    let doubling: String = (1..40)
        .map(|level| format!("@sequence s{level} = {{s{0}; s{0}}};", level - 1))
        .collect();
    let structs: String = (1..70)
        .map(|level| format!("struct S{level} {{ S{} inner; }};", level - 1))
        .collect();
    let sources = [
        (&*nested, "10000 levels"),
        (&blocks, "10000 levels"),
        (
            &format!("@sequence s0 = {{true}}; {doubling} @cover s39;"),
            "operators",
        ),
        (
            "int f(int n) { return f(n + 1); } @assert always f(0);",
            "nest deeper",
        ),
        (
            "int x = 0; for (int i = 0; i >= 0; i++) x ^= 1; @assert always x;",
            "steps",
        ),
        ("wire uint<4096> a, b; @assert always a * b != 1;", "gates"),
        ("wire uint<4097> a; @assert always a;", "4096"),
        ("wire int a[4000000][4000000]; @assert always true;", "bits"),
        ("@assert always 1 << 1000000000000;", "bits"),
        ("wire bool a; @assert always prev(a, 4000000000);", "gates"),
        ("wire bool a; @cover {a[*1000000000]};", "states"),
        ("wire bool a; @cover {{[*0]}[*4000000000]};", "parts"),
        (
            "wire bool a, b; @cover {{a[*0:900]; a[*0:900]} && {b[*0:900]; b[*0:900]}};",
            "automaton",
        ),
        (&format!("bool m{};", "[1]".repeat(1001)), "1000"),
        (&format!("struct S0 {{ bool b; }}; {structs}"), "64"),
        (
            "wire uint<9> x; while (true) @do_together { uint<9> k = x; @assume next prev(k) == x; }",
            "8 bits",
        ),
    ];
    for (source, what) in sources {
        check(source, "").rejected(&["limit", what, "design.sere:1:"]);
    }
}

#[test]
fn long_chains_are_ordinary() {
    let chain = format!(
        "wire bool a, b; @assert p: always {}!a;",
        "b || a || ".repeat(50_000)
    );
    assert_eq!(check(&chain, "").verdicts(), "p proved");
    let arms: String = (0..3000)
        .map(|arm| format!("if (x == {arm}) x = {}; else ", arm + 1))
        .collect();
    assert_eq!(
        check(
            &format!(
                "uint<12> x = 2990; while (true) @do_together {{ {arms} x = 0; }} @cover p: x == 1;"
            ),
            ""
        )
        .verdicts(),
        "p covered 12"
    );
    let choices: String = (0..3000)
        .map(|arm| format!("x == {arm} ? {} : ", arm % 7))
        .collect();
    assert_eq!(
        check(
            &format!("wire uint<12> x; @assert p: always ({choices} 0) < 7;"),
            ""
        )
        .verdicts(),
        "p proved"
    );
    let parenthesised = format!(
        "wire bool a; @cover p: {}a{};",
        "(".repeat(100_000),
        " || a)".repeat(100_000)
    );
    assert_eq!(check(&parenthesised, "").verdicts(), "p covered 0");
    let wires: String = (1..20_000)
        .map(|wire| format!("wire bool w{wire} = !w{};", wire - 1))
        .collect();
    assert_eq!(
        check(
            &format!("wire bool w0; {wires} @assert p: always w19998 == w0;"),
            ""
        )
        .verdicts(),
        "p proved"
    );
}

#[test]
fn usage_errors_exit_with_2() {
    let sandbox = Sandbox::with("wire bool a; @cover c: a;");
    sandbox
        .write("empty.sere", "")
        .write("noise", [0xff, 0, 0, 0, 7])
        .write("one.aag", "aag 0 0 0 1 0\n0\n");
    let mistakes = [
        ("check missing.sere", "cannot read missing.sere"),
        ("check .", "cannot read ."),
        ("check empty.sere", "no property"),
        ("check noise", "neither text nor AIGER"),
        ("check one.aag one.aag", "whole design"),
        ("check design.sere --property d*", "no property matches"),
        ("check design.sere --bound 0", "--bound"),
        ("check design.sere --timeout nan", "seconds"),
        ("check design.sere --shard 3/2", "K/N"),
        ("check design.sere --int-width 0", "width"),
        ("check design.sere --top t", "for Verilog"),
        (
            "check design.sere --cross-check --abc ./none",
            "apt install berkeley-abc",
        ),
        ("export design.sere -o out.txt", ".aig, .aag, .v or .dot"),
    ];
    for (line, message) in mistakes {
        sandbox.line(line).rejected(&[message]);
    }
}

/// Swaps, drops, repeats and replaces pieces of `original`.
fn mutated(original: &[u8], random: &mut fastrand::Rng) -> Vec<u8> {
    const SPLICES: &str = "0 1 -1 99999999999999999999 4096 [ ] [*] [*0] [->0] [=2] { } ( ) ; : , . ! && || | & |=> -> ? next always until within \
        struct typedef do uint8_t concat parity +: -: ^ abort prev ended int bool const wire void enum return break while for switch @assert @cover @do_together ` /* \u{e9} \n \0";
    let splices: Vec<&str> = SPLICES.split(' ').collect();
    let mut pieces: Vec<&[u8]> = original
        .chunk_by(|one, next| one.is_ascii_alphanumeric() && next.is_ascii_alphanumeric())
        .collect();
    for _ in 0..random.usize(1..3) {
        let (at, other) = (random.usize(..pieces.len()), random.usize(..pieces.len()));
        let is_like = |piece: &&&[u8]| {
            piece[0].is_ascii_digit() == pieces[at][0].is_ascii_digit()
                && piece[0].is_ascii_alphabetic() == pieces[at][0].is_ascii_alphabetic()
        };
        match random.u8(..8) {
            0 => _ = pieces.remove(at),
            1 => pieces.insert(at, splices[random.usize(..splices.len())].as_bytes()),
            2 => pieces[at] = splices[random.usize(..splices.len())].as_bytes(),
            _ => pieces[at] = pieces.iter().cycle().skip(other).find(is_like).unwrap(),
        }
    }
    pieces.concat()
}

#[test]
fn mutated_inputs_never_crash() {
    let sandbox = Sandbox::new();
    let mut originals = vec![];
    for name in [
        "counter",
        "handshake",
        "load_balancer",
        "cancel_arbiter",
        "traffic_light",
        "genbuf",
    ] {
        let text = std::fs::read_to_string(example(&format!("{name}.sere"))).unwrap();
        let code = text
            .lines()
            .map(|line| line.split("//").next().unwrap().trim());
        originals.push(code.collect::<Vec<_>>().join("\n").into_bytes());
    }
    for name in ["miter.aag", "miter.aig"] {
        sandbox
            .run(&[
                "export",
                &example("traffic_light.sere"),
                "--sections",
                "-o",
                name,
            ])
            .expect(0);
        originals.push(std::fs::read(sandbox.path(name)).unwrap());
    }
    let commands = [
        "check input --bound 3",
        "check input --bound 2 --runtime-checks --json",
        "simulate input",
        "export input -o m.v",
        "export input -o m.dot",
    ];
    let mut accepted = 0;
    for seed in seeds(600) {
        let mut random = fastrand::Rng::with_seed(seed);
        let input = mutated(&originals[random.usize(..originals.len())], &mut random);
        let ran = sandbox
            .write("input", &input)
            .line(commands[random.usize(..commands.len())]);
        let is_clean = matches!(ran.code, Some(0 | 1 | 3))
            || ran.code == Some(2) && ran.stderr.contains("error: ");
        assert!(
            is_clean,
            "seed {seed}, exit {:?}: {}\n{}",
            ran.code,
            ran.stderr,
            String::from_utf8_lossy(&input)
        );
        accepted += usize::from(ran.code != Some(2));
    }
    assert!(
        accepted > 30,
        "only {accepted} mutants got past the front end"
    );
}
