//! Follows the lists, and gathers the files and the options that they name.

use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;

use super::named::{Anchor, NamedFiles};
use super::words::{Word, words};
use crate::cli::values::define;
use crate::limits;
use crate::source::{Diagnostic, Error, ErrorKind, Fallible, Sources, Span, decode, read_bytes};

const OPTIONS: &str = "a list may hold files, `+incdir+`, `+define+`, `+libext+`, `-I`, `-D`, \
                       `-U`, `-y`, `-v`, `-f`, `-F` and `--top`";

/// The files of the command line, with each list replaced by what it holds.
#[derive(Clone, Default)]
pub struct Listing {
    pub files: Vec<PathBuf>,
    /// The lists themselves, nested ones too.
    pub lists: Vec<PathBuf>,
    pub library_files: Vec<PathBuf>,
    pub library_folders: Vec<PathBuf>,
    pub library_extensions: Vec<String>,
    pub include_folders: Vec<PathBuf>,
    pub defines: Vec<(String, String)>,
    pub undefines: Vec<String>,
    pub top: Option<String>,
}

impl Listing {
    pub fn of(named: &NamedFiles) -> Result<Listing, Error> {
        let mut reader = ListReader::default();
        let plain = named.0.iter().filter(|file| file.anchor.is_none());
        reader.known.extend(plain.map(|file| identity(&file.path)));
        for file in &named.0 {
            match file.anchor {
                None => reader.listing.files.push(file.path.clone()),
                Some(anchor) => {
                    let read = reader.read(&file.path, anchor);
                    read.map_err(|error| Error::located(&[error], &reader.sources))?
                }
            }
        }
        let mut listing = reader.listing;
        // A file that is listed both ways is a part of the design.
        let mut known = reader.known;
        let is_new = |file: &PathBuf| known.insert(identity(file));
        listing.library_files.retain(is_new);
        if listing.files.is_empty() && listing.library_files.is_empty() {
            let list = listing.lists[0].display();
            return Err(Error::new(format!("{list} lists no file")));
        }
        Ok(listing)
    }

    /// Every file that is read.
    pub fn paths(&self) -> impl Iterator<Item = &PathBuf> {
        self.files
            .iter()
            .chain(&self.library_files)
            .chain(&self.lists)
    }
}

/// The same for all names of one file.
fn identity(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.to_owned())
}

#[derive(Default)]
struct ListReader {
    listing: Listing,
    sources: Sources,
    /// Lists often share a file, which is then read once.
    known: FxHashSet<PathBuf>,
    /// The lists that are being read, outermost first.
    open: Vec<PathBuf>,
    bytes: usize,
}

impl ListReader {
    fn read(&mut self, list: &Path, anchor: Anchor) -> Fallible<()> {
        let name = list.display().to_string();
        if self.open.contains(&identity(list)) {
            return Err(Diagnostic::new(format!("{name} lists itself")));
        }
        let bytes = read_bytes(list)?;
        self.count(bytes.len())?;
        let text = decode(&bytes).ok_or_else(|| {
            Diagnostic::new(format!("{name} is not text")).of_kind(ErrorKind::Syntax)
        })?;
        let mut words = words(self.sources.add(&name, text))?.into_iter();
        let folder = match anchor {
            Anchor::WorkingFolder => Path::new(""),
            Anchor::List => list.parent().unwrap_or(Path::new("")),
        };
        self.listing.lists.push(list.to_owned());
        self.open.push(identity(list));
        while let Some(word) = words.next() {
            let mut span = word.span;
            let entered = self.enter(&word, folder, &mut || {
                let value = words.next()?;
                span = value.span;
                Some(value.text())
            });
            entered.map_err(|error| located(error, span))?;
        }
        self.open.pop();
        Ok(())
    }

    /// Lists that each name the next one twice would take for ever.
    fn count(&mut self, bytes: usize) -> Fallible<()> {
        self.bytes += bytes;
        if self.listing.lists.len() < limits::LISTS && self.bytes <= limits::SOURCE_BYTES {
            return Ok(());
        }
        let message = format!(
            "this is past the limit of {} lists, with {} MiB in all",
            limits::LISTS,
            limits::SOURCE_BYTES >> 20
        );
        Err(Diagnostic::new(message).of_kind(ErrorKind::Limit))
    }

    /// `next` takes the word after `word`. Relative paths start at `folder`.
    fn enter(
        &mut self,
        word: &Word,
        folder: &Path,
        next: &mut dyn FnMut() -> Option<String>,
    ) -> Fallible<()> {
        if let [before, option, values @ ..] = &word.parts[..]
            && before.is_empty()
        {
            return self.plus_option(option, values, folder);
        }
        let text = word.text();
        if !text.starts_with('-') {
            let file = existing_file(folder.join(text))?;
            if self.known.insert(identity(&file)) {
                self.listing.files.push(file);
            }
            return Ok(());
        }
        let (option, attached) = match text.split_at_checked(2) {
            Some((option @ ("-I" | "-D" | "-U"), value)) if !value.is_empty() => {
                (option, Some(value.to_owned()))
            }
            _ => (&*text, None),
        };
        let value = || {
            let missing = || Diagnostic::new(format!("`{option}` needs a value"));
            attached.or_else(next).ok_or_else(missing)
        };
        let listing = &mut self.listing;
        match option {
            "-f" => self.read(&folder.join(value()?), Anchor::WorkingFolder)?,
            "-F" => self.read(&folder.join(value()?), Anchor::List)?,
            "-v" => (listing.library_files).push(existing_file(folder.join(value()?))?),
            "-y" => listing.library_folders.push(folder.join(value()?)),
            "-I" => listing.include_folders.push(folder.join(value()?)),
            "-D" => (listing.defines).push(define(&value()?).map_err(Diagnostic::new)?),
            "-U" => listing.undefines.push(value()?),
            "--top" | "--top-module" => listing.top = Some(value()?),
            _ => return Err(unknown_option(option)),
        }
        Ok(())
    }

    fn plus_option(&mut self, option: &str, values: &[String], folder: &Path) -> Fallible<()> {
        let values: Vec<&String> = values.iter().filter(|value| !value.is_empty()).collect();
        let listing = &mut self.listing;
        match option {
            "incdir" | "define" | "libext" if values.is_empty() => {
                return Err(Diagnostic::new(format!("`+{option}+` needs a value")));
            }
            "incdir" => {
                let folders = values.into_iter().map(|value| folder.join(value));
                listing.include_folders.extend(folders);
            }
            "define" => {
                for value in values {
                    let defined = define(value).map_err(Diagnostic::new)?;
                    listing.defines.push(defined);
                }
            }
            "libext" => {
                let extensions = values.into_iter().cloned();
                listing.library_extensions.extend(extensions);
            }
            _ => return Err(unknown_option(&format!("+{option}"))),
        }
        Ok(())
    }
}

/// An error in a nested list keeps its own place.
fn located(mut error: Diagnostic, span: Span) -> Diagnostic {
    error = error.clone().of_kind(error.kind());
    error.span.get_or_insert(span);
    error
}

fn unknown_option(option: &str) -> Diagnostic {
    Diagnostic::new(format!("`{option}` is no option of a list")).help(OPTIONS)
}

/// Once the list is closed, an error could no longer say where the file was named.
fn existing_file(path: PathBuf) -> Fallible<PathBuf> {
    let reason = match path.metadata() {
        Ok(metadata) if !metadata.is_dir() => return Ok(path),
        Ok(_) => "it is a folder".to_owned(),
        Err(error) => error.to_string(),
    };
    let error = Diagnostic::new(format!("cannot read {}: {reason}", path.display()));
    let help = "paths start at the working folder with `-f`, and at the list's with `-F`";
    Err(error.of_kind(ErrorKind::File).help(help))
}
