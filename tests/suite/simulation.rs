//! `simulate`: tables, random inputs and witnesses.

use crate::support::{Ran, Sandbox};

const ADDER: &str = "wire bool go; wire int<5> step; int sum = 0; while (true) if (go) sum += step; @cover ten: sum == 10;";

fn with_table(table: &str) -> Ran {
    Sandbox::with(ADDER)
        .write("inputs.csv", table)
        .line("simulate design.sere --inputs inputs.csv --json")
}

#[test]
fn tables_may_be_saved_in_many_ways() {
    let tables = [
        "go,step\n1,12\n1,-2\n0,0\n",
        "\u{feff}Step;GO\r\n12;TRUE\r\n-2;true\r\n0;false",
        "Test run, Monday\n\ncycle\tgo\tstep\n0\t1\t0xC\n\t\t\n1\t1\t0x1e\n2\t0\t0b0\n",
        "cycle,go,step\n0.0,1.0,12.0\n1.0,1.000,-2.0\n2.0,0.0,0.000\n",
        ",go,step\n0,True,1.20E+01\n1,True,-2.00e+00\n2E+00,False,0.00E+00\n",
        "sep=;\n\"go\" ; \"step\";\n1,0;12,00;\n1;\u{2212}2;\n0;+0;\n",
    ];
    for table in tables {
        let ran = with_table(table).expect(0);
        assert_eq!(
            (ran.verdicts(), ran.json()["trace"]["sum"].to_string()),
            ("ten covered 2".into(), "[0,12,10]".into()),
            "{table}"
        );
    }
}

#[test]
fn columns_of_remarks_get_one_warning() {
    let tables = [
        (
            "go,Note,step\n1,\"first, up\",12\n1,,-2\n0,7,0\n",
            "the column `Note` names",
        ),
        (
            "why;go;step;who\nup;1;12;me\n;1;-2\nrest;0;0;\n",
            "the columns `why`, `who` name",
        ),
        ("go,step\n1,12,up\n1,-2,down\n0,0\n", "the column 3 names"),
    ];
    for (table, message) in tables {
        let ran = with_table(table).expect(0);
        assert_eq!(ran.json()["trace"]["sum"].to_string(), "[0,12,10]");
        let warnings = ran.warnings();
        assert!(
            warnings.len() == 1 && warnings[0].contains(message),
            "{warnings:?}"
        );
    }
}

#[test]
fn a_doubtful_table_names_the_cause() {
    let faults = [
        ("go,stpe\n1,1\n", "did you mean `step`"),
        ("go\n1\n", "`step` has no column"),
        ("go,step,GO\n1,1,1\n", "two columns"),
        ("go,step,sum\n1,1,1\n", "`sum` is no input"),
        ("go,step\n\n1,16\n", "inputs.csv:3: 16 does not fit"),
        ("go,step\n1,1.000\n", "thousands separator"),
        ("go,step\n1,1.5\n", "whole number"),
        ("go,step\n1,1.2E+05\n", "whole number"),
        ("go,note\n1,1\n", "`step` has no column"),
        ("go,step\n1\n", "`step` has no value"),
        ("go,step\n1,1,5\n", "without a header"),
        ("cycle,go,step\n0,1,1\n2,1,1\n", "this row is cycle 1"),
        ("go,step\n", "no row"),
        ("", "empty"),
    ];
    faults
        .into_iter()
        .for_each(|(table, message)| with_table(table).rejected(&["inputs.csv", message]));
}

#[test]
fn random_inputs_repeat_with_their_seed() {
    let trace = |seed: u32| {
        Sandbox::with(ADDER)
            .line(&format!("simulate design.sere --seed {seed} --json"))
            .json()["trace"]
            .clone()
    };
    assert_eq!(trace(1), trace(1));
    assert_ne!(trace(1), trace(2));
}

#[test]
fn random_inputs_keep_the_assumptions_even_narrow_and_distant_ones() {
    let source = "wire uint<32> x, y; wire bool a, b; uint<32> start; @pre p { start == 123456; }
        @assume always x + y == 1000 && x != prev(x); @assume always a -> next[3] (b); @assume always b -> x > 2000;
        @assert holds: always x <= 1000 && start == 123456; @cover varies: x > 100 && y > 100;";
    let ran = Sandbox::with(source)
        .line("simulate design.sere --cycles 200 --json")
        .expect(0);
    assert_eq!(
        (&ran.json()["cycles"], ran.warnings()),
        (&200.into(), vec![])
    );
    assert!(ran.verdicts().starts_with("holds bounded, varies covered"));
}

#[test]
fn a_run_ends_before_it_breaks_an_assumption() {
    let sandbox =
        Sandbox::with("wire bool a; @assume calm: never {a; a}; @assert p: never {a; a};");
    let ran = sandbox
        .write("inputs.csv", "a\n0\n1\n1\n")
        .line("simulate design.sere --inputs inputs.csv --json")
        .expect(0);
    assert!(ran.warnings()[0].contains("cycle 2 would break `calm`"));
    assert_eq!(ran.properties()[0]["cycles"], 2);
}

#[test]
fn a_witness_replays_and_shows_a_fix() {
    let sandbox = Sandbox::with_examples();
    sandbox
        .line("check examples/handshake.sere --witness bug.aiw")
        .expect(1);
    assert_eq!(
        sandbox
            .line("simulate examples/handshake.sere --replay bug.aiw --json")
            .expect(1)
            .verdicts(),
        "served failed 6"
    );
    assert_eq!(
        sandbox
            .line("simulate examples/handshake.sere --replay bug.aiw -DFIXED=1 --json")
            .expect(0)
            .verdicts(),
        "served bounded"
    );
    sandbox
        .line("simulate examples/counter.sere --replay bug.aiw")
        .rejected(&["fits no property"]);
    sandbox
        .write("cut.aiw", "1\nb0\n0\n")
        .line("simulate examples/counter.sere --replay cut.aiw")
        .rejected(&["cut.aiw:3", "cut off"]);
}
