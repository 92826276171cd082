//! The built-in functions that look at earlier cycles. Before cycle 0, every bit is 0.

use super::super::settings::Edition;
use super::super::state::{Phase, Sight, Slot};
use super::super::value::Value;
use super::executor::Executor;
use crate::aig::{Aig, Lit, Word};
use crate::lang::psl::{Context, Look, lower_sequence, term_of};
use crate::lang::syntax::ast::Expr;
use crate::limits;
use crate::property::{Start, Term, every_match};
use crate::source::{Diagnostic, Fallible, Span};

/// A guarantee's deadline and `prev`'s distance need not fit an automaton.
const LARGEST_COUNT: usize = u32::MAX as usize;

/// The sequence of `ended` has no attempts to tell apart, so its Booleans are plain expressions.
impl Context for Executor<'_> {
    fn term(&mut self, expr: &Expr, look: Look) -> Fallible<Term> {
        let holds = self.given(look.given, |this| this.condition(expr))?;
        Ok(term_of(expr, holds, self.sources))
    }

    fn count(&mut self, expr: &Expr) -> Fallible<usize> {
        Executor::count(self, expr)
    }

    fn aig(&mut self) -> &mut Aig {
        &mut self.draft
    }
}

impl Executor<'_> {
    /// A number of cycles or of matches.
    pub fn count(&mut self, expr: &Expr) -> Fallible<usize> {
        let value = self.constant(expr)?;
        match usize::try_from(&value) {
            Ok(count) if count <= LARGEST_COUNT => Ok(count),
            _ => {
                let message =
                    format!("a count must be from 0 to the limit of {LARGEST_COUNT}, not {value}");
                Err(Diagnostic::at(expr.span, message))
            }
        }
    }

    /// Execution is here in one cycle only, `moment`. `inside` sees each later cycle's signals,
    /// but the locals and the loops' counters as they are now.
    pub fn holding<T>(&mut self, moment: Lit, inside: impl FnOnce(&mut Self) -> T) -> T {
        let mut signals = self.signals.cycle_start().clone();
        let counters: Vec<Slot> = self.unrolling.counters().collect();
        let locals = (0..self.control.path.locals.end()).map(Slot::Local);
        for slot in counters.into_iter().chain(locals) {
            let held = self
                .control
                .path
                .get(slot)
                .map(|bit| self.history.hold(&mut self.draft, bit, moment));
            match slot {
                Slot::Signal(id) => signals.set(id.0, held),
                // In `moment`, which is all that the program sees, it is the same value.
                Slot::Local(_) => self.control.path.set(slot, held),
            }
        }
        self.seeing(Sight::Frozen(signals), |this| this.watching(inside))
    }

    /// Evaluates an argument whose past is asked for, which includes cycles in which nothing asks.
    fn in_every_cycle<T>(&mut self, inside: impl FnOnce(&mut Self) -> Fallible<T>) -> Fallible<T> {
        if self.control.phase == Phase::StartUp {
            return match self.settings.edition {
                // It has no past, and sees the values that start-up has come to.
                Edition::Second | Edition::Present => inside(self),
                Edition::First => self.holding(self.clock.first, inside),
            };
        }
        let mark = self.hazards.mark();
        let result = self.watching(inside)?;
        if self
            .keeper
            .as_ref()
            .is_some_and(|keeper| !keeper.bits.is_empty())
        {
            // Until an attempt begins, the kept values may be ones that no attempt ever has.
            let reached = self.reached();
            self.hazards.defer(&mut self.draft, mark, reached);
        }
        Ok(result)
    }

    /// A value now, and `cycles` ago.
    fn now_and_then(&mut self, expr: &Expr, cycles: usize, span: Span) -> Fallible<(Value, Value)> {
        let now = self.in_every_cycle(|this| this.value(expr))?;
        let bits: Vec<Lit> = now.bits().collect();
        self.charge(
            0,
            bits.len().saturating_mul(cycles).min(limits::GATES),
            span,
        )?;
        self.history.note_look_back(span, bits);
        let mut delay = |mut bit: Lit| {
            for _ in 0..cycles {
                bit = self.history.delay(&mut self.draft, bit);
            }
            bit
        };
        let words: Vec<Word> = now
            .words()
            .iter()
            .map(|word| word.map(&mut delay))
            .collect();
        let then = now.with_words(words);
        Ok((now, then))
    }

    pub fn previous(&mut self, expr: &Expr, cycles: usize, span: Span) -> Fallible<Value> {
        Ok(self.now_and_then(expr, cycles, span)?.1)
    }

    pub fn is_stable(&mut self, expr: &Expr, span: Span) -> Fallible<Lit> {
        let (now, before) = self.now_and_then(expr, 1, span)?;
        self.values_equal(&now, &before, span)
    }

    /// Whether a Boolean has the constant value `to` now, and had the other a cycle ago.
    pub fn turned(&mut self, expr: &Expr, to: Lit, span: Span) -> Fallible<Lit> {
        let now = self.in_every_cycle(|this| this.condition(expr))?;
        self.history.note_look_back(span, vec![now]);
        let before = self.history.delay(&mut self.draft, now);
        let falls = to == Lit::FALSE;
        Ok(self
            .draft
            .and(now.negate_if(falls), (!before).negate_if(falls)))
    }

    pub fn has_ended(&mut self, sequence: &Expr, span: Span) -> Fallible<Lit> {
        let automaton = self.in_every_cycle(|this| lower_sequence(sequence, this))?;
        let labels = automaton.states.iter().map(|state| state.label.holds);
        self.history.note_look_back(span, labels.collect());
        Ok(every_match(
            &mut self.draft,
            &automaton,
            Start::whenever(Lit::TRUE),
        ))
    }
}
