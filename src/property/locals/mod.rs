//! Takes the local variables out of a property (IEEE 1800, 16.10), so that monitors see plain
//! literals.
//!
//! Each thread of each attempt has its own values. Where they are kept depends on how long they
//! must last, and on whether a solver may pick the one thread that matters.
//!
//! Invariant: the result fails only where the original does. It does so in every such cycle, for
//! some values of its new free inputs, unless it is [`Coverage::Partial`].
//!
//! | file | its job |
//! |---|---|
//! | `place` | what a failure of the whole needs of a part |
//! | `needs` | which bits a part reads, and for how long |
//! | `removal`, `ways` | walk the property, and pick a way for each sequence |
//! | `unfold`, `carry` | a state for each valuation: delayed, constant or guessed |
//! | `lanes`, `split` | registers that are lent to one attempt at a time |
//! | `readings` | their names, for errors and explanations |

mod carry;
mod lanes;
mod needs;
mod place;
mod readings;
mod removal;
mod split;
mod unfold;
mod ways;

pub use place::Coverage;

use self::place::Place;
use self::removal::Removal;
use super::bits::Valuation;
use super::build::Builder;
use super::directive::{Body, Directive};
use super::monitor::Style;
use crate::aig::Aig;
use crate::source::Fallible;

impl Directive {
    /// Readies it for a monitor of `style`. The latches that this adds belong under its clock.
    pub fn remove_locals(&mut self, aig: &mut Aig, style: Style) -> Fallible<Coverage> {
        let Body::Property(property) = &self.body else {
            return Ok(Coverage::Complete);
        };
        if needs::assigned(property).is_empty() {
            return Ok(Coverage::Complete);
        }
        let span = self.span;
        let mut removal = Removal::new(aig, property, span);
        let plain = removal.part(property, &Valuation::new(), Place::top(self.start, style))?;
        let coverage = removal.coverage;
        self.copies = self.copies.max(removal.copies);
        self.body = Body::Property(Builder { aig, span }.cheapest(plain)?);
        Ok(coverage)
    }
}
