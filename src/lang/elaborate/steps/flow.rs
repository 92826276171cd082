//! A process as a tree of steps, instants and tests, with its calls written out.

use std::rc::Rc;

use super::super::state::{PassedId, Variable};
use super::question::Test;
use crate::aig::{Aig, Lit, Word};
use crate::lang::syntax::ast::{Expr, Statement};
use crate::source::Span;

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct PointId(pub usize);

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct LeafId(pub usize);

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct TestId(pub usize);

pub enum Flow {
    /// Takes the cycle, and goes on from the point.
    Step(LeafId, PointId),
    /// A step that may return from its function.
    Returning {
        leaf: LeafId,
        after: PointId,
        returned: PointId,
    },
    Instant(LeafId),
    /// Gives variables the values of the test, at once. A constant needs no such variable.
    Bind(TestId, Vec<Option<PassedId>>),
    Sequence(Vec<Flow>),
    /// Each arm with its test, and what happens if none holds.
    Branch(Vec<(TestId, Flow)>, Box<Flow>),
    Switch(TestId, Vec<Flow>),
    Loop(Box<Turns>),
    Call(Box<Flow>),
    Break,
    Continue,
    Return,
}

pub struct Turns {
    pub test: TestId,
    pub body: Flow,
    pub step: Flow,
    /// The point before the test.
    pub head: PointId,
    /// As `do` is.
    pub is_entered_at_body: bool,
}

impl Flow {
    pub const NOTHING: Flow = Flow::Sequence(vec![]);

    /// Makes the steps after which this flow ends go on from `point`.
    pub fn end_at(&mut self, point: PointId) {
        match self {
            Flow::Step(_, after) => *after = point,
            Flow::Call(body) => body.end_at(point),
            Flow::Sequence(flows) => {
                if let Some(last) = flows.last_mut() {
                    last.end_at(point);
                }
            }
            Flow::Branch(arms, otherwise) => {
                for (_, arm) in arms {
                    arm.end_at(point);
                }
                otherwise.end_at(point);
            }
            _ => {}
        }
    }
}

pub struct Point {
    /// A placeholder: control rests here at the start of the cycle.
    pub rests: Lit,
    /// It lies before a loop's test, and not after a step of its own.
    pub is_head: bool,
}

pub enum Action<'a> {
    /// An assignment to a register, or a `@do_together` block.
    Step(&'a Statement),
    /// A block that may `return`, with a placeholder for when it does.
    Returning(&'a Statement, Lit),
    Initialise(Rc<Variable>, &'a Expr),
    /// A register takes over from the parameter of its name.
    Adopt(Rc<Variable>),
    /// An assignment to a wire, or a call that takes no time.
    Instant(&'a Statement),
    Directive(&'a Statement),
}

pub struct Leaf<'a> {
    pub action: Action<'a>,
    pub span: Span,
    pub locals: Vec<Rc<Variable>>,
}

/// The latches of a [passed](super::super::state::Passed) variable. A constant bit has none.
pub struct Holder {
    pub words: Vec<Word>,
    pub widths: Vec<usize>,
}

/// All that the flow of one process refers to.
#[derive(Default)]
pub struct Parts<'a> {
    pub points: Vec<Point>,
    pub leaves: Vec<Leaf<'a>>,
    pub tests: Vec<Test<'a>>,
    pub holders: Vec<Holder>,
}

impl Parts<'_> {
    pub fn add_point(&mut self, rests: Lit) -> PointId {
        self.points.push(Point {
            rests,
            is_head: false,
        });
        PointId(self.points.len() - 1)
    }
}

impl Holder {
    pub fn latches(&self) -> impl Iterator<Item = Lit> {
        let bits = self
            .words
            .iter()
            .zip(&self.widths)
            .flat_map(|(word, &width)| word.low_bits(width));
        bits.filter(|bit| !bit.is_constant())
    }

    /// Makes `values` the next ones when `condition` holds, whatever was written before.
    pub fn write(&self, aig: &mut Aig, condition: Lit, values: &[Word]) {
        for ((word, &width), value) in self.words.iter().zip(&self.widths).zip(values) {
            for position in 0..width {
                let bit = word.bit(position);
                if let Some(latch) = aig.as_latch(bit.var()) {
                    let next = aig.mux(condition, value.bit(position), latch.next);
                    aig.set_next(bit, next);
                }
            }
        }
    }
}
