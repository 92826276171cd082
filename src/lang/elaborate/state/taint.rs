//! Says in which cycles a node may be wrong, given some placeholders that may be.
//!
//! It is three-valued simulation, built as gates: a conjunction is in doubt if a fan-in is, and no
//! fan-in is false for certain.

use rustc_hash::FxHashMap;

use super::draft::Draft;
use crate::aig::{Lit, Node, Var};

pub struct Taint<'a> {
    /// For each suspect placeholder, when it may be wrong.
    suspects: &'a FxHashMap<Var, Lit>,
    doubts: FxHashMap<Var, Lit>,
}

impl<'a> Taint<'a> {
    pub fn new(suspects: &'a FxHashMap<Var, Lit>) -> Taint<'a> {
        Taint {
            suspects,
            doubts: FxHashMap::default(),
        }
    }

    /// When `lit` may be wrong.
    pub fn doubt(&mut self, draft: &mut Draft, lit: Lit) -> Lit {
        enum Task {
            Open(Var),
            Close(Var),
        }
        let mut stack = vec![Task::Open(lit.var())];
        while let Some(task) = stack.pop() {
            match task {
                Task::Open(var) if self.doubts.contains_key(&var) => {}
                Task::Open(var) => {
                    // A walk comes back here if a loop's test reads a wire that the loop assigns.
                    self.doubts.insert(var, Lit::TRUE);
                    stack.push(Task::Close(var));
                    stack.extend(
                        self.fan_ins(draft, var)
                            .into_iter()
                            .map(|fan_in| Task::Open(fan_in.var())),
                    );
                }
                Task::Close(var) => {
                    let doubt = self.combine(draft, var);
                    self.doubts.insert(var, doubt);
                }
            }
        }
        self.doubts[&lit.var()]
    }

    fn fan_ins(&self, draft: &Draft, var: Var) -> Vec<Lit> {
        match draft.node(var) {
            Node::And(left, right) => vec![left, right],
            _ => draft
                .definition(var)
                .into_iter()
                .chain(self.suspects.get(&var).copied())
                .collect(),
        }
    }

    fn combine(&self, draft: &mut Draft, var: Var) -> Lit {
        let fan_ins = self.fan_ins(draft, var);
        let inherited = draft.any(fan_ins.iter().map(|fan_in| self.doubts[&fan_in.var()]));
        if let Some(&is_wrong) = self.suspects.get(&var) {
            return draft.or(inherited, is_wrong);
        }
        if inherited == Lit::FALSE || !matches!(draft.node(var), Node::And(..)) {
            return inherited;
        }
        let mut doubt = inherited;
        for fan_in in fan_ins {
            let may_hold = draft.or(fan_in, self.doubts[&fan_in.var()]);
            doubt = draft.and(doubt, may_hold);
        }
        doubt
    }
}
