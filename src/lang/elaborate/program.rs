//! The order of things: start-up, then one cycle of the program, then the top-level directives.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::elaborator::{Elaborator, Phase, Sight, Storage, Variable};
use super::store::Slot;
use super::{Design, Purpose, Settings, link};
use crate::aig::{Lit, Reset, Word};
use crate::circuit::{Imported, Reading, Role};
use crate::lang::syntax::Program;
use crate::lang::syntax::ast::*;
use crate::property::Start;
use crate::source::{Diagnostic, Fallible, Sources};

/// What start-up leaves for later.
#[derive(Default)]
struct Agenda<'a> {
    wires: Vec<(Rc<Variable>, &'a Expr)>,
    /// The statements that take time. A file after an endless loop starts a list of its own.
    processes: Vec<Vec<&'a Statement>>,
    directives: Vec<&'a Statement>,
    has_endless_loop: bool,
}

pub fn elaborate(
    program: &Program,
    imported: Option<&Imported>,
    settings: Settings,
    sources: &Sources,
) -> Result<Design, Vec<Diagnostic>> {
    let mut elaborator = Elaborator::new(
        imported
            .map(|imported| imported.aig.clone())
            .unwrap_or_default(),
        settings,
        sources,
    );
    imported
        .into_iter()
        .for_each(|imported| elaborator.import(imported));
    let one = |error| vec![error];
    let agenda = elaborator.start_up(program).map_err(one)?;
    let ends = elaborator.cycle(&agenda).map_err(one)?;
    let post = if agenda.has_endless_loop || imported.is_some() {
        elaborator.running
    } else {
        ends
    };
    elaborator.top_level_directives(program, &agenda, post)?;
    elaborator.warn_of_uncalled_directives(program);
    elaborator.add_unreached_directives();
    elaborator.add_hazard_directives();
    elaborator
        .directives
        .sort_by_key(|directive| directive.span);
    elaborator.name_directives()?;
    let probes = program
        .probes
        .iter()
        .map(|probe| elaborator.probe(probe))
        .collect::<Fallible<_>>()
        .map_err(one)?;
    link::link(
        elaborator,
        probes,
        imported.map_or(0, |imported| imported.aig.node_count()),
    )
    .map_err(one)
}

fn has_directive(statement: &Statement) -> bool {
    matches!(statement.kind, StatementKind::Directive(_)) || statement.children().any(has_directive)
}

/// Whether a `break` in `statement` leaves the loop around it.
fn breaks_out(statement: &Statement) -> bool {
    match statement.kind {
        StatementKind::Break => true,
        StatementKind::Loop(_) | StatementKind::Switch(..) => false,
        _ => statement.children().any(breaks_out),
    }
}

impl<'a> Elaborator<'a> {
    fn start_up(&mut self, program: &'a Program) -> Fallible<Agenda<'a>> {
        for item in program.items() {
            if let Item::Function(function @ Function { body: Some(_), .. }) = item {
                self.functions.insert(function.name.text.clone(), function);
            }
        }
        if program.reset.is_some() {
            (self.outset, self.running) = (self.aig.delay(self.first), !self.first);
        }
        let (mut agenda, mut process) = (Agenda::default(), vec![]);
        for file in &program.files {
            let mut never_ends = false;
            for item in file {
                match item {
                    Item::Enum(declared) => self.declare_enum(declared)?,
                    Item::Statement(statement) => match &statement.kind {
                        StatementKind::Declare(declarations) => {
                            declarations.iter().try_for_each(|declared| {
                                self.declare_global(declared, program, &mut agenda)
                            })?;
                        }
                        _ if self.is_top_level_directive(statement) => {
                            agenda.directives.push(statement)
                        }
                        StatementKind::Loop(repeated)
                            if repeated.form == LoopForm::While || repeated.test.is_none() =>
                        {
                            let is_endless = match &repeated.test {
                                Some(test) => {
                                    self.names_only_constants(test)
                                        && self.condition(test)? == Lit::TRUE
                                }
                                None => true,
                            };
                            agenda.has_endless_loop |= is_endless;
                            never_ends |= is_endless && !breaks_out(&repeated.body);
                            process.push(statement);
                        }
                        _ if process.is_empty() => self.execute(statement)?,
                        _ => process.push(statement),
                    },
                    Item::Function(_) | Item::Sere(_) | Item::Macro(_) | Item::Contract(_) => {}
                }
            }
            if never_ends {
                agenda.processes.push(std::mem::take(&mut process));
            }
        }
        agenda
            .processes
            .extend((!process.is_empty()).then_some(process));
        Ok(agenda)
    }

    fn declare_global(
        &mut self,
        declaration: &'a Declaration,
        program: &Program,
        agenda: &mut Agenda<'a>,
    ) -> Fallible<()> {
        let name = &declaration.name.text;
        let variable = match declaration.class {
            Class::Constant => self.global_constant(declaration, program.defines.get(name))?,
            Class::Variable | Class::Wire => self.signal(declaration, name)?,
        };
        self.globals.insert(name.clone(), variable.clone());
        match (&declaration.value, declaration.class) {
            (Some(value), Class::Variable) => self.initialise(&variable, value)?,
            (Some(value), Class::Wire) => agenda.wires.push((variable, value)),
            _ => {}
        }
        Ok(())
    }

    fn names_only_constants(&self, expr: &Expr) -> bool {
        fn check(this: &Elaborator, expr: &mut Expr) -> bool {
            match &expr.kind {
                ExprKind::Name(name, _) => this
                    .globals
                    .get(name)
                    .is_some_and(|global| matches!(global.storage, Storage::Constant(_))),
                ExprKind::Call(..) => false,
                _ => expr
                    .kind
                    .children()
                    .into_iter()
                    .all(|child| check(this, child)),
            }
        }
        check(self, &mut expr.clone())
    }

    /// A directive, or a `for` or an `if` on constants that holds only directives.
    fn is_top_level_directive(&self, statement: &Statement) -> bool {
        statement.holds_only_directives()
            && match &statement.kind {
                StatementKind::If(arms, _) => {
                    arms.iter().all(|(test, _)| self.names_only_constants(test))
                }
                kind => !matches!(kind, StatementKind::Block(_)),
            }
    }

    fn warn_of_uncalled_directives(&mut self, program: &Program) {
        for item in program.items() {
            if let Item::Function(Function {
                name,
                body: Some(body),
                ..
            }) = item
                && !self.called.contains(&name.span)
                && has_directive(body)
            {
                let message = format!(
                    "`{}` is never called, so its directives are not checked",
                    name.text
                );
                self.warn("unused", name.span, message, "call it, or remove it");
            }
        }
    }

    /// Notes that the cuts so far may have made the value of a register or wire wrong.
    fn spoil(&mut self, slot: Slot) {
        if self.cut != Lit::FALSE && *self.path.store.get(slot) != self.unassigned[slot] {
            let bits = self
                .cycle_start
                .get(slot)
                .low_bits(self.signals[slot].ty.width);
            self.spoilt
                .extend(bits.into_iter().map(|bit| (bit.var(), self.cut)));
        }
    }

    /// Turns what start-up has left in the registers declared since the last call into their resets.
    pub fn finish_start_up(&mut self) {
        for position in self.finished_registers..self.registers.len() {
            let register = &self.registers[position];
            let (slot, value) = (register.slot, self.path.store.get(register.slot).clone());
            let bits: Vec<_> = (0..register.latches.len())
                .map(|bit| {
                    (
                        register.latches[bit],
                        register.visible[bit],
                        register.unset[bit],
                    )
                })
                .collect();
            for (bit, (latch, visible, unset)) in bits.into_iter().enumerate() {
                let mut current = latch;
                if value.bit(bit) == unset {
                    self.define(unset, latch);
                } else if value.bit(bit).is_constant() {
                    self.aig.set_reset(latch, value.bit(bit).constant().into());
                } else {
                    self.aig.set_reset(latch, Reset::Zero);
                    current = self.aig.mux(self.first, value.bit(bit), latch);
                }
                if self.settings.purpose != Purpose::MonitorsOnly {
                    self.define(visible, current);
                }
            }
            self.path
                .store
                .set(slot, self.cycle_start.get(slot).clone());
        }
        self.finished_registers = self.registers.len();
    }

    /// Runs one cycle, and connects the registers and wires. Gives the cycle in which the program ends.
    fn cycle(&mut self, agenda: &Agenda<'a>) -> Fallible<Lit> {
        (0..self.signals.len()).for_each(|slot| self.spoil(slot));
        self.finish_start_up();
        let is_own_wire = |slot: &Slot| {
            self.signals[*slot].role == Role::Wire && self.signal_spans[*slot].is_some()
        };
        let wires: Vec<Slot> = (0..self.signals.len()).filter(is_own_wire).collect();
        for &slot in &wires {
            let in_cycle_zero = self.aig.select(
                self.first,
                self.path.store.get(slot),
                &self.unassigned[slot],
            );
            self.path.store.set(slot, in_cycle_zero);
        }
        (self.phase, self.sight, self.context) = (Phase::Cycle, Sight::CycleStart, Lit::TRUE);
        let cut_at_start_up = std::mem::replace(&mut self.cut, Lit::FALSE);
        let mut ends = self.first;
        for process in &agenda.processes {
            ends = self.run_steps(process)?;
        }
        self.cut = self.aig.or(self.cut, cut_at_start_up);
        wires.iter().for_each(|&slot| self.spoil(slot));
        for (wire, value) in &agenda.wires {
            self.cut = Lit::FALSE;
            self.initialise(wire, value)?;
            if let Storage::Wire(first) = wire.storage {
                (first..first + wire.ty.elements()).for_each(|slot| self.spoil(slot));
            }
        }
        for register in &self.registers {
            let next = self.path.store.get(register.slot);
            register
                .latches
                .iter()
                .enumerate()
                .for_each(|(bit, &latch)| self.aig.set_next(latch, next.bit(bit)));
        }
        for slot in wires {
            let (value, visible) = (
                self.path.store.get(slot).clone(),
                self.cycle_start.get(slot).clone(),
            );
            if value == self.unassigned[slot] {
                self.signals[slot].role = Role::Input;
            }
            if self.settings.purpose != Purpose::MonitorsOnly {
                (0..self.signals[slot].ty.width)
                    .for_each(|bit| self.define(visible.bit(bit), value.bit(bit)));
            }
        }
        Ok(ends)
    }

    /// Each starts from the values of a cycle, so that a loop around it may count in a register.
    fn top_level_directives(
        &mut self,
        program: &Program,
        agenda: &Agenda,
        post: Lit,
    ) -> Result<(), Vec<Diagnostic>> {
        (self.phase, self.sight, self.context) = (Phase::Directives, Sight::Latest, self.outset);
        let mut errors = vec![];
        let mut attempt = |this: &mut Self, task: &dyn Fn(&mut Self) -> Fallible<()>| {
            (this.path.store, this.path.guard, this.cut) =
                (this.cycle_start.clone(), Lit::TRUE, Lit::FALSE);
            if errors.is_empty() || !this.is_exhausted() {
                errors.extend(task(this).err());
            }
        };
        agenda
            .directives
            .iter()
            .for_each(|statement| attempt(self, &|this| this.execute(statement)));
        for item in program.items() {
            if let Item::Contract(contract) = item {
                attempt(self, &|this| this.contract(contract, post));
            }
        }
        program
            .reset
            .iter()
            .for_each(|reset| attempt(self, &|this| this.hold_reset(reset)));
        self.path.store = self.cycle_start.clone();
        errors.dedup();
        if errors.is_empty() {
            Ok(())
        } else {
            Err(errors)
        }
    }

    fn hold_reset(&mut self, reset: &Expr) -> Fallible<()> {
        let released = Expr::new(
            ExprKind::Unary(UnaryOp::Not, Box::new(reset.clone())),
            reset.span,
        )?;
        for (name, begins, condition) in [
            ("reset", self.first, reset.clone()),
            ("reset released", self.running, released),
        ] {
            self.require(
                name.into(),
                DirectiveKind::Assume,
                reset.span,
                Start::whenever(begins),
                &[condition],
            )?;
        }
        Ok(())
    }

    /// Tells apart directives that have the same name through no fault of the user's.
    fn name_directives(&mut self) -> Result<(), Vec<Diagnostic>> {
        let mut earlier = FxHashMap::default();
        let mut errors = vec![];
        for directive in self
            .directives
            .iter_mut()
            .filter(|directive| directive.kind != DirectiveKind::Assume)
        {
            let (first, count) = earlier
                .entry(directive.name.clone())
                .or_insert((directive.span, 0));
            *count += 1;
            if *first != directive.span
                && !directive.name.contains(':')
                && directive.kind != DirectiveKind::Guarantee
            {
                let message = format!(
                    "the property at {} is called `{}` too",
                    self.sources.location(*first),
                    directive.name
                );
                errors.push(
                    Diagnostic::at(directive.span, message)
                        .help("give each property a name of its own"),
                );
            } else if *count > 1 {
                directive.name += &format!("#{count}");
            }
        }
        if errors.is_empty() {
            Ok(())
        } else {
            Err(errors)
        }
    }

    fn probe(&mut self, expr: &Expr) -> Fallible<Vec<Reading>> {
        let value = self.in_every_cycle(|this| this.value(expr))?;
        let reading = |word: &Word| Reading {
            span: expr.span,
            ty: value.scalar_type().cloned(),
            word: word.clone(),
        };
        Ok(value.words().iter().map(reading).collect())
    }
}
