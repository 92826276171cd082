//! What a reader of designs is asked, and what it hands over.
//!
//! A new reader is a folder with a [`Reader`] in it, and a line in `model/inputs.rs`.

use std::path::PathBuf;
use std::time::Instant;

use crate::aig::Lit;
use crate::circuit::{Imported, SignalId};
use crate::miter::Check;
use crate::property::{Directive, Kind};
use crate::source::{Diagnostic, Sources, Span};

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
    ) -> Result<Foreign, Vec<Diagnostic>>;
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
    pub defines: &'a [(String, String)],
    pub verilog: &'a VerilogOptions,
    /// When an outside tool must have finished.
    pub deadline: Option<Instant>,
    pub has_property_files: bool,
    /// Whether `--reset` takes up cycle 0.
    pub has_reset: bool,
    pub runtime_checks: bool,
    /// Whether the [journal](Imported::journal) will be read.
    pub wants_journal: bool,
    pub view: View,
}

/// Where the values of a design's signals come from. A reader may give the whole for any view.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum View {
    /// From the design.
    #[default]
    Whole,
    /// From a recording, so each has [taps](Imported::taps).
    Recorded,
    /// From the ports of a module that holds the checks alone. Bound instances and checkers keep
    /// their logic, and several clocks get [ticks](Imported::ticks).
    Monitors,
}

impl Request<'_> {
    /// Whether some text will name the design's variables and constants.
    pub fn names_signals(&self) -> bool {
        self.has_property_files || self.has_reset || self.wants_journal
    }
}

/// The options that mean something to Verilog alone.
#[derive(Clone, Debug, Default)]
pub struct VerilogOptions {
    pub frontend: Frontend,
    pub yosys: Option<PathBuf>,
    pub include_folders: Vec<PathBuf>,
    /// Where a module that no file defines is looked for, by its name.
    pub library_folders: Vec<PathBuf>,
    /// How the names of the files in those folders may end, such as `.vlib`. If there is none,
    /// they end as Verilog files usually do.
    pub library_extensions: Vec<String>,
    /// The files whose modules count only where they are needed. They are read last.
    pub library_files: Vec<PathBuf>,
    /// Macros that are not defined at the start.
    pub undefines: Vec<String>,
    /// Modules whose outputs are free.
    pub blackboxes: Vec<String>,
    /// Signals that are free.
    pub cuts: Vec<String>,
    /// Whether every edge is taken as the same one.
    pub one_clock: bool,
    /// Clock inputs that are regular, each with its period in steps, which is at least 2.
    pub clock_periods: Vec<(String, usize)>,
}

/// Who reads Verilog.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Frontend {
    /// serecheck's own reader
    #[default]
    Native,
    /// Yosys, as a second opinion
    Yosys,
    /// The route through Yosys as it was when witnesses had no names. Only those are read with it.
    #[value(skip)]
    FirstEdition,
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
    /// For Verilog, who has read it.
    pub frontend: Frontend,
    /// The names of `-D` that it has used.
    pub defined: Vec<String>,
    /// Each with its code.
    pub warnings: Vec<(&'static str, Diagnostic)>,
}

#[derive(Clone, Debug)]
pub struct OwnCheck {
    pub name: String,
    pub kind: Kind,
    pub claim: Claim,
    /// A directive has its own start.
    pub onset: Onset,
    /// If its reader knows the text.
    pub statement: Option<OwnStatement>,
}

#[derive(Clone, Debug)]
pub enum Claim {
    Ready(Check),
    /// It needs a monitor. This and the next may also be assumptions.
    Temporal(Box<Directive>),
    /// With the reason.
    Unsupported(Diagnostic),
}

/// The text that a design's own check comes from.
#[derive(Clone, Debug)]
pub struct OwnStatement {
    pub span: Span,
    /// The instances and generate blocks around it, such as `u.lane[1]`. The top's is empty.
    pub scope: String,
    /// Its name without the generate blocks, which is what Yosys 0.23 calls it.
    pub short_name: String,
    /// Holds in the cycles in which it is checked.
    pub reached: Lit,
    /// The condition after its `disable iff`.
    pub disabled_by: Option<Span>,
    /// The signals that its condition names.
    pub reads: Vec<SignalId>,
}

/// Where a foreign design's own property starts under `--reset`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Onset {
    /// It speaks of the initial state, so it would never be looked at after the reset.
    CycleZero,
    AfterReset,
}
