//! Runs a concurrent assertion: its clocks and its Booleans become literals. Its monitor is built
//! later, once it is known what a cycle is.

use std::rc::Rc;

use super::control::Control;
use super::effects::{Attempted, Clock, ClockingId, Evaluated, Sample};
use super::executor::{Executor, View};
use crate::aig::{Aig, Lit, Node, Reset};
use crate::property::{Start, every_match};
use crate::source::{Diagnostic, Fallible, Span};
use crate::verilog::design::temporal::{Clocking, Formula, Leaf, PropertyKind, SequenceKind};
use crate::verilog::design::{Assertion, Edge, SequenceId};
use crate::verilog::draft::STEP;
use crate::verilog::lower::{Booleans, Lowering};
use crate::verilog::syntax::ast::Change;

impl Executor<'_> {
    pub(super) fn assertion(&mut self, assertion: &Rc<Assertion>) -> Fallible<()> {
        if self.is_constant() || self.view != View::Current {
            let message = "a concurrent assertion cannot stand in a function";
            return Err(Diagnostic::at(assertion.span, message));
        }
        let when = self.reached();
        let evaluated = match &assertion.formula {
            Ok(formula) => self.apart(|this| this.evaluate(formula)),
            Err(reason) => Err(reason.clone()),
        };
        self.effects.assertions.push(Attempted {
            assertion: assertion.clone(),
            when,
            evaluated,
        });
        Ok(())
    }

    /// Runs `task` so that the process can go on after it, however it ends.
    fn apart<T>(&mut self, task: impl FnOnce(&mut Self) -> T) -> T {
        let mut control = Control::default();
        (control.frame, control.call_depth) = (self.control.frame, self.control.call_depth);
        control.counters = self.control.counters.clone();
        let control = std::mem::replace(&mut self.control, control);
        let (mark, hazards) = (self.store.mark(), self.effects.hazards.len());
        let result = task(self);
        self.store.take_back(mark);
        // An index that is out of range does no harm while no attempt looks at it.
        self.effects.hazards.truncate(hazards);
        self.control = control;
        self.check_reads = None;
        self.evaluated = None;
        self.attempt_locals.clear();
        result
    }

    fn evaluate(&mut self, formula: &Formula) -> Fallible<Evaluated> {
        let clock = formula.clock.as_ref();
        let clock = clock.map(|clock| self.leading_clock(clock)).transpose()?;
        self.evaluated = Some(Evaluated {
            clock,
            ..Evaluated::default()
        });
        self.note_inner_clocks(&formula.inner_clocks)?;

        let asked_before = self.shared.asks_for_unknowns.len();
        let locals = self.declare_locals(&formula.locals)?;
        let mut leaves = Vec::from_iter(formula.disable.iter().map(Leaf::Boolean));
        formula
            .property
            .for_each_leaf(&mut |leaf| leaves.push(leaf));
        self.check_reads = Some(vec![]);
        let task = |this: &mut Self| this.booleans(&leaves);
        let mut booleans = match takes_one_tick(formula) {
            // Only then has an automatic variable one value throughout an attempt.
            true => self.seen_as(View::Sampled(0), task)?,
            false => self.sampled(task)?,
        };
        booleans.locals = locals;
        Ok(Evaluated {
            booleans,
            reads: self.check_reads.take().unwrap_or_default(),
            asks_for_unknowns: self.shared.asks_for_unknowns.len() > asked_before,
            ..self.evaluated.take().unwrap_or_default()
        })
    }

    fn booleans(&mut self, leaves: &[Leaf]) -> Fallible<Booleans> {
        let mut booleans = Booleans::default();
        for &leaf in leaves {
            match leaf {
                Leaf::Boolean(expr) => booleans.insert(expr, self.truth(expr)?),
                Leaf::Items(items) => booleans.insert_items(items, self.match_items(items)?),
            }
        }
        Ok(booleans)
    }

    fn note_inner_clocks(&mut self, clocks: &[Clocking]) -> Fallible<()> {
        for clock in clocks {
            let id = self.clocking(clock)?;
            if let Some(evaluated) = &mut self.evaluated {
                evaluated.inner_clocks.push((id, clock.span));
            }
        }
        Ok(())
    }

    /// One on which something ticks, and which is thus a clock of the design.
    pub(super) fn leading_clock(&mut self, clocking: &Clocking) -> Fallible<ClockingId> {
        let id = self.clocking(clocking)?;
        self.shared.clockings[id.0].get_or_insert(clocking.span);
        Ok(id)
    }

    fn clocking(&mut self, clocking: &Clocking) -> Fallible<ClockingId> {
        // To name a clock is not to read it, which would make it a reset of the process.
        let observations = self.effects.observations.take();
        let reads = self.check_reads.take();
        let clocks = self.sampled(|this| this.clocks(&clocking.edges, clocking.span));
        (self.effects.observations, self.check_reads) = (observations, reads);
        let entry = self.shared.clockings.entry(clocks?);
        let id = ClockingId(entry.index());
        entry.or_default();
        Ok(id)
    }

    /// The edges of the event control at `span`.
    pub fn clocks(&mut self, edges: &[Edge], span: Span) -> Fallible<Vec<Clock>> {
        let samples = self.effects.samples.len();
        let mut clocks = vec![];
        for edge in edges {
            let level = self.operand(&edge.signal)?[0];
            let condition = edge.condition.as_ref();
            let condition = condition.map_or(Ok(Lit::TRUE), |test| self.truth(test))?;
            let levels = match edge.change {
                Change::Rise | Change::Any => vec![level],
                Change::Fall if level == STEP => vec![level],
                Change::Fall => vec![!level],
                Change::RiseOrFall => vec![level, !level],
            };
            clocks.extend(levels.into_iter().map(|level| Clock { level, condition }));
        }
        if self.effects.samples.len() > samples {
            let message = "`$past` and its kin cannot stand in an event control";
            return Err(Diagnostic::at(span, message));
        }
        Ok(clocks)
    }

    /// `s.triggered`: the circuit that finds every match, with flip-flops for its latches.
    pub(super) fn triggered(&mut self, id: SequenceId, span: Span) -> Fallible<Lit> {
        let Some(clock) = self.evaluated.as_ref().map(|evaluated| evaluated.clock) else {
            let message = "`.triggered` is supported only in a concurrent assertion";
            return Err(Diagnostic::at(span, message));
        };
        if self.view == View::Prehistory {
            return Ok(Lit::FALSE);
        }
        let triggered = &self.design.sequences[id.0];
        self.note_inner_clocks(&triggered.clocks)?;
        let mut leaves = vec![];
        (triggered.sequence).for_each_leaf(&mut |leaf| leaves.push(leaf));
        let mut booleans = self.sampled(|this| this.booleans(&leaves))?;

        let mut matcher = Aig::default();
        let values: Vec<Lit> = booleans.lits().collect();
        booleans.map_lits(|_| matcher.input());
        let automaton = Lowering::new(&mut matcher, &booleans).automaton(&triggered.sequence)?;
        let ends = every_match(&mut matcher, &automaton, Start::whenever(Lit::TRUE));
        self.reserve(matcher.node_count(), span)?;

        let mut images: Vec<Lit> = vec![];
        let image =
            |images: &[Lit], lit: Lit| images[lit.var().index()].negate_if(lit.is_negated());
        for (_, node) in matcher.nodes() {
            images.push(match node {
                Node::False => Lit::FALSE,
                Node::Input(position) => values[position as usize],
                Node::Latch(_) => self.draft.placeholder(),
                Node::And(left, right) => {
                    self.draft.and(image(&images, left), image(&images, right))
                }
            });
        }
        let samples = matcher.latches().iter().map(|latch| Sample {
            output: images[latch.var.index()],
            input: image(&images, latch.next),
            enable: Lit::TRUE,
            initial: (latch.reset == Reset::One).into(),
            clock,
        });
        self.effects.samples.extend(samples);
        Ok(image(&images, ends))
    }
}

/// Whether it is a Boolean, or one that implies another at once.
fn takes_one_tick(formula: &Formula) -> bool {
    use crate::property::Overlap::Inclusive;
    let mut property = &formula.property;
    loop {
        match &property.kind {
            PropertyKind::Sequence(sequence, _) => {
                return matches!(sequence.kind, SequenceKind::Boolean(_));
            }
            PropertyKind::Implication(left, Inclusive, then)
                if matches!(left.kind, SequenceKind::Boolean(_)) =>
            {
                property = then;
            }
            _ => return false,
        }
    }
}
