//! Names the design's own checks, and hands them over.

use rustc_hash::FxHashMap;

use super::checks::Made;
use super::netlist::Netlist;
use super::signals::Signals;
use crate::aig::{Aig, Lit, VarMap};
use crate::miter::Check;
use crate::property::{Directive, Kind};
use crate::reader::{Claim, Foreign, Onset, OwnCheck, OwnStatement};
use crate::verilog::design::CheckKind;
use crate::verilog::draft::Linked;

impl Netlist<'_> {
    /// In the order of their lines, and within one of their names. Each gets a name of its own.
    pub(super) fn name_checks(
        &self,
        checks: Vec<Made>,
        linked: &mut Linked,
        signals: &Signals,
        foreign: &mut Foreign,
    ) {
        let mut checks: Vec<(String, Made)> = checks
            .into_iter()
            .map(|made| (self.name(&made), made))
            .collect();
        checks.sort_by_cached_key(|(name, made)| {
            (
                self.sources.last_line(made.span),
                made.label.is_some(),
                name.clone(),
            )
        });
        let first = self
            .shared
            .initial_state
            .and_then(|first| linked.find(first));
        let reads_first = first.map(|first| readers_of(&linked.aig, first));
        let mut uses: FxHashMap<String, usize> = FxHashMap::default();
        for (mut name, made) in checks {
            let location = &self.process(made.process).location;
            let short_name = format!("{}{}", location.former_instance_path, self.own_name(&made));
            let count = uses.entry(name.clone()).or_default();
            *count += 1;
            if *count > 1 {
                name += &format!("#{count}");
            }
            let (reached, fires) = (linked.image(made.reached), linked.image(made.fires));
            if made.kind == CheckKind::Assume && made.concurrent.is_none() {
                foreign.constraints.push((name, !fires));
                continue;
            }
            // Such a check of parameters is no property, unless it fails.
            if made.kind == CheckKind::Error && fires == Lit::FALSE && made.concurrent.is_none() {
                continue;
            }
            let is_initial = reads_first
                .as_ref()
                .is_some_and(|reads| reads[reached.var()]);
            let reads = signals.touched_by(&made.reads);
            let lowered = made.concurrent.map(|timed| {
                let mut timed = timed?;
                timed.map_lits(|lit| linked.image(lit));
                timed.lower(&name, reached, &mut linked.aig, self.sources)
            });
            let claim = match lowered {
                None => Claim::Ready(Check::safety(fires)),
                Some(Ok(directive)) => Claim::Temporal(Box::new(Directive {
                    reads: reads.clone(),
                    ..directive
                })),
                Some(Err(reason)) => Claim::Unsupported(location.explain(reason)),
            };
            foreign.checks.push(OwnCheck {
                name,
                kind: match made.kind {
                    CheckKind::Cover => Kind::Cover,
                    CheckKind::Assume => Kind::Assume,
                    _ => Kind::Assert,
                },
                claim,
                onset: if is_initial {
                    Onset::CycleZero
                } else {
                    Onset::AfterReset
                },
                statement: Some(OwnStatement {
                    span: made.span,
                    scope: location.label_path.trim_end_matches('.').to_owned(),
                    short_name,
                    reached,
                    disabled_by: made.disabled_by,
                    reads,
                }),
            });
        }
    }

    fn name(&self, made: &Made) -> String {
        let location = &self.process(made.process).location;
        let path = match made.label {
            Some(_) => &location.label_path,
            None => &location.instance_path,
        };
        format!("{path}{}", self.own_name(made))
    }

    fn own_name(&self, made: &Made) -> String {
        let word = match (&made.label, made.kind) {
            (Some(label), _) => return label.to_string(),
            (_, CheckKind::Assert) => "assert",
            (_, CheckKind::Assume) => "assume",
            (_, CheckKind::Cover) => "cover",
            (_, CheckKind::Error) => "error",
            (_, CheckKind::Index) => "index",
            (_, CheckKind::Division) => "division",
            (_, CheckKind::Claim) => "case",
        };
        if matches!(
            made.kind,
            CheckKind::Index | CheckKind::Division | CheckKind::Claim
        ) {
            let place = self.sources.place(made.span);
            return format!("{word}:{}:{}", place.line, place.column);
        }
        format!("{word}:{}", self.sources.last_line(made.span))
    }
}

/// The nodes that read `leaf` within the cycle.
fn readers_of(aig: &Aig, leaf: Lit) -> VarMap<bool> {
    let mut reads = aig.map(false);
    reads[leaf.var()] = true;
    for (var, left, right) in aig.gates() {
        reads[var] = reads[left.var()] || reads[right.var()];
    }
    reads
}
