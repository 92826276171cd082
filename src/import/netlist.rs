//! Reads the flat netlist that Yosys writes as JSON.
//!
//! An undefined bit, an undriven net and a flip-flop without an initial value may all be anything.

use indexmap::IndexSet;
use num_bigint::BigInt;
use rustc_hash::{FxHashMap, FxHashSet};
use serde_json::Value;

use super::symbols;
use crate::aig::{Aig, Lit, Reset, Signedness, Word};
use crate::design::{Flavour, ImportedVariable, Numbering, Role, ScalarType};
use crate::miter::{Check, Foreign, Kind, OwnCheck};
use crate::source::{Diagnostic, Fallible};

type Net = u64;

pub fn entries(object: &Value) -> impl Iterator<Item = (&String, &Value)> {
    object.as_object().into_iter().flatten()
}

fn bits(list: &Value) -> &[Value] {
    list.as_array().map_or(&[], Vec::as_slice)
}

fn port<'a>(cell: &'a Value, name: &str) -> &'a Value {
    &cell["connections"][name][0]
}

pub fn top_module(netlist: &Value) -> Fallible<(&String, &Value)> {
    let top = entries(&netlist["modules"]).find(|(_, module)| module["attributes"].get("top").is_some());
    top.ok_or_else(|| Diagnostic::new("Yosys found no top module").help("name it with `--top NAME`"))
}

struct Reader<'a> {
    module: &'a Value,
    aig: Aig,
    known: FxHashMap<Net, Lit>,
    gates: FxHashMap<Net, &'a Value>,
}

impl<'a> Reader<'a> {
    fn public_wires(&self) -> impl Iterator<Item = (&'a String, &'a Value)> + use<'a> {
        entries(&self.module["netnames"]).filter(|(_, wire)| wire["hide_name"] == 0)
    }

    fn name_of(&self, nets: &[Net]) -> String {
        let has_net =
            |wire: &Value| bits(&wire["bits"]).iter().any(|bit| bit.as_u64().is_some_and(|net| nets.contains(&net)));
        let names = self.public_wires().filter(|(_, wire)| has_net(wire)).map(|(name, _)| name);
        names.min_by_key(|name| name.len()).map_or("an unnamed signal".into(), |name| format!("`{name}`"))
    }

    fn ensure_undriven(&self, net: Net) -> Fallible<()> {
        if self.known.contains_key(&net) || self.gates.contains_key(&net) {
            return Err(Diagnostic::new(format!("{} has more than one driver", self.name_of(&[net]))));
        }
        Ok(())
    }

    fn drive(&mut self, bit: &Value, lit: Lit) -> Fallible<()> {
        let net =
            bit.as_u64().ok_or_else(|| Diagnostic::new("a signal is tied to a constant and has another driver too"))?;
        self.ensure_undriven(net)?;
        self.known.insert(net, lit);
        Ok(())
    }

    /// A bit's literal, or the net of a gate that must be built first.
    fn try_bit(&mut self, bit: &Value) -> Result<Lit, Net> {
        match (bit.as_u64(), bit.as_str()) {
            (Some(net), _) if self.gates.contains_key(&net) => self.known.get(&net).copied().ok_or(net),
            (Some(net), _) => Ok(*self.known.entry(net).or_insert_with(|| self.aig.input())),
            (_, Some(constant @ ("0" | "1"))) => Ok((constant == "1").into()),
            _ => Ok(self.aig.input()),
        }
    }

    fn bit(&mut self, bit: &Value) -> Fallible<Lit> {
        let mut stack: IndexSet<Net> = IndexSet::new();
        loop {
            let built = match stack.last().map(|net| self.gates[net]) {
                None => self.try_bit(bit),
                Some(gate) => self.try_bit(port(gate, "A")).and_then(|first| match gate["type"].as_str() {
                    Some("$_AND_") => self.try_bit(port(gate, "B")).map(|second| self.aig.and(first, second)),
                    kind => Ok(first.negate_if(kind == Some("$_NOT_"))),
                }),
            };
            match built {
                Ok(lit) => match stack.pop() {
                    Some(net) => _ = self.known.insert(net, lit),
                    None => return Ok(lit),
                },
                Err(missing) => {
                    if let (position, false) = stack.insert_full(missing) {
                        let nets: Vec<Net> = stack.into_iter().skip(position).collect();
                        return Err(Diagnostic::new(format!(
                            "{} depends on itself within one cycle",
                            self.name_of(&nets)
                        )));
                    }
                }
            }
        }
    }

    fn initial_values(&self) -> FxHashMap<Net, bool> {
        let mut values = FxHashMap::default();
        for (_, wire) in entries(&self.module["netnames"]) {
            let digits = wire["attributes"]["init"].as_str().unwrap_or_default().chars().rev();
            let defined = bits(&wire["bits"])
                .iter()
                .zip(digits)
                .filter_map(|(bit, digit)| Some((bit.as_u64()?, digit.to_digit(2)? == 1)));
            values.extend(defined);
        }
        values
    }

    /// Gives every driven net its driver, and returns each latch with the bit that it takes next.
    fn declare_cells(&mut self) -> Fallible<Vec<(Lit, &'a Value)>> {
        let initial_values = self.initial_values();
        let mut latches = vec![];
        for (_, cell) in entries(&self.module["cells"]) {
            let outputs = bits(&cell["connections"]["Y"]);
            match cell["type"].as_str().unwrap_or_default() {
                "$_AND_" | "$_NOT_" | "$_BUF_" => {
                    let net = port(cell, "Y")
                        .as_u64()
                        .ok_or_else(|| Diagnostic::new("a signal is tied to a constant and has another driver too"))?;
                    self.ensure_undriven(net)?;
                    self.gates.insert(net, cell);
                }
                "$_DFF_P_" | "$_DFF_N_" | "$_FF_" => {
                    let output = port(cell, "Q");
                    let latch =
                        self.aig.latch(output.as_u64().and_then(|net| initial_values.get(&net).copied()).into());
                    self.drive(output, latch)?;
                    latches.push((latch, port(cell, "D")));
                }
                "$anyconst" => outputs.iter().try_for_each(|bit| {
                    let latch = self.aig.latch(Reset::Free);
                    self.drive(bit, latch)
                })?,
                "$initstate" => {
                    let first = !self.aig.delay(Lit::TRUE);
                    self.drive(port(cell, "Y"), first)?;
                }
                "$anyseq" | "$assert" | "$assume" | "$cover" | "$scopeinfo" | "$print" => {}
                other => {
                    let place = cell["attributes"]["src"].as_str().unwrap_or("the design");
                    let error = Diagnostic::new(format!(
                        "{place}: Yosys left a cell of type `{other}`, which cannot be checked"
                    ));
                    return Err(error.help("give every module a body, and write liveness in a property file"));
                }
            }
        }
        Ok(latches)
    }

    /// The one clock, which must be an input of the top module, used on one edge.
    fn clock(&self) -> Fallible<Option<Net>> {
        let clocked = entries(&self.module["cells"])
            .filter_map(|(_, cell)| Some((cell["connections"].get("C")?[0].as_u64(), cell["type"] == "$_DFF_P_")));
        let edges: Vec<(Option<Net>, bool)> = clocked.collect::<IndexSet<_>>().into_iter().collect();
        let describe = |&(net, is_rising): &(Option<Net>, bool)| {
            format!("the {} edge of {}", if is_rising { "rising" } else { "falling" }, self.name_of(net.as_slice()))
        };
        let is_input = |net: Net| self.input_bits().any(|bit| *bit == net);
        match edges[..] {
            [] => Ok(None),
            [(Some(net), _)] if is_input(net) => Ok(Some(net)),
            [ref derived] => {
                Err(Diagnostic::new(format!("the clock is {}, which is no input of the top module", describe(derived)))
                    .help("clock the registers from an input, and turn the gating into an enable"))
            }
            _ => Err(Diagnostic::new(format!(
                "the design has more than one clock: {}",
                edges.iter().map(describe).collect::<Vec<_>>().join(", ")
            ))
            .help("only designs with one clock, used on one edge, can be checked")),
        }
    }

    fn input_bits(&self) -> impl Iterator<Item = &'a Value> + use<'a> {
        entries(&self.module["ports"])
            .filter(|(_, port)| port["direction"] == "input")
            .flat_map(|(_, port)| bits(&port["bits"]))
    }

    fn statements(&mut self, foreign: &mut Foreign, rename: &dyn Fn(&str) -> String) -> Fallible<()> {
        let mut uses = FxHashMap::default();
        let mut statements = vec![];
        for (name, cell) in entries(&self.module["cells"]) {
            let Some(kind @ ("assert" | "assume" | "cover")) =
                cell["type"].as_str().and_then(|kind| kind.strip_prefix('$'))
            else {
                continue;
            };
            let source = rename(cell["attributes"]["src"].as_str().unwrap_or_default());
            let line = statement_line(&source, name);
            statements.push((
                line,
                if cell["hide_name"] == 0 { name.clone() } else { format!("{kind}:{line}") },
                kind,
                cell,
            ));
        }
        statements.sort_by_key(|&(line, ..)| line);
        for (_, name, kind, cell) in statements {
            let count = *uses.entry(name.clone()).and_modify(|count| *count += 1).or_insert(1);
            let name = if count == 1 { name } else { format!("{name}#{count}") };
            let (enabled, holds) = (self.bit(port(cell, "EN"))?, self.bit(port(cell, "A"))?);
            let happens = self.aig.and(enabled, holds.negate_if(kind != "cover"));
            match kind {
                "assume" => foreign.constraints.push((name, !happens)),
                _ => foreign.checks.push(OwnCheck {
                    name,
                    kind: if kind == "cover" { Kind::Cover } else { Kind::Assert },
                    check: Check::safety(happens),
                }),
            }
        }
        Ok(())
    }
}

/// The line on which a statement ends. `source` lists the instances that lead to it as well, so the
/// place is taken from among those that are in the file that the cell's `name` mentions.
fn statement_line(source: &str, name: &str) -> usize {
    let places = source.split('|').filter_map(|place| {
        let (start, end) = place.rsplit_once(':')?.1.split_once('-')?;
        let line = |position: &str| position.split('.').next()?.parse::<usize>().ok();
        Some((line(start)?, line(end)?))
    });
    let places: Vec<(usize, usize)> = places.collect();
    let named = places.iter().find(|(start, _)| name.contains(&format!(":{start}$")));
    named.or(places.last()).map_or(0, |&(_, end)| end)
}

/// `rename` turns our own paths in Yosys's output into the user's.
pub fn read(netlist: &Value, rename: &dyn Fn(&str) -> String) -> Fallible<Foreign> {
    let (top, module) = top_module(netlist)?;
    let mut reader = Reader { module, aig: Aig::default(), known: FxHashMap::default(), gates: FxHashMap::default() };
    for bit in reader.input_bits() {
        let input = reader.aig.input();
        reader.drive(bit, input)?;
    }
    let clock = reader.clock()?;
    for (latch, next) in reader.declare_cells()? {
        let next = reader.bit(next)?;
        reader.aig.set_next(latch, next);
    }
    let mut foreign = Foreign::default();
    reader.statements(&mut foreign, rename)?;

    let mut signals = vec![];
    for (name, wire) in
        reader.public_wires().filter(|(_, wire)| clock.is_none_or(|clock| bits(&wire["bits"]) != [clock]))
    {
        let lits = bits(&wire["bits"]).iter().map(|bit| reader.bit(bit)).collect::<Fallible<Vec<Lit>>>()?;
        let role = match module["ports"][name]["direction"].as_str() {
            Some("input") => Role::Input,
            _ if lits.iter().all(|lit| reader.aig.as_latch(lit.var()).is_some()) => Role::Register,
            _ => Role::Wire,
        };
        let numbering = Numbering { lowest: wire["offset"].as_i64().unwrap_or(0), reversed: wire["upto"] == 1 };
        let signedness = if wire["signed"] == 1 { Signedness::Signed } else { Signedness::Unsigned };
        let ty = ScalarType { width: lits.len(), signedness, flavour: Flavour::Integer(numbering) };
        signals.extend((!lits.is_empty()).then(|| symbols::signal(name, role, lits, ty)));
    }
    foreign.design = symbols::design(reader.aig, &signals);
    let design = &mut foreign.design;
    let taken: FxHashSet<_> = design.variables.iter().map(|variable| variable.name.clone()).collect();
    let qualified = design
        .variables
        .iter()
        .map(|variable| ImportedVariable { name: format!("{top}.{}", variable.name).into(), ..variable.clone() });
    design.variables.extend(qualified.filter(|variable| !taken.contains(&variable.name)).collect::<Vec<_>>());
    for (name, value) in entries(&module["parameter_default_values"]) {
        let Some(digits) = value.as_str() else { continue };
        // The netlist does not say whether a parameter is signed. One of 32 bits is taken for an integer.
        let signedness = if digits.len() == 32 { Signedness::Signed } else { Signedness::Unsigned };
        let word =
            BigInt::parse_bytes(digits.as_bytes(), 2).map(|value| Word::from(&value).wrap(digits.len(), signedness));
        design.constants.extend(word.map(|word| (name.as_str().into(), word)));
    }
    Ok(foreign)
}
