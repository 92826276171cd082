//! Makes a signal of each expression that looks back, so that a Boolean reads one letter.

use std::collections::VecDeque;

use super::primitives::Formulas;
use super::threads::{Matcher, Threads};
use super::word::{UNASSIGNED, Word};
use crate::random_sva::tree::{Boolean, Sampling, Sequence};

impl Formulas {
    pub fn boolean(&mut self, boolean: &Boolean) -> Boolean {
        if let Some(&signal) = self.computed.get(boolean) {
            return Boolean::Signal(signal);
        }
        self.word = match boolean {
            Boolean::Not(operand) => return self.boolean(operand).negated(),
            Boolean::And(left, right) => return self.boolean(left).and(self.boolean(right)),
            Boolean::Or(left, right) => return self.boolean(left).or(self.boolean(right)),
            Boolean::Argument(operand) => return self.boolean(operand),
            Boolean::Function(sampling, operand) => return self.function(*sampling, operand),
            Boolean::Past(operand, count, gate) => self.with_past(operand, *count, gate.as_deref()),
            Boolean::Triggered(sequence) => self.with_ends(sequence),
            _ => return boolean.clone(),
        };
        let signal = self.unused_signal();
        self.computed.insert(boolean.clone(), signal);
        Boolean::Signal(signal)
    }

    fn function(&mut self, sampling: Sampling, operand: &Boolean) -> Boolean {
        let now = self.boolean(operand);
        let before = self.boolean(&Boolean::Past(operand.clone().into(), 1, None));
        let rose = now.clone().and(before.clone().negated());
        let fell = before.and(now.clone().negated());
        match sampling {
            Sampling::Rose => rose,
            Sampling::Fell => fell,
            Sampling::Changed => rose.or(fell),
            Sampling::Stable => rose.or(fell).negated(),
            Sampling::Sampled => now,
        }
    }

    fn with_past(&mut self, operand: &Boolean, count: usize, gate: Option<&Boolean>) -> Word {
        let operand = self.boolean(operand);
        let gate = gate.map_or(Boolean::TRUE, |gate| self.boolean(gate));
        // The signals are declared with the values of the first letter.
        let earlier = VecDeque::from(vec![self.is(&operand, 0); count]);
        let step = |earlier: &mut VecDeque<bool>, place| {
            let oldest = earlier[0];
            if self.ticks(place) && self.is(&gate, place) {
                earlier.pop_front();
                earlier.push_back(self.is(&operand, place));
            }
            oldest
        };
        self.word.with_signal(self.unused_signal(), earlier, step)
    }

    fn with_ends(&mut self, sequence: &Sequence) -> Word {
        let sequence = self.sequence(sequence);
        let mut matcher = Matcher::new(self);
        let step = |threads: &mut Threads, place| {
            if !self.ticks(place) {
                return false;
            }
            threads.extend(matcher.begin(sequence, UNASSIGNED));
            *threads = matcher.step_all(threads, Some(self.word.letters[place]));
            !matcher.matches(threads).is_empty()
        };
        let signal = self.unused_signal();
        self.word.with_signal(signal, Threads::new(), step)
    }
}
