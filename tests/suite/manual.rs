//! The manual's commands and waveforms, run as they are written.

use crate::support::{BINARY, Sandbox, check, finish, project, waveform_design, without_times};

fn page(name: &str) -> String {
    std::fs::read_to_string(project(name)).unwrap()
}

/// Runs each `$` line of the `console` blocks, and compares what it prints with the lines below it.
/// The `(3)` prompts of the debugger give its input. A line `…` stands for the rest.
fn run_console_blocks(name: &str) -> usize {
    let (sandbox, text) = (Sandbox::with_examples(), page(name));
    let blocks = text
        .split("```console")
        .skip(1)
        .map(|block| block.split("```").next().unwrap());
    let commands: Vec<&str> = blocks
        .flat_map(|block| block.split("\n$ ").skip(1))
        .collect();
    for command in &commands {
        let (line, expected) = command.split_once('\n').unwrap_or((command, ""));
        let typed = expected
            .lines()
            .filter_map(|line| line.strip_prefix('(')?.split_once(") "))
            .map(|(_, typed)| format!("{typed}\n"));
        let mut shell = sandbox.program("sh");
        let folder = std::path::Path::new(BINARY).parent().unwrap().display();
        shell
            .env(
                "PATH",
                format!("{folder}:{}", std::env::var("PATH").unwrap()),
            )
            .args(["-c", &format!("({line}) 2>&1")]);
        let (printed, expected) = (
            without_times(&finish(shell, typed.collect::<String>().as_bytes()).stdout),
            without_times(expected),
        );
        match expected
            .split_once("…\n")
            .filter(|(before, _)| before.is_empty() || before.ends_with('\n'))
        {
            Some((start, _)) => assert!(printed.starts_with(start), "{name}: $ {line}\n{printed}"),
            None => assert_eq!(
                printed.trim_end(),
                expected.trim_end(),
                "{name}: $ {line}\n{printed}"
            ),
        }
    }
    commands.len()
}

#[test]
fn the_readme_and_the_tutorial_show_real_runs() {
    assert!(run_console_blocks("README.md") >= 1);
    assert!(run_console_blocks("docs/tutorial.md") >= 5);
}

#[test]
#[ignore = "needs ABC, Yosys and GNU parallel"]
fn the_pages_on_other_tools_show_real_runs() {
    assert!(run_console_blocks("docs/other-tools.md") >= 3);
    assert!(run_console_blocks("docs/command-line.md") >= 1);
}

/// Each row has a property, a waveform on which it holds, one on which it fails, and the cycle.
#[test]
fn every_operator_has_a_waveform_that_passes_and_one_that_fails() {
    let text = page("docs/operators.md");
    let rows: Vec<Vec<&str>> = text
        .lines()
        .filter(|line| line.starts_with("| `"))
        .map(|line| line.trim_matches('|').split(" | ").map(str::trim).collect())
        .collect();
    for row in &rows {
        let [property, _meaning, passing, failing, cycle] = row[..] else {
            panic!("{row:?}")
        };
        let verdict = |waveform: &str| {
            let signals = waveform
                .split("<br>")
                .map(|signal| signal.trim_matches('`').split_once(' ').unwrap());
            let signals: Vec<_> = signals
                .map(|(name, levels)| {
                    (
                        name,
                        levels.chars().map(|level| level == '▔').collect::<Vec<_>>(),
                    )
                })
                .collect();
            let property = property.trim_matches('`').replace("\\|", "|");
            check(
                &format!(
                    "{}@assert p: {property};",
                    waveform_design(&signals, signals[0].1.len() - 1)
                ),
                "",
            )
            .verdicts()
        };
        assert_eq!(
            (verdict(passing), verdict(failing)),
            ("p proved".into(), format!("p failed {cycle}")),
            "{property}"
        );
    }
    let operators = "; : \\| && & within [*] [+] [*2] [*1:2] :inf] [=2] [=1:2] [->] [->2] [->1:2] always never }! \\|-> \\|=> -> <-> \\|\\| abort eventually! \
        next next! next[ next_a[ next_e[ next_event( next_event!( next_event_a( next_event_a!( next_event_e( next_event_e!( until until! until_ until!_ \
        before before! before_ before!_ prev( rose( fell( stable( onehot( onehot0( countones( ended(";
    for operator in operators.split(' ') {
        assert!(
            rows.iter().any(|row| row[0].contains(operator)),
            "no row shows {operator}"
        );
    }
}

#[test]
fn every_option_is_in_the_manual() {
    let text = page("docs/command-line.md");
    for command in ["check", "export", "simulate", "debug"] {
        let help = Sandbox::new().run(&[command, "--help"]).stdout;
        let options = help
            .split_whitespace()
            .filter(|word| word.starts_with("--"))
            .map(|word| word.trim_end_matches(|end: char| !end.is_alphabetic()));
        options.for_each(|option| assert!(text.contains(option), "{option} of {command}"));
    }
}
