//! Runs, and the values of expressions in their letters.

use std::hash::Hash;

use rustc_hash::FxHashMap;

use crate::random_sva::tree::{Boolean, LOCALS, Value};

/// A bit for each signal.
pub type Letter = u64;

/// The local variables of one thread. Some have no value.
pub type Context = [Option<u8>; LOCALS];
pub const UNASSIGNED: Context = [None; LOCALS];

/// An endless run, which goes on from `repeat_from` after its last letter.
#[derive(Clone, Default)]
pub struct Word {
    pub letters: Vec<Letter>,
    pub repeat_from: usize,
}

impl Word {
    /// The place in `letters` that a cycle has.
    pub fn place(&self, cycle: usize) -> usize {
        if cycle < self.letters.len() {
            return cycle;
        }
        let period = self.letters.len() - self.repeat_from;
        self.repeat_from + (cycle - self.repeat_from) % period
    }

    /// The same run with one more signal, which a machine computes. The loop is unrolled until
    /// the machine's state comes round too.
    pub fn with_signal<State: Clone + Eq + Hash>(
        &self,
        signal: usize,
        mut state: State,
        mut step: impl FnMut(&mut State, usize) -> bool,
    ) -> Word {
        let mut letters = vec![];
        let mut seen = FxHashMap::default();
        loop {
            let place = self.place(letters.len());
            if let Some(repeat_from) = seen.insert((place, state.clone()), letters.len()) {
                return Word {
                    letters,
                    repeat_from,
                };
            }
            let value = step(&mut state, place);
            letters.push(self.letters[place] | (Letter::from(value) << signal));
        }
    }
}

impl Value {
    pub fn of(&self, letter: Letter, context: Context) -> u8 {
        let read = |local: usize| context[local].expect("only a local that flows here is read");
        match self {
            Value::Constant(number) => *number,
            Value::Pair(high, low) => (2 * (letter >> high & 1) + (letter >> low & 1)) as u8,
            Value::Local(local) => read(*local),
            Value::Sum(local, other) => (read(*local) + other.of(letter, context)) % 4,
        }
    }
}

impl Boolean {
    pub fn holds(&self, letter: Letter, context: Context) -> bool {
        let holds = |operand: &Boolean| operand.holds(letter, context);
        match self {
            Boolean::Constant(truth) => *truth,
            Boolean::Signal(signal) => letter >> signal & 1 == 1,
            Boolean::Not(operand) => !holds(operand),
            Boolean::And(left, right) => holds(left) && holds(right),
            Boolean::Or(left, right) => holds(left) || holds(right),
            Boolean::Equal(left, right) => left.of(letter, context) == right.of(letter, context),
            Boolean::Less(left, right) => left.of(letter, context) < right.of(letter, context),
            Boolean::Argument(operand) => holds(operand),
            Boolean::Past(..) | Boolean::Function(..) | Boolean::Triggered(_) => {
                unreachable!("what looks back has been made a signal")
            }
        }
    }
}
