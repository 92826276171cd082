//! From statements to a [`Flow`] of steps, instants and tests.
//!
//! A `void` function that takes cycles is written out at its call. A variable of it that nothing
//! assigns is *passed*: it gets its value at once, and latches hold that for the rest of the call.
//! Any other local is a register, and giving it a value takes a cycle.

use std::collections::VecDeque;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::super::execute::Executor;
use super::super::state::{Passed, PassedId, Site, Storage, Variable};
use super::super::types::Type;
use super::super::value::Decision;
use super::flow::{Action, Flow, Holder, Leaf, LeafId, Parts, PointId, TestId, Turns};
use super::question::{Question, Test};
use super::timing::takes_cycles;
use crate::aig::{Lit, Reset, Word};
use crate::circuit::Role;
use crate::lang::syntax::ast::{
    Binding, Bindings, Case, Class, Declaration, Expr, ExprKind, Function, Loop, LoopForm, Name,
    Statement, StatementKind,
};
use crate::source::{Diagnostic, Fallible, Span};
use crate::{limits, stack};

/// Where a declaration stands.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Position {
    LoopHeader,
    Elsewhere,
}

pub struct Lowerer<'e, 'a> {
    executor: &'e mut Executor<'a>,
    parts: Parts<'a>,
    /// The round of the tests' sites.
    round: usize,
    /// For each call that is being written out, the variables that its function assigns.
    calls: Vec<FxHashSet<Binding<'a>>>,
    /// How many registers each declaration has made.
    instances: &'e mut FxHashMap<Span, usize>,
}

impl<'e, 'a> Lowerer<'e, 'a> {
    pub fn new(executor: &'e mut Executor<'a>, instances: &'e mut FxHashMap<Span, usize>) -> Self {
        let round = executor.directives.new_round();
        Lowerer {
            executor,
            parts: Parts::default(),
            round,
            calls: vec![],
            instances,
        }
    }

    /// Gives one flow for each of `statements`.
    pub fn process(mut self, statements: &[&'a Statement]) -> Fallible<(Vec<Flow>, Parts<'a>)> {
        let flows = statements
            .iter()
            .map(|statement| self.statement(statement))
            .collect::<Fallible<_>>()?;
        Ok((flows, self.parts))
    }

    fn point(&mut self) -> PointId {
        self.parts.add_point(self.executor.draft.placeholder())
    }

    fn leaf(&mut self, action: Action<'a>, span: Span) -> LeafId {
        self.parts.leaves.push(Leaf {
            action,
            span,
            locals: self.executor.scopes.locals.clone(),
        });
        LeafId(self.parts.leaves.len() - 1)
    }

    fn step(&mut self, action: Action<'a>, span: Span) -> Flow {
        Flow::Step(self.leaf(action, span), self.point())
    }

    fn test(&mut self, question: Question<'a>, span: Span) -> Fallible<TestId> {
        let position = self.parts.tests.len();
        let site = Site {
            round: self.round,
            position,
        };
        self.parts
            .tests
            .push(Test::new(self.executor, question, span, site)?);
        Ok(TestId(position))
    }

    fn condition(&mut self, test: Option<&'a Expr>, span: Span) -> Fallible<(TestId, Decision)> {
        let id = self.test(
            Question::Condition(test),
            test.map_or(span, |test| test.span),
        )?;
        Ok((id, self.parts.tests[id.0].general_answer().decision()))
    }

    fn scoped(&mut self, inside: impl FnOnce(&mut Self) -> Fallible<Flow>) -> Fallible<Flow> {
        let outer = self.executor.scopes.locals.len();
        let flow = inside(self);
        self.executor.scopes.locals.truncate(outer);
        flow
    }

    fn block(&mut self, statements: impl IntoIterator<Item = &'a Statement>) -> Fallible<Flow> {
        self.scoped(|this| {
            let flows = statements
                .into_iter()
                .map(|statement| this.statement(statement));
            Ok(Flow::Sequence(flows.collect::<Fallible<_>>()?))
        })
    }

    fn statement(&mut self, statement: &'a Statement) -> Fallible<Flow> {
        let span = statement.span;
        self.executor.charge(1, 0, span)?;
        stack::with_room(|| match &statement.kind {
            StatementKind::Block(statements) => self.block(statements),
            StatementKind::Declare(declarations) => {
                self.declarations(declarations, Position::Elsewhere)
            }
            StatementKind::Together(_) => self.together(statement),
            StatementKind::Assign(assignment) if self.executor.assigns_register(assignment) => {
                Ok(self.step(Action::Step(statement), span))
            }
            StatementKind::Assign(_) => {
                Ok(Flow::Instant(self.leaf(Action::Instant(statement), span)))
            }
            StatementKind::Call(call) => self.call(statement, call),
            StatementKind::Directive(_) => {
                Ok(Flow::Instant(self.leaf(Action::Directive(statement), span)))
            }
            StatementKind::Loop(repeated) => self.scoped(|this| this.repeated(repeated, span)),
            StatementKind::If(arms, otherwise) => self.branch(arms, otherwise.as_deref()),
            StatementKind::Switch(subject, cases) => self.switch(subject, cases),
            StatementKind::Break => Ok(Flow::Break),
            StatementKind::Continue => Ok(Flow::Continue),
            StatementKind::Return(None) => Ok(Flow::Return),
            StatementKind::Return(Some(value)) => Err(Diagnostic::at(
                value.span,
                "a `void` function returns no value",
            )),
        })
    }

    fn together(&mut self, block: &'a Statement) -> Fallible<Flow> {
        if !block.contains(|kind| matches!(kind, StatementKind::Return(_))) {
            return Ok(self.step(Action::Step(block), block.span));
        }
        let returns = self.executor.draft.placeholder();
        let leaf = self.leaf(Action::Returning(block, returns), block.span);
        Ok(Flow::Returning {
            leaf,
            after: self.point(),
            returned: self.point(),
        })
    }

    fn branch(
        &mut self,
        arms: &'a VecDeque<(Expr, Statement)>,
        mut otherwise: Option<&'a Statement>,
    ) -> Fallible<Flow> {
        let mut lowered = vec![];
        for (position, (test, arm)) in arms.iter().enumerate() {
            let (test, Decision { holds, is_fixed }) = self.condition(Some(test), test.span)?;
            if holds == Lit::FALSE {
                if !is_fixed {
                    self.executor.pass_over(arm);
                }
                lowered.push((test, Flow::NOTHING));
                continue;
            }
            lowered.push((test, self.block([arm])?));
            if holds == Lit::TRUE {
                if !is_fixed {
                    self.executor
                        .pass_over_arms(arms.range(position + 1..), otherwise);
                }
                otherwise = None;
                break;
            }
        }
        Ok(Flow::Branch(lowered, Box::new(self.block(otherwise)?)))
    }

    fn switch(&mut self, subject: &'a Expr, cases: &'a [Case]) -> Fallible<Flow> {
        let test = self.test(Question::Entries(subject, cases), subject.span)?;
        let entries = self.parts.tests[test.0].general_answer().entries().clone();
        let mut lowered = vec![];
        let mut falls_in = false;
        for (case, &entered) in cases.iter().zip(&entries.cases) {
            let is_ruled_out = entries.is_fixed && entered == Lit::FALSE && !falls_in;
            lowered.push(if is_ruled_out {
                Flow::NOTHING
            } else {
                self.block(&case.body)?
            });
            falls_in = !is_ruled_out && !ends_in_jump(&case.body);
        }
        Ok(Flow::Switch(test, lowered))
    }

    fn repeated(&mut self, repeated: &'a Loop, span: Span) -> Fallible<Flow> {
        let mut flows = vec![];
        for start in &repeated.start {
            flows.push(match &start.kind {
                StatementKind::Declare(declarations) => {
                    self.declarations(declarations, Position::LoopHeader)?
                }
                _ => self.statement(start)?,
            });
        }
        let (test, Decision { holds, .. }) = self.condition(repeated.test.as_ref(), span)?;
        let is_entered_at_body = repeated.form == LoopForm::Do;
        let mut body = if holds == Lit::FALSE && !is_entered_at_body {
            self.executor.pass_over(&repeated.body);
            Flow::NOTHING
        } else {
            self.block([&repeated.body])?
        };
        let mut step = self.block(&repeated.step)?;
        let head = self.point();
        self.parts.points[head.0].is_head = true;
        if repeated.step.is_empty() {
            body.end_at(head);
        } else {
            step.end_at(head);
        }
        let turns = Flow::Loop(Box::new(Turns {
            test,
            body,
            step,
            head,
            is_entered_at_body,
        }));
        if flows.is_empty() {
            return Ok(turns);
        }
        flows.push(turns);
        Ok(Flow::Sequence(flows))
    }

    fn declarations(
        &mut self,
        declarations: &'a [Declaration],
        position: Position,
    ) -> Fallible<Flow> {
        let flows = declarations
            .iter()
            .map(|declaration| self.declaration(declaration, position));
        Ok(Flow::Sequence(flows.collect::<Fallible<_>>()?))
    }

    fn declaration(&mut self, declaration: &'a Declaration, position: Position) -> Fallible<Flow> {
        let name = &declaration.name;
        let is_const = declaration.class == Class::Constant;
        let is_unchanged = self
            .calls
            .last()
            .is_some_and(|assigned| !assigned.contains(&declaration.binding()));
        if is_const || is_unchanged {
            let before = self.executor.checks_mark();
            let test = self.test(Question::Initialiser(declaration), name.span)?;
            let (ty, words) = self.parts.tests[test.0].general_answer().values()[0].clone();
            let is_constant = is_const && !self.executor.reads_variable(declaration);
            if is_constant && words.iter().all(Word::is_constant) {
                self.executor
                    .scopes
                    .add_local(Variable::constant(&name.text, ty, words));
                if self.executor.checks_mark() == before {
                    return Ok(Flow::NOTHING);
                }
                // The checks in its initialiser are due when control passes here.
                return Ok(Flow::Bind(test, vec![None]));
            }
            return Ok(Flow::Bind(test, vec![self.add_passed(name, ty, &words)]));
        }

        let ty = self.executor.declared_type(declaration)?;
        let register = self.register(name, ty, position)?;
        let flow = match &declaration.value {
            Some(value) => self.step(Action::Initialise(register.clone(), value), name.span),
            None => Flow::NOTHING,
        };
        self.executor.scopes.locals.push(register);
        Ok(flow)
    }

    fn register(&mut self, name: &Name, ty: Type, position: Position) -> Fallible<Rc<Variable>> {
        let executor = &mut *self.executor;
        let place = executor.sources.place(name.span);
        let mut shown = format!("{}@{}:{}", name.text, place.line, place.column);
        let instances = self.instances.entry(name.span).or_default();
        *instances += 1;
        if *instances > 1 {
            shown += &format!("#{instances}");
        }
        let mut register = executor.signal(name, &shown, ty, Role::Register)?;
        executor.signals.start_registers(
            &mut executor.draft,
            &executor.domains,
            &mut executor.control.path.signals,
        );
        if let (Storage::Register(first), Position::LoopHeader) = (&register.storage, position) {
            register.storage = Storage::Counter(*first);
        }
        Ok(Rc::new(register))
    }

    /// Declares a variable whose values are like `general`: its constant bits are always so.
    fn add_passed(&mut self, name: &Name, ty: Type, general: &[Word]) -> Option<PassedId> {
        let draft = &mut self.executor.draft;
        let mut words = vec![];
        for (word, scalar) in general.iter().zip(ty.scalars()) {
            let latch_for = |bit: Lit| {
                if bit.is_constant() {
                    bit
                } else {
                    draft.latch(Reset::Zero)
                }
            };
            let bits = word.low_bits(scalar.width).into_iter().map(latch_for);
            words.push(Word::new(bits.collect(), scalar.signedness));
        }
        let mut id = None;
        if !words.iter().all(Word::is_constant) {
            id = Some(PassedId(self.parts.holders.len()));
            let widths = ty.scalars().map(|scalar| scalar.width).collect();
            self.parts.holders.push(Holder {
                words: words.clone(),
                widths,
            });
        }
        let variable = Variable::new(&name.text, ty, Storage::Passed(Passed { id, words }));
        self.executor.scopes.add_local(variable.declared_const());
        id
    }

    fn call(&mut self, statement: &'a Statement, call: &'a Expr) -> Fallible<Flow> {
        if let ExprKind::Call(name, arguments) = &call.kind
            && let Some(function) = self.executor.scopes.function(&name.text)
            && takes_cycles(self.executor, function, arguments)?
        {
            return self.write_out(function, arguments, call.span);
        }
        Ok(Flow::Instant(
            self.leaf(Action::Instant(statement), statement.span),
        ))
    }

    fn write_out(
        &mut self,
        function: &'a Function,
        arguments: &'a [Expr],
        span: Span,
    ) -> Fallible<Flow> {
        if self.calls.len() == limits::TIMED_CALLS {
            let message = format!(
                "calls that take cycles nest deeper than the limit of {}",
                limits::TIMED_CALLS
            );
            return Err(Diagnostic::past_limit(span, message).help("call it inside `@do_together`"));
        }
        let test = self.test(Question::Arguments(function, arguments), span)?;
        self.executor.unrolling.note_call(function);
        self.calls.push(
            function
                .body
                .iter()
                .flat_map(|body| Bindings::within(body).assigned)
                .collect(),
        );
        let callers = std::mem::take(&mut self.executor.scopes.locals);
        let flow = self.function_body(function, test);
        self.executor.scopes.locals = callers;
        self.calls.pop();
        Ok(Flow::Call(Box::new(flow?)))
    }

    fn function_body(&mut self, function: &'a Function, arguments: TestId) -> Fallible<Flow> {
        let values = self.parts.tests[arguments.0]
            .general_answer()
            .values()
            .to_vec();
        let mut ids = vec![];
        for (parameter, (ty, words)) in function.parameters.iter().zip(&values) {
            ids.push(self.add_passed(&parameter.name, ty.clone(), words));
        }
        let mut flows = vec![Flow::Bind(arguments, ids)];
        for (Declaration { name, class, .. }, (ty, _)) in function.parameters.iter().zip(values) {
            let is_assigned = self
                .calls
                .last()
                .is_some_and(|assigned| assigned.contains(&Binding::Outer(&name.text)));
            if is_assigned && *class != Class::Constant {
                let register = self.register(name, ty, Position::Elsewhere)?;
                flows.push(self.step(Action::Adopt(register.clone()), name.span));
                self.executor.scopes.locals.push(register);
            }
        }
        flows.push(self.block(&function.body)?);
        Ok(Flow::Sequence(flows))
    }
}

/// Whether control never falls off the end of `statements`, as far as the last one shows.
fn ends_in_jump(statements: &[Statement]) -> bool {
    statements.last().is_some_and(|last| match &last.kind {
        StatementKind::Block(inner) => ends_in_jump(inner),
        kind => matches!(
            kind,
            StatementKind::Break | StatementKind::Continue | StatementKind::Return(_)
        ),
    })
}
