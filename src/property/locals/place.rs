//! Where a part stands in a property, and so what a failure of the whole needs of it.

use crate::aig::{Aig, Lit};
use crate::limits;
use crate::property::copies::only_if;
use crate::property::form::{Polarity, Property};
use crate::property::matcher::Start;
use crate::property::monitor::Style;

/// Each lane has a copy of all that follows it, so the lanes within one are fewer.
const FEWER_LANES: usize = 16;

/// Which attempts a monitor follows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Coverage {
    Complete,
    /// One that begins while all lanes are taken is passed over. Only for [`Style::Exact`].
    Partial,
}

/// What may be done about the attempts of a part.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Freedom {
    /// One of them is enough to fail the whole, and a solver picks it.
    PickOne(Polarity),
    /// Those that find none of so many lanes free may be passed over.
    Lanes(Polarity, usize),
    /// Every one counts.
    None,
}

#[derive(Clone, Copy)]
pub struct Place {
    pub freedom: Freedom,
    /// Only lanes ask for it. It may begin more often than the part does.
    pub start: Start,
}

impl Place {
    pub fn top(start: Start, style: Style) -> Place {
        let freedom = match style {
            Style::Search(..) => Freedom::PickOne(Polarity::Holds),
            Style::Exact => Freedom::Lanes(Polarity::Holds, limits::SIMULATED_LANES),
            Style::Assumed(_) => Freedom::None,
        };
        Place { freedom, start }
    }

    pub fn polarity(self) -> Option<Polarity> {
        match self.freedom {
            Freedom::PickOne(polarity) | Freedom::Lanes(polarity, _) => Some(polarity),
            Freedom::None => None,
        }
    }

    pub fn has_lanes(self) -> bool {
        matches!(self.freedom, Freedom::Lanes(..))
    }

    pub fn with(self, freedom: Freedom) -> Place {
        Place { freedom, ..self }
    }

    pub fn negated(self) -> Place {
        self.with(match self.freedom {
            Freedom::PickOne(polarity) => Freedom::PickOne(!polarity),
            Freedom::Lanes(polarity, lanes) => Freedom::Lanes(!polarity, lanes),
            Freedom::None => Freedom::None,
        })
    }

    /// For a part that is started many times, of which one is enough only at `polarity`.
    pub fn repeated(self, polarity: Polarity) -> Place {
        match self.freedom {
            Freedom::PickOne(own) if own != polarity => self.with(Freedom::None),
            _ => self,
        }
    }

    pub fn in_lane(self) -> Place {
        match self.freedom {
            Freedom::Lanes(polarity, lanes) => {
                self.with(Freedom::Lanes(polarity, lanes.div_ceil(FEWER_LANES)))
            }
            _ => self,
        }
    }

    pub fn begun_by(self, begins: Lit) -> Place {
        let start = Start {
            begins,
            only_once: false,
            ..self.start
        };
        Place { start, ..self }
    }

    pub fn only_if(self, condition: Lit, aig: &mut Aig) -> Place {
        self.begun_by(aig.and(self.start.begins, condition))
    }

    /// For a part that may be started in any later cycle too.
    pub fn ever_since(self, aig: &mut Aig) -> Place {
        if self.has_lanes() {
            self.begun_by(self.start.ever_since(aig))
        } else {
            self
        }
    }

    /// An attempt goes to the copy whose condition holds. With none, it does not fail the whole.
    pub fn select(self, copies: Vec<(Lit, Property)>) -> Property {
        let polarity = self.polarity().unwrap_or(Polarity::Holds);
        let copies = copies.into_iter();
        let guarded = copies.map(|(condition, copy)| only_if(condition, polarity.of(copy)));
        polarity.of(Property::All(guarded.collect()))
    }
}
