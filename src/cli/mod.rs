//! The command line. Only this module prints.

mod args;
mod check;
mod console;
mod debug;
mod export;
mod files;
mod simulate;

use std::process::ExitCode;
use std::time::Instant;

use clap::{CommandFactory, Parser};

use self::args::{Cli, Command};
use self::console::Console;
use crate::source::Error;
use crate::stack::on_large_stack;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Exit {
    Passed = 0,
    Failed = 1,
    BadInput = 2,
    Undecided = 3,
    Fault = 4,
    /// As if SIGPIPE had ended us.
    ClosedPipe = 141,
}

/// Runs the command that the process was started with.
pub fn main() -> ExitCode {
    let started = Instant::now();
    let cli = Cli::parse();
    env_logger::Builder::new()
        .filter_module("varisat", log::LevelFilter::Warn)
        .parse_default_env()
        .init();
    crate::interrupt::install_handler();
    let mut console = Console::new();
    let run = || on_large_stack(|| dispatch(cli.command, &mut console, started));
    let exit =
        match std::panic::catch_unwind(std::panic::AssertUnwindSafe(run)).map(Result::flatten) {
            Ok(Ok(exit)) => exit,
            Ok(Err(error)) => {
                console.error(&error);
                Exit::BadInput
            }
            Err(_) => {
                console.error(&Error::new(
                    "that is a fault of serecheck's own; please report it with your input",
                ));
                Exit::Fault
            }
        };
    ExitCode::from(console.close().unwrap_or(exit) as u8)
}

fn dispatch(command: Command, console: &mut Console, started: Instant) -> Result<Exit, Error> {
    let mut text = vec![];
    match command {
        Command::Check(args) => return check::run(&args, console, started),
        Command::Export(args) => return export::run(&args, console),
        Command::Simulate(args) => return simulate::run(&args, console),
        Command::Debug(args) => return debug::run(&args, console),
        Command::Completions { shell } => {
            clap_complete::generate(shell, &mut Cli::command(), "serecheck", &mut text)
        }
        Command::Man => manual(&mut text).map_err(|error| Error::new(error.to_string()))?,
    }
    console.print(&String::from_utf8_lossy(&text));
    Ok(Exit::Passed)
}

/// One page, with the options of each command in a section of its own.
fn manual(page: &mut Vec<u8>) -> std::io::Result<()> {
    let command = Cli::command();
    clap_mangen::Man::new(command.clone()).render(page)?;
    for subcommand in command
        .get_subcommands()
        .filter(|subcommand| subcommand.get_arguments().count() > 1)
    {
        let mut section = vec![];
        clap_mangen::Man::new(subcommand.clone()).render_options_section(&mut section)?;
        let heading = format!(".SH \"{}: ", subcommand.get_name().to_uppercase());
        for line in String::from_utf8_lossy(&section).lines() {
            let line = line.strip_prefix(".SH ").map_or(line.to_owned(), |title| {
                format!("{heading}{}\"", title.trim_matches('"'))
            });
            page.extend(format!("{line}\n").bytes());
        }
    }
    Ok(())
}
