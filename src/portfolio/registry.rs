//! The engines of `--engine auto`, one to a line, each with its share of the machine.

use crate::engine::{self, Profile};
use crate::work::{MILLISECOND, Work};

/// Of two that are due at once, the earlier goes first. The first must start at once.
pub const ENGINES: &[Entry] = &[
    // Most failures are shallow.
    Entry::new(&engine::bmc::PROFILE, 2).sprinting(100 * MILLISECOND),
    // As much as the others and the reductions together, which is a whole core of two.
    Entry::new(&engine::pdr::PROFILE, 13)
        .after_reductions()
        .spread(),
    Entry::new(&engine::kind::PROFILE, 2).after_reductions(),
    // These two are for failures that BMC does not reach soon.
    Entry::new(&engine::leaps::PROFILE, 3).after(100 * MILLISECOND),
    // Nothing else gets to the end of a long delay in time.
    Entry::new(&engine::simulation::PROFILE, 1)
        .after(50 * MILLISECOND)
        .sprinting_through_delays(MILLISECOND / 5),
];

#[derive(Clone, Copy)]
pub struct Entry {
    pub profile: &'static Profile,
    pub weight: Work,
    pub debut: Debut,
    /// See [`Share::sprint`](super::turns::Share::sprint).
    pub sprint: Work,
    /// What each cycle of the [longest delay](super::Plan::longest_delay) adds to that.
    pub sprint_per_cycle: Work,
    /// Whether it gets a worker for each job, among which the goals are dealt out.
    pub is_spread: bool,
}

/// When an engine starts.
#[derive(Clone, Copy)]
pub enum Debut {
    /// When the first worker has done this much.
    After(Work),
    /// When the reductions have had a head start, if they run.
    AfterReductions,
}

impl Entry {
    /// One worker, which starts at once and gets time in proportion to `weight`.
    pub const fn new(profile: &'static Profile, weight: Work) -> Entry {
        Entry {
            profile,
            weight,
            debut: Debut::After(0),
            sprint: 0,
            sprint_per_cycle: 0,
            is_spread: false,
        }
    }

    pub const fn spread(mut self) -> Entry {
        self.is_spread = true;
        self
    }

    const fn sprinting(mut self, work: Work) -> Entry {
        self.sprint = work;
        self
    }

    const fn sprinting_through_delays(mut self, work: Work) -> Entry {
        self.sprint_per_cycle = work;
        self
    }

    const fn after(mut self, work: Work) -> Entry {
        self.debut = Debut::After(work);
        self
    }

    const fn after_reductions(mut self) -> Entry {
        self.debut = Debut::AfterReductions;
        self
    }
}
