//! The abstract syntax of annex F, to which all else is rewritten.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::word::{Letter, UNASSIGNED, Word};
use crate::random_sva::tree::{Boolean, Clock, Edge, Local, Strength, Value};

pub type Table<T> = IndexSet<T, FxBuildHasher>;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct SequenceId(usize);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct PropertyId(usize);

#[derive(PartialEq, Eq, Hash)]
pub enum Basic {
    Boolean(Boolean),
    /// `(1, v = e)`
    Sample(Local, Value),
    /// `##1`
    Then(SequenceId, SequenceId),
    /// `##0`
    Fused(SequenceId, SequenceId),
    Or(SequenceId, SequenceId),
    Intersect(SequenceId, SequenceId),
    FirstMatch(SequenceId),
    /// `[*0]`
    Empty,
    /// `[*1:$]`
    Repeated(SequenceId),
}

#[derive(PartialEq, Eq, Hash)]
pub enum Temporal {
    Sequence(Strength, SequenceId),
    Not(PropertyId),
    Or(PropertyId, PropertyId),
    And(PropertyId, PropertyId),
    /// `|->`
    Implication(SequenceId, PropertyId),
    /// `nexttime`, so many times.
    Next(usize, PropertyId),
    Until(PropertyId, PropertyId),
    AcceptOn(Boolean, PropertyId),
}

/// The signals that a design may have. Those that are computed here come after them.
const DESIGN_SIGNALS: usize = 8;

/// The parts of one directive, and the run on which it is judged.
pub struct Formulas {
    pub word: Word,
    pub tick: Boolean,
    /// That of a sequence which does not name one.
    pub strength: Strength,
    pub has_always: bool,
    /// The signals that stand for what looks back.
    pub computed: FxHashMap<Boolean, usize>,
    sequences: Table<Basic>,
    /// For each sequence, a bit for each local that it assigns: the annex's `sample`.
    sampled: Vec<u8>,
    properties: Table<Temporal>,
}

impl Formulas {
    pub fn new(word: &Word, clock: &Clock, strength: Strength) -> Formulas {
        let mut word = word.clone();
        let mut tick = clock.gate.clone().unwrap_or(Boolean::TRUE);
        if let Some((edge, signal)) = clock.edge {
            // An edge samples the step before it, so the tick belongs to that letter.
            let is_after = |cycle: usize| {
                let is_high = word.letters[word.place(cycle)] >> signal & 1 == 1;
                is_high == (edge == Edge::Rising)
            };
            let has_edge = |_: &mut (), place: usize| !is_after(place) && is_after(place + 1);
            word = word.with_signal(DESIGN_SIGNALS, (), has_edge);
            tick = tick.and(Boolean::Signal(DESIGN_SIGNALS));
        }
        Formulas {
            word,
            tick,
            strength,
            has_always: false,
            computed: FxHashMap::default(),
            sequences: Table::default(),
            sampled: vec![],
            properties: Table::default(),
        }
    }

    pub fn unused_signal(&self) -> usize {
        let signal = DESIGN_SIGNALS + 1 + self.computed.len();
        assert!(signal < Letter::BITS as usize);
        signal
    }

    pub fn is(&self, boolean: &Boolean, place: usize) -> bool {
        boolean.holds(self.word.letters[place], UNASSIGNED)
    }

    pub fn ticks(&self, place: usize) -> bool {
        self.is(&self.tick, place)
    }

    pub fn basic(&mut self, sequence: Basic) -> SequenceId {
        let sampled = match sequence {
            Basic::Boolean(_) | Basic::Empty => 0,
            Basic::Sample(local, _) => 1 << local,
            Basic::FirstMatch(body) | Basic::Repeated(body) => self.sampled[body.0],
            Basic::Then(left, right)
            | Basic::Fused(left, right)
            | Basic::Or(left, right)
            | Basic::Intersect(left, right) => self.sampled[left.0] | self.sampled[right.0],
        };
        let (index, is_new) = self.sequences.insert_full(sequence);
        if is_new {
            self.sampled.push(sampled);
        }
        SequenceId(index)
    }

    pub fn temporal(&mut self, property: Temporal) -> PropertyId {
        PropertyId(self.properties.insert_full(property).0)
    }

    pub fn samples(&self, sequence: SequenceId, local: Local) -> bool {
        self.sampled[sequence.0] >> local & 1 == 1
    }
}

impl std::ops::Index<SequenceId> for Formulas {
    type Output = Basic;

    fn index(&self, id: SequenceId) -> &Basic {
        &self.sequences[id.0]
    }
}

impl std::ops::Index<PropertyId> for Formulas {
    type Output = Temporal;

    fn index(&self, id: PropertyId) -> &Temporal {
        &self.properties[id.0]
    }
}
