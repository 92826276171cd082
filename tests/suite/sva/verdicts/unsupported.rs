//! `--skip-unsupported`.

use super::{check, counting, sandbox};

const SKIP: &str = "--skip-unsupported";
const GOOD: &str = "good: assert property (n == 1 |=> n == 2);";
const TWO_CLOCKS: &str = "property (a ##1 @(posedge b) a);";
const NOT_MODELLED: &str = r#"import "DPI-C" function bit roll(); wire dice = roll();"#;

#[test]
fn what_cannot_be_modelled_is_an_error_or_a_verdict_of_its_own() {
    for (items, reason) in [
        (format!("bad: assert {TWO_CLOCKS}"), "two clocks"),
        (format!("bad: cover {TWO_CLOCKS}"), "two clocks"),
        (
            "property p; a and nexttime p; endproperty bad: assert property (p);".to_owned(),
            "recursive",
        ),
        (
            "bad: assert property (a |-> (a ##1 b)[*900000]);".to_owned(),
            "limit",
        ),
        (
            format!("{NOT_MODELLED} bad: assert property (a |=> dice);"),
            "depends on",
        ),
        (
            format!("{NOT_MODELLED} always_comb bad: assert (dice);"),
            "depends on",
        ),
    ] {
        let design = counting(&format!("{items}\n{GOOD}"));
        check(&design, "").rejected(&[reason, "design.sv:2", SKIP]);
        let ran = check(&design, SKIP).expect(3);
        assert_eq!(ran.verdicts(), "bad unsupported, good proved");
        let given = ran.properties()[0]["reason"].to_string();
        assert!(given.contains("design.sv:2: "), "{given}");
        assert!(given.contains(reason), "{given}");
    }
}

#[test]
fn a_skipped_assertion_does_not_change_what_a_cycle_is() {
    let design = counting(&format!(
        "bad: assert {TWO_CLOCKS}\n p: assert property (n == 1 |=> 0);"
    ));
    let ran = check(&design, SKIP).expect(1);
    assert_eq!(ran.verdicts(), "bad unsupported, p failed 2");
}

#[test]
fn a_skipped_assumption_is_always_told_of() {
    for assumption in [
        format!("gone: assume {TWO_CLOCKS}"),
        format!("{NOT_MODELLED} gone: assume property (a == dice ##1 !a);"),
        format!("{NOT_MODELLED} gone: assume property (s_eventually dice);"),
        format!("{NOT_MODELLED} always_comb gone: assume (a == dice);"),
    ] {
        let design = counting(&format!(
            "{assumption}\n{GOOD} p: assert property (a |=> !a);"
        ));
        check(&design, "").rejected(&["design.sv:2", SKIP]);
        let ran = check(&design, &format!("{SKIP} --property good")).expect(3);
        assert!(ran.verdicts().contains("gone unsupported"), "{assumption}");
        assert!(ran.stdout.contains(r#""kind":"assume""#));
        let warning = "unsupported: design.sv:2: the assumption `gone` is left out";
        assert!(ran.warnings().iter().any(|each| each.starts_with(warning)));
        let ran = check(&design, &format!("{SKIP} --property p")).expect(1);
        assert!(ran.stdout.contains("may break what is assumed by `gone`"));
    }
}

#[test]
fn every_output_tells_of_it() {
    let sandbox = sandbox(&counting(&format!("bad: assert {TWO_CLOCKS}\n{GOOD}")));
    let reason = "design.sv:2: an assertion over two clocks is not supported";
    for command in ["check --junit out.xml", "simulate"] {
        let ran = sandbox
            .line(&format!("{command} design.sv {SKIP}"))
            .expect(3);
        assert!(ran.stdout.contains("unsupported bad at design.sv:2"));
        assert!(ran.stdout.contains(reason), "{}", ran.stdout);
    }
    let junit = sandbox.read("out.xml");
    assert!(junit.contains(r#"<error type="unsupported""#) && junit.contains(reason));
    let ran = sandbox.line(&format!("export design.sv -o out.aag {SKIP}"));
    assert!(ran.expect(0).stderr.contains("`bad` is left out"));
    assert!(!sandbox.read("out.aag").contains("bad"));
}
