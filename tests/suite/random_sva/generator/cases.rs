//! Directives, and the waveforms on which they are checked.

use super::{Generator, Language, Scope};
use crate::oracles::tape::Tape;
use crate::random_sva::case::{CLOCKS, Case, SIGNALS};
use crate::random_sva::semantics::{Letter, Word};
use crate::random_sva::tree::{
    Boolean, Clock, Directive, Edge, Kind, LOCALS, Property, Sequence, Start,
};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Inputs {
    /// The design has one run.
    Waveform,
    Free,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Timing {
    OneClock,
    /// There are two clocks, so a cycle is a step.
    Steps,
}

/// What kind of case to draw.
#[derive(Clone, Copy)]
pub struct Recipe {
    pub language: Language,
    pub inputs: Inputs,
    pub timing: Timing,
    pub kinds: &'static [(Kind, u32)],
    pub directives: usize,
    /// Of a hundred directives, so many declare local variables.
    pub with_locals: u32,
    /// So many may have a long count.
    pub long: u32,
}

impl Recipe {
    pub const ASSERTIONS: Recipe = Recipe {
        language: Language::Sva,
        inputs: Inputs::Waveform,
        timing: Timing::OneClock,
        kinds: &[(Kind::Assert, 1)],
        directives: 6,
        with_locals: 0,
        long: 0,
    };

    /// All short words over free inputs are tried, so those are fewer.
    pub fn signals(&self) -> usize {
        match self.inputs {
            Inputs::Waveform => SIGNALS.len(),
            Inputs::Free => 2,
        }
    }

    pub fn draw(self, tape: &mut Tape) -> Case {
        let mut generator = self.generator(tape);
        let word = generator.word();
        let (default_clock, default_disable) = generator.piece("defaults", |this| {
            let is_sva = self.language == Language::Sva;
            let clock = (is_sva && this.tape.chance(40)).then(|| this.clock(&word));
            let disable = (is_sva && this.tape.chance(15)).then(|| this.condition());
            (clock, disable)
        });
        let mut case = Case {
            recipe: self,
            word,
            default_clock,
            default_disable,
            directives: vec![],
        };
        let count = self.directives;
        for position in 0..generator.tape.enter_list("directives", count..=count) {
            let name = format!("p{position}");
            let directive = generator.piece("directive", |this| this.directive(name, &case));
            case.directives.push(directive);
        }
        generator.tape.leave();
        case
    }

    /// One with local variables, and a word to match it on.
    pub fn sequence(self, tape: &mut Tape) -> (Sequence, Word) {
        let mut generator = self.generator(tape);
        generator.scope.writable.extend(0..LOCALS);
        (generator.sequence(3), generator.word())
    }

    fn generator(self, tape: &mut Tape) -> Generator<'_> {
        Generator {
            tape,
            recipe: self,
            scope: Scope::default(),
            spare_locals: vec![],
            may_be_long: false,
            is_long: false,
        }
    }
}

impl Generator<'_> {
    fn word(&mut self) -> Word {
        self.piece("word", |this| {
            let (stem, period) = match this.recipe.timing {
                Timing::OneClock => (this.tape.below(6), 1 + this.tape.below(5)),
                Timing::Steps => (this.tape.below(8), 2 + this.tape.below(9)),
            };
            let mut letters = vec![];
            let mut values = this.tape.below(8);
            for cycle in 0..stem + period {
                let clocks = this.piece("letter", |this| {
                    // Runs of equal values let long sequences match.
                    values ^= this.tape.below(8) & this.tape.below(8);
                    this.tape.below(4)
                });
                // Each clock is low and then high where the loop starts, so that it never stops.
                let clocks = match cycle.checked_sub(stem) {
                    Some(0) => 0,
                    Some(1) => 3,
                    _ => clocks,
                };
                letters.push((values | (clocks << SIGNALS.len())) as Letter);
            }
            Word {
                letters,
                repeat_from: stem,
            }
        })
    }

    fn clock(&mut self, word: &Word) -> Clock {
        self.piece("clock", |this| {
            let edge = (this.recipe.timing == Timing::Steps).then(|| {
                let edge = this.pick(&[(Edge::Rising, 3), (Edge::Falling, 1)]);
                (edge, SIGNALS.len() + this.tape.below(CLOCKS.len()))
            });
            let may_be_gated = this.recipe.language == Language::Sva
                && this.recipe.inputs == Inputs::Waveform
                && !matches!(edge, Some((Edge::Falling, _)));
            // The gate is open where the loop starts, since liveness assumes that a clock goes on.
            let gate = (may_be_gated && this.tape.chance(15)).then(|| {
                let signal = this.tape.below(SIGNALS.len());
                match word.letters[word.repeat_from] >> signal & 1 {
                    1 => Boolean::Signal(signal),
                    _ => Boolean::Signal(signal).negated(),
                }
            });
            Clock { edge, gate }
        })
    }

    fn directive(&mut self, name: String, case: &Case) -> Directive {
        let is_sva = self.recipe.language == Language::Sva;
        let kind = self.pick(self.recipe.kinds);
        let mut clock = self.clock(&case.word);
        if self.tape.chance(70) {
            clock = case.default_clock.clone().unwrap_or(clock);
        }
        let procedural = u32::from(is_sva && clock.gate.is_none());
        let start = match self.pick(&[(0, 6), (1, 3), (2, procedural)]) {
            0 => Start::Always,
            1 => Start::Initial,
            _ => Start::Procedural(self.signal()),
        };
        let own_disable = (is_sva && self.tape.chance(20)).then(|| self.condition());
        let is_declared = is_sva && self.tape.chance(10);

        self.scope = Scope {
            // What a free input was before cycle 0 is not known.
            may_look_back: is_sva && self.recipe.inputs == Inputs::Waveform,
            ..Scope::default()
        };
        self.may_be_long = self.tape.chance(self.recipe.long);
        self.is_long = false;
        let has_locals = kind != Kind::Assume && self.tape.chance(self.recipe.with_locals);
        self.spare_locals = Vec::from_iter((0..LOCALS).rev().filter(|_| has_locals));
        let depth = self.pick(&[(1, 4), (2, 5), (3, 2)]);
        let locals = 1 + usize::from(self.tape.chance(30));
        let property = if kind == Kind::CoverSequence {
            Property::Sequence(None, self.taking_time(depth))
        } else if has_locals {
            self.named_property(locals, depth)
        } else {
            self.property(depth)
        };
        Directive {
            name,
            kind,
            start,
            clock,
            disable: own_disable.or(case.default_disable.clone()),
            is_declared,
            property,
            has_wide_locals: has_locals && self.tape.chance(35),
            is_long: self.is_long,
        }
    }
}
