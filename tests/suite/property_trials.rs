//! Puts random properties to a test, and shrinks the first trial that goes wrong.

use fastrand::Rng;

use crate::oracles::formulas::{Letter, Property};
use crate::oracles::psl::Run;
use crate::support::{Ran, seeds};

/// So many states have fewer subsets than the limit allows.
const NEVER_REFUSED: usize = 14;

/// Some properties, and a run that ends in a loop.
#[derive(Clone)]
pub struct Trial {
    pub letters: Vec<Letter>,
    pub repeat_from: usize,
    pub properties: Vec<Property>,
}

pub enum Objection {
    /// The product says that a formula is past one of its limits.
    Refused,
    Wrong(String),
}

pub type Judgement = Result<(), Objection>;

pub fn agree<T: PartialEq + std::fmt::Debug>(what: &str, found: T, expected: T) -> Judgement {
    if found == expected {
        return Ok(());
    }
    Err(Objection::Wrong(format!(
        "{what}: found {found:?}, expected {expected:?}"
    )))
}

/// The properties of a run's report.
pub fn results(ran: &Ran) -> Result<Vec<serde_json::Value>, Objection> {
    match ran.code {
        // A cover that is not reached within the bound gives 3 as well as a time-out does.
        Some(0 | 1 | 3) if !ran.verdicts().contains("unknown") => Ok(ran.properties()),
        Some(2) if ran.stderr.contains("past the limit") => Err(Objection::Refused),
        code => Err(Objection::Wrong(format!(
            "exit {code:?}\n{}{}",
            ran.stdout, ran.stderr
        ))),
    }
}

impl Trial {
    pub fn run(&self) -> Run<'_> {
        Run {
            letters: &self.letters,
            repeat_from: self.repeat_from,
            known: None,
        }
    }

    pub fn with(&self, properties: Vec<Property>) -> Trial {
        Trial {
            properties,
            ..self.clone()
        }
    }

    fn each_alone(&self) -> Vec<Trial> {
        let properties = self.properties.iter();
        properties
            .map(|property| self.with(vec![property.clone()]))
            .collect()
    }

    fn smaller(&self) -> Vec<Trial> {
        let [property] = &self.properties[..] else {
            return self.each_alone();
        };
        let mut all = vec![];
        for smaller in property.smaller() {
            all.push(self.with(vec![smaller]));
        }
        if self.letters.len() > 1 {
            for dropped in 0..self.letters.len() {
                let mut shorter = self.clone();
                shorter.letters.remove(dropped);
                shorter.repeat_from = self.repeat_from.min(shorter.letters.len() - 1);
                all.push(shorter);
            }
        }
        all
    }

    /// Gives the number of properties that are refused, or what went wrong.
    fn judged(&self, judge: &impl Fn(&Trial) -> Judgement) -> Result<usize, String> {
        match (judge(self), &self.properties[..]) {
            (Ok(()), _) => Ok(0),
            (Err(Objection::Wrong(what)), _) => Err(what),
            (Err(Objection::Refused), [only]) if only.size() > NEVER_REFUSED => Ok(1),
            (Err(Objection::Refused), [_]) => Err("a small formula is refused".into()),
            // The others must not go untested.
            (Err(Objection::Refused), _) => self
                .each_alone()
                .iter()
                .map(|alone| alone.judged(judge))
                .sum(),
        }
    }

    /// A trial that goes wrong while none of its smaller ones does, as text.
    fn shrunk(&self, what: &str, judge: &impl Fn(&Trial) -> Judgement) -> String {
        for smaller in self.smaller() {
            if let Err(what) = smaller.judged(judge) {
                return smaller.shrunk(&what, judge);
            }
        }
        let (stem, repeated) = self.letters.split_at(self.repeat_from);
        let properties: Vec<String> = self.properties.iter().map(Property::to_string).collect();
        format!(
            "{what}\n{}\non {stem:?}, then {repeated:?} for ever (a is bit 0)",
            properties.join("\n")
        )
    }
}

/// Judges one trial for each seed. A large formula may be past a limit, but hardly any are.
pub fn try_each(
    default_seeds: u64,
    draw: impl Fn(&mut Rng) -> Trial,
    judge: impl Fn(&Trial) -> Judgement,
) {
    let (mut drawn, mut refused) = (0, 0);
    for seed in seeds(default_seeds) {
        let trial = draw(&mut Rng::with_seed(seed));
        drawn += trial.properties.len();
        match trial.judged(&judge) {
            Ok(count) => refused += count,
            Err(what) => panic!("seed {seed}: {}", trial.shrunk(&what, &judge)),
        }
    }
    println!("{refused} of {drawn} formulas are past a limit");
    assert!(refused <= 1 + drawn / 100);
}
