//! Which clock each file, signal and latch belongs to.
//!
//! The code of a file with a `@clock` is executed like any other. At the end, the latches that it
//! has made become [flip-flops](crate::property::Edge::flip_flop).
//!
//! Invariant: no latch serves two domains, so each has a history of its own.

use super::clock::Clock;
use super::draft::Draft;
use super::history::History;
use crate::circuit::SignalId;
use crate::property::{FlipFlop, changes};

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct DomainId(usize);

impl DomainId {
    /// That of the design, and of the files without a `@clock`.
    pub const GLOBAL: DomainId = DomainId(0);
}

struct Domain {
    clock: Clock,
    /// The current domain's is with the executor.
    history: History,
}

pub struct Domains {
    all: Vec<Domain>,
    current: DomainId,
    pub of_files: Vec<DomainId>,
    /// These two end where the current domain was entered.
    of_latches: Vec<DomainId>,
    of_signals: Vec<DomainId>,
}

impl Domains {
    pub fn new(global: Clock) -> Domains {
        let mut domains = Domains {
            all: vec![],
            current: DomainId::GLOBAL,
            of_files: vec![],
            of_latches: vec![],
            of_signals: vec![],
        };
        domains.add(global);
        domains
    }

    pub fn add(&mut self, clock: Clock) -> DomainId {
        let history = History::default();
        self.all.push(Domain { clock, history });
        DomainId(self.all.len() - 1)
    }

    pub fn find(&self, is_meant: impl Fn(Clock) -> bool) -> Option<DomainId> {
        let position = self.all.iter().position(|domain| is_meant(domain.clock));
        position.map(DomainId)
    }

    pub fn current(&self) -> DomainId {
        self.current
    }

    pub fn clock(&self, id: DomainId) -> Clock {
        self.all[id.0].clock
    }

    pub fn set_clock(&mut self, clock: Clock) {
        self.all[self.current.0].clock = clock;
    }

    pub fn of_signal(&self, id: SignalId) -> DomainId {
        self.of_signals.get(id.0).copied().unwrap_or(self.current)
    }

    /// Whether the files do not all have the same clock.
    pub fn are_mixed(&self) -> bool {
        self.of_files.windows(2).any(|pair| pair[0] != pair[1])
    }

    /// What is made from here on belongs to `id`. `history` becomes that domain's.
    pub fn enter(&mut self, id: DomainId, draft: &Draft, next: SignalId, history: &mut History) {
        self.of_latches.resize(draft.latches().len(), self.current);
        self.of_signals.resize(next.0, self.current);
        std::mem::swap(history, &mut self.all[self.current.0].history);
        std::mem::swap(history, &mut self.all[id.0].history);
        self.current = id;
    }

    /// Makes each latch that has a clock a placeholder for a flip-flop. The global domain must be
    /// the current one, and the latches must have their next states.
    pub fn make_flip_flops(&self, draft: &mut Draft) {
        debug_assert!(self.current == DomainId::GLOBAL);
        for (position, &id) in self.of_latches.iter().enumerate() {
            let latch = draft.latches()[position];
            if let Some(edge) = self.clock(id).edge
                && changes(latch)
            {
                let store = draft.latch(latch.reset);
                let FlipFlop { value, sampler } = edge.flip_flop(draft, store);
                draft.set_next(sampler, latch.next);
                draft.define(latch.var.lit(), value);
            }
        }
    }
}
