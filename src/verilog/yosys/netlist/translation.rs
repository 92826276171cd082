//! Makes the inputs and latches of a netlist, and connects them.
//!
//! A flip-flop without an initial value may start with any.

use rustc_hash::{FxHashMap, FxHashSet};
use serde_json::Value;

use super::json::{
    self, Net, bits, bus, entries, input_bits, kind, memory_name, name_of, parameter, places, port,
};
use super::memory::Memory;
use super::registers::{self, Register};
use super::wiring::{Driver, Wiring};
use super::{cells, clock, past};
use crate::aig::{Aig, Lit, Reset};
use crate::limits;
use crate::source::{Diagnostic, ErrorKind, Fallible, Text};
use crate::verilog::yosys::refusal::refusal;

pub struct Translation<'a> {
    pub module: &'a Value,
    pub aig: Aig,
    pub wiring: Wiring<'a>,
    pub clock: Option<Net>,
    /// The latch behind the output of each register.
    pub latches: FxHashMap<Net, Lit>,
    /// What `$initstate` is, if the design uses that.
    pub first_cycle: Option<Lit>,
}

impl<'a> Translation<'a> {
    pub fn of(module: &'a Value, started_late: &FxHashSet<Text>) -> Fallible<Translation<'a>> {
        let mut translation = Translation {
            module,
            aig: Aig::default(),
            wiring: Wiring::new(module),
            clock: None,
            latches: FxHashMap::default(),
            first_cycle: None,
        };
        for bit in input_bits(module) {
            let input = translation.aig.input();
            translation.wiring.set(bit, input)?;
        }
        translation.declare_memories()?;
        let registers = translation.declare_cells(started_late)?;
        translation.clock = clock::find(&translation.wiring)?;
        for (latch, register) in registers {
            let next = translation.next_state(&register)?;
            translation.aig.set_next(latch, next);
        }
        translation.write_memories()?;
        let next_states = translation.aig.latches().iter().map(|latch| latch.next);
        translation.ensure_clock_is_not_read(next_states)?;
        Ok(translation)
    }

    pub fn bit(&mut self, bit: &Value) -> Fallible<Lit> {
        self.wiring.bit(&mut self.aig, bit)
    }

    pub fn lits(&mut self, bits: &[Value]) -> Fallible<Vec<Lit>> {
        bits.iter().map(|bit| self.bit(bit)).collect()
    }

    /// Holds in cycle 0 alone.
    pub fn first_cycle(&mut self) -> Lit {
        *self
            .first_cycle
            .get_or_insert_with(|| !self.aig.delay(Lit::TRUE))
    }

    /// A cycle has both levels of the clock, so logic that reads it has no one value.
    pub fn ensure_clock_is_not_read(&self, roots: impl IntoIterator<Item = Lit>) -> Fallible<()> {
        if let Some(clock) = self.clock
            && self.aig.cone(roots)[self.wiring.known[&clock].var()]
        {
            let name = name_of(self.module, &[clock]);
            return Err(refusal(format!("the clock {name} is also read as data")));
        }
        Ok(())
    }

    fn next_state(&mut self, register: &Register) -> Fallible<Lit> {
        let mut next = self.bit(register.data)?;
        for load in &register.loads {
            let is_loading = self.bit(load.control)?.negate_if(load.is_active_low);
            let loaded = self.bit(register.output)?;
            next = self.aig.mux(is_loading, loaded, next);
            // A simulator loads a flip-flop only at an edge.
            if !register.is_latch && load.value.is_u64() {
                let value = self.bit(&load.value)?;
                if !value.is_constant() && value != loaded {
                    let name = name_of(self.module, register.output.as_u64().as_slice());
                    let message = format!("an asynchronous reset loads a signal into {name}");
                    return Err(refusal(message));
                }
            }
        }
        Ok(next)
    }

    fn declare_memories(&mut self) -> Fallible<()> {
        for (name, memory) in entries(&self.module["memories"]) {
            let field = |field: &str| match memory[field].as_u64() {
                Some(number) => Ok(number as usize),
                None => Err(refusal(format!(
                    "the memory `{name}` has negative addresses"
                ))),
            };
            let size = field("size")?;
            let width = field("width")?;
            // So far, all latches belong to memories.
            if self.aig.latches().len() + size.saturating_mul(width) > limits::MEMORY_BITS {
                let limit = limits::MEMORY_BITS;
                let message =
                    format!("with `{name}`, the memories are past the limit of {limit} bits");
                return Err(Diagnostic::new(message)
                    .of_kind(ErrorKind::Limit)
                    .help("make them smaller with `-D`"));
            }
            let memory = Memory::new(&mut self.aig, field("start_offset")?, size, width);
            self.wiring.memories.insert(name, memory);
        }
        Ok(())
    }

    /// From the weakest to the strongest.
    fn memory_ports(&self, kinds: &[&str]) -> Vec<&'a Value> {
        let is_port = |cell: &&Value| kinds.contains(&kind(cell));
        let mut ports: Vec<&Value> = json::cells(self.module).filter(is_port).collect();
        ports.sort_by_key(|cell| (parameter(cell, "PRIORITY"), parameter(cell, "PORTID")));
        ports
    }

    fn initialise_memories(&mut self) -> Fallible<()> {
        for cell in self.memory_ports(&["$meminit", "$meminit_v2"]) {
            let constants = |name| -> Vec<&Value> {
                let bits = bus(cell, name).iter();
                bits.map(|bit| self.wiring.source(bit)).collect()
            };
            let (address, data, enables) = (constants("ADDR"), constants("DATA"), constants("EN"));
            let name = memory_name(cell);
            let mut all = address.iter().chain(&data).chain(&enables);
            if all.any(|bit| bit.as_u64().is_some_and(|net| self.is_driven(net))) {
                let message = format!("the memory `{name}` starts with what is not constant");
                return Err(refusal(message));
            }
            self.wiring.memories[name].initialise(&mut self.aig, &address, &data, &enables);
        }
        Ok(())
    }

    fn is_driven(&self, net: Net) -> bool {
        self.wiring.known.contains_key(&net) || self.wiring.drivers.contains_key(&net)
    }

    fn write_memories(&mut self) -> Fallible<()> {
        for cell in self.memory_ports(&["$memwr_v2"]) {
            let address = self.lits(bus(cell, "ADDR"))?;
            let data = self.lits(bus(cell, "DATA"))?;
            let enables = self.lits(bus(cell, "EN"))?;
            let memory = &self.wiring.memories[memory_name(cell)];
            memory.write(&mut self.aig, &address, &data, &enables);
        }
        Ok(())
    }

    /// Gives every driven net its driver, and returns each latch with its register.
    fn declare_cells(
        &mut self,
        started_late: &FxHashSet<Text>,
    ) -> Fallible<Vec<(Lit, Register<'a>)>> {
        let initial_values = initial_values(self.module);
        let check_nets = nets_named(self.module, "$formal$");
        let past_nets = nets_named(self.module, "$past$");
        let (mut latches, mut pasts) = (vec![], vec![]);
        for cell in json::cells(self.module) {
            let Some(registers) = registers::of(cell) else {
                self.declare_cell(cell)?;
                continue;
            };
            for register in registers {
                let net = register.output.as_u64().unwrap_or_default();
                let loads = register.loads.clone();
                if registers::is_whole(cell) && check_nets.contains(&net) {
                    // Yosys 0.23 delays a clocked check. It speaks of the cycle in which it is
                    // reached.
                    let driver = Driver::Passed(register.data, loads);
                    self.wiring.drive(register.output, driver)?;
                    continue;
                }
                let latch = self.aig.latch(initial_values.get(&net).copied().into());
                self.latches.insert(net, latch);
                if registers::is_whole(cell) && past_nets.contains(&net) {
                    pasts.push((latch, register));
                    continue;
                }
                if loads.is_empty() {
                    self.wiring.set(register.output, latch)?;
                } else {
                    let driver = Driver::Stored(latch, loads);
                    self.wiring.drive(register.output, driver)?;
                }
                latches.push((latch, register));
            }
        }
        self.initialise_memories()?;
        past::connect(
            &mut self.aig,
            &mut self.wiring,
            &pasts,
            &initial_values,
            started_late,
        )?;
        latches.extend(pasts);
        Ok(latches)
    }

    fn declare_cell(&mut self, cell: &'a Value) -> Fallible<()> {
        let is_clocked = parameter(cell, "CLK_ENABLE") == 1;
        if !is_clocked && let Some((_, output)) = cells::ports(kind(cell)) {
            for bit in bus(cell, output) {
                self.wiring.drive(bit, Driver::Cell(cell))?;
            }
            return Ok(());
        }
        match kind(cell) {
            "$anyconst" => {
                for bit in bus(cell, "Y") {
                    let latch = self.aig.latch(Reset::Free);
                    self.wiring.set(bit, latch)?;
                }
            }
            "$initstate" => {
                let first = self.first_cycle();
                self.wiring.set(port(cell, "Y"), first)?;
            }
            // Its output stays undriven, and so may be anything.
            "$anyseq" => {}
            // These are read later.
            "$memwr_v2" if is_clocked => {}
            "$meminit" | "$meminit_v2" | "$assert" | "$assume" | "$cover" => {}
            "$check" if !matches!(json::flavour(cell), "live" | "fair") => {}
            "$scopeinfo" | "$print" => {}
            _ => return Err(unsupported(cell)),
        }
        Ok(())
    }
}

fn initial_values(module: &Value) -> FxHashMap<Net, bool> {
    let mut values = FxHashMap::default();
    for (_, wire) in entries(&module["netnames"]) {
        let digits = wire["attributes"]["init"].as_str().unwrap_or_default();
        for (bit, digit) in bits(&wire["bits"]).iter().zip(digits.chars().rev()) {
            if let (Some(net), '0' | '1') = (bit.as_u64(), digit) {
                values.insert(net, digit == '1');
            }
        }
    }
    values
}

/// Those of the wires that Yosys has made, and given a name with `word` in it.
fn nets_named(module: &Value, word: &str) -> FxHashSet<Net> {
    let wires = entries(&module["netnames"]);
    let named = wires.filter(|(name, wire)| wire["hide_name"] == 1 && name.contains(word));
    let nets = named.flat_map(|(_, wire)| bits(&wire["bits"]));
    nets.filter_map(Value::as_u64).collect()
}

fn unsupported(cell: &Value) -> Diagnostic {
    let place = places(cell).last().filter(|place| !place.is_empty());
    refusal(format!(
        "{}: Yosys left a cell of type `{}`, which cannot be checked",
        place.unwrap_or("the design"),
        kind(cell)
    ))
}
