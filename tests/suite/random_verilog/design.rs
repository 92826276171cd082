//! A design under test, and the values that its inputs get.

use std::fmt;
use std::hash::{DefaultHasher, Hash, Hasher};

use fastrand::Rng;

/// What an input is for, which decides when a test bench may change it.
#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    Data,
    Clock,
    /// An asynchronous set or reset, with the level at which it does nothing.
    Reset {
        idle: char,
    },
    /// It opens one latch, and nothing else reads it.
    Gate,
    /// Low in the first cycle, and high ever after.
    Started,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Cycle {
    /// A rising edge of the only clock.
    Edge,
    /// A step, in which either the clocks change or the other inputs do.
    Step,
}

#[derive(Clone)]
pub struct Input {
    pub name: String,
    pub width: usize,
    pub role: Role,
}

#[derive(Clone)]
pub struct Output {
    pub name: String,
    pub width: usize,
}

pub struct Design {
    /// Every global name in the text starts with it, so that designs can share a simulation.
    pub top: String,
    pub text: String,
    pub cycle: Cycle,
    pub inputs: Vec<Input>,
    pub outputs: Vec<Output>,
}

impl fmt::Display for Design {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.text)
    }
}

/// Binary digits, often at an edge of the signed or the unsigned range.
pub fn random_bits(random: &mut Rng, width: usize) -> String {
    let shape = random.usize(..12);
    let digit = |position: usize| {
        let is_set = match shape {
            0 => false,
            1 => true,
            2 => position == width - 1,
            3 => position != width - 1,
            4 | 5 => position < 3 && random.bool(),
            6 => position >= 3 || random.bool(),
            _ => random.bool(),
        };
        if is_set { '1' } else { '0' }
    };
    (0..width).rev().map(digit).collect()
}

impl Design {
    pub fn cycles(&self) -> usize {
        match self.cycle {
            Cycle::Edge => 16,
            Cycle::Step => 48,
        }
    }

    /// An input's value in each cycle. It depends on names alone, so shrinking keeps it.
    pub fn stimulus(&self, input: &Input) -> Vec<String> {
        let mut hasher = DefaultHasher::new();
        (&self.top, &input.name).hash(&mut hasher);
        let mut random = Rng::with_seed(hasher.finish());
        let mut values: Vec<String> = vec![];
        for cycle in 0..self.cycles() {
            let is_turn_of_clocks = cycle % 3 == 2 || cycle % 6 == 3;
            let may_change = is_turn_of_clocks == (input.role == Role::Clock);
            let value = match (input.role, values.last()) {
                (_, Some(last)) if self.cycle == Cycle::Step && !may_change => last.clone(),
                (Role::Clock | Role::Started, None) => "0".to_owned(),
                (Role::Started, _) => "1".to_owned(),
                (Role::Clock, Some(last)) => bit((last == "1") == (random.usize(..4) == 0)),
                (Role::Reset { idle }, _) => bit((idle == '1') != (random.usize(..8) == 0)),
                (Role::Gate, _) => bit(random.bool()),
                (Role::Data, _) => random_bits(&mut random, input.width),
            };
            values.push(value);
        }
        values
    }

    /// The inputs as a table for `simulate --inputs`.
    pub fn table(&self) -> String {
        let has_column = |input: &&Input| input.role != Role::Clock || self.cycle == Cycle::Step;
        let mut rows = vec![vec![]; self.cycles() + 1];
        for input in self.inputs.iter().filter(has_column) {
            rows[0].push(input.name.clone());
            for (cycle, bits) in self.stimulus(input).iter().enumerate() {
                rows[cycle + 1].push(format!("0b{bits}"));
            }
        }
        rows.iter().map(|row| row.join(",") + "\n").collect()
    }
}

fn bit(level: bool) -> String {
    u8::from(level).to_string()
}
