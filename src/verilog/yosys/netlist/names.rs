//! What a design offers to properties: its wires, parameters, enums and memories.

use indexmap::IndexMap;
use num_bigint::BigInt;
use rustc_hash::FxHashSet;
use serde_json::Value;

use super::declarations::{Declarations, DeclaredMemory};
use super::json::{bits, entries, has_attribute, public_wires};
use super::leaves;
use super::memory::Memory;
use super::translation::Translation;
use crate::aig::{Lit, Signedness, Word};
use crate::circuit::{
    Flavour, Imported, ImportedVariable, Numbering, Role, ScalarType, Signal, Timing, symbols,
};
use crate::source::{Fallible, Text};

/// Each variable is also known under the name of the `top` module.
pub fn design(
    mut translation: Translation,
    top: &str,
    declarations: &Declarations,
) -> Fallible<Imported> {
    let module = translation.module;
    let mut names = Names {
        declarations,
        signals: vec![],
        constants: IndexMap::new(),
    };
    let mut clock_names: Vec<Text> = vec![];
    for (name, wire) in public_wires(module) {
        let nets = bits(&wire["bits"]);
        if let ([net], Some(clock)) = (nets, translation.clock)
            && *translation.wiring.source(net) == clock
        {
            clock_names.push(name.as_str().into());
            continue;
        }
        let lits = translation.lits(nets)?;
        let role = role(&translation, name, &lits);
        names.add_wire(name, wire, role, lits);
    }
    let leaves = leaves::name(&translation, declarations);
    let mut design = symbols::design(translation.aig, &names.signals);
    design.leaves = leaves;
    if translation.clock.is_some() {
        // Messages use the first.
        clock_names.sort_by_key(|name| name.len());
        design.timing = Timing::Edge(clock_names);
        design.slope = super::clock::slope(&translation.wiring);
    }
    for (name, memory) in &translation.wiring.memories {
        if let Some(declared) = declarations.memory(&module["memories"][name]) {
            add_memory(&mut design, name, memory, &declared);
        }
    }

    let taken: FxHashSet<Text> = design
        .variables
        .iter()
        .map(|variable| variable.name.clone())
        .collect();
    for variable in design.variables.clone() {
        let name: Text = format!("{top}.{}", variable.name).into();
        if !taken.contains(&name) {
            design.variables.push(ImportedVariable { name, ..variable });
        }
    }
    for (name, (ty, word)) in names.constants {
        if !taken.contains(&name) {
            design.constants.push((name, ty, word));
        }
    }
    Ok(design)
}

struct Names<'a> {
    declarations: &'a Declarations,
    signals: Vec<Signal>,
    constants: IndexMap<Text, (ScalarType, Word)>,
}

impl Names<'_> {
    fn add_wire(&mut self, name: &str, wire: &Value, role: Role, lits: Vec<Lit>) {
        let mut ty = type_of(wire);
        let word = Word::new(lits.clone(), ty.signedness);
        let is_parameter = has_attribute(wire, "parameter") || has_attribute(wire, "localparam");
        if is_parameter && word.is_constant() {
            if let Some(numbering) = self.declarations.parameter_numbering(wire) {
                ty.flavour = Flavour::Integer(numbering);
            }
            self.constants.insert(name.into(), (ty, word));
            return;
        }

        let (instance, own_name) = name.split_at(name.rfind('.').map_or(0, |dot| dot + 1));
        let members = enum_members(wire, &ty);
        for (member, value) in &members {
            self.constants.insert(
                format!("{instance}{member}").into(),
                (ty.clone(), value.into()),
            );
        }
        // Any bits may come in on a port, and our enums have no numbering of their own.
        if !members.is_empty() && role != Role::Input && ty.numbering() == Numbering::default() {
            ty.flavour = Flavour::Enum(members.into());
        }
        let name = match own_name.split_once('[') {
            // Its number counts through all dimensions, so it must not pass for an index.
            Some((array, _)) if self.declarations.is_multidimensional(array) => {
                format!("{instance}{}", own_name.replace('[', "$").replace(']', ""))
            }
            _ => name.to_owned(),
        };
        if !lits.is_empty() {
            self.signals.push(symbols::signal(&name, role, lits, ty));
        }
    }
}

fn role(translation: &Translation, name: &str, lits: &[Lit]) -> Role {
    let is_latch = |lit: &Lit| translation.aig.as_latch(lit.var()).is_some();
    if translation.module["ports"][name]["direction"] == "input" {
        Role::Input
    } else if lits.iter().all(is_latch) {
        Role::Register
    } else {
        Role::Wire
    }
}

fn type_of(wire: &Value) -> ScalarType {
    let numbering = Numbering {
        lowest: wire["offset"].as_i64().unwrap_or(0),
        reversed: wire["upto"] == 1,
    };
    let signedness = if wire["signed"] == 1 {
        Signedness::Signed
    } else {
        Signedness::Unsigned
    };
    ScalarType {
        width: bits(&wire["bits"]).len(),
        signedness,
        flavour: Flavour::Integer(numbering),
    }
}

/// Each stands in an attribute such as `enum_value_01 = "\RUN"`.
fn enum_members(wire: &Value, ty: &ScalarType) -> Vec<(Text, BigInt)> {
    let members = entries(&wire["attributes"]).filter_map(|(key, name)| {
        let digits = key.strip_prefix("enum_value_")?;
        let bits = Word::from(&BigInt::parse_bytes(digits.as_bytes(), 2)?);
        let value = bits.wrap(ty.width, ty.signedness).constant()?;
        Some((name.as_str()?.trim_start_matches('\\').into(), value))
    });
    members.collect()
}

fn add_memory(design: &mut Imported, name: &str, memory: &Memory, declared: &DeclaredMemory) {
    design.variables.push(ImportedVariable {
        name: name.into(),
        first_signal: design.signals.len(),
        indices: declared.indices.clone(),
    });
    let mut word_names = vec![name.to_owned()];
    for dimension in &declared.indices {
        for row in std::mem::take(&mut word_names) {
            word_names.extend(dimension.clone().map(|index| format!("{row}[{index}]")));
        }
    }
    for (name, word) in word_names.iter().zip(&memory.words) {
        let signal = symbols::signal(name, Role::Register, word.clone(), declared.word.clone());
        design.signals.push(signal);
    }
}
