//! The types of the design language.

use std::rc::Rc;

#[derive(Clone)]
pub struct Type {
    /// One shape has many spellings, such as `uint<8>`, `uint8_t` and a `typedef`.
    pub spelling: Rc<str>,
    pub shape: Rc<Shape>,
}

#[derive(PartialEq)]
pub enum Shape {
    Bool,
    Integer {
        signed: bool,
        width: usize,
    },
    /// The first member is 0.
    Enum(Vec<(String, i64)>),
    Array(Type, usize),
    /// No two structs share the name of a field, so equal shapes are the same struct.
    Struct(Vec<(String, Type)>),
}

impl PartialEq for Type {
    fn eq(&self, other: &Type) -> bool {
        self.shape == other.shape
    }
}

impl Type {
    pub fn new(spelling: &str, shape: Shape) -> Type {
        Type {
            spelling: spelling.into(),
            shape: Rc::new(shape),
        }
    }

    pub fn bool() -> Type {
        Type::new("bool", Shape::Bool)
    }

    pub fn integer(signed: bool, width: usize) -> Type {
        let keyword = if signed { "int" } else { "uint" };
        Type::new(
            &format!("{keyword}<{width}>"),
            Shape::Integer { signed, width },
        )
    }

    pub fn uint(width: usize) -> Type {
        Type::integer(false, width)
    }

    pub fn array(element: Type, length: usize) -> Type {
        let (base, sizes) = element.base_and_sizes();
        let spelling = format!("{base}[{length}]{sizes}");
        Type::new(&spelling, Shape::Array(element, length))
    }

    pub fn spelt(&self, spelling: &str) -> Type {
        Type {
            spelling: spelling.into(),
            shape: self.shape.clone(),
        }
    }

    /// Splits `int[2][3]` into `int` and `[2][3]`.
    pub fn base_and_sizes(&self) -> (&str, &str) {
        let end = self.spelling.find('[').unwrap_or(self.spelling.len());
        self.spelling.split_at(end)
    }

    pub fn is_aggregate(&self) -> bool {
        matches!(*self.shape, Shape::Array(..) | Shape::Struct(_))
    }

    pub fn is_integer(&self) -> bool {
        matches!(*self.shape, Shape::Integer { .. })
    }

    pub fn is_signed(&self) -> bool {
        match &*self.shape {
            Shape::Integer { signed, .. } => *signed,
            Shape::Enum(members) => members.iter().any(|(_, value)| *value < 0),
            _ => false,
        }
    }

    pub fn is_enum(&self) -> bool {
        matches!(*self.shape, Shape::Enum(_))
    }

    /// Whether any number may be stored in it.
    pub fn is_number(&self) -> bool {
        !self.is_aggregate() && !self.is_enum()
    }

    /// The number of bits, of all parts together.
    pub fn width(&self) -> usize {
        match &*self.shape {
            Shape::Bool => 1,
            Shape::Integer { width, .. } => *width,
            Shape::Enum(members) => {
                let magnitudes = members.iter().map(|&(_, value)| value.max(!value));
                let digits = i64::BITS - magnitudes.max().unwrap().leading_zeros();
                (digits as usize + usize::from(self.is_signed())).max(1)
            }
            Shape::Array(element, length) => element.width() * length,
            Shape::Struct(fields) => fields.iter().map(|(_, ty)| ty.width()).sum(),
        }
    }

    /// The elements or fields, each with the text that selects it, such as `[1]` or `.x`.
    pub fn parts(&self) -> Vec<(String, &Type)> {
        match &*self.shape {
            Shape::Array(element, length) => (0..*length)
                .map(|index| (format!("[{index}]"), element))
                .collect(),
            Shape::Struct(fields) => fields
                .iter()
                .map(|(name, ty)| (format!(".{name}"), ty))
                .collect(),
            _ => vec![],
        }
    }

    /// The type of one element or field.
    pub fn part(&self, position: usize) -> &Type {
        match &*self.shape {
            Shape::Array(element, _) => element,
            Shape::Struct(fields) => &fields[position].1,
            _ => panic!("`{}` has no parts", self.spelling),
        }
    }

    /// Whether this type, or a part of it at any depth, is wanted.
    pub fn contains(&self, is_wanted: &dyn Fn(&Type) -> bool) -> bool {
        is_wanted(self)
            || self
                .parts()
                .iter()
                .any(|(_, part)| part.contains(is_wanted))
    }
}
