//! The man page and the shells' completions, both made from the options' help.

use clap::CommandFactory;
use clap_mangen::Man;

use super::args::Cli;

pub fn completions(shell: clap_complete::Shell) -> String {
    let mut script = vec![];
    clap_complete::generate(shell, &mut Cli::command(), "serecheck", &mut script);
    String::from_utf8_lossy(&script).into_owned()
}

/// One page, with the options of each command in sections of their own.
pub fn page() -> std::io::Result<String> {
    let program = Cli::command();
    let mut overview = vec![];
    Man::new(program.clone()).render(&mut overview)?;
    let mut page = String::from_utf8_lossy(&overview).into_owned();
    for command in program.get_subcommands() {
        if command.get_arguments().count() <= 1 {
            continue;
        }
        let name = command.get_name().to_uppercase();
        let mut options = vec![];
        Man::new(command.clone()).render_options_section(&mut options)?;
        for line in String::from_utf8_lossy(&options).lines() {
            match line.strip_prefix(".SH ") {
                Some(title) => page += &format!(".SH \"{name}: {}\"\n", title.trim_matches('"')),
                None => page += &format!("{line}\n"),
            }
        }
    }
    Ok(page)
}
