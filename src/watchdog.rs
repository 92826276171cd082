//! Holds a run to its time and its memory.
//!
//! The engines ask whether they may go on. Work that never asks, such as reading a design, runs
//! [`within`] the limits: on a thread of its own, which is left behind when one is reached. So a
//! reader needs to know nothing of limits to be held to them.

use std::cell::OnceCell;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use crate::source::Error;
use crate::{memory, stack};

/// In this time a thread can fill no more than about 10 MiB.
const TICK: Duration = Duration::from_millis(4);

/// What watched work may take under any limits, so that a small design gets its usual report.
const LEAST_TIME: Duration = Duration::from_millis(250);
const LEAST_BYTES: usize = 8 << 20;

#[derive(Clone, Copy, Debug, Default)]
pub struct Limits {
    pub deadline: Option<Instant>,
    /// In bytes of RAM.
    pub max_memory: Option<usize>,
}

/// Why a run has ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    Finished,
    OutOfTime,
    OutOfMemory,
    OutOfAddressSpace,
    Interrupted,
}

impl Limits {
    /// The limit that has been reached, if there is one.
    pub fn reached(&self) -> Option<Ending> {
        if self
            .deadline
            .is_some_and(|deadline| Instant::now() >= deadline)
        {
            Some(Ending::OutOfTime)
        } else if self
            .max_memory
            .is_some_and(|limit| memory::resident() > limit)
        {
            Some(Ending::OutOfMemory)
        } else if memory::is_address_space_short() {
            Some(Ending::OutOfAddressSpace)
        } else {
            None
        }
    }

    fn with_least_allowance(self) -> Limits {
        Limits {
            deadline: self
                .deadline
                .map(|deadline| deadline.max(Instant::now() + LEAST_TIME)),
            max_memory: self
                .max_memory
                .map(|limit| limit.max(memory::resident() + LEAST_BYTES)),
        }
    }
}

struct Watch {
    limits: Limits,
    /// Whether a limit has been noticed, by the watchdog or by the thread itself. Only the first to
    /// notice reports it. The lock is held while the thread must not be left behind.
    is_over: Mutex<bool>,
}

thread_local! {
    static WATCH: OnceCell<Arc<Watch>> = const { OnceCell::new() };
}

/// The result of `task`, or the limit that was reached first. In that case the task runs on
/// unheeded, until it or the process ends.
pub fn within<T: Send + 'static>(
    limits: Limits,
    task: impl FnOnce() -> Result<T, Error> + Send + 'static,
) -> Result<Result<T, Ending>, Error> {
    let watch = Arc::new(Watch {
        limits: limits.with_least_allowance(),
        is_over: Mutex::new(false),
    });
    let (sender, results) = channel();
    let own_watch = watch.clone();
    let thread = stack::spawn(move || {
        _ = WATCH.with(|watch| watch.set(own_watch));
        _ = sender.send(task());
    })?;
    loop {
        match results.recv_timeout(TICK) {
            Ok(result) => return result.map(Ok),
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => {
                let panic = thread.join().expect_err("only a panic sends no result");
                std::panic::resume_unwind(panic);
            }
        }
        if let Ok(mut is_over) = watch.is_over.try_lock()
            && !*is_over
            && let Some(ending) = watch.limits.reached()
        {
            *is_over = true;
            return Ok(Err(ending));
        }
    }
}

/// For work that must not be left behind, because it has a child process to end. The watch on this
/// thread rests meanwhile, so `task` must keep the limits that it is given, and say which ended it.
pub fn keeping_own_watch<T>(task: impl FnOnce(Limits) -> Result<T, Ending>) -> Result<T, Ending> {
    let Some(watch) = WATCH.with(|watch| watch.get().cloned()) else {
        return task(Limits::default());
    };
    let mut is_over = watch.is_over.lock().unwrap_or_else(PoisonError::into_inner);
    if *is_over {
        // The thread has been left behind, and a child would outlive the process.
        return Err(Ending::Interrupted);
    }
    let result = task(watch.limits);
    *is_over = result.is_err();
    result
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_task_that_never_ends_is_left_at_the_deadline() {
        let (_keeps_it_waiting, never) = channel::<()>();
        let limits = Limits {
            deadline: Some(Instant::now()),
            max_memory: None,
        };
        let result = within(limits, move || Ok(never.recv().is_ok()));
        assert_eq!(result.unwrap(), Err(Ending::OutOfTime));
    }

    #[test]
    #[should_panic(expected = "the task's own message")]
    fn a_panic_reaches_the_caller() {
        _ = within::<()>(Limits::default(), || panic!("the task's own message"));
    }
}
