//! Where control goes in one cycle.

use super::{Flow, LeafId, PointId, Stepper, Turns};
use crate::aig::{Aig, Lit};

/// When control leaves a flow, by each way out.
#[derive(Clone, Copy)]
pub struct Exits {
    pub falls: Lit,
    breaks: Lit,
    continues: Lit,
    returns: Lit,
}

impl Exits {
    fn falling(falls: Lit) -> Exits {
        Exits {
            falls,
            breaks: Lit::FALSE,
            continues: Lit::FALSE,
            returns: Lit::FALSE,
        }
    }

    fn or(self, other: Exits, aig: &mut Aig) -> Exits {
        let (falls, breaks) = (
            aig.or(self.falls, other.falls),
            aig.or(self.breaks, other.breaks),
        );
        Exits {
            falls,
            breaks,
            continues: aig.or(self.continues, other.continues),
            returns: aig.or(self.returns, other.returns),
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Entry {
    /// Also follow the control that rests inside the flow.
    Resuming,
    Fresh,
}

impl Stepper<'_, '_> {
    fn reach(&mut self, leaf: LeafId, control: Lit) {
        let reached = &mut self.leaves[leaf.0].reached;
        *reached = self.elaborator.aig.or(*reached, control);
    }

    pub fn arrive(&mut self, point: PointId, control: Lit) {
        let arrives = &mut self.points[point.0].arrives;
        *arrives = self.elaborator.aig.or(*arrives, control);
    }

    /// Follows the control that enters `flow` in this cycle when `control` holds.
    pub fn follow(&mut self, flow: &Flow, mut control: Lit, entry: Entry) -> Exits {
        let nowhere = Exits::falling(Lit::FALSE);
        match flow {
            _ if control == Lit::FALSE && entry == Entry::Fresh => nowhere,
            Flow::Step(leaf, after) => {
                self.reach(*leaf, control);
                self.arrive(*after, control);
                let resumes = entry == Entry::Resuming && !self.points[after.0].is_head;
                Exits::falling(if resumes {
                    self.points[after.0].rests
                } else {
                    Lit::FALSE
                })
            }
            Flow::Instant(leaf) => {
                self.reach(*leaf, control);
                self.visits
                    .extend((control != Lit::FALSE).then_some((*leaf, control)));
                Exits::falling(control)
            }
            Flow::Break => Exits {
                breaks: control,
                ..nowhere
            },
            Flow::Continue => Exits {
                continues: control,
                ..nowhere
            },
            Flow::Return => Exits {
                returns: control,
                ..nowhere
            },
            Flow::Call(body) => {
                let exits = self.follow(body, control, entry);
                Exits::falling(self.elaborator.aig.or(exits.falls, exits.returns))
            }
            Flow::Sequence(flows) => flows.iter().fold(Exits::falling(control), |before, flow| {
                self.follow(flow, before.falls, entry).or(
                    Exits {
                        falls: Lit::FALSE,
                        ..before
                    },
                    &mut self.elaborator.aig,
                )
            }),
            Flow::Branch(arms, otherwise) => {
                let mut exits = nowhere;
                for (test, holds, arm) in arms {
                    self.reach(*test, control);
                    let taken = self.elaborator.aig.and(control, *holds);
                    control = self.elaborator.aig.and(control, !*holds);
                    exits = self
                        .follow(arm, taken, entry)
                        .or(exits, &mut self.elaborator.aig);
                }
                self.follow(otherwise, control, entry)
                    .or(exits, &mut self.elaborator.aig)
            }
            Flow::Switch {
                test,
                cases,
                unmatched,
            } => {
                self.reach(*test, control);
                let exits = cases.iter().fold(nowhere, |before, (entered, case)| {
                    let aig = &mut self.elaborator.aig;
                    let entered = aig.and(control, *entered);
                    let entered = aig.or(entered, before.falls);
                    self.follow(case, entered, entry).or(
                        Exits {
                            falls: Lit::FALSE,
                            ..before
                        },
                        &mut self.elaborator.aig,
                    )
                });
                let skips = self.elaborator.aig.and(control, *unmatched);
                Exits {
                    falls: self.elaborator.aig.any([exits.falls, exits.breaks, skips]),
                    breaks: Lit::FALSE,
                    ..exits
                }
            }
            Flow::Loop(turns) => {
                let mut rest = nowhere;
                if entry == Entry::Resuming {
                    rest = self.follow_turn(turns, Lit::FALSE, Entry::Resuming);
                    control = self.elaborator.aig.any([
                        control,
                        rest.falls,
                        self.points[turns.head.0].rests,
                    ]);
                }
                self.reach(turns.test, control);
                let aig = &mut self.elaborator.aig;
                let (enters, leaves) = (
                    aig.and(control, turns.holds),
                    aig.and(control, !turns.holds),
                );
                let turn = self.follow_turn(turns, enters, Entry::Fresh);
                // A turn takes at least one cycle, so one that has met no step waits for the next.
                self.arrive(turns.head, turn.falls);
                let Exits {
                    breaks, returns, ..
                } = turn.or(rest, &mut self.elaborator.aig);
                Exits {
                    returns,
                    ..Exits::falling(self.elaborator.aig.or(leaves, breaks))
                }
            }
        }
    }

    fn follow_turn(&mut self, turns: &Turns, control: Lit, entry: Entry) -> Exits {
        let body = self.follow(&turns.body, control, entry);
        let finished = self.elaborator.aig.or(body.falls, body.continues);
        Exits {
            falls: self.follow(&turns.step, finished, entry).falls,
            ..body
        }
    }
}
