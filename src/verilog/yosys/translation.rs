//! Translates the flat netlist that Yosys writes into a circuit.
//!
//! Inputs and latches are made first. A gate is built when something asks for its output, because
//! the cells come in no useful order. An undefined bit, an undriven net and a flip-flop without an
//! initial value may all be anything.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxHashMap;
use serde_json::Value;

use super::json::{
    self, Net, bits, bus, entries, input_bits, kind, name_of, parameter, places, port,
};
use super::memory::Memory;
use super::{cells, clock};
use crate::aig::{Aig, Lit, Reset};
use crate::limits;
use crate::source::{Diagnostic, ErrorKind, Fallible};

pub struct Translation<'a> {
    pub module: &'a Value,
    pub aig: Aig,
    pub memories: IndexMap<&'a str, Memory>,
    pub clock: Option<Net>,
    /// What `$initstate` is, if the design uses that.
    pub first_cycle: Option<Lit>,
    known: FxHashMap<Net, Lit>,
    /// The cell that drives each net that is built on demand.
    gates: FxHashMap<Net, &'a Value>,
}

/// The output of a gate that must be built first.
struct Missing(Net);

impl<'a> Translation<'a> {
    pub fn of(module: &'a Value) -> Fallible<Translation<'a>> {
        let mut translation = Translation {
            module,
            aig: Aig::default(),
            memories: IndexMap::new(),
            clock: None,
            first_cycle: None,
            known: FxHashMap::default(),
            gates: FxHashMap::default(),
        };
        for bit in input_bits(module) {
            let input = translation.aig.input();
            translation.drive(bit, input)?;
        }
        translation.clock = clock::find(module)?;
        translation.declare_memories()?;
        for (latch, next) in translation.declare_cells()? {
            let next = translation.bit(next)?;
            translation.aig.set_next(latch, next);
        }
        translation.connect_memories()?;
        let next_states = translation.aig.latches().iter().map(|latch| latch.next);
        translation.ensure_clock_is_not_read(next_states)?;
        Ok(translation)
    }

    /// Builds what `bit` needs, with a stack of its own, since logic may be very deep.
    pub fn bit(&mut self, bit: &Value) -> Fallible<Lit> {
        let mut stack = match self.try_bit(bit) {
            Ok(lit) => return Ok(lit),
            Err(Missing(net)) => IndexSet::from([net]),
        };
        let wanted = stack[0];
        while let Some(net) = stack.last() {
            let Err(Missing(missing)) = self.try_cell(self.gates[net]) else {
                stack.pop();
                continue;
            };
            if let (position, false) = stack.insert_full(missing) {
                let circle: Vec<Net> = stack.into_iter().skip(position).collect();
                let name = name_of(self.module, &circle);
                return Err(Diagnostic::new(format!(
                    "{name} depends on itself within one cycle"
                )));
            }
        }
        Ok(self.known[&wanted])
    }

    pub fn lits(&mut self, bits: &[Value]) -> Fallible<Vec<Lit>> {
        bits.iter().map(|bit| self.bit(bit)).collect()
    }

    /// A cycle has both levels of the clock, so logic that reads it has no one value.
    pub fn ensure_clock_is_not_read(&self, roots: impl IntoIterator<Item = Lit>) -> Fallible<()> {
        if let Some(clock) = self.clock
            && self.aig.cone(roots)[self.known[&clock].var()]
        {
            let message = format!(
                "the clock {} is also read as data",
                name_of(self.module, &[clock])
            );
            let help =
                "only its edge can be used, so replace clock gates and latches on it by enables";
            return Err(Diagnostic::new(message).help(help));
        }
        Ok(())
    }

    fn try_bit(&mut self, bit: &Value) -> Result<Lit, Missing> {
        match (bit.as_u64(), bit.as_str()) {
            (Some(net), _) if self.gates.contains_key(&net) => {
                self.known.get(&net).copied().ok_or(Missing(net))
            }
            (Some(net), _) => Ok(*self.known.entry(net).or_insert_with(|| self.aig.input())),
            (_, Some("0")) => Ok(Lit::FALSE),
            (_, Some("1")) => Ok(Lit::TRUE),
            _ => Ok(self.aig.input()),
        }
    }

    fn try_cell(&mut self, cell: &Value) -> Result<(), Missing> {
        let (input_ports, output_port) = cells::ports(kind(cell)).unwrap_or_default();
        let mut inputs: Vec<Vec<Lit>> = vec![];
        for name in input_ports {
            let lits = bus(cell, name).iter().map(|bit| self.try_bit(bit));
            inputs.push(lits.collect::<Result<_, _>>()?);
        }
        let values = match self.memories.get(memory_name(cell)) {
            Some(memory) => memory.read(&mut self.aig, &inputs[0]),
            None => cells::evaluate(&mut self.aig, cell, &inputs),
        };
        let outputs = bus(cell, output_port).iter().filter_map(Value::as_u64);
        self.known.extend(outputs.zip(values));
        Ok(())
    }

    fn undriven_net(&self, bit: &Value) -> Fallible<Net> {
        match bit.as_u64() {
            Some(net) if !self.known.contains_key(&net) && !self.gates.contains_key(&net) => {
                Ok(net)
            }
            net => {
                let name = name_of(self.module, net.as_slice());
                Err(Diagnostic::new(format!("{name} has more than one driver")))
            }
        }
    }

    fn drive(&mut self, bit: &Value, lit: Lit) -> Fallible<()> {
        self.known.insert(self.undriven_net(bit)?, lit);
        Ok(())
    }

    fn declare_memories(&mut self) -> Fallible<()> {
        for (name, memory) in entries(&self.module["memories"]) {
            let field = |field: &str| match memory[field].as_u64() {
                Some(number) => Ok(number as usize),
                None => Err(Diagnostic::new(format!(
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
            self.memories.insert(name, memory);
        }
        Ok(())
    }

    fn connect_memories(&mut self) -> Fallible<()> {
        let is_port =
            |cell: &&Value| matches!(kind(cell), "$meminit" | "$meminit_v2" | "$memwr_v2");
        let mut ports: Vec<&Value> = json::cells(self.module).filter(is_port).collect();
        ports.sort_by_key(|cell| (parameter(cell, "PRIORITY"), parameter(cell, "PORTID")));
        for cell in ports {
            if kind(cell) == "$memwr_v2" {
                let address = self.lits(bus(cell, "ADDR"))?;
                let data = self.lits(bus(cell, "DATA"))?;
                let enables = self.lits(bus(cell, "EN"))?;
                self.memories[memory_name(cell)].write(&mut self.aig, &address, &data, &enables);
            } else {
                self.memories[memory_name(cell)].initialise(&mut self.aig, cell);
            }
        }
        Ok(())
    }

    /// Gives every driven net its driver, and returns each latch with the bit that it takes next.
    fn declare_cells(&mut self) -> Fallible<Vec<(Lit, &'a Value)>> {
        let initial_values = initial_values(self.module);
        let mut latches = vec![];
        for cell in json::cells(self.module) {
            let is_clocked = parameter(cell, "CLK_ENABLE") == 1;
            if !is_clocked && let Some((_, output)) = cells::ports(kind(cell)) {
                for bit in bus(cell, output) {
                    self.gates.insert(self.undriven_net(bit)?, cell);
                }
                continue;
            }
            match kind(cell) {
                "$_DFF_P_" | "$_DFF_N_" | "$_FF_" => {
                    let output = port(cell, "Q");
                    let initial = output.as_u64().and_then(|net| initial_values.get(&net));
                    let latch = self.aig.latch(initial.copied().into());
                    self.drive(output, latch)?;
                    latches.push((latch, port(cell, "D")));
                }
                "$anyconst" => {
                    for bit in bus(cell, "Y") {
                        let latch = self.aig.latch(Reset::Free);
                        self.drive(bit, latch)?;
                    }
                }
                "$initstate" => {
                    let first = *self
                        .first_cycle
                        .get_or_insert_with(|| !self.aig.delay(Lit::TRUE));
                    self.drive(port(cell, "Y"), first)?;
                }
                // Its output stays undriven, and so may be anything.
                "$anyseq" => {}
                // These are read later.
                "$memwr_v2" if is_clocked => {}
                "$meminit" | "$meminit_v2" | "$assert" | "$assume" | "$cover" => {}
                "$scopeinfo" | "$print" => {}
                _ => return Err(unsupported(cell)),
            }
        }
        Ok(latches)
    }
}

fn memory_name(cell: &Value) -> &str {
    let name = cell["parameters"]["MEMID"].as_str().unwrap_or_default();
    name.trim_start_matches('\\')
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

fn unsupported(cell: &Value) -> Diagnostic {
    let place = places(cell).last().filter(|place| !place.is_empty());
    let message = format!(
        "{}: Yosys left a cell of type `{}`, which cannot be checked",
        place.unwrap_or("the design"),
        kind(cell)
    );
    Diagnostic::new(message)
        .help("give every module a body, clock every memory, and write liveness in a property file")
}
