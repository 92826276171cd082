//! The monitors as a synthesisable Verilog module, for simulation or an FPGA.
//!
//! The model must be built for its monitors only, so that the design's signals are inputs and the
//! monitors have no free ones.

use std::fmt::Write;

use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};

use super::aiger::has_bad_state;
use super::identifiers::Identifiers;
use crate::aig::{Lit, Origin, Reset, Signedness, System, Var, VarMap};
use crate::circuit::{Numbering, Signal};
use crate::model::{Model, PropertyId};
use crate::property::Kind;
use crate::reader::Frontend;
use crate::source::{Diagnostic, Fallible};

const HEADING: &str = "// Written by serecheck. An output is high in the cycle in which its \
                       property fails or is covered.";

/// Also gives what the module cannot check.
pub fn write(model: &Model, ids: &[PropertyId]) -> Fallible<(Vec<u8>, Vec<Diagnostic>)> {
    let (exported, left_out) = exportable(model, ids);
    let outputs: Vec<Lit> = exported.iter().map(|&id| model.check_of(id).bad).collect();
    let (system, origin) = System::cone_of(&model.miter.aig, &[], &outputs);
    let directives = exported
        .iter()
        .flat_map(|&id| &model.property(id).directive);
    let reads = directives
        .flat_map(|directive| &directive.reads)
        .map(|signal| signal.0);

    let mut module = Module::new(&system);
    let mut ports = ports(&model.signals);
    // Test benches connect them by position, and Yosys has always sorted those of a Verilog design.
    ports.sort_by_cached_key(|name, port| {
        match port.signals[0] < model.verilog_signals && model.frontend == Frontend::Native {
            true if !name.ends_with(']') => (0, *name),
            true => (1, name.split('[').next().unwrap_or(name)),
            false => (2, ""),
        }
    });
    module.declare_inputs(ports, &reads.collect(), &origin)?;
    for id in exported {
        let property = model.property(id);
        module.declare_output(&property.name, property.kind);
    }
    Ok((module.finish().into_bytes(), left_out))
}

/// The properties that get an output, and a warning for each that is not checked in full.
fn exportable(model: &Model, ids: &[PropertyId]) -> (Vec<PropertyId>, Vec<Diagnostic>) {
    let mut exported = vec![];
    let mut left_out = vec![];
    for &id in ids {
        let name = &model.property(id).name;
        let check = model.check_of(id);
        let Some(directive) = &model.property(id).directive else {
            left_out.push(Diagnostic::new(format!(
                "`{name}` belongs to the imported design, and is left out"
            )));
            continue;
        };
        if !has_bad_state(check) {
            let message = format!("`{name}` fails only on an endless run, so it has no output");
            left_out.push(Diagnostic::at(directive.span, message));
            continue;
        }
        if check.justice.is_some() {
            let message = format!("the output of `{name}` cannot show a run that waits for ever");
            left_out.push(Diagnostic::at(directive.span, message));
        }
        exported.push(id);
    }
    (exported, left_out)
}

/// One signal, or a vector of the `bool` elements of an array.
struct Port {
    bits: Vec<Lit>,
    signedness: Signedness,
    numbering: Numbering,
    /// Their positions among the model's.
    signals: Vec<usize>,
}

impl Port {
    fn declaration(&self, name: &str) -> String {
        let width = self.bits.len();
        if width == 1 {
            return format!("input {name}");
        }
        let signed = if self.signedness == Signedness::Signed {
            "signed "
        } else {
            ""
        };
        let left = self.numbering.number(width - 1, width);
        let right = self.numbering.number(0, width);
        format!("input {signed}[{left}:{right}] {name}")
    }

    fn bit_name(&self, name: &str, position: usize) -> String {
        match self.bits.len() {
            1 => name.to_owned(),
            width => format!("{name}[{}]", self.numbering.number(position, width)),
        }
    }
}

fn ports(signals: &[Signal]) -> IndexMap<&str, Port> {
    let mut ports: IndexMap<&str, Port> = IndexMap::new();
    for (position, signal) in signals.iter().enumerate() {
        let (name, numbering) = match array_continued_by(signal, &ports) {
            Some(array) => (array, Numbering::default()),
            None => (&*signal.name, signal.ty.numbering()),
        };
        let port = ports.entry(name).or_insert(Port {
            bits: vec![],
            signedness: signal.ty.signedness,
            numbering,
            signals: vec![],
        });
        port.bits.extend(signal.word.low_bits(signal.ty.width));
        port.signals.push(position);
    }
    ports
}

/// `a`, if `signal` is the single bit `a[n]` and the port `a` has `n` bits so far.
fn array_continued_by<'a>(signal: &'a Signal, ports: &IndexMap<&str, Port>) -> Option<&'a str> {
    let (array, index) = signal.name.strip_suffix(']')?.rsplit_once('[')?;
    let bits_so_far = ports.get(array).map_or(0, |port| port.bits.len());
    (signal.ty.width == 1 && index == bits_so_far.to_string()).then_some(array)
}

struct Module<'a> {
    system: &'a System,
    identifiers: Identifiers,
    declarations: Vec<String>,
    /// The name of each node.
    nets: VarMap<String>,
    /// The name of each of the system's outputs.
    outputs: Vec<String>,
}

impl<'a> Module<'a> {
    fn new(system: &'a System) -> Module<'a> {
        let mut identifiers = Identifiers::default();
        let clock = format!("input {}", identifiers.claim("clk"));
        Module {
            system,
            identifiers,
            declarations: vec![clock],
            nets: system.aig.map("1'b0".to_owned()),
            outputs: vec![],
        }
    }

    /// A signal that a property reads gets its port even if it makes no difference, so that a test
    /// bench can rely on the port.
    fn declare_inputs(
        &mut self,
        ports: IndexMap<&str, Port>,
        reads: &FxHashSet<usize>,
        origin: &Origin,
    ) -> Fallible<()> {
        let inputs = self.system.aig.inputs().iter();
        let mut unbound: FxHashMap<Lit, Var> = inputs
            .map(|&input| (origin.lit(input.lit()), input))
            .collect();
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
        if !unbound.is_empty() {
            let message = "a property reads a local variable that has no value, \
                           which a monitor cannot follow";
            return Err(Diagnostic::new(message).help("initialise it"));
        }
        Ok(())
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
        let aig = &self.system.aig;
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
        for latch in aig.latches() {
            let next = self.net(latch.next);
            _ = writeln!(
                text,
                "  always @(posedge clk) {} <= {next};",
                self.nets[latch.var]
            );
        }
        for (name, &output) in self.outputs.iter().zip(&self.system.outputs) {
            _ = writeln!(text, "  assign {name} = {};", self.net(output));
        }
        text + "endmodule\n"
    }
}
