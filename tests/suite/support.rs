//! Runs the binary in a folder of its own.

use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;

pub const BINARY: &str = env!("CARGO_BIN_EXE_serecheck");

pub fn project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

pub fn example(name: &str) -> String {
    project("examples").join(name).display().to_string()
}

/// `SEEDS=5000 cargo test random` looks further, and `SEEDS=4000..5000` at just those seeds.
pub fn seeds(default: u64) -> std::ops::Range<u64> {
    let Ok(wanted) = std::env::var("SEEDS") else {
        return 0..default;
    };
    let (first, end) = wanted.split_once("..").unwrap_or(("0", &wanted));
    let number = |text: &str| text.parse().expect("SEEDS is a count, or a range `a..b`");
    number(first)..number(end)
}

pub struct Sandbox(tempfile::TempDir);

#[derive(Debug)]
pub struct Ran {
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Sandbox {
    pub fn new() -> Sandbox {
        Sandbox(tempfile::tempdir().unwrap())
    }

    /// With `source` as `design.sere`.
    pub fn with(source: &str) -> Sandbox {
        let sandbox = Sandbox::new();
        sandbox.write("design.sere", source);
        sandbox
    }

    /// With a copy of `examples/`.
    pub fn with_examples() -> Sandbox {
        let sandbox = Sandbox::new();
        for entry in std::fs::read_dir(project("examples"))
            .unwrap()
            .map(Result::unwrap)
        {
            sandbox.write(
                &format!("examples/{}", entry.file_name().display()),
                std::fs::read(entry.path()).unwrap(),
            );
        }
        sandbox
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> &Sandbox {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), contents).unwrap();
        self
    }

    #[cfg(unix)]
    pub fn script(&self, name: &str, body: &str) -> &Sandbox {
        // A shell writes it, because a file that this process has open cannot be run by another
        // test's child.
        let written = self
            .program("sh")
            .args([
                "-c",
                "printf '#!/bin/sh\\n%s\\n' \"$1\" > \"$0\" && chmod +x \"$0\"",
                name,
                body,
            ])
            .status();
        assert!(written.unwrap().success());
        self
    }

    pub fn read(&self, name: &str) -> String {
        String::from_utf8_lossy(&std::fs::read(self.path(name)).unwrap()).into_owned()
    }

    pub fn list(&self, folder: &str) -> Vec<String> {
        let entries = std::fs::read_dir(self.path(folder)).unwrap();
        let mut names: Vec<String> = entries
            .map(|entry| entry.unwrap().file_name().display().to_string())
            .collect();
        names.sort();
        names
    }

    pub fn program(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        command.current_dir(self.0.path());
        for variable in ["COLUMNS", "NO_COLOR", "CLICOLOR_FORCE", "RUST_LOG"] {
            command.env_remove(variable);
        }
        command
    }

    pub fn command(&self, arguments: &[&str]) -> Command {
        let mut command = self.program(BINARY);
        command.args(arguments);
        command
    }

    pub fn run(&self, arguments: &[&str]) -> Ran {
        finish(self.command(arguments), b"")
    }

    /// `arguments` are split at spaces.
    pub fn line(&self, arguments: &str) -> Ran {
        self.run(&arguments.split_whitespace().collect::<Vec<_>>())
    }

    /// Runs an outside tool, which must succeed, and gives its output.
    pub fn tool(&self, program: &str, arguments: &[&str]) -> String {
        let mut command = self.program(program);
        command.args(arguments);
        finish(command, b"").expect(0).stdout
    }
}

pub fn finish(command: Command, stdin: &[u8]) -> Ran {
    let mut command = assert_cmd::Command::from_std(command);
    let output = command
        .write_stdin(stdin)
        .timeout(std::time::Duration::from_secs(600))
        .output()
        .expect("the program is installed");
    let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
    Ran {
        code: output.status.code(),
        stdout: text(&output.stdout),
        stderr: text(&output.stderr),
    }
}

impl Ran {
    #[track_caller]
    pub fn expect(self, code: i32) -> Ran {
        assert_eq!(self.code, Some(code), "{}{}", self.stdout, self.stderr);
        self
    }

    #[track_caller]
    pub fn rejected(self, words: &[&str]) {
        let ran = self.expect(2);
        assert!(
            words.iter().all(|word| ran.stderr.contains(word)),
            "wanted {words:?} in:\n{}",
            ran.stderr
        );
    }

    #[track_caller]
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.stdout)
            .unwrap_or_else(|_| panic!("no JSON, exit {:?}:\n{}", self.code, self.stderr))
    }

    pub fn properties(&self) -> Vec<Value> {
        self.json()["properties"].as_array().unwrap().clone()
    }

    /// Such as `p failed 3, q proved, r failed loop`.
    #[track_caller]
    pub fn verdicts(&self) -> String {
        let each = self.properties().into_iter().map(|property| {
            let detail = match (property.get("loop"), property.get("cycle")) {
                (Some(_), _) => " loop".to_owned(),
                (_, cycle) => cycle.map_or(String::new(), |cycle| format!(" {cycle}")),
            };
            format!(
                "{} {}{detail}",
                property["name"].as_str().unwrap(),
                property["verdict"].as_str().unwrap()
            )
        });
        each.collect::<Vec<_>>().join(", ")
    }

    /// Each as `code: message`.
    pub fn warnings(&self) -> Vec<String> {
        let warnings = self.json()["warnings"].as_array().unwrap().clone();
        warnings
            .iter()
            .map(|warning| {
                format!(
                    "{}: {}",
                    warning["code"].as_str().unwrap(),
                    warning["message"].as_str().unwrap()
                )
            })
            .collect()
    }
}

/// `check --json` on one source text.
pub fn check(source: &str, options: &str) -> Ran {
    Sandbox::with(source).line(&format!("check design.sere --json {options}"))
}

/// `declarations`, and that `fact` holds in every cycle.
#[track_caller]
pub fn proves(declarations: &str, fact: &str) {
    let ran = check(&format!("{declarations}\n@assert fact: always {fact};"), "");
    assert!(
        ran.code == Some(0) && ran.verdicts().contains("fact proved"),
        "{fact}\n{}{}",
        ran.stdout,
        ran.stderr
    );
}

/// The values of `signal` in the first cycles.
#[track_caller]
pub fn values(source: &str, signal: &str) -> String {
    Sandbox::with(source)
        .line("simulate design.sere --cycles 7 --json")
        .json()["trace"][signal]
        .to_string()
}

/// Wires that follow `rows` of `0` and `1`, and then go on from the cycle `repeat_from`.
pub fn waveform_design(rows: &[(&str, Vec<bool>)], repeat_from: usize) -> String {
    let last = rows[0].1.len() - 1;
    let wires = rows.iter().map(|(name, values)| {
        let high = values
            .iter()
            .enumerate()
            .filter(|(_, high)| **high)
            .map(|(cycle, _)| format!(" || tick == {cycle}"));
        format!("wire bool {name} = false{};\n", high.collect::<String>())
    });
    format!(
        "uint<8> tick = 0;\n{}while (true) tick = tick == {last} ? {repeat_from} : tick + 1;\n",
        wires.collect::<String>()
    )
}

/// Replaces the engines' names and times, which vary, in `(bmc, 0.002 s)`.
pub fn without_times(text: &str) -> String {
    let lines = text.lines().map(|line| {
        match line
            .rsplit_once('(')
            .filter(|(_, rest)| rest.contains(" s)"))
        {
            Some((before, rest)) => format!("{before}(…{}\n", &rest[rest.find(')').unwrap()..]),
            None => format!("{line}\n"),
        }
    });
    lines.collect()
}
