//! Values, while the program is executed.

use num_bigint::BigInt;

use super::types::Type;
use crate::aig::{Lit, Word};
use crate::circuit::ScalarType;
use crate::source::{Diagnostic, Fallible, Span};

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
    pub fn number(value: &BigInt) -> Scalar {
        Scalar {
            word: value.into(),
            ty: None,
            is_fixed: true,
        }
    }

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

/// The outcome of a test.
#[derive(Clone, Copy)]
pub struct Decision {
    pub holds: Lit,
    /// See [`Scalar::is_fixed`].
    pub is_fixed: bool,
}

impl Decision {
    /// That of a loop without a test.
    pub const ALWAYS: Decision = Decision {
        holds: Lit::TRUE,
        is_fixed: true,
    };
}

#[derive(Clone, Debug)]
pub enum Value {
    Scalar(Scalar),
    /// An array or a struct.
    Aggregate(Type, Vec<Word>),
}

impl From<Scalar> for Value {
    fn from(scalar: Scalar) -> Value {
        Value::Scalar(scalar)
    }
}

impl Value {
    pub fn typed(ty: &Type, mut words: Vec<Word>, is_fixed: bool) -> Value {
        match ty.as_scalar() {
            Some(scalar) => Scalar {
                word: words.swap_remove(0),
                ty: Some(scalar.clone()),
                is_fixed,
            }
            .into(),
            None => Value::Aggregate(ty.clone(), words),
        }
    }

    /// A `bool` that data decides.
    pub fn of_bool(holds: Lit) -> Value {
        Scalar {
            word: holds.into(),
            ty: Some(ScalarType::BOOL),
            is_fixed: false,
        }
        .into()
    }

    pub fn words(&self) -> &[Word] {
        match self {
            Value::Scalar(scalar) => std::slice::from_ref(&scalar.word),
            Value::Aggregate(_, words) => words,
        }
    }

    pub fn bits(&self) -> impl Iterator<Item = Lit> {
        self.words()
            .iter()
            .flat_map(|word| word.low_bits(word.width()))
    }

    /// A type of its shape, which says nothing of a scalar's width.
    pub fn shape(&self) -> Type {
        match self {
            Value::Scalar(_) => ScalarType::BOOL.into(),
            Value::Aggregate(ty, _) => ty.clone(),
        }
    }

    pub fn scalar_at(&self, word: usize) -> Option<&ScalarType> {
        match self {
            Value::Scalar(scalar) => scalar.ty.as_ref(),
            Value::Aggregate(ty, _) => Some(ty.scalar_at(word)),
        }
    }

    /// The same shape and type, with other words.
    pub fn with_words(&self, mut words: Vec<Word>) -> Value {
        match self {
            Value::Scalar(scalar) => Scalar {
                word: words.swap_remove(0),
                ty: scalar.ty.clone(),
                is_fixed: false,
            }
            .into(),
            Value::Aggregate(ty, _) => Value::Aggregate(ty.clone(), words),
        }
    }

    pub fn into_scalar(self, span: Span) -> Fallible<Scalar> {
        match self {
            Value::Scalar(scalar) => Ok(scalar),
            Value::Aggregate(ty, _) => {
                let message = format!("this is {}, where a single value is needed", ty.shape());
                let help = if ty.sizes.is_empty() {
                    "pick a field with `.`"
                } else {
                    "pick an element with `[…]`"
                };
                Err(Diagnostic::at(span, message).help(help))
            }
        }
    }
}
