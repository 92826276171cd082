//! The operators of sequences.

use super::lowering::Lowering;
use crate::limits;
use crate::property::{Automaton, Sere, Term, Times};
use crate::source::{Diagnostic, Fallible};
use crate::stack::with_room;
use crate::verilog::design::Assignment;
use crate::verilog::design::temporal::{Sequence, SequenceKind};

const ANY_NUMBER: Times = Times {
    fewest: 0,
    most: None,
};

impl Lowering<'_> {
    pub fn automaton(&mut self, sequence: &Sequence) -> Fallible<Automaton> {
        let sere = self.sere(sequence)?;
        self.at(sequence.span).automaton(&sere)
    }

    pub(super) fn sere(&mut self, sequence: &Sequence) -> Fallible<Sere> {
        use SequenceKind::*;
        self.charge(sequence.span)?;
        with_room(|| {
            Ok(match &sequence.kind {
                Boolean(expr) => self.tick_with(self.term(expr)),
                Delays(first, rest) => self.delays(first.as_deref(), rest)?,
                Repeat(body, times) => self.sere(body)?.repeated(*times),
                Goto(event, times) => self.goto(self.term(event), *times),
                Scattered(event, times) => {
                    let event = self.term(event);
                    Sere::Concat(vec![self.goto(event, *times), self.ticks_with(!event)])
                }
                Or(operands) => Sere::Either(self.seres(operands)?),
                And(operands) => Sere::Both(self.seres(operands)?),
                Intersect(operands) => Sere::Intersect(self.seres(operands)?),
                Within(operands) => {
                    let [inner, outer] = &**operands;
                    let padding = self.any_tick().repeated(ANY_NUMBER);
                    let padded = Sere::Concat(vec![padding.clone(), self.sere(inner)?, padding]);
                    Sere::Intersect(vec![padded, self.sere(outer)?])
                }
                Throughout(condition, inner) => {
                    let meanwhile = self.ticks_with(self.term(condition));
                    Sere::Intersect(vec![meanwhile, self.sere(inner)?])
                }
                FirstMatch(inner) => Sere::FirstMatch(Box::new(self.sere(inner)?)),
                Assigning(inner, items) => self.assigning(inner, items)?,
                Initialised(items, inner) => self.initialised(items, inner)?,
            })
        })
    }

    fn assigning(&mut self, inner: &Sequence, items: &[Assignment]) -> Fallible<Sere> {
        if admits_empty(inner) {
            let message = "this can match the empty stretch, which has no cycle for an assignment";
            return Err(Diagnostic::at(inner.span, message));
        }
        let at_end = Sere::cycle(self.booleans.assigning(items));
        Ok(Sere::Fuse(vec![self.sere(inner)?, at_end]))
    }

    fn initialised(&mut self, items: &[Assignment], inner: &Sequence) -> Fallible<Sere> {
        let at_start = self.tick_with(self.booleans.assigning(items));
        let fused = Sere::Fuse(vec![at_start, self.sere(inner)?]);
        Ok(match admits_empty(inner) {
            true => fused.repeated(Times::between(0, 1)),
            false => fused,
        })
    }

    fn seres(&mut self, sequences: &[Sequence]) -> Fallible<Vec<Sere>> {
        sequences.iter().map(|each| self.sere(each)).collect()
    }

    /// Any number of ticks, also none.
    fn ticks_with(&mut self, term: Term) -> Sere {
        self.tick_with(term).repeated(ANY_NUMBER)
    }

    fn goto(&mut self, event: Term, times: Times) -> Sere {
        Sere::Concat(vec![self.ticks_with(!event), self.tick_with(event)]).repeated(times)
    }

    /// So many ticks, as parts of a concatenation.
    fn pause(&mut self, times: Times) -> Option<Sere> {
        (times.most != Some(0)).then(|| self.any_tick().repeated(times))
    }

    fn delays(&mut self, first: Option<&Sequence>, rest: &[(Times, Sequence)]) -> Fallible<Sere> {
        // These are the parts of a concatenation.
        let mut so_far = vec![];
        let mut may_be_empty = true;
        if let Some(first) = first {
            so_far.push(self.sere(first)?);
            may_be_empty = admits_empty(first);
        }
        let mut fusions = 0;
        for (delay, operand) in rest {
            let is_leading = so_far.is_empty();
            if delay.fewest > 0 {
                so_far.extend(is_leading.then(|| self.any_tick()));
                so_far.extend(self.pause(one_less(*delay)));
                so_far.push(self.sere(operand)?);
            } else if is_leading {
                so_far.extend(self.pause(*delay));
                so_far.push(self.sere(operand)?);
            } else {
                fusions += 1;
                ensure_shallow(fusions, operand)?;
                so_far = vec![self.overlapping(so_far, may_be_empty, *delay, operand)?];
            }
            may_be_empty &= keeps_empty(*delay, is_leading) && admits_empty(operand);
        }
        Ok(concatenation(so_far))
    }

    /// `left ##[0:n] right`. An empty side has no cycle to share, so it needs a delay of one more.
    fn overlapping(
        &mut self,
        mut left: Vec<Sere>,
        left_may_be_empty: bool,
        delay: Times,
        right: &Sequence,
    ) -> Fallible<Sere> {
        let lowered = self.sere(right)?;
        let Some(pause) = self.pause(delay) else {
            return Ok(Sere::Fuse(vec![concatenation(left), lowered]));
        };
        if left_may_be_empty && !admits_empty(right) {
            left.push(pause);
            return Ok(Sere::Fuse(vec![concatenation(left), lowered]));
        }
        let after_left = Sere::Concat(vec![pause, lowered]);
        let fused = Sere::Fuse(vec![concatenation(left), after_left]);
        if !left_may_be_empty {
            return Ok(fused);
        }
        let mut without_left = Vec::from_iter(self.pause(one_less(delay)));
        without_left.push(self.sere(right)?);
        Ok(Sere::Either(vec![fused, concatenation(without_left)]))
    }
}

fn concatenation(parts: Vec<Sere>) -> Sere {
    match <[Sere; 1]>::try_from(parts) {
        Ok([only]) => only,
        Err(parts) => Sere::Concat(parts),
    }
}

/// The ticks between the two sides of a delay that is not 0.
fn one_less(delay: Times) -> Times {
    Times {
        fewest: delay.fewest.saturating_sub(1),
        most: delay.most.map(|most| most - 1),
    }
}

/// Each `##0` in a chain puts all before it one level deeper.
fn ensure_shallow(fusions: usize, operand: &Sequence) -> Fallible<()> {
    let limit = limits::FUSIONS;
    if fusions > limit {
        let message = format!("this chain is past the limit of {limit} delays that may be 0");
        return Err(Diagnostic::past_limit(operand.span, message));
    }
    Ok(())
}

/// Whether the delay between empty matches can make an empty one.
fn keeps_empty(delay: Times, is_leading: bool) -> bool {
    match is_leading {
        true => delay.fewest == 0,
        false => delay.fewest <= 1 && delay.most != Some(0),
    }
}

fn admits_empty(sequence: &Sequence) -> bool {
    use SequenceKind::*;
    with_room(|| match &sequence.kind {
        Boolean(_) => false,
        Delays(first, rest) => {
            let is_empty = |(position, (delay, operand)): (usize, &(Times, Sequence))| {
                keeps_empty(*delay, position == 0 && first.is_none()) && admits_empty(operand)
            };
            first.as_deref().is_none_or(admits_empty) && rest.iter().enumerate().all(is_empty)
        }
        Repeat(body, times) => times.fewest == 0 || admits_empty(body),
        Goto(_, times) | Scattered(_, times) => times.fewest == 0,
        Or(operands) => operands.iter().any(admits_empty),
        And(operands) | Intersect(operands) => operands.iter().all(admits_empty),
        Within(operands) => operands.iter().all(admits_empty),
        Throughout(_, inner) | FirstMatch(inner) | Assigning(inner, _) | Initialised(_, inner) => {
            admits_empty(inner)
        }
    })
}
