//! Files that we write: each appears whole or not at all, and none replaces an input.

use std::hash::BuildHasher;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use crate::interrupt::Listener;
use crate::source::{Diagnostic, Error, ErrorKind, Stream, decode};

pub fn read_text(path: &Path) -> Result<String, Error> {
    text_of(path, Stream::open(path).map_err(Error::unlocated)?)
}

/// For a file that is open already.
pub fn text_of(path: &Path, stream: Stream) -> Result<String, Error> {
    let bytes = stream.into_bytes().map_err(Error::unlocated)?;
    decode(&bytes)
        .ok_or_else(|| Error::of_kind(ErrorKind::Syntax, format!("{} is not text", path.display())))
}

/// The files that a command reads, and those that it has promised to write.
#[derive(Clone)]
pub struct Outputs {
    inputs: Vec<PathBuf>,
    claimed: Vec<PathBuf>,
}

/// Where the evidence of each property goes.
pub enum Destination {
    File(PathBuf),
    Folder(PathBuf),
}

impl Outputs {
    pub fn new<'a>(inputs: impl IntoIterator<Item = &'a PathBuf>) -> Outputs {
        let mut outputs = Outputs {
            inputs: vec![],
            claimed: vec![],
        };
        outputs.protect(inputs);
        outputs
    }

    /// Counts these among the inputs.
    pub fn protect(&mut self, inputs: impl IntoIterator<Item = impl AsRef<Path>>) {
        let found = inputs
            .into_iter()
            .filter_map(|input| input.as_ref().canonicalize().ok());
        self.inputs.extend(found);
    }

    /// The file that writing to `path` would replace, if it may be replaced.
    fn target(&self, path: &Path) -> Result<PathBuf, Error> {
        let target = resolved(path).map_err(|error| cannot_write(path, error))?;
        if self.inputs.contains(&target) {
            let message = format!("{} is an input, and will not be replaced", path.display());
            let error = Diagnostic::new(message).help("choose another name for the output");
            return Err(Error::unlocated(error));
        }
        if target.is_dir() {
            return Err(cannot_write(path, "it is a folder"));
        }
        Ok(target)
    }

    /// Makes sure, before the work is done, that `path` can take its result.
    pub fn claim(&mut self, path: &Path) -> Result<(), Error> {
        if !is_stream(path) {
            let target = self.target(path)?;
            if self.claimed.contains(&target) {
                return Err(cannot_write(path, "two options name this file"));
            }
            self.claimed.push(target);
        }
        Ok(())
    }

    /// A file for one property, unless `path` is a folder already or ends like one.
    pub fn destination(&mut self, path: &Path, properties: usize) -> Result<Destination, Error> {
        let names_folder =
            path.is_dir() || path.to_string_lossy().ends_with(std::path::is_separator);
        if properties == 1 && !names_folder {
            self.claim(path)?;
            return Ok(Destination::File(path.to_owned()));
        }
        if path.exists() && !path.is_dir() {
            let message = format!(
                "{} is a file, and several properties need a folder",
                path.display()
            );
            let error = Diagnostic::new(message)
                .help("name a folder, or pick one property with `--property`");
            return Err(Error::unlocated(error));
        }
        std::fs::create_dir_all(path).map_err(|error| cannot_write(path, error))?;
        Ok(Destination::Folder(path.to_owned()))
    }

    pub fn write(&self, path: &Path, contents: &[u8]) -> Result<(), Error> {
        let written = if is_stream(path) {
            append(path, contents)
        } else {
            replace(&self.target(path)?, contents)
        };
        written.map_err(|error| cannot_write(path, error))
    }
}

impl Destination {
    pub fn path(&self, property: &str, extension: &str) -> PathBuf {
        match self {
            Destination::File(path) => path.clone(),
            Destination::Folder(folder) => {
                folder.join(format!("{}.{extension}", file_stem(property)))
            }
        }
    }
}

fn cannot_write(path: &Path, reason: impl std::fmt::Display) -> Error {
    Error::of_kind(
        ErrorKind::File,
        format!("cannot write {}: {reason}", path.display()),
    )
}

/// `path` with its links followed. The file need not exist, but its folder must.
fn resolved(path: &Path) -> io::Result<PathBuf> {
    path.canonicalize().or_else(|error| {
        let name = path.file_name().ok_or(error)?;
        Ok(folder_of(path).canonicalize()?.join(name))
    })
}

fn folder_of(path: &Path) -> &Path {
    match path.parent() {
        Some(folder) if !folder.as_os_str().is_empty() => folder,
        _ => Path::new("."),
    }
}

/// A device or a pipe, such as `/dev/stdout`.
pub fn is_stream(path: &Path) -> bool {
    // These are streams even if the shell has sent them to a file.
    let is_descriptor = path.starts_with("/dev/fd") || path == "/dev/stdout";
    is_descriptor
        || path
            .metadata()
            .is_ok_and(|metadata| !metadata.is_file() && !metadata.is_dir())
}

fn append(stream: &Path, contents: &[u8]) -> io::Result<()> {
    std::fs::OpenOptions::new()
        .append(true)
        .open(stream)?
        .write_all(contents)
}

/// Writes beside `target`, and then renames.
fn replace(target: &Path, contents: &[u8]) -> io::Result<()> {
    // Ctrl-C waits, so that no half-written file is left.
    let _listener = Listener::new();
    let mut builder = tempfile::Builder::new();
    // A temporary file would be private. This one gets what the umask allows.
    #[cfg(unix)]
    builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
    let mut file = builder.tempfile_in(folder_of(target))?;
    file.as_file_mut().write_all(contents)?;
    file.persist(target)?;
    Ok(())
}

/// A name that stays one file's name on any system. Different names give different stems.
fn file_stem(name: &str) -> String {
    const LONGEST: usize = 200;
    let mut stem = String::new();
    for byte in name.bytes() {
        // At the start, a dot would hide the file and a dash would make it an option.
        let is_safe = byte.is_ascii_alphanumeric()
            || b"_[]".contains(&byte)
            || b".-".contains(&byte) && !stem.is_empty();
        if is_safe {
            stem.push(byte.into());
        } else {
            stem += &format!("%{byte:02X}");
        }
    }
    if stem.len() <= LONGEST {
        return stem;
    }
    let hash = rustc_hash::FxBuildHasher.hash_one(name);
    format!("{}~{hash:016x}", &stem[..LONGEST])
}
