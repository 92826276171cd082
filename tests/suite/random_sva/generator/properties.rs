//! Properties.

use super::{Generator, Language};
use crate::random_sva::tree::Quantifier::{Any, Every};
use crate::random_sva::tree::Strength::{Strong, Weak};
use crate::random_sva::tree::{
    Abort, Connective, Declaration, Overlap, Property, Quantifier, Sequence, Strength,
};

#[derive(Clone, Copy)]
enum Form {
    Boolean,
    Sequence,
    Not,
    Joined(Connective),
    Until,
    Before,
    Suffix(Quantifier),
    If,
    Case,
    Next,
    Window,
    Endless(Quantifier),
    Abort,
    Never,
    NextEvent,
    Named,
    Argument,
}

impl Generator<'_> {
    /// No local flows out of a property.
    pub(super) fn property(&mut self, depth: usize) -> Property {
        self.piece("property", |this| {
            let compound = u32::from(depth > 0);
            let sva = compound * this.speaks(Language::Sva);
            let psl = compound * this.speaks(Language::Psl);
            let may_assign = u32::from(this.scope.writable != this.scope.readable);
            let form = this.pick(&[
                (Form::Boolean, 4),
                (Form::Sequence, 7),
                (Form::Not, 5 * compound),
                (Form::Joined(Connective::And), 3 * compound),
                (Form::Joined(Connective::Or), 4 * compound),
                (Form::Joined(Connective::Implies), 3 * compound),
                (Form::Joined(Connective::Iff), 2 * compound),
                (Form::Until, 7 * compound),
                (Form::Before, 5 * psl),
                (Form::Suffix(Every), compound * (10 + 30 * may_assign)),
                (Form::Suffix(Any), (compound - psl) * (4 + 8 * may_assign)),
                (Form::If, 3 * (compound - psl)),
                (Form::Case, sva),
                (Form::Next, 4 * compound),
                (Form::Window, 5 * compound),
                (Form::Endless(Every), 3 * compound),
                (Form::Endless(Any), 4 * compound),
                (Form::Abort, 5 * (sva + psl)),
                (Form::Never, 3 * psl),
                (Form::NextEvent, 4 * psl),
                (Form::Named, 3 * sva),
                (Form::Argument, 4 * sva * u32::from(this.scope.is_declared)),
            ]);
            let depth = depth.saturating_sub(1);
            this.within(this.scope.clone(), |this| {
                this.property_of_form(form, depth)
            })
        })
    }

    fn strength(&mut self) -> Strength {
        self.pick(&[(Weak, 3), (Strong, 2)])
    }

    fn overlap(&mut self) -> Overlap {
        self.tape.one_of(&[Overlap::With, Overlap::Without])
    }

    fn property_of_form(&mut self, form: Form, depth: usize) -> Property {
        let operand = |this: &mut Self| Box::new(this.property(depth));
        let joined = |this: &mut Self, connective| {
            Property::Joined(connective, operand(this), operand(this))
        };
        match form {
            Form::Boolean => Property::Sequence(None, Sequence::Boolean(self.boolean())),
            Form::Sequence => {
                let strength = self.pick(&[(None, 3), (Some(Weak), 1), (Some(Strong), 2)]);
                let depth = 1 + self.tape.below(2);
                match self.recipe.language {
                    Language::Psl => Property::Sequence(strength, self.nondegenerate(depth)),
                    _ => Property::Sequence(strength, self.taking_time(depth)),
                }
            }
            Form::Not => Property::Not(operand(self)),
            Form::Joined(connective) => joined(self, connective),
            Form::Until => {
                let until = Connective::Until(self.strength(), self.overlap());
                joined(self, until)
            }
            Form::Before => {
                let before = Connective::Before(self.strength(), self.overlap());
                joined(self, before)
            }
            Form::Suffix(quantifier) => {
                let depth = self.tape.below(3);
                let left = self.nondegenerate(depth);
                Property::Suffix(left, quantifier, self.overlap(), operand(self))
            }
            Form::If => {
                let (condition, then) = (self.boolean(), operand(self));
                Property::If(condition, then, self.tape.chance(60).then(|| operand(self)))
            }
            Form::Case => self.case(depth),
            Form::Next => Property::Next(self.strength(), self.bounded_range(0).0, operand(self)),
            Form::Window => {
                let (first, last) = self.bounded_range(0);
                let quantifier = self.tape.one_of(&[Every, Any]);
                let range = (first, Some(last));
                Property::Window(quantifier, self.strength(), range, operand(self))
            }
            Form::Endless(quantifier) => self.endless(quantifier, depth),
            Form::Abort => {
                let sva = self.speaks(Language::Sva);
                let abort = self.pick(&[
                    (Abort::Accept, 2),
                    (Abort::Reject, 2 * sva),
                    (Abort::SyncAccept, 1),
                    (Abort::SyncReject, sva),
                ]);
                Property::Abort(abort, self.condition(), operand(self))
            }
            Form::Never => Property::Never(self.sought(depth).into()),
            Form::NextEvent => {
                let (quantifier, strength) = (self.tape.one_of(&[Every, Any]), self.strength());
                let (event, range) = (self.boolean(), self.bounded_range(1));
                Property::NextEvent(quantifier, strength, event, range, operand(self))
            }
            Form::Named => {
                let locals = usize::from(self.tape.chance(30));
                self.named_property(locals, depth + 1)
            }
            Form::Argument => Property::Argument(self.within(self.without_locals(), operand)),
        }
    }

    /// The operand of `never` or `eventually!`. In PSL, a sequence there asks for a match.
    fn sought(&mut self, depth: usize) -> Property {
        match self.property(depth) {
            operand if self.recipe.language != Language::Psl => operand,
            Property::Sequence(_, sequence) => Property::Sequence(Some(Strong), sequence),
            // `&&` of two sequences would be one sequence there.
            Property::Joined(Connective::And, left, right) => {
                Property::Joined(Connective::And, Property::Next(Weak, 0, left).into(), right)
            }
            other => other,
        }
    }

    fn endless(&mut self, quantifier: Quantifier, depth: usize) -> Property {
        let is_psl = self.speaks(Language::Psl);
        let range = (self.pick(&[(0, 6), (1, 1 - is_psl), (2, 1 - is_psl)]), None);
        match quantifier {
            Every => Property::Window(Every, Weak, range, self.property(depth).into()),
            Any => Property::Window(Any, Strong, range, self.sought(depth).into()),
        }
    }

    fn case(&mut self, depth: usize) -> Property {
        let value = self.value();
        let mut arms = vec![];
        for _ in 0..=self.tape.below(2) {
            let labels = (0..=self.tape.below(2)).map(|_| self.tape.below(4) as u8);
            arms.push((labels.collect(), self.property(depth)));
        }
        let default = self.tape.chance(50).then(|| self.property(depth).into());
        Property::Case(value, arms, default)
    }

    pub(super) fn named_property(&mut self, locals: usize, depth: usize) -> Property {
        let mut declaration = Declaration {
            passing: self.passing(),
            locals: vec![],
        };
        self.scope.is_declared = true;
        for _ in 0..locals.min(self.spare_locals.len()) {
            let local = self.spare_locals.pop().unwrap();
            let initial = self.tape.chance(30).then(|| self.value());
            if initial.is_some() {
                self.scope.readable.insert(local);
            }
            self.scope.writable.insert(local);
            declaration.locals.push((local, initial));
        }
        Property::Named(declaration, self.property(depth).into())
    }
}
