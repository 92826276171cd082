//! Generalisation: dropping literals from a blocked cube for as long as it stays blocked.

use super::Pdr;
use super::cube::Cube;
use super::obligations::Obligation;
use crate::aig::Lit;
use crate::sat::Solver;
use crate::work::Stopped;

/// How hard to fight the predecessors that keep a literal from being dropped.
#[derive(Clone, Copy)]
pub struct Effort {
    /// How many of them to block in a row.
    predecessors: usize,
    /// How many cubes one of them may take, its own predecessors included.
    cubes_each: usize,
}

impl Effort {
    const PLAIN: Effort = Effort {
        predecessors: 0,
        cubes_each: 0,
    };

    /// The more often the successors have resisted, the more a stronger lemma is worth.
    pub fn for_obligation(obligation: &Obligation) -> Effort {
        let resistance = obligation
            .chain()
            .skip(1)
            .take(3)
            .map(|successor| successor.attempts.get())
            .fold(0.0, f64::max);
        match resistance {
            ..10.0 => Effort::PLAIN,
            ..40.0 => Effort {
                predecessors: (resistance as usize - 10) / 10 + 2,
                cubes_each: 1,
            },
            _ => Effort {
                predecessors: 5,
                cubes_each: (2.0 * (resistance - 40.0).powf(0.3)) as usize + 5,
            },
        }
    }
}

impl Pdr {
    pub(super) fn generalise(
        &mut self,
        frame: usize,
        mut cube: Cube,
        effort: Effort,
    ) -> Result<Cube, Stopped> {
        let mut order = self.activities.most_active_first(&cube);
        order.reverse();
        // A lemma of the frame below that covers the cube is likely to hold here too, so aim for it.
        if let Some(parent) = self
            .frames
            .cubes(frame - 1)
            .iter()
            .find(|parent| parent.subsumes(&cube))
        {
            order.sort_by_key(|&lit| parent.contains(lit));
        }
        let mut needed = vec![];
        for lit in order {
            if cube.contains(lit) {
                match self.shrink(frame, cube.filtered(|other| other != lit), &needed, effort)? {
                    Some(smaller) => cube = smaller,
                    None => needed.push(lit),
                }
            }
        }
        Ok(cube)
    }

    /// A blocked part of `cube` (Bradley's *down*). It gives up rather than lose a `needed` literal.
    fn shrink(
        &mut self,
        frame: usize,
        mut cube: Cube,
        needed: &[Lit],
        effort: Effort,
    ) -> Result<Option<Cube>, Stopped> {
        let mut blocked_in_a_row = 0;
        while !cube.meets_reset(&self.netlist.system.aig) {
            let loses_needed = |shared: &Cube| {
                needed
                    .iter()
                    .any(|&lit| cube.contains(lit) && !shared.contains(lit))
            };
            let fights = blocked_in_a_row < effort.predecessors && frame > 1;
            if let Some(shared) = self.frames.shared_with_sample(frame, &cube)? {
                if loses_needed(&shared) {
                    return Ok(None);
                }
                // Fighting a predecessor takes the solver's model.
                if !fights {
                    (cube, blocked_in_a_row) = (shared, 0);
                    continue;
                }
            }
            if let Some(core) = self.block(frame, &cube)? {
                return Ok(Some(core));
            }
            let model = self.frames.model(frame - 1);
            let mut shared = cube.filtered(|lit| {
                model.known(0, lit).and_then(|lit| model.solver.value(lit)) == Some(true)
            });
            if loses_needed(&shared) {
                return Ok(None);
            }
            if fights {
                let (predecessor, _) = self.predecessor(frame, &cube)?;
                if self.block_within(frame - 1, &predecessor, &mut effort.cubes_each.clone())? {
                    blocked_in_a_row += 1;
                    continue;
                }
                shared = shared.filtered(|lit| predecessor.contains(lit));
            }
            if loses_needed(&shared) {
                return Ok(None);
            }
            (cube, blocked_in_a_row) = (shared, 0);
        }
        Ok(None)
    }

    /// Tries to block `cube` in `frame`, looking at no more than `allowance` cubes.
    fn block_within(
        &mut self,
        frame: usize,
        cube: &Cube,
        allowance: &mut usize,
    ) -> Result<bool, Stopped> {
        if frame == 0 || *allowance == 0 || cube.meets_reset(&self.netlist.system.aig) {
            return Ok(false);
        }
        *allowance -= 1;
        loop {
            if let Some(core) = self.block(frame, cube)? {
                self.learn(frame, core, Effort::PLAIN)?;
                return Ok(true);
            }
            if *allowance == 0 {
                return Ok(false);
            }
            let (predecessor, _) = self.predecessor(frame, cube)?;
            if !self.block_within(frame - 1, &predecessor, allowance)? {
                return Ok(false);
            }
        }
    }
}
