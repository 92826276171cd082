//! Records a generator's random choices as a tree, and plays an edited tree back.
//!
//! Any tree plays back as *some* valid input, because the generator makes it. A choice that is
//! missing or no longer open gives way to the first option, which is the simplest.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;
use std::vec::IntoIter;

use fastrand::Rng;

/// The choices behind one piece of the input. They do not shift when another piece is edited.
#[derive(Clone, Default)]
pub struct Piece {
    /// Pieces of one kind can stand in for each other.
    pub kind: &'static str,
    /// Whether any of its parts may be left out.
    pub is_list: bool,
    pub choices: Vec<u32>,
    pub parts: Vec<Piece>,
}

struct OpenPiece {
    old_choices: IntoIter<u32>,
    old_parts: IntoIter<Piece>,
    new: Piece,
}

impl OpenPiece {
    fn new(kind: &'static str, old: Piece) -> OpenPiece {
        OpenPiece {
            old_choices: old.choices.into_iter(),
            old_parts: old.parts.into_iter(),
            new: Piece {
                kind,
                ..Piece::default()
            },
        }
    }
}

pub struct Tape {
    /// `None` when playing back.
    random: Option<Rng>,
    open: Vec<OpenPiece>,
    ids: BTreeSet<u32>,
}

impl Tape {
    pub fn random(seed: u64) -> Tape {
        Tape {
            random: Some(Rng::with_seed(seed)),
            ..Tape::replay(Piece::default())
        }
    }

    pub fn replay(recording: Piece) -> Tape {
        Tape {
            random: None,
            open: vec![OpenPiece::new("", recording)],
            ids: BTreeSet::new(),
        }
    }

    pub fn into_recording(mut self) -> Piece {
        self.open.swap_remove(0).new
    }

    fn current(&mut self) -> &mut OpenPiece {
        self.open.last_mut().unwrap()
    }

    fn old_choice(&mut self) -> Option<u32> {
        self.current().old_choices.next()
    }

    fn record(&mut self, choice: u32) {
        self.current().new.choices.push(choice);
    }

    pub fn enter(&mut self, kind: &'static str) {
        let old = self.current().old_parts.next().unwrap_or_default();
        self.open.push(OpenPiece::new(kind, old));
    }

    /// Says how many parts the list has. Played back, it may have fewer than `lengths` allows.
    pub fn enter_list(&mut self, kind: &'static str, lengths: RangeInclusive<usize>) -> usize {
        self.enter(kind);
        self.current().new.is_list = true;
        match &mut self.random {
            Some(random) => random.usize(lengths),
            None => self.current().old_parts.len().min(*lengths.end()),
        }
    }

    pub fn leave(&mut self) {
        let piece = self.open.pop().unwrap().new;
        self.current().new.parts.push(piece);
    }

    /// The position of one of `options`, each a tag and a weight. The tag is what is recorded, so
    /// the choice stays the same when other options come or go.
    pub fn weighted(&mut self, options: &[(u32, u32)]) -> usize {
        let old = self.old_choice();
        let position = match &mut self.random {
            Some(random) => {
                let ticket = random.u32(..options.iter().map(|(_, weight)| weight).sum::<u32>());
                let mut sold = 0;
                options.iter().position(|(_, weight)| {
                    sold += weight;
                    ticket < sold
                })
            }
            None => options.iter().position(|(tag, _)| Some(*tag) == old),
        };
        let position = position.unwrap_or(0);
        self.record(options[position].0);
        position
    }

    pub fn below(&mut self, end: usize) -> usize {
        let old = self.old_choice().map_or(0, |old| old as usize);
        let number = match &mut self.random {
            Some(random) => random.usize(..end),
            None => old.min(end - 1),
        };
        self.record(number as u32);
        number
    }

    /// `number`, unless shrinking has lowered it.
    pub fn shrinkable(&mut self, number: usize) -> usize {
        let old = self.old_choice().map_or(0, |old| old as usize);
        let number = if self.random.is_some() {
            number
        } else {
            old.min(number)
        };
        self.record(number as u32);
        number
    }

    pub fn one_of<T: Clone>(&mut self, options: &[T]) -> T {
        options[self.below(options.len())].clone()
    }

    pub fn chance(&mut self, percent: u32) -> bool {
        self.weighted(&[(0, 100 - percent), (1, percent)]) == 1
    }

    /// A number that no other call gives. It is recorded, so a name outlives edits elsewhere.
    pub fn fresh_id(&mut self) -> u32 {
        let old = self.old_choice().filter(|old| !self.ids.contains(old));
        let id = old.unwrap_or_else(|| self.ids.last().map_or(0, |last| last + 1));
        self.ids.insert(id);
        self.record(id);
        id
    }
}
