//! Statements after start-up, where each assignment to a register and each `@do_together` takes a cycle.
//!
//! No register changes within a cycle, so each test has one value in it. In a cycle, control leaves
//! the *point* where it rested, runs through tests and jumps, and takes the first step that it meets.
//! The program counter names the point. Steps that go on in the same way share one, so a program
//! that is one loop around one step has a single point and no counter.

mod follow;
mod lower;

use std::rc::Rc;

use self::follow::Entry;
use super::elaborator::{Elaborator, Variable};
use crate::aig::{Lit, Reset, Word};
use crate::lang::syntax::ast::{Expr, Statement};
use crate::source::{Diagnostic, Fallible, Span};

#[derive(Clone, Copy, PartialEq, Eq)]
struct PointId(usize);

struct Point {
    /// A placeholder: control rests here at the start of the cycle.
    rests: Lit,
    /// Control rests here in the next cycle.
    arrives: Lit,
    /// It lies before a loop's test, and not after a step of its own.
    is_head: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct LeafId(usize);

enum Work<'s> {
    Statement(&'s Statement),
    Initialise(Rc<Variable>, &'s Expr),
    /// A test, which is evaluated already. Its placeholder says when.
    Test(Lit),
}

struct Leaf<'s> {
    work: Work<'s>,
    span: Span,
    locals: Vec<Rc<Variable>>,
    epoch: usize,
    reached: Lit,
}

enum Flow {
    /// Takes the cycle, and goes on from the point.
    Step(LeafId, PointId),
    Instant(LeafId),
    Sequence(Vec<Flow>),
    /// Each arm with its test, and what happens if none holds.
    Branch(Vec<(LeafId, Lit, Flow)>, Box<Flow>),
    Switch {
        test: LeafId,
        cases: Vec<(Lit, Flow)>,
        unmatched: Lit,
    },
    Loop(Box<Turns>),
    Call(Box<Flow>),
    Break,
    Continue,
    Return,
}

struct Turns {
    test: LeafId,
    holds: Lit,
    body: Flow,
    step: Flow,
    /// The point before the test.
    head: PointId,
}

impl Flow {
    /// Makes the steps after which this flow ends go on from `point`.
    fn end_at(&mut self, point: PointId) {
        match self {
            Flow::Step(_, after) => *after = point,
            Flow::Call(body) => body.end_at(point),
            Flow::Sequence(flows) => flows
                .last_mut()
                .into_iter()
                .for_each(|last| last.end_at(point)),
            Flow::Branch(arms, otherwise) => {
                arms.iter_mut()
                    .map(|(_, _, arm)| arm)
                    .chain([&mut **otherwise])
                    .for_each(|arm| arm.end_at(point));
            }
            _ => {}
        }
    }
}

struct Stepper<'e, 'a> {
    elaborator: &'e mut Elaborator<'a>,
    points: Vec<Point>,
    leaves: Vec<Leaf<'a>>,
    /// The instant leaves that control passes, in the order in which it does.
    visits: Vec<(LeafId, Lit)>,
    /// The leaves that are executed once, however often control passes them: steps and directives.
    once: Vec<LeafId>,
    /// The calls whose bodies are being lowered.
    calls: usize,
}

impl<'a> Elaborator<'a> {
    /// Runs one cycle of `statements`. Gives the cycle in which they end.
    pub fn run_steps(&mut self, statements: &[&'a Statement]) -> Fallible<Lit> {
        let mut stepper = Stepper {
            elaborator: self,
            points: vec![],
            leaves: vec![],
            visits: vec![],
            once: vec![],
            calls: 0,
        };
        let flows = statements
            .iter()
            .map(|statement| stepper.lower(statement))
            .collect::<Fallible<Vec<Flow>>>()?;
        let (start, begins) = match flows.first() {
            Some(Flow::Loop(turns)) => (turns.head, Lit::FALSE),
            _ => {
                let start = stepper.point();
                (start, stepper.points[start.0].rests)
            }
        };
        let ends = stepper
            .follow(&Flow::Sequence(flows), begins, Entry::Resuming)
            .falls;
        if ends != Lit::FALSE {
            let ended = stepper.point();
            stepper.arrive(ended, ends);
            stepper.arrive(ended, stepper.points[ended.0].rests);
        }
        stepper.count_points(start);
        stepper.run_leaves()?;
        Ok(ends)
    }
}

impl Stepper<'_, '_> {
    /// Builds the program counter, in which `start` is number 0.
    fn count_points(&mut self, start: PointId) {
        let elaborator = &mut *self.elaborator;
        let (used, unused): (Vec<_>, Vec<_>) = self
            .points
            .iter()
            .enumerate()
            .filter(|&(index, _)| index != start.0)
            .partition(|(_, point)| point.arrives != Lit::FALSE);
        unused
            .iter()
            .for_each(|(_, point)| elaborator.define(point.rests, Lit::FALSE));
        let used: Vec<&Point> = [&self.points[start.0]]
            .into_iter()
            .chain(used.into_iter().map(|(_, point)| point))
            .collect();
        let latches: Vec<Lit> = (0..used.len().next_power_of_two().ilog2())
            .map(|_| elaborator.aig.latch(Reset::Zero))
            .collect();
        let counter = Word::new(latches.clone(), crate::aig::Signedness::Unsigned);
        for (number, point) in used.iter().enumerate() {
            let rests = elaborator.aig.equal(&counter, &number.into());
            elaborator.define(point.rests, rests);
        }
        for (bit, latch) in latches.into_iter().enumerate() {
            let with_bit = used
                .iter()
                .enumerate()
                .filter(|(number, _)| number >> bit & 1 == 1);
            let next = elaborator.aig.any(with_bit.map(|(_, point)| point.arrives));
            elaborator.aig.set_next(latch, next);
        }
    }

    /// Executes the leaves. A later write wins, and in any cycle the step comes last.
    fn run_leaves(&mut self) -> Fallible<()> {
        let instants = self
            .visits
            .iter()
            .copied()
            .filter(|(id, _)| self.once.binary_search(id).is_err());
        let cut_in_tests = self.elaborator.cut;
        for (id, control) in
            instants.chain(self.once.iter().map(|&id| (id, self.leaves[id.0].reached)))
        {
            let cut_in_others = std::mem::replace(&mut self.elaborator.cut, cut_in_tests);
            self.elaborator.run_leaf(&self.leaves[id.0], control)?;
            self.elaborator.cut = self.elaborator.aig.or(self.elaborator.cut, cut_in_others);
        }
        for leaf in &self.leaves {
            if let Work::Test(placeholder) = leaf.work {
                self.elaborator.define(placeholder, leaf.reached);
            }
        }
        if let Some(dead) = self
            .leaves
            .iter()
            .find(|leaf| leaf.reached == Lit::FALSE && !matches!(leaf.work, Work::Test(_)))
        {
            self.elaborator.warn(
                "unreachable-code",
                dead.span,
                "this never runs".into(),
                "control cannot get past what comes before it",
            );
        }
        Ok(())
    }
}

impl Elaborator<'_> {
    fn run_leaf(&mut self, leaf: &Leaf, control: Lit) -> Fallible<()> {
        self.charge(self.path.store.copy_steps(), 0, leaf.span)?;
        let skipped = self.path.clone();
        self.locals.clone_from(&leaf.locals);
        self.epoch = leaf.epoch;
        self.whenever(control, |this| match &leaf.work {
            Work::Statement(statement) => this.execute(statement),
            Work::Initialise(register, value) => this.initialise(register, value),
            Work::Test(_) => Ok(()),
        })?;
        if !std::mem::take(&mut self.jumps).is_empty() {
            let error = Diagnostic::at(
                leaf.span,
                "`break` and `continue` cannot leave a `@do_together` block",
            );
            return Err(
                error.help("test the condition after the block, or skip the rest of it with `if`")
            );
        }
        self.locals.clear();
        self.path.join(&mut self.aig, !control, skipped);
        Ok(())
    }
}
