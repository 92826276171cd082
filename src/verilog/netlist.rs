//! The circuit of the flat netlist that Yosys writes.
//!
//! An undefined bit, an undriven net and a flip-flop without an initial value may all be anything.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxHashMap;
use serde_json::Value;

use super::cells::{self, Memory};
use super::json::{bits, bus, entries, kind, parameter, places, port};
use crate::aig::{Aig, Lit, Reset};
use crate::limits;
use crate::source::{Diagnostic, Fallible};

pub type Net = u64;

pub struct Netlist<'a> {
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

fn memory_name(cell: &Value) -> &str {
    cell["parameters"]["MEMID"]
        .as_str()
        .unwrap_or_default()
        .trim_start_matches('\\')
}

impl<'a> Netlist<'a> {
    pub fn read(module: &'a Value) -> Fallible<Netlist<'a>> {
        let (aig, memories, known, gates) = Default::default();
        let mut netlist = Netlist {
            module,
            aig,
            memories,
            clock: None,
            first_cycle: None,
            known,
            gates,
        };
        for bit in netlist.input_bits() {
            let input = netlist.aig.input();
            netlist.drive(bit, input)?;
        }
        netlist.clock = netlist.find_clock()?;
        netlist.declare_memories()?;
        for (latch, next) in netlist.declare_cells()? {
            let next = netlist.bit(next)?;
            netlist.aig.set_next(latch, next);
        }
        netlist.connect_memories()?;
        let next_states = netlist
            .aig
            .latches()
            .iter()
            .map(|latch| latch.next)
            .collect();
        netlist.ensure_clock_is_not_read(next_states)?;
        Ok(netlist)
    }

    pub fn cells(&self) -> impl Iterator<Item = (&'a String, &'a Value)> + use<'a> {
        entries(&self.module["cells"])
    }

    pub fn public_wires(&self) -> impl Iterator<Item = (&'a String, &'a Value)> + use<'a> {
        entries(&self.module["netnames"]).filter(|(_, wire)| wire["hide_name"] == 0)
    }

    fn input_bits(&self) -> impl Iterator<Item = &'a Value> + use<'a> {
        entries(&self.module["ports"])
            .filter(|(_, port)| port["direction"] == "input")
            .flat_map(|(_, port)| bits(&port["bits"]))
    }

    fn name_of(&self, nets: &[Net]) -> String {
        let has_net = |wire: &Value| {
            bits(&wire["bits"])
                .iter()
                .any(|bit| bit.as_u64().is_some_and(|net| nets.contains(&net)))
        };
        let mut names: Vec<&String> = self
            .public_wires()
            .filter(|(_, wire)| has_net(wire))
            .map(|(name, _)| name)
            .collect();
        names.sort_by_key(|name| name.len());
        names
            .first()
            .map_or("an unnamed signal".into(), |name| format!("`{name}`"))
    }

    fn undriven_net(&self, bit: &Value) -> Fallible<Net> {
        let net = bit
            .as_u64()
            .filter(|net| !self.known.contains_key(net) && !self.gates.contains_key(net));
        net.ok_or_else(|| {
            Diagnostic::new(format!(
                "{} has more than one driver",
                self.name_of(bit.as_u64().as_slice())
            ))
        })
    }

    fn drive(&mut self, bit: &Value, lit: Lit) -> Fallible<()> {
        self.known.insert(self.undriven_net(bit)?, lit);
        Ok(())
    }

    /// A bit's literal, or the net of a cell that must be built first.
    fn try_bit(&mut self, bit: &Value) -> Result<Lit, Net> {
        match (bit.as_u64(), bit.as_str()) {
            (Some(net), _) if self.gates.contains_key(&net) => {
                self.known.get(&net).copied().ok_or(net)
            }
            (Some(net), _) => Ok(*self.known.entry(net).or_insert_with(|| self.aig.input())),
            (_, Some(constant @ ("0" | "1"))) => Ok((constant == "1").into()),
            _ => Ok(self.aig.input()),
        }
    }

    fn try_cell(&mut self, cell: &Value) -> Result<(), Net> {
        let (inputs, output) = cells::ports(kind(cell)).unwrap_or_default();
        let inputs = inputs.iter().map(|name| {
            bus(cell, name)
                .iter()
                .map(|bit| self.try_bit(bit))
                .collect()
        });
        let inputs: Vec<Vec<Lit>> = inputs.collect::<Result<_, Net>>()?;
        let values = match self.memories.get(memory_name(cell)) {
            Some(memory) => memory.read(&mut self.aig, &inputs[0]),
            None => cells::evaluate(&mut self.aig, cell, &inputs),
        };
        self.known.extend(
            bus(cell, output)
                .iter()
                .filter_map(Value::as_u64)
                .zip(values),
        );
        Ok(())
    }

    pub fn bit(&mut self, bit: &Value) -> Fallible<Lit> {
        let mut stack: IndexSet<Net> = IndexSet::new();
        loop {
            let missing = match stack.last().map(|net| self.gates[net]) {
                None => match self.try_bit(bit) {
                    Ok(lit) => return Ok(lit),
                    Err(missing) => Some(missing),
                },
                Some(cell) => self.try_cell(cell).err(),
            };
            match missing.map(|missing| stack.insert_full(missing)) {
                None => _ = stack.pop(),
                Some((_, true)) => {}
                Some((position, false)) => {
                    let nets: Vec<Net> = stack.into_iter().skip(position).collect();
                    return Err(Diagnostic::new(format!(
                        "{} depends on itself within one cycle",
                        self.name_of(&nets)
                    )));
                }
            }
        }
    }

    pub fn lits(&mut self, bits: &[Value]) -> Fallible<Vec<Lit>> {
        bits.iter().map(|bit| self.bit(bit)).collect()
    }

    fn initial_values(&self) -> FxHashMap<Net, bool> {
        let mut values = FxHashMap::default();
        for (_, wire) in entries(&self.module["netnames"]) {
            let digits = wire["attributes"]["init"]
                .as_str()
                .unwrap_or_default()
                .chars()
                .rev();
            values.extend(
                bits(&wire["bits"])
                    .iter()
                    .zip(digits)
                    .filter_map(|(bit, digit)| Some((bit.as_u64()?, digit.to_digit(2)? == 1))),
            );
        }
        values
    }

    fn declare_memories(&mut self) -> Fallible<()> {
        for (name, memory) in entries(&self.module["memories"]) {
            let [Some(first), Some(size), Some(width)] = ["start_offset", "size", "width"]
                .map(|field| memory[field].as_u64().map(|number| number as usize))
            else {
                return Err(Diagnostic::new(format!(
                    "the memory `{name}` has negative addresses"
                )));
            };
            if self.aig.latches().len() + size.saturating_mul(width) > limits::MEMORY_BITS {
                return Err(Diagnostic::new(format!(
                    "with `{name}`, the memories are past the limit of {} bits",
                    limits::MEMORY_BITS
                ))
                .help("make them smaller with `-D`"));
            }
            self.memories
                .insert(name, Memory::new(&mut self.aig, first, size, width));
        }
        Ok(())
    }

    fn connect_memories(&mut self) -> Fallible<()> {
        let cells = self.cells().map(|(_, cell)| cell);
        let mut ports: Vec<&Value> = cells
            .filter(|cell| matches!(kind(cell), "$meminit" | "$meminit_v2" | "$memwr_v2"))
            .collect();
        ports.sort_by_key(|cell| (parameter(cell, "PRIORITY"), parameter(cell, "PORTID")));
        for cell in ports {
            if kind(cell) == "$memwr_v2" {
                let [address, data, enables] =
                    ["ADDR", "DATA", "EN"].map(|name| self.lits(bus(cell, name)));
                self.memories[memory_name(cell)].write(&mut self.aig, &address?, &data?, &enables?);
            } else {
                self.memories[memory_name(cell)].initialise(&mut self.aig, cell);
            }
        }
        Ok(())
    }

    /// Gives every driven net its driver, and returns each latch with the bit that it takes next.
    fn declare_cells(&mut self) -> Fallible<Vec<(Lit, &'a Value)>> {
        let initial_values = self.initial_values();
        let mut latches = vec![];
        for (_, cell) in self.cells() {
            let is_clocked = parameter(cell, "CLK_ENABLE") == 1;
            match kind(cell) {
                gate if let Some((_, output)) = cells::ports(gate).filter(|_| !is_clocked) => {
                    bus(cell, output).iter().try_for_each(|bit| {
                        self.undriven_net(bit)
                            .map(|net| _ = self.gates.insert(net, cell))
                    })?;
                }
                "$_DFF_P_" | "$_DFF_N_" | "$_FF_" => {
                    let output = port(cell, "Q");
                    let latch = self.aig.latch(
                        output
                            .as_u64()
                            .and_then(|net| initial_values.get(&net).copied())
                            .into(),
                    );
                    self.drive(output, latch)?;
                    latches.push((latch, port(cell, "D")));
                }
                "$anyconst" => bus(cell, "Y").iter().try_for_each(|bit| {
                    let latch = self.aig.latch(Reset::Free);
                    self.drive(bit, latch)
                })?,
                "$initstate" => {
                    let first = *self
                        .first_cycle
                        .get_or_insert_with(|| !self.aig.delay(Lit::TRUE));
                    self.drive(port(cell, "Y"), first)?;
                }
                "$memwr_v2" if is_clocked => {}
                "$meminit" | "$meminit_v2" | "$anyseq" | "$assert" | "$assume" | "$cover"
                | "$scopeinfo" | "$print" => {}
                other => {
                    let place = places(cell)
                        .last()
                        .filter(|place| !place.is_empty())
                        .unwrap_or("the design");
                    let error = Diagnostic::new(format!(
                        "{place}: Yosys left a cell of type `{other}`, which cannot be checked"
                    ));
                    return Err(error
                        .help("give every module a body, clock every memory, and write liveness in a property file"));
                }
            }
        }
        Ok(latches)
    }

    /// The one clock, which must be an input of the top module, used on one edge.
    fn find_clock(&self) -> Fallible<Option<Net>> {
        let clocked = self.cells().filter_map(|(_, cell)| match kind(cell) {
            "$_DFF_P_" => Some((port(cell, "C").as_u64(), "rising")),
            "$_DFF_N_" => Some((port(cell, "C").as_u64(), "falling")),
            "$memwr_v2" if parameter(cell, "CLK_ENABLE") == 1 => Some((
                port(cell, "CLK").as_u64(),
                if parameter(cell, "CLK_POLARITY") == 1 {
                    "rising"
                } else {
                    "falling"
                },
            )),
            _ => None,
        });
        let edges: Vec<(Option<Net>, &str)> =
            clocked.collect::<IndexSet<_>>().into_iter().collect();
        let described = || {
            edges
                .iter()
                .map(|(net, edge)| format!("the {edge} edge of {}", self.name_of(net.as_slice())))
                .collect::<Vec<_>>()
                .join(", ")
        };
        match edges[..] {
            [] => Ok(None),
            [(Some(net), _)] if self.input_bits().any(|bit| *bit == net) => Ok(Some(net)),
            [_] => Err(Diagnostic::new(format!(
                "the clock is {}, which is no input of the top module",
                described()
            ))
            .help("clock the registers from an input, and turn the gating into an enable")),
            _ => Err(Diagnostic::new(format!(
                "the design has more than one clock: {}",
                described()
            ))
            .help("only designs with one clock, used on one edge, can be checked")),
        }
    }

    /// A cycle has both levels of the clock, so logic that reads it has no one value.
    pub fn ensure_clock_is_not_read(&self, roots: Vec<Lit>) -> Fallible<()> {
        match self
            .clock
            .filter(|clock| self.aig.cone(roots)[self.known[clock].var()])
        {
            Some(clock) => Err(Diagnostic::new(format!(
                "the clock {} is also read as data",
                self.name_of(&[clock])
            ))
            .help(
                "only its edge can be used, so replace clock gates and latches on it by enables",
            )),
            None => Ok(()),
        }
    }
}
