//! The order in which the circuit is put together.

use super::netlist::{Netlist, ProcessId};
use super::registers::Sampler;
use super::signals::Signals;
use super::taps::taps;
use crate::aig::{Lit, Var};
use crate::circuit::{Freedom, Timing};
use crate::reader::{Foreign, Request, View};
use crate::source::{Diagnostic, ErrorKind, Fallible, Sources};
use crate::verilog::design::{Design, Origin, ProcessKind};
use crate::verilog::draft::{Draft, Linked, link};
use crate::verilog::execute::Mode;

type Outcome<T> = Result<T, Vec<Diagnostic>>;

/// `passed_over` is what elaboration has not modelled.
pub fn assemble(
    design: &Design,
    passed_over: &[Diagnostic],
    request: &Request,
    sources: &Sources,
) -> Outcome<Foreign> {
    let mut netlist = Netlist::new(design, request, sources);
    netlist.define_all_but_registers()?;
    netlist.settle_view();
    let schedule = netlist.schedule();
    let mut sampler = Sampler::default();
    netlist.define_registers(&schedule, &mut sampler);
    netlist.define_samples(&schedule, &mut sampler);
    let mut checks = netlist.make_checks(&schedule, &mut sampler);

    netlist.draft.keep_promises();
    let mut roots = netlist.journal_roots(&schedule);
    let mut checked = vec![];
    for check in &mut checks {
        check.add_roots(&mut checked);
    }
    roots.extend(&checked);
    let probes = netlist.shared.probes.take().unwrap_or_default();
    let pairs = schedule.enables.iter().chain(&probes);
    roots.extend(pairs.flat_map(|&(input, lit)| [input, lit]));
    let inputs = design
        .variables
        .iter()
        .filter(|variable| variable.origin == Origin::Outside);
    let addresses = inputs
        .flat_map(|input| input.addresses())
        .chain(0..design.variable_bits());
    let roots = addresses.map(Draft::variable_bit).chain(roots);
    let mut linked = netlist.link(roots.clone())?;
    let mut parted = vec![];
    if netlist.view != View::Whole {
        parted = netlist.part_variables(&linked, &schedule);
        let meanings = parted.iter().map(|&(_, meaning)| meaning);
        linked = netlist.link(roots.chain(meanings))?;
    }

    let mut signals = Signals::of(&netlist, &linked, &schedule.hidden);
    if !request.names_signals() {
        signals.excuse_idle_inputs(&netlist, &linked, checked.into_iter());
    }
    let mut foreign = Foreign::default();
    netlist.name_checks(checks, &mut linked, &signals, &mut foreign);
    let journal = netlist.journal(&schedule, &linked, &mut signals);
    foreign.design = signals.design;
    foreign.design.journal = journal;
    foreign.design.leaves = netlist.named_leaves(&linked);
    foreign.design.freed = netlist.freed_inputs(&linked);
    foreign.design.timing = match schedule.timing {
        Timing::Edge(_) => Timing::Edge(signals.clock_names),
        timing => timing,
    };
    foreign.design.slope = schedule.slope;
    foreign.design.taps = taps(&parted, &linked);
    foreign.design.is_left_out = netlist.view == View::Monitors;
    foreign.design.ticks = taps(&schedule.enables, &linked);
    foreign.design.probes = taps(&probes, &linked);
    let running = netlist.running.and_then(|running| linked.find(running));
    foreign.design.running = running.map(Lit::var);
    foreign.design.aig = linked.aig;
    foreign
        .warnings
        .extend(netlist.unmodelled_warning(passed_over));
    foreign.warnings.append(&mut netlist.warnings);
    Ok(foreign)
}

impl Netlist<'_> {
    fn define_all_but_registers(&mut self) -> Outcome<()> {
        use ProcessKind::*;
        self.for_each_process(|this, id, kind| match kind {
            Join(one, other) => this.join(id, one, other),
            _ => Ok(()),
        })?;
        self.for_each_process(|this, id, kind| match kind {
            Free(targets, cause) => this.free(id, targets, cause),
            Force(targets, cause) => this.force(id, targets, cause),
            Declared(body) => this.run_at_start(id, body, Mode::Declaration),
            _ => Ok(()),
        })?;
        self.for_each_process(|this, id, kind| match kind {
            Initial(body) => this.run_at_start(id, body, Mode::Initial(&body.summary.assigned)),
            _ => Ok(()),
        })?;
        self.finish_start();
        self.make_clocks_regular().map_err(|error| vec![error])?;

        self.for_each_process(|this, id, kind| match kind {
            Continuous(body, _) => this.run_continuous(id, body),
            _ => Ok(()),
        })?;
        let buses = self.define_wires();
        self.for_each_process(|this, id, kind| match kind {
            Combinational(body, listed) => this.run_combinational(id, body, listed.as_deref()),
            Clocked(body, edges) => this.run_clocked(id, body, edges),
            _ => Ok(()),
        })?;
        self.define_logic();
        self.for_each_process(|this, id, kind| match kind {
            FreeIfUndriven(targets, cause) => this.open_to_outside(id, targets, cause.as_ref()),
            _ => Ok(()),
        })?;
        self.define_undriven();
        self.promise_floating_registers();
        self.define_buses(buses);
        self.draft.keep_promises();
        self.refuse_hidden_resets();
        match self.errors.is_empty() {
            true => Ok(()),
            false => Err(std::mem::take(&mut self.errors)),
        }
    }

    /// An error does not stop the other processes, unless a limit is reached.
    fn for_each_process(
        &mut self,
        mut task: impl FnMut(&mut Self, ProcessId, &ProcessKind) -> Fallible<()>,
    ) -> Outcome<()> {
        let mut has_failed = false;
        for (position, process) in self.design.processes.iter().enumerate() {
            if let Err(error) = task(self, ProcessId(position), &process.kind) {
                has_failed = true;
                let is_past_limit = error.kind() == ErrorKind::Limit;
                self.error(process.location.explain(error));
                if is_past_limit {
                    break;
                }
                self.store.clear();
            }
        }
        match has_failed {
            true => Err(std::mem::take(&mut self.errors)),
            false => Ok(()),
        }
    }

    fn link(&self, roots: impl Iterator<Item = Lit>) -> Outcome<Linked> {
        link(&self.draft, roots).map_err(|through| vec![self.describe_loop(&through)])
    }

    fn describe_loop(&self, placeholders: &[Var]) -> Diagnostic {
        let addresses = placeholders.iter().map(|&var| Draft::address(var));
        let addresses = addresses.filter(|&address| address < self.standings.len());
        let mut variables: Vec<_> = addresses.map(|address| self.variable_at(address)).collect();
        variables.dedup_by_key(|variable| variable.address);
        let Some(first) = variables.first() else {
            return Diagnostic::new("a signal depends on itself within one cycle");
        };
        let mut message = format!("`{}` depends on itself within one cycle", first.full_name());
        if variables.len() > 1 {
            let names: Vec<String> = variables[1..]
                .iter()
                .map(|variable| format!("`{}`", variable.full_name()))
                .collect();
            message += &format!(", through {}", names.join(", "));
        }
        Diagnostic::at(first.span, message).help("break the loop with a register, or with `--cut`")
    }

    /// One for all that is not modelled.
    fn unmodelled_warning(&self, passed_over: &[Diagnostic]) -> Option<(&'static str, Diagnostic)> {
        let freed = self.freed.iter().filter_map(|(_, cause)| match cause {
            Freedom::Unmodelled(reason) => Some(reason),
            Freedom::Asked(_) => None,
        });
        let mut reasons: Vec<&Diagnostic> = freed.chain(passed_over).collect();
        reasons.sort_by_key(|reason| reason.span);
        reasons.dedup_by_key(|reason| reason.span);
        let mut warning = (*reasons.first()?).clone();
        warning.message += &match reasons.len() - 1 {
            0 => ", and is left out".to_owned(),
            others => format!(", and is left out with {others} more such things"),
        };
        Some(("unmodelled", warning))
    }
}
