//! Picks properties by their names and kinds.

use wildmatch::WildMatch;

use super::loaded::{Model, PropertyId};
use super::stories::Monitored;
use crate::property::Kind;
use crate::source::{Diagnostic, Error};

/// The properties that `--kind` tells apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Sort {
    /// Assertions and guarantees, the live ones too
    Assert,
    /// Covers
    Cover,
    /// Those that can fail by waiting for ever
    Live,
}

impl Model {
    /// The properties that match one of `patterns`, or all if there is none.
    pub(crate) fn select(&self, patterns: &[String]) -> Result<Vec<PropertyId>, Error> {
        if self.properties.is_empty() {
            let help = "add one, such as `@assert always x < 4;`, \
                        or give a file of properties after the design";
            return Err(Error::unlocated(
                Diagnostic::new("the input has no property").help(help),
            ));
        }
        if patterns.is_empty() {
            return Ok(self.ids().collect());
        }
        let mut selected = vec![];
        for pattern in patterns {
            let matching = self.matching(pattern);
            if matching.is_empty() {
                let error = Diagnostic::new(format!("no property matches `{pattern}`"))
                    .help("`check --list` prints their names");
                return Err(Error::unlocated(
                    error.suggest(pattern, self.property_names()),
                ));
            }
            selected.extend(matching);
        }
        selected.sort_unstable();
        selected.dedup();
        Ok(selected)
    }

    /// Those of `ids` that are of one of `sorts`, or all if there is none.
    pub(crate) fn narrow(
        &self,
        mut ids: Vec<PropertyId>,
        sorts: &[Sort],
    ) -> Result<Vec<PropertyId>, Error> {
        if sorts.is_empty() {
            return Ok(ids);
        }
        ids.retain(|&id| sorts.iter().any(|&sort| self.is_of(sort, id)));
        if ids.is_empty() {
            let error = Diagnostic::new("`--kind` leaves no property")
                .help("`check --list --json` prints their kinds");
            return Err(Error::unlocated(error));
        }
        Ok(ids)
    }

    fn is_of(&self, sort: Sort, id: PropertyId) -> bool {
        let is_cover = self.property(id).kind == Kind::Cover;
        match sort {
            Sort::Assert => !is_cover,
            Sort::Cover => is_cover,
            Sort::Live => !is_cover && self.check_of(id).justice.is_some(),
        }
    }

    /// By their names, or else by their names without the generate blocks.
    fn matching(&self, pattern: &str) -> Vec<PropertyId> {
        let found = self.matching_by(pattern, |property| Some(&property.name));
        if !found.is_empty() {
            return found;
        }
        self.matching_by(pattern, |property| {
            Some(&property.statement.as_ref()?.short_name)
        })
    }

    /// Those with just that name, or else those that it matches as a glob. `live` matches
    /// `live[2]`.
    fn matching_by(
        &self,
        pattern: &str,
        name_of: fn(&Monitored) -> Option<&str>,
    ) -> Vec<PropertyId> {
        let named = |test: &dyn Fn(&str) -> bool| -> Vec<PropertyId> {
            self.ids()
                .filter(|&id| name_of(self.property(id)).is_some_and(test))
                .collect()
        };
        let exact = named(&|name| name == pattern);
        if !exact.is_empty() {
            return exact;
        }
        let glob = WildMatch::new(pattern);
        named(&|name| {
            glob.matches(name)
                || name
                    .strip_prefix(pattern)
                    .is_some_and(|turn| turn.starts_with('['))
        })
    }
}
