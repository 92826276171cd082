//! Assumptions that are long in coming to a conflict, or that have long windows.

use crate::support::{Sandbox, check};

#[test]
fn a_late_conflict_is_a_hollow_pass() {
    let source = "wire bool a;
        uint<16> n = 0;
        while (true) n++;
        @assume high: always (n == 5000 -> a);
        @assume low: always (n == 5000 -> !a);
        @assert p: always (a || !a);";
    let warnings = check(source, "").warnings();
    let expected = "no run gets through cycle 5000, because of these assumptions: `high`, `low`";
    assert!(warnings[0].contains(expected), "{warnings:?}");
}

#[test]
fn an_assumption_with_long_windows_binds_in_their_last_cycle() {
    // The first `b` may come in cycle `length + 1`, and the next as long after it.
    for (windows, length) in [(2, 13), (2, 40), (3, 20)] {
        let sequence = vec![format!("[*0:{length}]; b"); windows].join("; ");
        let late = vec![format!("!b[*{length}]; b"); windows - 1].join("; ");
        let source = format!(
            "wire bool a, b;
            @assume always {{a}} |=> {{{sequence}}};
            @cover in_time: {{a; {late}; !b[*{length}]; b}};
            @cover too_late: {{a; {late}; !b[*{length}]; !b}};"
        );
        let last = windows * (length + 1);
        assert_eq!(
            check(&source, &format!("--bound {}", last + 2)).verdicts(),
            format!("in_time covered {last}, too_late bounded")
        );
        Sandbox::with(&source)
            .line("export design.sere -o monitor.v")
            .expect(0);
    }
}

#[test]
fn a_sequence_past_every_exact_construction_is_checked_but_not_simulated() {
    let source = "wire bool a, b, c;
        @assume always {a} |=> {[*0:500]; b; [*0:500]; c};
        @cover {a};";
    let simulated = Sandbox::with(source).line("simulate design.sere");
    simulated.rejected(&["design.sere:2", "past the limit"]);
    assert_eq!(check(source, "").verdicts(), "cover:3 covered 0");
}
