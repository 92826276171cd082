//! Calls: of the program's functions, which are unrolled in place, and of the built-in ones.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use super::elaborator::{Activation, Elaborator, Jump, Storage, Variable};
use super::types::{Scalar, Type, Value};
use crate::aig::{Lit, Signedness, Word};
use crate::circuit::ScalarType;
use crate::lang::psl::{Context, lower_sequence};
use crate::lang::syntax::ast::{Class, Expr, Function, Name};
use crate::limits;
use crate::property::{Start, every_match};
use crate::source::{Diagnostic, Fallible, Span};

impl<'a> Elaborator<'a> {
    pub fn call_for_value(
        &mut self,
        name: &Name,
        arguments: &[Expr],
        span: Span,
    ) -> Fallible<Value> {
        let Some(&function) = self.functions.get(&name.text) else {
            return self.builtin(name, arguments, span);
        };
        if function.result.is_none() {
            return Err(Diagnostic::at(
                span,
                format!("`{}` is `void`, so it has no value", name.text),
            ));
        }
        self.call(function, arguments, span)
    }

    pub fn call_for_effect(&mut self, name: &Name, arguments: &[Expr], span: Span) -> Fallible<()> {
        match self.functions.get(&name.text) {
            Some(&function) if function.result.is_none() => {
                self.call(function, arguments, span).map(drop)
            }
            _ => {
                self.warn(
                    "unused",
                    span,
                    format!("the result of `{}` is not used", name.text),
                    "assign it, or remove the call",
                );
                self.call_for_value(name, arguments, span).map(drop)
            }
        }
    }

    fn call(&mut self, function: &'a Function, arguments: &[Expr], span: Span) -> Fallible<Value> {
        let values = arguments
            .iter()
            .map(|argument| self.value(argument))
            .collect::<Fallible<Vec<Value>>>()?;
        let (name, caller) = (&function.name.text, self.activation);
        let undecided_calls = caller.map_or(0, |caller| caller.undecided_calls)
            + usize::from(self.path.guard != Lit::TRUE);
        let earlier = self.latest_activations.get(name).copied();
        let known = values
            .iter()
            .flat_map(Value::words)
            .map(|word| word.is_constant().then_some(word));
        let constants = FxBuildHasher.hash_one(known.collect::<Vec<_>>());
        // A recursion that tests a constant argument and then changes it is taken to count toward its end.
        let counts = |earlier: &Activation| {
            earlier.constants != constants
                && earlier.known_tests != self.known_tests
                && earlier.nested < limits::PRESUMED_TURNS
        };
        let data_decides = earlier
            .is_some_and(|earlier| earlier.undecided_calls != undecided_calls && !counts(&earlier));
        let activation = Activation {
            function,
            result: self.path.store.end(),
            locals: self.locals.len(),
            undecided_calls,
            constants,
            known_tests: self.known_tests,
            nested: earlier.map_or(0, |earlier| earlier.nested + 1),
            unwound: earlier.map_or(0, |earlier| earlier.unwound) + usize::from(data_decides),
            is_pure: function.result.is_some() || caller.is_some_and(|caller| caller.is_pure),
        };
        let is_cut_off = activation.unwound > self.settings.unwind;
        if data_decides {
            self.unwinding_check(name, function.name.span, is_cut_off.into());
        }
        let context = if is_cut_off {
            Lit::FALSE
        } else {
            self.reached()
        };

        self.called.insert(function.name.span);
        self.activation = Some(activation);
        self.latest_activations.insert(name.clone(), activation);
        self.undecided += usize::from(data_decides);
        let result = self.whenever(context, |this| {
            this.scoped(|this| this.run(activation, arguments, &values, span))
        });
        self.undecided -= usize::from(data_decides);
        match earlier {
            Some(earlier) => self.latest_activations.insert(name.clone(), earlier),
            None => self.latest_activations.remove(name),
        };
        self.activation = caller;
        result
    }

    /// A `void` function gives a `bool` that means nothing.
    fn result_type(&mut self, function: &Function) -> Fallible<Type> {
        function
            .result
            .as_ref()
            .map_or(Ok(ScalarType::BOOL.into()), |result| {
                self.type_of(result, &[], function.name.span)
            })
    }

    fn run(
        &mut self,
        activation: Activation<'a>,
        arguments: &[Expr],
        values: &[Value],
        span: Span,
    ) -> Fallible<Value> {
        let function = activation.function;
        let result_type = self.result_type(function)?;
        self.push_words(vec![Word::zero(); result_type.elements()]);
        for ((parameter, argument), value) in function.parameters.iter().zip(arguments).zip(values)
        {
            let ty = self.type_of(&parameter.ty, value.sizes(), argument.span)?;
            let words = self.stored(value, &ty, argument.span)?;
            let storage = Storage::Local(self.push_words(words));
            self.locals.push(Variable::new(
                &parameter.name.text,
                ty,
                storage,
                (parameter.class == Class::Constant).then_some("it is a constant"),
            ));
        }
        if let Some(body) = function
            .body
            .as_ref()
            .filter(|_| self.context != Lit::FALSE)
        {
            let earlier_jumps = self.jumps.len();
            self.execute(body)?;
            let name = &function.name;
            if function.result.is_some() && self.path.guard == Lit::TRUE {
                return Err(Diagnostic::at(
                    span,
                    format!("this call of `{}` ends without a `return`", name.text),
                ));
            } else if function.result.is_some() && !self.path.is_dead() {
                let message = format!(
                    "`{}` may end without a `return`, and then gives 0",
                    name.text
                );
                self.warn("no-return", name.span, message, "end it with a `return`");
            }
            self.land(Jump::Return, earlier_jumps);
        }
        let words = (0..result_type.elements())
            .map(|element| self.path.store.get(activation.result + element).clone());
        Ok(Value::typed(result_type.clone(), words.collect(), false))
    }

    pub fn return_from(&mut self, value: Option<&Expr>, span: Span) -> Fallible<()> {
        let activation = self
            .activation
            .ok_or_else(|| Diagnostic::at(span, "`return` needs a function"))?;
        match (value, &activation.function.result) {
            (Some(value), Some(_)) => {
                let ty = self.result_type(activation.function)?;
                for (slot, word) in (activation.result..).zip(self.initialiser(value, &ty)?) {
                    self.path.store.set(slot, word);
                }
            }
            (Some(value), None) => {
                return Err(Diagnostic::at(
                    value.span,
                    "a `void` function returns no value",
                ));
            }
            (None, Some(_)) => {
                return Err(Diagnostic::at(span, "this function must return a value"));
            }
            (None, None) => {}
        }
        self.jump(Jump::Return, span)
    }

    fn builtin(&mut self, name: &Name, arguments: &[Expr], span: Span) -> Fallible<Value> {
        let (argument, cycles) = match (&*name.text, arguments) {
            (_, [argument]) => (argument, 1),
            ("prev", [argument, cycles]) => (argument, self.count(cycles)?),
            (name, _) => {
                let second = if name == "prev" {
                    ", and perhaps a number of cycles"
                } else {
                    ""
                };
                return Err(Diagnostic::at(
                    span,
                    format!("`{name}` takes one argument{second}"),
                ));
            }
        };
        let holds = match &*name.text {
            "onehot" | "onehot0" | "countones" => {
                return self.population(&name.text, argument).map(Value::Scalar);
            }
            "ended" => {
                let sequence = self.in_every_cycle(|this| lower_sequence(argument, this))?;
                every_match(&mut self.aig, &sequence, Start::whenever(Lit::TRUE))
            }
            "rose" | "fell" => {
                let now = self.in_every_cycle(|this| this.condition(argument))?;
                let before = self.delayed(now);
                if &*name.text == "rose" {
                    self.aig.and(now, !before)
                } else {
                    self.aig.and(!now, before)
                }
            }
            _ => {
                let now = self.in_every_cycle(|this| this.value(argument))?;
                let bits: usize = now.words().iter().map(Word::width).sum();
                self.charge(0, bits.saturating_mul(cycles).min(limits::GATES), span)?;
                let earlier =
                    |word: &Word| word.map(|bit| (0..cycles).fold(bit, |bit, _| self.delayed(bit)));
                let before = now.with_words(now.words().iter().map(earlier).collect());
                if &*name.text == "prev" {
                    return Ok(before);
                }
                self.values_equal(&now, &before, span)?
            }
        };
        Ok(Value::typed(
            ScalarType::BOOL.into(),
            vec![holds.into()],
            false,
        ))
    }

    fn delayed(&mut self, bit: Lit) -> Lit {
        *self
            .delayed
            .entry(bit)
            .or_insert_with(|| self.aig.delay(bit))
    }

    fn population(&mut self, name: &str, argument: &Expr) -> Fallible<Scalar> {
        let value = self.value(argument)?;
        let width = |word: &Word| match value.scalar_type() {
            Some(ty) => ty.width,
            None if word.sign() == Lit::FALSE => word.width(),
            None => word.width().max(self.settings.int_width),
        };
        let bits: Vec<Lit> = value
            .words()
            .iter()
            .flat_map(|word| word.low_bits(width(word)))
            .collect();
        self.charge(bits.len(), 16 * bits.len(), argument.span)?;
        if name == "countones" {
            let word = self.aig.count_ones(&bits);
            let ty = ScalarType::integer(
                word.width().max(self.settings.int_width),
                Signedness::Signed,
            );
            return Ok(Scalar {
                word,
                ty: Some(ty),
                is_fixed: false,
            });
        }
        let at_least = if name == "onehot" {
            self.aig.any(bits.iter().copied())
        } else {
            Lit::TRUE
        };
        let at_most = self.aig.at_most_one(&bits);
        Ok(Scalar {
            word: self.aig.and(at_least, at_most).into(),
            ty: Some(ScalarType::BOOL),
            is_fixed: false,
        })
    }
}
