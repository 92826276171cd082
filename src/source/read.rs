//! Files as people save them: compressed or not, in any common encoding, with any line ends.

use std::io::{Cursor, Read};
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use flate2::read::MultiGzDecoder;

use super::diagnostic::{Diagnostic, ErrorKind, Fallible};
use crate::limits;

/// Enough to tell a file's format, after some empty lines.
const START_BYTES: u64 = 256;

/// A file, or standard input for `-`, that is unpacked as it is read if it is gzipped.
pub struct Stream {
    name: String,
    start: Vec<u8>,
    rest: Box<dyn Read>,
}

impl Stream {
    pub fn open(path: &Path) -> Fallible<Stream> {
        let name = path.display().to_string();
        let file: Box<dyn Read> = if path == Path::new("-") {
            Box::new(std::io::stdin())
        } else {
            Box::new(std::fs::File::open(path).map_err(|error| cannot_read(&name, error))?)
        };
        let stream = Stream::of(name.clone(), file)?;
        if !stream.start.starts_with(&[0x1f, 0x8b]) {
            return Ok(stream);
        }
        Stream::of(name, Box::new(MultiGzDecoder::new(stream.into_reader())))
    }

    fn of(name: String, mut rest: Box<dyn Read>) -> Fallible<Stream> {
        let mut start = vec![];
        let read = rest.by_ref().take(START_BYTES).read_to_end(&mut start);
        read.map_err(|error| cannot_read(&name, error))?;
        Ok(Stream { name, start, rest })
    }

    /// Its first bytes.
    pub fn start(&self) -> &[u8] {
        &self.start
    }

    /// For all of it, however long it is.
    pub fn into_reader(self) -> Box<dyn Read> {
        Box::new(Cursor::new(self.start).chain(self.rest))
    }

    pub fn into_bytes(self) -> Fallible<Vec<u8>> {
        let name = self.name.clone();
        let mut bytes = vec![];
        // One byte past the limit tells a file that is too large.
        let mut limited = self.into_reader().take(limits::FILE_BYTES as u64 + 1);
        let read = limited.read_to_end(&mut bytes);
        if read.map_err(|error| cannot_read(&name, error))? > limits::FILE_BYTES {
            let limit = limits::FILE_BYTES >> 20;
            let message = format!("{name} is larger than the limit of {limit} MiB");
            return Err(Diagnostic::new(message).of_kind(ErrorKind::Limit));
        }
        Ok(bytes)
    }
}

fn cannot_read(name: &str, error: std::io::Error) -> Diagnostic {
    Diagnostic::new(format!("cannot read {name}: {error}")).of_kind(ErrorKind::File)
}

/// The whole contents of a [`Stream`].
pub fn read_bytes(path: &Path) -> Fallible<Vec<u8>> {
    Stream::open(path)?.into_bytes()
}

/// The text with `\n` for every line end, or `None` if the bytes are no text.
///
/// What is not Unicode is read as Windows-1252. The guess is safe, because outside comments and
/// quoted names the languages are ASCII.
pub fn decode(bytes: &[u8]) -> Option<String> {
    let encoding: &Encoding = match bytes {
        [1..=255, 0, _, 0, ..] => UTF_16LE,
        [0, 1..=255, 0, _, ..] => UTF_16BE,
        _ if str::from_utf8(bytes).is_ok() => UTF_8,
        _ => WINDOWS_1252,
    };
    // A byte-order mark overrides the guess.
    let (text, ..) = encoding.decode(bytes);
    let text = text.trim_end_matches('\u{1a}');
    (!text.contains('\0')).then(|| text.replace("\r\n", "\n").replace('\r', "\n"))
}
