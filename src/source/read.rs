//! Files as people save them: compressed or not, in any common encoding, with any line ends.

use std::io::Read;
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::diagnostic::{Diagnostic, ErrorKind, Fallible};
use crate::limits;

/// The contents of a file, or of standard input for `-`, unpacked if it is gzipped.
pub fn read_bytes(path: &Path) -> Fallible<Vec<u8>> {
    let name = path.display();
    let bytes = read_unpacked(path).map_err(|error| {
        Diagnostic::new(format!("cannot read {name}: {error}")).of_kind(ErrorKind::File)
    })?;
    if bytes.len() > limits::FILE_BYTES {
        let message = format!(
            "{name} is larger than the limit of {} MiB",
            limits::FILE_BYTES >> 20
        );
        return Err(Diagnostic::new(message).of_kind(ErrorKind::Limit));
    }
    Ok(bytes)
}

fn read_unpacked(path: &Path) -> std::io::Result<Vec<u8>> {
    let bytes = if path == Path::new("-") {
        read_to_limit(std::io::stdin())?
    } else {
        read_to_limit(std::fs::File::open(path)?)?
    };
    match bytes[..] {
        [0x1f, 0x8b, ..] => read_to_limit(flate2::read::MultiGzDecoder::new(&bytes[..])),
        _ => Ok(bytes),
    }
}

/// Reads one byte past the limit, to tell a file that is too large.
fn read_to_limit(reader: impl Read) -> std::io::Result<Vec<u8>> {
    let mut bytes = vec![];
    reader
        .take(limits::FILE_BYTES as u64 + 1)
        .read_to_end(&mut bytes)?;
    Ok(bytes)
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
