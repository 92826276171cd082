//! The command line. Only this module prints.

mod args;
mod check;
mod console;
mod debug;
mod exit;
mod export;
mod file_list;
mod files;
mod input;
mod manual;
mod prompt;
mod recorded;
mod replay;
mod simulate;
mod values;

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::process::ExitCode;
use std::time::Instant;

use clap::Parser;

use self::args::{Cli, Command};
use self::console::Console;
use self::exit::{Exit, OWN_FAULT};
use crate::interrupt;
use crate::source::Error;
use crate::stack::on_large_stack;

/// Runs the command that the process was started with.
pub fn main() -> ExitCode {
    let started = Instant::now();
    let cli = Cli::parse();
    env_logger::Builder::new()
        .filter_module("varisat", log::LevelFilter::Warn)
        .parse_default_env()
        .init();
    interrupt::install_handler();
    let mut console = Console::new();
    let run = || on_large_stack(|| dispatch(cli.command, &mut console, started)).flatten();
    let exit = match catch_unwind(AssertUnwindSafe(run)) {
        Ok(Ok(exit)) => exit,
        // The error is that Yosys was stopped, which is no fault of the input.
        Ok(Err(_)) if interrupt::is_requested() => Exit::Interrupted,
        Ok(Err(error)) => {
            console.error(&error);
            Exit::BadInput
        }
        Err(_) => {
            console.error(&Error::new(OWN_FAULT));
            Exit::Fault
        }
    };
    ExitCode::from(console.close().unwrap_or(exit) as u8)
}

fn dispatch(command: Command, console: &mut Console, started: Instant) -> Result<Exit, Error> {
    match command {
        Command::Check(args) => check::run(&args, console, started),
        Command::Export(args) => export::run(&args, console),
        Command::Simulate(args) => simulate::run(&args, console),
        Command::Debug(args) => debug::run(&args, console),
        Command::Completions { shell } => {
            console.print(&manual::completions(shell));
            Ok(Exit::Passed)
        }
        Command::Man => {
            let page = manual::page().map_err(|error| Error::new(error.to_string()))?;
            console.print(&page);
            Ok(Exit::Passed)
        }
    }
}
