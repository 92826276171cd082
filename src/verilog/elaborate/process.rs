//! Turns the items that drive or check something into processes.

use super::elaborator::{Elaborator, Job};
use super::events::is_level;
use super::fault::{Bound, Fault};
use super::routine::{Routine, RoutineKind};
use super::scopes::{Clock, ScopeId};
use crate::source::{Diagnostic, Span};
use crate::verilog::design::{
    Assignment, Builtin, Edge, Expr, ExprKind, ProcessKind, Statement, Strength, VariableId,
};
use crate::verilog::syntax::ast::{self, Claim, Item, Length, StatementKind, Trigger, Wait};

/// What an `always` waits for.
enum Start {
    Levels(Option<Vec<Expr>>),
    Edges(Vec<Edge>),
}

impl<'a> Elaborator<'a> {
    pub(super) fn run_job(&mut self, scope: ScopeId, job: Job<'a>) -> Bound<()> {
        self.routine = Routine::default();
        self.opening_clock = None;
        match job {
            Job::Ports => self.connect_ports(scope),
            Job::UnknownBox(instance) => self.free_connections(scope, instance),
            Job::Initialiser(id, value) => return self.initialiser(scope, id, value),
            Job::Item(Item::Assign(assign)) => return self.continuous(scope, assign),
            Job::Item(Item::Alias(nets)) => return self.alias(scope, nets),
            Job::Item(Item::Gate(gate)) => return self.gate(scope, gate),
            Job::Item(Item::Process(process)) => return self.process(scope, process),
            Job::Item(Item::Assertion(assertion)) => {
                let check = self.assertion(scope, assertion)?;
                let kind = ProcessKind::Combinational(self.body(check), None);
                self.add_process(scope, kind, assertion.span);
            }
            Job::Item(Item::Skipped(skipped)) => self.pass_over(scope, skipped),
            Job::Item(_) => {}
        }
        Ok(())
    }

    /// `value` is closed, and as wide as `target`.
    pub(super) fn drive(
        &mut self,
        scope: ScopeId,
        target: Expr,
        value: Expr,
        strength: Strength,
        span: Span,
    ) {
        let body = self.body(Statement::evaluate(target.assigned(value, span)));
        self.add_process(scope, ProcessKind::Continuous(body, strength), span);
    }

    fn continuous(&mut self, scope: ScopeId, assign: &'a ast::Assign) -> Bound<()> {
        let assignment = match assign.has_strength {
            true => Err(Fault::unmodelled(assign.span, "a drive strength")),
            false => self.plain_assignment(scope, &assign.target, &assign.value),
        };
        match assignment {
            Ok(Assignment { target, value, .. }) => {
                self.drive(scope, target, value, Strength::Strong, assign.span)
            }
            Err(Fault::Unmodelled(reason)) => {
                let mut reach = self.reach_of_exprs(scope, [&assign.value].into_iter());
                reach
                    .targets
                    .extend(self.reach_of_target(scope, &assign.target).targets);
                self.give_up(scope, reach, *reason, assign.span);
            }
            Err(error) => return Err(error),
        }
        Ok(())
    }

    fn initialiser(&mut self, scope: ScopeId, id: VariableId, text: &'a ast::Expr) -> Bound<()> {
        let target = self.variable_expr(id);
        let span = target.span.to(text.span);
        let is_net = self.design.variable(id).net.is_some();
        let statement = match self.assigned(scope, text, &target.ty) {
            Ok(value) if value.has(|kind| matches!(kind, ExprKind::Local(_))) => {
                let error = Diagnostic::at(
                    span,
                    "a static variable cannot start at the value of an automatic one",
                );
                return Err(error.help("declare it `automatic`").into());
            }
            // As in Yosys, `reg r = $anyseq;` changes in each cycle.
            Ok(value)
                if is_net
                    || value
                        .has(|kind| matches!(kind, ExprKind::Builtin(Builtin::AnySequence, _))) =>
            {
                self.drive(scope, target, value, Strength::Strong, span);
                return Ok(());
            }
            Ok(value) => Statement::evaluate(target.assigned(value, span)),
            Err(Fault::Unmodelled(reason)) => {
                let mut reach = self.reach_of_exprs(scope, [text].into_iter());
                reach.targets.push(target);
                if is_net {
                    self.give_up(scope, reach, *reason, span);
                    return Ok(());
                }
                self.stand_in(scope, reach, *reason, span)?
            }
            Err(error) => return Err(error),
        };
        let kind = ProcessKind::Declared(self.body(statement));
        self.add_process(scope, kind, span);
        Ok(())
    }

    fn alias(&mut self, scope: ScopeId, nets: &'a [ast::Expr]) -> Bound<()> {
        for pair in nets.windows(2) {
            let (one, other) = (self.target(scope, &pair[0])?, self.target(scope, &pair[1])?);
            if one.ty.width != other.ty.width {
                return Err(Fault::at(
                    other.span,
                    "the nets of an alias must have one width",
                ));
            }
            let span = other.span;
            self.add_process(scope, ProcessKind::Join(one, other), span);
        }
        Ok(())
    }

    fn process(&mut self, scope: ScopeId, process: &'a ast::Process) -> Bound<()> {
        match self.modelled_process(scope, process) {
            Ok(kind) => self.add_process(scope, kind, process.span),
            Err(Fault::Unmodelled(reason)) => {
                let reach = self.reach_of_statements(scope, std::slice::from_ref(&process.body));
                self.give_up(scope, reach, *reason, process.span);
            }
            Err(error) => return Err(error),
        }
        Ok(())
    }

    fn modelled_process(
        &mut self,
        scope: ScopeId,
        process: &'a ast::Process,
    ) -> Bound<ProcessKind> {
        let mut opening_event = None;
        let start = match (process.kind, opening(&process.body)) {
            (ast::ProcessKind::Initial, Some((Trigger::Events(events), span)))
                if only_asserts(&process.body, span) =>
            {
                opening_event = Some(span);
                self.opening_clock = self.written_clock(scope, events);
                None
            }
            (ast::ProcessKind::Initial, _) => {
                opening_event = self.settling_delay(scope, &process.body);
                None
            }
            (_, Some((trigger, span))) => {
                opening_event = Some(span);
                let start = self.start(scope, trigger, span)?;
                if let (Trigger::Events(events), Start::Edges(edges)) = (trigger, &start)
                    && edges.len() == 1
                {
                    self.opening_clock = Some(Clock::Written(events, scope));
                }
                Some(start)
            }
            (ast::ProcessKind::Always, None)
                if self
                    .reach_of_statements(scope, std::slice::from_ref(&process.body))
                    .waits =>
            {
                return Err(Fault::unmodelled(
                    process.span,
                    "a process that waits on its way",
                ));
            }
            _ => Some(Start::Levels(None)),
        };
        self.routine = Routine::new(match start {
            None => RoutineKind::Initial,
            Some(Start::Levels(_)) => RoutineKind::Combinational,
            Some(Start::Edges(_)) => RoutineKind::Clocked,
        });
        self.routine.opening_event = opening_event;
        self.routine.initial_block = start.is_none().then_some(process.body.span);
        let statement = self.statement(scope, &process.body)?;
        let body = self.body(statement);
        Ok(match start {
            None => ProcessKind::Initial(body),
            Some(Start::Levels(listed)) => ProcessKind::Combinational(body, listed),
            Some(Start::Edges(edges)) => ProcessKind::Clocked(body, edges),
        })
    }

    /// The least of delays at the start of a process that assigns nothing. Its checks then see the
    /// settled nets, as all do in cycle 0.
    fn settling_delay(&mut self, scope: ScopeId, body: &'a ast::Statement) -> Option<Span> {
        let first = first_statement(body)?;
        let StatementKind::After(Wait::Delay(Length::Least), _) = first.kind else {
            return None;
        };
        let reach = self.reach_of_statements(scope, std::slice::from_ref(body));
        (reach.targets.is_empty() && !declares_variables(body)).then_some(first.span)
    }

    fn start(&mut self, scope: ScopeId, trigger: &'a Trigger, span: Span) -> Bound<Start> {
        let Trigger::Events(events) = trigger else {
            return Ok(Start::Levels(None));
        };
        let (levels, edges): (Vec<_>, Vec<_>) =
            self.edges(scope, events)?.into_iter().partition(is_level);
        if let Some(level) = levels.iter().find(|level| level.condition.is_some()) {
            let what = "`iff` on an event that is no edge";
            return Err(Fault::unmodelled(level.signal.span, what));
        }
        let levels: Vec<Expr> = levels.into_iter().map(|level| level.signal).collect();
        match (edges.is_empty(), levels.is_empty()) {
            (true, _) => Ok(Start::Levels(Some(levels))),
            (_, true) => Ok(Start::Edges(edges)),
            _ => {
                let reason = Diagnostic::at(
                    span,
                    "a process that waits for both edges and levels cannot be modelled",
                );
                Err(Fault::Unmodelled(Box::new(
                    reason.help("write `posedge` or `negedge` before each signal"),
                )))
            }
        }
    }
}

/// The event control with which a statement begins.
fn opening(statement: &ast::Statement) -> Option<(&Trigger, Span)> {
    let first = first_statement(statement)?;
    match &first.kind {
        StatementKind::OnEvent(trigger, _) => Some((trigger, first.span)),
        _ => None,
    }
}

/// The one in its blocks that runs first. There is none if an initialiser runs before it.
fn first_statement(mut statement: &ast::Statement) -> Option<&ast::Statement> {
    while let StatementKind::Block(block) = &statement.kind {
        let mut declarators = block.variables().flat_map(|each| &each.declarators);
        if declarators.any(|each| each.value.is_some()) {
            return None;
        }
        statement = block.statements.first()?;
    }
    Some(statement)
}

/// The reach of a statement leaves out those of its own blocks.
fn declares_variables(statement: &ast::Statement) -> bool {
    let mut rest = vec![statement];
    while let Some(statement) = rest.pop() {
        if matches!(&statement.kind, StatementKind::Block(block) if block.variables().count() > 0) {
            return true;
        }
        rest.extend(statement.inner());
    }
    false
}

/// Whether it holds only concurrent assertions, apart from the event control at `opening`.
fn only_asserts(statement: &ast::Statement, opening: Span) -> bool {
    let mut rest = vec![statement];
    while let Some(statement) = rest.pop() {
        let is_harmless = match &statement.kind {
            StatementKind::Assertion(assertion) => {
                matches!(assertion.claim, Claim::Property(_) | Claim::Sequence(_))
            }
            StatementKind::OnEvent(..) => statement.span == opening,
            kind => matches!(kind, StatementKind::Block(_) | StatementKind::Empty),
        };
        if !is_harmless {
            return false;
        }
        rest.extend(statement.inner());
    }
    true
}
