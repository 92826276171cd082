//! Finds the bits of the design's signals among the variables of a scope.

use std::ops::Bound;

use indexmap::IndexMap;

use super::header::{Code, Header, Variable, normalised};
use crate::circuit::{Flavour, Signal, SignalId};

/// One recorded bit, by its position among those that are sampled.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Slot(pub usize);

/// The codes whose changes matter.
#[derive(Default)]
pub struct Slots {
    /// Each with the slot of its least significant bit, and its width.
    pub of_codes: IndexMap<Code, (Slot, usize)>,
    pub count: usize,
}

impl Slots {
    /// From the least significant. There are fewer if the code was declared narrower before.
    pub fn of(&mut self, variable: &Variable) -> impl Iterator<Item = Slot> + use<> {
        let (Slot(first), width) = *self.of_codes.entry(variable.code).or_insert_with(|| {
            self.count += variable.width;
            (Slot(self.count - variable.width), variable.width)
        });
        (first..first + width.min(variable.width)).map(Slot)
    }
}

#[derive(Default)]
pub struct Binding {
    pub slots: Slots,
    /// The signals of which some bit is recorded.
    pub signals: Vec<(SignalId, Vec<Option<Slot>>)>,
    /// Those that are recorded with another width, which follows. They count as not recorded.
    pub misfits: Vec<(SignalId, usize)>,
}

impl Binding {
    pub fn new(header: &Header, scope: &str, signals: &[Signal]) -> Binding {
        let mut search = Search {
            header,
            scope,
            slots: Slots::default(),
            other_width: None,
        };
        let mut binding = Binding::default();
        for (position, signal) in signals.iter().enumerate() {
            let mut bits = vec![None; signal.ty.width];
            search.find(signal, &mut bits);
            if let Some(width) = search.other_width.take() {
                binding.misfits.push((SignalId(position), width));
            } else if bits.iter().any(Option::is_some) {
                binding.signals.push((SignalId(position), bits));
            }
        }
        binding.slots = search.slots;
        binding
    }
}

struct Search<'a> {
    header: &'a Header,
    scope: &'a str,
    slots: Slots,
    other_width: Option<usize>,
}

impl Search<'_> {
    /// A tool may record a signal whole, in ranges, or by its fields, rows or bits.
    fn find(&mut self, signal: &Signal, bits: &mut [Option<Slot>]) {
        let path = format!("{}{}", self.scope, normalised(&signal.name));
        let variables = self.header.variables.get(&path);
        let variables = variables.map_or(&[][..], Vec::as_slice);
        if let Some(whole) = variables.iter().find(|each| each.width == bits.len()) {
            return self.fill(whole, bits);
        }
        for variable in variables {
            match offset_of_range(signal, variable) {
                Some(offset) => self.fill(variable, &mut bits[offset..]),
                None => self.other_width = Some(variable.width),
            }
        }
        if self.has_parts(&path) {
            self.find_parts(signal, &path, bits);
        } else if let [only] = variables
            && only.range.is_some()
            && bits.contains(&None)
        {
            // One range alone is no split vector, but one that was declared narrower.
            self.other_width = Some(only.width);
        }
    }

    fn has_parts(&self, path: &str) -> bool {
        ['.', '['].into_iter().any(|separator| {
            let start = format!("{path}{separator}");
            let from_there = (Bound::Included(start.as_str()), Bound::Unbounded);
            let mut later = self.header.variables.range::<str, _>(from_there);
            later.next().is_some_and(|(key, _)| key.starts_with(&start))
        })
    }

    fn find_parts(&mut self, signal: &Signal, path: &str, bits: &mut [Option<Slot>]) {
        for (offset, part) in signal.placed_parts() {
            self.find(&part, &mut bits[offset..offset + part.ty.width]);
        }
        if matches!(signal.ty.flavour, Flavour::Rows(..)) {
            return;
        }
        for position in 0..bits.len() {
            let number = signal.ty.numbering().number(position, bits.len());
            let variables = self.header.variables.get(&format!("{path}[{number}]"));
            if let Some(bit) = variables.into_iter().flatten().find(|bit| bit.width == 1) {
                self.fill(bit, &mut bits[position..]);
            }
        }
    }

    fn fill(&mut self, variable: &Variable, bits: &mut [Option<Slot>]) {
        for (bit, slot) in bits.iter_mut().zip(self.slots.of(variable)) {
            *bit = Some(slot);
        }
    }
}

/// Where the least significant bit of `variable` lies in `signal`, if it is a range of that.
fn offset_of_range(signal: &Signal, variable: &Variable) -> Option<usize> {
    let (left, right) = variable.range?;
    let (numbering, width) = (signal.ty.numbering(), signal.ty.width);
    let offset = usize::try_from(numbering.number(0, width).abs_diff(right)).ok()?;
    let highest = offset + variable.width - 1;
    let fits = highest < width
        && numbering.number(offset, width) == right
        && numbering.number(highest, width) == left;
    fits.then_some(offset)
}
