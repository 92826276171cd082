//! Where control goes in one cycle.
//!
//! The flow is walked in the order of execution. A loop is walked twice: once for control that
//! rested inside it, and once more for a new turn. So what is met later happens later.

use super::super::execute::Executor;
use super::super::state::PassedId;
use super::flow::{Action, Flow, LeafId, Parts, PointId, TestId, Turns};
use super::passage::Passage;
use super::question::Response;
use crate::aig::{Aig, Lit};
use crate::source::Fallible;
use crate::stack;

/// When control leaves a flow, by each way out.
struct Exits {
    falls: Passage,
    breaks: Passage,
    continues: Passage,
    returns: Passage,
}

impl Exits {
    fn falling(falls: Passage) -> Exits {
        Exits {
            falls,
            breaks: Passage::never(),
            continues: Passage::never(),
            returns: Passage::never(),
        }
    }

    fn none() -> Exits {
        Exits::falling(Passage::never())
    }

    fn take_falls(&mut self) -> Passage {
        std::mem::replace(&mut self.falls, Passage::never())
    }

    fn or(self, aig: &mut Aig, other: Exits) -> Exits {
        Exits {
            falls: self.falls.or(aig, other.falls),
            breaks: self.breaks.or(aig, other.breaks),
            continues: self.continues.or(aig, other.continues),
            returns: self.returns.or(aig, other.returns),
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Walk {
    /// Also follow the control that rests inside the flow.
    Resuming,
    Entering,
}

/// What control does in a cycle.
pub struct Course {
    /// The leaves that it passes, in the order in which it does.
    pub visits: Vec<(LeafId, Passage)>,
    /// For each point, when control rests there in the next cycle.
    pub arrivals: Vec<Lit>,
    /// When it falls off the end.
    pub ends: Lit,
}

struct Walker<'e, 'a> {
    executor: &'e mut Executor<'a>,
    parts: &'e mut Parts<'a>,
    course: Course,
    /// The variables that are bound on the way, so that a call can tell its own.
    bound: Vec<PassedId>,
}

/// Control enters `flow` when `begins` holds, or else goes on from where it rests.
pub fn follow<'a>(
    executor: &mut Executor<'a>,
    parts: &mut Parts<'a>,
    flow: &Flow,
    begins: Lit,
) -> Fallible<Course> {
    let course = Course {
        visits: vec![],
        arrivals: vec![Lit::FALSE; parts.points.len()],
        ends: Lit::FALSE,
    };
    let mut walker = Walker {
        executor,
        parts,
        course,
        bound: vec![],
    };
    let exits = walker.flow(flow, Passage::resuming(begins), Walk::Resuming)?;
    Ok(Course {
        ends: exits.falls.when,
        ..walker.course
    })
}

impl Walker<'_, '_> {
    fn aig(&mut self) -> &mut Aig {
        &mut self.executor.draft
    }

    fn visit(&mut self, leaf: LeafId, passage: &Passage) {
        if !passage.is_never() {
            self.course.visits.push((leaf, passage.clone()));
        }
    }

    fn arrive(&mut self, point: PointId, when: Lit) {
        let arrives = &mut self.course.arrivals[point.0];
        *arrives = self.executor.draft.or(*arrives, when);
    }

    /// The control that goes on from the point after a step. A loop looks after its own head.
    fn resume(&self, point: PointId, walk: Walk) -> Passage {
        let point = &self.parts.points[point.0];
        if walk == Walk::Resuming && !point.is_head {
            Passage::resuming(point.rests)
        } else {
            Passage::never()
        }
    }

    fn ask(&mut self, test: TestId, passage: &Passage) -> Fallible<Response> {
        self.parts.tests[test.0].ask(self.executor, passage)
    }

    /// Parts `passage` by whether the test holds.
    fn split(&mut self, test: TestId, passage: &Passage) -> Fallible<(Passage, Passage)> {
        let holds = self.ask(test, passage)?.decision().holds;
        Ok((
            passage.only_if(self.aig(), holds),
            passage.only_if(self.aig(), !holds),
        ))
    }

    fn flow(&mut self, flow: &Flow, passage: Passage, walk: Walk) -> Fallible<Exits> {
        if passage.is_never() && walk == Walk::Entering {
            return Ok(Exits::none());
        }
        stack::with_room(|| match flow {
            &Flow::Step(leaf, after) => {
                self.visit(leaf, &passage);
                self.arrive(after, passage.when);
                Ok(Exits::falling(self.resume(after, walk)))
            }
            &Flow::Returning {
                leaf,
                after,
                returned,
            } => {
                let Action::Returning(_, returns) = self.parts.leaves[leaf.0].action else {
                    unreachable!("the leaf cannot return")
                };
                self.visit(leaf, &passage);
                for (point, condition) in [(after, !returns), (returned, returns)] {
                    let when = self.aig().and(passage.when, condition);
                    self.arrive(point, when);
                }
                Ok(Exits {
                    returns: self.resume(returned, walk),
                    ..Exits::falling(self.resume(after, walk))
                })
            }
            &Flow::Instant(leaf) => {
                self.visit(leaf, &passage);
                Ok(Exits::falling(passage))
            }
            Flow::Bind(test, ids) => self.bind(*test, ids, passage).map(Exits::falling),
            Flow::Break => Ok(Exits {
                breaks: passage,
                ..Exits::none()
            }),
            Flow::Continue => Ok(Exits {
                continues: passage,
                ..Exits::none()
            }),
            Flow::Return => Ok(Exits {
                returns: passage,
                ..Exits::none()
            }),
            Flow::Call(body) => self.call(body, passage, walk),
            Flow::Sequence(flows) => {
                let mut exits = Exits::falling(passage);
                for flow in flows {
                    let own = self.flow(flow, exits.take_falls(), walk)?;
                    exits = own.or(self.aig(), exits);
                }
                Ok(exits)
            }
            Flow::Branch(arms, otherwise) => self.branch(arms, otherwise, passage, walk),
            Flow::Switch(test, cases) => self.switch(*test, cases, &passage, walk),
            Flow::Loop(turns) => self.repeated(turns, passage, walk),
        })
    }

    fn bind(
        &mut self,
        test: TestId,
        ids: &[Option<PassedId>],
        mut passage: Passage,
    ) -> Fallible<Passage> {
        let answer = self.ask(test, &passage)?;
        for (id, (_, words)) in ids.iter().zip(answer.values()) {
            let Some(id) = *id else { continue };
            let holder = &self.parts.holders[id.0];
            holder.write(&mut self.executor.draft, passage.when, words);
            passage.fresh.bind(id, words.clone(), holder.words.clone());
            self.bound.push(id);
        }
        Ok(passage)
    }

    fn call(&mut self, body: &Flow, passage: Passage, walk: Walk) -> Fallible<Exits> {
        let earlier = self.bound.len();
        let Exits {
            mut falls,
            mut returns,
            ..
        } = self.flow(body, passage, walk)?;
        if let Some(first) = self.bound.drain(earlier..).min() {
            falls.fresh.forget_from(first);
            returns.fresh.forget_from(first);
        }
        Ok(Exits::falling(falls.or(self.aig(), returns)))
    }

    fn branch(
        &mut self,
        arms: &[(TestId, Flow)],
        otherwise: &Flow,
        mut passage: Passage,
        walk: Walk,
    ) -> Fallible<Exits> {
        let mut exits = Exits::none();
        for (test, arm) in arms {
            let (taken, not_taken) = self.split(*test, &passage)?;
            exits = self.flow(arm, taken, walk)?.or(self.aig(), exits);
            passage = not_taken;
        }
        Ok(self.flow(otherwise, passage, walk)?.or(self.aig(), exits))
    }

    fn switch(
        &mut self,
        test: TestId,
        cases: &[Flow],
        passage: &Passage,
        walk: Walk,
    ) -> Fallible<Exits> {
        let answer = self.ask(test, passage)?;
        let entries = answer.entries();
        let mut exits = Exits::none();
        for (case, &is_entered) in cases.iter().zip(&entries.cases) {
            let jumps_in = passage.only_if(self.aig(), is_entered);
            let enters = jumps_in.or(self.aig(), exits.take_falls());
            exits = self.flow(case, enters, walk)?.or(self.aig(), exits);
        }
        let skips = passage.only_if(self.aig(), entries.unmatched);
        let falls = exits
            .falls
            .or(self.aig(), exits.breaks)
            .or(self.aig(), skips);
        Ok(Exits {
            falls,
            breaks: Passage::never(),
            ..exits
        })
    }

    fn repeated(&mut self, turns: &Turns, passage: Passage, walk: Walk) -> Fallible<Exits> {
        let (mut at_test, at_body) = if turns.is_entered_at_body {
            (Passage::never(), passage)
        } else {
            (passage, Passage::never())
        };
        let mut resumed = Exits::none();
        if walk == Walk::Resuming {
            resumed = self.turn(turns, Passage::never(), Walk::Resuming)?;
            let at_head = Passage::resuming(self.parts.points[turns.head.0].rests);
            at_test = at_test
                .or(self.aig(), resumed.take_falls())
                .or(self.aig(), at_head);
        }
        let (goes_on, leaves) = self.split(turns.test, &at_test)?;
        let enters = goes_on.or(self.aig(), at_body);
        let mut turn = self.turn(turns, enters, Walk::Entering)?;
        // A turn takes at least one cycle, so one that has met no step waits for the next.
        self.arrive(turns.head, turn.take_falls().when);
        let Exits {
            breaks, returns, ..
        } = turn.or(self.aig(), resumed);
        Ok(Exits {
            returns,
            ..Exits::falling(leaves.or(self.aig(), breaks))
        })
    }

    fn turn(&mut self, turns: &Turns, passage: Passage, walk: Walk) -> Fallible<Exits> {
        let body = self.flow(&turns.body, passage, walk)?;
        let finished = body.falls.or(self.aig(), body.continues);
        let falls = self.flow(&turns.step, finished, walk)?.falls;
        Ok(Exits {
            falls,
            continues: Passage::never(),
            ..body
        })
    }
}
