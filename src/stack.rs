//! Stack for recursion on the depth of the input.
//!
//! A walk over one tree, which nests at most [`limits::NESTING`] levels, is plain recursion, and
//! may count on [`limits::STACK_BYTES`]. Recursion that goes from tree to tree, as calls and
//! definitions do, passes through [`with_room`] on each level. Address space is thus taken only by
//! input that needs it, which matters under `ulimit -v`.

use std::thread::{Builder, JoinHandle};

use crate::limits;
use crate::source::{Error, ErrorKind};

/// Twice the room that is promised, so that most input never needs a second segment.
const SEGMENT_BYTES: usize = 2 * limits::STACK_BYTES;

/// Runs `task` on a stack that is large enough for any tree within the limits.
pub fn on_large_stack<T: Send>(task: impl FnOnce() -> T + Send) -> Result<T, Error> {
    std::thread::scope(|scope| {
        let thread = builder().spawn_scoped(scope, task).map_err(cannot_start)?;
        match thread.join() {
            Ok(result) => Ok(result),
            Err(panic) => std::panic::resume_unwind(panic),
        }
    })
}

/// Starts `task` on such a stack, and does not wait for it.
pub fn spawn(task: impl FnOnce() + Send + 'static) -> Result<JoinHandle<()>, Error> {
    builder().spawn(task).map_err(cannot_start)
}

fn builder() -> Builder {
    Builder::new().stack_size(SEGMENT_BYTES)
}

fn cannot_start(error: std::io::Error) -> Error {
    Error::of_kind(
        ErrorKind::Environment,
        format!("cannot start a thread: {error}"),
    )
}

/// Runs `task` with room for a walk over any tree, on a new segment of stack if need be.
pub fn with_room<T>(task: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(limits::STACK_BYTES, SEGMENT_BYTES, task)
}
