//! Asserts that an accepted proof is true of some random runs, for debug builds.

use crate::aig::sim::{Lanes, Simulator};
use crate::aig::{Lit, Merge, System};

/// Every proof pays for this, so the runs are short.
const CYCLES: usize = 16;

/// Uses no solver and no meter, so it shares nothing with the check, and changes no worker's turn.
pub fn audit(system: &System, merges: &[Merge], refuted: Lit) {
    let mut random = fastrand::Rng::with_seed(0);
    let mut simulator = Simulator::new(&system.aig);
    simulator.reset(|_| random.u64(..));
    // The runs that have kept the constraints so far.
    let mut valid: Lanes = !0;
    for cycle in 0..CYCLES {
        simulator.evaluate(|_| random.u64(..));
        for merge in merges {
            let differs = simulator.lanes(merge.node.lit()) ^ simulator.lanes(merge.into);
            assert_eq!(
                valid & differs,
                0,
                "an accepted merge fails in cycle {cycle}"
            );
        }
        valid &= simulator.all(&system.constraints);
        let fails = simulator.lanes(refuted);
        assert_eq!(valid & fails, 0, "a proved goal fails in cycle {cycle}");
        simulator.advance(!0);
    }
}
