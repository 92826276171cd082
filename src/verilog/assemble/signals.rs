//! What a design offers to waveforms, tables and property files: a signal for each packed value.

use std::ops::Range;
use std::rc::Rc;
use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::{FxHashMap, FxHashSet};

use super::netlist::{Netlist, Standing};
use crate::aig::{Lit, Word};
use crate::circuit::{
    Flavour, Imported, ImportedVariable, Numbering, PackedField, Role, ScalarType, Signal, SignalId,
};
use crate::source::Text;
use crate::verilog::design::{Bounds, Origin, Shape, Type, Variable};
use crate::verilog::draft::{Draft, Linked, to_integer};

#[derive(Default)]
pub struct Signals {
    pub design: Imported,
    /// The names of the one clock.
    pub clock_names: Vec<Text>,
    pub(super) aliases: Vec<ImportedVariable>,
    /// The addresses of each signal's bits, in ascending order.
    addresses: Vec<(Range<usize>, SignalId)>,
    /// Enums and structs are shared by many variables, and may be large.
    types: FxHashMap<usize, Flavour>,
}

/// The variable whose signals are being made.
struct Whole<'a> {
    netlist: &'a Netlist<'a>,
    linked: &'a Linked,
    variable: &'a Variable,
}

impl Signals {
    pub fn of(netlist: &Netlist, linked: &Linked, hidden: &[Lit]) -> Signals {
        let mut signals = Signals::default();
        let clocks: Vec<Lit> = hidden
            .iter()
            .filter_map(|&clock| linked.find(clock))
            .collect();
        let mut taken = FxHashSet::default();
        for variable in &netlist.design.variables {
            let mut name = variable.full_name();
            // Two blocks may have one name.
            while !taken.insert(name.clone()) {
                name.push('_');
            }
            let lowest = linked.image(Draft::variable_bit(variable.address));
            let is_clock = clocks.contains(&lowest)
                || variable.origin == Origin::GlobalClock && variable.port.is_none();
            if variable.ty.width == 1 && is_clock {
                signals.clock_names.push(name.into());
            } else if !netlist.standings[variable.addresses()].contains(&Standing::Scratch) {
                let whole = Whole {
                    netlist,
                    linked,
                    variable,
                };
                let first = signals.design.variables.len();
                signals.add(&whole, name, &variable.ty, variable.address);
                signals.add_former_names(variable, first);
            }
        }
        signals
            .addresses
            .sort_unstable_by_key(|(addresses, _)| addresses.start);
        if netlist.request.names_signals() {
            signals.add_other_names(netlist);
        }
        signals
    }

    /// A clock that only left-out assertions read looks like any other input. So a table need not
    /// set a single bit on which no register, check or output depends.
    pub fn excuse_idle_inputs(
        &mut self,
        netlist: &Netlist,
        linked: &Linked,
        checks: impl Iterator<Item = Lit>,
    ) {
        let variables = netlist.design.variables.iter();
        let outputs = variables
            .filter(|variable| netlist.is_top_port(variable) && variable.origin != Origin::Outside);
        let bits = outputs
            .flat_map(Variable::addresses)
            .map(Draft::variable_bit);
        let latches = linked.aig.latches().iter().map(|latch| latch.next);
        let is_used = linked.aig.cone(
            bits.chain(checks)
                .map(|lit| linked.image(lit))
                .chain(latches),
        );
        for signal in self
            .design
            .signals
            .iter_mut()
            .filter(|signal| signal.role == Role::Input)
        {
            if matches!(signal.free_bits[..], [bit] if !is_used[bit.var()]) {
                signal.role = Role::Wire;
            }
        }
    }

    /// Those that hold one of these bits, each once.
    pub fn touched_by(&self, ranges: &[Range<usize>]) -> Vec<SignalId> {
        let touched = ranges.iter().flat_map(|range| {
            let first = self
                .addresses
                .partition_point(|(own, _)| own.end <= range.start);
            self.addresses[first..]
                .iter()
                .take_while(|(own, _)| own.start < range.end)
        });
        touched
            .map(|&(_, id)| id)
            .collect::<IndexSet<_>>()
            .into_iter()
            .collect()
    }

    fn add(&mut self, whole: &Whole, name: String, ty: &Type, address: usize) {
        let mut indices = vec![];
        let mut word = ty;
        while let Some(array) = word.unpacked_array() {
            indices.push(
                usize::try_from(array.bounds.low()).map(|low| low..low + array.bounds.length()),
            );
            word = &array.element;
        }
        // A property file can index an array of words, unless an address is negative.
        match indices.into_iter().collect() {
            Ok(indices) if word.is_integral() && whole.netlist.request.names_signals() => {
                self.design.variables.push(ImportedVariable {
                    name: name.as_str().into(),
                    first_signal: self.design.signals.len(),
                    indices,
                })
            }
            _ => {}
        }
        self.add_parts(whole, name, ty, address);
    }

    fn add_parts(&mut self, whole: &Whole, name: String, ty: &Type, address: usize) {
        match &ty.shape {
            Shape::Array(array) if ty.is_unpacked() => {
                for index in array.bounds.low()..=array.bounds.high() {
                    let address =
                        address + array.bounds.position(index) as usize * array.element.width;
                    // An element is also a name of its own, as one in backquotes may be.
                    self.add(whole, format!("{name}[{index}]"), &array.element, address);
                }
            }
            Shape::Record(record) if ty.is_unpacked() => {
                for field in &record.fields {
                    self.add(
                        whole,
                        format!("{name}.{}", field.name),
                        &field.ty,
                        address + field.offset,
                    );
                }
            }
            _ => self.add_signal(whole, name, ty, address..address + ty.width),
        }
    }

    fn add_signal(&mut self, whole: &Whole, name: String, ty: &Type, addresses: Range<usize>) {
        let Whole {
            netlist,
            linked,
            variable,
        } = whole;
        let bits: Vec<Lit> = addresses
            .clone()
            .map(|address| linked.image(Draft::variable_bit(address)))
            .collect();
        let standings = &netlist.standings[addresses.clone()];
        let is_free = standings
            .iter()
            .all(|standing| matches!(standing, Standing::Open | Standing::Freed));
        let outside: Option<Vec<Lit>> = addresses
            .clone()
            .map(|address| linked.find(*netlist.outside.get(&address)?))
            .collect();
        let role = match variable.origin {
            Origin::Outside if is_free => Role::Input,
            _ if standings
                .iter()
                .all(|&standing| standing == Standing::Register) =>
            {
                Role::Register
            }
            _ => Role::Wire,
        };
        let ty = self.scalar_type(ty);
        self.addresses
            .push((addresses, SignalId(self.design.signals.len())));
        self.design.signals.push(Signal {
            name,
            role,
            free_bits: if is_free {
                bits.clone()
            } else {
                outside.unwrap_or_default()
            },
            word: Word::new(bits, ty.signedness),
            ty,
        });
    }

    pub fn scalar_type(&mut self, ty: &Type) -> ScalarType {
        let identity = match &ty.shape {
            Shape::Record(record) => Some(Rc::as_ptr(record).addr()),
            Shape::Enum(definition) => Some(Rc::as_ptr(definition).addr()),
            _ => None,
        };
        let flavour = match identity.and_then(|identity| self.types.get(&identity)) {
            Some(known) => known.clone(),
            None => self.flavour(ty),
        };
        self.types
            .extend(identity.map(|identity| (identity, flavour.clone())));
        ScalarType {
            width: ty.width,
            signedness: ty.signedness,
            flavour,
        }
    }

    fn flavour(&mut self, ty: &Type) -> Flavour {
        let numbering = |bounds: Bounds| Numbering {
            lowest: bounds.low(),
            reversed: bounds.ascends(),
        };
        match &ty.shape {
            Shape::Vector(bounds) => Flavour::Integer(numbering(*bounds)),
            Shape::Array(array) => Flavour::Rows(
                numbering(array.bounds),
                Arc::new(self.scalar_type(&array.element)),
            ),
            Shape::Record(record) => {
                let fields = record.fields.iter().map(|field| PackedField {
                    name: field.name.clone(),
                    offset: field.offset,
                    ty: self.scalar_type(&field.ty),
                });
                Flavour::Fields(fields.collect())
            }
            Shape::Enum(definition) => match self.flavour(&definition.base) {
                // Our enums have no numbering of their own.
                Flavour::Integer(numbering) if numbering == Numbering::default() => {
                    let members = definition.members.iter();
                    Flavour::Enum(
                        members
                            .filter_map(|(name, bits)| {
                                Some((name.clone(), to_integer(bits, ty.signedness)?))
                            })
                            .collect(),
                    )
                }
                other => other,
            },
            Shape::Bit | Shape::String | Shape::Real | Shape::Void => {
                Flavour::Integer(Numbering::default())
            }
        }
    }
}
