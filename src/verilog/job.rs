//! The Verilog that is to be read, and how.

use std::path::{Path, PathBuf};
use std::time::Instant;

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

pub fn is_verilog(path: &Path) -> bool {
    let name = path
        .file_name()
        .unwrap_or_default()
        .to_string_lossy()
        .to_lowercase();
    let unpacked = name.trim_end_matches(".gz");
    [".v", ".sv", ".vh", ".svh"]
        .iter()
        .any(|extension| unpacked.ends_with(extension))
}
