//! Start-up: it runs what takes no time, and sorts out the rest of the top level for later.

use std::rc::Rc;

use super::execute::Executor;
use super::state::{DomainId, Storage, Variable};
use crate::aig::Lit;
use crate::circuit::Role;
use crate::lang::syntax::Program;
use crate::lang::syntax::ast::{
    Class, Declaration, Expr, ExprKind, Item, Loop, LoopForm, Statement, StatementKind,
};
use crate::source::{Diagnostic, Fallible, Span};

/// What start-up leaves for later, each with the domain of its file.
#[derive(Default)]
pub struct Agenda<'a> {
    /// Those that their declaration defines.
    pub wires: Vec<(DomainId, Rc<Variable>, &'a Expr)>,
    /// The statements that take time. A file after an endless loop starts a list of its own.
    pub processes: Vec<(DomainId, Vec<&'a Statement>)>,
    pub directives: Vec<(DomainId, &'a Statement)>,
    pub has_endless_loop: bool,
}

struct StartUp<'e, 'a> {
    executor: &'e mut Executor<'a>,
    program: &'a Program,
    agenda: Agenda<'a>,
    /// The process that is being gathered. Start-up lasts while it is empty.
    process: Vec<&'a Statement>,
    process_domain: DomainId,
    never_ends: bool,
    /// The loops of directives that the process has passed since its last statement.
    loops_passed: Vec<Span>,
}

pub fn start_up<'a>(executor: &mut Executor<'a>, program: &'a Program) -> Fallible<Agenda<'a>> {
    let mut start_up = StartUp {
        executor,
        program,
        agenda: Agenda::default(),
        process: vec![],
        process_domain: DomainId::GLOBAL,
        never_ends: false,
        loops_passed: vec![],
    };
    for (position, file) in program.files.iter().enumerate() {
        let executor = &mut *start_up.executor;
        executor.enter_domain(executor.domains.of_files[position]);
        executor.control.context = executor.clock.first;
        for item in file {
            match item {
                Item::Type(definition) => start_up.executor.define_type(definition)?,
                Item::Statement(statement) => start_up.statement(statement)?,
                Item::Function(_)
                | Item::Sere(_)
                | Item::Macro(_)
                | Item::Contract(_)
                | Item::Clock(_) => {}
            }
        }
        if start_up.never_ends {
            start_up.end_process();
        }
    }
    start_up.end_process();
    Ok(start_up.agenda)
}

impl<'a> StartUp<'_, 'a> {
    fn end_process(&mut self) {
        if !self.process.is_empty() {
            let process = std::mem::take(&mut self.process);
            self.agenda.processes.push((self.process_domain, process));
        }
        self.never_ends = false;
        self.loops_passed.clear();
    }

    /// Whether the top level is past start-up here, and control may get here.
    fn takes_cycles(&self) -> bool {
        !self.process.is_empty() && !self.never_ends
    }

    fn add_to_process(&mut self, statement: &'a Statement) -> Fallible<()> {
        let domain = self.executor.domains.current();
        if !self.process.is_empty() && domain != self.process_domain {
            let message = "this would go on from the code of a file with another clock";
            let help = "end that file with an endless loop, so that the two run side by side";
            return Err(Diagnostic::at(statement.span, message).help(help));
        }
        self.process_domain = domain;
        for span in std::mem::take(&mut self.loops_passed) {
            self.warn_of_no_cycles(span);
        }
        self.process.push(statement);
        Ok(())
    }

    /// Without its directives, such a loop would be a delay.
    fn warn_of_no_cycles(&mut self, span: Span) {
        let message = "this `for` is a directive, so it takes no cycles and assigns no register";
        let help = "to run it here, put it in braces; else move it before the first `while`";
        self.executor.warnings.add("no-cycles", span, message, help);
    }

    fn statement(&mut self, statement: &'a Statement) -> Fallible<()> {
        match &statement.kind {
            StatementKind::Declare(declarations) => {
                for declaration in declarations {
                    self.declare(declaration)?;
                }
            }
            _ if self.is_directive(statement) => {
                let domain = self.executor.domains.current();
                self.agenda.directives.push((domain, statement));
                self.run_headers(statement);
            }
            StatementKind::Loop(repeated)
                if repeated.form != LoopForm::For || repeated.test.is_none() =>
            {
                let is_endless = self.is_endless(repeated)?;
                self.agenda.has_endless_loop |= is_endless;
                self.never_ends |= is_endless && !repeated.body.breaks_out();
                self.add_to_process(statement)?;
            }
            _ if self.process.is_empty() => self.executor.execute(statement)?,
            _ => self.add_to_process(statement)?,
        }
        Ok(())
    }

    fn declare(&mut self, declaration: &'a Declaration) -> Fallible<()> {
        let executor = &mut *self.executor;
        let name = &declaration.name;
        if declaration.class == Class::Constant {
            let constant =
                executor.named_constant(declaration, self.program.defines.get(&name.text))?;
            executor.scopes.add_global(constant);
            return Ok(());
        }
        let ty = executor.declared_type(declaration)?;
        let role = if declaration.class == Class::Wire {
            Role::Wire
        } else {
            Role::Register
        };
        let mut variable = executor.signal(name, &name.text, ty, role)?;
        if role == Role::Wire && declaration.value.is_some() {
            variable.read_only = Some("its declaration defines it for every cycle");
        }
        let variable = executor.scopes.add_global(variable);
        let domain = executor.domains.current();
        match &declaration.value {
            Some(value) if role == Role::Wire => self.agenda.wires.push((domain, variable, value)),
            Some(value) => executor.initialise(&variable, value)?,
            None => {}
        }
        Ok(())
    }

    fn is_endless(&mut self, repeated: &Loop) -> Fallible<bool> {
        match &repeated.test {
            Some(test) if self.names_only_constants(test) => {
                Ok(self.executor.condition(test)? == Lit::TRUE)
            }
            Some(_) => Ok(false),
            None => Ok(true),
        }
    }

    fn names_only_constants(&self, expr: &Expr) -> bool {
        !expr.contains(&mut |part| match &part.kind {
            ExprKind::Name(name, _) => {
                let global = self.executor.scopes.global(name);
                !global.is_some_and(|global| matches!(global.storage, Storage::Constant(_)))
            }
            kind => matches!(kind, ExprKind::Call(..)),
        })
    }

    /// A directive, or a `for` or an `if` on constants that holds only directives.
    fn is_directive(&self, statement: &Statement) -> bool {
        statement.holds_only_directives()
            && match &statement.kind {
                StatementKind::If(arms, _) => {
                    arms.iter().all(|(test, _)| self.names_only_constants(test))
                }
                StatementKind::Loop(repeated) => !self.takes_cycles() || makes_copies(repeated),
                kind => !matches!(kind, StatementKind::Block(_)),
            }
    }

    /// In start-up, a loop around directives that counts in a register leaves it as the empty loop
    /// would. Later it cannot, so it gets a warning.
    fn run_headers(&mut self, statement: &Statement) {
        let is_global = |name: &str| self.executor.scopes.global(name).is_some();
        let counts_in_register = statement.assigned_names().into_iter().any(is_global);
        if self.takes_cycles() && statement.contains(|kind| matches!(kind, StatementKind::Loop(_)))
        {
            self.loops_passed.push(statement.span);
            if counts_in_register {
                self.warn_of_no_cycles(statement.span);
            }
        }
        if !self.process.is_empty() || !counts_in_register {
            return;
        }
        let executor = &mut *self.executor;
        let before = executor.control.path.clone();
        if executor
            .without_directives(|executor| executor.execute(statement))
            .is_err()
        {
            // As a directive it may use what is declared later. Any other error shows when it is
            // one.
            executor.control.restart(before);
        }
    }
}

/// Whether a `for` starts a counter that its body reads. Otherwise it is there for its cycles.
fn makes_copies(repeated: &Loop) -> bool {
    let mut counters = vec![];
    for start in &repeated.start {
        counters.extend(start.declared_names());
        counters.extend(start.assigned_names());
    }
    let mut is_counter =
        |part: &Expr| matches!(&part.kind, ExprKind::Name(name, _) if counters.contains(&&**name));
    let mut is_read = false;
    repeated.body.walk(&mut |statement| {
        let mut exprs = statement.expressions();
        if let StatementKind::Directive(directive) = &statement.kind {
            exprs.extend(&directive.within);
        }
        is_read |= exprs.iter().any(|expr| expr.contains(&mut is_counter));
    });
    is_read
}
