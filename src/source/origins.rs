//! Where each piece of a preprocessed text came from.

use std::ops::Range;

use super::span::{Span, Text};

/// One use of a macro.
#[derive(Clone, Debug)]
pub struct Expansion {
    pub name: Text,
    /// There is none for a macro that no file defines.
    pub definition: Option<Span>,
    /// The outermost use, which stands in a file.
    pub site: Span,
    /// The macro in whose text this one is used.
    pub parent: Option<ExpansionId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ExpansionId(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Origin {
    /// Byte for byte, from this offset on.
    Copied(u32),
    Written(ExpansionId),
}

/// It reaches to the start of the next.
#[derive(Clone, Copy, Debug)]
struct Piece {
    start: u32,
    origin: Origin,
}

/// Positions in the preprocessed text count from its start, and are given in rising order.
#[derive(Clone, Debug)]
pub struct Origins {
    pieces: Vec<Piece>,
    expansions: Vec<Expansion>,
}

impl Origins {
    /// For a text that is made of the file at the offset `base`.
    pub fn new(base: usize) -> Origins {
        let first = Piece {
            start: 0,
            origin: Origin::Copied(base as u32),
        };
        Origins {
            pieces: vec![first],
            expansions: vec![],
        }
    }

    pub fn add(&mut self, expansion: Expansion) -> ExpansionId {
        self.expansions.push(expansion);
        ExpansionId(self.expansions.len() as u32 - 1)
    }

    pub fn expansion(&self, id: ExpansionId) -> &Expansion {
        &self.expansions[id.0 as usize]
    }

    /// From `position` on, the text is a copy of that at `offset`.
    pub fn copied(&mut self, position: usize, offset: usize) {
        self.continue_with(position, Origin::Copied(offset as u32));
    }

    /// From `position` on, a macro wrote the text.
    pub fn written(&mut self, position: usize, id: ExpansionId) {
        self.continue_with(position, Origin::Written(id));
    }

    fn continue_with(&mut self, position: usize, origin: Origin) {
        let start = position as u32;
        let expected = self.pieces.last().map(|last| match last.origin {
            Origin::Copied(offset) => Origin::Copied(offset + (start - last.start)),
            written => written,
        });
        if expected != Some(origin) {
            self.pieces.push(Piece { start, origin });
        }
    }

    /// Forgets the text from `position` on.
    pub fn truncate(&mut self, position: usize) {
        let is_kept = |piece: &Piece| (piece.start as usize) < position;
        let kept = self.pieces.partition_point(is_kept);
        self.pieces.truncate(kept.max(1));
    }

    fn index_at(&self, position: usize) -> usize {
        let has_begun = |piece: &Piece| piece.start as usize <= position;
        self.pieces.partition_point(has_begun) - 1
    }

    /// An empty range belongs to the text before it.
    fn first_index(&self, range: &Range<usize>) -> usize {
        self.index_at(range.start.min(range.end.saturating_sub(1)))
    }

    /// The origin of as much of `range` as lies in its first piece, and the offset of its end.
    pub(super) fn trace(&self, range: Range<usize>) -> (Span, usize) {
        let part = |index: usize| {
            let piece = self.pieces[index];
            let start = piece.start as usize;
            let next = self.pieces.get(index + 1);
            let end = next.map_or(range.end, |next| range.end.min(next.start as usize));
            match piece.origin {
                Origin::Copied(offset) => Span::new(
                    offset as usize + range.start.saturating_sub(start),
                    offset as usize + (end - start),
                ),
                Origin::Written(id) => self.expansion(id).site,
            }
        };
        let last = self.index_at(range.end.saturating_sub(1));
        (part(self.first_index(&range)), part(last).end())
    }

    /// The macros that wrote the start of `range`, the innermost first.
    pub(super) fn macros(&self, range: Range<usize>) -> Vec<&Expansion> {
        let Origin::Written(id) = self.pieces[self.first_index(&range)].origin else {
            return vec![];
        };
        let parent = |inner: &&Expansion| inner.parent.map(|id| self.expansion(id));
        std::iter::successors(Some(self.expansion(id)), parent).collect()
    }
}
