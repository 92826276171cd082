//! The options for reading.

use crate::property::Encoding;
use crate::reader::VerilogOptions;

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
    pub(crate) encoding: Encoding,
    pub(crate) reset: Option<String>,
    pub(crate) verilog: VerilogOptions,
    /// Only the debugger does.
    pub(crate) wants_journal: bool,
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
            encoding: Encoding::default(),
            reset: None,
            verilog: VerilogOptions::default(),
            wants_journal: false,
            deadline: None,
        }
    }
}
