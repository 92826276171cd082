//! Runs Yosys, with a folder for the files that it needs and makes.

use std::io;
use std::path::{Path, PathBuf};

use serde_json::Value;
use tempfile::TempDir;

use crate::reader::{InputFile, Request};
use crate::source::{Diagnostic, ErrorKind, Fallible};
use crate::tool::{Exited, Tool};
use crate::watchdog::{Ending, Limits};

pub struct Yosys {
    tool: Tool,
    limits: Limits,
    folder: TempDir,
    pub workplace: Workplace,
    /// The options of its reader.
    frontend: String,
    may_be_old_verilog: bool,
}

/// The working folder of a run.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Workplace {
    /// That is all that a Yosys in a sandbox can see.
    OwnFolder,
    UsersFolder,
}

pub struct Output {
    pub netlist: Value,
    /// Its warnings.
    pub said: String,
    /// With the syntax tree, before and after simplification.
    pub log: String,
}

/// Whether a script takes `word` for one word and no more. Scripts cannot quote every name, so they
/// hold only names that we have checked or made.
pub fn is_plain(word: &str) -> bool {
    let ends_word = |character: char| character.is_whitespace() || character.is_control();
    !word.is_empty() && !word.contains(ends_word) && !word.ends_with(';')
}

/// The name in `--top`, if a script can hold it.
pub fn plain_top(top: &str) -> Fallible<&str> {
    if !is_plain(top) {
        let error = Diagnostic::new(format!("`{top}` is no name of a Verilog module"));
        return Err(error.of_kind(ErrorKind::Usage));
    }
    Ok(top.trim_start_matches('\\'))
}

pub fn several_tops(names: &[&str]) -> Diagnostic {
    if names.is_empty() {
        return Diagnostic::new("the Verilog has no top module");
    }
    let message = format!("each of {} could be the top module", names.join(", "));
    Diagnostic::new(message)
        .of_kind(ErrorKind::Usage)
        .help("pick one with `--top NAME`")
}

impl Yosys {
    pub fn new(files: &[InputFile], request: &Request, workplace: Workplace) -> Fallible<Yosys> {
        let ends_in_v = |file: &InputFile| {
            file.path
                .extension()
                .is_some_and(|extension| extension.eq_ignore_ascii_case("v"))
        };
        let chosen = request.verilog.yosys.as_deref();
        Ok(Yosys {
            tool: Tool::find("Yosys", chosen, &["yosys"], "yosys")?,
            limits: Limits {
                deadline: request.deadline,
                max_memory: None,
            },
            folder: plain_folder().map_err(cannot_prepare)?,
            workplace,
            frontend: "verilog -sv -formal -pwires".into(),
            may_be_old_verilog: files.iter().all(ends_in_v),
        })
    }

    /// Its own. A script can name it.
    pub fn folder(&self) -> &Path {
        self.folder.path()
    }

    /// What Yosys calls a file in its own folder.
    pub fn path_of(&self, name: &str) -> PathBuf {
        match self.workplace {
            Workplace::OwnFolder => name.into(),
            Workplace::UsersFolder => self.folder().join(name),
        }
    }

    /// Of its reader.
    pub fn add_option(&mut self, option: &str) {
        self.frontend += &format!(" {option}");
    }

    pub fn run(&mut self, paths: &[PathBuf], script: &str) -> Fallible<Output> {
        match self.run_once(paths, script) {
            // The cause may be a name that SystemVerilog reserves.
            Err(error) if self.may_be_old_verilog && error.message.contains("syntax error") => {
                self.frontend = self.frontend.replace(" -sv", "");
                self.run_once(paths, script).or(Err(error))
            }
            result => result,
        }
    }

    fn run_once(&self, paths: &[PathBuf], script: &str) -> Fallible<Output> {
        const NETLIST: &str = "serecheck.json";
        const LOG: &str = "serecheck.log";
        let frontend = format!("{} -dump_ast1 -dump_ast2 -no_dump_ptr", self.frontend);
        let mut command = self.tool.command();
        if self.workplace == Workplace::OwnFolder {
            command.current_dir(self.folder());
        }
        command.args(["-q", "-f", &frontend, "-p", script, "-b", "json"]);
        command.arg("-o").arg(self.path_of(NETLIST));
        command.arg("-l").arg(self.path_of(LOG));
        command.args(paths);
        let Exited { status, said } = self.tool.run(&mut command, self.limits)?.map_err(stopped)?;
        let said = said.trim().to_owned();
        if !status.success() {
            return Err(Diagnostic::new(format!("Yosys failed ({status}):\n{said}")));
        }
        let netlist = take_file(&self.folder().join(NETLIST)).unwrap_or_default();
        let log = take_file(&self.folder().join(LOG));
        let Ok(netlist) = serde_json::from_slice(&netlist) else {
            return Err(Diagnostic::new(format!("Yosys wrote no netlist\n{said}"))
                .of_kind(ErrorKind::Environment));
        };
        let log = String::from_utf8_lossy(&log.map_err(cannot_prepare)?).into_owned();
        Ok(Output { netlist, said, log })
    }
}

fn plain_folder() -> io::Result<TempDir> {
    let usual = std::env::temp_dir();
    if usual.to_str().is_some_and(is_plain) {
        tempfile::tempdir_in(usual)
    } else {
        tempfile::tempdir_in("/tmp")
    }
}

/// Reads and removes it. It may be large, and a run that ends at a limit does not clear the folder.
fn take_file(path: &Path) -> io::Result<Vec<u8>> {
    let bytes = std::fs::read(path)?;
    std::fs::remove_file(path)?;
    Ok(bytes)
}

pub fn cannot_prepare(error: io::Error) -> Diagnostic {
    Diagnostic::new(format!("cannot prepare the files for Yosys: {error}"))
        .of_kind(ErrorKind::Environment)
}

fn stopped(ending: Ending) -> Diagnostic {
    let (reason, help) = match ending {
        Ending::OutOfMemory => ("reached the memory limit", "raise `--max-memory`"),
        Ending::OutOfAddressSpace => ("reached the memory limit", "raise `ulimit -v`"),
        _ => ("did not finish in time", "raise `--timeout`"),
    };
    Diagnostic::new(format!("Yosys {reason}, and was stopped"))
        .of_kind(ErrorKind::Limit)
        .help(help)
}
