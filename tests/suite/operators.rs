//! The rows of the page on operators, in both spellings.

use crate::support::{Sandbox, check, project, waveform_design};

const PSL_OPERATORS: &str = "; : \\| && & within [*] [+] [*2] [*1:2] :inf] [=2] [=1:2] [->] [->2] [->1:2] always never }! \\|-> \\|=> -> <-> \\|\\| abort eventually! \
        next next! next[ next_a[ next_e[ next_event( next_event!( next_event_a( next_event_a!( next_event_e( next_event_e!( until until! until_ until!_ \
        before before! before_ before!_ prev( rose( fell( stable( onehot( onehot0( countones( ended(";
const SVA_OPERATORS: &str = "##0 ##1 ##[ or and intersect within throughout first_match [*] [+] :$] [=2] [->2] \
    \\|-> \\|=> #-# #=# not implies iff if strong always nexttime s_nexttime eventually s_eventually \
    until s_until until_with s_until_with accept_on reject_on \
    $past $rose $fell $stable $changed $onehot $onehot0 $countones .triggered";

type Waveform<'a> = Vec<(&'a str, Vec<bool>)>;

fn waveform(cell: &str) -> Waveform<'_> {
    let signals = cell.split("<br>").map(|signal| {
        let (name, levels) = signal.trim_matches('`').split_once(' ').unwrap();
        (name, levels.chars().map(|level| level == '▔').collect())
    });
    signals.collect()
}

fn psl_verdict(property: &str, signals: &Waveform) -> String {
    let design = waveform_design(signals, signals[0].1.len() - 1);
    check(&format!("{design}@assert p: {property};"), "").verdicts()
}

fn sva_verdict(property: &str, signals: &Waveform) -> String {
    let last = signals[0].1.len() - 1;
    let mut text = format!(
        "module top(input clk);
         logic [3:0] tick = 0;
         always @(posedge clk) if (tick < {last}) tick <= tick + 1;\n"
    );
    for (name, levels) in signals {
        let high = (0..=last).filter(|&cycle| levels[cycle]);
        let high: String = high.map(|cycle| format!(" || tick == {cycle}")).collect();
        text += &format!("wire {name} = 0{high};\n");
    }
    text += &format!(
        "sequence twice; a ##1 a; endsequence
         initial p: assert property (@(posedge clk) {property});
         endmodule"
    );
    let sandbox = Sandbox::new();
    sandbox.write("top.sv", text);
    sandbox.line("check top.sv --json").verdicts()
}

/// Each row has a waveform on which its property holds, one on which it fails, and the cycle.
fn check_column(column: usize, operators: &str, verdict: fn(&str, &Waveform) -> String) {
    let page = std::fs::read_to_string(project("docs/operators.md")).unwrap();
    let rows = page.lines().filter(|line| line.contains(['▔', '▁']));
    let rows = rows.map(|line| line.trim_matches('|').split(" | ").map(str::trim).collect());
    let rows: Vec<Vec<&str>> = rows.collect();
    let mut wrong = vec![];
    for row in rows.iter().filter(|row| row[column] != "—") {
        let [_, _, _meaning, passing, failing, cycle] = row[..] else {
            panic!("{row:?}")
        };
        let property = row[column].trim_matches('`').replace("\\|", "|");
        let found = [passing, failing].map(|cell| verdict(&property, &waveform(cell)));
        if found != ["p proved", &format!("p failed {cycle}")] {
            wrong.push(format!("{property}: {found:?}"));
        }
    }
    assert_eq!(wrong, [""; 0]);
    for operator in operators.split(' ') {
        let is_shown = rows.iter().any(|row| row[column].contains(operator));
        assert!(is_shown, "no row shows {operator}");
    }
}

#[test]
fn every_operator_of_psl_has_a_waveform_that_passes_and_one_that_fails() {
    check_column(0, PSL_OPERATORS, psl_verdict);
}

#[test]
fn its_spelling_in_sva_does_the_same_on_them() {
    check_column(1, SVA_OPERATORS, sva_verdict);
}
