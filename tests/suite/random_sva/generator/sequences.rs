//! Sequences. Drawing one leaves in the scope the locals that flow out of it.

use super::{Generator, Language, Locals, Scope};
use crate::random_sva::semantics::Lengths;
use crate::random_sva::tree::{Combination, Declaration, Sequence};

#[derive(Clone, Copy)]
enum Form {
    Boolean,
    RepeatedBoolean,
    Goto,
    Scattered,
    Delay,
    LeadingDelay,
    Repeat,
    Or,
    Parallel(Combination),
    Throughout,
    FirstMatch,
    Assign,
    Named,
    Argument,
}

impl Generator<'_> {
    /// One that has a match which is not empty, as 16.12.22 demands.
    pub(super) fn nondegenerate(&mut self, depth: usize) -> Sequence {
        let before = self.scope.readable.clone();
        let sequence = self.sequence(depth);
        if Lengths::of(&sequence).may_take_time {
            return sequence;
        }
        self.scope.readable.retain(|local| before.contains(local));
        let other = Sequence::Boolean(self.signal());
        Sequence::Combined(Combination::Or, sequence.into(), other.into())
    }

    /// One that has a match, and no empty one.
    pub(super) fn taking_time(&mut self, depth: usize) -> Sequence {
        let sequence = self.nondegenerate(depth);
        if !Lengths::of(&sequence).may_be_empty {
            return sequence;
        }
        let last = Sequence::Boolean(self.boolean());
        Sequence::Delay(Some(sequence.into()), (1, Some(1)), last.into())
    }

    pub(super) fn sequence(&mut self, depth: usize) -> Sequence {
        self.piece("sequence", |this| {
            let compound = u32::from(depth > 0);
            let sva = this.speaks(Language::Sva);
            let not_psl = compound * (1 - this.speaks(Language::Psl));
            let may_assign = u32::from(!this.scope.writable.is_empty());
            let is_unassigned = u32::from(this.scope.readable.is_empty());
            let form = this.pick(&[
                (Form::Boolean, 12),
                (Form::RepeatedBoolean, 4),
                (Form::Goto, 2),
                (Form::Scattered, 2),
                (Form::Delay, 20 * compound),
                (Form::LeadingDelay, 4 * not_psl),
                (Form::Repeat, 5 * compound),
                (Form::Or, 4 * compound),
                (Form::Parallel(Combination::And), 3 * compound),
                (Form::Parallel(Combination::Intersect), 3 * compound),
                (Form::Parallel(Combination::Within), 2 * compound),
                (Form::Throughout, 2 * not_psl),
                (Form::FirstMatch, 4 * not_psl),
                (Form::Assign, may_assign * (8 + 30 * is_unassigned)),
                (Form::Named, 3 * compound * sva),
                (Form::Argument, 3 * sva * u32::from(this.scope.is_declared)),
            ]);
            this.sequence_of_form(form, depth.saturating_sub(1))
        })
    }

    fn sequence_of_form(&mut self, form: Form, depth: usize) -> Sequence {
        match form {
            Form::Boolean => Sequence::Boolean(self.boolean()),
            Form::RepeatedBoolean => {
                Sequence::Repeat(Sequence::Boolean(self.boolean()).into(), self.range(0))
            }
            Form::Goto => {
                let least = self.speaks(Language::Psl).max(self.tape.chance(80).into());
                Sequence::Goto(self.boolean(), self.range(least as usize))
            }
            Form::Scattered => Sequence::Scattered(self.boolean(), self.range(0)),
            Form::Delay => {
                let left = self.sequence(depth);
                let range = if self.tape.chance(60) {
                    self.range(0)
                } else {
                    (1, Some(1))
                };
                Sequence::Delay(Some(left.into()), range, self.sequence(depth).into())
            }
            Form::LeadingDelay => Sequence::Delay(None, self.range(0), self.sequence(depth).into()),
            Form::Repeat => self.repeat(depth),
            Form::Or => {
                let (left, after_left) = self.branch(self.scope.clone(), depth);
                let (right, after_right) = self.branch(self.scope.clone(), depth);
                self.scope.readable = &after_left & &after_right;
                Sequence::Combined(Combination::Or, left.into(), right.into())
            }
            Form::Parallel(combination) => self.parallel(combination, depth),
            Form::Throughout => Sequence::Throughout(self.boolean(), self.sequence(depth).into()),
            Form::FirstMatch => Sequence::FirstMatch(self.sequence(depth).into()),
            Form::Assign => self.assignment(depth),
            Form::Named => self.named_sequence(depth + 1),
            Form::Argument => {
                let actual = self.within(self.without_locals(), |this| this.sequence(depth));
                Sequence::Argument(actual.into())
            }
        }
    }

    /// With the locals that flow out of it.
    fn branch(&mut self, scope: Scope, depth: usize) -> (Sequence, Locals) {
        self.within(scope, |this| {
            (this.sequence(depth), this.scope.readable.clone())
        })
    }

    fn repeat(&mut self, depth: usize) -> Sequence {
        let scope = Scope {
            is_repeated: true,
            ..self.scope.clone()
        };
        let (body, after) = self.branch(scope, depth);
        let range = self.range(0);
        if range.0 > 0 {
            self.scope.readable = after;
        }
        Sequence::Repeat(body.into(), range)
    }

    fn parallel(&mut self, combination: Combination, depth: usize) -> Sequence {
        let (mut of_left, mut of_right) = (self.scope.clone(), self.scope.clone());
        for local in self.scope.writable.clone() {
            match self.tape.below(if self.scope.is_repeated { 2 } else { 3 }) {
                0 => of_right.writable.remove(&local),
                1 => of_left.writable.remove(&local),
                _ => continue,
            };
        }
        let (left, after_left) = self.branch(of_left.clone(), depth);
        let (right, after_right) = self.branch(of_right.clone(), depth);
        let from_left = &after_left - &of_right.writable;
        let from_right = &after_right - &of_left.writable;
        self.scope.readable = &from_left | &from_right;
        Sequence::Combined(combination, left.into(), right.into())
    }

    fn assignment(&mut self, depth: usize) -> Sequence {
        let body = if self.tape.chance(30) {
            self.taking_time(depth)
        } else {
            Sequence::Boolean(self.boolean())
        };
        let writable = Vec::from_iter(self.scope.writable.iter().copied());
        let mut assignments = vec![];
        for _ in 0..=usize::from(self.tape.chance(25)) {
            let local = self.tape.one_of(&writable);
            assignments.push((local, self.value()));
            self.scope.readable.insert(local);
        }
        Sequence::Assign(body.into(), assignments)
    }

    fn named_sequence(&mut self, depth: usize) -> Sequence {
        let passing = self.passing();
        let mut scope = self.scope.clone();
        scope.is_declared = true;
        let own = self.tape.chance(40).then(|| self.spare_locals.pop());
        let own = own.flatten();
        scope.writable.extend(own);
        let (body, after) = self.branch(scope, depth);
        self.scope.readable = after;
        self.scope.readable.retain(|&local| Some(local) != own);
        let locals = Vec::from_iter(own.map(|local| (local, None)));
        Sequence::Named(Declaration { passing, locals }, body.into())
    }
}
