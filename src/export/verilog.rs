//! The monitors as a synthesisable Verilog module, for simulation or an FPGA.
//!
//! The model must be built for its monitors only, so that the design's signals are inputs and the
//! monitors have no free ones.

use std::fmt::Write;

use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};

use super::aiger::has_bad_state;
use super::domains::Clocked;
use super::identifiers::Identifiers;
use super::ports::{Port, ports};
use crate::aig::{Lit, Reset, Var, VarMap};
use crate::circuit::{Freedom, Slope};
use crate::model::{Model, PropertyId};
use crate::property::Kind;
use crate::source::{Diagnostic, Fallible};

const HEADING: &str = "// Written by serecheck. An output is high in the cycle in which its \
                       property fails or is covered.";

/// Also gives what the module cannot check.
pub fn write(model: &Model, ids: &[PropertyId]) -> Fallible<(Vec<u8>, Vec<Diagnostic>)> {
    let (exported, mut left_out) = exportable(model, ids);
    let outputs: Vec<Lit> = exported.iter().map(|&id| model.check_of(id).bad).collect();
    let clocked = Clocked::new(&model.miter.aig, &model.ticks, &outputs)?;
    let reads = exported.iter().flat_map(|&id| model.property(id).reads());
    let reads = reads.map(|signal| signal.0);

    let mut module = Module::new(&clocked, model);
    let unbound = module.declare_inputs(ports(model), &reads.collect());
    left_out.extend(excuse_unbound(model, &unbound)?);
    for id in exported {
        let property = model.property(id);
        module.declare_output(&property.name, property.kind);
    }
    Ok((module.finish().into_bytes(), left_out))
}

/// `unbound` are the inputs of the monitors that belong to no port.
fn excuse_unbound(model: &Model, unbound: &FxHashSet<Lit>) -> Fallible<Option<Diagnostic>> {
    if unbound.is_empty() {
        return Ok(None);
    }
    if !model.is_left_out {
        let message = "a property reads a local variable that has no value, \
                       which a monitor cannot follow";
        return Err(Diagnostic::new(message).help("initialise it"));
    }
    for freed in &model.freed {
        let mut inputs = freed.inputs.iter();
        if let Freedom::Unmodelled(error) = &freed.cause
            && inputs.any(|input| unbound.contains(&input.lit()))
        {
            let mut error = error.clone();
            error.message += ", and a monitor depends on it";
            return Err(error);
        }
    }
    let message = "a check may read a value that is free, such as an `x`, and its monitor takes 0";
    Ok(Some(Diagnostic::new(message)))
}

/// The properties that get an output, and a warning for each that is not checked in full.
fn exportable(model: &Model, ids: &[PropertyId]) -> (Vec<PropertyId>, Vec<Diagnostic>) {
    let mut exported = vec![];
    let mut left_out = vec![];
    for &id in ids {
        let (property, check) = (model.property(id), model.check_of(id));
        let name = &property.name;
        if property.directive.is_none() && !model.is_left_out {
            left_out.push(Diagnostic::new(format!(
                "`{name}` belongs to the imported design, and is left out"
            )));
            continue;
        }
        let mut warn = |message: String| {
            let mut warning = Diagnostic::new(message);
            warning.span = property.span();
            left_out.push(warning);
        };
        if !has_bad_state(check) {
            warn(format!(
                "`{name}` fails only on an endless run, so it has no output"
            ));
            continue;
        }
        if check.justice.is_some() {
            warn(format!(
                "the output of `{name}` cannot show a run that waits for ever"
            ));
        }
        exported.push(id);
    }
    (exported, left_out)
}

struct Module<'a> {
    clocked: &'a Clocked,
    /// The edge of its own clock, such as `posedge clk`.
    edge: String,
    identifiers: Identifiers,
    declarations: Vec<String>,
    /// The name of each node.
    nets: VarMap<String>,
    /// The name of each of the system's outputs.
    outputs: Vec<String>,
}

impl<'a> Module<'a> {
    fn new(clocked: &'a Clocked, model: &Model) -> Module<'a> {
        let mut identifiers = Identifiers::default();
        let (name, slope) = match model.timing.clock_names() {
            [name, ..] if model.is_left_out => (&**name, model.slope),
            _ => ("clk", Slope::Rising),
        };
        let mut declarations = vec![];
        let mut edge = String::new();
        if model.ticks.is_empty() || clocked.clocks.contains(&None) {
            let clock = identifiers.claim(name);
            declarations.push(format!("input {clock}"));
            edge = event(slope, &clock);
        }
        Module {
            clocked,
            edge,
            identifiers,
            declarations,
            nets: clocked.system.aig.map("1'b0".to_owned()),
            outputs: vec![],
        }
    }

    /// A signal that a property reads gets its port even if it makes no difference, so that a test
    /// bench can rely on the port. Gives the inputs that get none, and so are 0.
    fn declare_inputs(
        &mut self,
        ports: IndexMap<&str, Port>,
        reads: &FxHashSet<usize>,
    ) -> FxHashSet<Lit> {
        let inputs = self.clocked.system.aig.inputs().iter().copied();
        let originals = self.clocked.inputs.iter().copied();
        let mut unbound: FxHashMap<Lit, Var> = originals.zip(inputs).collect();
        for (name, port) in ports {
            let is_read = port.signals.iter().any(|signal| reads.contains(signal));
            if !is_read && !port.bits.iter().any(|bit| unbound.contains_key(bit)) {
                continue;
            }
            let name = self.identifiers.claim(name);
            self.declarations.push(port.declaration(&name));
            for (position, bit) in port.bits.iter().enumerate() {
                if let Some(input) = unbound.remove(bit) {
                    self.nets[input] = port.bit_name(&name, position);
                }
            }
        }
        unbound.into_keys().collect()
    }

    fn declare_output(&mut self, property: &str, kind: Kind) {
        let is_odd = |character: char| !character.is_ascii_alphanumeric();
        let stem = property.replace(']', "").replace(is_odd, "_");
        let event = if kind == Kind::Cover {
            "covered"
        } else {
            "failed"
        };
        let name = self.identifiers.claim(&format!("{stem}_{event}"));
        self.declarations.push(format!("output {name}"));
        self.outputs.push(name);
    }

    fn net(&self, lit: Lit) -> String {
        let sign = if lit.is_negated() { "~" } else { "" };
        format!("{sign}{}", self.nets[lit.var()])
    }

    /// The inner nets are named last, so that they never take a port's name.
    fn finish(mut self) -> String {
        let Clocked { system, clocks, .. } = self.clocked;
        let aig = &system.aig;
        let mut text = format!(
            "{HEADING}\nmodule monitor (\n  {}\n);\n",
            self.declarations.join(",\n  ")
        );
        for latch in aig.latches() {
            let name = self
                .identifiers
                .claim(&format!("state{}", latch.var.index()));
            _ = writeln!(
                text,
                "  reg {name} = 1'b{};",
                u8::from(latch.reset == Reset::One)
            );
            self.nets[latch.var] = name;
        }
        for (gate, left, right) in aig.gates() {
            let name = self.identifiers.claim(&format!("gate{}", gate.index()));
            _ = writeln!(
                text,
                "  wire {name} = {} & {};",
                self.net(left),
                self.net(right)
            );
            self.nets[gate] = name;
        }
        for (latch, clock) in aig.latches().iter().zip(clocks) {
            let edge = match clock {
                Some(level) if level.is_negated() => event(Slope::Falling, &self.net(!*level)),
                Some(level) => event(Slope::Rising, &self.net(*level)),
                None => self.edge.clone(),
            };
            let next = self.net(latch.next);
            _ = writeln!(
                text,
                "  always @({edge}) {} <= {next};",
                self.nets[latch.var]
            );
        }
        for (name, &output) in self.outputs.iter().zip(&system.outputs) {
            _ = writeln!(text, "  assign {name} = {};", self.net(output));
        }
        text + "endmodule\n"
    }
}

fn event(slope: Slope, clock: &str) -> String {
    match slope {
        Slope::Rising => format!("posedge {clock}"),
        Slope::Falling => format!("negedge {clock}"),
    }
}
