//! The options for reading.

use crate::property::Encoding;
use crate::reader::{Frontend, VerilogOptions, View};
use crate::source::{Diagnostic, Fallible};

/// How to read the files.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct LoadOptions {
    /// Values for constants and Verilog parameters, as `-D NAME=VALUE` gives them.
    pub defines: Vec<(String, String)>,
    /// The top Verilog module.
    pub top: Option<String>,
    /// The width of `int`.
    pub int_width: usize,
    /// How deep loops and recursion that data decides are unrolled.
    pub unwind: usize,
    pub(crate) runtime_checks: bool,
    pub(crate) skips_unsupported: bool,
    pub(crate) encoding: Encoding,
    pub(crate) reset: Option<String>,
    pub(crate) verilog: VerilogOptions,
    /// Only the debugger does.
    pub(crate) wants_journal: bool,
    pub(crate) view: View,
    /// When Yosys must have finished.
    pub(crate) deadline: Option<std::time::Instant>,
}

impl Default for LoadOptions {
    fn default() -> Self {
        LoadOptions {
            defines: vec![],
            top: None,
            int_width: 32,
            unwind: 16,
            runtime_checks: false,
            skips_unsupported: false,
            encoding: Encoding::default(),
            reset: None,
            verilog: VerilogOptions::default(),
            wants_journal: false,
            view: View::Whole,
            deadline: None,
        }
    }
}

impl LoadOptions {
    /// Refuses an option that would have no effect. Without Verilog there is no `frontend`.
    pub(super) fn ensure_honoured(&self, frontend: Option<Frontend>) -> Fallible<()> {
        let verilog = &self.verilog;
        let for_both = [
            ("--top", self.top.is_some()),
            ("-I", !verilog.include_folders.is_empty()),
            ("-U", !verilog.undefines.is_empty()),
            ("-y", !verilog.library_folders.is_empty()),
        ];
        let for_native = [
            ("+libext+", !verilog.library_extensions.is_empty()),
            ("-v", !verilog.library_files.is_empty()),
            ("--blackbox", !verilog.blackboxes.is_empty()),
            ("--cut", !verilog.cuts.is_empty()),
            ("--one-clock", verilog.one_clock),
            ("--clock", !verilog.clock_periods.is_empty()),
        ];
        let first_given = |options: &[(&'static str, bool)]| {
            let mut options = options.iter();
            options.find_map(|&(option, is_given)| is_given.then_some(option))
        };
        match frontend {
            None if let Some(option) = first_given(&for_both).or(first_given(&for_native)) => {
                Err(Diagnostic::new(format!(
                    "`{option}` is for Verilog, and no file ends in `.v` or `.sv`"
                )))
            }
            Some(Frontend::Native) => Ok(()),
            Some(_) if let Some(option) = first_given(&for_native) => {
                let error = Diagnostic::new(format!("`{option}` does not work through Yosys"));
                Err(error.help("leave out `--frontend yosys` and `--yosys`"))
            }
            _ => Ok(()),
        }
    }
}
