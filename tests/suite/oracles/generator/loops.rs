//! Draws loops. Those that data decides and that may be unrolled end within three turns.

use std::rc::Rc;

use super::constructs::Construct;
use super::place::Place;
use super::state::{Fixedness, Generator, Visible};
use crate::oracles::programs::tree::{Class, Expr, Loop, LoopForm, Statement, Variable};
use crate::oracles::programs::types::Type;

/// Enough for every loop and recursion that data decides.
pub const UNWIND: usize = 4;

pub fn plain_loop(form: LoopForm, test: Option<Expr>, body: Vec<Statement>) -> Statement {
    Statement::Loop(Box::new(Loop {
        form,
        start: None,
        test,
        step: None,
        body,
    }))
}

fn step(counter: &Rc<Variable>, operator: &'static str) -> Statement {
    Statement::Step {
        target: Expr::read(counter),
        operator,
        is_prefix: false,
    }
}

/// `for (counter = 0; counter < end; counter++)`, which declares a counter that is local.
pub fn upward_for(counter: &Rc<Variable>, end: Expr, body: Vec<Statement>) -> Statement {
    let start = match counter.class {
        Class::Local => Statement::declare(counter, Some(Expr::number(0))),
        _ => Statement::Assign(Expr::read(counter), None, Expr::number(0)),
    };
    Statement::Loop(Box::new(Loop {
        form: LoopForm::For,
        start: Some(start),
        test: Some(Expr::read(counter).with("<", end)),
        step: Some(step(counter, "+")),
        body,
    }))
}

/// `for (counter = from; counter != 0; counter--)`.
fn downward_for(counter: &Rc<Variable>, from: Expr, body: Vec<Statement>) -> Statement {
    Statement::Loop(Box::new(Loop {
        form: LoopForm::For,
        start: Some(Statement::declare(counter, Some(from))),
        test: Some(Expr::read(counter).with("!=", Expr::number(0))),
        step: Some(step(counter, "-")),
        body,
    }))
}

impl Generator<'_> {
    pub fn global_counters(&self, place: Place) -> Vec<Visible> {
        let mut counters = self.assignable(place, &Type::is_integer);
        counters.retain(|it| it.variable.class == Class::Register && it.variable.ty.is_integer());
        counters
    }

    pub fn counter(&mut self, class: Class) -> Rc<Variable> {
        let int = Type::integer(true, self.int_width).spelt("int");
        let ty = self
            .tape
            .one_of(&[int, Type::uint(2), Type::integer(true, 4)]);
        self.variable("i", ty, class)
    }

    fn body_with(
        &mut self,
        counter: &Rc<Variable>,
        fixedness: Fixedness,
        place: Place,
    ) -> Vec<Statement> {
        self.scope(|this| {
            this.reveal_counter(counter, fixedness);
            this.statements(place.in_loop())
        })
    }

    pub fn repetition(&mut self, construct: Construct, place: Place) -> Vec<Statement> {
        let repetition = match construct {
            Construct::CountedFor => {
                let counter = self.counter(Class::Local);
                let mut end = self.bound();
                if self.tape.chance(10) && place.copies == 1 && counter.ty.is_signed() {
                    // Constants decide it, so it is unrolled fully.
                    end = Expr::number(UNWIND + 2);
                }
                let fixedness = if place.may_take_cycles() {
                    Fixedness::Either
                } else {
                    Fixedness::Fixed
                };
                let body = self.body_with(&counter, fixedness, place);
                if self.tape.chance(25) {
                    downward_for(&counter, end, body)
                } else {
                    upward_for(&counter, end, body)
                }
            }
            Construct::DataFor => {
                let counter = self.counter(Class::Local);
                let end = Expr::Cast(Type::uint(2), Box::new(self.expr(place.in_loop(), 1)));
                upward_for(
                    &counter,
                    end,
                    self.body_with(&counter, Fixedness::Either, place),
                )
            }
            Construct::GlobalFor => {
                let counter = self.pick_variable(&self.global_counters(place));
                upward_for(&counter, self.bound(), self.block(place.in_loop()))
            }
            Construct::WaitingLoop => {
                let form = self
                    .tape
                    .one_of(&[LoopForm::While, LoopForm::For, LoopForm::DoWhile]);
                let mut test = self.test(place, 1);
                if self.tape.chance(70) {
                    // So that the code after the loop runs too.
                    test = self.input_bit().with("&&", test);
                }
                plain_loop(form, Some(test), self.block(place.in_loop()))
            }
            _ => return self.countdown(construct, place),
        };
        vec![repetition]
    }

    /// A counter, and a loop whose body first brings it nearer to 0.
    fn countdown(&mut self, construct: Construct, place: Place) -> Vec<Statement> {
        let counter = self.variable("n", Type::uint(2), Class::Local);
        let declaration = Statement::declare(&counter, Some(self.expr(place, 1)));
        let goes_on = Expr::read(&counter).with("!=", Expr::number(0));
        let body = self.body_with(&counter, Fixedness::Either, place);
        let after = |first: Vec<Statement>| [first, body].concat();
        let repetition = match construct {
            Construct::CountedWhile => plain_loop(
                LoopForm::While,
                Some(goes_on),
                after(vec![step(&counter, "-")]),
            ),
            Construct::CountedDoWhile => {
                let halve = Statement::Assign(Expr::read(&counter), Some(">>"), Expr::number(1));
                plain_loop(LoopForm::DoWhile, Some(goes_on), after(vec![halve]))
            }
            _ => {
                let exit =
                    Statement::If(goes_on, vec![step(&counter, "-")], vec![Statement::Break]);
                let heads = [
                    (LoopForm::For, None),
                    (LoopForm::While, Some(Expr::truth())),
                ];
                let (form, test) = self.tape.one_of(&heads);
                plain_loop(form, test, after(vec![exit]))
            }
        };
        vec![declaration, repetition]
    }
}
