//! The operators, on exact numbers.

use num_bigint::BigInt;

use crate::oracles::programs::types::{Shape, Type};
use crate::oracles::programs::value::{Value, low_bits, wrap};

/// The result of an expression. Only some have a type.
#[derive(Clone)]
pub struct Typed {
    pub value: Value,
    pub ty: Option<Type>,
}

impl Typed {
    pub fn new(value: Value, ty: &Type) -> Typed {
        Typed {
            value: value.converted(ty),
            ty: Some(ty.clone()),
        }
    }

    pub fn exact(number: impl Into<BigInt>) -> Typed {
        Typed {
            value: Value::Number(number.into()),
            ty: None,
        }
    }

    fn unsigned_width(&self) -> Option<usize> {
        self.ty
            .as_ref()
            .filter(|ty| !ty.is_signed())
            .map(Type::width)
    }

    fn count_ones(&self) -> u64 {
        let (Value::Parts(parts), Some(ty)) = (&self.value, &self.ty) else {
            return self.bits().0.magnitude().count_ones();
        };
        let elements = parts
            .iter()
            .map(|part| Typed::new(part.clone(), ty.part(0)));
        elements.map(|element| element.count_ones()).sum()
    }

    /// The bits, and how many they are. An operand without a type is a Boolean.
    fn bits(&self) -> (BigInt, usize) {
        let width = self.ty.as_ref().map_or(1, Type::width);
        (low_bits(self.value.number(), width), width)
    }
}

pub fn unary(operator: &str, operand: &Typed) -> Typed {
    let number = operand.value.number();
    match (operator, operand.unsigned_width()) {
        ("!", _) => Typed::exact(!operand.value.is_true()),
        ("-", _) => Typed::exact(-number),
        ("+", _) => Typed::exact(number.clone()),
        ("^", _) => builtin("parity", operand),
        ("~", Some(width)) => Typed::new(Value::Number(-number - 1), &Type::uint(width)),
        ("~", None) => Typed::exact(-number - 1),
        _ => panic!("`{operator}` is no unary operator"),
    }
}

pub fn builtin(name: &str, operand: &Typed) -> Typed {
    let ones = operand.count_ones();
    match name {
        "parity" => Typed::exact(ones % 2),
        "countones" => Typed::exact(ones),
        "onehot" => Typed::exact(ones == 1),
        "onehot0" => Typed::exact(ones <= 1),
        _ => panic!("`{name}` is not built in"),
    }
}

pub fn concatenate(parts: &[Typed]) -> Typed {
    let mut whole = BigInt::ZERO;
    let mut whole_width = 0;
    for (bits, width) in parts.iter().map(Typed::bits) {
        whole = (whole << width) | bits;
        whole_width += width;
    }
    Typed::new(Value::Number(whole), &Type::uint(whole_width))
}

/// Further than any value is wide.
const FAR: usize = 1 << 12;

fn shift_distance(amount: &BigInt) -> usize {
    let amount = amount.clone().clamp(BigInt::ZERO, FAR.into());
    usize::try_from(amount).unwrap()
}

/// `left << amount`, where the amount is not fixed.
pub fn wrapping_shift(left: &Typed, amount: &Typed, int_width: usize) -> Typed {
    let ty = left
        .ty
        .as_ref()
        .expect("how far a value without a type is shifted is not specified");
    let widened = Type::integer(ty.is_signed(), ty.width().max(int_width));
    let shifted = left.value.number() << shift_distance(amount.value.number());
    Typed::exact(wrap(&shifted, &widened))
}

pub fn binary(left: &Typed, operator: &str, right: &Typed) -> Typed {
    match operator {
        "==" => return Typed::exact(left.value == right.value),
        "!=" => return Typed::exact(left.value != right.value),
        _ => {}
    }
    let (a, b) = (left.value.number(), right.value.number());
    let (p, q) = (left.value.is_true(), right.value.is_true());
    let number = match operator {
        "+" => a + b,
        "-" => a - b,
        "*" => a * b,
        "/" if q => a / b,
        "/" => BigInt::ZERO,
        "%" if q => a % b,
        "%" => a.clone(),
        "<<" => a << shift_distance(b),
        ">>" => a >> shift_distance(b),
        "&" => a & b,
        "|" => a | b,
        "^" => a ^ b,
        "<" => (a < b).into(),
        "<=" => (a <= b).into(),
        ">" => (a > b).into(),
        ">=" => (a >= b).into(),
        "&&" => (p && q).into(),
        "||" => (p || q).into(),
        "->" => (!p || q).into(),
        "<->" => (p == q).into(),
        _ => panic!("`{operator}` is no binary operator"),
    };
    match (operator, left.unsigned_width(), right.unsigned_width()) {
        ("&" | "|" | "^", Some(one), Some(other)) => {
            Typed::new(Value::Number(number), &Type::uint(one.max(other)))
        }
        _ => Typed::exact(number),
    }
}

/// A selector whose index is known. It may be out of range.
#[derive(Clone)]
pub enum Step {
    Part(BigInt),
    Bits { low: BigInt, width: usize },
}

impl Step {
    pub fn is_within(&self, ty: &Type) -> bool {
        match self {
            Step::Part(index) => below(index, ty.parts().len()).is_some(),
            Step::Bits { low, width } => below(low, ty.width() + 1 - width).is_some(),
        }
    }
}

fn below(index: &BigInt, length: usize) -> Option<usize> {
    usize::try_from(index).ok().filter(|index| *index < length)
}

pub fn select(whole: &Typed, step: &Step) -> Typed {
    let ty = whole
        .ty
        .as_ref()
        .expect("only a value with a type has parts");
    match (step, &whole.value) {
        (Step::Part(index), Value::Parts(parts)) => match below(index, parts.len()) {
            Some(position) => Typed::new(parts[position].clone(), ty.part(position)),
            None => Typed::new(Value::zero(ty.part(0)), ty.part(0)),
        },
        (Step::Bits { low, width }, Value::Number(number)) => {
            let mut bits = BigInt::ZERO;
            for offset in 0..*width {
                if let Some(position) = below(&(low + offset), ty.width()) {
                    bits.set_bit(offset as u64, number.bit(position as u64));
                }
            }
            Typed::new(Value::Number(bits), &Type::uint(*width))
        }
        _ => panic!("the selector does not fit `{}`", ty.spelling),
    }
}

/// Writes `new` to the part of `whole` that `path` leads to.
pub fn store(whole: &mut Value, ty: &Type, path: &[Step], new: Value) {
    match (path, &mut *whole) {
        ([], _) => *whole = new.converted(ty),
        ([Step::Part(index), rest @ ..], Value::Parts(parts)) => {
            if let Some(position) = below(index, parts.len()) {
                store(&mut parts[position], ty.part(position), rest, new);
            }
        }
        ([Step::Bits { low, width }], Value::Number(number)) => {
            assert!(matches!(*ty.shape, Shape::Integer { .. }));
            for offset in 0..*width {
                if let Some(position) = below(&(low + offset), ty.width()) {
                    number.set_bit(position as u64, new.number().bit(offset as u64));
                }
            }
            *number = wrap(number, ty);
        }
        _ => panic!("the selector does not fit `{}`", ty.spelling),
    }
}
