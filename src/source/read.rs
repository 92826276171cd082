//! Files as people save them: compressed or not, in any common encoding, with any line ends.

use std::io::Read;
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::{Diagnostic, Fallible};
use crate::limits;

/// The contents of a file, or of standard input for `-`, unpacked if it is gzipped.
pub fn read_bytes(path: &Path) -> Fallible<Vec<u8>> {
    let read_all = |reader: &mut dyn Read| {
        let mut bytes = vec![];
        reader
            .take(limits::FILE_BYTES as u64 + 1)
            .read_to_end(&mut bytes)
            .map(|_| bytes)
    };
    let raw = match path == Path::new("-") {
        true => read_all(&mut std::io::stdin()),
        false => std::fs::File::open(path).and_then(|mut file| read_all(&mut file)),
    };
    let unpacked = raw.and_then(|bytes| match bytes[..] {
        [0x1f, 0x8b, ..] => read_all(&mut flate2::read::MultiGzDecoder::new(&bytes[..])),
        _ => Ok(bytes),
    });
    let bytes = unpacked
        .map_err(|error| Diagnostic::new(format!("cannot read {}: {error}", path.display())))?;
    if bytes.len() > limits::FILE_BYTES {
        return Err(Diagnostic::new(format!(
            "{} is larger than the limit of {} MiB",
            path.display(),
            limits::FILE_BYTES >> 20
        )));
    }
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
