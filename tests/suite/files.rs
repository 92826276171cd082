//! Files as people save them, files that we write, and files that users have stored.

use std::process::Stdio;

use crate::support::{Sandbox, project};

const SOURCE: &str =
    "// Zähler\nuint<2> n = 0;\nwhile (true) n++; // läuft\n@assert p: always n != 3;\n";

#[test]
fn saved_forms_give_the_same_result() {
    let utf16 = |text: &str, to_bytes: fn(u16) -> [u8; 2]| {
        text.encode_utf16().flat_map(to_bytes).collect::<Vec<u8>>()
    };
    let marked = format!("\u{feff}{SOURCE}");
    let forms = [
        marked.clone().into_bytes(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(SOURCE, u16::to_le_bytes),
        SOURCE.chars().map(|character| character as u8).collect(),
        SOURCE.replace('\n', "\r\n").into_bytes(),
        SOURCE.replace('\n', "\r").into_bytes(),
        SOURCE.replace(' ', "\t").into_bytes(),
        SOURCE.replace(' ', "\u{a0}").into_bytes(),
        SOURCE.trim_end().into(),
    ];
    for (position, bytes) in forms.iter().enumerate() {
        let ran = Sandbox::new()
            .write("my files/OLD DESIGN.ABC", bytes)
            .run(&["check", "my files/OLD DESIGN.ABC"])
            .expect(1);
        assert!(
            ran.stdout.contains("p in cycle 3") && ran.stdout.contains("DESIGN.ABC:4:"),
            "form {position}: {}",
            ran.stdout
        );
    }
}

#[test]
fn an_output_never_replaces_an_input() {
    let sandbox = Sandbox::with(SOURCE);
    sandbox
        .write("design.aag", crate::aiger::COUNTER)
        .write("table.csv", "cycle\n0\n");
    let lines = [
        "check design.sere --vcd design.sere",
        "check design.sere --junit ./design.sere",
        "export design.aag -o design.aag",
        "simulate design.sere --inputs table.csv --vcd table.csv",
    ];
    lines
        .into_iter()
        .for_each(|line| sandbox.line(line).rejected(&["is an input"]));
    sandbox
        .line("check design.sere --vcd same --witness same")
        .rejected(&["two options"]);
    sandbox
        .line("check design.sere --vcd no/such/run.vcd")
        .rejected(&["cannot write no/such/run.vcd"]);
    #[cfg(unix)]
    {
        std::os::unix::fs::symlink("design.sere", sandbox.path("link")).unwrap();
        sandbox
            .line("check design.sere --witness link")
            .rejected(&["is an input"]);
    }
    assert_eq!(sandbox.read("design.sere"), SOURCE);
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_an_error_and_leaves_the_old_file_whole() {
    let sandbox = Sandbox::with(SOURCE);
    sandbox
        .line("check design.sere --vcd /dev/full")
        .rejected(&["cannot write /dev/full", "No space left"]);
    let run = |script: &str| {
        let mut command = sandbox.program("sh");
        command.args(["-c", script, crate::support::BINARY]);
        crate::support::finish(command, b"")
    };
    run("\"$0\" check design.sere > /dev/full").rejected(&["cannot write the output"]);
    sandbox.write("run.vcd", "old");
    run("trap '' XFSZ; ulimit -f 1; \"$0\" simulate design.sere --cycles 999 --vcd run.vcd")
        .rejected(&["cannot write run.vcd"]);
    assert_eq!(
        (sandbox.read("run.vcd"), sandbox.list(".")),
        ("old".into(), vec!["design.sere".into(), "run.vcd".into()])
    );
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let sandbox = Sandbox::with(crate::command_line::HARD);
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let output = sandbox
        .command(&["check", "design.sere", "--timeout", "0"])
        .stdout(writer)
        .stderr(Stdio::piped())
        .output()
        .unwrap();
    assert_eq!(
        (output.status.code(), &output.stderr[..]),
        (Some(141), &b""[..])
    );
}

pub const ODD_NAMES: &str = "wire bool `a b`, `$end`, `module`, `x\"]; y`, clk; wire uint<2> `cpu.pc`;
    @assert `../up`: never {`a b`; `$end` && `module`}; @assert `q\"\\`: never `x\"]; y` && clk && `cpu.pc` == 2;";

#[test]
fn names_stay_names_in_paths_and_files() {
    let sandbox = Sandbox::with(ODD_NAMES);
    sandbox
        .line("check design.sere --vcd out --witness out")
        .expect(1);
    assert_eq!(
        sandbox.list("out"),
        [
            "%2E.%2Fup.aiw",
            "%2E.%2Fup.vcd",
            "q%22%5C.aiw",
            "q%22%5C.vcd"
        ]
    );
    let dump = sandbox.read("out/%2E.%2Fup.vcd");
    let header = vcd::Parser::new(dump.as_bytes()).parse_header().unwrap();
    for path in [
        &["design", "a_b"][..],
        &["design", "cpu", "pc"],
        &["design", "clk"],
        &["clk"],
        &["monitors", "../up_failed"],
    ] {
        assert!(
            header.find_var(&[&["serecheck"], path].concat()).is_some(),
            "{path:?} in\n{dump}"
        );
    }
    sandbox.line("export design.sere -o graph.dot").expect(0);
    assert!(
        sandbox
            .read("graph.dot")
            .contains(r#"label="q\"\\: one match is sought";"#)
    );
}

#[test]
fn a_witness_fits_the_export_of_its_property() {
    let sandbox = Sandbox::with_examples();
    sandbox
        .line("check examples/load_balancer.sere -DBUG=1 --witness runs")
        .expect(1);
    for (name, verdict) in [
        ("no_starvation[3]", "failed loop"),
        ("first_then_last", "failed 2"),
    ] {
        sandbox
            .line(&format!(
                "export examples/load_balancer.sere -DBUG=1 --no-reduce --sections --property {name} -o cone.aig"
            ))
            .expect(0);
        assert_eq!(
            sandbox
                .line(&format!(
                    "simulate cone.aig --replay runs/{name}.aiw --json"
                ))
                .verdicts(),
            format!("{name} {verdict}")
        );
    }
}

/// A witness lists the inputs and latches of its property's monitor, so this fails if their order
/// or number changes. Such a change needs a migration, not new files.
#[test]
fn stored_files_still_open() {
    let stored = |name: &str| project("tests/stored").join(name).display().to_string();
    let replay = |option: &str, name: &str| {
        Sandbox::new()
            .run(&[
                "simulate",
                &stored("design.sere"),
                option,
                &stored(name),
                "--json",
            ])
            .verdicts()
    };
    for (name, verdict) in [
        ("window", "failed 2"),
        ("choice", "failed 2"),
        ("live", "failed loop"),
        ("round", "failed loop"),
        ("both", "covered 2"),
    ] {
        assert!(
            replay("--replay", &format!("{name}.aiw")).contains(&format!("{name} {verdict}")),
            "{name}"
        );
    }
    assert!(replay("--inputs", "inputs.csv").contains("both covered 2"));
}

/// These were written when attempts kept no locals, and the added checks fired in every cycle.
#[test]
fn witnesses_of_the_first_edition_are_migrated() {
    let stored = |name: &str| {
        project("tests/stored/first")
            .join(name)
            .display()
            .to_string()
    };
    for (name, verdict, held) in [
        ("kept", "kept failed 1", "[0,2]"),
        ("early", "early failed 0", "[0]"),
        // That was a false alarm, but its run is still there.
        ("index", "index:17:47 bounded", "[0,3]"),
    ] {
        let (design, witness) = (stored("design.sere"), stored(&format!("{name}.aiw")));
        let ran = Sandbox::new().run(&[
            "simulate",
            &design,
            "--replay",
            &witness,
            "--runtime-checks",
            "--json",
        ]);
        assert!(ran.verdicts().contains(verdict), "{}", ran.verdicts());
        assert_eq!(ran.json()["trace"]["held"].to_string(), held);
    }
}

/// It was written when a long delay had a latch for each cycle.
#[test]
fn a_witness_of_the_second_edition_is_migrated() {
    let [design, witness] = ["design.sere", "late.aiw"].map(|name| {
        project("tests/stored/second")
            .join(name)
            .display()
            .to_string()
    });
    let ran = Sandbox::new().run(&["simulate", &design, "--replay", &witness, "--json"]);
    assert_eq!(ran.verdicts(), "late failed 70");
    assert_eq!(ran.json()["trace"]["held"][70], 5);
}
