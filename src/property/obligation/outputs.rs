//! What each construction tells its monitor.

use crate::aig::Lit;

pub struct Obligation {
    /// An attempt loses its last alternative in this cycle.
    pub dies: Lit,
    /// For a strong sequence: if an attempt waits for ever, one of these always holds from some
    /// cycle on. If none does, each is false again and again; where one attempt is picked, even for
    /// good.
    pub waits: Vec<Lit>,
}
