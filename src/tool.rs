//! Runs ABC or Yosys, and never leaves one running.

use std::io::{Read, Seek};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};

use crate::interrupt::Listener;
use crate::source::{Diagnostic, Fallible};

pub struct Tool {
    name: &'static str,
    path: PathBuf,
}

pub enum Ending {
    /// With all that it printed.
    Exited(ExitStatus, String),
    /// We ended it, at the deadline or on Ctrl-C.
    Killed,
}

impl Tool {
    /// `chosen` is the user's `--abc` or `--yosys`.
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
        let path = found.map_err(|message| Diagnostic::new(message).help(help))?;
        Ok(Tool {
            name,
            path: std::path::absolute(&path).unwrap_or(path),
        })
    }

    pub fn command(&self) -> Command {
        Command::new(&self.path)
    }

    pub fn run(&self, command: &mut Command, deadline: Option<Instant>) -> Fallible<Ending> {
        supervise(command, deadline).map_err(|error| {
            Diagnostic::new(format!(
                "cannot run {} at {}: {error}",
                self.name,
                self.path.display()
            ))
        })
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

fn supervise(command: &mut Command, deadline: Option<Instant>) -> std::io::Result<Ending> {
    const LONGEST_OUTPUT: u64 = 16 << 20;
    let (listener, mut output) = (Listener::new(), tempfile::tempfile()?);
    #[cfg(unix)]
    std::os::unix::process::CommandExt::process_group(command, 0);
    let mut child = Supervised(
        command
            .stdin(Stdio::null())
            .stdout(output.try_clone()?)
            .stderr(output.try_clone()?)
            .spawn()?,
    );
    loop {
        if let Some(status) = child.0.try_wait()? {
            let mut bytes = vec![];
            output.rewind()?;
            output.take(LONGEST_OUTPUT).read_to_end(&mut bytes)?;
            return Ok(Ending::Exited(
                status,
                String::from_utf8_lossy(&bytes).into_owned(),
            ));
        }
        if listener.is_interrupted() || deadline.is_some_and(|deadline| Instant::now() >= deadline)
        {
            return Ok(Ending::Killed);
        }
        std::thread::sleep(Duration::from_millis(2));
    }
}
