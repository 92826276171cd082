//! What drives each net, and the gates that come of it.
//!
//! A gate is built when something asks for its output, because the cells come in no useful order.
//! An undefined bit and an undriven net may be anything.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxHashMap, FxHashSet};
use serde_json::Value;

use super::cells;
use super::json::{Net, bus, kind, memory_name, name_of, port};
use super::memory::Memory;
use super::registers::Load;
use crate::aig::{Aig, Lit};
use crate::source::{Diagnostic, Fallible};
use crate::verilog::yosys::refusal::refusal;

#[derive(Clone)]
pub enum Driver<'a> {
    Cell(&'a Value),
    /// A value that is known, unless something is loaded.
    Stored(Lit, Vec<Load<'a>>),
    /// Another bit, unless something is loaded.
    Passed(&'a Value, Vec<Load<'a>>),
}

pub struct Wiring<'a> {
    pub module: &'a Value,
    pub memories: IndexMap<&'a str, Memory>,
    /// Those that stand for the time before cycle 0, from their first read on.
    pub unborn_memories: FxHashSet<&'a str>,
    pub known: FxHashMap<Net, Lit>,
    /// Of the nets that are built on demand.
    pub drivers: FxHashMap<Net, Driver<'a>>,
}

/// The output of a gate that must be built first.
struct Missing(Net);

impl<'a> Wiring<'a> {
    pub fn new(module: &'a Value) -> Wiring<'a> {
        Wiring {
            module,
            memories: IndexMap::new(),
            unborn_memories: FxHashSet::default(),
            known: FxHashMap::default(),
            drivers: FxHashMap::default(),
        }
    }

    pub fn set(&mut self, bit: &Value, lit: Lit) -> Fallible<()> {
        self.known.insert(self.undriven_net(bit)?, lit);
        Ok(())
    }

    pub fn drive(&mut self, bit: &Value, driver: Driver<'a>) -> Fallible<()> {
        self.drivers.insert(self.undriven_net(bit)?, driver);
        Ok(())
    }

    fn undriven_net(&self, bit: &Value) -> Fallible<Net> {
        match bit.as_u64() {
            Some(net) if !self.known.contains_key(&net) && !self.drivers.contains_key(&net) => {
                Ok(net)
            }
            net => {
                let name = name_of(self.module, net.as_slice());
                Err(refusal(format!("{name} has more than one driver")))
            }
        }
    }

    /// Where `bit` comes from, if it only passes through buffers.
    pub fn source(&self, mut bit: &'a Value) -> &'a Value {
        // The count ends a circle of buffers.
        for _ in 0..self.drivers.len() {
            match bit.as_u64().and_then(|net| self.drivers.get(&net)) {
                Some(Driver::Cell(cell)) if kind(cell) == "$_BUF_" => bit = port(cell, "A"),
                _ => break,
            }
        }
        bit
    }

    /// Builds what `bit` needs, with a stack of its own, since logic may be very deep.
    pub fn bit(&mut self, aig: &mut Aig, bit: &Value) -> Fallible<Lit> {
        let mut stack = match self.try_bit(aig, bit) {
            Ok(lit) => return Ok(lit),
            Err(Missing(net)) => IndexSet::from([net]),
        };
        let wanted = stack[0];
        while let Some(&net) = stack.last() {
            let Err(Missing(missing)) = self.try_driver(aig, net) else {
                stack.pop();
                continue;
            };
            if let (position, false) = stack.insert_full(missing) {
                let circle: Vec<Net> = stack.into_iter().skip(position).collect();
                return Err(self.circle(&circle));
            }
        }
        Ok(self.known[&wanted])
    }

    fn circle(&self, nets: &[Net]) -> Diagnostic {
        let name = name_of(self.module, nets);
        refusal(format!("{name} depends on itself within one cycle"))
    }

    fn try_bit(&mut self, aig: &mut Aig, bit: &Value) -> Result<Lit, Missing> {
        match (bit.as_u64(), bit.as_str()) {
            (Some(net), _) if self.drivers.contains_key(&net) => {
                self.known.get(&net).copied().ok_or(Missing(net))
            }
            (Some(net), _) => Ok(*self.known.entry(net).or_insert_with(|| aig.input())),
            (_, Some("0")) => Ok(Lit::FALSE),
            (_, Some("1")) => Ok(Lit::TRUE),
            _ => Ok(aig.input()),
        }
    }

    fn try_driver(&mut self, aig: &mut Aig, net: Net) -> Result<(), Missing> {
        let (mut value, loads) = match self.drivers[&net].clone() {
            Driver::Cell(cell) => return self.try_cell(aig, cell),
            Driver::Stored(value, loads) => (value, loads),
            Driver::Passed(bit, loads) => (self.try_bit(aig, bit)?, loads),
        };
        for load in &loads {
            let control = self.try_bit(aig, load.control)?;
            let loaded = self.try_bit(aig, &load.value)?;
            value = aig.mux(control.negate_if(load.is_active_low), loaded, value);
        }
        self.known.insert(net, value);
        Ok(())
    }

    fn try_cell(&mut self, aig: &mut Aig, cell: &Value) -> Result<(), Missing> {
        let (input_ports, output_port) = cells::ports(kind(cell)).unwrap_or_default();
        let mut inputs: Vec<Vec<Lit>> = vec![];
        for name in input_ports {
            let lits = bus(cell, name).iter().map(|bit| self.try_bit(aig, bit));
            inputs.push(lits.collect::<Result<_, _>>()?);
        }
        let values = match self.memories.get_mut(memory_name(cell)) {
            Some(memory) => {
                if self.unborn_memories.remove(memory_name(cell)) {
                    memory.go_before_start(aig);
                }
                memory.read(aig, &inputs[0])
            }
            None => cells::evaluate(aig, cell, &inputs),
        };
        let outputs = bus(cell, output_port).iter().filter_map(Value::as_u64);
        self.known.extend(outputs.zip(values));
        Ok(())
    }
}
