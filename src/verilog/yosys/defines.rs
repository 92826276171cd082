//! What `-D` means to Verilog.

use std::path::{Path, PathBuf};

use num_bigint::BigInt;
use rustc_hash::FxHashSet;

use super::job::Job;
use crate::source::{Diagnostic, ErrorKind, Fallible, decode, parse_integer, read_bytes};

const MOST_INCLUDES: usize = 1000;

/// The defines that name a macro which the files, or those that they include, expand or test.
pub fn macros<'a>(job: &Job<'a>) -> Vec<&'a (String, String)> {
    if job.defines.is_empty() {
        return vec![];
    }
    let used = macros_used(job);
    job.defines
        .iter()
        .filter(|(name, _)| used.contains(name))
        .collect()
}

fn macros_used(job: &Job) -> FxHashSet<String> {
    let mut unread: Vec<(PathBuf, Vec<u8>)> = job
        .files
        .iter()
        .map(|file| (file.path.clone(), file.bytes.clone()))
        .collect();
    let mut macros = FxHashSet::default();
    let mut included = FxHashSet::default();
    while let Some((path, bytes)) = unread.pop()
        && included.len() < MOST_INCLUDES
    {
        let text = decode(&bytes).unwrap_or_default();
        for directive in text.split('`').skip(1) {
            let mut words = words(directive);
            match (words.next(), directive.split('"').nth(1)) {
                (Some("include"), Some(name)) => {
                    // If it cannot be read, Yosys will say so.
                    if let Some(found) = find_include(name, &path, job)
                        && included.insert(found.clone())
                        && let Ok(bytes) = read_bytes(&found)
                    {
                        unread.push((found, bytes));
                    }
                }
                (Some("ifdef" | "ifndef" | "elsif"), _) => {
                    macros.extend(words.next().map(str::to_owned))
                }
                (expanded, _) => macros.extend(expanded.map(str::to_owned)),
            }
        }
    }
    macros
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    let ends_word = |character: char| !character.is_ascii_alphanumeric() && character != '_';
    text.split(ends_word).filter(|word| !word.is_empty())
}

/// In the order in which Yosys looks.
fn find_include(name: &str, includer: &Path, job: &Job) -> Option<PathBuf> {
    let mut folders = vec![Path::new(".")];
    folders.extend(includer.parent());
    folders.extend(job.include_folders.iter().map(PathBuf::as_path));
    folders
        .iter()
        .map(|folder| folder.join(name))
        .find(|path| path.is_file())
}

/// A parameter's value in Verilog. A plain number has at least 32 bits, and is signed like an
/// `integer`.
pub fn literal(name: &str, value: &str) -> Fallible<String> {
    let is_in_literal =
        |character: char| character.is_ascii_alphanumeric() || "'_".contains(character);
    if value.contains('\'') && value.chars().all(is_in_literal) {
        return Ok(value.to_owned());
    }
    let Some(number) = parse_integer(value) else {
        return Err(Diagnostic::new(format!(
            "the parameter `{name}` needs a number, not `{value}`"
        ))
        .of_kind(ErrorKind::Usage));
    };
    let width = (number.bits() + 1).max(32);
    let twos_complement = number & ((BigInt::from(1) << width) - 1);
    Ok(format!("{width}'sh{twos_complement:x}"))
}
