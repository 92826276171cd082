//! The expressions that steer control, or give a parameter its value.

use std::ops::Range;
use std::rc::Rc;

use super::super::execute::{Entries, Executor};
use super::super::state::{HistoryMark, Site, Variable};
use super::super::types::Type;
use super::super::value::Decision;
use super::passage::{Fresh, Passage};
use crate::aig::{Lit, Word};
use crate::lang::syntax::ast::{Case, Declaration, Expr, Function};
use crate::source::{Fallible, Span};

#[derive(Clone, Copy)]
pub enum Question<'a> {
    /// A loop may have none.
    Condition(Option<&'a Expr>),
    Entries(&'a Expr, &'a [Case]),
    Arguments(&'a Function, &'a [Expr]),
    /// The first value of a local.
    Initialiser(&'a Declaration),
}

#[derive(Clone)]
pub enum Response {
    Condition(Decision),
    Entries(Entries),
    Values(Vec<(Type, Vec<Word>)>),
}

impl Response {
    pub fn decision(&self) -> Decision {
        let Response::Condition(decision) = self else {
            unreachable!("the question was no condition")
        };
        *decision
    }

    pub fn entries(&self) -> &Entries {
        let Response::Entries(entries) = self else {
            unreachable!("the question was no switch")
        };
        entries
    }

    pub fn values(&self) -> &[(Type, Vec<Word>)] {
        let Response::Values(values) = self else {
            unreachable!("the question asked for no values")
        };
        values
    }
}

/// A question, answered for one set of fresh values.
struct Variant {
    fresh: Fresh,
    answer: Response,
    /// A placeholder for `asked`, which is not known when the answer is worked out.
    context: Lit,
    asked: Lit,
    /// The calls of `prev` and its kin in it.
    history: Range<HistoryMark>,
}

pub struct Test<'a> {
    question: Question<'a>,
    span: Span,
    site: Site,
    locals: Vec<Rc<Variable>>,
    /// In the first, nothing is fresh.
    variants: Vec<Variant>,
}

impl<'a> Test<'a> {
    pub fn new(
        executor: &mut Executor<'a>,
        question: Question<'a>,
        span: Span,
        site: Site,
    ) -> Fallible<Test<'a>> {
        let mut test = Test {
            question,
            span,
            site,
            locals: executor.scopes.locals.clone(),
            variants: vec![],
        };
        test.add_variant(executor, Fresh::default())?;
        Ok(test)
    }

    /// The answer for any values of the passed variables. What is constant in it always is.
    pub fn general_answer(&self) -> &Response {
        &self.variants[0].answer
    }

    /// The answer when control comes by `passage`.
    pub fn ask(&mut self, executor: &mut Executor<'a>, passage: &Passage) -> Fallible<Response> {
        if passage.is_never() {
            return Ok(self.general_answer().clone());
        }
        let fresh = passage.fresh.among(&self.locals);
        let position = match self
            .variants
            .iter()
            .position(|variant| variant.fresh == fresh)
        {
            Some(position) => position,
            None => self.add_variant(executor, fresh)?,
        };
        let variant = &mut self.variants[position];
        variant.asked = executor.draft.or(variant.asked, passage.when);
        Ok(variant.answer.clone())
    }

    /// Ends the asking. Gives the stretches of history that the answers in use have read.
    pub fn close(&self, executor: &mut Executor) -> Vec<Range<HistoryMark>> {
        for variant in &self.variants {
            executor.draft.define(variant.context, variant.asked);
        }
        let in_use = self
            .variants
            .iter()
            .filter(|variant| variant.asked != Lit::FALSE);
        in_use.map(|variant| variant.history.clone()).collect()
    }

    fn add_variant(&mut self, executor: &mut Executor<'a>, fresh: Fresh) -> Fallible<usize> {
        let context = executor.draft.placeholder();
        let before = executor.history.mark();
        executor.directives.enter(self.site);
        let answer = executor.framed(fresh.apply(&self.locals), |executor| {
            executor.whenever(context, |executor| {
                executor.note_execution(self.span);
                self.question.answer(executor)
            })
        })?;
        let history = before..executor.history.mark();
        self.variants.push(Variant {
            fresh,
            answer,
            context,
            asked: Lit::FALSE,
            history,
        });
        Ok(self.variants.len() - 1)
    }
}

impl Question<'_> {
    fn answer(self, executor: &mut Executor) -> Fallible<Response> {
        Ok(match self {
            Question::Condition(None) => Response::Condition(Decision::ALWAYS),
            Question::Condition(Some(test)) => Response::Condition(executor.decision(test)?),
            Question::Entries(subject, cases) => {
                Response::Entries(executor.entries(subject, cases)?)
            }
            Question::Arguments(function, arguments) => {
                let values = executor.arguments(function, arguments)?;
                Response::Values(executor.framed(vec![], |executor| {
                    executor.pass(function, arguments, &values)
                })?)
            }
            Question::Initialiser(declaration) => {
                Response::Values(vec![executor.first_value(declaration)?])
            }
        })
    }
}
