//! What a netlist offers to properties, and the properties that it has itself.

use indexmap::IndexMap;
use num_bigint::BigInt;
use rustc_hash::{FxHashMap, FxHashSet};
use serde_json::Value;

use super::declarations::{Declarations, Declared};
use super::json::{bits, entries, kind, places, port};
use super::netlist::Netlist;
use crate::aig::{Signedness, Word};
use crate::circuit::{Flavour, Imported, ImportedVariable, Numbering, Role, ScalarType, symbols};
use crate::miter::Check;
use crate::property::Kind;
use crate::reader::{Foreign, Onset, OwnCheck};
use crate::source::{Fallible, Text};

/// The design's own `assert`, `assume` and `cover` statements.
pub fn statements(netlist: &mut Netlist) -> Fallible<Foreign> {
    let mut statements = vec![];
    for (name, cell) in netlist.cells() {
        let Some(kind @ ("assert" | "assume" | "cover")) = kind(cell).strip_prefix('$') else {
            continue;
        };
        let line = statement_line(cell, name);
        let instances: String = name
            .split("$flatten")
            .skip(1)
            .flat_map(|path| path.split('$').next())
            .collect();
        let name = if cell["hide_name"] == 0 {
            name.clone()
        } else {
            format!("{}{kind}:{line}", instances.replace('\\', ""))
        };
        statements.push((line, name, kind, cell));
    }
    statements.sort_by_key(|&(line, ..)| line);
    let (mut foreign, mut uses, mut roots) = (Foreign::default(), FxHashMap::default(), vec![]);
    for (_, name, kind, cell) in statements {
        let count = *uses
            .entry(name.clone())
            .and_modify(|count| *count += 1)
            .or_insert(1);
        let name = if count == 1 {
            name
        } else {
            format!("{name}#{count}")
        };
        let (enabled, holds) = (
            netlist.bit(port(cell, "EN"))?,
            netlist.bit(port(cell, "A"))?,
        );
        let happens = netlist.aig.and(enabled, holds.negate_if(kind != "cover"));
        roots.push(happens);
        if kind == "assume" {
            foreign.constraints.push((name, !happens));
            continue;
        }
        let is_initial = netlist
            .first_cycle
            .is_some_and(|first| netlist.aig.cone([enabled])[first.var()]);
        foreign.checks.push(OwnCheck {
            name,
            kind: if kind == "cover" {
                Kind::Cover
            } else {
                Kind::Assert
            },
            check: Check::safety(happens),
            onset: if is_initial {
                Onset::CycleZero
            } else {
                Onset::AfterReset
            },
        });
    }
    netlist.ensure_clock_is_not_read(roots).map(|()| foreign)
}

/// The line on which a statement ends. Among its places, its own starts on the line that its name mentions.
fn statement_line(cell: &Value, name: &str) -> usize {
    let lines = places(cell).filter_map(|place| {
        let (start, end) = place.rsplit_once(':')?.1.split_once('-')?;
        let line = |position: &str| position.split('.').next()?.parse::<usize>().ok();
        Some((line(start)?, line(end)?))
    });
    let lines: Vec<(usize, usize)> = lines.collect();
    let named = lines
        .iter()
        .find(|(start, _)| name.contains(&format!(":{start}$")));
    named.or(lines.last()).map_or(0, |&(_, end)| end)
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

fn enum_members(wire: &Value, ty: &ScalarType) -> Vec<(Text, BigInt)> {
    let members = entries(&wire["attributes"]).filter_map(|(key, name)| {
        let bits = BigInt::parse_bytes(key.strip_prefix("enum_value_")?.as_bytes(), 2)?;
        Some((
            name.as_str()?.trim_start_matches('\\').into(),
            Word::from(&bits).wrap(ty.width, ty.signedness).constant()?,
        ))
    });
    members.collect()
}

/// The wires, parameters, enums and memories, each also under the name of the `top` module.
pub fn design(mut netlist: Netlist, top: &str, declarations: &Declarations) -> Fallible<Imported> {
    let (mut signals, mut constants) = (vec![], IndexMap::new());
    let (module, clock) = (netlist.module, netlist.clock);
    for (name, wire) in netlist
        .public_wires()
        .filter(|(_, wire)| clock.is_none_or(|clock| bits(&wire["bits"]) != [clock]))
    {
        let (lits, mut ty) = (netlist.lits(bits(&wire["bits"]))?, type_of(wire));
        let (instance, own_name) = name.split_at(name.rfind('.').map_or(0, |dot| dot + 1));
        let (word, members) = (
            Word::new(lits.clone(), ty.signedness),
            enum_members(wire, &ty),
        );
        if ["parameter", "localparam"]
            .iter()
            .any(|&key| wire["attributes"].get(key).is_some())
            && word.is_constant()
        {
            constants.insert(name.as_str().into(), (ty, word));
            continue;
        }
        constants.extend(members.iter().map(|(member, value)| {
            (
                format!("{instance}{member}").into(),
                (ty.clone(), value.into()),
            )
        }));
        let role = match module["ports"][name]["direction"].as_str() {
            Some("input") => Role::Input,
            _ if lits
                .iter()
                .all(|lit| netlist.aig.as_latch(lit.var()).is_some()) =>
            {
                Role::Register
            }
            _ => Role::Wire,
        };
        if !members.is_empty() && role != Role::Input && ty.numbering() == Numbering::default() {
            ty.flavour = Flavour::Enum(members.into());
        }
        // Its number counts through all dimensions, so it must not pass for an index.
        let is_flattened = own_name
            .split_once('[')
            .is_some_and(|(array, _)| declarations.multidimensional.contains(array));
        let name = if is_flattened {
            format!("{instance}{}", own_name.replace('[', "$").replace(']', ""))
        } else {
            name.clone()
        };
        signals.extend((!lits.is_empty()).then(|| symbols::signal(&name, role, lits, ty)));
    }
    let mut design = symbols::design(std::mem::take(&mut netlist.aig), &signals);
    for (&name, memory) in &netlist.memories {
        let is_this = |declared: &&Declared| {
            places(&module["memories"][name]).any(|place| place == declared.place)
                && declared
                    .indices
                    .iter()
                    .map(|indices| indices.len())
                    .product::<usize>()
                    == memory.words.len()
                && memory.words[0].len() == declared.word.width
        };
        let Some(declared) = declarations.memories.iter().rfind(is_this) else {
            continue;
        };
        let suffixed = |names: Vec<String>, indices: &std::ops::Range<usize>| {
            names
                .iter()
                .flat_map(|name| indices.clone().map(move |index| format!("{name}[{index}]")))
                .collect()
        };
        let (start, names) = (
            design.signals.len(),
            declared
                .indices
                .iter()
                .fold(vec![name.to_owned()], suffixed),
        );
        design
            .signals
            .extend(names.iter().zip(&memory.words).map(|(name, word)| {
                symbols::signal(name, Role::Register, word.clone(), declared.word.clone())
            }));
        design.variables.push(ImportedVariable {
            name: name.into(),
            first_signal: start,
            indices: declared.indices.clone(),
        });
    }
    let taken: FxHashSet<Text> = design
        .variables
        .iter()
        .map(|variable| variable.name.clone())
        .collect();
    let qualified = design.variables.iter().map(|variable| ImportedVariable {
        name: format!("{top}.{}", variable.name).into(),
        ..variable.clone()
    });
    design.variables.extend(
        qualified
            .filter(|variable| !taken.contains(&variable.name))
            .collect::<Vec<_>>(),
    );
    design.constants = constants
        .into_iter()
        .filter(|(name, _)| !taken.contains(name))
        .map(|(name, (ty, word))| (name, ty, word))
        .collect();
    Ok(design)
}
