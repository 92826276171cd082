//! The exit codes.

use crate::interrupt;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub enum Exit {
    Passed = 0,
    Failed = 1,
    BadInput = 2,
    Undecided = 3,
    Fault = 4,
    Interrupted = interrupt::EXIT_CODE,
    /// As if SIGPIPE had ended us.
    ClosedPipe = 141,
}

/// What is said after a panic.
pub const OWN_FAULT: &str = "that is a fault of serecheck's own; please report it with your input";
