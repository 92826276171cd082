//! Statements that take no time: in start-up, in `@do_together` and in functions.
//!
//! Both sides of a branch are executed, each on its own [`Path`], and joined afterwards. A jump
//! parks its path until execution gets to where it lands.

use std::collections::VecDeque;
use std::mem::replace;

use rustc_hash::FxHashSet;

use super::super::state::{Jump, Path, Sight};
use super::super::value::Decision;
use super::executor::Executor;
use crate::aig::Lit;
use crate::lang::syntax::ast::{Case, Expr, ExprKind, Statement, StatementKind};
use crate::source::{Diagnostic, Fallible, Span};

/// When a switch enters each of its cases, and when none.
#[derive(Clone)]
pub struct Entries {
    pub cases: Vec<Lit>,
    pub unmatched: Lit,
    /// Constants pick the case.
    pub is_fixed: bool,
}

impl Executor<'_> {
    pub fn execute(&mut self, statement: &Statement) -> Fallible<()> {
        use StatementKind::*;
        if self.control.path.is_dead() {
            self.pass_over(statement);
            return Ok(());
        }
        let span = statement.span;
        if !matches!(statement.kind, Block(_) | Together(_) | If(..)) {
            self.note_execution(span);
        }
        self.nested(span, |this| match &statement.kind {
            Block(statements) => this.execute_block(statements),
            Declare(declarations) => declarations
                .iter()
                .try_for_each(|declared| this.declare_local(declared)),
            Assign(assignment) => this.assign(assignment, span),
            Call(Expr {
                kind: ExprKind::Call(name, arguments),
                ..
            }) => this.call_for_effect(name, arguments, span),
            Call(_) => Err(
                Diagnostic::at(span, "a sequence or a property is no statement")
                    .help("use it in a directive"),
            ),
            Together(body) => this.together(body),
            If(arms, otherwise) => this.branch(arms, otherwise.as_deref()),
            Loop(repeated) => this.unroll(statement, repeated),
            Switch(subject, cases) => this.scoped(|this| this.switch(subject, cases)),
            Break => this.jump_if(Lit::TRUE, Jump::Break, span),
            Continue => this.jump_if(Lit::TRUE, Jump::Continue, span),
            Return(value) => this.return_from(value.as_ref(), span),
            Directive(directive) => this.directive(directive, span),
        })
    }

    /// In a scope of their own.
    pub fn execute_block<'s>(
        &mut self,
        statements: impl IntoIterator<Item = &'s Statement>,
    ) -> Fallible<()> {
        self.scoped(|this| {
            statements
                .into_iter()
                .try_for_each(|statement| this.execute(statement))
        })
    }

    fn together(&mut self, body: &Statement) -> Fallible<()> {
        match self.control.sight {
            Sight::Latest => {
                let at_start = Sight::Frozen(self.control.path.signals.clone());
                self.seeing(at_start, |this| this.execute(body))
            }
            Sight::CycleStart | Sight::Frozen(_) => self.execute(body),
        }
    }

    fn fork(&mut self, condition: Lit, span: Span) -> Fallible<Path> {
        self.charge(self.control.path.copy_steps(), 0, span)?;
        Ok(self.control.fork(&mut self.draft, condition))
    }

    pub fn jump_if(&mut self, condition: Lit, jump: Jump, span: Span) -> Fallible<()> {
        let path = self.fork(condition, span)?;
        self.control.park(jump, path);
        Ok(())
    }

    fn branch<'s>(
        &mut self,
        arms: &'s VecDeque<(Expr, Statement)>,
        otherwise: Option<&'s Statement>,
    ) -> Fallible<()> {
        let entrance = self.control.entrance();
        let mut taken: Vec<(Lit, Path)> = vec![];
        // What the path that is left over executes.
        let mut last = otherwise;
        for (position, (test, arm)) in arms.iter().enumerate() {
            if self.control.path.is_dead() {
                self.pass_over(arm);
                continue;
            }
            self.note_execution(test.span);
            let Decision { holds, is_fixed } = self.decision(test)?;
            match holds.constant() {
                Some(false) if is_fixed => {}
                Some(false) => self.pass_over(arm),
                Some(true) => {
                    if !is_fixed {
                        self.pass_over_arms(arms.range(position + 1..), otherwise);
                    }
                    last = Some(arm);
                    break;
                }
                None => {
                    let forked = self.fork(holds, test.span)?;
                    let rest = replace(&mut self.control.path, forked);
                    self.execute_block([arm])?;
                    taken.push((holds, replace(&mut self.control.path, rest)));
                }
            }
        }
        self.execute_block(last)?;
        for (holds, path) in taken.into_iter().rev() {
            self.control.path.join(&mut self.draft, holds, path);
        }
        self.control.rejoin(entrance);
        Ok(())
    }

    pub fn entries(&mut self, subject: &Expr, cases: &[Case]) -> Fallible<Entries> {
        let subject = self.scalar(subject)?;
        let mut labels = FxHashSet::default();
        let mut entries = vec![];
        for case in cases {
            let Some(label) = &case.label else {
                entries.push(Lit::FALSE);
                continue;
            };
            let value = self.constant(label)?;
            entries.push(self.draft.equal(&subject.word, &(&value).into()));
            if !labels.insert(value) {
                return Err(Diagnostic::at(
                    label.span,
                    "the switch has this case already",
                ));
            }
        }
        let mut unmatched = !self.draft.any(entries.iter().copied());
        if let Some(default) = cases.iter().position(|case| case.label.is_none()) {
            entries[default] = replace(&mut unmatched, Lit::FALSE);
        }
        Ok(Entries {
            cases: entries,
            unmatched,
            is_fixed: subject.is_fixed,
        })
    }

    fn switch(&mut self, subject: &Expr, cases: &[Case]) -> Fallible<()> {
        let entries = self.entries(subject, cases)?;
        let entrance = self.control.entrance();
        let before = self.control.fork(&mut self.draft, Lit::TRUE);
        for (case, &entry) in cases.iter().zip(&entries.cases) {
            // It joins what falls through from the case above.
            self.admit(&before, entry);
            let is_ruled_out = entries.is_fixed && self.control.path.is_dead();
            if !is_ruled_out {
                self.execute_block(&case.body)?;
            }
        }
        self.admit(&before, entries.unmatched);
        self.control.land(&mut self.draft, Jump::Break, entrance);
        self.control.rejoin(entrance);
        Ok(())
    }

    /// Joins the part of `path` on which `condition` holds.
    fn admit(&mut self, path: &Path, condition: Lit) {
        let mut part = path.clone();
        part.guard = self.draft.and(path.guard, condition);
        self.control.path.join(&mut self.draft, condition, part);
    }
}
