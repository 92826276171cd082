//! Calls that take no time. A function is unrolled in place.

use super::super::state::{Activation, Jump};
use super::super::types::Type;
use super::super::value::Value;
use super::executor::Executor;
use crate::aig::{Lit, Word};
use crate::circuit::ScalarType;
use crate::lang::syntax::ast::{BaseType, Declaration, Expr, ExprKind, Function, Name, Statement};
use crate::source::{Diagnostic, Fallible, Span};

impl<'a> Executor<'a> {
    pub fn call_for_value(
        &mut self,
        name: &Name,
        arguments: &[Expr],
        span: Span,
    ) -> Fallible<Value> {
        let Some(function) = self.scopes.function(&name.text) else {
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
        match self.scopes.function(&name.text) {
            Some(function) if function.result.is_none() => self.call(function, arguments, span)?,
            _ => {
                let message = format!("the result of `{}` is not used", name.text);
                self.warnings
                    .add("unused", span, message, "assign it, or remove the call");
                self.call_for_value(name, arguments, span)?
            }
        };
        Ok(())
    }

    /// The values of the arguments, in the caller's scope.
    pub fn arguments(&mut self, function: &Function, arguments: &[Expr]) -> Fallible<Vec<Value>> {
        let pairs = function.parameters.iter().zip(arguments);
        pairs
            .map(|(parameter, argument)| self.argument(parameter, argument))
            .collect()
    }

    fn argument(&mut self, parameter: &Declaration, argument: &Expr) -> Fallible<Value> {
        let may_be_aggregate =
            !parameter.ty.sizes.is_empty() || matches!(parameter.ty.base, BaseType::Named(_));
        if !(may_be_aggregate && matches!(argument.kind, ExprKind::List(_))) {
            return self.value(argument);
        }
        // What a list means depends on the type that it is for.
        let ty = self.framed(vec![], |this| {
            this.type_for(&parameter.ty, Some(argument), argument.span)
        })?;
        let words = self.initialiser(argument, &ty)?;
        Ok(Value::typed(&ty, words, false))
    }

    /// Declares the parameters as temporaries of the current scope, and gives their types and
    /// values.
    pub fn pass(
        &mut self,
        function: &Function,
        arguments: &[Expr],
        values: &[Value],
    ) -> Fallible<Vec<(Type, Vec<Word>)>> {
        let mut passed = vec![];
        for ((parameter, argument), value) in function.parameters.iter().zip(arguments).zip(values)
        {
            let ty = self.type_of(&parameter.ty, &value.shape().sizes, argument.span)?;
            let words = self.stored(value, &ty, argument.span)?;
            self.add_temporary(parameter, ty.clone(), words.clone());
            passed.push((ty, words));
        }
        Ok(passed)
    }

    fn call(&mut self, function: &'a Function, arguments: &[Expr], span: Span) -> Fallible<Value> {
        let values = self.arguments(function, arguments)?;
        let before = self.cut_mark();
        let (activation, caller) = self.unrolling.enter(function, &values, &self.control.path);
        let is_cut_off = activation.unwound > self.settings.unwind;
        if activation.is_undecided {
            self.unwinding_check(&function.name.text, function.name.span, is_cut_off);
        }
        let mut context = self.reached();
        if is_cut_off {
            context = Lit::FALSE;
        } else if context == Lit::FALSE {
            self.directives.pass_over_call(&function.name.text);
        }

        let run = |this: &mut Self| this.run(activation, arguments, &values, span);
        let result = self.whenever(context, |this| this.framed(vec![], run));
        self.unrolling.leave(activation, caller);
        let (ty, mut words) = result?;

        self.contain_call(function, &ty, &mut words, before);
        Ok(Value::typed(&ty, words, false))
    }

    /// A `void` function gives a `bool` that means nothing.
    fn result_type(&mut self, function: &Function) -> Fallible<Type> {
        match &function.result {
            // No local can hide a constant in it.
            Some(result) => {
                self.framed(vec![], |this| this.type_of(result, &[], function.name.span))
            }
            None => Ok(ScalarType::BOOL.into()),
        }
    }

    fn run(
        &mut self,
        activation: Activation<'a>,
        arguments: &[Expr],
        values: &[Value],
        span: Span,
    ) -> Fallible<(Type, Vec<Word>)> {
        let function = activation.function;
        let ty = self.result_type(function)?;
        self.control
            .path
            .push_locals(vec![Word::zero(); ty.words()]);
        self.pass(function, arguments, values)?;
        if let Some(body) = &function.body
            && self.control.context != Lit::FALSE
        {
            self.run_body(function, body, span)?;
        }
        let slots = (0..ty.words()).map(|word| activation.result.plus(word));
        let words = slots
            .map(|slot| self.control.path.get(slot).clone())
            .collect();
        Ok((ty, words))
    }

    fn run_body(&mut self, function: &Function, body: &Statement, span: Span) -> Fallible<()> {
        self.unrolling.note_call(function);
        let entrance = self.control.entrance();
        self.execute(body)?;
        if function.result.is_some() && !self.control.path.is_dead() {
            let name = &function.name;
            if self.control.path.guard == Lit::TRUE {
                return Err(Diagnostic::at(
                    span,
                    format!("this call of `{}` ends without a `return`", name.text),
                ));
            }
            let message = format!(
                "`{}` may end without a `return`, and then gives 0",
                name.text
            );
            self.warnings
                .add("no-return", name.span, message, "end it with a `return`");
        }
        self.control.land(&mut self.draft, Jump::Return, entrance);
        Ok(())
    }

    /// With no call running, it belongs to a `void` function that takes cycles.
    pub fn return_from(&mut self, value: Option<&Expr>, span: Span) -> Fallible<()> {
        let with_result = self
            .unrolling
            .activation()
            .filter(|activation| activation.function.result.is_some());
        match (value, with_result) {
            (Some(value), Some(activation)) => {
                let ty = self.result_type(activation.function)?;
                for (offset, word) in self.initialiser(value, &ty)?.into_iter().enumerate() {
                    self.control.path.set(activation.result.plus(offset), word);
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
        self.jump_if(Lit::TRUE, Jump::Return, span)
    }
}
