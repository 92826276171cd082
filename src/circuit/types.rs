//! The types of signals.

use std::sync::Arc;

use num_bigint::BigInt;

use crate::aig::{Signedness, Word};
use crate::source::Text;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Flavour {
    Bool,
    Integer(Numbering),
    Enum(Arc<[(Text, BigInt)]>),
    /// A packed struct or union: one integer, whose parts have names.
    Fields(Arc<[PackedField]>),
    /// A packed array of more than bits: one integer, in which an index picks a row of this type.
    /// The rows are numbered as the bits of an integer are.
    Rows(Numbering, Arc<ScalarType>),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PackedField {
    pub name: Text,
    /// The position of its least significant bit.
    pub offset: usize,
    pub ty: ScalarType,
}

/// How the bits of an integer are numbered. Verilog need not start at 0, nor count upward.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Numbering {
    pub lowest: i64,
    /// The lowest number belongs to the most significant bit.
    pub reversed: bool,
}

impl Numbering {
    /// The number of the bit at `position`, which counts from the least significant of `width`.
    pub fn number(self, position: usize, width: usize) -> i64 {
        let from_lowest = if self.reversed {
            width - 1 - position
        } else {
            position
        };
        self.lowest + from_lowest as i64
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ScalarType {
    pub width: usize,
    pub signedness: Signedness,
    pub flavour: Flavour,
}

impl ScalarType {
    pub const BOOL: ScalarType = ScalarType {
        width: 1,
        signedness: Signedness::Unsigned,
        flavour: Flavour::Bool,
    };

    pub fn integer(width: usize, signedness: Signedness) -> ScalarType {
        ScalarType {
            width,
            signedness,
            flavour: Flavour::Integer(Numbering::default()),
        }
    }

    pub fn numbering(&self) -> Numbering {
        if let Flavour::Integer(numbering) = self.flavour {
            numbering
        } else {
            Numbering::default()
        }
    }

    /// What an index picks, which is a bit or a row, and how those are numbered.
    pub fn elements(&self) -> (Numbering, ScalarType) {
        match &self.flavour {
            Flavour::Rows(numbering, row) => (*numbering, ScalarType::clone(row)),
            _ => (self.numbering(), ScalarType::BOOL),
        }
    }

    pub fn members(&self) -> &[(Text, BigInt)] {
        if let Flavour::Enum(members) = &self.flavour {
            members
        } else {
            &[]
        }
    }

    /// A value as users read it: an enum's by name, if it has one.
    pub fn show(&self, value: &BigInt) -> String {
        self.members()
            .iter()
            .find(|(_, member)| member == value)
            .map_or_else(|| value.to_string(), |(name, _)| name.to_string())
    }

    pub fn holds(&self, value: &BigInt) -> bool {
        let word = Word::from(value);
        word.wrap(self.width, self.signedness) == word
    }
}
