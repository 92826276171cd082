//! Time, memory and address space, from the first byte that is read.

use crate::command_line::HARD;
use crate::support::{BINARY, Ran, Sandbox, finish};

/// It is within every limit on input, and takes over a gigabyte to read.
const HUGE: &str = "bool m[2000000]; @assert p: never m[0];";

#[track_caller]
fn assert_unread(sandbox: &Sandbox, ran: Ran, reason: &str) {
    let ran = ran.expect(3);
    assert_eq!(ran.verdicts(), "");
    let warnings = ran.warnings();
    assert!(
        warnings[0].starts_with("unread") && warnings[0].contains(reason),
        "{warnings:?}"
    );
    let xml = sandbox.read("report.xml");
    assert!(
        xml.contains(r#"errors="1""#) && xml.contains(reason),
        "{xml}"
    );
}

#[test]
fn the_memory_limit_covers_reading() {
    let sandbox = Sandbox::with(HUGE);
    let ran = sandbox.line("check design.sere --max-memory 30M --json --junit report.xml");
    assert_unread(&sandbox, ran, "--max-memory");

    // Two million inputs in a few bytes.
    sandbox.write("wide.aig", "aig 2000000 2000000 0 1 0\n2\n");
    let ran = sandbox.line("check wide.aig --max-memory 20M --json --junit report.xml");
    assert_unread(&sandbox, ran, "--max-memory");
}

/// Nothing ever writes to the pipe, so only the time-out can end the run.
#[cfg(unix)]
#[test]
fn the_time_out_covers_reading() {
    let sandbox = Sandbox::new();
    sandbox.tool("mkfifo", &["design.sere"]);
    let ran = sandbox.line("check design.sere --timeout 0.1 --json --junit report.xml");
    assert_unread(&sandbox, ran, "--timeout");
    let listed = sandbox
        .line("check design.sere --timeout 0.1 --list")
        .expect(3);
    assert_eq!(listed.stdout, "");
}

#[cfg(target_os = "linux")]
#[test]
fn the_memory_of_a_tool_counts_too() {
    let sandbox = Sandbox::with("wire bool a; @assert p: always a || !a;");
    sandbox.write("top.v", "module top; endmodule");
    sandbox.script(
        "glutton",
        "hoard=$(head -c 120000000 /dev/zero | tr '\\0' x); sleep 600",
    );
    sandbox
        .line("check top.v --yosys ./glutton --max-memory 100M --timeout 0")
        .rejected(&["Yosys reached the memory limit"]);
    let ran = sandbox.line(
        "check design.sere --cross-check --abc ./glutton --max-memory 100M --timeout 0 --json",
    );
    assert!(
        ran.expect(0)
            .warnings()
            .concat()
            .contains("within the memory limit")
    );
}

#[cfg(target_os = "linux")]
fn within_address_space(sandbox: &Sandbox, kibibytes: usize, arguments: &str) -> Ran {
    let mut command = sandbox.program("sh");
    command.args([
        "-c",
        &format!("ulimit -v {kibibytes}; exec \"$0\" {arguments}"),
        BINARY,
    ]);
    // As on a machine with many cores, where glibc would give each thread a heap.
    command.env("MALLOC_ARENA_MAX", "1024");
    finish(command, b"")
}

#[cfg(target_os = "linux")]
#[test]
fn any_number_of_jobs_fits_a_batch_systems_address_space() {
    let sandbox = Sandbox::with(
        "wire bool go; uint<10> n = 0; while (true) if (go) n = n == 99 ? 0 : n + 1;
         for (int i = 100; i < 700; i++) @assert p: always n != i;",
    );
    for jobs in [1, 8, 64, 1024] {
        let arguments = format!("check design.sere --json --timeout 0 --jobs {jobs}");
        let ran = within_address_space(&sandbox, 2_000_000, &arguments).expect(0);
        assert_eq!(ran.verdicts().matches("proved").count(), 600);
    }
}

#[cfg(target_os = "linux")]
#[test]
fn deep_input_fits_it_too() {
    let nested = format!(
        "wire bool a; @cover {}a{};",
        "!(a && ".repeat(4_900),
        ")".repeat(4_900)
    );
    within_address_space(&Sandbox::with(&nested), 2_000_000, "check design.sere").expect(0);
    let endless = Sandbox::with("int f(int n) { return f(n + 1); } @assert always f(0);");
    within_address_space(&endless, 2_000_000, "check design.sere").rejected(&["nest deeper"]);
}

/// With its first proof the search has time to spare, and at its end it has none.
#[test]
fn a_proof_keeps_its_certificate_when_another_property_takes_all_the_time() {
    let sandbox = Sandbox::with(HARD);
    let ran = sandbox
        .line("check design.sere --timeout 3 --certificate proofs --json")
        .expect(3);
    assert_eq!(ran.verdicts(), "hard bounded, easy proved");
    assert_eq!(sandbox.list("proofs"), ["easy.aig"]);
    let certified = sandbox.line("check proofs/easy.aig --json");
    assert_eq!(certified.verdicts(), "easy proved");
}
