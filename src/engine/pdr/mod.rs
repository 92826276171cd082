//! Property-directed reachability (Bradley; Eén, Mishchenko, Brayton).
//!
//! A *cube* is a conjunction of latch literals. A *lemma* excludes a cube. Frame `i` holds in every
//! state that is reached within `i` cycles, and each frame implies the next.
//!
//! | idea | where |
//! |---|---|
//! | proof obligations, lowest frame first | [`Pdr::discharge`], `obligations` |
//! | relative induction and cores; subsumption | `frames` |
//! | the frames' solvers, built on demand within the [`Room`] | `steps` |
//! | answering queries from earlier models | `samples` |
//! | lifting a predecessor, with the constraints in its target | `lift` |
//! | dropping literals by activity; counterexamples to generalisation (Hassan, Bradley, Somenzi), with effort that adapts (Su et al.) | `generalise` |
//! | pushing lemmas forward; two equal frames are an invariant | [`Pdr::propagate`] |
//!
//! We do not assume the property in the frames, and a cube meets the reset states unless one of its
//! literals contradicts a fixed reset value, so latches that start at any value need no special case.

mod cube;
mod frames;
mod generalise;
mod lift;
mod obligations;
mod samples;
mod steps;

use std::rc::Rc;
use std::sync::Arc;

use self::cube::Cube;
use self::frames::Frames;
use self::generalise::Effort;
use self::lift::Lifter;
use self::obligations::{Obligation, Queue};
use super::room::Room;
use super::{Conclusion, Depth, Netlist, Search};
use crate::aig::{Lit, Trace, VarMap};
use crate::miter::Argument;
use crate::work::{Meter, Stopped};

pub struct Pdr {
    netlist: Arc<Netlist>,
    frames: Frames,
    lifter: Lifter,
    queue: Queue,
    activities: Activities,
    bound: usize,
    /// No frame below this one has changed since lemmas were last pushed.
    first_changed: usize,
}

/// How often each latch has been in a lemma of late.
struct Activities {
    scores: VarMap<f64>,
    increment: f64,
}

impl Pdr {
    pub fn new(netlist: Arc<Netlist>, bound: usize, room: &Room, meter: &Meter) -> Pdr {
        Pdr {
            frames: Frames::new(&netlist, room, meter),
            lifter: Lifter::new(&netlist, meter),
            queue: Queue::default(),
            activities: Activities {
                scores: netlist.system.aig.map(0.0),
                increment: 1.0,
            },
            netlist,
            bound,
            first_changed: 1,
        }
    }

    /// Blocks the waiting obligations up to the top frame, or traces one back to reset.
    fn discharge(&mut self) -> Result<Option<Trace>, Stopped> {
        while let Some((frame, obligation)) = self.queue.first(self.frames.top()) {
            if obligation.cube.meets_reset(&self.netlist.system.aig) {
                return Ok(Some(obligation.trace(&self.netlist.system.aig)));
            }
            if let Some(blocked_at) = self.frames.excludes(frame, &obligation.cube) {
                self.postpone(blocked_at + 1);
                continue;
            }
            obligation.attempts.set(obligation.attempts.get() + 1.0);
            match self.block(frame, &obligation.cube)? {
                Some(core) => {
                    let reached = self.learn(frame, core, Effort::for_obligation(&obligation))?;
                    self.postpone(reached + 1);
                }
                None => {
                    let (cube, inputs) = self.predecessor(frame, &obligation.cube)?;
                    self.queue.push(
                        frame - 1,
                        Rc::new(Obligation::new(cube, inputs, Some(obligation))),
                    );
                }
            }
        }
        Ok(None)
    }

    /// Moves the first obligation to a later frame. That finds counterexamples longer than the
    /// frames reach, so under a bound it is dropped instead.
    fn postpone(&mut self, frame: usize) {
        if let Some((from, obligation)) = self
            .queue
            .pop()
            .filter(|(_, obligation)| frame + obligation.depth < self.bound)
        {
            obligation
                .attempts
                .set(obligation.attempts.get() * 0.6f64.powi((frame - from) as i32));
            self.queue.push(frame, obligation);
        }
    }

    /// The literals of `cube` that suffice to exclude it from `frame`, if it has no predecessor.
    fn block(&mut self, frame: usize, cube: &Cube) -> Result<Option<Cube>, Stopped> {
        let ordered = self.activities.most_active_first(cube);
        self.frames.block(frame, &ordered)
    }

    /// The highest frame from which a cube that is excluded from `frame` can be, and the literals that
    /// suffice there. The samples rarely miss a failure, so the first guess is the highest they allow.
    fn highest(&mut self, mut frame: usize, mut cube: Cube) -> Result<(usize, Cube), Stopped> {
        let mut ceiling = self.frames.ceiling(frame, &cube)?;
        let mut guess = ceiling;
        while frame < ceiling {
            if let Some(core) = self.block(guess, &cube)? {
                (frame, cube, guess) = (guess, core, (guess + ceiling).div_ceil(2));
            } else {
                (ceiling, guess) = (guess - 1, frame + 1);
            }
        }
        Ok((frame, cube))
    }

    /// The lifted predecessor that the last, failed attempt to block `cube` has found.
    fn predecessor(&mut self, frame: usize, cube: &Cube) -> Result<(Cube, Vec<Lit>), Stopped> {
        self.lifter.lift(
            self.frames.model(frame - 1),
            1,
            cube.lits(),
            &self.activities,
        )
    }

    /// Generalises a cube that is blocked in `frame`, and adds its lemma as far up as it holds.
    fn learn(&mut self, frame: usize, cube: Cube, effort: Effort) -> Result<usize, Stopped> {
        let cube = self.generalise(frame, cube, effort)?;
        let (frame, cube) = self.highest(frame, cube)?;
        self.activities.bump(&cube);
        self.first_changed = self.first_changed.min(self.frames.add(frame, cube));
        Ok(frame)
    }

    /// Pushes every lemma as far as it holds. A frame that is left without lemmas equals the next.
    fn propagate(&mut self) -> Result<Option<usize>, Stopped> {
        for frame in self.first_changed..self.frames.top() {
            let mut cubes = self.frames.cubes(frame).to_vec();
            cubes.sort_by_key(|cube| cube.lits().len());
            for cube in cubes {
                if self.frames.cubes(frame).contains(&cube)
                    && let (reached, core) = self.highest(frame, cube)?
                    && reached > frame
                {
                    self.frames.add(reached, core);
                }
            }
            if self.frames.cubes(frame).is_empty() {
                break;
            }
            self.first_changed = frame + 1;
        }
        Ok((1..self.frames.top()).find(|&frame| self.frames.cubes(frame).is_empty()))
    }
}

impl Search for Pdr {
    fn resume(&mut self, depth: &Depth) -> Result<Conclusion, Stopped> {
        let target = self.netlist.system.outputs[0];
        loop {
            let top = self.frames.top();
            if let Some(trace) = self.discharge()? {
                return Ok(Conclusion::Reachable(trace));
            }
            if self.frames.allows(top, target)? {
                let (cube, inputs) =
                    self.lifter
                        .lift(self.frames.model(top), 0, &[target], &self.activities)?;
                self.queue
                    .push(top, Rc::new(Obligation::new(cube, inputs, None)));
                continue;
            }
            depth.raise(top + 1);
            self.frames.extend();
            log::trace!(
                "pdr: lemmas {:?}",
                (1..=top)
                    .map(|frame| self.frames.cubes(frame).len())
                    .collect::<Vec<_>>()
            );
            if let Some(fixed) = self.propagate()? {
                let cubes = (fixed..=self.frames.top()).flat_map(|frame| self.frames.cubes(frame));
                let clauses = cubes
                    .map(|cube| cube.lits().iter().map(|&lit| !lit).collect())
                    .collect();
                return Ok(Conclusion::Unreachable(Argument::Invariant {
                    clauses,
                    rounds: None,
                }));
            }
            if top + 1 >= self.bound {
                return Ok(Conclusion::AtBound);
            }
        }
    }
}

impl Activities {
    fn bump(&mut self, cube: &Cube) {
        cube.lits()
            .iter()
            .for_each(|lit| self.scores[lit.var()] += self.increment);
        self.increment /= 0.95;
        if self.increment > 1e100 {
            self.scores = self
                .scores
                .iter()
                .map(|score| score / self.increment)
                .collect();
            self.increment = 1.0;
        }
    }

    fn sort(&self, lits: &mut [Lit]) {
        lits.sort_by(|left, right| self.scores[right.var()].total_cmp(&self.scores[left.var()]));
    }

    fn most_active_first(&self, cube: &Cube) -> Vec<Lit> {
        let mut lits = cube.lits().to_vec();
        self.sort(&mut lits);
        lits
    }
}
