//! What a variable holds.

use num_bigint::BigInt;

use super::types::{Shape, Type};

#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    Number(BigInt),
    /// Elements or fields.
    Parts(Vec<Value>),
}

pub fn low_bits(number: &BigInt, width: usize) -> BigInt {
    number & ((BigInt::from(1) << width) - 1)
}

/// What is left of `number` when it is stored in `ty`.
pub fn wrap(number: &BigInt, ty: &Type) -> BigInt {
    if *ty.shape == Shape::Bool {
        return (*number != BigInt::ZERO).into();
    }
    let width = ty.width();
    let bits = low_bits(number, width);
    if ty.is_signed() && bits.bit(width as u64 - 1) {
        bits - (BigInt::from(1) << width)
    } else {
        bits
    }
}

impl Value {
    /// Asks `scalar` for each of the scalars in `ty`.
    pub fn build(ty: &Type, scalar: &mut impl FnMut(&Type) -> BigInt) -> Value {
        if !ty.is_aggregate() {
            return Value::Number(scalar(ty));
        }
        let parts = ty
            .parts()
            .into_iter()
            .map(|(_, part)| Value::build(part, scalar));
        Value::Parts(parts.collect())
    }

    pub fn zero(ty: &Type) -> Value {
        Value::build(ty, &mut |_| BigInt::ZERO)
    }

    /// A value of `ty`. `bits` is asked for as many bits as each scalar has.
    pub fn from_bits(ty: &Type, bits: &mut impl FnMut(usize) -> u64) -> Value {
        Value::build(ty, &mut |scalar| {
            let bits = bits(scalar.width());
            match &*scalar.shape {
                Shape::Enum(members) => members[bits as usize % members.len()].1.into(),
                Shape::Bool => (bits & 1).into(),
                _ => wrap(&bits.into(), scalar),
            }
        })
    }

    pub fn number(&self) -> &BigInt {
        match self {
            Value::Number(number) => number,
            Value::Parts(_) => panic!("an array or a struct is no number"),
        }
    }

    pub fn is_true(&self) -> bool {
        *self.number() != BigInt::ZERO
    }

    pub fn converted(self, ty: &Type) -> Value {
        match self {
            Value::Number(number) => Value::Number(wrap(&number, ty)),
            whole => whole,
        }
    }

    /// The scalars of a variable, by the names of their signals.
    pub fn signals(&self, name: &str, ty: &Type) -> Vec<(String, BigInt)> {
        match self {
            Value::Number(number) => vec![(name.to_owned(), number.clone())],
            Value::Parts(parts) => {
                let mut signals = vec![];
                for (part, (selector, ty)) in parts.iter().zip(ty.parts()) {
                    signals.extend(part.signals(&format!("{name}{selector}"), ty));
                }
                signals
            }
        }
    }
}
