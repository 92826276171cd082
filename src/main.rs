//! The `serecheck` command.

fn main() -> std::process::ExitCode {
    serecheck::run_command_line()
}
