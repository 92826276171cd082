//! What a reader of designs is asked, and what it hands over.
//!
//! A new reader is a folder with a [`Reader`] in it, and a line in `model/inputs.rs`.

use std::path::{Path, PathBuf};
use std::time::Instant;

use crate::aig::Lit;
use crate::circuit::Imported;
use crate::miter::Check;
use crate::property::Kind;
use crate::source::{Diagnostic, Fallible, Sources};

pub trait Reader {
    /// Whether the file is in its language.
    fn claims(&self, file: &InputFile) -> bool;

    /// Whether `--top` and `-I` mean anything to it.
    fn has_modules(&self) -> bool;

    /// Reads all the files that it has claimed, as one design. Text that it adds to `sources` can
    /// be pointed at by its errors and its [journal](Imported::journal).
    fn read(
        &self,
        files: &[InputFile],
        request: &Request,
        sources: &mut Sources,
    ) -> Fallible<Foreign>;
}

pub struct InputFile {
    pub path: PathBuf,
    /// For messages.
    pub name: String,
    pub bytes: Vec<u8>,
}

impl InputFile {
    pub fn new(path: PathBuf, bytes: Vec<u8>) -> InputFile {
        let name = if path.as_os_str() == "-" {
            "<stdin>".to_owned()
        } else {
            path.display().to_string()
        };
        InputFile { path, name, bytes }
    }
}

/// The options that concern a reader.
#[derive(Clone, Copy)]
pub struct Request<'a> {
    pub top: Option<&'a str>,
    pub include_folders: &'a [PathBuf],
    pub defines: &'a [(String, String)],
    pub yosys: Option<&'a Path>,
    /// When an outside tool must have finished.
    pub deadline: Option<Instant>,
    pub has_property_files: bool,
}

/// Which inputs and latches a witness lists.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum WitnessLayout {
    /// Those in the unreduced cone of its property.
    #[default]
    Cone,
    /// All, so that it fits the user's own file.
    WholeCircuit,
}

/// A design from another tool, with the properties that it brings along.
#[derive(Clone, Debug, Default)]
pub struct Foreign {
    pub design: Imported,
    pub constraints: Vec<(String, Lit)>,
    pub fairness: Vec<Lit>,
    pub checks: Vec<OwnCheck>,
    /// For when nothing is added to the design.
    pub witness_layout: WitnessLayout,
    /// The names of `-D` that it has used.
    pub defined: Vec<String>,
    /// Each with its code.
    pub warnings: Vec<(&'static str, Diagnostic)>,
}

#[derive(Clone, Debug)]
pub struct OwnCheck {
    pub name: String,
    pub kind: Kind,
    pub check: Check,
    pub onset: Onset,
}

/// Where a foreign design's own property starts under `--reset`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Onset {
    /// It speaks of the initial state, so it would never be looked at after the reset.
    CycleZero,
    AfterReset,
}
