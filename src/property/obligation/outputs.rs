//! What the constructions hand on: to their monitor, and to each other.

use crate::aig::Lit;

pub struct Obligation {
    /// An attempt loses its last alternative in this cycle.
    pub dies: Lit,
    /// For a strong sequence: if an attempt waits for ever, one of these always holds from some
    /// cycle on. If none does, each is false again and again; where one attempt is picked, even for
    /// good.
    pub waits: Vec<Lit>,
}

/// What can happen in one cycle, short of a match, to an attempt that is in some set of states.
pub struct Subset {
    pub dies: Lit,
    pub moves: Vec<Move>,
}

pub struct Move {
    pub condition: Lit,
    /// The position of a subset.
    pub target: usize,
}
