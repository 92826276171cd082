//! Gives a meaning to the bits that no clock drives: nets, logic, latches, and those with no
//! driver.

use rustc_hash::FxHashSet;

use super::buses::Bus;
use super::netlist::{Netlist, ProcessId, Standing, Update};
use crate::aig::Lit;
use crate::source::Diagnostic;
use crate::verilog::design::{Origin, ProcessKind, Strength, Variable, VariableId};
use crate::verilog::draft::{Draft, Drive, STEP};
use crate::verilog::syntax::ast::Direction;

impl Netlist<'_> {
    fn strength(&self, process: ProcessId) -> Option<Strength> {
        match self.process(process).kind {
            ProcessKind::Continuous(_, strength) => Some(strength),
            _ => None,
        }
    }

    /// Defines each bit that just one continuous assignment drives, so that the processes after
    /// this can see through ports. Gives the other nets that have drivers.
    pub(super) fn define_wires(&mut self) -> Vec<Bus> {
        let mut buses = self.nets_with_own_drivers();
        let mut updates = std::mem::take(&mut self.updates);
        updates.sort_by_key(|update| update.address);
        for drivers in updates.chunk_by(|one, other| one.address == other.address) {
            let address = drivers[0].address;
            if self.standings[address] == Standing::Freed || !self.may_drive(drivers) {
                continue;
            }
            if drivers.len() == 1
                && self.strength(drivers[0].process) == Some(Strength::Strong)
                && !buses.contains_key(&address)
            {
                self.define(address, drivers[0].cell.value, Standing::Wire);
                continue;
            }
            let bus = buses.entry(address).or_insert_with(|| Bus::new(address));
            bus.drivers.extend(drivers.iter().map(|driver| {
                (
                    self.strength(driver.process).unwrap_or(Strength::Strong),
                    driver.cell.value,
                )
            }));
        }
        for address in self.joins.keys().copied().collect::<Vec<_>>() {
            self.define(
                address,
                Draft::variable_bit(self.net_of(address)),
                Standing::Wire,
            );
        }
        buses.retain(|&address, _| self.standings[address] != Standing::Freed);
        for &address in buses.keys() {
            self.standings[address] = Standing::Bus;
        }
        buses.into_values().collect()
    }

    /// Whether these continuous assignments may drive their bit. If not, that is reported.
    fn may_drive(&mut self, drivers: &[Update]) -> bool {
        let Update {
            address, process, ..
        } = drivers[drivers.len() - 1];
        let variable = self.variable_at(address);
        let is_strong = |driver: &&Update| self.strength(driver.process) == Some(Strength::Strong);
        let strong = drivers.iter().filter(is_strong).count();
        let (problem, other) = match self.initial[address] {
            Some((_, giver)) => (
                "has an initial value, and is also driven continuously",
                Some(giver),
            ),
            None if variable.origin != Origin::Design => (undrivable(variable), None),
            None if strong > 1 && variable.port == Some(Direction::Input) => (
                "is an input, and is also driven inside",
                Some(drivers[0].process),
            ),
            None if strong > 1 && variable.net.is_none() => (
                "is a variable, and has more than one driver",
                Some(drivers[0].process),
            ),
            None => return true,
        };
        self.conflict(variable, problem, process, other);
        false
    }

    pub(super) fn conflict(
        &mut self,
        variable: &Variable,
        problem: &str,
        process: ProcessId,
        other: Option<ProcessId>,
    ) {
        let process = self.process(process);
        let mut error = Diagnostic::at(
            process.span,
            format!("`{}` {problem}", variable.full_name()),
        );
        if let Some(other) = other {
            error = error.help(format!(
                "see also {}",
                self.sources.location(self.process(other).span)
            ));
        }
        self.error(process.location.explain(error));
    }

    /// Defines the bits that combinational blocks drive. Leaves the updates of flip-flops.
    pub(super) fn define_logic(&mut self) {
        let mut updates = std::mem::take(&mut self.updates);
        updates.sort_by_key(|update| update.address);
        for drivers in updates.chunk_by(|one, other| one.address == other.address) {
            let Update {
                address,
                process,
                cell,
                ..
            } = drivers[drivers.len() - 1];
            let id = self.design.variable_at(address);
            let variable = self.design.variable(id);
            let is_clocked = |driver: &Update| self.clocks.contains_key(&driver.process);
            if self.standings[address] == Standing::Freed {
                continue;
            } else if variable.origin != Origin::Design {
                self.conflict(variable, undrivable(variable), process, None);
            } else if self.standings[address] != Standing::Open {
                self.conflict(
                    variable,
                    "is assigned in a process, and is also driven continuously",
                    process,
                    None,
                );
            } else if drivers.iter().all(is_clocked) {
                self.standings[address] = Standing::Register;
                self.updates.extend_from_slice(drivers);
            } else if drivers.len() > 1 && self.is_seen_from_outside(id) {
                self.conflict(
                    variable,
                    "has more than one driver",
                    process,
                    Some(drivers[0].process),
                );
            } else if drivers.len() > 1 {
                self.standings[address] = Standing::Scratch;
            } else if cell.written == Lit::TRUE {
                self.define(address, cell.value, Standing::Wire);
            } else {
                let (latch, held) = self.state_of(address);
                let value = self.draft.choose(cell.written, cell.value, held);
                self.draft.set_next(latch, Draft::variable_bit(address));
                self.define(address, value, Standing::Wire);
            }
        }
    }

    fn is_seen_from_outside(&self, id: VariableId) -> bool {
        self.shared.read.contains(&id) || self.design.variable(id).port.is_some()
    }

    /// A bit that nothing drives is any value in each cycle, unless it is meant to hold one.
    pub(super) fn define_undriven(&mut self) {
        // `q <= q` leaves no update.
        let bodies = self.clocks.keys().filter_map(|&id| self.process(id).body());
        let clocked: FxHashSet<VariableId> = bodies
            .flat_map(|body| &body.summary.assigned)
            .copied()
            .collect();
        for (position, variable) in self.design.variables.iter().enumerate() {
            let standings = &self.standings[variable.addresses()];
            if !standings.contains(&Standing::Open) {
                continue;
            }
            let is_memory = variable.ty.unpacked_array().is_some()
                && variable.net.is_none()
                && !standings.contains(&Standing::Wire);
            let holds = is_memory || clocked.contains(&VariableId(position));
            for address in variable.addresses() {
                let is_initialised = self.initial[address].is_some();
                match variable.origin {
                    _ if self.standings[address] != Standing::Open => {}
                    Origin::Outside | Origin::AnySequence => {}
                    Origin::GlobalClock => self.define(address, STEP, Standing::Wire),
                    Origin::Design if !holds && !is_initialised => {
                        if variable.net.is_some() && !self.is_top_port(variable) {
                            self.draft
                                .declare_tristate(Draft::variable_bit(address), Drive::FLOATING);
                        }
                    }
                    Origin::Design | Origin::AnyConstant => {
                        let (latch, held) = self.state_of(address);
                        self.draft.set_next(latch, held);
                        self.define(address, held, Standing::Register);
                    }
                }
            }
        }
    }

    pub(super) fn is_top_port(&self, variable: &Variable) -> bool {
        variable.port.is_some() && variable.location.path.is_empty()
    }
}

fn undrivable(variable: &Variable) -> &'static str {
    match variable.origin {
        Origin::Outside => "is an input of the top module, and is also driven inside",
        _ => "is declared free, and is also driven",
    }
}
