//! The built-in functions, and those of them that count bits.

use super::super::value::{Scalar, Value};
use super::executor::Executor;
use crate::aig::{Lit, Signedness};
use crate::circuit::ScalarType;
use crate::lang::syntax::ast::{Expr, Name};
use crate::source::{Diagnostic, Fallible, Span};

/// A generous guess for a tree of adders.
const GATES_PER_BIT: usize = 16;

impl Executor<'_> {
    pub fn builtin(&mut self, name: &Name, arguments: &[Expr], span: Span) -> Fallible<Value> {
        match (&*name.text, arguments) {
            ("concat", parts) => self.concatenation(parts, span).map(Value::Scalar),
            ("parity", [value]) => self.parity(value).map(Value::Scalar),
            ("countones", [value]) => self.count_ones(value).map(Value::Scalar),
            ("onehot0", [value]) => {
                let bits = self.bits_of(value)?;
                Ok(Value::of_bool(self.draft.at_most_one(&bits)))
            }
            ("onehot", [value]) => {
                let bits = self.bits_of(value)?;
                let at_least = self.draft.any(bits.iter().copied());
                let at_most = self.draft.at_most_one(&bits);
                Ok(Value::of_bool(self.draft.and(at_least, at_most)))
            }
            ("prev", [value]) => self.previous(value, 1, span),
            ("prev", [value, cycles]) => {
                let cycles = self.count(cycles)?;
                self.previous(value, cycles, span)
            }
            ("stable", [value]) => self.is_stable(value, span).map(Value::of_bool),
            ("rose", [value]) => self.turned(value, Lit::TRUE, span).map(Value::of_bool),
            ("fell", [value]) => self.turned(value, Lit::FALSE, span).map(Value::of_bool),
            ("ended", [sequence]) => self.has_ended(sequence, span).map(Value::of_bool),
            ("prev", _) => Err(Diagnostic::at(
                span,
                "`prev` takes one argument, and perhaps a number of cycles",
            )),
            (name, _) => Err(Diagnostic::at(span, format!("`{name}` takes one argument"))),
        }
    }

    /// All bits of a value. A negative one without a type has at least those of an `int`.
    fn bits_of(&mut self, expr: &Expr) -> Fallible<Vec<Lit>> {
        let value = self.value(expr)?;
        let mut bits = vec![];
        for (position, word) in value.words().iter().enumerate() {
            let width = match value.scalar_at(position) {
                Some(ty) => ty.width,
                None if word.sign() == Lit::FALSE => word.width(),
                None => word.width().max(self.settings.int_width),
            };
            bits.extend(word.low_bits(width));
        }
        self.charge(bits.len(), GATES_PER_BIT * bits.len(), expr.span)?;
        Ok(bits)
    }

    fn count_ones(&mut self, expr: &Expr) -> Fallible<Scalar> {
        let bits = self.bits_of(expr)?;
        let word = self.draft.count_ones(&bits);
        let ty = ScalarType::integer(
            word.width().max(self.settings.int_width),
            Signedness::Signed,
        );
        Ok(Scalar {
            word,
            ty: Some(ty),
            is_fixed: false,
        })
    }

    /// Whether an odd number of its bits is set.
    pub fn parity(&mut self, expr: &Expr) -> Fallible<Scalar> {
        let mut is_odd = Lit::FALSE;
        for bit in self.bits_of(expr)? {
            is_odd = self.draft.xor(is_odd, bit);
        }
        Ok(Scalar {
            word: is_odd.into(),
            ty: Some(ScalarType::BOOL),
            is_fixed: false,
        })
    }
}
