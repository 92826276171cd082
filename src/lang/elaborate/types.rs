//! Types, and values while the program is executed.

use num_bigint::BigInt;

use crate::aig::{Lit, Word};
use crate::circuit::ScalarType;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Type {
    pub scalar: ScalarType,
    /// Outermost first; none for a scalar.
    pub sizes: Vec<usize>,
}

impl Type {
    pub fn elements(&self) -> usize {
        self.sizes.iter().product()
    }

    /// `[2][3]`, or "a single value".
    pub fn shape(&self) -> String {
        match self.sizes[..] {
            [] => "a single value".to_owned(),
            _ => format!(
                "an array {}",
                self.sizes
                    .iter()
                    .map(|size| format!("[{size}]"))
                    .collect::<String>()
            ),
        }
    }
}

impl From<ScalarType> for Type {
    fn from(scalar: ScalarType) -> Type {
        Type {
            scalar,
            sizes: vec![],
        }
    }
}

#[derive(Clone, Debug)]
pub struct Scalar {
    pub word: Word,
    /// The results of arithmetic have none.
    pub ty: Option<ScalarType>,
    /// It is made of literals, constants and the counters of loops that constants decide.
    /// A variable whose value happens to be known is not.
    pub is_fixed: bool,
}

impl Scalar {
    pub fn truth(bit: Lit, is_fixed: bool) -> Scalar {
        Scalar {
            word: bit.into(),
            ty: None,
            is_fixed,
        }
    }

    pub fn fixed_value(&self) -> Option<BigInt> {
        self.word.constant().filter(|_| self.is_fixed)
    }
}

#[derive(Clone, Debug)]
pub enum Value {
    Scalar(Scalar),
    Array(Type, Vec<Word>),
}

impl Value {
    pub fn typed(ty: Type, mut words: Vec<Word>, is_fixed: bool) -> Value {
        match ty.sizes[..] {
            [] => Value::Scalar(Scalar {
                word: words.swap_remove(0),
                ty: Some(ty.scalar),
                is_fixed,
            }),
            _ => Value::Array(ty, words),
        }
    }

    pub fn words(&self) -> &[Word] {
        match self {
            Value::Scalar(scalar) => std::slice::from_ref(&scalar.word),
            Value::Array(_, words) => words,
        }
    }

    pub fn sizes(&self) -> &[usize] {
        if let Value::Array(ty, _) = self {
            &ty.sizes
        } else {
            &[]
        }
    }

    pub fn scalar_type(&self) -> Option<&ScalarType> {
        match self {
            Value::Scalar(scalar) => scalar.ty.as_ref(),
            Value::Array(ty, _) => Some(&ty.scalar),
        }
    }

    /// The same shape and type, with other words.
    pub fn with_words(&self, mut words: Vec<Word>) -> Value {
        match self {
            Value::Scalar(scalar) => Value::Scalar(Scalar {
                word: words.swap_remove(0),
                ty: scalar.ty.clone(),
                is_fixed: false,
            }),
            Value::Array(ty, _) => Value::Array(ty.clone(), words),
        }
    }
}
