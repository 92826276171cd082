//! The watch lists of all literals, in one pool.
//!
//! Invariant: the pool ends with [`WINDOW`] unused places, so a window may be read at any list.

use std::ops::Range;

use super::arena::ClauseRef;
use crate::sat::solver::SatLit;

/// How many watches are screened at once.
pub const WINDOW: usize = 8;

#[derive(Clone, Copy)]
pub struct Watch {
    /// Another literal of the clause. While it is true, the clause need not be read.
    pub blocker: SatLit,
    pub clause: ClauseRef,
}

/// A list's places in the pool. Their number is 0 or a power of two.
#[derive(Clone, Copy, Default)]
struct List {
    start: u32,
    length: u32,
    places: u32,
}

impl List {
    fn range(self) -> Range<usize> {
        self.start as usize..(self.start + self.length) as usize
    }
}

pub struct Watches {
    /// For each literal, the clauses to visit when it becomes false.
    lists: Vec<List>,
    pub pool: Vec<Watch>,
    /// For each power of two, where runs of that many places have been vacated.
    vacant: [Vec<u32>; 32],
}

fn unused() -> Watch {
    Watch {
        blocker: SatLit::from_code(0),
        clause: ClauseRef::NONE,
    }
}

impl Default for Watches {
    fn default() -> Self {
        Watches {
            lists: vec![],
            pool: vec![unused(); WINDOW],
            vacant: Default::default(),
        }
    }
}

impl Watches {
    pub fn add_variable(&mut self) {
        self.lists.extend([List::default(); 2]);
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.lists[..]) + size_of_val(&self.pool[..])
    }

    /// Where the watches of `lit` are in the pool, until one is added to them.
    pub fn of(&self, lit: SatLit) -> Range<usize> {
        self.lists[lit.code()].range()
    }

    /// Each watch, with the literal whose it is.
    pub fn all(&self) -> impl Iterator<Item = (SatLit, Watch)> + '_ {
        let lits = (0..self.lists.len()).map(SatLit::from_code);
        lits.flat_map(move |lit| self.of(lit).map(move |at| (lit, self.pool[at])))
    }

    #[inline(always)]
    pub fn push(&mut self, lit: SatLit, watch: Watch) {
        if self.lists[lit.code()].length == self.lists[lit.code()].places {
            self.enlarge(lit);
        }
        let list = &mut self.lists[lit.code()];
        self.pool[(list.start + list.length) as usize] = watch;
        list.length += 1;
    }

    /// Moves the list of `lit` to a run of twice as many places.
    #[cold]
    fn enlarge(&mut self, lit: SatLit) {
        let old = self.lists[lit.code()];
        let places = (2 * old.places).max(2);
        let start = self.allocate(places);
        self.pool.copy_within(old.range(), start as usize);
        if old.places > 0 {
            self.vacant[old.places.ilog2() as usize].push(old.start);
        }
        self.lists[lit.code()] = List {
            start,
            places,
            ..old
        };
    }

    /// The start of a free run of so many `places`.
    fn allocate(&mut self, places: u32) -> u32 {
        if let Some(start) = self.vacant[places.ilog2() as usize].pop() {
            return start;
        }
        let end = self.pool.len() - WINDOW + places as usize;
        self.pool.resize(end + WINDOW, unused());
        let end = u32::try_from(end).expect("a solver has fewer than 2^32 watches");
        end - places
    }

    /// Removes the watch of `lit` on `clause`, which is likely to be among its last.
    pub fn remove(&mut self, lit: SatLit, clause: ClauseRef) {
        let found = self.of(lit).rfind(|&at| self.pool[at].clause == clause);
        if let Some(position) = found {
            self.swap_remove(lit, position);
        }
    }

    /// Overwrites the watch of `lit` at `position` in the pool with its last.
    #[inline(always)]
    pub fn swap_remove(&mut self, lit: SatLit, position: usize) {
        let list = &mut self.lists[lit.code()];
        list.length -= 1;
        self.pool[position] = self.pool[(list.start + list.length) as usize];
    }

    /// Keeps the watches for which `keep` holds, in a pool without gaps.
    pub fn retain(&mut self, keep: impl Fn(SatLit, Watch) -> bool) {
        let mut pool = vec![];
        for (code, list) in self.lists.iter_mut().enumerate() {
            let lit = SatLit::from_code(code);
            let start = pool.len();
            for &watch in &self.pool[list.range()] {
                if keep(lit, watch) {
                    pool.push(watch);
                }
            }
            list.start = start as u32;
            list.length = (pool.len() - start) as u32;
            list.places = match list.length {
                0 => 0,
                length => length.next_power_of_two(),
            };
            pool.resize(start + list.places as usize, unused());
        }
        pool.extend([unused(); WINDOW]);
        self.pool = pool;
        self.vacant = Default::default();
    }
}
