//! Types. A value of any type is a row of *words*, one for each scalar in it, in the order of
//! declaration.

use std::rc::Rc;

use crate::circuit::ScalarType;
use crate::source::Text;

#[derive(Clone, Debug)]
pub struct Type {
    pub element: Element,
    /// Outermost first; none unless it is an array.
    pub sizes: Vec<usize>,
}

#[derive(Clone, Debug)]
pub enum Element {
    Scalar(ScalarType),
    Struct(Rc<Struct>),
}

#[derive(Debug)]
pub struct Struct {
    name: Text,
    pub fields: Vec<Field>,
    words: usize,
    bits: usize,
    /// The structs on the longest way to a scalar, with this one.
    pub depth: usize,
}

#[derive(Debug)]
pub struct Field {
    pub name: Text,
    pub ty: Type,
    /// The words before it.
    pub offset: usize,
}

impl Struct {
    pub fn new(name: Text, declared: Vec<(Text, Type)>) -> Struct {
        let mut whole = Struct {
            name,
            fields: vec![],
            words: 0,
            bits: 0,
            depth: 1,
        };
        for (name, ty) in declared {
            let offset = whole.words;
            whole.words += ty.words();
            whole.bits += ty.bits();
            if let Element::Struct(inner) = &ty.element {
                whole.depth = whole.depth.max(inner.depth + 1);
            }
            whole.fields.push(Field { name, ty, offset });
        }
        whole
    }

    fn field_at(&self, word: usize) -> &Field {
        &self.fields[self.fields.partition_point(|field| field.offset <= word) - 1]
    }

    fn describe(&self) -> String {
        // The parser makes up a name with an `@` for a struct that has none.
        if self.name.contains('@') {
            "struct".to_owned()
        } else {
            format!("`struct {}`", self.name)
        }
    }
}

impl From<ScalarType> for Type {
    fn from(scalar: ScalarType) -> Type {
        Type {
            element: Element::Scalar(scalar),
            sizes: vec![],
        }
    }
}

impl Type {
    pub fn as_scalar(&self) -> Option<&ScalarType> {
        match (&self.element, &self.sizes[..]) {
            (Element::Scalar(scalar), []) => Some(scalar),
            _ => None,
        }
    }

    pub fn as_struct(&self) -> Option<&Rc<Struct>> {
        match (&self.element, &self.sizes[..]) {
            (Element::Struct(definition), []) => Some(definition),
            _ => None,
        }
    }

    /// The type of `a[0]`, if it is an array.
    pub fn row(&self) -> Option<Type> {
        let (_, inner) = self.sizes.split_first()?;
        Some(Type {
            element: self.element.clone(),
            sizes: inner.to_vec(),
        })
    }

    fn elements(&self) -> usize {
        self.sizes
            .iter()
            .fold(1, |product, &size| product.saturating_mul(size))
    }

    pub fn words(&self) -> usize {
        match &self.element {
            Element::Scalar(_) => self.elements(),
            Element::Struct(definition) => self.elements() * definition.words,
        }
    }

    pub fn bits(&self) -> usize {
        self.elements().saturating_mul(match &self.element {
            Element::Scalar(scalar) => scalar.width,
            Element::Struct(definition) => definition.bits,
        })
    }

    pub fn scalar_at(&self, word: usize) -> &ScalarType {
        match &self.element {
            Element::Scalar(scalar) => scalar,
            Element::Struct(definition) => {
                let inside = word % definition.words;
                let field = definition.field_at(inside);
                field.ty.scalar_at(inside - field.offset)
            }
        }
    }

    pub fn scalars(&self) -> impl Iterator<Item = &ScalarType> {
        (0..self.words()).map(|word| self.scalar_at(word))
    }

    /// The row or the field that holds `word`, and the word at which it starts.
    pub fn member_at(&self, word: usize) -> Option<(Type, usize)> {
        if word >= self.words() {
            return None;
        }
        if let Some(row) = self.row() {
            let start = word - word % row.words();
            return Some((row, start));
        }
        let field = self.as_struct()?.field_at(word);
        Some((field.ty.clone(), field.offset))
    }

    /// What follows a variable's name to name `word`, as in `[2].valid`.
    pub fn path_to(&self, word: usize) -> String {
        if let Some(row) = self.row() {
            return format!(
                "[{}]{}",
                word / row.words(),
                row.path_to(word % row.words())
            );
        }
        let Some(definition) = self.as_struct() else {
            return String::new();
        };
        let field = definition.field_at(word);
        format!(".{}{}", field.name, field.ty.path_to(word - field.offset))
    }

    /// Whether a value of one type can be stored as the other, or compared with it.
    pub fn has_shape_of(&self, other: &Type) -> bool {
        self.sizes == other.sizes
            && match (&self.element, &other.element) {
                (Element::Scalar(_), Element::Scalar(_)) => true,
                (Element::Struct(one), Element::Struct(other)) => Rc::ptr_eq(one, other),
                _ => false,
            }
    }

    /// In words, such as `an array [2][3]`.
    pub fn shape(&self) -> String {
        let sizes: String = self.sizes.iter().map(|size| format!("[{size}]")).collect();
        match (&self.element, &self.sizes[..]) {
            (Element::Scalar(_), []) => "a single value".to_owned(),
            (Element::Scalar(_), _) => format!("an array {sizes}"),
            (Element::Struct(definition), []) => format!("a {}", definition.describe()),
            (Element::Struct(definition), _) => {
                format!("an array {sizes} of {}", definition.describe())
            }
        }
    }
}
