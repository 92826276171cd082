//! Finds the `x`, or the value that is not recorded, on which a verdict may rest.

use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};

use super::order::{Rule, Wiring, recorded_bits};
use super::scope::listed;
use super::window::Window;
use crate::aig::{Lit, Var};
use crate::model::Model;
use crate::source::Diagnostic;

pub struct Doubts<'a> {
    /// The signal that each node is a bit of.
    names: FxHashMap<Var, &'a str>,
    /// By their names, the properties and assumptions that were in doubt, each with its first cause.
    causes: IndexMap<&'a str, String>,
}

impl<'a> Doubts<'a> {
    pub fn new(model: &'a Model) -> Doubts<'a> {
        let mut names = FxHashMap::default();
        for signal in model.signals.iter().rev() {
            let bits = recorded_bits(signal).into_iter();
            names.extend(bits.map(|bit| (bit.var(), &*signal.name)));
        }
        Doubts {
            names,
            causes: IndexMap::new(),
        }
    }

    /// Follows one path of doubtful nodes back from `lit` in `cycle`, and names where it ends.
    pub fn cause(&self, wiring: &Wiring, window: &Window, lit: Lit, mut cycle: usize) -> String {
        let mut var = lit.var();
        let mut last_signal = None;
        let mut seen_in_cycle = FxHashSet::default();
        while seen_in_cycle.insert(var) {
            if let Some(&name) = self.names.get(&var) {
                if wiring.feeds[var].is_some() {
                    return format!("the `x` or `z` in `{name}` in {}", window.moment(cycle));
                }
                last_signal = Some(name);
            }
            let rule = wiring.rules[var];
            if let Rule::Latch { .. } = rule {
                if cycle == window.start() {
                    break;
                }
                cycle -= 1;
                seen_in_cycle.clear();
            }
            let mut reads = rule.reads().into_iter().flatten();
            match reads.find(|read| window.is_doubtful(cycle, read.lit())) {
                Some(read) => var = read,
                None => break,
            }
        }
        match last_signal {
            Some(name) => format!("a value of `{name}` that the recording does not tell"),
            None => "a value that the recording does not tell".to_owned(),
        }
    }

    /// Only the first doubt of each `name` is kept.
    pub fn note(
        &mut self,
        name: &'a str,
        wiring: &Wiring,
        window: &Window,
        lit: Lit,
        cycle: usize,
    ) {
        if !self.causes.contains_key(name) {
            let cause = self.cause(wiring, window, lit, cycle);
            self.causes.insert(name, cause);
        }
    }

    /// For a cover that has matched beyond doubt.
    pub fn forget(&mut self, name: &str) {
        self.causes.shift_remove(name);
    }

    /// One for each cause.
    pub fn warnings(&self) -> Vec<Diagnostic> {
        let mut by_cause: IndexMap<&str, Vec<&str>> = IndexMap::new();
        for (name, cause) in &self.causes {
            by_cause.entry(cause).or_default().push(name);
        }
        let warning = |(cause, names): (&str, Vec<&str>)| {
            let names = listed(names.into_iter());
            Diagnostic::new(format!("{names} may depend on {cause}"))
                .help("there are two states here, so a simulator with four may decide otherwise")
        };
        by_cause.into_iter().map(warning).collect()
    }
}
