//! The local variables of an assertion. Each attempt has its own, so here they are placeholders,
//! which its Booleans read and its match items give new values.

use super::access::Landing;
use super::executor::Executor;
use super::store::Cell;
use crate::aig::{Lit, Word};
use crate::property::{self, Local};
use crate::source::Fallible;
use crate::verilog::design::temporal::LocalVariable;
use crate::verilog::design::{Assignment, ExprKind};

impl Executor<'_> {
    pub(super) fn declare_locals(&mut self, locals: &[LocalVariable]) -> Fallible<Vec<Local>> {
        let mut declared = vec![];
        for LocalVariable { name, slot } in locals {
            let ExprKind::Local(position) = slot.kind else {
                unreachable!("a local variable is in the frame");
            };
            self.reserve(slot.ty.width, slot.span)?;
            let first = self.control.frame + position;
            let mut bits = vec![];
            for slot in first..first + slot.ty.width {
                let placeholder = self.draft.placeholder();
                self.store.set(slot, Cell::holding(placeholder));
                self.attempt_locals.insert(slot, placeholder);
                bits.push(placeholder);
            }
            declared.push(Local {
                name: name.clone(),
                value: Word::new(bits, slot.ty.signedness),
            });
        }
        Ok(declared)
    }

    /// What `items` do in all, when they are run in order.
    pub(super) fn match_items(
        &mut self,
        items: &[Assignment],
    ) -> Fallible<Vec<property::Assignment>> {
        let mark = self.store.mark();
        for item in items {
            self.perform(item, Landing::AtOnce, item.target.span)?;
        }
        let (slots, values): (Vec<usize>, Vec<Lit>) = (self.store.take_back(mark).into_iter())
            .filter(|(slot, _)| self.attempt_locals.contains_key(slot))
            .map(|(slot, cell)| (slot, cell.value))
            .unzip();
        let values = self.draft.settled(values);
        let assignment = |(slot, value)| property::Assignment {
            bit: self.attempt_locals[slot],
            value,
        };
        Ok(slots.iter().zip(values).map(assignment).collect())
    }
}
