//! What expressions give.

use super::operators::{self, Step, Typed};
use super::thread::Thread;
use crate::oracles::programs::tree::{Class, Expr, Selector};
use crate::oracles::programs::types::Type;
use crate::oracles::programs::value::Value;

impl Thread<'_, '_> {
    pub fn is_fixed(&self, expr: &Expr) -> bool {
        match expr {
            Expr::Literal(..) => true,
            Expr::Variable(variable) => {
                let counters = &self.frames.last().unwrap().fixed_counters;
                variable.class == Class::Constant || counters.contains(&variable.id)
            }
            Expr::Cast(_, inner) | Expr::Unary(_, inner) => self.is_fixed(inner),
            Expr::Binary(left, _, right) => self.is_fixed(left) && self.is_fixed(right),
            _ => false,
        }
    }

    pub fn holds(&mut self, expr: &Expr) -> bool {
        self.evaluate(expr).value.is_true()
    }

    pub fn evaluate(&mut self, expr: &Expr) -> Typed {
        match expr {
            Expr::Literal(number, _) => Typed::exact(*number),
            Expr::Variable(variable) => Typed {
                value: self.read(variable),
                ty: Some(variable.ty.clone()),
            },
            Expr::Select(base, selector) => {
                let whole = self.evaluate(base);
                self.select(&whole, selector).0
            }
            Expr::Unary(operator, operand) => operators::unary(operator, &self.evaluate(operand)),
            Expr::Binary(left, operator, right) => {
                let left = self.evaluate(left);
                self.binary(&left, operator, right)
            }
            Expr::Conditional(parts) => {
                let [test, then, otherwise] = &**parts;
                let chosen = if self.holds(test) { then } else { otherwise };
                Typed {
                    value: self.evaluate(chosen).value,
                    ty: None,
                }
            }
            Expr::Cast(ty, operand) => Typed::new(self.evaluate(operand).value, ty),
            Expr::Call(name, arguments) => {
                let function = self.functions[name.as_str()];
                let result = self.call_for_value(function, arguments);
                Typed::new(result, function.result.as_ref().unwrap())
            }
            Expr::Builtin(name, operand) => operators::builtin(name, &self.evaluate(operand)),
            Expr::Previous(operand, cycles) => self.previous(operand, *cycles),
            Expr::Change(name, operand) => Typed::exact(self.change(name, operand)),
            Expr::Ended(booleans) => Typed::exact(self.ended(booleans)),
            Expr::Concatenation { parts, .. } => {
                let parts: Vec<Typed> = parts.iter().map(|part| self.evaluate(part)).collect();
                operators::concatenate(&parts)
            }
            Expr::List(ty, _, values) => {
                let mut whole = Value::zero(ty);
                for (position, value) in values {
                    let path = [Step::Part((*position).into())];
                    operators::store(
                        &mut whole,
                        ty,
                        &path,
                        self.stored(value, ty.part(*position)),
                    );
                }
                Typed::new(whole, ty)
            }
        }
    }

    pub fn binary(&mut self, left: &Typed, operator: &str, right: &Expr) -> Typed {
        match operator {
            // Control does not reach the directives of a call on the right.
            "&&" if !left.value.is_true() => Typed::exact(0),
            "||" if left.value.is_true() => Typed::exact(1),
            "->" if !left.value.is_true() => Typed::exact(1),
            "<<" if !self.is_fixed(right) => {
                operators::wrapping_shift(left, &self.evaluate(right), self.program.int_width)
            }
            _ => {
                let right = self.evaluate(right);
                self.check(
                    "division",
                    !matches!(operator, "/" | "%") || right.value.is_true(),
                );
                operators::binary(left, operator, &right)
            }
        }
    }

    fn step(&mut self, selector: &Selector) -> Step {
        let mut number = |expr| self.evaluate(expr).value.number().clone();
        match selector {
            Selector::Element(index) => Step::Part(number(index)),
            Selector::Field(position, _) => Step::Part((*position).into()),
            Selector::Bit(index) => Step::Bits {
                low: number(index),
                width: 1,
            },
            Selector::Slice { high, low } => Step::Bits {
                low: (*low).into(),
                width: high - low + 1,
            },
            Selector::Part {
                from,
                upward,
                width,
            } => {
                let beneath = if *upward { 0 } else { width - 1 };
                Step::Bits {
                    low: number(from) - beneath,
                    width: *width,
                }
            }
        }
    }

    fn select(&mut self, whole: &Typed, selector: &Selector) -> (Typed, Step) {
        let step = self.step(selector);
        self.check("index", step.is_within(whole.ty.as_ref().unwrap()));
        (operators::select(whole, &step), step)
    }

    /// What the target holds, and the way to it from its variable.
    pub fn locate(&mut self, target: &Expr) -> (Typed, Vec<Step>) {
        let Expr::Select(base, selector) = target else {
            return (self.evaluate(target), vec![]);
        };
        let (whole, mut path) = self.locate(base);
        let (part, step) = self.select(&whole, selector);
        path.push(step);
        (part, path)
    }

    pub fn fit(&mut self, value: Value, ty: &Type) -> Value {
        let stored = value.clone().converted(ty);
        self.check("overflow", !ty.is_signed() || stored == value);
        stored
    }

    /// The value of `expr`, once it is stored in `ty`.
    pub fn stored(&mut self, expr: &Expr, ty: &Type) -> Value {
        let value = self.evaluate(expr).value;
        self.fit(value, ty)
    }
}
