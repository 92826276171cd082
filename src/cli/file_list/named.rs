//! The files and the lists on the command line. Their order matters, since macros carry from one
//! file to the next, and clap's derived parsers lose the order between options.

use std::path::PathBuf;

use clap::{Arg, ArgAction, ArgMatches, Args, Command, FromArgMatches, value_parser};

const FILES: &str = "files";
const LISTS: &str = "lists";
const RELATIVE_LISTS: &str = "relative_lists";

/// Where the relative paths in a list start.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Anchor {
    WorkingFolder,
    List,
}

#[derive(Clone)]
pub struct NamedFile {
    pub path: PathBuf,
    /// Only a list has one.
    pub anchor: Option<Anchor>,
}

/// There is at least one.
#[derive(Clone)]
pub struct NamedFiles(pub(super) Vec<NamedFile>);

impl NamedFiles {
    pub fn paths(&self) -> impl Iterator<Item = &PathBuf> {
        self.0.iter().map(|file| &file.path)
    }
}

impl Args for NamedFiles {
    fn augment_args(command: Command) -> Command {
        let paths = |id| {
            Arg::new(id)
                .action(ArgAction::Append)
                .value_parser(value_parser!(PathBuf))
        };
        let files = paths(FILES)
            .value_name("FILES")
            .num_args(1..)
            .required_unless_present_any([LISTS, RELATIVE_LISTS])
            .help("The design and its property files, read as one program; `-` is standard input");
        let lists = paths(LISTS)
            .short('f')
            .value_name("LIST")
            .help("Take Verilog files and options from a list");
        let relative_lists = paths(RELATIVE_LISTS)
            .short('F')
            .value_name("LIST")
            .help("The same, with paths that start at the list's folder");
        command.args([files, lists, relative_lists])
    }

    fn augment_args_for_update(command: Command) -> Command {
        NamedFiles::augment_args(command)
    }
}

impl FromArgMatches for NamedFiles {
    fn from_arg_matches(matches: &ArgMatches) -> Result<NamedFiles, clap::Error> {
        let mut placed = vec![];
        for (id, anchor) in [
            (FILES, None),
            (LISTS, Some(Anchor::WorkingFolder)),
            (RELATIVE_LISTS, Some(Anchor::List)),
        ] {
            let places = matches.indices_of(id).into_iter().flatten();
            let paths = matches.get_many(id).into_iter().flatten().cloned();
            placed.extend(places.zip(paths.map(|path| NamedFile { path, anchor })));
        }
        placed.sort_by_key(|&(place, _)| place);
        Ok(NamedFiles(
            placed.into_iter().map(|(_, file)| file).collect(),
        ))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        *self = NamedFiles::from_arg_matches(matches)?;
        Ok(())
    }
}
