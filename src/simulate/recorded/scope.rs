//! Finds the scope of a recording that holds the design.

use std::cmp::Reverse;

use indexmap::IndexMap;
use rustc_hash::FxHashSet;

use super::header::{Code, Header, normalised};
use crate::source::{Diagnostic, Fallible};

/// Of the scopes that a message lists.
const MOST_LISTED: usize = 8;

/// What a scope has of the design.
#[derive(Default)]
struct Fit<'a> {
    names: FxHashSet<&'a str>,
    codes: FxHashSet<Code>,
}

pub struct Scopes<'a> {
    header: &'a Header,
    file: &'a str,
    /// The paths of those that have most of the design's names. Those that only repeat another's
    /// variables are left out.
    best: Vec<&'a str>,
}

impl<'a> Scopes<'a> {
    /// `names` are the design's, [normalised].
    pub fn rank(header: &'a Header, file: &'a str, names: &FxHashSet<String>) -> Scopes<'a> {
        let mut fits: IndexMap<&str, Fit> = IndexMap::new();
        for (path, variables) in &header.variables {
            let after_dots = path.match_indices('.').map(|(dot, _)| dot + 1);
            for (scope, name) in after_dots.chain([0]).map(|start| path.split_at(start)) {
                // The variable may be an element or a field of the signal.
                let wholes = name.rmatch_indices(['.', '[']).map(|(end, _)| &name[..end]);
                let mut candidates = std::iter::once(name).chain(wholes);
                if (scope.is_empty() || header.scopes.contains(scope))
                    && let Some(known) = candidates.find(|&name| names.contains(name))
                {
                    let fit = fits.entry(scope).or_default();
                    fit.names.insert(known);
                    fit.codes.extend(variables.iter().map(|each| each.code));
                }
            }
        }
        let most = fits.values().map(|fit| fit.names.len()).max();
        fits.retain(|_, fit| Some(fit.names.len()) == most);
        fits.sort_by_cached_key(|scope, _| Reverse(scope.matches('.').count()));
        if let Some((_, first)) = fits.first()
            && fits.values().all(|fit| fit.codes == first.codes)
        {
            fits.truncate(1);
        }
        let mut best: Vec<&str> = fits.into_keys().collect();
        best.sort_unstable();
        Scopes { header, file, best }
    }

    /// The path of the scope that the user names, or else of the one that fits best.
    pub fn choose(&self, wanted: Option<&str>) -> Fallible<&'a str> {
        let file = self.file;
        match (wanted, &self.best[..]) {
            (Some(wanted), _) => self.named(wanted),
            (None, [only]) => Ok(only),
            (None, []) => {
                let message = format!("no scope of {file} has a signal of the design");
                Err(Diagnostic::new(message).help(self.listing()))
            }
            (None, several) => {
                let several = listed(several.iter().copied());
                let message = format!("the design fits several scopes of {file}: {several}");
                Err(Diagnostic::new(message).help("pick one with `--scope`"))
            }
        }
    }

    /// The start of the path may be left out, since some tools add a scope above the test bench.
    fn named(&self, wanted: &str) -> Fallible<&'a str> {
        let path = normalised(&wanted.replace('/', "."));
        let path = format!("{}.", path.trim_matches('.'));
        if let Some(scope) = self.header.scopes.get(&path) {
            return Ok(scope);
        }
        let scopes = self.header.scopes.iter().map(String::as_str);
        let ending = format!(".{path}");
        let found: Vec<&str> = scopes.filter(|scope| scope.ends_with(&ending)).collect();
        let file = self.file;
        match found[..] {
            [only] => Ok(only),
            [] => {
                let error = Diagnostic::new(format!("{file} has no scope `{wanted}`"));
                Err(self.with_advice(error.help(self.listing()), ""))
            }
            _ => Err(Diagnostic::new(format!(
                "`{wanted}` could be several scopes of {file}: {}",
                listed(found.into_iter())
            ))),
        }
    }

    /// Adds to an error which scopes fit better than `chosen`.
    pub fn with_advice(&self, error: Diagnostic, chosen: &str) -> Diagnostic {
        if self.best.is_empty() || self.best.contains(&chosen) {
            return error;
        }
        let best = listed(self.best.iter().copied());
        error.more_help(&format!("the design fits best with `--scope` {best}"))
    }

    /// The outermost come first.
    fn listing(&self) -> String {
        let mut scopes: Vec<&str> = self.header.scopes.iter().map(String::as_str).collect();
        if scopes.is_empty() {
            return "it has no scopes".to_owned();
        }
        scopes.sort_by_cached_key(|scope| scope.matches('.').count());
        format!("its scopes are {}", listed(scopes.into_iter()))
    }
}

/// `` `a`, `b` and 3 more ``. The dot at the end of a scope's path is left out.
pub fn listed<'a>(names: impl ExactSizeIterator<Item = &'a str>) -> String {
    let more = names.len().saturating_sub(MOST_LISTED);
    let quoted = |name: &str| format!("`{}`", name.trim_end_matches('.'));
    let text = Vec::from_iter(names.take(MOST_LISTED).map(quoted)).join(", ");
    match more {
        0 => text,
        _ => format!("{text} and {more} more"),
    }
}
