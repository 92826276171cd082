//! Runs a random program statement by statement, as the manual describes the language.

use std::collections::BTreeMap;

use num_bigint::BigInt;

use super::programs::{ARRAY_LENGTH, Class, Expr, Program, Statement, Type, Variable};

/// By the name of each variable or element.
pub type Values = BTreeMap<String, BigInt>;

const INT_WIDTH: usize = 32;

pub fn wrap(value: &BigInt, ty: Type) -> BigInt {
    let low = |value: &BigInt, width: usize| value & ((BigInt::from(1) << width) - 1);
    match ty {
        Type::Bool => (*value != BigInt::ZERO).into(),
        Type::Uint(width) => low(value, width),
        Type::Int(width) => low(&(value + (1u64 << (width - 1))), width) - (1u64 << (width - 1)),
    }
}

/// Why a statement did not simply end.
enum Leave {
    Break,
    Continue,
    Return(BigInt),
    OutOfCycles,
}

struct Interpreter<'a> {
    program: &'a Program,
    inputs: &'a [Values],
    /// The registers in each cycle so far.
    history: Vec<Values>,
    registers: Values,
    /// Inside `@do_together`: the registers that reads see.
    frozen: Option<Values>,
    locals: Values,
    has_started: bool,
}

/// The registers in each cycle, given the inputs in each.
pub fn run(program: &Program, inputs: &[Values]) -> Vec<Values> {
    let names = program
        .globals
        .iter()
        .filter(|global| global.class == Class::Register)
        .flat_map(|register| match register.is_array {
            true => (0..ARRAY_LENGTH)
                .map(|index| format!("{}[{index}]", register.name))
                .collect(),
            false => vec![register.name.clone()],
        });
    let registers = names.map(|name| (name, BigInt::ZERO)).collect();
    let mut this = Interpreter {
        program,
        inputs,
        history: vec![],
        registers,
        frozen: None,
        locals: Values::new(),
        has_started: false,
    };
    assert!(this.all(&program.start_up).is_ok());
    this.has_started = true;
    _ = this.end_cycle().and_then(|()| this.all(&program.main));
    this.history.resize(inputs.len(), this.registers);
    this.history
}

fn binary(
    left: (BigInt, Option<Type>),
    operator: &str,
    right: (BigInt, Option<Type>),
    is_literal: bool,
) -> (BigInt, Option<Type>) {
    let ((a, left_type), (b, right_type)) = (left, right);
    let (p, q) = (a != BigInt::ZERO, b != BigInt::ZERO);
    let distance = if b < BigInt::ZERO {
        0
    } else {
        usize::try_from(&b).unwrap_or(1000).min(1000)
    };
    let value = match operator {
        "+" => a + b,
        "-" => a - b,
        "*" => a * b,
        "/" => {
            if q {
                a / b
            } else {
                BigInt::ZERO
            }
        }
        "%" => {
            if q {
                a % b
            } else {
                a
            }
        }
        "<<" if is_literal => a << distance,
        "<<" => wrap(
            &(a << distance),
            if let Some(Type::Int(_)) = left_type {
                Type::Int(INT_WIDTH)
            } else {
                Type::Uint(INT_WIDTH)
            },
        ),
        ">>" => a >> distance,
        "&" => a & b,
        "|" => a | b,
        "^" => a ^ b,
        _ => BigInt::from(match operator {
            "<" => a < b,
            "<=" => a <= b,
            ">" => a > b,
            ">=" => a >= b,
            "==" => a == b,
            "!=" => a != b,
            "&&" => p && q,
            "||" => p || q,
            "->" => !p || q,
            _ => p == q,
        }),
    };
    let unsigned = |ty| match ty {
        Some(Type::Bool) => Some(1),
        Some(Type::Uint(width)) => Some(width),
        _ => None,
    };
    let widths = unsigned(left_type)
        .zip(unsigned(right_type))
        .filter(|_| ["&", "|", "^"].contains(&operator));
    (
        value,
        widths.map(|(left, right)| Type::Uint(left.max(right))),
    )
}

impl Interpreter<'_> {
    fn end_cycle(&mut self) -> Result<(), Leave> {
        if self.has_started && self.frozen.is_none() {
            self.history.push(self.registers.clone());
        }
        if self.history.len() == self.inputs.len() {
            Err(Leave::OutOfCycles)
        } else {
            Ok(())
        }
    }

    fn element(&mut self, variable: &Variable, index: Option<&Expr>) -> String {
        index.map_or(variable.name.clone(), |index| {
            format!("{}[{}]", variable.name, self.value(index).0)
        })
    }

    fn read(&self, variable: &Variable, element: &str) -> BigInt {
        let values = match variable.class {
            Class::Input => &self.inputs[self.history.len().saturating_sub(1)],
            Class::Register => self.frozen.as_ref().unwrap_or(&self.registers),
            Class::Local | Class::Counter => &self.locals,
        };
        values.get(element).cloned().unwrap_or_default()
    }

    fn holds(&mut self, expr: &Expr) -> bool {
        self.value(expr).0 != BigInt::ZERO
    }

    fn value(&mut self, expr: &Expr) -> (BigInt, Option<Type>) {
        match expr {
            Expr::Number(number) => ((*number).into(), None),
            Expr::Read(variable, index) => {
                let element = self.element(variable, index.as_deref());
                (self.read(variable, &element), Some(variable.ty))
            }
            Expr::Slice(variable, high, low) => {
                let ty = Type::Uint(high - low + 1);
                (
                    wrap(&(self.read(variable, &variable.name) >> low), ty),
                    Some(ty),
                )
            }
            Expr::Unary("!", operand) => ((!self.holds(operand)).into(), None),
            Expr::Unary("-", operand) => (-self.value(operand).0, None),
            Expr::Unary(_, operand) => match self.value(operand) {
                (value, Some(Type::Bool)) => (1 - value, Some(Type::Bool)),
                (value, Some(ty)) => (wrap(&(-value - 1), ty), Some(ty)),
                (value, None) => (-value - 1, None),
            },
            Expr::Binary(left, operator, right) => binary(
                self.value(left),
                operator,
                self.value(right),
                matches!(**right, Expr::Number(_)),
            ),
            Expr::Conditional(parts) => {
                let chosen = if self.holds(&parts[0]) {
                    &parts[1]
                } else {
                    &parts[2]
                };
                (self.value(chosen).0, None)
            }
            Expr::Cast(ty, operand) => (wrap(&self.value(operand).0, *ty), Some(*ty)),
            Expr::Call(function, arguments) => {
                let function = &self.program.functions[*function];
                let passed =
                    function
                        .parameters
                        .iter()
                        .zip(arguments)
                        .map(|(parameter, argument)| {
                            (
                                parameter.name.clone(),
                                wrap(&self.value(argument).0, parameter.ty),
                            )
                        });
                let passed = passed.collect();
                let (callers, has_started) = (
                    std::mem::replace(&mut self.locals, passed),
                    std::mem::take(&mut self.has_started),
                );
                let Err(Leave::Return(result)) = self.all(&function.body) else {
                    panic!("a function ends with `return`")
                };
                (self.locals, self.has_started) = (callers, has_started);
                (wrap(&result, function.result), Some(function.result))
            }
        }
    }

    fn all(&mut self, statements: &[Statement]) -> Result<(), Leave> {
        statements
            .iter()
            .try_for_each(|statement| self.statement(statement))
    }

    /// Whether the loop goes on after this turn.
    fn turn(&mut self, body: &[Statement]) -> Result<bool, Leave> {
        match self.all(body) {
            Ok(()) | Err(Leave::Continue) => Ok(true),
            Err(Leave::Break) => Ok(false),
            Err(leave) => Err(leave),
        }
    }

    fn statement(&mut self, statement: &Statement) -> Result<(), Leave> {
        match statement {
            Statement::Declare(variable, value) => {
                let value = wrap(&self.value(value).0, variable.ty);
                self.locals.insert(variable.name.clone(), value);
            }
            Statement::Assign(target, index, operator, operand) => {
                let (element, mut value) =
                    (self.element(target, index.as_ref()), self.value(operand));
                if let Some(operator) = operator {
                    value = binary(
                        (self.read(target, &element), Some(target.ty)),
                        operator,
                        value,
                        matches!(operand, Expr::Number(_)),
                    );
                }
                let values = if target.class == Class::Local {
                    &mut self.locals
                } else {
                    &mut self.registers
                };
                values
                    .entry(element)
                    .and_modify(|stored| *stored = wrap(&value.0, target.ty));
                self.end_cycle()?;
            }
            Statement::If(test, then, otherwise) => {
                return if self.holds(test) {
                    self.all(then)
                } else {
                    self.all(otherwise)
                };
            }
            Statement::For(counter, turns, body) => {
                for turn in 0..*turns {
                    self.locals.insert(counter.name.clone(), turn.into());
                    if !self.turn(body)? {
                        break;
                    }
                }
            }
            Statement::While(test, body) => loop {
                let began = self.history.len();
                if !self.holds(test) || !self.turn(body)? {
                    break;
                }
                if self.history.len() == began {
                    self.end_cycle()?;
                }
            },
            Statement::Switch(subject, cases) => {
                let subject = self.value(subject).0;
                let entry = cases
                    .iter()
                    .position(|(label, _)| label.is_some_and(|label| subject == label.into()));
                let entry = entry
                    .or(cases.iter().position(|(label, _)| label.is_none()))
                    .unwrap_or(cases.len());
                match cases[entry..]
                    .iter()
                    .try_for_each(|(_, body)| self.all(body))
                {
                    Err(Leave::Break) => {}
                    ended => return ended,
                }
            }
            Statement::Together(body) => {
                let outer = self.frozen.clone();
                self.frozen.get_or_insert_with(|| self.registers.clone());
                self.all(body)?;
                self.frozen = outer;
                self.end_cycle()?;
            }
            Statement::Break => return Err(Leave::Break),
            Statement::Continue => return Err(Leave::Continue),
            Statement::Return(value) => return Err(Leave::Return(self.value(value).0)),
        }
        Ok(())
    }
}
