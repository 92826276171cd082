//! From statements to a [`Flow`] of steps, instants and tests.
//!
//! A `void` function that assigns registers is written out at its call. Its parameters and locals
//! have no latches, so they are good only until the first step, which `epoch` counts.

use std::collections::VecDeque;

use super::{Flow, Leaf, LeafId, Point, PointId, Stepper, Turns, Work};
use crate::aig::{Lit, Word};
use crate::lang::elaborate::elaborator::{Elaborator, Storage, Variable};
use crate::lang::elaborate::types::Type;
use crate::lang::syntax::ast::{
    Case, Class, Declaration, Expr, ExprKind, Function, Loop, Name, Statement, StatementKind,
};
use crate::limits;
use crate::source::{Diagnostic, Fallible, Span};

const PASSING: Option<&str> = Some("its function takes cycles, so call that inside `@do_together`");

/// Whether control never falls off the end of `statements`, as far as the last one shows.
fn ends_in(statements: &[Statement], is_jump: fn(&StatementKind) -> bool) -> bool {
    statements.last().is_some_and(|last| match &last.kind {
        StatementKind::Block(inner) => ends_in(inner, is_jump),
        kind => is_jump(kind),
    })
}

impl<'a> Stepper<'_, 'a> {
    pub fn point(&mut self) -> PointId {
        self.points.push(Point {
            rests: self.elaborator.aig.input(),
            arrives: Lit::FALSE,
            is_head: false,
        });
        PointId(self.points.len() - 1)
    }

    fn leaf(&mut self, work: Work<'a>, span: Span) -> LeafId {
        let (locals, epoch) = (self.elaborator.locals.clone(), self.elaborator.epoch);
        self.leaves.push(Leaf {
            work,
            span,
            locals,
            epoch,
            reached: Lit::FALSE,
        });
        LeafId(self.leaves.len() - 1)
    }

    fn leaf_for_once(&mut self, work: Work<'a>, span: Span) -> LeafId {
        let leaf = self.leaf(work, span);
        self.once.push(leaf);
        leaf
    }

    fn step(&mut self, work: Work<'a>, span: Span) -> Flow {
        let leaf = self.leaf_for_once(work, span);
        self.elaborator.epoch += 1;
        Flow::Step(leaf, self.point())
    }

    fn test<T>(
        &mut self,
        span: Span,
        evaluate: impl FnOnce(&mut Elaborator) -> Fallible<T>,
    ) -> Fallible<(LeafId, T)> {
        let reached = self.elaborator.aig.input();
        let value = self.elaborator.whenever(reached, |elaborator| {
            elaborator.note_execution(span);
            evaluate(elaborator)
        })?;
        Ok((self.leaf(Work::Test(reached), span), value))
    }

    fn lower_all(&mut self, statements: impl IntoIterator<Item = &'a Statement>) -> Fallible<Flow> {
        let outer = self.elaborator.locals.len();
        let flows = statements
            .into_iter()
            .map(|statement| self.lower(statement))
            .collect::<Fallible<_>>()?;
        self.elaborator.locals.truncate(outer);
        Ok(Flow::Sequence(flows))
    }

    pub fn lower(&mut self, statement: &'a Statement) -> Fallible<Flow> {
        let (span, work) = (statement.span, Work::Statement(statement));
        self.elaborator.charge(1, 0, span)?;
        Ok(match &statement.kind {
            StatementKind::Block(statements) => self.lower_all(statements)?,
            StatementKind::Declare(declarations) => Flow::Sequence(
                declarations
                    .iter()
                    .map(|declared| self.declare(declared))
                    .collect::<Fallible<_>>()?,
            ),
            StatementKind::Together(_) => self.step(work, span),
            StatementKind::Assign(assignment) if self.is_register(&assignment.target)? => {
                self.step(work, span)
            }
            StatementKind::Assign(_) => Flow::Instant(self.leaf(work, span)),
            StatementKind::Call(call) => self.lower_call(statement, call)?,
            StatementKind::Directive(_) => Flow::Instant(self.leaf_for_once(work, span)),
            StatementKind::Loop(repeated)
                if statement.holds_only_directives()
                    && matches!(
                        repeated.start[..],
                        [Statement {
                            kind: StatementKind::Declare(_),
                            ..
                        }]
                    ) =>
            {
                Flow::Instant(self.leaf_for_once(work, span))
            }
            StatementKind::Loop(repeated) => self.lower_loop(repeated, span)?,
            StatementKind::If(arms, otherwise) => self.lower_branch(arms, otherwise.as_deref())?,
            StatementKind::Switch(subject, cases) => self.lower_switch(subject, cases)?,
            StatementKind::Break => Flow::Break,
            StatementKind::Continue => Flow::Continue,
            StatementKind::Return(None) if self.calls > 0 => Flow::Return,
            StatementKind::Return(_) => {
                return Err(Diagnostic::at(
                    span,
                    "there is no function here to return this from",
                ));
            }
        })
    }

    fn lower_branch(
        &mut self,
        arms: &'a VecDeque<(Expr, Statement)>,
        otherwise: Option<&'a Statement>,
    ) -> Fallible<Flow> {
        let (entry, mut latest) = (self.elaborator.epoch, self.elaborator.epoch);
        let mut lower_arm = |this: &mut Self, arm: Option<&'a Statement>| {
            let flow = this.lower_all(arm);
            let epoch = std::mem::replace(&mut this.elaborator.epoch, entry);
            let returns = arm.is_some_and(|arm| {
                ends_in(std::slice::from_ref(arm), |kind| {
                    matches!(kind, StatementKind::Return(_))
                })
            });
            latest = if returns { latest } else { latest.max(epoch) };
            flow
        };
        let (mut lowered, mut is_ruled_out) = (vec![], false);
        for (test, arm) in arms {
            let (test, (holds, is_fixed)) =
                self.test(test.span, |elaborator| elaborator.decision(test))?;
            let is_dead = holds == Lit::FALSE;
            if is_dead && !is_fixed {
                self.elaborator.pass_over(arm);
            }
            lowered.push((test, holds, lower_arm(self, (!is_dead).then_some(arm))?));
            if holds == Lit::TRUE {
                let later = arms
                    .iter()
                    .skip(lowered.len())
                    .map(|(_, arm)| arm)
                    .chain(otherwise);
                later
                    .filter(|_| !is_fixed)
                    .for_each(|arm| self.elaborator.pass_over(arm));
                is_ruled_out = true;
                break;
            }
        }
        let otherwise = lower_arm(self, otherwise.filter(|_| !is_ruled_out))?;
        self.elaborator.epoch = latest;
        Ok(Flow::Branch(lowered, Box::new(otherwise)))
    }

    fn lower_switch(&mut self, subject: &Expr, cases: &'a [Case]) -> Fallible<Flow> {
        let (test, entries) = self.test(subject.span, |elaborator| {
            elaborator.entries(subject, cases)
        })?;
        let (entry, mut latest, mut falls_in) =
            (self.elaborator.epoch, self.elaborator.epoch, false);
        let mut lowered = vec![];
        for (case, &entered) in cases.iter().zip(&entries.cases) {
            let is_live = falls_in || entered != Lit::FALSE || !entries.is_fixed;
            self.elaborator.epoch = if falls_in {
                self.elaborator.epoch
            } else {
                entry
            };
            lowered.push((
                entered,
                self.lower_all(case.body.iter().filter(|_| is_live))?,
            ));
            latest = latest.max(self.elaborator.epoch);
            falls_in = is_live
                && !ends_in(&case.body, |kind| {
                    matches!(
                        kind,
                        StatementKind::Break | StatementKind::Continue | StatementKind::Return(_)
                    )
                });
        }
        self.elaborator.epoch = latest;
        Ok(Flow::Switch {
            test,
            cases: lowered,
            unmatched: entries.unmatched,
        })
    }

    fn lower_loop(&mut self, repeated: &'a Loop, span: Span) -> Fallible<Flow> {
        let outer = self.elaborator.locals.len();
        let mut flows = repeated
            .start
            .iter()
            .map(|start| self.lower(start))
            .collect::<Fallible<Vec<Flow>>>()?;
        self.elaborator.epoch += 1;
        let test = repeated.test.as_ref();
        let evaluate = |elaborator: &mut Elaborator| {
            test.map_or(Ok(Lit::TRUE), |test| elaborator.condition(test))
        };
        let (test, holds) = self.test(test.map_or(span, |test| test.span), evaluate)?;
        if holds == Lit::FALSE {
            self.elaborator.pass_over(&repeated.body);
        }
        let mut body = self.lower_all((holds != Lit::FALSE).then_some(&repeated.body))?;
        let (mut step, head) = (self.lower_all(&repeated.step)?, self.point());
        self.points[head.0].is_head = true;
        if repeated.step.is_empty() {
            &mut body
        } else {
            &mut step
        }
        .end_at(head);
        self.elaborator.locals.truncate(outer);
        let turns = Flow::Loop(Box::new(Turns {
            test,
            holds,
            body,
            step,
            head,
        }));
        if flows.is_empty() {
            return Ok(turns);
        }
        flows.push(turns);
        Ok(Flow::Sequence(flows))
    }

    /// A local that lives across cycles is a register, and giving it its value takes one.
    fn declare(&mut self, declaration: &'a Declaration) -> Fallible<Flow> {
        let (elaborator, name) = (&mut *self.elaborator, &declaration.name);
        if declaration.class == Class::Constant {
            let constant = elaborator.global_constant(declaration, None)?;
            elaborator.locals.push(constant);
            return Ok(Flow::Sequence(vec![]));
        }
        if self.calls > 0 {
            let ty = elaborator.declared_type(declaration)?;
            let value = declaration.value.as_ref().ok_or_else(|| {
                Diagnostic::at(
                    name.span,
                    format!(
                        "`{}` needs a value, as it cannot be assigned: {}",
                        name.text,
                        PASSING.unwrap_or_default()
                    ),
                )
            })?;
            let (test, words) =
                self.test(name.span, |elaborator| elaborator.initialiser(value, &ty))?;
            self.elaborator.locals.push(self.passing(name, ty, words));
            return Ok(Flow::Instant(test));
        }
        let place = elaborator.sources.place(name.span);
        let register = elaborator.signal(
            declaration,
            &format!("{}@{}:{}", name.text, place.line, place.column),
        )?;
        elaborator.finish_start_up();
        let work = declaration
            .value
            .as_ref()
            .map(|value| Work::Initialise(register.clone(), value));
        let flow = work.map_or(Flow::Sequence(vec![]), |work| self.step(work, name.span));
        self.elaborator.locals.push(register);
        Ok(flow)
    }

    fn passing(&self, name: &Name, ty: Type, words: Vec<Word>) -> std::rc::Rc<Variable> {
        let epoch = (!words.iter().all(Word::is_constant)).then_some(self.elaborator.epoch);
        Variable::new(&name.text, ty, Storage::Passing(words, epoch), PASSING)
    }

    fn is_register(&self, target: &Expr) -> Fallible<bool> {
        match &target.kind {
            ExprKind::Index(parts) => self.is_register(&parts[0]),
            ExprKind::Slice(parts) => self.is_register(&parts[0]),
            ExprKind::Name(name, scope) => Ok(matches!(
                self.elaborator.lookup(name, *scope, target.span)?.storage,
                Storage::Register(_)
            )),
            _ => Ok(false),
        }
    }

    fn lower_call(&mut self, statement: &'a Statement, call: &'a Expr) -> Fallible<Flow> {
        // Try the call, and take back all that it did.
        let elaborator = &mut *self.elaborator;
        let saved = (
            elaborator.path.clone(),
            elaborator.hazards.clone(),
            elaborator.journal.clone(),
            elaborator.cut,
        );
        let (timed, directives) = (elaborator.timed_statements, elaborator.directives.len());
        elaborator.execute(statement)?;
        (
            elaborator.path,
            elaborator.hazards,
            elaborator.journal,
            elaborator.cut,
        ) = saved;
        let has_directives = elaborator.directives.drain(directives..).count() > 0;
        let work = Work::Statement(statement);
        match &call.kind {
            ExprKind::Call(name, arguments) if elaborator.timed_statements > timed => {
                let function = elaborator.functions[&name.text];
                self.write_out(function, arguments, call.span)
            }
            _ if has_directives => Ok(Flow::Instant(self.leaf_for_once(work, statement.span))),
            _ => Ok(Flow::Instant(self.leaf(work, statement.span))),
        }
    }

    fn write_out(
        &mut self,
        function: &'a Function,
        arguments: &[Expr],
        span: Span,
    ) -> Fallible<Flow> {
        if self.calls == limits::TIMED_CALLS {
            let message = format!(
                "calls that take cycles nest deeper than the limit of {}",
                limits::TIMED_CALLS
            );
            return Err(Diagnostic::at(span, message).help("call it inside `@do_together`"));
        }
        let (test, passed) = self.test(span, |elaborator| {
            let each = function
                .parameters
                .iter()
                .zip(arguments)
                .map(|(parameter, argument)| {
                    let value = elaborator.value(argument)?;
                    let ty = elaborator.type_of(&parameter.ty, value.sizes(), argument.span)?;
                    Ok((elaborator.stored(&value, &ty, argument.span)?, ty))
                });
            each.collect::<Fallible<Vec<_>>>()
        })?;
        let parameters = function
            .parameters
            .iter()
            .zip(passed)
            .map(|(parameter, (words, ty))| self.passing(&parameter.name, ty, words));
        let parameters = parameters.collect();
        let callers = std::mem::replace(&mut self.elaborator.locals, parameters);
        self.calls += 1;
        let body = self.lower_all(&function.body)?;
        self.calls -= 1;
        self.elaborator.locals = callers;
        Ok(Flow::Call(Box::new(Flow::Sequence(vec![
            Flow::Instant(test),
            body,
        ]))))
    }
}
