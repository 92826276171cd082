//! Shares a few seats among the workers, each of which is a thread that runs only while seated.
//!
//! The worker that has used the least, for its weight, goes next. With one seat, use is counted in
//! work, so every run takes the same turns. With more it is counted in time, which is fairer.

use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Instant;

use crate::work::{MILLISECOND, Work};

/// How far a worker may get ahead of one that waits.
const SLICE: Work = 2 * MILLISECOND;

#[derive(Clone, Copy)]
pub struct WorkerId(pub usize);

#[derive(Clone, Copy, PartialEq, Eq)]
enum Place {
    Waiting,
    Seated(Instant),
    Gone,
}

/// How much of the machine a worker gets.
#[derive(Clone, Copy)]
pub struct Share {
    pub weight: Work,
    /// It starts only when the others have done this much for each unit of their weight.
    pub delay: Work,
}

struct Worker {
    place: Place,
    weight: Work,
    used: Work,
}

pub struct Turns {
    seats: usize,
    workers: Mutex<Vec<Worker>>,
    changed: Condvar,
}

impl Turns {
    pub fn new(seats: usize, shares: impl Iterator<Item = Share>) -> Turns {
        let workers = shares.map(|share| Worker { place: Place::Waiting, weight: share.weight, used: share.delay });
        let turns = Turns { seats, workers: Mutex::new(workers.collect()), changed: Condvar::new() };
        turns.fill_seats(&mut turns.lock());
        turns
    }

    fn lock(&self) -> MutexGuard<'_, Vec<Worker>> {
        self.workers.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn fill_seats(&self, workers: &mut [Worker]) {
        let seated = workers.iter().filter(|worker| matches!(worker.place, Place::Seated(_))).count();
        for _ in seated..self.seats {
            let waiting = workers.iter_mut().filter(|worker| worker.place == Place::Waiting);
            let Some(next) = waiting.min_by_key(|worker| worker.used) else { break };
            next.place = Place::Seated(Instant::now());
        }
        self.changed.notify_all();
    }

    /// Books `work`, gives way if another worker is due, and returns when this one is seated.
    pub fn take(&self, WorkerId(id): WorkerId, work: Work) {
        let mut workers = self.lock();
        if let Place::Seated(since) = workers[id].place {
            let now = Instant::now();
            let timed = (now - since).as_micros() as Work * MILLISECOND / 1000;
            let worker = &mut workers[id];
            worker.used += if self.seats == 1 { work } else { timed } / worker.weight;
            worker.place = Place::Seated(now);
            let used = worker.used;
            if workers.iter().any(|other| other.place == Place::Waiting && other.used + SLICE < used) {
                workers[id].place = Place::Waiting;
                self.fill_seats(&mut workers);
            }
        }
        drop(self.changed.wait_while(workers, |workers| workers[id].place == Place::Waiting));
    }

    pub fn leave(&self, WorkerId(id): WorkerId) {
        let mut workers = self.lock();
        workers[id].place = Place::Gone;
        self.fill_seats(&mut workers);
    }
}
