//! The leaves that control can ever get to, as far as jumps and constant tests show.
//!
//! The circuit cannot tell: code after an endless loop still has its points, which merely never
//! come up in the program counter.

use super::flow::{Flow, Parts, TestId, Turns};
use crate::aig::Lit;
use crate::stack;

/// Whether control can leave a piece of code by each way out.
#[derive(Clone, Copy, Default)]
pub struct Ways {
    pub falls: bool,
    pub breaks: bool,
    pub continues: bool,
    pub returns: bool,
}

impl Ways {
    pub const FALLING: Ways = Ways {
        falls: true,
        breaks: false,
        continues: false,
        returns: false,
    };

    pub fn or(self, other: Ways) -> Ways {
        Ways {
            falls: self.falls || other.falls,
            breaks: self.breaks || other.breaks,
            continues: self.continues || other.continues,
            returns: self.returns || other.returns,
        }
    }

    /// Those of this code with `next` after it.
    pub fn then(self, next: Ways) -> Ways {
        Ways {
            falls: false,
            ..self
        }
        .or(next)
    }

    /// Those of a switch with this body, which control `may_skip`.
    pub fn of_switch(self, may_skip: bool) -> Ways {
        Ways {
            falls: self.falls || self.breaks || may_skip,
            breaks: false,
            ..self
        }
    }

    /// Whether a loop with this body gets to its next test.
    pub fn completes_turn(self) -> bool {
        self.falls || self.continues
    }

    /// Those of a loop with this body, whose test `may_fail`.
    pub fn of_loop(self, may_fail: bool) -> Ways {
        Ways {
            falls: self.breaks || may_fail,
            returns: self.returns,
            ..Ways::default()
        }
    }
}

/// For each leaf, whether control can get to it.
pub fn reachable_leaves(parts: &Parts, flow: &Flow) -> Vec<bool> {
    let mut search = ReachSearch {
        parts,
        reachable: vec![false; parts.leaves.len()],
    };
    search.enter(flow);
    search.reachable
}

struct ReachSearch<'p, 'a> {
    parts: &'p Parts<'a>,
    reachable: Vec<bool>,
}

impl ReachSearch<'_, '_> {
    fn holds(&self, test: TestId) -> Lit {
        self.parts.tests[test.0].general_answer().decision().holds
    }

    fn enter(&mut self, flow: &Flow) -> Ways {
        stack::with_room(|| match flow {
            Flow::Step(leaf, _) | Flow::Instant(leaf) => {
                self.reachable[leaf.0] = true;
                Ways::FALLING
            }
            Flow::Returning { leaf, .. } => {
                self.reachable[leaf.0] = true;
                Ways {
                    returns: true,
                    ..Ways::FALLING
                }
            }
            Flow::Bind(..) => Ways::FALLING,
            Flow::Break => Ways {
                breaks: true,
                ..Ways::default()
            },
            Flow::Continue => Ways {
                continues: true,
                ..Ways::default()
            },
            Flow::Return => Ways {
                returns: true,
                ..Ways::default()
            },
            Flow::Call(body) => {
                let ways = self.enter(body);
                Ways {
                    falls: ways.falls || ways.returns,
                    ..Ways::default()
                }
            }
            Flow::Sequence(flows) => {
                let mut ways = Ways::FALLING;
                for flow in flows {
                    if ways.falls {
                        ways = ways.then(self.enter(flow));
                    }
                }
                ways
            }
            Flow::Branch(arms, otherwise) => self.branch(arms, otherwise),
            Flow::Switch(test, cases) => self.switch(*test, cases),
            Flow::Loop(turns) => self.repeated(turns),
        })
    }

    fn branch(&mut self, arms: &[(TestId, Flow)], otherwise: &Flow) -> Ways {
        let mut ways = Ways::default();
        for (test, arm) in arms {
            match self.holds(*test) {
                Lit::FALSE => {}
                Lit::TRUE => return ways.or(self.enter(arm)),
                _ => ways = ways.or(self.enter(arm)),
            }
        }
        ways.or(self.enter(otherwise))
    }

    fn switch(&mut self, test: TestId, cases: &[Flow]) -> Ways {
        let entries = self.parts.tests[test.0].general_answer().entries();
        let mut ways = Ways::default();
        for (case, &is_entered) in cases.iter().zip(&entries.cases) {
            if ways.falls || is_entered != Lit::FALSE {
                ways = ways.then(self.enter(case));
            }
        }
        ways.of_switch(entries.unmatched != Lit::FALSE)
    }

    fn repeated(&mut self, turns: &Turns) -> Ways {
        let holds = self.holds(turns.test);
        if holds == Lit::FALSE && !turns.is_entered_at_body {
            return Ways::FALLING;
        }
        let body = self.enter(&turns.body);
        if body.completes_turn() {
            self.enter(&turns.step);
        }
        let is_tested = body.completes_turn() || !turns.is_entered_at_body;
        body.of_loop(is_tested && holds != Lit::TRUE)
    }
}
