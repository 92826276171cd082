//! What the generator knows of a type: how it is written, and what can be selected from it.

use std::fmt;

#[derive(Clone, Copy, PartialEq)]
pub struct Bounds {
    pub left: i32,
    pub right: i32,
}

impl Bounds {
    pub fn down_to_zero(count: usize) -> Bounds {
        Bounds {
            left: count as i32 - 1,
            right: 0,
        }
    }

    pub fn low(self) -> i32 {
        self.left.min(self.right)
    }

    pub fn high(self) -> i32 {
        self.left.max(self.right)
    }

    pub fn count(self) -> usize {
        self.left.abs_diff(self.right) as usize + 1
    }

    /// From `low` up to `high`, in the direction of `self`.
    pub fn part(self, low: i32, high: i32) -> Bounds {
        let (left, right) = if self.left < self.right {
            (low, high)
        } else {
            (high, low)
        };
        Bounds { left, right }
    }
}

impl fmt::Display for Bounds {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "[{}:{}]", self.left, self.right)
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Packing {
    Packed,
    Unpacked,
}

#[derive(Clone, PartialEq)]
pub enum Shape {
    Vector(Bounds),
    /// A number whose width depends on parameters. Nothing is selected from it.
    Opaque,
    Enum {
        width: usize,
        members: Vec<String>,
    },
    Array(Packing, Bounds, Box<Type>),
    Struct(Packing, Vec<(String, Type)>),
    Union(Vec<(String, Type)>),
}

#[derive(Clone, PartialEq)]
pub struct Type {
    /// What stands before a name: a type's name, or else a sign and a range.
    pub written: String,
    /// The unpacked dimensions that stand after it.
    pub dimensions: String,
    pub shape: Shape,
}

/// An opaque value is watched through this many bits, which also shows its sign.
const OPAQUE_WIDTH: usize = 72;

impl Type {
    pub fn new(written: impl Into<String>, shape: Shape) -> Type {
        Type {
            written: written.into(),
            dimensions: String::new(),
            shape,
        }
    }

    pub fn unsigned(width: usize) -> Type {
        let bounds = Bounds::down_to_zero(width);
        Type::new(bounds.to_string(), Shape::Vector(bounds))
    }

    pub fn integer() -> Type {
        Type::new("integer", Shape::Vector(Bounds::down_to_zero(32)))
    }

    pub fn memory(self, bounds: Bounds) -> Type {
        Type {
            written: self.written.clone(),
            dimensions: format!("{bounds}{}", self.dimensions),
            shape: Shape::Array(Packing::Unpacked, bounds, Box::new(self)),
        }
    }

    pub fn is_named(&self) -> bool {
        !self.written.is_empty() && !self.written.ends_with(']')
    }

    /// The type in full, with `keyword` if it has no name.
    pub fn with(&self, keyword: &str) -> String {
        if self.is_named() {
            return self.written.clone();
        }
        format!("{keyword} {}", self.written)
    }

    pub fn declare(&self, keyword: &str, name: &str) -> String {
        format!("{} {name}{}", self.with(keyword), self.dimensions)
    }

    pub fn is_packed(&self) -> bool {
        !matches!(
            self.shape,
            Shape::Array(Packing::Unpacked, ..) | Shape::Struct(Packing::Unpacked, _)
        )
    }

    /// Whether any number may be assigned to it.
    pub fn takes_numbers(&self) -> bool {
        self.is_packed() && !matches!(self.shape, Shape::Enum { .. })
    }

    pub fn width(&self) -> usize {
        match &self.shape {
            Shape::Vector(bounds) => bounds.count(),
            Shape::Opaque => OPAQUE_WIDTH,
            Shape::Enum { width, .. } => *width,
            Shape::Array(_, bounds, element) => bounds.count() * element.width(),
            Shape::Struct(_, fields) => fields.iter().map(|(_, field)| field.width()).sum(),
            Shape::Union(fields) => fields[0].1.width(),
        }
    }

    /// The packed values that make up `name`.
    pub fn leaves(&self, name: &str) -> Vec<(String, Type)> {
        match &self.shape {
            Shape::Array(Packing::Unpacked, bounds, element) => (bounds.low()..=bounds.high())
                .flat_map(|index| element.leaves(&format!("{name}[{index}]")))
                .collect(),
            Shape::Struct(Packing::Unpacked, fields) => fields
                .iter()
                .flat_map(|(field, inner)| inner.leaves(&format!("{name}.{field}")))
                .collect(),
            _ => vec![(name.to_owned(), self.clone())],
        }
    }
}
