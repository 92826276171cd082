//! Shares a few seats among the workers, each of which is a thread that runs only while seated.
//!
//! The worker that has used the least, for its weight, goes next. With one seat, use is counted in
//! work, so every run takes the same turns. With more it is counted in time, which is fairer.

use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Instant;

use crate::work::{MILLISECOND, Work};

/// How far a worker may get ahead of one that waits, for each unit of its weight.
const SLICE: Work = 2 * MILLISECOND;
const SPRINT_FACTOR: Work = 4;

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
    /// It starts when the first worker has done this much or has ended, as if it had done as much.
    pub delay: Work,
    /// Until it has done this much itself, its weight is multiplied by [`SPRINT_FACTOR`].
    pub sprint: Work,
}

struct Worker {
    place: Place,
    share: Share,
    work: Work,
    used: Work,
}

pub struct Turns {
    seats: usize,
    workers: Mutex<Vec<Worker>>,
    changed: Condvar,
}

/// The waiting worker that has used the least.
fn next_in_line(workers: &[Worker]) -> Option<usize> {
    let may_start =
        |worker: &Worker| workers[0].place == Place::Gone || workers[0].work >= worker.share.delay;
    let waiting = (0..workers.len())
        .filter(|&id| workers[id].place == Place::Waiting && may_start(&workers[id]));
    waiting.min_by_key(|&id| workers[id].used)
}

impl Turns {
    /// The first worker must have no delay.
    pub fn new(seats: usize, shares: impl Iterator<Item = Share>) -> Turns {
        let workers = shares.map(|share| Worker {
            place: Place::Waiting,
            share,
            work: 0,
            used: share.delay / share.weight,
        });
        let turns = Turns {
            seats,
            workers: Mutex::new(workers.collect()),
            changed: Condvar::new(),
        };
        turns.fill_seats(&mut turns.lock());
        turns
    }

    fn lock(&self) -> MutexGuard<'_, Vec<Worker>> {
        self.workers.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn fill_seats(&self, workers: &mut [Worker]) {
        let seated = workers
            .iter()
            .filter(|worker| matches!(worker.place, Place::Seated(_)))
            .count();
        for _ in seated..self.seats {
            let Some(next) = next_in_line(workers) else {
                break;
            };
            workers[next].place = Place::Seated(Instant::now());
            self.changed.notify_all();
        }
    }

    /// Books `work`, gives way if another worker is due, and returns when this one is seated.
    pub fn take(&self, WorkerId(id): WorkerId, work: Work) {
        let mut workers = self.lock();
        if let Place::Seated(since) = workers[id].place {
            let (now, worker) = (Instant::now(), &mut workers[id]);
            let timed = (now - since).as_micros() as Work * MILLISECOND / 1000;
            worker.work += work;
            let weight = worker.share.weight
                * if worker.work < worker.share.sprint {
                    SPRINT_FACTOR
                } else {
                    1
                };
            worker.used += if self.seats == 1 { work } else { timed } / weight;
            worker.place = Place::Seated(now);
            if next_in_line(&workers)
                .is_some_and(|next| workers[next].used + SLICE < workers[id].used)
            {
                workers[id].place = Place::Waiting;
            }
            self.fill_seats(&mut workers);
        }
        drop(
            self.changed
                .wait_while(workers, |workers| workers[id].place == Place::Waiting),
        );
    }

    /// Gives up the seat for a while, for a worker that has nothing to do.
    pub fn rest(&self, id: WorkerId) {
        let mut workers = self.lock();
        workers[id.0].used += 2 * SLICE;
        if next_in_line(&workers).is_none() {
            drop(workers);
            std::thread::sleep(std::time::Duration::from_millis(1));
        }
    }

    pub fn leave(&self, WorkerId(id): WorkerId) {
        let mut workers = self.lock();
        workers[id].place = Place::Gone;
        self.fill_seats(&mut workers);
    }
}
