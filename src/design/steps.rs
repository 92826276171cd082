//! Statements after start-up, where each assignment to a register and each `@do_together` takes a cycle.
//!
//! No register changes within a cycle, so each test has one value in it. In a cycle, control leaves
//! the *point* where it rested, runs through tests and jumps, and takes the first step that it meets.
//! The program counter names the point. Steps that go on in the same way share one, so a program
//! that is one loop around one step has a single point and no counter.

use std::rc::Rc;

use super::elaborator::{Elaborator, Sight, Storage, Variable};
use crate::aig::{Aig, Lit, Reset, Word};
use crate::source::{Diagnostic, Fallible, Span};
use crate::syntax::ast::{Class, Declaration, Expr, ExprKind, Loop, Statement, StatementKind};

#[derive(Clone, Copy, PartialEq, Eq)]
struct PointId(usize);

struct Point {
    /// A placeholder: control rests here at the start of the cycle.
    rests: Lit,
    /// Control rests here in the next cycle.
    arrives: Lit,
}

#[derive(Clone, Copy)]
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
    Break,
    Continue,
}

struct Turns {
    test: LeafId,
    holds: Lit,
    body: Flow,
    step: Flow,
    /// The point before the test.
    head: PointId,
}

/// When control leaves a flow, by each way out.
#[derive(Clone, Copy)]
struct Exits {
    falls: Lit,
    breaks: Lit,
    continues: Lit,
}

impl Exits {
    fn falling(falls: Lit) -> Exits {
        Exits { falls, breaks: Lit::FALSE, continues: Lit::FALSE }
    }

    fn or(self, other: Exits, aig: &mut Aig) -> Exits {
        let (falls, breaks) = (aig.or(self.falls, other.falls), aig.or(self.breaks, other.breaks));
        Exits { falls, breaks, continues: aig.or(self.continues, other.continues) }
    }
}

impl Flow {
    /// Makes the steps after which this flow ends go on from `point`.
    fn end_at(&mut self, point: PointId) {
        match self {
            Flow::Step(_, after) => *after = point,
            Flow::Sequence(flows) => flows.last_mut().into_iter().for_each(|last| last.end_at(point)),
            Flow::Branch(arms, otherwise) => {
                arms.iter_mut().map(|(_, _, arm)| arm).chain([&mut **otherwise]).for_each(|arm| arm.end_at(point));
            }
            _ => {}
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Entry {
    /// Also follow the control that rests inside the flow.
    Resuming,
    Fresh,
}

struct Stepper<'e, 'a, 's> {
    elaborator: &'e mut Elaborator<'a>,
    points: Vec<Point>,
    /// The points that lie before a loop's test, and not after a step of their own.
    heads: Vec<bool>,
    leaves: Vec<Leaf<'s>>,
    /// The instant leaves that control passes, in the order in which it does.
    visits: Vec<(LeafId, Lit)>,
    steps: Vec<LeafId>,
}

impl Elaborator<'_> {
    /// Runs one cycle of `statements`. Gives the cycle in which they end.
    pub fn run_steps(&mut self, statements: &[&Statement]) -> Fallible<Lit> {
        let mut stepper =
            Stepper { elaborator: self, points: vec![], heads: vec![], leaves: vec![], visits: vec![], steps: vec![] };
        let flows = statements.iter().map(|statement| stepper.lower(statement)).collect::<Fallible<Vec<Flow>>>()?;
        let (start, begins) = match flows.first() {
            Some(Flow::Loop(turns)) => (turns.head, Lit::FALSE),
            _ => {
                let start = stepper.point();
                (start, stepper.points[start.0].rests)
            }
        };
        let ends = stepper.follow(&Flow::Sequence(flows), begins, Entry::Resuming).falls;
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

impl<'s> Stepper<'_, '_, 's> {
    fn point(&mut self) -> PointId {
        self.points.push(Point { rests: self.elaborator.aig.input(), arrives: Lit::FALSE });
        self.heads.push(false);
        PointId(self.points.len() - 1)
    }

    fn leaf(&mut self, work: Work<'s>, span: Span) -> LeafId {
        self.leaves.push(Leaf { work, span, locals: self.elaborator.locals.clone(), reached: Lit::FALSE });
        LeafId(self.leaves.len() - 1)
    }

    fn step(&mut self, work: Work<'s>, span: Span) -> Flow {
        let leaf = self.leaf(work, span);
        self.steps.push(leaf);
        Flow::Step(leaf, self.point())
    }

    fn test<T>(&mut self, span: Span, evaluate: impl FnOnce(&mut Elaborator) -> Fallible<T>) -> Fallible<(LeafId, T)> {
        let reached = self.elaborator.aig.input();
        let value = self.elaborator.whenever(reached, |elaborator| {
            elaborator.note_execution(span);
            evaluate(elaborator)
        })?;
        Ok((self.leaf(Work::Test(reached), span), value))
    }

    fn lower_all(&mut self, statements: impl IntoIterator<Item = &'s Statement>) -> Fallible<Flow> {
        let outer = self.elaborator.locals.len();
        let flows = statements.into_iter().map(|statement| self.lower(statement)).collect::<Fallible<_>>()?;
        self.elaborator.locals.truncate(outer);
        Ok(Flow::Sequence(flows))
    }

    fn lower(&mut self, statement: &'s Statement) -> Fallible<Flow> {
        let (span, work) = (statement.span, Work::Statement(statement));
        Ok(match &statement.kind {
            StatementKind::Block(statements) => self.lower_all(statements)?,
            StatementKind::Declare(declarations) => {
                Flow::Sequence(declarations.iter().map(|declared| self.declare(declared)).collect::<Fallible<_>>()?)
            }
            StatementKind::Together(_) => self.step(work, span),
            StatementKind::Assign(_) | StatementKind::Call(_) if self.writes_register(statement)? => {
                self.step(work, span)
            }
            StatementKind::Assign(_) | StatementKind::Call(_) | StatementKind::Directive(_) => {
                Flow::Instant(self.leaf(work, span))
            }
            StatementKind::Loop(_) if statement.holds_only_directives() => Flow::Instant(self.leaf(work, span)),
            StatementKind::Loop(repeated) => self.lower_loop(repeated, span)?,
            StatementKind::If(arms, otherwise) => {
                let (mut lowered, mut otherwise) = (vec![], otherwise.as_deref());
                for (test, arm) in arms {
                    let (test, holds) = self.test(test.span, |elaborator| elaborator.condition(test))?;
                    lowered.push((test, holds, self.lower_all((holds != Lit::FALSE).then_some(arm))?));
                    if holds == Lit::TRUE {
                        otherwise = None;
                        break;
                    }
                }
                Flow::Branch(lowered, Box::new(self.lower_all(otherwise)?))
            }
            StatementKind::Switch(subject, cases) => {
                let (test, (entries, unmatched)) =
                    self.test(subject.span, |elaborator| elaborator.entries(subject, cases))?;
                let cases = cases.iter().zip(entries).map(|(case, entry)| Ok((entry, self.lower_all(&case.body)?)));
                Flow::Switch { test, cases: cases.collect::<Fallible<_>>()?, unmatched }
            }
            StatementKind::Break => Flow::Break,
            StatementKind::Continue => Flow::Continue,
            StatementKind::Return(_) => return Err(Diagnostic::at(span, "`return` needs a function")),
        })
    }

    fn lower_loop(&mut self, repeated: &'s Loop, span: Span) -> Fallible<Flow> {
        let outer = self.elaborator.locals.len();
        let mut flows = repeated.start.iter().map(|start| self.lower(start)).collect::<Fallible<Vec<Flow>>>()?;
        let test = repeated.test.as_ref();
        let evaluate = |elaborator: &mut Elaborator| test.map_or(Ok(Lit::TRUE), |test| elaborator.condition(test));
        let (test, holds) = self.test(test.map_or(span, |test| test.span), evaluate)?;
        let mut body = self.lower_all((holds != Lit::FALSE).then_some(&repeated.body))?;
        let (mut step, head) = (self.lower_all(&repeated.step)?, self.point());
        self.heads[head.0] = true;
        if repeated.step.is_empty() { &mut body } else { &mut step }.end_at(head);
        self.elaborator.locals.truncate(outer);
        let turns = Flow::Loop(Box::new(Turns { test, holds, body, step, head }));
        if flows.is_empty() {
            return Ok(turns);
        }
        flows.push(turns);
        Ok(Flow::Sequence(flows))
    }

    /// A local that lives across cycles is a register, and giving it its value takes one.
    fn declare(&mut self, declaration: &'s Declaration) -> Fallible<Flow> {
        let (elaborator, name) = (&mut *self.elaborator, &declaration.name);
        if declaration.class == Class::Constant {
            let constant = elaborator.global_constant(declaration, None)?;
            elaborator.locals.push(constant);
            return Ok(Flow::Sequence(vec![]));
        }
        let place = elaborator.sources.place(name.span);
        let register = elaborator.signal(declaration, &format!("{}@{}:{}", name.text, place.line, place.column))?;
        elaborator.finish_start_up();
        let work = declaration.value.as_ref().map(|value| Work::Initialise(register.clone(), value));
        let flow = work.map_or(Flow::Sequence(vec![]), |work| self.step(work, name.span));
        self.elaborator.locals.push(register);
        Ok(flow)
    }

    fn writes_register(&mut self, statement: &Statement) -> Fallible<bool> {
        if let StatementKind::Assign(assignment) = &statement.kind {
            let mut target = &assignment.target;
            loop {
                target = match &target.kind {
                    ExprKind::Index(parts) => &parts[0],
                    ExprKind::Slice(parts) => &parts[0],
                    ExprKind::Name(name, scope) => {
                        return Ok(matches!(
                            self.elaborator.lookup(name, *scope, target.span)?.storage,
                            Storage::Register(_)
                        ));
                    }
                    _ => return Ok(false),
                }
            }
        }
        // Try the call, and take back all that it did.
        let elaborator = &mut *self.elaborator;
        let saved = (elaborator.path.clone(), elaborator.hazards.clone(), elaborator.journal.clone());
        let (writes, directives) = (elaborator.register_writes, elaborator.directives.len());
        elaborator.seeing(Sight::Latest, |elaborator| elaborator.execute(statement))?;
        (elaborator.path, elaborator.hazards, elaborator.journal) = saved;
        elaborator.directives.truncate(directives);
        Ok(elaborator.register_writes > writes)
    }

    fn reach(&mut self, leaf: LeafId, control: Lit) {
        let reached = &mut self.leaves[leaf.0].reached;
        *reached = self.elaborator.aig.or(*reached, control);
    }

    fn arrive(&mut self, point: PointId, control: Lit) {
        let arrives = &mut self.points[point.0].arrives;
        *arrives = self.elaborator.aig.or(*arrives, control);
    }

    /// Follows the control that enters `flow` in this cycle when `control` holds.
    fn follow(&mut self, flow: &Flow, mut control: Lit, entry: Entry) -> Exits {
        let nowhere = Exits::falling(Lit::FALSE);
        match flow {
            _ if control == Lit::FALSE && entry == Entry::Fresh => nowhere,
            Flow::Step(leaf, after) => {
                self.reach(*leaf, control);
                self.arrive(*after, control);
                let resumes = entry == Entry::Resuming && !self.heads[after.0];
                Exits::falling(if resumes { self.points[after.0].rests } else { Lit::FALSE })
            }
            Flow::Instant(leaf) => {
                self.reach(*leaf, control);
                self.visits.extend((control != Lit::FALSE).then_some((*leaf, control)));
                Exits::falling(control)
            }
            Flow::Break => Exits { breaks: control, ..nowhere },
            Flow::Continue => Exits { continues: control, ..nowhere },
            Flow::Sequence(flows) => flows.iter().fold(Exits::falling(control), |before, flow| {
                self.follow(flow, before.falls, entry)
                    .or(Exits { falls: Lit::FALSE, ..before }, &mut self.elaborator.aig)
            }),
            Flow::Branch(arms, otherwise) => {
                let mut exits = nowhere;
                for (test, holds, arm) in arms {
                    self.reach(*test, control);
                    let taken = self.elaborator.aig.and(control, *holds);
                    control = self.elaborator.aig.and(control, !*holds);
                    exits = self.follow(arm, taken, entry).or(exits, &mut self.elaborator.aig);
                }
                self.follow(otherwise, control, entry).or(exits, &mut self.elaborator.aig)
            }
            Flow::Switch { test, cases, unmatched } => {
                self.reach(*test, control);
                let exits = cases.iter().fold(nowhere, |before, (entered, case)| {
                    let aig = &mut self.elaborator.aig;
                    let entered = aig.and(control, *entered);
                    let entered = aig.or(entered, before.falls);
                    self.follow(case, entered, entry)
                        .or(Exits { falls: Lit::FALSE, ..before }, &mut self.elaborator.aig)
                });
                let skips = self.elaborator.aig.and(control, *unmatched);
                Exits {
                    falls: self.elaborator.aig.any([exits.falls, exits.breaks, skips]),
                    breaks: Lit::FALSE,
                    ..exits
                }
            }
            Flow::Loop(turns) => {
                let mut breaks = Lit::FALSE;
                if entry == Entry::Resuming {
                    let rest = self.follow_turn(turns, Lit::FALSE, Entry::Resuming);
                    (control, breaks) =
                        (self.elaborator.aig.any([control, rest.falls, self.points[turns.head.0].rests]), rest.breaks);
                }
                self.reach(turns.test, control);
                let aig = &mut self.elaborator.aig;
                let (enters, leaves) = (aig.and(control, turns.holds), aig.and(control, !turns.holds));
                let turn = self.follow_turn(turns, enters, Entry::Fresh);
                // A turn takes at least one cycle, so one that has met no step waits for the next.
                self.arrive(turns.head, turn.falls);
                Exits::falling(self.elaborator.aig.any([leaves, breaks, turn.breaks]))
            }
        }
    }

    fn follow_turn(&mut self, turns: &Turns, control: Lit, entry: Entry) -> Exits {
        let body = self.follow(&turns.body, control, entry);
        let finished = self.elaborator.aig.or(body.falls, body.continues);
        Exits { breaks: body.breaks, ..self.follow(&turns.step, finished, entry) }
    }

    /// Builds the program counter, in which `start` is number 0.
    fn count_points(&mut self, start: PointId) {
        let elaborator = &mut *self.elaborator;
        let (used, unused): (Vec<_>, Vec<_>) = self
            .points
            .iter()
            .enumerate()
            .filter(|&(index, _)| index != start.0)
            .partition(|(_, point)| point.arrives != Lit::FALSE);
        unused.iter().for_each(|(_, point)| elaborator.define(point.rests, Lit::FALSE));
        let used: Vec<&Point> =
            [&self.points[start.0]].into_iter().chain(used.into_iter().map(|(_, point)| point)).collect();
        let latches: Vec<Lit> =
            (0..used.len().next_power_of_two().ilog2()).map(|_| elaborator.aig.latch(Reset::Zero)).collect();
        let counter = Word::new(latches.clone(), crate::aig::Signedness::Unsigned);
        for (number, point) in used.iter().enumerate() {
            let rests = elaborator.aig.equal(&counter, &number.into());
            elaborator.define(point.rests, rests);
        }
        for (bit, latch) in latches.into_iter().enumerate() {
            let with_bit = used.iter().enumerate().filter(|(number, _)| number >> bit & 1 == 1);
            let next = elaborator.aig.any(with_bit.map(|(_, point)| point.arrives));
            elaborator.aig.set_next(latch, next);
        }
    }

    /// Executes the leaves. A later write wins, and in any cycle the step comes last.
    fn run_leaves(&mut self) -> Fallible<()> {
        let is_directive =
            |leaf: &Leaf| matches!(leaf.work, Work::Statement(statement) if statement.holds_only_directives());
        let instants = self
            .visits
            .iter()
            .map(|&(id, control)| (&self.leaves[id.0], control))
            .filter(|(leaf, _)| !is_directive(leaf));
        let once =
            self.steps.iter().map(|id| &self.leaves[id.0]).chain(self.leaves.iter().filter(|leaf| is_directive(leaf)));
        for (leaf, control) in instants.chain(once.map(|leaf| (leaf, leaf.reached))) {
            self.elaborator.run_leaf(leaf, control)?;
        }
        for leaf in &self.leaves {
            if let Work::Test(placeholder) = leaf.work {
                self.elaborator.define(placeholder, leaf.reached);
            }
        }
        if let Some(dead) =
            self.leaves.iter().find(|leaf| leaf.reached == Lit::FALSE && !matches!(leaf.work, Work::Test(_)))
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
        self.whenever(control, |this| match &leaf.work {
            Work::Statement(call @ Statement { kind: StatementKind::Call(_), .. }) => {
                this.seeing(Sight::Latest, |this| this.execute(call))
            }
            Work::Statement(statement) => this.execute(statement),
            Work::Initialise(register, value) => this.initialise(register, value),
            Work::Test(_) => Ok(()),
        })?;
        if !std::mem::take(&mut self.jumps).is_empty() {
            let error = Diagnostic::at(leaf.span, "`break` and `continue` cannot leave a `@do_together` block");
            return Err(error.help("test the condition after the block, or skip the rest of it with `if`"));
        }
        self.locals.clear();
        self.path.join(&mut self.aig, !control, skipped);
        Ok(())
    }
}
