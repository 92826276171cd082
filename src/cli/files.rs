//! Files that we write: each appears whole or not at all, and none replaces an input.

use std::io::Write;
use std::path::{Path, PathBuf};

use crate::aiger::witness::{self, Witness};
use crate::interrupt::Listener;
use crate::source::{Diagnostic, Error, decode, read_bytes};

pub fn read_text(path: &Path) -> Result<String, Error> {
    decode(&read_bytes(path).map_err(Error::unlocated)?)
        .ok_or_else(|| Error::new(format!("{} is not text", path.display())))
}

pub fn read_witness(path: &Path) -> Result<Witness, Error> {
    witness::read(&path.display().to_string(), &read_text(path)?).map_err(Error::unlocated)
}

/// The files that a command reads, and those that it has promised to write.
pub struct Outputs {
    inputs: Vec<PathBuf>,
    claimed: Vec<PathBuf>,
}

/// Where the evidence of each property goes.
pub enum Destination {
    File(PathBuf),
    Folder(PathBuf),
}

fn cannot_write(path: &Path, reason: impl std::fmt::Display) -> Error {
    Error::new(format!("cannot write {}: {reason}", path.display()))
}

/// `path` with its links followed. The file need not exist, but its folder must.
fn resolved(path: &Path) -> std::io::Result<PathBuf> {
    path.canonicalize().or_else(|error| {
        let folder = path
            .parent()
            .filter(|folder| !folder.as_os_str().is_empty())
            .unwrap_or(Path::new("."));
        Ok(folder.canonicalize()?.join(path.file_name().ok_or(error)?))
    })
}

/// A device or a pipe, such as `/dev/stdout`.
fn is_stream(path: &Path) -> bool {
    path.starts_with("/dev/fd")
        || path == "/dev/stdout"
        || path
            .metadata()
            .is_ok_and(|metadata| !metadata.is_file() && !metadata.is_dir())
}

impl Outputs {
    pub fn new<'a>(inputs: impl IntoIterator<Item = &'a PathBuf>) -> Outputs {
        Outputs {
            inputs: inputs
                .into_iter()
                .filter_map(|input| input.canonicalize().ok())
                .collect(),
            claimed: vec![],
        }
    }

    fn target(&self, path: &Path) -> Result<PathBuf, Error> {
        let target = resolved(path).map_err(|error| cannot_write(path, error))?;
        if self.inputs.contains(&target) {
            let error = Diagnostic::new(format!(
                "{} is an input, and will not be replaced",
                path.display()
            ));
            return Err(Error::unlocated(
                error.help("choose another name for the output"),
            ));
        }
        if target.is_dir() {
            Err(cannot_write(path, "it is a folder"))
        } else {
            Ok(target)
        }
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
        if properties == 1
            && !path.is_dir()
            && !path.to_string_lossy().ends_with(std::path::is_separator)
        {
            return self
                .claim(path)
                .map(|()| Destination::File(path.to_owned()));
        }
        if path.exists() && !path.is_dir() {
            let error = Diagnostic::new(format!(
                "{} is a file, and several properties need a folder",
                path.display()
            ));
            return Err(Error::unlocated(
                error.help("name a folder, or pick one property with `--property`"),
            ));
        }
        std::fs::create_dir_all(path).map_err(|error| cannot_write(path, error))?;
        Ok(Destination::Folder(path.to_owned()))
    }

    pub fn write(&self, path: &Path, contents: &[u8]) -> Result<(), Error> {
        if is_stream(path) {
            let stream = std::fs::OpenOptions::new().append(true).open(path);
            return stream
                .and_then(|mut stream| stream.write_all(contents))
                .map_err(|error| cannot_write(path, error));
        }
        // Ctrl-C waits, so that no half-written file is left.
        let (target, _listener) = (self.target(path)?, Listener::new());
        let mut builder = tempfile::Builder::new();
        #[cfg(unix)]
        builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
        let written = builder
            .tempfile_in(target.parent().unwrap_or(Path::new(".")))
            .and_then(|mut file| {
                file.as_file_mut().write_all(contents)?;
                file.persist(&target)
                    .map(drop)
                    .map_err(|failure| failure.error)
            });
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

/// A name that stays one file's name on any system. Different names give different stems.
fn file_stem(name: &str) -> String {
    const LONGEST: usize = 200;
    let escaped = name.bytes().enumerate().map(|(position, byte)| match byte {
        b'.' | b'-' if position > 0 => char::from(byte).to_string(),
        _ if byte.is_ascii_alphanumeric() || b"_[]".contains(&byte) => char::from(byte).to_string(),
        _ => format!("%{byte:02X}"),
    });
    let stem: String = escaped.collect();
    let hash = || std::hash::BuildHasher::hash_one(&rustc_hash::FxBuildHasher, name);
    if stem.len() <= LONGEST {
        stem
    } else {
        format!("{}~{:016x}", &stem[..LONGEST], hash())
    }
}
