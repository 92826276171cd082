//! Expressions.

use super::{Generator, Language, Scope};
use crate::random_sva::tree::{Boolean, Sampling, Value};

#[derive(Clone, Copy)]
enum Form {
    Signal,
    Negated,
    Constant,
    Or,
    And,
    Equal,
    Unequal,
    Less,
    Past,
    Function,
    Triggered,
    Argument,
}

impl Generator<'_> {
    pub(super) fn signal(&mut self) -> Boolean {
        Boolean::Signal(self.tape.below(self.recipe.signals()))
    }

    pub(super) fn boolean(&mut self) -> Boolean {
        self.boolean_of_depth(1)
    }

    /// One that seldom holds and reads only signals, for an abort.
    pub(super) fn condition(&mut self) -> Boolean {
        self.piece("condition", |this| {
            let literal = |this: &mut Self| match this.signal() {
                signal if this.tape.chance(50) => signal.negated(),
                signal => signal,
            };
            match literal(this) {
                first if this.tape.chance(65) => first.and(literal(this)),
                first => first,
            }
        })
    }

    pub(super) fn value(&mut self) -> Value {
        self.piece("value", |this| {
            let locals = Vec::from_iter(this.scope.readable.iter().copied());
            let signals = this.recipe.signals();
            if locals.is_empty() || !this.tape.chance(40) {
                let (high, low) = (this.tape.below(signals), this.tape.below(signals));
                if this.tape.chance(20) {
                    return Value::Constant(this.tape.below(4) as u8);
                }
                return Value::Pair(high, low);
            }
            let local = this.tape.one_of(&locals);
            match this.tape.below(3) {
                0 => Value::Local(local),
                1 => Value::Sum(local, Value::Constant(1).into()),
                _ => Value::Sum(local, this.value().into()),
            }
        })
    }

    fn boolean_of_depth(&mut self, depth: usize) -> Boolean {
        self.piece("boolean", |this| {
            let compound = u32::from(depth > 0);
            let of_locals = u32::from(!this.scope.readable.is_empty());
            let looks_back = compound * u32::from(this.scope.may_look_back);
            let is_argument = this.speaks(Language::Sva) * u32::from(this.scope.is_declared);
            let form = this.pick(&[
                (Form::Signal, 24),
                (Form::Negated, 12),
                (Form::Constant, 2),
                (Form::Or, 16 * compound),
                (Form::And, 5 * compound),
                (Form::Equal, 20 * of_locals),
                (Form::Unequal, 30 * of_locals),
                (Form::Less, 15 * of_locals),
                (Form::Past, 3 * looks_back),
                (Form::Function, 5 * looks_back),
                (Form::Triggered, 2 * looks_back),
                (Form::Argument, 15 * is_argument),
            ]);
            this.boolean_of_form(form, depth.saturating_sub(1))
        })
    }

    fn boolean_of_form(&mut self, form: Form, depth: usize) -> Boolean {
        use Sampling::{Changed, Fell, Rose, Sampled, Stable};
        let of_signals =
            |this: &mut Self| this.within(Scope::default(), |this| this.boolean_of_depth(1));
        let local = |this: &mut Self| {
            let locals = Vec::from_iter(this.scope.readable.iter().copied());
            Value::Local(this.tape.one_of(&locals))
        };
        match form {
            Form::Signal => self.signal(),
            Form::Negated => self.signal().negated(),
            Form::Constant => Boolean::Constant(!self.tape.chance(25)),
            Form::Or => (self.boolean_of_depth(depth)).or(self.boolean_of_depth(depth)),
            Form::And => (self.boolean_of_depth(depth)).and(self.boolean_of_depth(depth)),
            Form::Equal => Boolean::Equal(local(self), self.value()),
            Form::Unequal => Boolean::Equal(local(self), self.value()).negated(),
            Form::Less => Boolean::Less(local(self), self.value()),
            Form::Past => {
                let count = 1 + self.tape.below(3);
                let gate = self.tape.chance(30).then(|| self.signal().into());
                Boolean::Past(of_signals(self).into(), count, gate)
            }
            Form::Function => {
                let sampling = self.tape.one_of(&[Rose, Fell, Stable, Changed, Sampled]);
                Boolean::Function(sampling, of_signals(self).into())
            }
            Form::Triggered => {
                let spare_locals = std::mem::take(&mut self.spare_locals);
                let sequence = self.within(Scope::default(), |this| this.taking_time(1));
                self.spare_locals = spare_locals;
                Boolean::Triggered(sequence.into())
            }
            Form::Argument => {
                let actual = self.within(self.without_locals(), Self::boolean);
                Boolean::Argument(actual.into())
            }
        }
    }
}
