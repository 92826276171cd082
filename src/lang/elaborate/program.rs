//! The order of things: start-up, then one cycle of the program, then the top-level directives.

use rustc_hash::FxHashMap;

use super::agenda::{Agenda, start_up};
use super::execute::Executor;
use super::link::{Design, link};
use super::settings::{Purpose, RESET_RELEASED, Settings};
use super::state::{Control, DomainId, Globals, Phase, Scopes, Sight, Slot};
use super::steps::run_process;
use crate::aig::Lit;
use crate::circuit::{Imported, SignalId};
use crate::lang::syntax::Program;
use crate::lang::syntax::ast::{DirectiveKind, Expr, ExprKind, Item, UnaryOp};
use crate::source::{Diagnostic, Fallible, Sources, Span};

/// `imported` is the design that the program watches. It may be empty.
pub fn elaborate(
    program: &Program,
    imported: Option<&Imported>,
    settings: Settings,
    sources: &Sources,
) -> Result<Design, Vec<Diagnostic>> {
    let nothing = Imported::default();
    let watched = imported.unwrap_or(&nothing);
    let scopes = Scopes::new(Globals::default(), program.items());
    let mut executor = Executor::new(
        watched.aig.clone(),
        &watched.journal,
        scopes,
        settings,
        sources,
    );
    executor.import(watched);

    let one = |error| vec![error];
    executor.assign_clocks(program).map_err(one)?;
    let agenda = start_up(&mut executor, program).map_err(one)?;
    let ends = run_cycle(&mut executor, &agenda).map_err(one)?;
    let post = if agenda.has_endless_loop || imported.is_some() {
        executor.clock.running
    } else {
        ends
    };
    add_top_level(&mut executor, program, &agenda, post)?;
    executor.enter_domain(DomainId::GLOBAL);
    executor.pass_over_uncalled(program.functions());
    executor.warn_of_ruled_out(program);
    link(executor, watched.aig.node_count())
}

/// Runs one cycle, and connects the registers and wires. Gives the cycle in which the program ends.
fn run_cycle<'a>(executor: &mut Executor<'a>, agenda: &Agenda<'a>) -> Fallible<Lit> {
    spoil(executor, executor.signals.ids());
    let mut values = executor.control.path.signals.clone();
    executor
        .signals
        .start_registers(&mut executor.draft, &executor.domains, &mut values);
    let wires = executor.signals.wires();
    for &wire in &wires {
        // What start-up has assigned to a wire holds in cycle 0 only.
        let domains = &executor.domains;
        let first = domains.clock(domains.of_signal(wire)).first;
        let value =
            executor
                .draft
                .select(first, values.get(wire.0), executor.signals.unassigned(wire));
        values.set(wire.0, value);
    }

    executor.control = Control::new(Phase::Cycle, Sight::CycleStart, Lit::TRUE, values);
    let cut_at_start_up = std::mem::replace(&mut executor.hazards.cut, Lit::FALSE);
    let mut instances = FxHashMap::default();
    let mut ends = executor.clock.first;
    for (domain, process) in &agenda.processes {
        executor.enter_domain(*domain);
        ends = run_process(executor, process, &mut instances)?;
    }
    executor.hazards.cut = executor.draft.or(executor.hazards.cut, cut_at_start_up);
    spoil(executor, wires);

    for (domain, wire, value) in &agenda.wires {
        executor.enter_domain(*domain);
        executor.hazards.cut = Lit::FALSE;
        executor.initialise(wire, value)?;
        if let Some(Slot::Signal(SignalId(first))) = wire.storage.slot() {
            spoil(executor, (first..first + wire.ty.words()).map(SignalId));
        }
    }
    executor
        .signals
        .connect(&mut executor.draft, &executor.control.path.signals);
    Ok(ends)
}

/// Notes that the cuts so far may have made those of `signals` wrong that were assigned.
fn spoil(executor: &mut Executor, signals: impl IntoIterator<Item = SignalId>) {
    if executor.hazards.cut == Lit::FALSE {
        return;
    }
    for id in signals {
        if executor.control.path.signals.get(id.0) != executor.signals.unassigned(id) {
            executor.hazards.spoil(executor.signals.visible_bits(id));
        }
    }
}

/// Adds the top-level directives, the contracts and the reset's assumptions. One error does not
/// hide the next.
fn add_top_level(
    executor: &mut Executor,
    program: &Program,
    agenda: &Agenda,
    post: Lit,
) -> Result<(), Vec<Diagnostic>> {
    let mut errors = vec![];
    let of_files = executor.domains.of_files.clone();
    let mut attempt = |domain: DomainId, task: &dyn Fn(&mut Executor) -> Fallible<()>| {
        let is_exhausted = executor.charge(0, 0, Span::default()).is_err();
        if is_exhausted && !errors.is_empty() {
            return;
        }
        executor.enter_domain(domain);
        // Each starts from the values of a cycle, so that a loop around it may count in a register.
        let values = executor.signals.cycle_start().clone();
        executor.control = Control::new(
            Phase::Directives,
            Sight::Latest,
            executor.clock.outset,
            values,
        );
        executor.hazards.cut = Lit::FALSE;
        errors.extend(task(executor).err());
    };
    for &(domain, statement) in &agenda.directives {
        attempt(domain, &|executor| executor.execute(statement));
    }
    for (file, domain) in program.files.iter().zip(of_files) {
        for item in file {
            if let Item::Contract(contract) = item {
                attempt(domain, &|executor| executor.contract(contract, post));
            }
        }
    }
    if let Some(reset) = &program.reset {
        attempt(DomainId::GLOBAL, &|executor| assume_reset(executor, reset));
    }
    errors.dedup();
    if errors.is_empty() {
        Ok(())
    } else {
        Err(errors)
    }
}

/// It holds in cycle 0, and never again.
fn assume_reset(executor: &mut Executor, reset: &Expr) -> Fallible<()> {
    let released = Expr::new(
        ExprKind::Unary(UnaryOp::Not, Box::new(reset.clone())),
        reset.span,
    )?;
    if executor.settings.purpose == Purpose::Recording {
        let kind = DirectiveKind::Assume;
        return executor.require(RESET_RELEASED, kind, reset.span, Lit::TRUE, &[released]);
    }
    let clock = executor.clock;
    executor.require(
        "reset",
        DirectiveKind::Assume,
        reset.span,
        clock.first,
        std::slice::from_ref(reset),
    )?;
    executor.require(
        RESET_RELEASED,
        DirectiveKind::Assume,
        reset.span,
        clock.running,
        &[released],
    )
}
