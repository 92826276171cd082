//! Effort, counted in work done and not in seconds, so that runs repeat.
//!
//! Every loop that may take long spends on a [`Meter`], and returns when that says [`Stopped`].
//! Budgets, time-outs and the portfolio's turns all act through that one call.

use std::cell::Cell;
use std::rc::Rc;

/// One unit is about one clause visited by a solver: a few nanoseconds.
pub type Work = u64;

/// Roughly the work of one millisecond, to make budgets readable.
pub const MILLISECOND: Work = 100_000;

/// How often a supervisor is consulted. It may take a lock, which is too slow for every call.
const QUANTUM: Work = MILLISECOND / 2;

/// The work was called off: its budget is spent, or its answer is no longer wanted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stopped;

/// Is told of the work since its last call. It may block, and it may call the work off.
type Supervisor = Box<dyn Fn(Work) -> Result<(), Stopped>>;

/// Counts one thread's work. Clones share the count.
#[derive(Clone)]
pub struct Meter(Rc<Account>);

struct Account {
    spent: Cell<Work>,
    /// The part of that which the supervisor has been told of.
    reported: Cell<Work>,
    /// Where the tightest budget of [`Meter::within`] ends.
    limit: Cell<Work>,
    supervisor: Supervisor,
}

impl Meter {
    pub fn new(supervisor: impl Fn(Work) -> Result<(), Stopped> + 'static) -> Meter {
        Meter(Rc::new(Account {
            spent: Cell::new(0),
            reported: Cell::new(0),
            limit: Cell::new(Work::MAX),
            supervisor: Box::new(supervisor),
        }))
    }

    pub fn unsupervised() -> Meter {
        Meter::new(|_| Ok(()))
    }

    pub fn spent(&self) -> Work {
        self.0.spent.get()
    }

    pub fn spend(&self, work: Work) -> Result<(), Stopped> {
        let spent = self.spent() + work;
        self.0.spent.set(spent);
        if spent - self.0.reported.get() >= QUANTUM {
            self.check()
        } else {
            self.check_limit()
        }
    }

    /// Consults the supervisor now.
    pub fn check(&self) -> Result<(), Stopped> {
        let unreported = self.spent() - self.0.reported.get();
        self.0.reported.set(self.spent());
        (self.0.supervisor)(unreported)?;
        self.check_limit()
    }

    fn check_limit(&self) -> Result<(), Stopped> {
        if self.spent() > self.0.limit.get() {
            Err(Stopped)
        } else {
            Ok(())
        }
    }

    /// Runs `task` with at most `budget` more work. It gives `None` if just that budget ran out.
    pub fn within<T>(
        &self,
        budget: Work,
        task: impl FnOnce() -> Result<T, Stopped>,
    ) -> Result<Option<T>, Stopped> {
        let outer = self.0.limit.get();
        let inner = self.spent().saturating_add(budget);
        self.0.limit.set(outer.min(inner));
        let result = task();
        self.0.limit.set(outer);
        match result {
            Ok(value) => Ok(Some(value)),
            Err(Stopped) if self.spent() > inner => {
                // An outer budget or the supervisor may have called it off as well.
                self.check()?;
                Ok(None)
            }
            Err(Stopped) => Err(Stopped),
        }
    }
}

/// How long to try before a restart: the `position`th term of 1, 1, 2, 1, 1, 2, 4, …, from 1.
pub fn luby(mut position: u64) -> u64 {
    // Each stretch of 2^k - 1 terms is the one before it twice, and then the term 2^(k-1).
    while !(position + 1).is_power_of_two() {
        position -= (1 << position.ilog2()) - 1;
    }
    position.div_ceil(2)
}
