//! Effort, counted in work done and not in seconds, so that runs repeat.

use std::cell::Cell;
use std::rc::Rc;

/// One unit is about one clause visited by a solver: a few nanoseconds.
pub type Work = u64;

/// Roughly the work of one millisecond, to make budgets readable.
pub const MILLISECOND: Work = 100_000;

/// How often a supervisor is consulted.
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
    reported: Cell<Work>,
    limit: Cell<Work>,
    supervisor: Supervisor,
}

impl Meter {
    pub fn new(supervisor: impl Fn(Work) -> Result<(), Stopped> + 'static) -> Meter {
        let limit = Cell::new(Work::MAX);
        Meter(Rc::new(Account {
            spent: Cell::new(0),
            reported: Cell::new(0),
            limit,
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
        (self.0.supervisor)(self.spent() - self.0.reported.replace(self.spent()))?;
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
        let (outer, inner) = (self.0.limit.get(), self.spent().saturating_add(budget));
        self.0.limit.set(outer.min(inner));
        let result = task();
        self.0.limit.set(outer);
        match result {
            Err(Stopped) if self.spent() > inner => self.check().map(|()| None),
            result => result.map(Some),
        }
    }
}

/// The `position`th term of 1, 1, 2, 1, 1, 2, 4, …, counting from 1: how long to try before a restart.
pub fn luby(mut position: u64) -> u64 {
    while !(position + 1).is_power_of_two() {
        position -= (1 << position.ilog2()) - 1;
    }
    position.div_ceil(2)
}
