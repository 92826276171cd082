//! Statements that take no time: in start-up, in `@do_together` and in functions.
//!
//! Both sides of a branch are executed, each on its own [`Path`], and joined afterwards. A jump
//! parks its path until execution gets to where it lands. Loops are unrolled.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use super::Purpose;
use super::elaborator::{Elaborator, Jump, Sight, Storage, Turn};
use super::store::{Path, Slot};
use super::types::Scalar;
use crate::aig::Lit;
use crate::lang::syntax::ast::{Case, Expr, ExprKind, Loop, LoopForm, Statement, StatementKind};
use crate::limits;
use crate::source::{Diagnostic, Fallible, Span};

/// When a switch enters each of its cases, and when none.
pub struct Entries {
    pub cases: Vec<Lit>,
    pub unmatched: Lit,
    /// Constants pick the case.
    pub is_fixed: bool,
}

impl Elaborator<'_> {
    pub fn execute(&mut self, statement: &Statement) -> Fallible<()> {
        if self.path.is_dead() {
            self.pass_over(statement);
            return Ok(());
        }
        self.timed_statements += usize::from(matches!(statement.kind, StatementKind::Together(_)));
        let span = statement.span;
        if !matches!(
            statement.kind,
            StatementKind::Block(_) | StatementKind::Together(_) | StatementKind::If(..)
        ) {
            self.note_execution(span);
        }
        self.nested(span, |this| match &statement.kind {
            StatementKind::Block(statements) => this.execute_all(statements),
            StatementKind::Declare(declarations) => declarations
                .iter()
                .try_for_each(|declared| this.declare_local(declared)),
            StatementKind::Assign(assignment) => this.assign(assignment, span),
            StatementKind::Call(Expr {
                kind: ExprKind::Call(name, arguments),
                ..
            }) => this.call_for_effect(name, arguments, span),
            StatementKind::Call(_) => Err(Diagnostic::at(
                span,
                "a sequence or a property is no statement",
            )
            .help("use it in a directive")),
            StatementKind::Together(body) if matches!(this.sight, Sight::Latest) => this
                .seeing(Sight::Frozen(this.path.store.clone()), |this| {
                    this.execute(body)
                }),
            StatementKind::Together(body) => this.execute(body),
            StatementKind::If(arms, otherwise) => this.branch(arms, otherwise.as_deref()),
            StatementKind::Loop(repeated) => this.scoped(|this| this.unroll(repeated, span)),
            StatementKind::Switch(subject, cases) => this.switch(subject, cases),
            StatementKind::Break => this.jump(Jump::Break, span),
            StatementKind::Continue => this.jump(Jump::Continue, span),
            StatementKind::Return(value) => this.return_from(value.as_ref(), span),
            StatementKind::Directive(directive) => this.directive(directive, span),
        })
    }

    pub fn note_execution(&mut self, span: Span) {
        if self.settings.purpose == Purpose::Debug
            && self.phase != super::elaborator::Phase::Directives
        {
            let reached = self.reached();
            self.journal.statements.push((span, reached));
        }
    }

    fn execute_all(&mut self, statements: &[Statement]) -> Fallible<()> {
        self.scoped(|this| {
            statements
                .iter()
                .try_for_each(|statement| this.execute(statement))
        })
    }

    /// Splits off the part of the current path on which `condition` holds.
    fn fork(&mut self, condition: Lit, span: Span) -> Fallible<Path> {
        self.charge(self.path.store.copy_steps(), 0, span)?;
        let forked = Path {
            guard: self.aig.and(self.path.guard, condition),
            store: self.path.store.clone(),
        };
        self.path.guard = self.aig.and(self.path.guard, !condition);
        Ok(forked)
    }

    pub fn jump(&mut self, jump: Jump, span: Span) -> Fallible<()> {
        let path = self.fork(Lit::TRUE, span)?;
        self.jumps.push((jump, path));
        Ok(())
    }

    /// Joins the paths that have taken `jump` since there were `earlier` jumps.
    pub fn land(&mut self, jump: Jump, earlier: usize) {
        let landing: Vec<_> = self
            .jumps
            .extract_if(earlier.., |(kind, _)| *kind == jump)
            .collect();
        landing
            .into_iter()
            .rev()
            .for_each(|(_, path)| self.path.join(&mut self.aig, path.guard, path));
    }

    /// Gives the path the simple guard `entry` back, if nothing has jumped away since.
    fn rejoin(&mut self, entry: Lit, earlier_jumps: usize) {
        if self.jumps.len() == earlier_jumps {
            self.path.guard = entry;
        }
    }

    fn branch<'s>(
        &mut self,
        arms: &'s VecDeque<(Expr, Statement)>,
        mut otherwise: Option<&'s Statement>,
    ) -> Fallible<()> {
        let (entry, earlier_jumps) = (self.path.guard, self.jumps.len());
        let mut taken = vec![];
        for (position, (test, arm)) in arms.iter().enumerate() {
            if self.path.is_dead() {
                self.pass_over(arm);
                continue;
            }
            self.note_execution(test.span);
            match self.decision(test)? {
                (Lit::FALSE, true) => {}
                (Lit::FALSE, false) => self.pass_over(arm),
                (Lit::TRUE, is_fixed) => {
                    let later = arms
                        .iter()
                        .skip(position + 1)
                        .map(|(_, arm)| arm)
                        .chain(otherwise.replace(arm));
                    later
                        .filter(|_| !is_fixed)
                        .for_each(|arm| self.pass_over(arm));
                    break;
                }
                (holds, _) => {
                    let forked = self.fork(holds, test.span)?;
                    let rest = std::mem::replace(&mut self.path, forked);
                    self.scoped(|this| this.execute(arm))?;
                    taken.push((holds, std::mem::replace(&mut self.path, rest)));
                }
            }
        }
        otherwise.map_or(Ok(()), |otherwise| {
            self.scoped(|this| this.execute(otherwise))
        })?;
        taken
            .into_iter()
            .rev()
            .for_each(|(holds, path)| self.path.join(&mut self.aig, holds, path));
        self.rejoin(entry, earlier_jumps);
        Ok(())
    }

    pub fn entries(&mut self, subject: &Expr, cases: &[Case]) -> Fallible<Entries> {
        let Scalar {
            word: subject,
            is_fixed,
            ..
        } = self.scalar(subject)?;
        let (mut labels, mut entries) = (FxHashSet::default(), vec![Lit::FALSE; cases.len()]);
        for (label, entry) in cases
            .iter()
            .zip(&mut entries)
            .filter_map(|(case, entry)| Some((case.label.as_ref()?, entry)))
        {
            let value = self.constant(label)?;
            *entry = self.aig.equal(&subject, &(&value).into());
            if !labels.insert(value) {
                return Err(Diagnostic::at(
                    label.span,
                    "the switch has this case already",
                ));
            }
        }
        let mut unmatched = !self.aig.any(entries.iter().copied());
        if let Some(default) = cases.iter().position(|case| case.label.is_none()) {
            entries[default] = std::mem::replace(&mut unmatched, Lit::FALSE);
        }
        Ok(Entries {
            cases: entries,
            unmatched,
            is_fixed,
        })
    }

    fn switch(&mut self, subject: &Expr, cases: &[Case]) -> Fallible<()> {
        let Entries {
            cases: entries,
            unmatched,
            is_fixed,
        } = self.entries(subject, cases)?;
        let (before, earlier_jumps) = (self.path.clone(), self.jumps.len());
        let enter = |this: &mut Self, condition: Lit| {
            let path = Path {
                guard: this.aig.and(before.guard, condition),
                store: before.store.clone(),
            };
            this.path.join(&mut this.aig, condition, path);
        };
        self.path.guard = Lit::FALSE;
        for (case, entry) in cases.iter().zip(entries) {
            enter(self, entry);
            if !(is_fixed && self.path.is_dead()) {
                self.execute_all(&case.body)?;
            }
        }
        enter(self, unmatched);
        self.land(Jump::Break, earlier_jumps);
        self.rejoin(before.guard, earlier_jumps);
        Ok(())
    }

    /// The variable that the loop's step assigns.
    fn counter(&mut self, repeated: &Loop) -> Fallible<Option<Slot>> {
        let Some(StatementKind::Assign(step)) = repeated.step.first().map(|step| &step.kind) else {
            return Ok(None);
        };
        let ExprKind::Name(name, scope) = &step.target.kind else {
            return Ok(None);
        };
        match self.lookup(name, *scope, step.target.span)?.storage {
            Storage::Register(_) if !matches!(self.sight, Sight::Latest) => {
                let message = format!(
                    "`{name}` is a register, so it keeps its value for the whole cycle and cannot count turns"
                );
                Err(Diagnostic::at(step.target.span, message).help(format!(
                    "declare a counter in the loop: `for (int {name} = …`"
                )))
            }
            Storage::Register(slot) | Storage::Local(slot) => Ok(Some(slot)),
            Storage::Constant(_) | Storage::Wire(_) | Storage::Passing(..) => Ok(None),
        }
    }

    fn unroll(&mut self, repeated: &Loop, span: Span) -> Fallible<()> {
        repeated
            .start
            .iter()
            .try_for_each(|start| self.execute(start))?;
        let (entry, earlier_jumps, outer_undecided) =
            (self.path.guard, self.jumps.len(), self.undecided);
        let counter = self.counter(repeated)?;
        self.turns.push(Turn { number: 0, counter });
        let unrolled = self.take_turns(repeated, span);
        self.turns.pop();
        self.undecided = outer_undecided;
        unrolled?;
        self.land(Jump::Break, earlier_jumps);
        if !self.path.is_dead() {
            self.rejoin(entry, earlier_jumps);
        }
        Ok(())
    }

    /// Runs until no path is left in the loop. Those that leave it count as breaks.
    fn take_turns(&mut self, repeated: &Loop, span: Span) -> Fallible<()> {
        let is_endless = repeated
            .test
            .as_ref()
            .is_none_or(|test| matches!(test.kind, ExprKind::Bool(_) | ExprKind::Number(_)));
        let (mut undecided_turns, mut guard_before) = (0, self.path.guard);
        for number in 0.. {
            if self.path.is_dead() {
                break;
            }
            self.turns
                .last_mut()
                .into_iter()
                .for_each(|turn| turn.number = number);
            let (goes_on, is_fixed) = repeated
                .test
                .as_ref()
                .map_or(Ok((Lit::TRUE, true)), |test| self.decision(test))?;
            if goes_on == Lit::FALSE && is_fixed {
                return self.jump(Jump::Break, span);
            }
            // In `while (true)`, data decides through a `break` or a `return` that may have been taken.
            let seems_endless =
                is_endless || repeated.form == LoopForm::While && number > limits::PRESUMED_TURNS;
            let data_decides = !goes_on.is_constant()
                || goes_on == Lit::TRUE && seems_endless && self.path.guard != guard_before;
            if goes_on != Lit::TRUE {
                let leaving = self.fork(!goes_on, span)?;
                self.jumps.push((Jump::Break, leaving));
            }
            if data_decides {
                self.undecided += 1;
                undecided_turns += 1;
                let is_cut_off = undecided_turns + usize::from(is_endless) > self.settings.unwind;
                let name = self.activation.map_or_else(
                    || self.sources.place(span).line.to_string(),
                    |active| active.function.name.text.to_string(),
                );
                self.unwinding_check(
                    &name,
                    repeated.test.as_ref().map_or(span, |test| test.span),
                    is_cut_off.into(),
                );
                if is_cut_off {
                    return self.jump(Jump::Break, span);
                }
            }
            guard_before = self.path.guard;
            let earlier_jumps = self.jumps.len();
            self.scoped(|this| this.execute(&repeated.body))?;
            self.land(Jump::Continue, earlier_jumps);
            self.rejoin(guard_before, earlier_jumps);
            repeated
                .step
                .iter()
                .try_for_each(|step| self.execute(step))?;
        }
        Ok(())
    }
}
