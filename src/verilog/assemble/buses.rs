//! Nets with several drivers, or with a kind that drives them or combines their drivers.

use std::collections::BTreeMap;

use super::netlist::{Netlist, ProcessId, Standing};
use crate::aig::Lit;
use crate::circuit::Freedom;
use crate::source::{Diagnostic, Fallible};
use crate::verilog::design::{Expr, Origin, Strength};
use crate::verilog::draft::{Draft, Drive};
use crate::verilog::syntax::ast::{Direction, NetKind};

/// A net whose value needs more than one look at its drivers.
pub(super) struct Bus {
    address: usize,
    kind: NetKind,
    pub drivers: Vec<(Strength, Lit)>,
}

impl Bus {
    pub(super) fn new(address: usize) -> Bus {
        Bus {
            address,
            kind: NetKind::Wire,
            drivers: vec![],
        }
    }
}

impl Netlist<'_> {
    /// The nets that their kind or the outside drives, or whose kind says how drivers combine.
    pub(super) fn nets_with_own_drivers(&mut self) -> BTreeMap<usize, Bus> {
        let mut buses = BTreeMap::new();
        for variable in &self.design.variables {
            let own = match variable.net {
                Some(NetKind::Wire)
                    if variable.port == Some(Direction::Inout) && self.is_top_port(variable) =>
                {
                    None
                }
                None | Some(NetKind::Wire) => continue,
                Some(NetKind::Wand | NetKind::Wor) => None,
                Some(NetKind::Tri0) => Some((Strength::Pull, Lit::FALSE)),
                Some(NetKind::Tri1) => Some((Strength::Pull, Lit::TRUE)),
                Some(NetKind::Supply0) => Some((Strength::Supply, Lit::FALSE)),
                Some(NetKind::Supply1) => Some((Strength::Supply, Lit::TRUE)),
                Some(NetKind::Trireg) => {
                    let reason = Diagnostic::at(variable.span, "a `trireg` cannot be modelled");
                    self.free_bits(variable.addresses().collect(), Freedom::Unmodelled(reason));
                    continue;
                }
            };
            for address in variable
                .addresses()
                .filter(|_| variable.origin != Origin::Outside)
            {
                let address = self.net_of(address);
                if variable.port == Some(Direction::Inout) && self.is_top_port(variable) {
                    self.outside
                        .entry(address)
                        .or_insert_with(|| self.draft.anything());
                }
                let bus: &mut Bus = buses.entry(address).or_insert_with(|| Bus::new(address));
                match own {
                    Some(driver) => bus.drivers.push(driver),
                    None => {
                        bus.kind = variable
                            .net
                            .filter(|&kind| kind != NetKind::Wire)
                            .unwrap_or(bus.kind)
                    }
                }
            }
        }
        buses
    }

    /// Lets something outside the circuit drive the bits of `targets` that have no driver, and the
    /// buses among them while they float.
    pub(super) fn open_to_outside(
        &mut self,
        id: ProcessId,
        targets: &[Expr],
        cause: Option<&Freedom>,
    ) -> Fallible<()> {
        let mut inputs = vec![];
        for target in targets {
            for address in self.addresses(id, target)?.into_iter().flatten() {
                let net = self.net_of(address);
                if self.standings[net] == Standing::Bus {
                    inputs.push(
                        *self
                            .outside
                            .entry(net)
                            .or_insert_with(|| self.draft.anything()),
                    );
                } else if self.standings[net] == Standing::Open
                    && self.variable_at(net).origin == Origin::Design
                {
                    self.standings[net] = Standing::Freed;
                    inputs.push(Draft::variable_bit(net));
                }
            }
        }
        self.freed
            .extend(cause.map(|cause| (inputs, cause.clone())));
        Ok(())
    }

    pub(super) fn define_buses(&mut self, buses: Vec<Bus>) {
        // One bus may drive another, so each says first where its result will be.
        let mut promised = vec![];
        for bus in &buses {
            let (floats, value) = (self.draft.placeholder(), self.draft.placeholder());
            self.draft
                .declare_tristate(Draft::variable_bit(bus.address), Drive { floats, value });
            promised.push(Drive { floats, value });
        }
        for (bus, promised) in buses.into_iter().zip(promised) {
            let variable = self.variable_at(bus.address);
            self.draft.work_for(&variable.location.path, variable.span);
            let mut result = Drive::FLOATING;
            for strength in [Strength::Pull, Strength::Strong, Strength::Supply] {
                let drivers = bus.drivers.iter().filter(|driver| driver.0 == strength);
                let mut drives: Vec<Drive> = drivers
                    .map(|&(_, value)| self.draft.drive_of(value))
                    .collect();
                // The outside drives it only while the design does not.
                if let (Strength::Strong, Some(&value)) = (strength, self.outside.get(&bus.address))
                {
                    let floats = !self.draft.all(drives.iter().map(|drive| drive.floats));
                    drives.push(Drive { floats, value });
                }
                let stronger = self.resolved(&drives, bus.kind);
                result = Drive {
                    value: self
                        .draft
                        .mux(stronger.floats, result.value, stronger.value),
                    floats: self.draft.and(stronger.floats, result.floats),
                };
            }
            self.draft.define(promised.floats, result.floats);
            self.draft.define(promised.value, result.value);
            let value = self.draft.or_anything(!result.floats, result.value);
            self.define(bus.address, value, Standing::Wire);
        }
    }

    /// Of drivers of one strength. On a plain wire, those that disagree give any value.
    fn resolved(&mut self, drives: &[Drive], kind: NetKind) -> Drive {
        let draft = &mut self.draft;
        let (mut some_one, mut some_zero) = (Lit::FALSE, Lit::FALSE);
        for drive in drives {
            let (one, zero) = (
                draft.and(!drive.floats, drive.value),
                draft.and(!drive.floats, !drive.value),
            );
            (some_one, some_zero) = (draft.or(some_one, one), draft.or(some_zero, zero));
        }
        let value = match kind {
            NetKind::Wand => !some_zero,
            NetKind::Wor => some_one,
            _ => {
                let disagree = draft.and(some_one, some_zero);
                draft.or_anything(!disagree, some_one)
            }
        };
        let floats = draft.all(drives.iter().map(|drive| drive.floats));
        Drive { floats, value }
    }
}
