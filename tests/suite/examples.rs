//! The case studies: all proved without their defect, refuted with it, and never vacuous.

use crate::support::{Sandbox, example};

fn failures(design: &str, options: &[&str], code: i32) -> Vec<String> {
    let ran = Sandbox::new()
        .run(
            &[
                &["check", &example(design), "--json", "--timeout=0"],
                options,
            ]
            .concat(),
        )
        .expect(code);
    assert_eq!(ran.warnings(), [""; 0]);
    let failed = ran
        .properties()
        .into_iter()
        .filter(|property| property["verdict"] == "failed");
    failed
        .map(|property| property["name"].as_str().unwrap().to_owned())
        .collect()
}

#[test]
fn without_the_defect_everything_is_proved() {
    for design in [
        "counter.sere",
        "load_balancer.sere",
        "cancel_arbiter.sere",
        "traffic_light.sere",
        "genbuf.sere",
    ] {
        assert_eq!(failures(design, &[], 0), [""; 0], "{design}");
    }
    assert_eq!(failures("load_balancer.sere", &["-DCLIENTS=2"], 0), [""; 0]);
}

#[test]
fn each_defect_is_found() {
    assert_eq!(
        failures("cancel_arbiter.sere", &["-DBUG=1"], 1),
        ["granted_soon"]
    );
    assert_eq!(
        failures("traffic_light.sere", &["-DBUG=1"], 1),
        ["never_both_green"]
    );
    assert!(
        failures("genbuf.sere", &["-DBUG=1", "--property=sender_*"], 1)
            .contains(&"sender_acked[3]".into())
    );
    for clients in [2, 4, 64] {
        let (size, last) = (
            format!("-DCLIENTS={clients}"),
            format!("no_starvation[{}]", clients - 1),
        );
        assert_eq!(
            failures(
                "load_balancer.sere",
                &["-DBUG=1", &size, "--property", &last],
                1
            ),
            [last]
        );
    }
}

#[test]
fn the_skid_buffer_keeps_its_promises_but_for_its_defect() {
    let checker = example("skid_checker.sv");
    let options = [&checker, "--reset=!rst_n", "--vacuity"];
    assert_eq!(failures("skid_buffer.sv", &options, 0), [""; 0]);
    assert_eq!(
        failures("skid_buffer.sv", &[&options[..], &["-DBUG"]].concat(), 1),
        ["checks.second_in_line"]
    );
}
