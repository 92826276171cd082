//! Clauses side by side in one vector, so that reading one costs a single cache miss.
//!
//! A clause is a header, its literals and, unless it is permanent, a *stamp*: when a conflict last
//! used it. Headers and stamps are stored as the codes of literals.

use crate::sat::solver::SatLit;

/// A clause in the arena, or the other literal of a binary clause.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ClauseRef(u32);

impl ClauseRef {
    /// The reason of a decision or a fact.
    pub const NONE: ClauseRef = ClauseRef(u32::MAX);
    const BINARY: u32 = 1 << 31;

    /// The binary clause that implies its other literal when `lit` is false.
    pub fn binary(lit: SatLit) -> ClauseRef {
        ClauseRef(Self::BINARY | lit.code() as u32)
    }

    pub fn is_binary(self) -> bool {
        self.0 & Self::BINARY != 0
    }

    /// The literal that [`ClauseRef::binary`] was given.
    pub fn binary_lit(self) -> SatLit {
        SatLit::from_code(self.index())
    }

    fn index(self) -> usize {
        (self.0 & !Self::BINARY) as usize
    }
}

/// Twice the clause's length, plus one if it has a stamp.
#[derive(Clone, Copy)]
struct Header(usize);

impl Header {
    fn length(self) -> usize {
        self.0 / 2
    }

    fn is_stamped(self) -> bool {
        self.0 % 2 == 1
    }

    fn words(self) -> usize {
        1 + self.length() + usize::from(self.is_stamped())
    }
}

#[derive(Default)]
pub struct Arena {
    words: Vec<SatLit>,
    /// The words of clauses that were freed in the middle.
    wasted: usize,
}

impl Arena {
    pub fn words(&self) -> usize {
        self.words.len()
    }

    pub fn wasted(&self) -> usize {
        self.wasted
    }

    pub fn push(&mut self, lits: &[SatLit], stamp: Option<usize>) -> ClauseRef {
        assert!(
            self.words.len() < ClauseRef::BINARY as usize,
            "a solver has fewer than 2^31 literals"
        );
        let clause = ClauseRef(self.words.len() as u32);
        let header = Header(2 * lits.len() + usize::from(stamp.is_some()));
        self.words.push(SatLit::from_code(header.0));
        self.words.extend(lits);
        if let Some(stamp) = stamp {
            self.words.push(SatLit::from_code(stamp));
        }
        clause
    }

    /// Gives up a clause that has a stamp.
    pub fn free(&mut self, clause: ClauseRef) {
        let words = self.header(clause).words();
        if clause.index() + words == self.words.len() {
            self.words.truncate(clause.index());
        } else {
            self.wasted += words;
        }
    }

    fn header(&self, clause: ClauseRef) -> Header {
        Header(self.words[clause.index()].code())
    }

    pub fn length(&self, clause: ClauseRef) -> usize {
        self.header(clause).length()
    }

    pub fn lit(&self, clause: ClauseRef, position: usize) -> SatLit {
        self.words[clause.index() + 1 + position]
    }

    pub fn lits(&self, clause: ClauseRef) -> &[SatLit] {
        &self.words[clause.index() + 1..][..self.length(clause)]
    }

    pub fn lits_mut(&mut self, clause: ClauseRef) -> &mut [SatLit] {
        let length = self.length(clause);
        &mut self.words[clause.index() + 1..][..length]
    }

    pub fn stamp(&self, clause: ClauseRef) -> usize {
        self.lit(clause, self.length(clause)).code()
    }

    /// Renews the stamp, if the clause has one.
    pub fn restamp(&mut self, clause: ClauseRef, stamp: usize) {
        let header = self.header(clause);
        if header.is_stamped() {
            self.words[clause.index() + 1 + header.length()] = SatLit::from_code(stamp);
        }
    }

    /// The clauses without a stamp, in order.
    pub fn permanent(&self) -> impl Iterator<Item = ClauseRef> + '_ {
        let at = |index: usize| (index < self.words.len()).then_some(ClauseRef(index as u32));
        let after = move |&clause: &ClauseRef| at(clause.index() + self.header(clause).words());
        let all = std::iter::successors(at(0), after);
        all.filter(|&clause| !self.header(clause).is_stamped())
    }
}
