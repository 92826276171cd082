//! Memories, as a latch for each bit. Yosys's own mapping would give a read out of range a value,
//! and is many times slower.

use serde_json::Value;

use super::cells::or_anything;
use crate::aig::{Aig, Lit, Reset, Signedness, Word};

#[derive(Clone)]
pub struct Memory {
    first_address: usize,
    /// The latches of each word.
    pub words: Vec<Vec<Lit>>,
}

impl Memory {
    /// Until it is initialised, it starts with any contents.
    pub fn new(aig: &mut Aig, first_address: usize, size: usize, width: usize) -> Memory {
        let mut words = vec![];
        for _ in 0..size {
            words.push((0..width).map(|_| aig.latch(Reset::Free)).collect());
        }
        Memory {
            first_address,
            words,
        }
    }

    /// For each word, whether `address` is its own.
    fn decode(&self, aig: &mut Aig, address: &[Lit]) -> Vec<Lit> {
        let address = Word::new(address.to_vec(), Signedness::Unsigned);
        let own_addresses = self.first_address..self.first_address + self.words.len();
        own_addresses
            .map(|own| aig.equal(&address, &own.into()))
            .collect()
    }

    fn word_at(&self, address: usize) -> Option<&Vec<Lit>> {
        self.words.get(address.checked_sub(self.first_address)?)
    }

    /// Turns into its contents before cycle 0: the initial values, and else any.
    pub fn go_before_start(&mut self, aig: &mut Aig) {
        for bit in self.words.iter_mut().flatten() {
            *bit = match aig
                .as_latch(bit.var())
                .and_then(|latch| latch.reset.value())
            {
                Some(value) => Lit::FALSE.negate_if(value),
                None => aig.input(),
            };
        }
    }

    /// From the bits of a `$meminit` cell. Those that are not `0` or `1` are undefined. Later calls
    /// win.
    pub fn initialise(
        &self,
        aig: &mut Aig,
        address: &[&Value],
        data: &[&Value],
        enables: &[&Value],
    ) {
        let mut ones = address.iter().enumerate().filter(|(_, bit)| **bit == "1");
        let add = |sum: usize, (bit, _)| Some(sum | 1usize.checked_shl(bit as u32)?);
        let Some(start) = ones.try_fold(0, add) else {
            return;
        };
        let width = self.words.first().map_or(1, Vec::len);
        for (address, data) in (start..=usize::MAX).zip(data.chunks(width.max(1))) {
            let Some(word) = self.word_at(address) else {
                continue;
            };
            for (bit, (&latch, value)) in word.iter().zip(data).enumerate() {
                let reset = match value.as_str() {
                    Some("0") => Reset::Zero,
                    Some("1") => Reset::One,
                    _ => Reset::Free,
                };
                if enables.get(bit).is_none_or(|&enabled| enabled == "1") {
                    aig.set_reset(latch, reset);
                }
            }
        }
    }

    pub fn read(&self, aig: &mut Aig, address: &[Lit]) -> Vec<Lit> {
        let chosen = self.decode(aig, address);
        let in_range = aig.any(chosen.iter().copied());
        let width = self.words.first().map_or(0, Vec::len);
        let mut data = vec![];
        for bit in 0..width {
            let words = self.words.iter().zip(&chosen);
            let masked: Vec<Lit> = words
                .map(|(word, &chosen)| aig.and(word[bit], chosen))
                .collect();
            let value = aig.any(masked);
            data.push(or_anything(aig, in_range, value));
        }
        data
    }

    /// Later calls win.
    pub fn write(&self, aig: &mut Aig, address: &[Lit], data: &[Lit], enables: &[Lit]) {
        for (word, chosen) in self.words.iter().zip(self.decode(aig, address)) {
            for ((&latch, &value), &enabled) in word.iter().zip(data).zip(enables) {
                let writes = aig.and(chosen, enabled);
                let so_far = aig.as_latch(latch.var()).map_or(latch, |latch| latch.next);
                let next = aig.mux(writes, value, so_far);
                aig.set_next(latch, next);
            }
        }
    }
}
