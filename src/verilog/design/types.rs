//! Types, and where their parts lie among their bits.

use std::rc::Rc;

use crate::aig::{Lit, Signedness};
use crate::source::Text;

#[derive(Clone, Debug)]
pub struct Type {
    pub width: usize,
    pub signedness: Signedness,
    pub states: States,
    pub shape: Shape,
}

/// The circuit has two states either way. They differ in constants, and in what a local starts at.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum States {
    Two,
    Four,
}

#[derive(Clone, Debug)]
pub enum Shape {
    Bit,
    /// A packed array of bits.
    Vector(Bounds),
    Array(Rc<Array>),
    Record(Rc<Record>),
    Enum(Rc<Enum>),
    /// The bytes of a `string` parameter, which may be none.
    String,
    /// The 64 bits of an `f64`. They must be constants.
    Real,
    Void,
}

/// `[left:right]`. Both fit an `i32`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Bounds {
    pub left: i64,
    pub right: i64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Packing {
    Packed,
    Unpacked,
}

#[derive(Debug)]
pub struct Array {
    pub element: Type,
    pub bounds: Bounds,
    pub packing: Packing,
}

/// A struct or a union.
#[derive(Debug)]
pub struct Record {
    pub fields: Vec<Field>,
    pub packing: Packing,
    pub is_union: bool,
    /// That of its deepest field.
    pub depth: usize,
}

#[derive(Debug)]
pub struct Field {
    pub name: Text,
    pub ty: Type,
    pub offset: usize,
}

#[derive(Debug)]
pub struct Enum {
    pub base: Type,
    pub members: Vec<(Text, Rc<[Lit]>)>,
}

impl Bounds {
    /// `[length - 1:0]`
    pub fn down_to_zero(length: usize) -> Bounds {
        Bounds {
            left: length as i64 - 1,
            right: 0,
        }
    }

    pub fn low(self) -> i64 {
        self.left.min(self.right)
    }

    pub fn high(self) -> i64 {
        self.left.max(self.right)
    }

    pub fn length(self) -> usize {
        (self.high() - self.low()) as usize + 1
    }

    pub fn ascends(self) -> bool {
        self.left < self.right
    }

    pub fn contains(self, index: i64) -> bool {
        (self.low()..=self.high()).contains(&index)
    }

    /// How many elements are less significant than the one at `index`.
    pub fn position(self, index: i64) -> i64 {
        if self.ascends() {
            self.right - index
        } else {
            index - self.right
        }
    }

    /// From left to right.
    pub fn indices(self) -> impl Iterator<Item = i64> {
        let step = if self.ascends() { 1 } else { -1 };
        (0..self.length() as i64).map(move |count| self.left + step * count)
    }
}

impl Type {
    pub const BIT: Type = Type {
        width: 1,
        signedness: Signedness::Unsigned,
        states: States::Four,
        shape: Shape::Bit,
    };
    pub const REAL: Type = Type {
        width: 64,
        signedness: Signedness::Signed,
        states: States::Two,
        shape: Shape::Real,
    };
    pub const VOID: Type = Type {
        width: 0,
        signedness: Signedness::Unsigned,
        states: States::Two,
        shape: Shape::Void,
    };

    pub fn vector(width: usize, signedness: Signedness) -> Type {
        Type {
            width,
            signedness,
            states: States::Four,
            shape: Shape::Vector(Bounds::down_to_zero(width)),
        }
    }

    pub fn unsigned(width: usize) -> Type {
        Type::vector(width, Signedness::Unsigned)
    }

    pub fn integer() -> Type {
        Type::vector(32, Signedness::Signed)
    }

    /// The width is `usize::MAX` if it would be more.
    pub fn array(element: Type, bounds: Bounds, packing: Packing) -> Type {
        let width = element.width.saturating_mul(bounds.length());
        let states = element.states;
        let is_plain_bit =
            matches!(element.shape, Shape::Bit) && element.signedness == Signedness::Unsigned;
        let shape = if is_plain_bit && packing == Packing::Packed {
            Shape::Vector(bounds)
        } else {
            Shape::Array(Rc::new(Array {
                element,
                bounds,
                packing,
            }))
        };
        Type {
            width,
            signedness: Signedness::Unsigned,
            states,
            shape,
        }
    }

    pub fn is_real(&self) -> bool {
        matches!(self.shape, Shape::Real)
    }

    pub fn is_unpacked(&self) -> bool {
        match &self.shape {
            Shape::Array(array) => array.packing == Packing::Unpacked,
            Shape::Record(record) => record.packing == Packing::Unpacked,
            _ => false,
        }
    }

    pub fn is_struct(&self) -> bool {
        matches!(&self.shape, Shape::Record(record) if !record.is_union)
    }

    pub fn is_integral(&self) -> bool {
        !self.is_unpacked() && !matches!(self.shape, Shape::Real | Shape::Void)
    }

    pub fn unpacked_array(&self) -> Option<&Array> {
        match &self.shape {
            Shape::Array(array) if array.packing == Packing::Unpacked => Some(array),
            _ => None,
        }
    }

    /// What an index ranges over, and what it picks. Any integral value is a row of bits.
    pub fn rows(&self) -> Option<(Bounds, Type)> {
        let bit = Type {
            states: self.states,
            ..Type::BIT
        };
        match &self.shape {
            Shape::Array(array) => Some((array.bounds, array.element.clone())),
            Shape::Vector(bounds) => Some((*bounds, bit)).filter(|_| self.width > 0),
            Shape::Enum(definition) => definition.base.rows(),
            Shape::String => {
                let right = (self.width / 8).checked_sub(1)? as i64;
                Some((
                    Bounds { left: 0, right },
                    Type::vector(8, Signedness::Signed),
                ))
            }
            _ if self.is_integral() => Some((Bounds::down_to_zero(self.width), bit)),
            _ => None,
        }
    }

    /// Whether a value of one is a value of the other as it stands (clause 6.22.2).
    pub fn is_equivalent(&self, other: &Type) -> bool {
        match (&self.shape, &other.shape) {
            _ if self.width != other.width => false,
            _ if self.is_integral() && other.is_integral() => true,
            (Shape::Array(ours), Shape::Array(theirs)) => {
                ours.packing == theirs.packing && ours.element.is_equivalent(&theirs.element)
            }
            (Shape::Record(ours), Shape::Record(theirs)) => {
                // One `typedef` gives a type for each instance of its module.
                let mut pairs = ours.fields.iter().zip(&theirs.fields);
                ours.packing == theirs.packing
                    && pairs.all(|(a, b)| a.name == b.name && a.ty.is_equivalent(&b.ty))
            }
            (Shape::Real, Shape::Real) => true,
            _ => false,
        }
    }

    /// Whether the two are the same type (clause 6.22.1).
    pub fn matches(&self, other: &Type) -> bool {
        let has_same_shape = match (&self.shape, &other.shape) {
            (Shape::Vector(ours), Shape::Vector(theirs)) => ours == theirs,
            (Shape::Array(ours), Shape::Array(theirs)) => {
                (ours.bounds, ours.packing) == (theirs.bounds, theirs.packing)
                    && ours.element.matches(&theirs.element)
            }
            (Shape::Record(ours), Shape::Record(theirs)) => Rc::ptr_eq(ours, theirs),
            (Shape::Enum(ours), Shape::Enum(theirs)) => Rc::ptr_eq(ours, theirs),
            (Shape::Bit, Shape::Bit) | (Shape::Real, Shape::Real) => true,
            _ => false,
        };
        has_same_shape && (self.signedness, self.states) == (other.signedness, other.states)
    }

    /// Those that it is or holds.
    pub fn enums(&self) -> Vec<&Enum> {
        match &self.shape {
            Shape::Enum(definition) => vec![definition],
            Shape::Array(array) => array.element.enums(),
            Shape::Record(record) => record
                .fields
                .iter()
                .flat_map(|field| field.ty.enums())
                .collect(),
            _ => vec![],
        }
    }

    /// The types on the longest way to a bit, with this one.
    pub fn depth(&self) -> usize {
        1 + match &self.shape {
            Shape::Array(array) => array.element.depth(),
            Shape::Record(record) => record.depth,
            _ => 0,
        }
    }

    /// For messages.
    pub fn describe(&self) -> String {
        match &self.shape {
            Shape::Real => "a real number".to_owned(),
            Shape::Void => "no value".to_owned(),
            Shape::Array(array) if self.is_unpacked() => format!(
                "an unpacked array of {} elements of {} bits",
                array.bounds.length(),
                array.element.width
            ),
            _ if self.is_unpacked() => "an unpacked struct".to_owned(),
            _ => format!("a packed value of {} bits", self.width),
        }
    }
}
