//! The decision order: activities as in VSIDS, queued in one bucket for each power of two.
//!
//! Unlike a heap, the buckets fill and empty in constant time for each variable.

use varisat::Var;

/// What a conflict counts for, against the one after it.
const DECAY: f32 = 0.95;
/// Well below the largest `f32`, so that sums of increments stay finite.
const RESCALE_AT: f32 = 1e30;
/// One for each exponent of an `f32`.
const BUCKETS: usize = 256;
const MANTISSA_BITS: u32 = f32::MANTISSA_DIGITS - 1;

pub struct Order {
    activities: Vec<f32>,
    /// What a bump adds. It grows, which is the same as all activities decaying.
    increment: f32,
    /// For each variable, one more than the highest bucket that it waits in; 0 if there is none.
    queued: Vec<u8>,
    buckets: Vec<Vec<Var>>,
    /// A bit for each bucket that is not empty.
    occupied: [u64; BUCKETS / 64],
    is_open: bool,
}

impl Default for Order {
    fn default() -> Self {
        let buckets = vec![vec![]; BUCKETS];
        Order {
            activities: vec![],
            increment: 1.0,
            queued: vec![],
            buckets,
            occupied: [0; _],
            is_open: false,
        }
    }
}

impl Order {
    pub fn add_variable(&mut self) {
        self.activities.push(0.0);
        self.queued.push(0);
    }

    pub fn is_open(&self) -> bool {
        self.is_open
    }

    pub fn open(&mut self, vars: impl Iterator<Item = Var>) {
        self.is_open = true;
        for var in vars {
            self.offer(var);
        }
    }

    /// Empties the queue, and ignores offers until it is opened again.
    pub fn close(&mut self) {
        if self.is_open {
            self.is_open = false;
            while self.pop().is_some() {}
        }
    }

    /// Queues `var`, unless it waits in a bucket that is high enough.
    #[inline(always)]
    pub fn offer(&mut self, var: Var) {
        if !self.is_open {
            return;
        }
        let exponent = (self.activities[var.index()].to_bits() >> MANTISSA_BITS) as u8;
        if self.queued[var.index()] <= exponent {
            self.queued[var.index()] = exponent + 1;
            self.buckets[exponent as usize].push(var);
            self.occupied[exponent as usize / 64] |= 1 << (exponent % 64);
        }
    }

    /// A variable of the highest bucket. It may have been assigned since it was offered.
    #[inline(always)]
    pub fn pop(&mut self) -> Option<Var> {
        let word = self.occupied.iter().rposition(|&word| word != 0)?;
        let bit = self.occupied[word].ilog2() as usize;
        let bucket = &mut self.buckets[64 * word + bit];
        let var = bucket.pop()?;
        if bucket.is_empty() {
            self.occupied[word] ^= 1 << bit;
        }
        self.queued[var.index()] = 0;
        Some(var)
    }

    pub fn bump(&mut self, var: Var) {
        self.activities[var.index()] += self.increment;
    }

    pub fn decay(&mut self) {
        self.increment /= DECAY;
        if self.increment > RESCALE_AT {
            for activity in &mut self.activities {
                *activity /= RESCALE_AT;
            }
            self.increment /= RESCALE_AT;
            // Every variable is in the wrong bucket now.
            self.close();
        }
    }
}
