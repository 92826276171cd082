//! Ctrl-C. Work that can end in good order listens for it; at other times it ends the process.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};

static REQUESTED: AtomicBool = AtomicBool::new(false);
static LISTENERS: AtomicUsize = AtomicUsize::new(0);

/// The shell's exit code for a command that Ctrl-C has ended.
pub const EXIT_CODE: u8 = 130;

/// For the command line only. The library leaves signals alone.
pub fn install_handler() {
    let installed = ctrlc::set_handler(|| {
        REQUESTED.store(true, SeqCst);
        if LISTENERS.load(SeqCst) == 0 {
            std::process::exit(EXIT_CODE.into());
        }
    });
    if let Err(error) = installed {
        log::warn!("Ctrl-C will end the run without a report: {error}");
    }
}

pub fn is_requested() -> bool {
    REQUESTED.load(SeqCst)
}

/// While there is one, Ctrl-C does not end the process.
pub struct Listener(());

impl Listener {
    pub fn new() -> Listener {
        LISTENERS.fetch_add(1, SeqCst);
        Listener(())
    }

    pub fn is_interrupted(&self) -> bool {
        is_requested()
    }
}

impl Drop for Listener {
    fn drop(&mut self) {
        LISTENERS.fetch_sub(1, SeqCst);
    }
}
