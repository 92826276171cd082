//! One cycle of a process: its program counter, and the execution of what control passes.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::super::execute::Executor;
use super::super::state::{Draft, HistoryMark, Jump, Site};
use super::flow::{Action, Flow, Holder, Leaf, LeafId, Parts, PointId};
use super::follow::follow;
use super::lower::Lowerer;
use super::passage::Passage;
use super::reach::reachable_leaves;
use crate::aig::{Lit, Reset, Signedness, Word};
use crate::lang::syntax::ast::{Statement, StatementKind};
use crate::source::{Diagnostic, Fallible, Span};

/// Runs one cycle of `statements`, and gives the cycle in which they end. `instances` counts the
/// registers that each declaration has made, in any process.
pub fn run_process<'a>(
    executor: &mut Executor<'a>,
    statements: &[&'a Statement],
    instances: &mut FxHashMap<Span, usize>,
) -> Fallible<Lit> {
    let (flows, mut parts) = Lowerer::new(executor, instances).process(statements)?;
    let (start, begins) = match flows.first() {
        Some(Flow::Loop(turns)) if !turns.is_entered_at_body => (turns.head, Lit::FALSE),
        _ => {
            let begins = executor.draft.placeholder();
            (parts.add_point(begins), begins)
        }
    };
    let flow = Flow::Sequence(flows);
    let mut course = follow(executor, &mut parts, &flow, begins)?;
    if course.ends != Lit::FALSE {
        let has_ended = executor.draft.placeholder();
        parts.add_point(has_ended);
        course
            .arrivals
            .push(executor.draft.or(course.ends, has_ended));
    }
    build_counter(&mut executor.draft, &parts, &course.arrivals, start);

    let history = parts
        .tests
        .iter()
        .flat_map(|test| test.close(executor))
        .collect();
    let cut_in_tests = executor.hazards.cut;
    let mut runner = Runner {
        executor,
        parts: &parts,
        cut_in_tests,
        history,
    };
    runner.run(course.visits, &reachable_leaves(&parts, &flow))?;
    runner.refuse_stale_history()?;
    Ok(course.ends)
}

/// Numbers the points at which control can arrive, with `start` as 0, and defines when it rests
/// there.
fn build_counter(draft: &mut Draft, parts: &Parts, arrivals: &[Lit], start: PointId) {
    let mut used = vec![start.0];
    for (index, point) in parts
        .points
        .iter()
        .enumerate()
        .filter(|&(index, _)| index != start.0)
    {
        if arrivals[index] == Lit::FALSE {
            draft.define(point.rests, Lit::FALSE);
        } else {
            used.push(index);
        }
    }
    let width = used.len().next_power_of_two().ilog2();
    let latches: Vec<Lit> = (0..width).map(|_| draft.latch(Reset::Zero)).collect();
    let counter = Word::new(latches.clone(), Signedness::Unsigned);
    for (number, &index) in used.iter().enumerate() {
        let rests = draft.equal(&counter, &number.into());
        draft.define(parts.points[index].rests, rests);
    }
    for (bit, latch) in latches.into_iter().enumerate() {
        let with_bit = used
            .iter()
            .enumerate()
            .filter(|(number, _)| number >> bit & 1 == 1);
        let next = draft.any(with_bit.map(|(_, &index)| arrivals[index]));
        draft.set_next(latch, next);
    }
}

struct Runner<'e, 'a> {
    executor: &'e mut Executor<'a>,
    parts: &'e Parts<'a>,
    /// A cut in any test may have led to any leaf.
    cut_in_tests: Lit,
    /// The stretches of history that were read by code that runs.
    history: Vec<Range<HistoryMark>>,
}

impl Runner<'_, '_> {
    /// A later write wins. So the instants go in the order in which control passes them, and the
    /// steps after them, since a step ends its cycle. A directive writes nothing, so it may go
    /// anywhere.
    fn run(&mut self, visits: Vec<(LeafId, Passage)>, reachable: &[bool]) -> Fallible<()> {
        let leaves = &self.parts.leaves;
        let (by_visit, by_leaf) = (
            self.executor.directives.new_round(),
            self.executor.directives.new_round(),
        );
        let mut passages: Vec<Vec<Passage>> = vec![vec![]; leaves.len()];
        for (position, (id, passage)) in visits.into_iter().enumerate() {
            let leaf = &leaves[id.0];
            let passage = Passage {
                fresh: passage.fresh.among(&leaf.locals),
                ..passage
            };
            if let Action::Instant(statement) = leaf.action {
                // Properties' names are stable, and those inside an assignment have one for each
                // visit.
                let site = match statement.kind {
                    StatementKind::Assign(_) => Site {
                        round: by_visit,
                        position,
                    },
                    _ => Site {
                        round: by_leaf,
                        position: id.0,
                    },
                };
                self.run_leaf(leaf, &passage, site, reachable[id.0])?;
            }
            self.gather(leaf, &mut passages[id.0], passage);
        }

        let mut first_dead = None;
        for (position, (leaf, mut passages)) in leaves.iter().zip(passages).enumerate() {
            if passages.is_empty() || !reachable[position] {
                first_dead.get_or_insert(leaf);
            }
            match leaf.action {
                Action::Instant(statement) if passages.is_empty() => {
                    self.executor.pass_over(statement)
                }
                Action::Instant(_) => {}
                _ => {
                    // Even a leaf that never runs shows its errors and its directives.
                    passages.extend(passages.is_empty().then(Passage::never));
                    for passage in passages {
                        self.run_leaf(
                            leaf,
                            &passage,
                            Site {
                                round: by_leaf,
                                position,
                            },
                            reachable[position],
                        )?;
                    }
                }
            }
        }
        if let Some(leaf) = first_dead {
            let help = "control cannot get past what comes before it";
            self.executor
                .warnings
                .add("unreachable-code", leaf.span, "this never runs", help);
        }
        self.executor.directives.new_round();
        Ok(())
    }

    /// Adds `passage` to the others that come to `leaf`, as one with them if it can be.
    fn gather(&mut self, leaf: &Leaf, others: &mut Vec<Passage>, passage: Passage) {
        // A step is taken once in a cycle. The rest may be passed again, with other values.
        let is_step = !matches!(leaf.action, Action::Instant(_) | Action::Directive(_));
        match others
            .iter_mut()
            .find(|other| is_step || other.fresh == passage.fresh)
        {
            Some(other) => *other = other.clone().or(&mut self.executor.draft, passage),
            None => others.push(passage),
        }
    }

    fn run_leaf(
        &mut self,
        leaf: &Leaf,
        passage: &Passage,
        site: Site,
        is_reachable: bool,
    ) -> Fallible<()> {
        let executor = &mut *self.executor;
        executor.charge(executor.control.path.copy_steps(), 0, leaf.span)?;
        executor.directives.enter(site);
        let (directives, history) = (executor.directives.count(), executor.history.mark());
        let cut_in_others = std::mem::replace(&mut executor.hazards.cut, self.cut_in_tests);
        let skipped = executor.control.path.clone();

        let locals = passage.fresh.apply(&leaf.locals);
        executor.framed(locals, |executor| {
            executor.whenever(passage.when, |executor| perform(executor, leaf))
        })?;

        executor
            .control
            .path
            .join(&mut executor.draft, !passage.when, skipped);
        executor.hazards.cut = executor.draft.or(executor.hazards.cut, cut_in_others);
        if !is_reachable {
            executor.directives.mark_dead_from(directives);
        } else if !passage.is_never() {
            self.history.push(history..executor.history.mark());
        }
        Ok(())
    }

    /// The latches of a passed variable show what it was in the last call, and not what its
    /// argument was a cycle ago.
    fn refuse_stale_history(&self) -> Fallible<()> {
        let latches = self.parts.holders.iter().flat_map(Holder::latches);
        let latches: FxHashSet<_> = latches.map(Lit::var).collect();
        if latches.is_empty() {
            return Ok(());
        }
        let Executor { history, draft, .. } = &*self.executor;
        for stretch in &self.history {
            if let Some(call) =
                history.reader_of(draft, stretch.clone(), |var| latches.contains(&var))
            {
                let message = "this looks back at a parameter or a local of a function, after that has taken a cycle";
                return Err(Diagnostic::at(call, message).help("look back at a register or a wire"));
            }
        }
        Ok(())
    }
}

fn perform(executor: &mut Executor, leaf: &Leaf) -> Fallible<()> {
    let entrance = executor.control.entrance();
    match &leaf.action {
        Action::Step(statement) | Action::Instant(statement) | Action::Directive(statement) => {
            executor.execute(statement)?
        }
        Action::Initialise(register, value) => executor.initialise(register, value)?,
        Action::Adopt(register) => executor.adopt(register, leaf.span)?,
        Action::Returning(block, placeholder) => {
            executor.execute(block)?;
            let guards = executor
                .control
                .land(&mut executor.draft, Jump::Return, entrance);
            let returns = executor.draft.any(guards);
            executor.draft.define(*placeholder, returns);
        }
    }
    if executor.control.has_jumped_since(entrance) {
        let error = Diagnostic::at(
            leaf.span,
            "`break` and `continue` cannot leave a `@do_together` block",
        );
        return Err(
            error.help("test the condition after the block, or skip the rest of it with `if`")
        );
    }
    Ok(())
}
