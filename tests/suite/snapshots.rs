//! What people see. `cargo insta review` shows a change.

use insta::assert_snapshot;

use crate::support::{Sandbox, finish, without_times};

fn shown(sandbox: &Sandbox, line: &str) -> String {
    let text = without_times(&sandbox.line(line).stdout);
    assert!(
        text.lines().all(|line| line.chars().count() <= 80),
        "{text}"
    );
    text
}

#[test]
fn waveforms() {
    let examples = Sandbox::with_examples();
    assert_snapshot!(
        "finite",
        shown(
            &examples,
            "check examples/traffic_light.sere -DBUG=1 --property never_both_green --bound 9 --no-reduce"
        )
    );
    let stalls = Sandbox::with(
        "wire bool go; uint<2> n = 0; while (true) if (go || n != 2) n++;\n@assert p: always n == 1 -> eventually! n == 3;",
    );
    assert_snapshot!(
        "endless",
        shown(&stalls, "check design.sere --bound 9 --no-reduce")
    );
    let long = Sandbox::with(
        "wire bool a, b, unused; uint<8> t = 0; while (true) t++;\n@assert p: never {a && t == 0; [*130]; b};",
    );
    assert_snapshot!(
        "folded",
        shown(&long, "check design.sere --bound 200 --no-reduce")
    );

    let mut command = stalls.command(&["check", "design.sere", "--bound=9", "--no-reduce"]);
    command.env("CLICOLOR_FORCE", "1");
    assert_snapshot!(
        "coloured",
        without_times(&finish(command, b"").stdout).replace('\x1b', "␛")
    );
}

#[test]
fn errors() {
    let sources = [
        "int count = 0;\nwhile (true) { cuont++; }\n",
        "int a = 1\nint b = 2;\n",
        "wire bool a, b;\n@assert always a |-> ##2 b;\n",
        "wire bool a;\n@asert always a;\n",
        "wire bool[2] a;\n@assert always a;\n",
        "wire bool a = !b;\nwire bool b = a;\n@cover a;\n",
        "wire bool a, b;\n@assert always (next a) |-> b;\n",
        "wire bool a;\n@assert a;\n@assert never {a && !a};\n",
    ];
    assert_snapshot!(
        sources
            .map(|source| Sandbox::with(source).line("check design.sere").stderr)
            .join("\n")
    );
}

#[test]
fn debugging() {
    let sandbox = Sandbox::with_examples();
    sandbox
        .line("check examples/handshake.sere --bound 9 --no-reduce --witness bug.aiw")
        .expect(1);
    let script = "help\nwatch worked + 1\nstep 2\nmonitors\nlines\nuntil ack\nwhy state\nback\nwhy busy\nwhy req\nprint\nunwatch\n\
                  failure\nmonitors\nwave\nprint prev(state) == WORKING\nset state = IDLE\nprint stat\nstpe\ngoto 4\nset req = 0\nstep 4\nquit\nstep\n";
    let ran = finish(
        sandbox.command(&["debug", "examples/handshake.sere", "--replay", "bug.aiw"]),
        script.as_bytes(),
    )
    .expect(2);
    assert_snapshot!(ran.stdout + &ran.stderr);
}

#[test]
fn exports() {
    let sandbox = Sandbox::with("wire bool a, b, c, d;\n@assert p: never {a; b[*]; c[*]; d};");
    for name in ["monitor.dot", "monitor.v", "monitor.aag"] {
        sandbox
            .line(&format!("export design.sere --no-reduce -o {name}"))
            .expect(0);
        assert_snapshot!(name, sandbox.read(name));
    }
}
