//! Long recordings.

use std::io::Write;

use super::{COUNTER, counting, recording, sandbox};

const CHECKER: &str = "module dut(input clk, input a, input b); endmodule";

#[test]
fn a_late_failure_is_explained_from_the_last_cycles() {
    let mut a = vec!["0"; 1500];
    a[1400] = "1";
    let text = recording(&[("a", 1, &a.join(" ")), ("b", 1, &["0"; 1500].join(" "))]);
    let sandbox = sandbox(CHECKER, &text);
    let properties = "@assert soon: always {a} |=> {[*0:69]; b};\n@assert old: {[*1300]; b};";
    sandbox.write("p.sere", properties);
    let ran = sandbox.line("simulate dut.sv p.sere --inputs run.vcd --json");
    assert_eq!(ran.verdicts(), "soon failed 1470, old failed 1300");
    let [soon, old] = &ran.properties()[..] else {
        panic!("there are two");
    };
    assert_eq!(soon["explanation"][0], "the attempt started in cycle 1400");
    assert_eq!(soon["trace_start"], 1407);
    assert_eq!(
        old["explanation"][0],
        "the attempt started before cycle 256"
    );
}

#[test]
fn a_recording_may_be_larger_than_any_source() {
    let mut packer = flate2::write::GzEncoder::new(vec![], flate2::Compression::fast());
    packer.write_all(&[b'\n'; 1 << 20]).unwrap();
    let blank = packer.finish().unwrap();
    let mut packer = flate2::write::GzEncoder::new(vec![], flate2::Compression::fast());
    packer.write_all(counting().as_bytes()).unwrap();
    // The members of a gzipped file are read as one.
    let packed = [packer.finish().unwrap(), blank.repeat(257)].concat();
    let sandbox = sandbox(COUNTER, "");
    sandbox.write("run.vcd.gz", packed);
    sandbox
        .line("simulate dut.sv --inputs run.vcd.gz")
        .expect(1);
}

/// The recording comes through a pipe, so the program can be looked at before it ends.
#[test]
#[cfg(target_os = "linux")]
fn a_million_cycles_take_no_more_memory_than_ten_thousand() {
    use std::process::Stdio;

    let sandbox = sandbox(CHECKER, "");
    sandbox.write("p.sere", "@assert p: always {a} |=> {[*0:3]; b};");
    let mut command = sandbox.command(&["simulate", "dut.sv", "p.sere", "--inputs", "-", "--json"]);
    let command = command.stdin(Stdio::piped()).stdout(Stdio::piped());
    let mut child = command.spawn().unwrap();
    let mut pipe = std::io::BufWriter::new(child.stdin.take().unwrap());
    let start = recording(&[("a", 1, "0"), ("b", 1, "0")]);
    pipe.write_all(start.as_bytes()).unwrap();
    let mut peak_after = |cycles: std::ops::Range<usize>| -> usize {
        for cycle in cycles {
            let (time, a) = (10 * cycle, cycle % 2);
            writeln!(pipe, "#{time} 0! {a}v0 {}v1 #{} 1!", 1 - a, time + 5).unwrap();
        }
        // More than the pipe and the program's buffer hold, so all before it has been read.
        pipe.write_all(&[b' '; 1 << 20]).unwrap();
        let status = std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap();
        let mut peak = status.split("VmHWM:").nth(1).unwrap().split_whitespace();
        peak.next().unwrap().parse().unwrap()
    };
    let (early, late) = (peak_after(1..10_000), peak_after(10_000..1_000_000));
    // In KiB. One bit for each cycle would be 120.
    assert!(late <= early + 64, "{early} KiB, and then {late}");
    drop(pipe);
    let output = child.wait_with_output().unwrap();
    let document: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!(document["properties"][0]["cycles"], 1_000_000);
}
