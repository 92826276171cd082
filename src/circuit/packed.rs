//! The fields and rows of packed values, for those who show them one by one.

use num_bigint::BigInt;

use super::signal::Signal;
use super::types::{Flavour, ScalarType};
use crate::aig::Word;

/// A value with more rows than this is shown as a number alone.
const MOST_ROWS: usize = 32;

/// A field or a row.
struct Part<'t> {
    /// What follows the name of the whole: `.phase` or `[2]`.
    suffix: String,
    /// The position of its least significant bit.
    offset: usize,
    ty: &'t ScalarType,
}

impl Part<'_> {
    fn of(&self, whole: &Word) -> Word {
        let bits = (0..self.ty.width).map(|position| whole.bit(self.offset + position));
        Word::new(bits.collect(), self.ty.signedness)
    }
}

impl ScalarType {
    /// In the order of the declaration.
    fn parts(&self) -> Vec<Part<'_>> {
        match &self.flavour {
            Flavour::Fields(fields) => {
                let parts = fields.iter().map(|field| Part {
                    suffix: format!(".{}", field.name),
                    offset: field.offset,
                    ty: &field.ty,
                });
                parts.collect()
            }
            Flavour::Rows(numbering, row) => {
                let count = self.width / row.width;
                let parts = (0..count).rev().map(|position| Part {
                    suffix: format!("[{}]", numbering.number(position, count)),
                    offset: position * row.width,
                    ty: row,
                });
                parts.collect()
            }
            Flavour::Bool | Flavour::Integer(_) | Flavour::Enum(_) => vec![],
        }
    }

    /// Whether a number would hide the names of fields or of an enum's members.
    pub fn has_names(&self) -> bool {
        match &self.flavour {
            Flavour::Fields(_) | Flavour::Enum(_) => true,
            Flavour::Rows(_, row) => row.has_names(),
            Flavour::Bool | Flavour::Integer(_) => false,
        }
    }

    /// [`ScalarType::show`], and then the parts: `19 {phase: RUN, count: 3}`.
    pub fn show_in_full(&self, value: &BigInt) -> String {
        match self.show_parts(&value.into()) {
            Some(parts) => format!("{value} {parts}"),
            None => self.show(value),
        }
    }

    fn show_parts(&self, constant: &Word) -> Option<String> {
        let parts = self.parts();
        if parts.is_empty() || matches!(self.flavour, Flavour::Rows(..)) && parts.len() > MOST_ROWS
        {
            return None;
        }
        let mut shown = vec![];
        for part in parts {
            let word = part.of(constant);
            let inner = part.ty.show_parts(&word);
            let value = inner.unwrap_or(part.ty.show(&word.constant()?));
            shown.push(format!("{}: {value}", part.suffix.trim_start_matches('.')));
        }
        Some(format!("{{{}}}", shown.join(", ")))
    }
}

impl Signal {
    /// Its fields or rows, each as a signal of its own.
    pub fn parts(&self) -> Vec<Signal> {
        let parts = self.placed_parts().into_iter();
        parts.map(|(_, part)| part).collect()
    }

    /// The same, each after the position of its least significant bit.
    pub fn placed_parts(&self) -> Vec<(usize, Signal)> {
        let parts = self.ty.parts().into_iter().map(|part| {
            let free_bits = self.free_bits.iter().skip(part.offset).take(part.ty.width);
            let signal = Signal {
                name: format!("{}{}", self.name, part.suffix),
                role: self.role,
                ty: part.ty.clone(),
                word: part.of(&self.word),
                free_bits: free_bits.copied().collect(),
            };
            (part.offset, signal)
        });
        parts.collect()
    }

    /// Itself or a part of it, at any depth, by its whole name.
    pub fn find(&self, name: &str) -> Option<Signal> {
        match name.strip_prefix(&self.name)? {
            "" => Some(self.clone()),
            _ => self.parts().iter().find_map(|part| part.find(name)),
        }
    }
}
