//! Whether a call takes cycles, asked without running it.
//!
//! It does if it can get to an assignment to a register, a `@do_together` block, or a loop that can
//! turn again and [`waits`]. Constants, and constant arguments, rule code out.

use std::rc::Rc;

use num_bigint::BigInt;
use rustc_hash::{FxHashMap, FxHashSet};

use super::super::execute::Executor;
use super::super::state::{Passed, Storage, Variable};
use super::super::types::Type;
use super::reach::Ways;
use super::waiting::waits;
use crate::aig::{Lit, Signedness, Word};
use crate::circuit::ScalarType;
use crate::lang::syntax::ast::{
    BinaryOp, Binding, Bindings, Case, Declaration, Expr, ExprKind, Function, Loop, LoopForm,
    Statement, StatementKind,
};
use crate::source::{Fallible, Span};
use crate::{limits, stack};

/// A call, by its function and the words of its constant arguments.
struct Call<'a> {
    function: &'a Function,
    constants: Vec<Option<Vec<Word>>>,
}

struct Timing<'e, 'a> {
    executor: &'e mut Executor<'a>,
    /// The calls that were met, and whose bodies are still to be looked at.
    waiting: Vec<Call<'a>>,
    /// For each function, the constants with which it was met.
    met: FxHashMap<Span, FxHashSet<Vec<Option<Vec<Word>>>>>,
    /// The variables that the current function assigns. Their values are not followed.
    assigned: FxHashSet<Binding<'a>>,

    takes_cycles: bool,
}

/// `arguments` are in the current scope.
pub fn takes_cycles<'a>(
    executor: &mut Executor<'a>,
    function: &'a Function,
    arguments: &[Expr],
) -> Fallible<bool> {
    let mut timing = Timing {
        executor,
        waiting: vec![],
        met: FxHashMap::default(),
        assigned: FxHashSet::default(),
        takes_cycles: false,
    };
    timing.meet(function, arguments);
    while let Some(call) = timing.waiting.pop() {
        let callers = std::mem::take(&mut timing.executor.scopes.locals);
        let looked = timing.function(call);
        timing.executor.scopes.locals = callers;
        looked?;
        if timing.takes_cycles {
            return Ok(true);
        }
    }
    Ok(false)
}

impl<'a> Timing<'_, 'a> {
    fn meet(&mut self, function: &'a Function, arguments: &[Expr]) {
        if function.result.is_some() {
            return;
        }
        let mut constants: Vec<_> = arguments
            .iter()
            .map(|argument| self.constant(argument))
            .collect();
        let met = self.met.entry(function.name.span).or_default();
        if met.len() >= limits::PRESUMED_TURNS {
            // Data may be what ends this recursion, so its constants could go on for ever.
            constants.fill(None);
        }
        if met.insert(constants.clone()) {
            self.waiting.push(Call {
                function,
                constants,
            });
        }
    }

    fn function(
        &mut self,
        Call {
            function,
            constants,
        }: Call<'a>,
    ) -> Fallible<()> {
        let Some(body) = &function.body else {
            return Ok(());
        };
        self.assigned = Bindings::within(body).assigned;
        for (parameter, words) in function.parameters.iter().zip(constants) {
            self.declare(parameter, Binding::Outer(&parameter.name.text), words);
        }
        self.statement(body).map(drop)
    }

    /// The words of `expr`, if they are constant. Its errors are for the execution to report.
    fn constant(&mut self, expr: &Expr) -> Option<Vec<Word>> {
        if expr.contains(&mut |part| matches!(part.kind, ExprKind::Call(..))) {
            return None;
        }
        let checks = std::mem::replace(&mut self.executor.settings.runtime_checks, false);
        let value = self.executor.value(expr);
        self.executor.settings.runtime_checks = checks;
        let words = value.ok()?.words().to_vec();
        words.iter().all(Word::is_constant).then_some(words)
    }

    fn number(&mut self, expr: &Expr) -> Option<BigInt> {
        self.constant(expr)?.first()?.constant()
    }

    fn truth(&mut self, test: &Expr) -> Option<bool> {
        if let Some(number) = self.number(test) {
            return Some(number != BigInt::ZERO);
        }
        // One operand may settle it, though another holds a call.
        let settling = match &test.kind {
            ExprKind::Binary(_, rest) if rest[0].0 == BinaryOp::And => false,
            ExprKind::Binary(_, rest) if rest[0].0 == BinaryOp::Or => true,
            _ => return None,
        };
        let mut operands = test.children().into_iter();
        operands
            .any(|operand| self.truth(operand) == Some(settling))
            .then_some(settling)
    }

    /// Puts a local in scope, with its value if that is constant and stays so.
    fn declare(
        &mut self,
        declaration: &Declaration,
        binding: Binding<'a>,
        value: Option<Vec<Word>>,
    ) {
        let name = &declaration.name;
        let implied = value.as_ref().map(Vec::len);
        let (ty, value) =
            match self
                .executor
                .type_of(&declaration.ty, implied.as_slice(), name.span)
            {
                Ok(ty) => (ty, value),
                // A test that reads it in another way than as a number then counts as open.
                Err(_) => (
                    ScalarType::integer(limits::TYPE_BITS, Signedness::Signed).into(),
                    None,
                ),
            };
        let known =
            value.filter(|words| words.len() == ty.words() && !self.assigned.contains(&binding));
        let words = match known {
            Some(words) => words
                .iter()
                .zip(ty.scalars())
                .map(|(word, scalar)| self.executor.wrapped(word, scalar))
                .collect(),
            None => self.unknown_value(&ty),
        };
        let storage = Storage::Passed(Passed { id: None, words });
        self.executor
            .scopes
            .locals
            .push(Rc::new(Variable::new(&name.text, ty, storage)));
    }

    fn unknown_value(&mut self, ty: &Type) -> Vec<Word> {
        let draft = &mut self.executor.draft;
        let word = |scalar: &ScalarType| {
            Word::new(
                (0..scalar.width)
                    .map(|_| draft.opaque(Lit::FALSE))
                    .collect(),
                scalar.signedness,
            )
        };
        ty.scalars().map(word).collect()
    }

    fn block(&mut self, statements: impl IntoIterator<Item = &'a Statement>) -> Fallible<Ways> {
        let outer = self.executor.scopes.locals.len();
        let mut ways = Ways::FALLING;
        for statement in statements {
            if ways.falls && !self.takes_cycles {
                ways = ways.then(self.statement(statement)?);
            }
        }
        self.executor.scopes.locals.truncate(outer);
        Ok(ways)
    }

    fn statement(&mut self, statement: &'a Statement) -> Fallible<Ways> {
        self.executor.charge(1, 0, statement.span)?;
        match &statement.kind {
            StatementKind::Block(statements) => return stack::with_room(|| self.block(statements)),
            StatementKind::If(arms, otherwise) => {
                return self.branch(arms.iter(), otherwise.as_deref());
            }
            StatementKind::Switch(subject, cases) => return self.switch(subject, cases),
            StatementKind::Loop(repeated) => return self.repeated(statement, repeated),
            StatementKind::Break => {
                return Ok(Ways {
                    breaks: true,
                    ..Ways::default()
                });
            }
            StatementKind::Continue => {
                return Ok(Ways {
                    continues: true,
                    ..Ways::default()
                });
            }
            StatementKind::Return(_) => {
                return Ok(Ways {
                    returns: true,
                    ..Ways::default()
                });
            }
            StatementKind::Declare(declarations) => {
                for declaration in declarations {
                    let value = declaration
                        .value
                        .as_ref()
                        .and_then(|value| self.constant(value));
                    self.declare(declaration, declaration.binding(), value);
                }
            }
            StatementKind::Assign(assignment) => {
                self.takes_cycles |= self.executor.assigns_register(assignment);
            }
            StatementKind::Together(_) => self.takes_cycles = true,
            StatementKind::Call(call) => {
                if let ExprKind::Call(name, arguments) = &call.kind
                    && let Some(function) = self.executor.scopes.function(&name.text)
                {
                    self.meet(function, arguments);
                }
            }
            StatementKind::Directive(_) => {}
        }
        Ok(Ways::FALLING)
    }

    fn branch(
        &mut self,
        arms: impl Iterator<Item = &'a (Expr, Statement)>,
        otherwise: Option<&'a Statement>,
    ) -> Fallible<Ways> {
        let mut ways = Ways::default();
        for (test, arm) in arms {
            match self.truth(test) {
                Some(false) => {}
                Some(true) => return Ok(ways.or(self.block([arm])?)),
                None => ways = ways.or(self.block([arm])?),
            }
        }
        Ok(ways.or(self.block(otherwise)?))
    }

    fn switch(&mut self, subject: &Expr, cases: &'a [Case]) -> Fallible<Ways> {
        let default = cases.iter().position(|case| case.label.is_none());
        let labels: Option<Vec<_>> = cases
            .iter()
            .map(|case| {
                case.label
                    .as_ref()
                    .map_or(Some(None), |label| self.number(label).map(Some))
            })
            .collect();
        // If constants pick the case: its position, unless there is none.
        let picked = self.number(subject).zip(labels).map(|(subject, labels)| {
            labels
                .iter()
                .position(|label| label.as_ref() == Some(&subject))
                .or(default)
        });
        let mut ways = Ways::default();
        for (position, case) in cases.iter().enumerate() {
            if ways.falls || picked.is_none_or(|picked| picked == Some(position)) {
                ways = ways.then(self.block(&case.body)?);
            }
        }
        Ok(ways.of_switch(picked.unwrap_or(default).is_none()))
    }

    fn repeated(&mut self, statement: &'a Statement, repeated: &'a Loop) -> Fallible<Ways> {
        let outer = self.executor.scopes.locals.len();
        for start in &repeated.start {
            self.statement(start)?;
        }
        let holds = repeated
            .test
            .as_ref()
            .map_or(Some(true), |test| self.truth(test));
        let mut ways = Ways::FALLING;
        if holds != Some(false) || repeated.form == LoopForm::Do {
            let body = self.block([&repeated.body])?;
            if body.completes_turn() {
                self.block(&repeated.step)?;
                let scopes = &self.executor.scopes;
                self.takes_cycles |= holds != Some(false) && waits(statement, repeated, scopes);
            }
            let is_tested = body.completes_turn() || repeated.form != LoopForm::Do;
            ways = body.of_loop(is_tested && holds != Some(true));
        }
        self.executor.scopes.locals.truncate(outer);
        Ok(ways)
    }
}
