//! What a sequence does on an endless run, exactly, however late that shows.
//!
//! After some letters, what is left to match is one of a few *residuals* (Antimirov's partial
//! derivatives). They are finitely many, and so are the places of a run that ends in a loop. So the
//! place and the set of residuals come round again, and nothing new happens after that.

use std::collections::BTreeSet;
use std::rc::Rc;

use super::formulas::{Letter, Range, Sere};

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
enum Residual {
    Empty,
    /// With a bit for each letter.
    Cycle(u8),
    Star(Rc<Residual>),
    Then(Rc<Residual>, Rc<Residual>),
    Fused(Rc<Residual>, Rc<Residual>),
    Either(Rc<Residual>, Rc<Residual>),
    Both(Rc<Residual>, Rc<Residual>),
}

use Residual::{Both, Cycle, Either, Empty, Fused, Star, Then};

impl Residual {
    fn of(sere: &Sere) -> Residual {
        let star = |table: u8| Star(Cycle(table).into());
        let goto = |table: u8, range| star(!table).then(Cycle(table)).repeated(range);
        let (left, operator, right) = match sere {
            Sere::Boolean(boolean) => return Cycle(boolean.table),
            Sere::Repeat(body, range) => return Residual::of(body).repeated(*range),
            Sere::Goto(event, range) => return goto(event.table, *range),
            Sere::Scattered(event, range) => {
                return goto(event.table, *range).then(star(!event.table));
            }
            Sere::Binary(left, operator, right) => {
                (Residual::of(left), *operator, Residual::of(right))
            }
        };
        match operator {
            ";" => left.then(right),
            ":" => Fused(left.into(), right.into()),
            "|" => Either(left.into(), right.into()),
            "&&" => Both(left.into(), right.into()),
            "within" => Both(star(!0).then(left.then(star(!0))).into(), right.into()),
            _ => {
                let left_is_longer = Both(left.clone().into(), right.clone().then(star(!0)).into());
                let right_is_longer = Both(left.then(star(!0)).into(), right.into());
                Either(left_is_longer.into(), right_is_longer.into())
            }
        }
    }

    fn then(self, rest: Residual) -> Residual {
        match self {
            Empty => rest,
            _ => Then(self.into(), rest.into()),
        }
    }

    fn repeated(self, (fewest, most): Range) -> Residual {
        let mut rest = match most {
            Some(_) => Empty,
            None => Star(self.clone().into()),
        };
        for _ in fewest..most.unwrap_or(fewest) {
            rest = Either(Empty.into(), self.clone().then(rest).into());
        }
        for _ in 0..fewest {
            rest = self.clone().then(rest);
        }
        rest
    }

    fn may_end(&self) -> bool {
        match self {
            Empty | Star(_) => true,
            Cycle(_) | Fused(..) => false,
            Then(left, right) | Both(left, right) => left.may_end() && right.may_end(),
            Either(left, right) => left.may_end() || right.may_end(),
        }
    }

    /// What may be left after one more letter. `None` is ⊤.
    fn after(&self, letter: Option<Letter>) -> BTreeSet<Residual> {
        let mut all = BTreeSet::new();
        match self {
            Empty => {}
            Cycle(table) => {
                if letter.is_none_or(|letter| table >> letter & 1 == 1) {
                    all.insert(Empty);
                }
            }
            Star(body) => {
                for rest in body.after(letter) {
                    all.insert(rest.then(self.clone()));
                }
            }
            Then(left, right) => {
                for rest in left.after(letter) {
                    all.insert(rest.then(Residual::clone(right)));
                }
                if left.may_end() {
                    all.extend(right.after(letter));
                }
            }
            Fused(left, right) => {
                for rest in left.after(letter) {
                    if rest.may_end() {
                        all.extend(right.after(letter));
                    }
                    all.insert(Fused(rest.into(), right.clone()));
                }
            }
            Either(left, right) => {
                all.extend(left.after(letter));
                all.extend(right.after(letter));
            }
            Both(left, right) => {
                let others = right.after(letter);
                for one in left.after(letter) {
                    for other in &others {
                        all.insert(Both(one.clone().into(), other.clone().into()));
                    }
                }
            }
        }
        all
    }
}

/// Whether one of `residuals` matches some number of ⊤.
fn may_yet_match(residuals: BTreeSet<Residual>) -> bool {
    let mut open = Vec::from_iter(residuals);
    let mut seen = BTreeSet::new();
    while let Some(residual) = open.pop() {
        if residual.may_end() {
            return true;
        }
        if seen.insert(residual.clone()) {
            open.extend(residual.after(None));
        }
    }
    false
}

/// All that comes of one attempt to match.
pub struct Fate {
    /// The places at which a match ends that takes time.
    pub ends: BTreeSet<usize>,
    /// No prefix of the run rules out a later match.
    pub stays_open: bool,
}

/// Follows `sere` from the place `start` of `letters`, which go on from `repeat_from`.
pub fn fate(sere: &Sere, letters: &[Letter], repeat_from: usize, start: usize) -> Fate {
    let mut residuals = BTreeSet::from([Residual::of(sere)]);
    let mut place = start;
    let mut ends = BTreeSet::new();
    let mut seen = BTreeSet::new();
    while seen.insert((place, residuals.clone())) {
        let letter = Some(letters[place]);
        residuals = residuals
            .iter()
            .flat_map(|residual| residual.after(letter))
            .collect();
        if residuals.iter().any(Residual::may_end) {
            ends.insert(place);
        }
        place += 1;
        if place == letters.len() {
            place = repeat_from;
        }
    }
    Fate {
        ends,
        stays_open: may_yet_match(residuals),
    }
}
