//! What is asked of one elaboration.

/// The name of an assumption. No label has a space.
pub const RESET_RELEASED: &str = "reset released";

#[derive(Clone, Copy, Debug)]
pub struct Settings {
    pub int_width: usize,
    pub unwind: usize,
    pub runtime_checks: bool,
    pub purpose: Purpose,
    pub edition: Edition,
}

/// Whatever the purpose, the design's inputs and unset latches come first, and in the same order.
/// So a run of one model is a run of the others.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    Check,
    Simulate,
    /// The same, on values from a recording. Of `--reset` there is only the assumption
    /// [`RESET_RELEASED`], which is broken in just the cycles in which the reset holds.
    Recording,
    /// Also keep a [`Journal`](crate::circuit::Journal).
    Debug,
    /// Leave the design out, so that its signals are inputs.
    MonitorsOnly,
}

impl Purpose {
    /// Whether a solver is there to pick the attempt that fails.
    pub fn has_solver(self) -> bool {
        matches!(self, Purpose::Check | Purpose::Debug)
    }
}

/// How monitors and added checks are wired, which decides the latches that a witness lists.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Edition {
    /// It keeps no locals and checks in every cycle. It only serves to read old witnesses, and
    /// no verdict may rest on it.
    First,
    /// It has a latch for each cycle of a delay, however long. It too only reads old witnesses.
    Second,
    Present,
}
