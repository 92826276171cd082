//! The declarations of a VCD: its scopes, and its variables by their whole paths.

use std::collections::BTreeMap;

use indexmap::IndexSet;
use rustc_hash::FxHashMap;

use super::time::Timescale;
use super::words::Words;
use crate::limits;
use crate::source::Fallible;

/// What the tables take for a name, beside its text.
const BYTES_PER_NAME: usize = 64;

/// Whether a file that starts so is a VCD.
pub fn is_vcd(start: &[u8]) -> bool {
    let commands = "$comment $date $enddefinitions $scope $timescale $var $version";
    let mut words = start.trim_ascii_start().split(u8::is_ascii_whitespace);
    let first = words.next().unwrap_or_default();
    commands.split(' ').any(|known| known.as_bytes() == first)
}

/// What changes in the file. Variables that are one net may share it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Code(pub usize);

#[derive(Clone, Copy)]
pub struct Variable {
    pub code: Code,
    pub width: usize,
    /// The numbers of its most and its least significant bit, if they are given.
    pub range: Option<(i64, i64)>,
}

#[derive(Default)]
pub struct Header {
    pub timescale: Timescale,
    /// Whether serecheck wrote the file.
    pub is_our_own: bool,
    /// Each path ends in a dot.
    pub scopes: IndexSet<String>,
    /// Several have one path if a vector is split into ranges.
    pub variables: BTreeMap<String, Vec<Variable>>,
    pub codes: FxHashMap<Box<[u8]>, Code>,
}

/// One spelling for all tools, which escape names or not, and may put an index in parentheses.
pub fn normalised(name: &str) -> String {
    let kept = name.chars().filter(|kept| !matches!(kept, '\\' | ' '));
    kept.map(|character| match character {
        '(' => '[',
        ')' => ']',
        _ if character.is_control() => '\u{fffd}',
        _ => character,
    })
    .collect()
}

impl Header {
    /// Reads up to the end of `$enddefinitions`.
    pub fn read(words: &mut Words) -> Fallible<Header> {
        let mut header = Header::default();
        let mut path = String::new();
        let mut outer_lengths = vec![];
        let mut kept_bytes = 0;
        loop {
            words.go_on("its declarations")?;
            match words.word() {
                b"$enddefinitions" => return words.skip_command().map(|()| header),
                b"$scope" => {
                    let arguments = arguments(words)?;
                    outer_lengths.push(path.len());
                    // A scope without a name adds nothing to the paths.
                    if arguments.len() > 1 {
                        path += &(normalised(&arguments[1..].concat()) + ".");
                        header.scopes.insert(path.clone());
                    }
                    kept_bytes += path.len() + BYTES_PER_NAME;
                }
                b"$upscope" => {
                    let length = outer_lengths.pop();
                    path.truncate(length.ok_or_else(|| words.error("no scope is open here"))?);
                    words.skip_command()?;
                }
                b"$var" => kept_bytes += header.declare(&path, words)? + BYTES_PER_NAME,
                b"$timescale" => {
                    let timescale = Timescale::parse(&arguments(words)?.concat());
                    header.timescale =
                        timescale.ok_or_else(|| words.error("a timescale is such as `10 ps`"))?;
                }
                b"$version" => {
                    words.go_on("`$version`")?;
                    header.is_our_own = words.word() == b"serecheck";
                    words.skip_command()?;
                }
                [b'$', ..] => words.skip_command()?,
                _ => {
                    let message = format!("{} is no declaration of a VCD", words.quoted());
                    return Err(words.error(&message));
                }
            }
            if kept_bytes > limits::RECORDED_NAME_BYTES {
                let limit = limits::RECORDED_NAME_BYTES >> 20;
                let message = format!("the names are past the limit of {limit} MiB");
                return Err(words.past_limit(&message).help("dump fewer scopes"));
            }
        }
    }

    /// Gives the length of the text that is kept.
    fn declare(&mut self, path: &str, words: &mut Words) -> Fallible<usize> {
        let arguments = arguments(words)?;
        let [kind, width, code, name, ..] = &arguments[..] else {
            return Err(words.error("a `$var` has a kind, a width, a code and a name"));
        };
        let Ok(width) = width.parse::<u32>() else {
            return Err(words.error("the width of this `$var` is no number"));
        };
        let fresh = Code(self.codes.len());
        let code_length = code.len();
        let code = *self.codes.entry(code.as_bytes().into()).or_insert(fresh);
        let has_bits = !["real", "realtime", "shortreal", "string", "event"].contains(&&**kind);
        if !has_bits || width == 0 {
            return Ok(code_length);
        }

        let whole = normalised(&arguments[3..].concat());
        // An escaped name ends only at a space.
        let may_have_range = !name.starts_with('\\') || arguments.len() > 4;
        let (name, range) = match split_range(&whole).filter(|_| may_have_range) {
            Some((name, range)) => (name, Some(range)),
            None => (&*whole, None),
        };
        let namesakes = self.variables.entry(format!("{path}{name}")).or_default();
        namesakes.push(Variable {
            code,
            width: width as usize,
            range,
        });
        Ok(code_length + path.len() + name.len())
    }
}

/// `data` and 7 and 0, for `data[7:0]`.
fn split_range(name: &str) -> Option<(&str, (i64, i64))> {
    let (name, range) = name.strip_suffix(']')?.rsplit_once('[')?;
    let (left, right) = range.split_once(':')?;
    let number = |text: &str| text.parse::<i32>().ok().map(i64::from);
    Some((name, (number(left)?, number(right)?)))
}

/// The words up to `$end`.
fn arguments(words: &mut Words) -> Fallible<Vec<String>> {
    /// A name may have a range for each dimension, but more than this is a lost `$end`.
    const MOST: usize = 16;
    let command = words.quoted();
    let mut arguments = vec![];
    loop {
        words.go_on(&command)?;
        match words.word() {
            b"$end" => return Ok(arguments),
            word if arguments.len() < MOST && !matches!(word, b"$var" | b"$scope") => {
                arguments.push(String::from_utf8_lossy(word).into_owned());
            }
            _ => return Err(words.error(&format!("a {command} before this has no `$end`"))),
        }
    }
}
