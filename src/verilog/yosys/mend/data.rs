//! Finds the files that `$readmemh` and `$readmemb` may read, so that Yosys can have copies.

use std::path::{Component, Path, PathBuf};

use indexmap::{IndexMap, IndexSet};

use super::draft::Draft;
use crate::source::Sources;
use crate::verilog::syntax::{Kind, Token};

/// By their names in Yosys's folder.
pub type DataFiles = IndexMap<PathBuf, PathBuf>;

/// A name that stands in the call is replaced by that of its copy. Any other string may be a name
/// too, and so may the values in `defines`. Their files keep their names.
pub fn find(draft: &mut Draft, defines: &[(String, String)], sources: &Sources) -> DataFiles {
    let mut files = DataFiles::new();
    // Yosys looks in the working folder, and then beside the file of the call.
    let mut folders = IndexSet::new();
    let tokens = draft.tokens().to_vec();
    for call in tokens.windows(3) {
        if !call[0].text.starts_with("$readmem") {
            continue;
        }
        let file = Path::new(&sources.place(call[0].span).file.name);
        let places = [Path::new("."), file.parent().unwrap_or(file)];
        let Some(name) = string(&call[2]) else {
            folders.extend(places);
            continue;
        };
        if let Some(path) = resolve(name, places) {
            let copy = format!("serecheck{}.data", files.len());
            draft.replace(call[2].span, &format!("\"{copy}\""));
            files.insert(copy.into(), path);
        }
    }
    let values = defines.iter().map(|(_, value)| value.trim_matches('"'));
    for name in tokens.iter().filter_map(string).chain(values) {
        let stays_inside = |part| matches!(part, Component::Normal(_) | Component::CurDir);
        if Path::new(name).components().all(stays_inside)
            && let Some(path) = resolve(name, folders.iter().copied())
        {
            files.entry(name.into()).or_insert(path);
        }
    }
    files
}

fn string<'a>(token: &Token<'a>) -> Option<&'a str> {
    (token.kind == Kind::String).then(|| token.text.trim_matches('"'))
}

fn resolve<'a>(name: &str, folders: impl IntoIterator<Item = &'a Path>) -> Option<PathBuf> {
    let mut paths = folders.into_iter().map(|folder| folder.join(name));
    paths.find(|path| path.is_file())
}
