//! Has Yosys turn Verilog into a flat netlist of ANDs and flip-flops.
//!
//! Yosys's scripts cannot quote every name. So files go on its command line, and the script holds
//! only names that we have checked or made.

mod cells;
mod declarations;
mod json;
mod names;
mod netlist;

use std::path::{Path, PathBuf};
use std::time::Instant;

use num_bigint::BigInt;
use serde_json::Value;

use self::netlist::Netlist;
use crate::reader::Foreign;
use crate::source::{Diagnostic, Fallible, decode, parse_integer, read_bytes};
use crate::tool::{Exited, Tool};
use crate::watchdog::{Ending, Limits};

/// No pass here may use an undefined value or a missing reset value to its advantage, or drop a name.
/// `chformal -early` makes a clocked statement speak of the cycle in which it is reached.
const PASSES: &str = "setattr -mod -unset keep_hierarchy; setattr -unset keep_hierarchy; proc; flatten; chformal -early; \
                      async2sync; dffunmap; techmap t:$shiftx t:$div %u t:$mod %u %n; dffunmap; aigmap t:$_*";
const MOST_INCLUDES: usize = 1000;

pub struct VerilogFile {
    pub path: PathBuf,
    pub bytes: Vec<u8>,
}

pub struct Job<'a> {
    pub files: &'a [VerilogFile],
    pub top: Option<&'a str>,
    pub include_folders: &'a [PathBuf],
    pub defines: &'a [(String, String)],
    pub yosys: Option<&'a Path>,
    pub deadline: Option<Instant>,
}

pub struct Synthesised {
    pub foreign: Foreign,
    /// The names of `-D` that were a parameter or a macro.
    pub defined: Vec<String>,
    pub warnings: Vec<Diagnostic>,
}

pub fn is_verilog(path: &Path) -> bool {
    let name = path
        .file_name()
        .unwrap_or_default()
        .to_string_lossy()
        .to_lowercase();
    [".v", ".sv", ".vh", ".svh"]
        .iter()
        .any(|extension| name.trim_end_matches(".gz").ends_with(extension))
}

/// Whether Yosys's script takes `word` for one word and no more.
fn is_plain(word: &str) -> bool {
    !word.is_empty()
        && !word.contains(|character: char| character.is_whitespace() || character.is_control())
        && !word.ends_with(';')
}

fn io_error(error: std::io::Error) -> Diagnostic {
    Diagnostic::new(format!("cannot prepare the files for Yosys: {error}"))
}

/// The files as Yosys gets them.
struct Staging {
    folder: tempfile::TempDir,
    paths: Vec<PathBuf>,
    frontend: String,
    /// What to call our own paths in messages.
    renamings: Vec<(String, String)>,
}

impl Staging {
    fn new(job: &Job) -> Fallible<Staging> {
        let base = Some(std::env::temp_dir())
            .filter(|folder| folder.to_str().is_some_and(is_plain))
            .unwrap_or("/tmp".into());
        let folder = tempfile::tempdir_in(base).map_err(io_error)?;
        let mut staging = Staging {
            folder,
            paths: vec![],
            frontend: "verilog -sv -formal -pwires".into(),
            renamings: vec![],
        };
        job.include_folders
            .iter()
            .try_for_each(|folder| staging.include(folder))?;
        for file in job.files {
            let text = decode(&file.bytes)
                .ok_or_else(|| Diagnostic::new(format!("{} is not text", file.path.display())))?;
            let text = text.replace('\u{a0}', " ");
            let is_pattern = file
                .path
                .to_str()
                .is_none_or(|path| path.contains(['*', '?', '[', '\\', '"']));
            if text.as_bytes() == file.bytes
                && !is_pattern
                && file
                    .path
                    .extension()
                    .is_some_and(|extension| extension != "gz")
            {
                staging.paths.push(Path::new(".").join(&file.path));
                continue;
            }
            let copy = staging
                .folder
                .path()
                .join(format!("source{}.sv", staging.paths.len()));
            std::fs::write(&copy, text).map_err(io_error)?;
            staging
                .renamings
                .push((copy.display().to_string(), file.path.display().to_string()));
            staging.paths.push(copy);
            staging.include(
                Path::new(".")
                    .join(&file.path)
                    .parent()
                    .unwrap_or(Path::new(".")),
            )?;
        }
        Ok(staging)
    }

    fn include(&mut self, folder: &Path) -> Fallible<()> {
        let target = folder.canonicalize().map_err(|error| {
            Diagnostic::new(format!("cannot read {}: {error}", folder.display()))
        })?;
        let link = self
            .folder
            .path()
            .join(format!("include{}.d", self.renamings.len()));
        #[cfg(unix)]
        std::os::unix::fs::symlink(target, &link).map_err(io_error)?;
        #[cfg(windows)]
        std::os::windows::fs::symlink_dir(target, &link).map_err(io_error)?;
        self.frontend += &format!(" -I{}", link.display());
        self.renamings
            .push((link.display().to_string(), folder.display().to_string()));
        Ok(())
    }

    fn renamed(&self, text: &str) -> String {
        self.renamings
            .iter()
            .fold(text.to_owned(), |text, (ours, theirs)| {
                text.replace(ours, theirs)
            })
    }

    /// If Yosys rejects files that all end in `.v`, it may be for a name that SystemVerilog reserves.
    fn run(&mut self, yosys: &Tool, script: &str, job: &Job) -> Fallible<Output> {
        self.run_once(yosys, script, job.deadline).or_else(|error| {
            let is_plain_verilog = |file: &VerilogFile| {
                file.path
                    .extension()
                    .is_some_and(|extension| extension.eq_ignore_ascii_case("v"))
            };
            if !error.message.contains("syntax error") || !job.files.iter().all(is_plain_verilog) {
                return Err(error);
            }
            self.frontend = self.frontend.replace(" -sv", "");
            self.run_once(yosys, script, job.deadline).or(Err(error))
        })
    }

    fn run_once(&self, yosys: &Tool, script: &str, deadline: Option<Instant>) -> Fallible<Output> {
        let [output, log] = ["netlist.json", "log"].map(|name| self.folder.path().join(name));
        let mut command = yosys.command();
        let frontend = format!("{} -dump_ast1 -dump_ast2 -no_dump_ptr", self.frontend);
        command
            .args(["-q", "-f", &frontend, "-p", script, "-b", "json", "-o"])
            .arg(&output)
            .arg("-l")
            .arg(&log)
            .args(&self.paths);
        let limits = Limits {
            deadline,
            max_memory: None,
        };
        let Exited { status, said } = yosys.run(&mut command, limits)?.map_err(stopped)?;
        let said = self.renamed(said.trim());
        if !status.success() {
            return Err(Diagnostic::new(format!("Yosys failed ({status}):\n{said}")));
        }
        let netlist = std::fs::read(output)
            .ok()
            .and_then(|bytes| serde_json::from_slice(&bytes).ok());
        let netlist =
            netlist.ok_or_else(|| Diagnostic::new(format!("Yosys wrote no netlist\n{said}")))?;
        Ok(Output {
            netlist,
            said,
            log: String::from_utf8_lossy(&std::fs::read(log).map_err(io_error)?).into_owned(),
        })
    }
}

fn stopped(ending: Ending) -> Diagnostic {
    let (reason, help) = match ending {
        Ending::OutOfMemory => ("reached the memory limit", "raise `--max-memory`"),
        Ending::OutOfAddressSpace => ("reached the memory limit", "raise `ulimit -v`"),
        _ => ("did not finish in time", "raise `--timeout`"),
    };
    Diagnostic::new(format!("Yosys {reason}, and was stopped")).help(help)
}

struct Output {
    netlist: Value,
    /// Its warnings.
    said: String,
    log: String,
}

pub fn read(job: &Job) -> Fallible<Synthesised> {
    let yosys = Tool::find("Yosys", job.yosys, &["yosys"], "yosys")?;
    let mut staging = Staging::new(job)?;
    let mut defined = vec![];
    let macros = if job.defines.is_empty() {
        vec![]
    } else {
        macros_used(job)
    };
    for (name, value) in job.defines.iter().filter(|(name, _)| macros.contains(name)) {
        if !is_plain(&format!("{name}={value}")) {
            return Err(Diagnostic::new(format!(
                "the value of the macro `{name}` must be one word"
            )));
        }
        staging.frontend += &format!(" -D{name}={value}");
        defined.push(name.clone());
    }
    let top = match job.top {
        Some(top) if is_plain(top) => top.trim_start_matches('\\').to_owned(),
        Some(top) => {
            return Err(Diagnostic::new(format!(
                "`{top}` is no name of a Verilog module"
            )));
        }
        None => only_top(&staging.run(&yosys, "proc", job)?.netlist)?,
    };
    let mut hierarchy = format!("hierarchy -check -top \\{top}");
    if !job.defines.is_empty() {
        let netlist = staging
            .run(&yosys, &format!("hierarchy -top \\{top}; proc"), job)?
            .netlist;
        let parameters = &json::top_module(&netlist)?.1["parameter_default_values"];
        for (name, value) in job
            .defines
            .iter()
            .filter(|(name, _)| parameters.get(name).is_some())
        {
            hierarchy += &format!(" -chparam {name} {}", parameter_value(name, value)?);
            defined.push(name.clone());
        }
    }
    let Output { netlist, said, log } =
        staging.run(&yosys, &format!("{hierarchy}; {PASSES}"), job)?;
    let foreign = Netlist::read(json::top_module(&netlist)?.1).and_then(|mut circuit| {
        let statements = names::statements(&mut circuit)?;
        Ok(Foreign {
            design: names::design(circuit, &top, &declarations::read(&log))?,
            ..statements
        })
    });
    let foreign = foreign.map_err(|mut error| {
        error.message = staging.renamed(&error.message);
        error
    })?;
    let warnings = said
        .lines()
        .filter(|line| line.contains("Warning: ") && !line.contains("Replacing memory"));
    Ok(Synthesised {
        foreign,
        defined,
        warnings: warnings
            .map(|line| Diagnostic::new(line.replace("Warning: ", "Yosys: ")))
            .collect(),
    })
}

/// The macros that the files, and those that they include, expand or test.
fn macros_used(job: &Job) -> Vec<String> {
    let mut texts: Vec<(PathBuf, Vec<u8>)> = job
        .files
        .iter()
        .map(|file| (file.path.clone(), file.bytes.clone()))
        .collect();
    let (mut macros, mut included) = (vec![], rustc_hash::FxHashSet::default());
    while let Some((path, bytes)) = texts.pop().filter(|_| included.len() < MOST_INCLUDES) {
        for rest in decode(&bytes).unwrap_or_default().split('`').skip(1) {
            let mut words = rest
                .split(|character: char| !character.is_ascii_alphanumeric() && character != '_')
                .filter(|word| !word.is_empty());
            match (words.next(), rest.split('"').nth(1)) {
                (Some("include"), Some(name)) => {
                    let folders = [Path::new(".")]
                        .into_iter()
                        .chain(path.parent())
                        .chain(job.include_folders.iter().map(PathBuf::as_path));
                    let found = folders
                        .map(|folder| folder.join(name))
                        .find(|path| path.is_file())
                        .filter(|path| included.insert(path.clone()));
                    texts.extend(
                        found.and_then(|path| Some((path.clone(), read_bytes(&path).ok()?))),
                    );
                }
                (Some("ifdef" | "ifndef" | "elsif"), _) => {
                    macros.extend(words.next().map(str::to_owned))
                }
                (word, _) => macros.extend(word.map(str::to_owned)),
            }
        }
    }
    macros
}

/// As a Verilog literal. A plain number has at least 32 bits, and is signed like an integer.
fn parameter_value(name: &str, value: &str) -> Fallible<String> {
    if value.contains('\'')
        && value
            .chars()
            .all(|character| character.is_ascii_alphanumeric() || "'_".contains(character))
    {
        return Ok(value.to_owned());
    }
    let number = parse_integer(value).ok_or_else(|| {
        Diagnostic::new(format!(
            "the parameter `{name}` needs a number, not `{value}`"
        ))
    })?;
    let width = (number.bits() + 1).max(32);
    Ok(format!(
        "{width}'sh{:x}",
        number & ((BigInt::from(1) << width) - 1)
    ))
}

/// The one module that no other uses.
fn only_top(netlist: &Value) -> Fallible<String> {
    let modules: Vec<(&String, &Value)> = json::entries(&netlist["modules"]).collect();
    let is_used = |name: &str| {
        modules
            .iter()
            .flat_map(|(_, module)| json::entries(&module["cells"]))
            .any(|(_, cell)| cell["type"] == name)
    };
    let tops: Vec<&str> = modules
        .iter()
        .map(|(name, _)| name.as_str())
        .filter(|name| !is_used(name))
        .collect();
    match tops[..] {
        [top] if is_plain(top) => Ok(top.trim_start_matches('\\').to_owned()),
        [] => Err(Diagnostic::new("the Verilog has no top module")),
        _ => Err(Diagnostic::new(format!(
            "each of {} could be the top module",
            tops.join(", ")
        ))
        .help("pick one with `--top NAME`")),
    }
}
