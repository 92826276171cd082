//! The Verilog that is to be read, and how.

use std::path::{Path, PathBuf};
use std::time::Instant;

use crate::reader::InputFile;

pub struct Job<'a> {
    pub files: &'a [InputFile],
    pub top: Option<&'a str>,
    pub include_folders: &'a [PathBuf],
    pub defines: &'a [(String, String)],
    pub yosys: Option<&'a Path>,
    pub deadline: Option<Instant>,
}
