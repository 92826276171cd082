//! Has Yosys turn Verilog into a flat netlist of ANDs and flip-flops.
//!
//! Yosys's scripts cannot quote every name. So files go on its command line, and the script holds
//! only names that we have checked or made.

use std::path::{Path, PathBuf};
use std::time::Instant;

use num_bigint::BigInt;
use serde_json::Value;

use super::netlist;
use crate::miter::Foreign;
use crate::source::{Diagnostic, Fallible, decode};
use crate::tool::{Ending, Tool};

/// No pass here may use an undefined value or a missing reset value to its advantage.
const PASSES: &str = "proc; flatten; setattr -set keep 1 w:\\*; opt_clean; memory_collect; memory_map; \
                      async2sync; dffunmap; techmap; dffunmap; aigmap";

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
    let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    [".v", ".sv", ".vh", ".svh"].iter().any(|extension| name.trim_end_matches(".gz").ends_with(extension))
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
        let base =
            Some(std::env::temp_dir()).filter(|folder| folder.to_str().is_some_and(is_plain)).unwrap_or("/tmp".into());
        let folder = tempfile::tempdir_in(base).map_err(io_error)?;
        let mut staging = Staging { folder, paths: vec![], frontend: "verilog -sv -formal".into(), renamings: vec![] };
        job.include_folders.iter().try_for_each(|folder| staging.include(folder))?;
        for file in job.files {
            let text =
                decode(&file.bytes).ok_or_else(|| Diagnostic::new(format!("{} is not text", file.path.display())))?;
            let text = text.replace('\u{a0}', " ");
            let is_pattern = file.path.to_str().is_none_or(|path| path.contains(['*', '?', '[', '\\', '"']));
            if text.as_bytes() == file.bytes
                && !is_pattern
                && file.path.extension().is_some_and(|extension| extension != "gz")
            {
                staging.paths.push(Path::new(".").join(&file.path));
                continue;
            }
            let copy = staging.folder.path().join(format!("source{}.sv", staging.paths.len()));
            std::fs::write(&copy, text).map_err(io_error)?;
            staging.renamings.push((copy.display().to_string(), file.path.display().to_string()));
            staging.paths.push(copy);
            staging.include(Path::new(".").join(&file.path).parent().unwrap_or(Path::new(".")))?;
        }
        Ok(staging)
    }

    fn include(&mut self, folder: &Path) -> Fallible<()> {
        let target = folder
            .canonicalize()
            .map_err(|error| Diagnostic::new(format!("cannot read {}: {error}", folder.display())))?;
        let link = self.folder.path().join(format!("include{}.d", self.renamings.len()));
        #[cfg(unix)]
        std::os::unix::fs::symlink(target, &link).map_err(io_error)?;
        #[cfg(windows)]
        std::os::windows::fs::symlink_dir(target, &link).map_err(io_error)?;
        self.frontend += &format!(" -I{}", link.display());
        self.renamings.push((link.display().to_string(), folder.display().to_string()));
        Ok(())
    }

    fn renamed(&self, text: &str) -> String {
        self.renamings.iter().fold(text.to_owned(), |text, (ours, theirs)| text.replace(ours, theirs))
    }

    /// The netlist, and what Yosys said.
    fn run(&self, yosys: &Tool, script: &str, deadline: Option<Instant>) -> Fallible<(Value, String)> {
        let output = self.folder.path().join("netlist.json");
        let mut command = yosys.command();
        command.args(["-q", "-f", &self.frontend, "-p", script, "-b", "json", "-o"]).arg(&output).args(&self.paths);
        let Ending::Exited(status, said) = yosys.run(&mut command, deadline)? else {
            return Err(Diagnostic::new("Yosys did not finish in time, and was stopped").help("raise `--timeout`"));
        };
        let said = self.renamed(said.trim());
        if !status.success() {
            return Err(Diagnostic::new(format!("Yosys failed ({status}):\n{said}")));
        }
        let netlist = std::fs::read(output).ok().and_then(|bytes| serde_json::from_slice(&bytes).ok());
        Ok((netlist.ok_or_else(|| Diagnostic::new(format!("Yosys wrote no netlist\n{said}")))?, said))
    }
}

pub fn read(job: &Job) -> Fallible<Synthesised> {
    let yosys = Tool::find("Yosys", job.yosys, &["yosys"], "yosys")?;
    let mut staging = Staging::new(job)?;
    let mut defined = vec![];
    for (name, value) in job.defines.iter().filter(|(name, _)| job.files.iter().any(|file| uses_macro(file, name))) {
        if !is_plain(&format!("{name}={value}")) {
            return Err(Diagnostic::new(format!("the value of the macro `{name}` must be one word")));
        }
        staging.frontend += &format!(" -D{name}={value}");
        defined.push(name.clone());
    }
    let mut hierarchy = match job.top {
        Some(top) if is_plain(top) => format!("hierarchy -check -top \\{}", top.trim_start_matches('\\')),
        Some(top) => return Err(Diagnostic::new(format!("`{top}` is no name of a Verilog module"))),
        None => format!("hierarchy -check -top \\{}", only_top(&staging.run(&yosys, "proc", job.deadline)?.0)?),
    };
    if !job.defines.is_empty() {
        let (netlist, _) = staging.run(&yosys, &format!("{}; proc", hierarchy.replace(" -check", "")), job.deadline)?;
        let parameters = &netlist::top_module(&netlist)?.1["parameter_default_values"];
        for (name, value) in job.defines.iter().filter(|(name, _)| parameters.get(name).is_some()) {
            hierarchy += &format!(" -chparam {name} {}", parameter_value(name, value)?);
            defined.push(name.clone());
        }
    }
    let (netlist, said) = staging.run(&yosys, &format!("{hierarchy}; {PASSES}"), job.deadline)?;
    let foreign = netlist::read(&netlist, &|text| staging.renamed(text))?;
    let warnings = said.lines().filter(|line| line.contains("Warning: ") && !line.contains("Replacing memory"));
    Ok(Synthesised {
        foreign,
        defined,
        warnings: warnings.map(|line| Diagnostic::new(line.replace("Warning: ", "Yosys: "))).collect(),
    })
}

fn uses_macro(file: &VerilogFile, name: &str) -> bool {
    let text = decode(&file.bytes).unwrap_or_default();
    let words: Vec<&str> =
        text.split(|character: char| !character.is_ascii_alphanumeric() && !"_`".contains(character)).collect();
    let words: Vec<&str> = words.into_iter().filter(|word| !word.is_empty()).collect();
    words.windows(2).any(|pair| {
        pair[1].strip_prefix('`') == Some(name) || pair[1] == name && ["`ifdef", "`ifndef", "`elsif"].contains(&pair[0])
    })
}

/// As a Verilog literal of at least 32 bits, signed like an integer.
fn parameter_value(name: &str, value: &str) -> Fallible<String> {
    let number = super::table::parse_integer(value)
        .ok_or_else(|| Diagnostic::new(format!("the parameter `{name}` needs a number, not `{value}`")))?;
    let width = (number.bits() + 1).max(32);
    Ok(format!("{width}'sh{:x}", number & ((BigInt::from(1) << width) - 1)))
}

/// The one module that no other uses.
fn only_top(netlist: &Value) -> Fallible<String> {
    let modules: Vec<(&String, &Value)> = netlist::entries(&netlist["modules"]).collect();
    let is_used = |name: &str| {
        modules.iter().flat_map(|(_, module)| netlist::entries(&module["cells"])).any(|(_, cell)| cell["type"] == name)
    };
    let tops: Vec<&str> = modules.iter().map(|(name, _)| name.as_str()).filter(|name| !is_used(name)).collect();
    match tops[..] {
        [top] if is_plain(top) => Ok(top.trim_start_matches('\\').to_owned()),
        [] => Err(Diagnostic::new("the Verilog has no top module")),
        _ => Err(Diagnostic::new(format!("each of {} could be the top module", tops.join(", ")))
            .help("pick one with `--top NAME`")),
    }
}
