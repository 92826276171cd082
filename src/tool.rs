//! Runs ABC or Yosys, and never leaves one running.

use std::io::{self, Read, Seek};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::time::Duration;

use crate::interrupt::Listener;
use crate::memory;
use crate::source::{Diagnostic, ErrorKind, Fallible};
use crate::watchdog::{self, Ending, Limits};

const TICK: Duration = Duration::from_millis(2);
const LONGEST_OUTPUT: u64 = 16 << 20;

pub struct Tool {
    name: &'static str,
    path: PathBuf,
}

/// A tool that has ended by itself.
pub struct Exited {
    pub status: ExitStatus,
    /// Its standard output and standard error together.
    pub said: String,
}

impl Tool {
    /// `chosen` is the user's `--abc` or `--yosys`. Else it is the first of `commands` on the PATH.
    pub fn find(
        name: &'static str,
        chosen: Option<&Path>,
        commands: &[&str],
        package: &str,
    ) -> Fallible<Tool> {
        let found = match chosen {
            Some(path) => which::which(path)
                .map_err(|_| format!("{} is no program that can be run", path.display())),
            None => commands
                .iter()
                .find_map(|command| which::which(command).ok())
                .ok_or(format!("{name} is not on the PATH")),
        };
        let help = format!(
            "install {name} (Debian: `apt install {package}`), or say where it is with `--{} PATH`",
            name.to_lowercase()
        );
        let path = found.map_err(|message| {
            Diagnostic::new(message)
                .of_kind(ErrorKind::Environment)
                .help(help)
        })?;
        // It may be run in another folder.
        let path = std::path::absolute(&path).unwrap_or(path);
        Ok(Tool { name, path })
    }

    pub fn command(&self) -> Command {
        Command::new(&self.path)
    }

    /// The inner error says why we ended the tool. Its memory counts as ours.
    pub fn run(&self, command: &mut Command, limits: Limits) -> Fallible<Result<Exited, Ending>> {
        let result = watchdog::keeping_own_watch(|watched| {
            let limits = Limits {
                deadline: limits.deadline.or(watched.deadline),
                max_memory: limits.max_memory.or(watched.max_memory),
            };
            match supervise(command, limits) {
                Ok(ended) => ended.map(Ok),
                Err(error) => Ok(Err(error)),
            }
        });
        match result {
            Ok(Ok(exited)) => Ok(Ok(exited)),
            Err(ending) => Ok(Err(ending)),
            Ok(Err(error)) => {
                let path = self.path.display();
                Err(
                    Diagnostic::new(format!("cannot run {} at {path}: {error}", self.name))
                        .of_kind(ErrorKind::Environment),
                )
            }
        }
    }
}

/// A child that is killed, with all that it has started, when this is dropped.
struct Supervised(Child);

impl Drop for Supervised {
    fn drop(&mut self) {
        #[cfg(unix)]
        let _ = rustix::process::kill_process_group(
            rustix::process::Pid::from_child(&self.0),
            rustix::process::Signal::KILL,
        );
        _ = self.0.kill();
        _ = self.0.wait();
    }
}

fn supervise(command: &mut Command, limits: Limits) -> io::Result<Result<Exited, Ending>> {
    let listener = Listener::new();
    // Unlike a pipe, a file cannot fill up and block the child.
    let mut output = tempfile::tempfile()?;
    command.stdin(Stdio::null());
    command.stdout(output.try_clone()?);
    command.stderr(output.try_clone()?);
    #[cfg(unix)]
    std::os::unix::process::CommandExt::process_group(command, 0);
    let mut child = Supervised(command.spawn()?);
    loop {
        if let Some(status) = child.0.try_wait()? {
            let mut bytes = vec![];
            output.rewind()?;
            output.take(LONGEST_OUTPUT).read_to_end(&mut bytes)?;
            let said = String::from_utf8_lossy(&bytes).into_owned();
            return Ok(Ok(Exited { status, said }));
        }
        if listener.is_interrupted() {
            return Ok(Err(Ending::Interrupted));
        }
        if let Some(ending) = left_beside(&child.0, limits).reached() {
            return Ok(Err(ending));
        }
        std::thread::sleep(TICK);
    }
}

/// What `child` leaves of `limits` for this process.
fn left_beside(child: &Child, limits: Limits) -> Limits {
    let max_memory = limits.max_memory.map(|limit| {
        let taken = memory::resident_in(child.id()).unwrap_or(0);
        limit.saturating_sub(taken)
    });
    Limits {
        max_memory,
        ..limits
    }
}
