//! Which names of `-D` are macros.

use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;

use crate::reader::{InputFile, Request};
use crate::source::{decode, read_bytes};

const MOST_INCLUDES: usize = 1000;

/// The defines that name a macro which the files, or those that they include, expand or test.
pub fn macros<'a>(files: &[InputFile], request: &Request<'a>) -> Vec<&'a (String, String)> {
    if request.defines.is_empty() {
        return vec![];
    }
    let used = macros_used(files, request);
    request
        .defines
        .iter()
        .filter(|(name, _)| used.contains(name))
        .collect()
}

fn macros_used(files: &[InputFile], request: &Request) -> FxHashSet<String> {
    let mut unread: Vec<(PathBuf, Vec<u8>)> = files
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
                    if let Some(found) = find_include(name, &path, request)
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
fn find_include(name: &str, includer: &Path, request: &Request) -> Option<PathBuf> {
    let mut folders = vec![Path::new(".")];
    folders.extend(includer.parent());
    folders.extend(request.verilog.include_folders.iter().map(PathBuf::as_path));
    folders
        .iter()
        .map(|folder| folder.join(name))
        .find(|path| path.is_file())
}
