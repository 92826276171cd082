//! Ctrl-C. Work that can end in good order listens for it; at other times it ends the process.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};

static REQUESTED: AtomicBool = AtomicBool::new(false);
static LISTENERS: AtomicUsize = AtomicUsize::new(0);

/// The shell's exit code for a command that Ctrl-C has ended.
const INTERRUPTED: i32 = 130;

/// For the command line only. The library leaves signals alone.
pub fn install_handler() {
    let installed = ctrlc::set_handler(|| {
        REQUESTED.store(true, SeqCst);
        if LISTENERS.load(SeqCst) == 0 {
            std::process::exit(INTERRUPTED);
        }
    });
    if let Err(error) = installed {
        log::warn!("Ctrl-C will end the run without a report: {error}");
    }
}

pub struct Listener(());

impl Listener {
    pub fn new() -> Listener {
        LISTENERS.fetch_add(1, SeqCst);
        Listener(())
    }

    pub fn is_interrupted(&self) -> bool {
        REQUESTED.load(SeqCst)
    }
}

impl Drop for Listener {
    fn drop(&mut self) {
        LISTENERS.fetch_sub(1, SeqCst);
    }
}
