//! Lowers a formula once, with placeholders for what depends on its attempts: the values that they
//! keep, and the cycles in which they look at each Boolean.

use indexmap::IndexMap;
use rustc_hash::FxHashSet;

use super::super::execute::Executor;
use super::super::settings::Edition;
use super::super::state::Keeper;
use crate::aig::{Aig, Lit, Var};
use crate::lang::psl::{
    Context, Look, Moment, lower_cover, lower_property, lower_sequence, takes_no_time, term_of,
};
use crate::lang::syntax::ast::{self, DirectiveKind, Expr, ExprKind};
use crate::property::{Attention, Body, Property, Start, Term};
use crate::source::{Diagnostic, Fallible, Span};

#[derive(Clone, Copy)]
pub enum Formula<'f> {
    Of(&'f ast::Directive),
    /// All of these hold, as in a `@pre` or a `@post`.
    Conditions(&'f [Expr]),
}

impl<'f> Formula<'f> {
    fn parts(self) -> &'f [Expr] {
        match self {
            Formula::Of(directive) => std::slice::from_ref(&directive.body),
            Formula::Conditions(conditions) => conditions,
        }
    }

    pub fn is_boolean(self) -> bool {
        !self.parts().iter().any(Expr::is_temporal)
    }

    pub fn takes_no_time(self) -> bool {
        self.parts().iter().all(takes_no_time)
    }

    fn body(self, context: &mut dyn Context) -> Fallible<Body> {
        let directive = match self {
            Formula::Of(directive) => directive,
            Formula::Conditions(conditions) => {
                let parts = conditions
                    .iter()
                    .map(|condition| lower_property(condition, context));
                return Ok(Body::Property(Property::All(
                    parts.collect::<Fallible<_>>()?,
                )));
            }
        };
        let formula = &directive.body;
        Ok(match directive.kind {
            DirectiveKind::Assert | DirectiveKind::Assume => {
                Body::Property(lower_property(formula, context)?)
            }
            DirectiveKind::Cover => Body::Property(lower_cover(formula, context)?),
            DirectiveKind::Guarantee => {
                let written = match &formula.kind {
                    ExprKind::Somewhere(parts) => parts,
                    _ => std::slice::from_ref(formula),
                };
                let parts = written
                    .iter()
                    .map(|part| lower_sequence(part, context))
                    .collect::<Fallible<_>>()?;
                let within = directive
                    .within
                    .as_ref()
                    .map(|within| context.count(within))
                    .transpose()?;
                Body::Guarantee { parts, within }
            }
        })
    }
}

/// How the Booleans of a formula are read.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Evaluation {
    /// Like any expression, whenever execution is here.
    InPlace,
    /// Whenever an attempt looks at them.
    WhenDue,
    /// The same, and the locals keep the values that they had when the attempt began.
    Keeping,
}

pub struct Lowered {
    pub body: Body,
    /// For each bit of a local that a later cycle reads, its placeholder.
    pub kept: IndexMap<Var, Lit>,
    /// A call of `prev` or its kin that reads one of them.
    pub looks_back: Option<Span>,
    /// The Booleans that can go wrong, or hold a directive, each with a placeholder for when it is
    /// due.
    watched: Vec<(Term, Lit)>,
}

struct Lowering<'e, 'a> {
    executor: &'e mut Executor<'a>,
    evaluation: Evaluation,
    keeper: Option<Keeper>,
    watched: Vec<(Term, Lit)>,
}

impl Context for Lowering<'_, '_> {
    fn term(&mut self, expr: &Expr, look: Look) -> Fallible<Term> {
        let executor = &mut *self.executor;
        if self.evaluation == Evaluation::InPlace || executor.settings.edition == Edition::First {
            return executor.term(expr, look);
        }
        let before = executor.checks_mark();
        let reached = executor.reached();
        let due = executor.draft.placeholder();
        let keeper = match look.moment {
            Moment::FirstCycle => &mut None,
            Moment::AnyCycle => &mut self.keeper,
        };
        let evaluate = |this: &mut Executor| this.given(look.given, |this| this.condition(expr));
        let holds = executor.whenever(due, |this| this.keeping(keeper, evaluate))?;

        let term = term_of(expr, holds, executor.sources);
        if before == executor.checks_mark() {
            // Nothing that is checked has asked, so it needs no latches.
            executor.draft.define(due, reached);
        } else {
            self.watched.push((term, due));
        }
        Ok(term)
    }

    fn count(&mut self, expr: &Expr) -> Fallible<usize> {
        self.executor.count(expr)
    }

    fn aig(&mut self) -> &mut Aig {
        &mut self.executor.draft
    }
}

impl Lowered {
    pub fn new(
        executor: &mut Executor,
        formula: Formula,
        evaluation: Evaluation,
        span: Span,
    ) -> Fallible<Lowered> {
        let (history, directives) = (executor.history.mark(), executor.directives.count());
        let keeper = (evaluation == Evaluation::Keeping)
            .then(|| Keeper::new(executor.control.path.locals.end()));
        let mut lowering = Lowering {
            executor,
            evaluation,
            keeper,
            watched: vec![],
        };
        let body = formula.body(&mut lowering)?;
        let Lowering {
            keeper, watched, ..
        } = lowering;

        let kept = keeper.map(|keeper| keeper.bits).unwrap_or_default();
        let mut looks_back = None;
        if !kept.is_empty() {
            if executor.directives.count() > directives {
                let message = "this keeps a local over cycles, so it cannot call a function that holds a directive";
                return Err(
                    Diagnostic::at(span, message).help("move that directive out of the function")
                );
            }
            let placeholders: FxHashSet<Var> = kept.values().map(|bit| bit.var()).collect();
            looks_back = executor.history.reader_of(
                &executor.draft,
                history..executor.history.mark(),
                |var| placeholders.contains(&var),
            );
        }
        Ok(Lowered {
            body,
            kept,
            looks_back,
            watched,
        })
    }

    /// Gives the placeholders their meaning, for attempts that begin at `start` and keep `values`.
    pub fn bind(self, executor: &mut Executor, start: Start, values: &[Lit]) -> Body {
        let draft = &mut executor.draft;
        debug_assert_eq!(self.kept.len(), values.len());
        for (&placeholder, &value) in self.kept.values().zip(values) {
            draft.define(placeholder, value);
        }
        if !self.watched.is_empty() {
            let attention = Attention::new(draft, &self.body, start);
            for (term, placeholder) in self.watched {
                // A Boolean that has dropped out may have done so only because it was cut off.
                let due = attention
                    .due(term)
                    .unwrap_or_else(|| draft.once(start.begins));
                draft.define(placeholder, due);
            }
        }
        self.body
    }
}
