//! The design's own `assert`, `assume` and `cover` statements.

use rustc_hash::FxHashMap;
use serde_json::Value;

use super::clock;
use super::json::{bus, flavour, kind, parameter, port};
use super::translation::Translation;
use crate::aig::Lit;
use crate::miter::Check;
use crate::property::Kind;
use crate::reader::{Claim, Foreign, Onset, OwnCheck, OwnStatement};
use crate::source::Fallible;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Keyword {
    Assert,
    Assume,
    Cover,
}

impl Keyword {
    /// There is none if `cell` is no statement.
    pub fn of(cell: &Value) -> Option<Keyword> {
        let word = match kind(cell) {
            "$check" => flavour(cell),
            other => other.strip_prefix('$')?,
        };
        let all = [Keyword::Assert, Keyword::Assume, Keyword::Cover];
        all.into_iter().find(|keyword| keyword.text() == word)
    }

    pub fn text(self) -> &'static str {
        match self {
            Keyword::Assert => "assert",
            Keyword::Assume => "assume",
            Keyword::Cover => "cover",
        }
    }
}

pub struct Statement<'a> {
    pub cell: &'a Value,
    pub keyword: Keyword,
    /// Others may have the same.
    pub name: String,
    /// With no `reached` yet.
    pub text: Option<OwnStatement>,
    /// Whether its process runs on the global clock, of which the cell may say nothing.
    pub is_global: bool,
}

/// The result has no design yet.
pub fn read(translation: &mut Translation, statements: Vec<Statement>) -> Fallible<Foreign> {
    let mut foreign = Foreign::default();
    let mut roots = vec![];
    let mut uses: FxHashMap<String, usize> = FxHashMap::default();
    for statement in statements {
        if statement.is_global && translation.clock.is_some() {
            return Err(clock::beside_global());
        }
        let mut name = statement.name;
        let count = uses.entry(name.clone()).or_default();
        *count += 1;
        if *count > 1 {
            name += &format!("#{count}");
        }

        let reached = reached(translation, statement.cell)?;
        let holds = translation.bit(port(statement.cell, "A"))?;
        // A cover is about its condition holding, and the others are about its failing.
        let matters = holds.negate_if(statement.keyword != Keyword::Cover);
        let happens = translation.aig.and(reached, matters);
        roots.push(happens);
        let kind = match statement.keyword {
            Keyword::Assert => Kind::Assert,
            Keyword::Cover => Kind::Cover,
            Keyword::Assume => {
                foreign.constraints.push((name, !happens));
                continue;
            }
        };
        let onset = match translation.first_cycle {
            Some(first) if translation.aig.cone([reached])[first.var()] => Onset::CycleZero,
            _ => Onset::AfterReset,
        };
        foreign.checks.push(OwnCheck {
            name,
            kind,
            claim: Claim::Ready(Check::safety(happens)),
            onset,
            statement: statement.text.map(|text| OwnStatement { reached, ..text }),
        });
    }
    translation.ensure_clock_is_not_read(roots)?;
    Ok(foreign)
}

fn reached(translation: &mut Translation, cell: &Value) -> Fallible<Lit> {
    let enabled = translation.bit(port(cell, "EN"))?;
    // A `$check` in an `initial` block waits for a trigger, and has none.
    if parameter(cell, "TRG_ENABLE") == 1 && bus(cell, "TRG").is_empty() {
        let first = translation.first_cycle();
        return Ok(translation.aig.and(enabled, first));
    }
    Ok(enabled)
}

/// `outer.inner.`, from `$flatten\outer.\inner.$assert$…`.
pub fn instance_path(cell_name: &str) -> String {
    let flattened = cell_name.split("$flatten").skip(1);
    let path: String = flattened.flat_map(|rest| rest.split('$').next()).collect();
    path.replace('\\', "")
}
