//! The loops and calls around the point of execution, and which of them data decides.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::super::value::Value;
use super::store::{Path, Slot};
use crate::aig::Lit;
use crate::lang::syntax::ast::{Function, Text};
use crate::limits;
use crate::source::Span;

/// How many loops outward a local is looked for among the counters. Recursion can stack many more.
const NEAREST_LOOPS: usize = 64;

/// One turn of an unrolled loop.
#[derive(Clone, Copy)]
struct Turn {
    number: usize,
    counter: Option<Slot>,
}

/// A call that is running.
#[derive(Clone, Copy)]
pub struct Activation<'a> {
    pub function: &'a Function,
    /// Where its result is kept.
    pub result: Slot,
    /// A function with a result is running, so that no register or wire may be assigned.
    pub is_pure: bool,
    /// It is a recursive call that data decides.
    pub is_undecided: bool,
    /// The calls of this function on the stack that data decides.
    pub unwound: usize,
    /// All calls of this function on the stack, but for this one.
    nested: usize,
    /// The calls of any function on the stack, up to this one, that stand under a condition.
    conditional_calls: usize,
    /// A hash of its constant arguments.
    constants: u64,
    /// [`Unrolling::known_tests`] when it was called.
    known_tests: usize,
}

/// What a call has displaced.
pub struct Caller<'a> {
    activation: Option<Activation<'a>>,
    earlier_of_callee: Option<Activation<'a>>,
}

#[derive(Default)]
pub struct Unrolling<'a> {
    activation: Option<Activation<'a>>,
    /// The innermost call of each function on the stack.
    latest: FxHashMap<Text, Activation<'a>>,
    /// The names' places, of the functions whose bodies have run.
    called: FxHashSet<Span>,
    turns: Vec<Turn>,
    /// The turns and recursive calls around this point that data decides.
    pub undecided: usize,
    /// The tests so far that came out constant though they read a variable.
    pub known_tests: usize,
}

impl<'a> Unrolling<'a> {
    pub fn activation(&self) -> Option<Activation<'a>> {
        self.activation
    }

    pub fn note_call(&mut self, function: &Function) {
        self.called.insert(function.name.span);
    }

    /// Whether execution is inside a function with a result.
    pub fn is_pure(&self) -> bool {
        self.activation()
            .is_some_and(|activation| activation.is_pure)
    }

    pub fn was_called(&self, function: &Function) -> bool {
        self.called.contains(&function.name.span)
    }

    /// Starts a call from `path`.
    pub fn enter(
        &mut self,
        function: &'a Function,
        arguments: &[Value],
        path: &Path,
    ) -> (Activation<'a>, Caller<'a>) {
        let earlier = self.latest.get(&function.name.text).copied();
        let is_conditional = path.guard != Lit::TRUE;
        let conditional_calls = self.activation.map_or(0, |caller| caller.conditional_calls)
            + usize::from(is_conditional);
        let words = arguments.iter().flat_map(Value::words);
        let known: Vec<_> = words
            .map(|word| word.is_constant().then_some(word))
            .collect();
        let constants = FxBuildHasher.hash_one(known);

        let is_undecided = earlier.is_some_and(|earlier| {
            // A recursion that tests a constant argument and then changes it is taken to count
            // toward its end.
            let counts = earlier.constants != constants
                && earlier.known_tests != self.known_tests
                && earlier.nested < limits::PRESUMED_TURNS;
            earlier.conditional_calls != conditional_calls && !counts
        });
        let activation = Activation {
            function,
            result: Slot::Local(path.locals.end()),
            is_pure: function.result.is_some()
                || self.activation.is_some_and(|caller| caller.is_pure),
            is_undecided,
            unwound: earlier.map_or(0, |earlier| earlier.unwound) + usize::from(is_undecided),
            nested: earlier.map_or(0, |earlier| earlier.nested + 1),
            conditional_calls,
            constants,
            known_tests: self.known_tests,
        };

        self.undecided += usize::from(is_undecided);
        self.latest.insert(function.name.text.clone(), activation);
        let caller = Caller {
            activation: self.activation.replace(activation),
            earlier_of_callee: earlier,
        };
        (activation, caller)
    }

    pub fn leave(&mut self, activation: Activation<'a>, caller: Caller<'a>) {
        let name = &activation.function.name.text;
        match caller.earlier_of_callee {
            Some(earlier) => self.latest.insert(name.clone(), earlier),
            None => self.latest.remove(name),
        };
        self.undecided -= usize::from(activation.is_undecided);
        self.activation = caller.activation;
    }

    pub fn enter_loop(&mut self, counter: Option<Slot>) {
        self.turns.push(Turn { number: 0, counter });
    }

    pub fn begin_turn(&mut self, number: usize) {
        if let Some(turn) = self.turns.last_mut() {
            turn.number = number;
        }
    }

    pub fn leave_loop(&mut self) {
        self.turns.pop();
    }

    pub fn is_in_loop(&self) -> bool {
        !self.turns.is_empty()
    }

    pub fn counters(&self) -> impl Iterator<Item = Slot> {
        self.turns.iter().filter_map(|turn| turn.counter)
    }

    /// Whether it counts the turns of a loop, and constants decide all that leads here.
    pub fn is_fixed_counter(&self, slot: Slot) -> bool {
        let mut nearest = self.turns.iter().rev().take(NEAREST_LOOPS);
        self.undecided == 0 && nearest.any(|turn| turn.counter == Some(slot))
    }

    /// `[2][0]` in the third turn of one loop and the first of another.
    pub fn turn_suffix(&self, path: &Path) -> String {
        let suffix = |turn: &Turn| match turn
            .counter
            .and_then(|counter| path.get(counter).constant())
        {
            Some(value) => format!("[{value}]"),
            None => format!("[{}]", turn.number),
        };
        self.turns.iter().map(suffix).collect()
    }
}
