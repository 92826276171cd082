//! Copies what some literals need out of a draft, with each placeholder replaced by its meaning.
//!
//! Constants thus spread through ports and nets. Where a node turns out to need itself, the copy
//! gets a new input in its place: a *cut*.

use super::graph::Draft;
use crate::aig::{Lit, Node, Var, VarMap};

/// Enough of a loop for a message.
const TOLD_PLACEHOLDERS: usize = 12;

#[derive(Clone, Copy)]
enum Image {
    Unvisited,
    /// At this depth of the stack.
    InProgress(u32),
    /// In progress, and with this position among the cuts.
    Cut(u32),
    Known(Lit),
}

pub struct Cut {
    /// In the copy.
    pub input: Lit,
    /// What it stands for, in the copy.
    pub value: Lit,
    /// The first placeholders on its loop, in the original. Each needs the next.
    pub through: Vec<Var>,
}

pub struct Linker<'a> {
    original: &'a Draft,
    pub copy: Draft,
    images: VarMap<Image>,
    pub cuts: Vec<Cut>,
    /// Each with its image and its next value in the original.
    open_latches: Vec<(Lit, Lit)>,
    stack: Vec<Var>,
}

impl<'a> Linker<'a> {
    pub fn new(original: &'a Draft) -> Linker<'a> {
        let mut images = original.map(Image::Unvisited);
        images[Lit::FALSE.var()] = Image::Known(Lit::FALSE);
        Linker {
            original,
            copy: Draft::bare(),
            images,
            cuts: vec![],
            open_latches: vec![],
            stack: vec![],
        }
    }

    /// Its image, if it has been copied.
    pub fn image(&self, lit: Lit) -> Option<Lit> {
        let image = match self.images[lit.var()] {
            Image::Known(image) => image,
            Image::Cut(position) => self.cuts[position as usize].input,
            Image::Unvisited | Image::InProgress(_) => return None,
        };
        Some(image.negate_if(lit.is_negated()))
    }

    /// Copies what `lit` needs within the cycle. Logic may be very deep, so this does not recurse.
    pub fn lit(&mut self, lit: Lit) -> Lit {
        if let Some(image) = self.image(lit) {
            return image;
        }
        self.visit(lit.var());
        while let Some(&var) = self.stack.last() {
            match self.build(var) {
                Ok(image) => {
                    if let Image::Cut(position) = self.images[var] {
                        self.cuts[position as usize].value = image;
                    }
                    self.images[var] = Image::Known(image);
                    self.stack.pop();
                }
                Err(missing) => self.visit(missing),
            }
        }
        self.image(lit).expect("it was at the bottom of the stack")
    }

    /// Copies what the latches so far need in earlier cycles.
    pub fn close_latches(&mut self) {
        while let Some((latch, next)) = self.open_latches.pop() {
            let next = self.lit(next);
            self.copy.set_next(latch, next);
        }
    }

    fn visit(&mut self, var: Var) {
        let Image::InProgress(depth) = self.images[var] else {
            self.images[var] = Image::InProgress(self.stack.len() as u32);
            self.stack.push(var);
            return;
        };
        let round = self.stack[depth as usize..].iter().copied();
        let placeholders = round.filter(|&var| self.original.definition(var).is_some());
        let through = placeholders.take(TOLD_PLACEHOLDERS).collect();
        let input = self.copy.placeholder();
        self.images[var] = Image::Cut(self.cuts.len() as u32);
        self.cuts.push(Cut {
            input,
            value: input,
            through,
        });
    }

    /// Its image, or else a node that must be copied first.
    fn build(&mut self, var: Var) -> Result<Lit, Var> {
        let known = |lit: Lit| self.image(lit).ok_or(lit.var());
        match self.original.node(var) {
            Node::And(left, right) => match (known(left), known(right)) {
                // A false fan-in hides the other, and with it a loop that is never closed.
                (Ok(Lit::FALSE), _) | (_, Ok(Lit::FALSE)) => Ok(Lit::FALSE),
                (left, right) => Ok(self.copy.and(left?, right?)),
            },
            Node::Latch(position) => {
                let latch = self.original.latches()[position as usize];
                let image = self.copy.latch(latch.reset);
                self.open_latches.push((image, latch.next));
                Ok(image)
            }
            Node::False | Node::Input(_) => match self.original.definition(var) {
                Some(definition) => known(definition),
                None => Ok(self.copy.input()),
            },
        }
    }
}
