//! The watch lists of all literals, in one pool.
//!
//! Invariant: the pool ends with [`WINDOW`] unused places, so a window may be read at any list.

use super::clauses::ClauseRef;
use crate::sat::SatLit;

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
    pub fn of(&self, lit: SatLit) -> std::ops::Range<usize> {
        let list = self.lists[lit.code()];
        list.start as usize..(list.start + list.length) as usize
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

    #[cold]
    fn enlarge(&mut self, lit: SatLit) {
        let (old, watches) = (self.lists[lit.code()], self.of(lit));
        let places = (2 * old.places).max(2);
        let start = self.vacant[places.ilog2() as usize]
            .pop()
            .unwrap_or_else(|| {
                let start = self.pool.len() - WINDOW;
                self.pool
                    .resize(self.pool.len() + places as usize, unused());
                u32::try_from(start + places as usize)
                    .expect("a solver has fewer than 2^32 watches")
                    - places
            });
        self.pool.copy_within(watches, start as usize);
        if old.places > 0 {
            self.vacant[old.places.ilog2() as usize].push(old.start);
        }
        self.lists[lit.code()] = List {
            start,
            places,
            ..old
        };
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
            let (start, watches) = (
                pool.len(),
                &self.pool[list.start as usize..][..list.length as usize],
            );
            pool.extend(
                watches
                    .iter()
                    .filter(|&&watch| keep(SatLit::from_code(code), watch)),
            );
            let length = (pool.len() - start) as u32;
            let places = if length == 0 {
                0
            } else {
                length.next_power_of_two()
            };
            pool.resize(start + places as usize, unused());
            *list = List {
                start: start as u32,
                length,
                places,
            };
        }
        pool.extend([unused(); WINDOW]);
        (self.pool, self.vacant) = (pool, Default::default());
    }
}
