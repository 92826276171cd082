//! How a thread's values get from one cycle to the next.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use crate::aig::{Aig, Lit, Reset, Var};
use crate::limits;
use crate::property::bits::Valuation;

/// One way in which a cycle may end.
pub struct Outcome {
    pub condition: Lit,
    /// The values in this cycle, given the condition.
    pub now: Valuation,
    /// The same values, in the next cycle.
    pub next: Valuation,
}

pub enum Carry<'a> {
    /// Through latches that all threads share, so that a value is some signal's past.
    Delayed(&'a mut Delays),
    /// As constants: a thread splits by the values of up to so many signals.
    Constant { most_signals: usize },
    /// The solver guesses them, and a thread goes on only if the guess is right.
    Guessed(Guesses),
}

pub struct Guesses {
    changing: BTreeSet<Var>,
    /// Each bit's value in this cycle, and what holds that in the next.
    known: FxHashMap<Var, [Lit; 2]>,
}

impl Guesses {
    /// The `changing` bits are guessed in each cycle, and the others once for the whole run.
    pub fn new(changing: BTreeSet<Var>) -> Guesses {
        Guesses {
            changing,
            known: FxHashMap::default(),
        }
    }

    fn of(&mut self, aig: &mut Aig, bit: Var) -> [Lit; 2] {
        *self.known.entry(bit).or_insert_with(|| {
            if !self.changing.contains(&bit) {
                return [aig.latch(Reset::Free); 2];
            }
            let guess = aig.input();
            [guess, aig.delay(guess)]
        })
    }
}

impl Carry<'_> {
    /// What becomes of `values`, of which the next cycle needs `lasting`. `None` if that is past a
    /// limit.
    pub fn outcomes(
        &mut self,
        aig: &mut Aig,
        values: Valuation,
        lasting: Valuation,
    ) -> Option<Vec<Outcome>> {
        match self {
            Carry::Delayed(delays) => {
                let mut next = lasting;
                for value in next.values_mut() {
                    *value = delays.of(aig, *value)?;
                }
                Some(vec![Outcome {
                    condition: Lit::TRUE,
                    now: values,
                    next,
                }])
            }
            Carry::Constant { most_signals } => {
                let outcome = |(condition, next): (Lit, Valuation)| {
                    let mut now = values.clone();
                    now.extend(&next);
                    Outcome {
                        condition,
                        now,
                        next,
                    }
                };
                let cases = by_value(aig, &lasting, *most_signals)?;
                Some(cases.into_iter().map(outcome).collect())
            }
            Carry::Guessed(guesses) => {
                let (mut now, mut next) = (Valuation::new(), Valuation::new());
                for &bit in values.keys() {
                    let [guess, register] = guesses.of(aig, bit);
                    now.insert(bit, guess);
                    next.insert(bit, register);
                }
                Some(vec![Outcome {
                    condition: agree(aig, &now, &values),
                    now,
                    next,
                }])
            }
        }
    }
}

/// The latch behind each signal.
#[derive(Default)]
pub struct Delays(FxHashMap<Var, Lit>);

impl Delays {
    fn of(&mut self, aig: &mut Aig, signal: Lit) -> Option<Lit> {
        if signal.is_constant() {
            return Some(signal);
        }
        let latch = self.0.entry(signal.var());
        let latch = *latch.or_insert_with(|| aig.delay(signal.var().lit()));
        (self.0.len() <= limits::KEPT_LATCHES).then(|| latch.negate_if(signal.is_negated()))
    }
}

/// Whether each bit of `some` has the value that it has in `all`.
pub fn agree(aig: &mut Aig, some: &Valuation, all: &Valuation) -> Lit {
    let equal = some.iter().map(|(bit, &value)| !aig.xor(value, all[bit]));
    let equal: Vec<Lit> = equal.collect();
    aig.all(equal)
}

/// Each constant that `values` may be, with when it is. `None` if too many signals decide that.
pub fn by_value(
    aig: &mut Aig,
    values: &Valuation,
    most_signals: usize,
) -> Option<Vec<(Lit, Valuation)>> {
    let open = values.values().filter(|value| !value.is_constant());
    let signals: BTreeSet<Var> = open.map(|value| value.var()).collect();
    if signals.len() > most_signals {
        return None;
    }
    let mut cases = vec![(Lit::TRUE, values.clone())];
    for signal in signals {
        for (condition, valuation) in std::mem::take(&mut cases) {
            for constant in [Lit::FALSE, Lit::TRUE] {
                let mut valuation = valuation.clone();
                for value in valuation.values_mut().filter(|value| value.var() == signal) {
                    *value = constant.negate_if(value.is_negated());
                }
                let is_so = signal.lit().negate_if(constant == Lit::FALSE);
                cases.push((aig.and(condition, is_so), valuation));
            }
        }
    }
    Some(cases)
}
