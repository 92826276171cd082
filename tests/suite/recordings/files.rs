//! The names, scopes and forms of a recording, and what may be wrong with them.

use std::io::Write;

use super::{COUNTER, assert_warns, counting, play, recording, sandbox};
use crate::support::{finish, seeds};

const VERDICTS: &str = "small_n failed 5, two covered 4";

#[test]
fn the_scope_is_found_or_suggested() {
    let text = counting();
    for options in ["", "--scope dut", "--scope /tb/dut"] {
        let ran = play(COUNTER, &text, options);
        assert_eq!(ran.verdicts(), VERDICTS);
        assert_eq!(ran.json()["recording"]["scope"], "tb.dut");
    }
    play(COUNTER, &text, "--scope tb.uut").rejected(&["no scope `tb.uut`", "`tb`, `tb.dut`"]);
    play(COUNTER, &text, "--scope tb").rejected(&["clock `clk`", "best with `--scope` `tb.dut`"]);

    let twin = "$scope module twin $end $var wire 1 ! clk $end $var wire 1 v0 rst $end \
        $var wire 1 v1 up $end $var wire 4 w n $end $upscope $end $enddefinitions";
    let text = text.replace("$enddefinitions", twin);
    play(COUNTER, &text, "").rejected(&["several scopes", "`tb.dut`, `twin`"]);
    let stranger = "module dut(input c, input z); always @(posedge c) assert (z); endmodule";
    play(stranger, &text, "").rejected(&["no scope of run.vcd"]);
}

#[test]
fn a_missing_input_is_an_error_if_a_property_needs_it() {
    let text = counting();
    play(COUNTER, &text.replace(" rst ", " reset "), "").rejected(&["lacks the input `rst`"]);
    let ran = play(COUNTER, &text.replace(" up ", " down "), "");
    assert_eq!(ran.verdicts(), VERDICTS);
    assert_warns(&ran, "not-recorded", "lacks the input `up`");

    let wider = text.replace("1 v0 rst", "2 v0 rst [1:0]");
    play(COUNTER, &wider, "").rejected(&["`rst` has the width 2 in the recording, and 1"]);
    let renamed = text.replace(" clk ", " tick ");
    play(COUNTER, &renamed, "").rejected(&["`--edge`"]);
    assert_eq!(play(COUNTER, &renamed, "--edge tick").verdicts(), VERDICTS);
}

#[test]
fn a_signal_is_found_however_a_tool_names_it() {
    let design = r"typedef struct packed { logic [1:0] tag; logic ok; } word_t;
        module dut(input clk, input [3:0] glued, input [0:2] rising, input [5:2] halves,
                   input [2:1] bits, input word_t word, input [1:0][1:0] rows, input [1:0] list [2],
                   input \odd.name , input twin);
          always @(posedge clk) seen: cover (1);
        endmodule";
    let text = recording(&[
        ("glued[3:0]", 4, "101"),
        ("rising [0:2]", 3, "110"),
        ("halves [5:4]", 2, "10"),
        ("halves [3:2]", 2, "1"),
        ("bits [2]", 1, "1"),
        ("bits[1]", 1, "0"),
        ("word.tag [1:0]", 2, "11"),
        ("word.ok", 1, "0"),
        ("rows[1] [1:0]", 2, "1"),
        ("rows[0] [1:0]", 2, "10"),
        (r"\list[0] [1:0]", 2, "11"),
        ("list(1) [1:0]", 2, "1"),
        (r"\odd.name ", 1, "1"),
    ]);
    let more = "$var logic 1 v12 twin $end $var real 64 r gain $end $upscope";
    let text = text.replacen("$upscope", more, 1) + "r1.5 r\n$comment done $end";
    let ran = play(design, &text, "").expect(0);
    assert_eq!(
        ran.json()["trace"].to_string(),
        r#"{"glued":[5],"rising":[6],"halves":[9],"bits":[2],"word":[6],"rows":[6],"list[0]":[3],"list[1]":[1],"odd.name":[1],"twin":[1]}"#
    );
}

#[test]
fn it_may_be_gzipped_and_come_through_a_pipe() {
    let mut packer = flate2::write::GzEncoder::new(vec![], flate2::Compression::fast());
    packer.write_all(counting().as_bytes()).unwrap();
    let packed = packer.finish().unwrap();
    let sandbox = sandbox(COUNTER, "");
    sandbox.write("run.vcd.gz", &packed);
    let ran = sandbox.line("simulate dut.sv --inputs run.vcd.gz --json");
    assert_eq!(ran.verdicts(), VERDICTS);
    for bytes in [&packed, counting().replace('\n', "\r\n").as_bytes()] {
        let command = sandbox.command(&["simulate", "dut.sv", "--inputs", "-", "--json"]);
        assert_eq!(finish(command, bytes).verdicts(), VERDICTS);
    }
    sandbox.write("run.vcd.gz", &packed[..packed.len() - 12]);
    let ran = sandbox.line("simulate dut.sv --inputs run.vcd.gz");
    ran.rejected(&["cannot read"]);
}

#[test]
fn a_mistake_is_located_and_what_failed_before_it_is_told() {
    let text = counting();
    let line = format!("run.vcd:{}:", text.lines().count() + 1);
    for (ending, words) in [
        ("b10", "ends inside a change"),
        ("$dumpall 1!", "ends inside a list"),
        ("#7", "earlier than `#65`"),
        ("#soon", "no time"),
        ("1?", "no `$var` has the code"),
        ("b12 v2", "not made of"),
        ("b10101 v2", "wider than"),
        ("oops", "no change"),
    ] {
        let ran =
            sandbox(COUNTER, &format!("{text}{ending}")).line("simulate dut.sv --inputs run.vcd");
        assert!(ran.stdout.contains("small_n in cycle 5, at 55 ns"));
        ran.rejected(&[&line, words]);
    }
    let declarations = text.split("#0").next().unwrap();
    play(COUNTER, declarations, "").rejected(&["no cycle"]);
    play(COUNTER, &text[..90], "").rejected(&["run.vcd:3:", "ends inside"]);
    play(COUNTER, "", "").rejected(&["ends inside its declarations"]);
    play(COUNTER, &text, "--vcd out.vcd").rejected(&["`--vcd` does not go"]);
}

#[test]
fn no_damage_makes_it_crash() {
    let text = counting();
    let words: Vec<&str> = text.split_whitespace().collect();
    let odd = ["$dumpoff", "$dumpon", "0", "4294967295", "[9:-9]", "b", "#"];
    for seed in seeds(60) {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut damaged = words.clone();
        for _ in 0..random.usize(1..3) {
            let source = if random.bool() { &words[..] } else { &odd };
            damaged[random.usize(..words.len())] = source[random.usize(..source.len())];
        }
        let ran = play(COUNTER, &damaged.join(" "), "");
        assert!(matches!(ran.code, Some(0..=2)), "{seed}: {}", ran.stderr);
    }
}
