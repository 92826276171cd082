//! Runs Yosys on the user's files.
//!
//! Its scripts cannot quote every name. So files go on its command line, folders get links with
//! plain names, and a script holds only names that we have checked or made.

use std::io;
use std::path::{Path, PathBuf};

use serde_json::Value;
use tempfile::TempDir;

use super::job::Job;
use crate::reader::InputFile;
use crate::source::{Diagnostic, ErrorKind, Fallible, decode};
use crate::tool::{Exited, Tool};
use crate::watchdog::{Ending, Limits};

pub struct Yosys {
    tool: Tool,
    limits: Limits,
    folder: TempDir,
    /// The files as Yosys gets them.
    paths: Vec<PathBuf>,
    /// The options of its reader.
    frontend: String,
    may_be_old_verilog: bool,
    /// Each path that we have made, with the user's for it.
    renamings: Vec<(String, String)>,
}

pub struct Output {
    pub netlist: Value,
    /// Its warnings.
    pub said: String,
    /// With the syntax tree, before and after simplification.
    pub log: String,
}

/// Whether a script takes `word` for one word and no more.
pub fn is_plain(word: &str) -> bool {
    let ends_word = |character: char| character.is_whitespace() || character.is_control();
    !word.is_empty() && !word.contains(ends_word) && !word.ends_with(';')
}

impl Yosys {
    pub fn new(job: &Job) -> Fallible<Yosys> {
        let ends_in_v = |file: &InputFile| {
            file.path
                .extension()
                .is_some_and(|extension| extension.eq_ignore_ascii_case("v"))
        };
        let mut yosys = Yosys {
            tool: Tool::find("Yosys", job.yosys, &["yosys"], "yosys")?,
            limits: Limits {
                deadline: job.deadline,
                max_memory: None,
            },
            folder: plain_folder().map_err(cannot_prepare)?,
            paths: vec![],
            frontend: "verilog -sv -formal -pwires".into(),
            may_be_old_verilog: job.files.iter().all(ends_in_v),
            renamings: vec![],
        };
        for folder in job.include_folders {
            yosys.include(folder)?;
        }
        for file in job.files {
            yosys.add(file)?;
        }
        Ok(yosys)
    }

    /// Yosys gets a copy if it could not read the file as it is, or would misread its name.
    fn add(&mut self, file: &InputFile) -> Fallible<()> {
        let Some(text) = decode(&file.bytes) else {
            return Err(
                Diagnostic::new(format!("{} is not text", file.path.display()))
                    .of_kind(ErrorKind::Usage),
            );
        };
        let text = text.replace('\u{a0}', " ");
        // With the dot, a name that starts with a dash is no option.
        let path = Path::new(".").join(&file.path);
        let is_pattern = path
            .to_str()
            .is_none_or(|path| path.contains(['*', '?', '[', '\\', '"']));
        let is_packed = path.extension().is_none_or(|extension| extension == "gz");
        if text.as_bytes() == file.bytes && !is_pattern && !is_packed {
            self.paths.push(path);
            return Ok(());
        }
        let copy = self
            .folder
            .path()
            .join(format!("source{}.sv", self.paths.len()));
        std::fs::write(&copy, text).map_err(cannot_prepare)?;
        self.stand_in(&copy, &file.path);
        self.paths.push(copy);
        // The copy has lost its neighbours.
        self.include(path.parent().unwrap_or(Path::new(".")))
    }

    fn include(&mut self, folder: &Path) -> Fallible<()> {
        let target = folder.canonicalize().map_err(|error| {
            Diagnostic::new(format!("cannot read {}: {error}", folder.display()))
                .of_kind(ErrorKind::File)
        })?;
        let link = self
            .folder
            .path()
            .join(format!("include{}.d", self.renamings.len()));
        #[cfg(unix)]
        std::os::unix::fs::symlink(target, &link).map_err(cannot_prepare)?;
        #[cfg(windows)]
        std::os::windows::fs::symlink_dir(target, &link).map_err(cannot_prepare)?;
        self.frontend += &format!(" -I{}", link.display());
        self.stand_in(&link, folder);
        Ok(())
    }

    fn stand_in(&mut self, ours: &Path, theirs: &Path) {
        self.renamings
            .push((ours.display().to_string(), theirs.display().to_string()));
    }

    pub fn with_users_paths(&self, message: &str) -> String {
        let mut message = message.to_owned();
        for (ours, theirs) in &self.renamings {
            message = message.replace(ours, theirs);
        }
        message
    }

    pub fn define(&mut self, name: &str, value: &str) -> Fallible<()> {
        if !is_plain(&format!("{name}={value}")) {
            return Err(Diagnostic::new(format!(
                "the value of the macro `{name}` must be one word"
            ))
            .of_kind(ErrorKind::Usage));
        }
        self.frontend += &format!(" -D{name}={value}");
        Ok(())
    }

    pub fn make_registers_of_memories(&mut self) {
        self.frontend += " -mem2reg";
    }

    pub fn run(&mut self, script: &str) -> Fallible<Output> {
        match self.run_once(script) {
            // The cause may be a name that SystemVerilog reserves.
            Err(error) if self.may_be_old_verilog && error.message.contains("syntax error") => {
                self.frontend = self.frontend.replace(" -sv", "");
                self.run_once(script).or(Err(error))
            }
            result => result,
        }
    }

    fn run_once(&self, script: &str) -> Fallible<Output> {
        let netlist_path = self.folder.path().join("netlist.json");
        let log_path = self.folder.path().join("log");
        let frontend = format!("{} -dump_ast1 -dump_ast2 -no_dump_ptr", self.frontend);
        let mut command = self.tool.command();
        command.args(["-q", "-f", &frontend, "-p", script, "-b", "json"]);
        command.arg("-o").arg(&netlist_path);
        command.arg("-l").arg(&log_path);
        command.args(&self.paths);
        let Exited { status, said } = self.tool.run(&mut command, self.limits)?.map_err(stopped)?;
        let said = self.with_users_paths(said.trim());
        if !status.success() {
            return Err(Diagnostic::new(format!("Yosys failed ({status}):\n{said}")));
        }
        let netlist = take_file(&netlist_path).unwrap_or_default();
        let log = take_file(&log_path);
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

fn cannot_prepare(error: io::Error) -> Diagnostic {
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
