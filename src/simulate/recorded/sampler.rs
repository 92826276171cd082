//! Reads the changes of a VCD, and gives the values that each cycle sees.
//!
//! The changes of one time are collected first, since only then is it known whether the clock has an
//! edge among them. Invariant: the lanes from [`Block::cycles`] on hold the values from before them.

use rustc_hash::FxHashMap;

use super::binding::{Slot, Slots};
use super::header::Code;
use super::pace::Pace;
use super::planes::{BLOCK, Planes, first_lanes};
use super::words::Words;
use crate::aig::sim::Lanes;
use crate::circuit::Slope;
use crate::source::Fallible;

/// In the order in which a rise goes through them.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    Low,
    Unknown,
    High,
}

impl Level {
    /// Those of Verilog, and those of VHDL's `std_logic`.
    fn of(digit: u8) -> Option<Level> {
        match digit {
            b'0' | b'l' | b'L' => Some(Level::Low),
            b'1' | b'h' | b'H' => Some(Level::High),
            b'x' | b'X' | b'z' | b'Z' | b'u' | b'U' | b'w' | b'W' | b'-' => Some(Level::Unknown),
            _ => None,
        }
    }

    fn planes(self) -> Planes {
        match self {
            Level::Unknown => Planes::UNKNOWN,
            _ => Planes::certain(self == Level::High),
        }
    }
}

/// Up to 64 cycles.
pub struct Block {
    pub cycles: usize,
    pub times: [u64; BLOCK],
    /// By slot.
    pub bits: Vec<Planes>,
    /// The cycles that follow a stretch which is not recorded.
    pub after_gap: Lanes,
}

/// What is known of one code.
#[derive(Clone, Default)]
struct Channel {
    /// None, if its changes do not matter.
    slots: std::ops::Range<usize>,
    has_changed: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Dumping {
    /// No time has had values yet, since the start or since `$dumpon`. So no change is an edge.
    Starting,
    On,
    Off,
}

pub struct Sampler {
    words: Words,
    codes: FxHashMap<Box<[u8]>, Code>,
    channels: Vec<Channel>,
    clock: Option<(Code, Slope)>,
    clock_level: Level,
    /// By slot, with the changes of this time.
    levels: Vec<Level>,
    changed: Vec<Code>,
    has_values: bool,
    has_edge: bool,
    time: u64,
    dumping: Dumping,
    /// Whether a `$dumpvars` or one of its kin still needs its `$end`.
    is_in_command: bool,
    /// Of the vector whose code comes next.
    digits: Vec<u8>,
    is_after_gap: bool,
    pub block: Block,
}

impl Sampler {
    pub fn new(
        words: Words,
        codes: FxHashMap<Box<[u8]>, Code>,
        slots: &Slots,
        pace: &Pace,
    ) -> Sampler {
        let mut channels = vec![Channel::default(); codes.len()];
        for (code, &(Slot(first), width)) in &slots.of_codes {
            channels[code.0].slots = first..first + width;
        }
        Sampler {
            words,
            codes,
            channels,
            clock: match *pace {
                Pace::Edges { code, slope, .. } => Some((code, slope)),
                Pace::Changes => None,
            },
            clock_level: Level::Unknown,
            levels: vec![Level::Unknown; slots.count],
            changed: vec![],
            has_values: false,
            has_edge: false,
            time: 0,
            dumping: Dumping::Starting,
            is_in_command: false,
            digits: vec![],
            is_after_gap: false,
            block: Block {
                cycles: 0,
                times: [0; BLOCK],
                bits: vec![Planes::UNKNOWN; slots.count],
                after_gap: 0,
            },
        }
    }

    /// Reads the next block, of `wanted` cycles unless the file ends. After an error, the block has
    /// the cycles before it.
    pub fn read_block(&mut self, wanted: usize) -> Fallible<()> {
        self.block.cycles = 0;
        self.block.after_gap = 0;
        for bit in &mut self.block.bits {
            *bit = bit.held();
        }
        self.apply_changes();
        while self.block.cycles < wanted {
            if self.is_in_command {
                self.words.go_on("a list of values")?;
            } else if !self.words.advance()? {
                self.close_time();
                break;
            }
            self.read_command()?;
        }
        Ok(())
    }

    fn read_command(&mut self) -> Fallible<()> {
        match self.words.word() {
            [b'#', ..] => return self.read_time(),
            [b'b' | b'B', digits @ ..] => {
                self.digits.clear();
                self.digits.extend_from_slice(digits);
                self.words.go_on("a change")?;
                return self.change(self.code(0)?);
            }
            [b'r' | b'R' | b's' | b'S', ..] => {
                self.words.go_on("a change")?;
                self.code(0)?;
            }
            [digit, _, ..] if Level::of(*digit).is_some() => {
                self.digits.clear();
                self.digits.push(*digit);
                return self.change(self.code(1)?);
            }
            b"$dumpvars" | b"$dumpall" => self.is_in_command = true,
            b"$dumpoff" => {
                self.close_time();
                self.is_in_command = true;
                self.is_after_gap = true;
                self.dumping = Dumping::Off;
            }
            b"$dumpon" => {
                self.is_in_command = true;
                if self.dumping == Dumping::Off {
                    self.dumping = Dumping::Starting;
                }
            }
            b"$end" => self.is_in_command = false,
            [b'$', ..] => self.words.skip_command()?,
            _ => {
                let message = format!("{} is no change and no time", self.words.quoted());
                return Err(self.words.error(&message));
            }
        }
        Ok(())
    }

    fn read_time(&mut self) -> Fallible<()> {
        let digits = str::from_utf8(&self.words.word()[1..]).unwrap_or_default();
        let time = digits.parse::<u64>().ok();
        // Some tools leave out the `$end` of their first values.
        self.is_in_command = false;
        if time == Some(self.time) {
            return Ok(());
        }
        self.close_time();
        let problem = match time {
            Some(time) if time > self.time => {
                self.time = time;
                return Ok(());
            }
            Some(_) => format!("is earlier than `#{}` before it", self.time),
            None => "is no time".to_owned(),
        };
        let message = format!("{} {problem}", self.words.quoted());
        Err(self.words.error(&message))
    }

    /// The code in the latest word, after `skipped` bytes.
    fn code(&self, skipped: usize) -> Fallible<Code> {
        let code = self.codes.get(&self.words.word()[skipped..]).copied();
        code.ok_or_else(|| {
            let message = format!("no `$var` has the code in {}", self.words.quoted());
            self.words.error(&message)
        })
    }

    fn change(&mut self, code: Code) -> Fallible<()> {
        if self.dumping == Dumping::Off {
            return Ok(());
        }
        self.has_values = true;
        let no_value = || self.words.error("this value is not made of 0, 1, x and z");
        let level = |digit: Option<&u8>| digit.copied().and_then(Level::of).ok_or_else(no_value);
        if let Some((clock, slope)) = self.clock
            && clock == code
        {
            let before = std::mem::replace(&mut self.clock_level, level(self.digits.last())?);
            self.has_edge |= match slope {
                Slope::Rising => before < self.clock_level,
                Slope::Falling => before > self.clock_level,
            };
        }
        let channel = &mut self.channels[code.0];
        if channel.slots.is_empty() {
            return Ok(());
        }
        let levels = &mut self.levels[channel.slots.clone()];
        if self.digits.len() > levels.len() {
            return Err(self.words.error("this value is wider than its `$var`"));
        }
        let (given, filled) = levels.split_at_mut(self.digits.len());
        for (bit, digit) in given.iter_mut().zip(self.digits.iter().rev()) {
            *bit = level(Some(digit))?;
        }
        filled.fill(match level(self.digits.first())? {
            Level::Unknown => Level::Unknown,
            Level::Low | Level::High => Level::Low,
        });
        if !std::mem::replace(&mut channel.has_changed, true) {
            self.changed.push(code);
        }
        Ok(())
    }

    /// All changes of this time have been read. That makes at most one cycle.
    fn close_time(&mut self) {
        if !std::mem::take(&mut self.has_values) {
            return;
        }
        let was_on = std::mem::replace(&mut self.dumping, Dumping::On) == Dumping::On;
        if std::mem::take(&mut self.has_edge) && was_on {
            self.add_cycle();
        }
        let differs = self.apply_changes();
        if self.clock.is_none() && (differs || !was_on) {
            self.add_cycle();
        }
    }

    /// Tells whether any bit differs from what it was.
    fn apply_changes(&mut self) -> bool {
        // If the block is full, its last lane must stay, so the changes wait for the next.
        if self.block.cycles == BLOCK {
            return false;
        }
        let later = !first_lanes(self.block.cycles);
        let mut differs = false;
        for code in self.changed.drain(..) {
            let channel = &mut self.channels[code.0];
            channel.has_changed = false;
            let bits = &mut self.block.bits[channel.slots.clone()];
            for (bit, level) in bits.iter_mut().zip(&self.levels[channel.slots.clone()]) {
                let changed = bit.overlaid(later, level.planes());
                differs |= changed != *bit;
                *bit = changed;
            }
        }
        differs
    }

    fn add_cycle(&mut self) {
        let block = &mut self.block;
        block.times[block.cycles] = self.time;
        block.after_gap |= Lanes::from(std::mem::take(&mut self.is_after_gap)) << block.cycles;
        block.cycles += 1;
    }
}
