//! Mends what concerns a process as a whole: its asynchronous resets, and initial values.

use super::mending::Mending;
use super::{statements, tree};
use crate::source::Span;
use crate::verilog::syntax::ast::{
    BinaryOp, Change, Digit, Event, Expr, ExprKind, Process, ProcessKind, Statement, StatementKind,
    Trigger, UnaryOp,
};
use crate::verilog::yosys::netlist::json::OUR_WIRE;

pub fn process<'a>(mending: &mut Mending<'a>, process: &'a Process) {
    let (events, body) = match &process.body.kind {
        StatementKind::OnEvent(Trigger::Events(events), body) => (&events[..], &**body),
        _ => (&[][..], &process.body),
    };
    mending.here.is_on_global_clock = events.iter().any(|event| is_global_clock(mending, event));
    statements::statement(mending, body);
    mending.here.is_on_global_clock = false;

    if process.kind == ProcessKind::Initial {
        ensure_constant_start(mending, body);
    } else if events.len() > 1 && events.iter().all(|event| event.change != Change::Any) {
        resets(mending, process, events, body);
    }
}

fn is_global_clock(mending: &Mending, event: &Event) -> bool {
    match &event.signal.kind {
        ExprKind::System(name, _) => &*name.text == "$global_clock",
        ExprKind::Name(name) => mending.scopes.find(&name.text).is_some_and(|declared| {
            let mut attributes = declared.attributes.iter();
            attributes.any(|attribute| &*attribute.name.text == "gclk")
        }),
        _ => false,
    }
}

/// The statements directly inside `statement`, with the conditions that choose among them.
fn inside(statement: &Statement) -> (Vec<&Expr>, Vec<&Statement>) {
    use StatementKind::*;
    match &statement.kind {
        Block(block) => (vec![], block.statements.iter().collect()),
        If(choice) => {
            let (conditions, mut arms): (_, Vec<_>) = choice
                .arms
                .iter()
                .map(|(condition, arm)| (condition, arm))
                .unzip();
            arms.extend(choice.otherwise.as_deref());
            (conditions, arms)
        }
        Case(case) => {
            let labels = case.arms.iter().flat_map(|(labels, _)| labels);
            let conditions = labels.flat_map(tree::bounds).chain([&case.subject]);
            let arms = case.arms.iter().map(|(_, arm)| arm).chain(&case.default);
            (conditions.collect(), arms.collect())
        }
        For(repeated) => (repeated.starts.iter().collect(), vec![&repeated.body]),
        Foreach(repeated) => (vec![], vec![&repeated.body]),
        While(condition, body) | DoWhile(body, condition) | Repeat(condition, body) => {
            (vec![condition], vec![body])
        }
        Delayed(body) | Forever(body) | OnEvent(_, body) | After(_, body) => (vec![], vec![body]),
        _ => (vec![], vec![]),
    }
}

/// Yosys takes an initial value that is not constant for a continuous assignment, and ignores the
/// time that passes in an `initial` block.
fn ensure_constant_start(mending: &mut Mending, body: &Statement) {
    let mut assigned: Vec<&str> = vec![];
    // Those on which an assignment depends.
    let mut inputs: Vec<&Expr> = vec![];
    let mut unseen = vec![(body, vec![])];
    while let Some((statement, mut conditions)) = unseen.pop() {
        let (own_conditions, inner) = inside(statement);
        for condition in &own_conditions {
            if let ExprKind::Assignment(_, start) = &condition.kind {
                assigned.extend(tree::assigned_names(&start[0]));
            }
        }
        conditions.extend(own_conditions);
        match &statement.kind {
            StatementKind::After(..) | StatementKind::Delayed(_) | StatementKind::OnEvent(..) => {
                mending.refuse(statement.span, "an `initial` block that takes time");
            }
            StatementKind::Block(_) | StatementKind::For(_) => {
                assigned.extend(declared_names(statement));
            }
            StatementKind::NonBlocking(sides)
            | StatementKind::Expression(Expr {
                kind: ExprKind::Assignment(_, sides),
                ..
            }) => {
                assigned.extend(tree::assigned_names(&sides[0]));
                inputs.extend(sides.iter().chain(conditions.iter().copied()));
            }
            _ => {}
        }
        unseen.extend(inner.into_iter().map(|inner| (inner, conditions.clone())));
    }
    for input in inputs {
        ensure_constant(mending, input, &assigned);
    }
}

fn declared_names(statement: &Statement) -> Vec<&str> {
    use crate::verilog::syntax::ast::Declaration::Variables;
    let variables: Vec<_> = match &statement.kind {
        StatementKind::For(repeated) => repeated.counters.iter().collect(),
        StatementKind::Block(block) => {
            let declarations = block.declarations.iter();
            let variables = declarations.filter_map(|declaration| match declaration {
                Variables(variables) => Some(variables),
                _ => None,
            });
            variables.collect()
        }
        _ => vec![],
    };
    let declarators = variables.into_iter().flat_map(|own| &own.declarators);
    declarators
        .map(|declarator| &*declarator.name.text)
        .collect()
}

/// `value` is part of an initial value, and may read the variables in `own`.
pub fn ensure_constant(mending: &mut Mending, value: &Expr, own: &[&str]) {
    let is_foreign = |name: &&str| mending.scopes.is_variable(name) && !own.contains(name);
    if let Some(name) = tree::names(value).find(is_foreign) {
        let what = format!("an initial value that depends on `{name}`");
        mending.refuse(value.span, &what);
    }
}

/// The conditions of an `if` with all its `else if`s, through any `begin` and `end`.
fn leading_conditions(mut statement: &Statement) -> Vec<&Expr> {
    let mut conditions = vec![];
    loop {
        statement = match &statement.kind {
            StatementKind::Block(block) if block.statements.len() == 1 => &block.statements[0],
            StatementKind::If(choice) => {
                conditions.extend(choice.arms.iter().map(|(condition, _)| condition));
                match &choice.otherwise {
                    Some(otherwise) => otherwise,
                    None => return conditions,
                }
            }
            _ => return conditions,
        };
    }
}

/// The signal that `condition` tests, and the edge at which it starts to hold.
fn tested(condition: &Expr) -> (&Expr, Change) {
    let flipped = |(signal, change)| match change {
        Change::Rise => (signal, Change::Fall),
        _ => (signal, Change::Rise),
    };
    match &condition.kind {
        ExprKind::Unary(UnaryOp::Not | UnaryOp::Complement, inner) => flipped(tested(inner)),
        ExprKind::Binary(BinaryOp::Equal, sides) => match &sides[1].kind {
            ExprKind::Number(number) if number.digits.contains(&Digit::One) => tested(&sides[0]),
            ExprKind::Number(_) => flipped(tested(&sides[0])),
            _ => (condition, Change::Rise),
        },
        _ => (condition, Change::Rise),
    }
}

fn resets(mending: &mut Mending, process: &Process, events: &[Event], body: &Statement) {
    if let [first, second] = events {
        let mut unseen = vec![body];
        while let Some(statement) = unseen.pop() {
            let (conditions, inner) = inside(statement);
            let mut names = conditions.into_iter().flat_map(tree::names);
            let signals = || tree::names(&first.signal).chain(tree::names(&second.signal));
            if names.any(|name| signals().any(|signal| signal == name)) {
                return;
            }
            unseen.extend(inner);
        }
        return mending.refuse(process.span, "a block with two clocks");
    }

    // Yosys 0.23 lets a clear win over a set, whichever comes first. So each reset becomes a wire
    // that is low while an earlier one is active.
    let conditions = leading_conditions(body);
    let spelling = |mending: &Mending, span: Span| {
        let tokens = &mending.draft.tokens()[mending.draft.range(span)];
        tokens.iter().map(|token| token.text).collect::<String>()
    };
    let (mut wires, mut no_earlier) = (String::new(), String::new());
    for position in 0..events.len() - 1 {
        let reset = conditions.get(position).and_then(|&condition| {
            let (signal, change) = tested(condition);
            let signal = spelling(mending, signal.span);
            let is_its_own = |event: &&Event| spelling(mending, event.signal.span) == signal;
            let event = events.iter().find(is_its_own)?;
            (event.change == change).then_some((condition, event))
        });
        let Some((condition, event)) = reset else {
            let what = "a block with several resets that does not start by testing each";
            return mending.refuse(process.span, what);
        };
        let draft = &mut mending.draft;
        let wire = format!("\\{OUR_WIRE}{} ", condition.span.start());
        let active = draft.text(condition.span);
        wires += &format!("wire {wire} = {no_earlier}({active}); ");
        no_earlier += &format!("!({active}) && ");
        draft.replace(condition.span, &wire);
        draft.replace(event.signal.span, &wire);
        if let Some(edge) = draft.previous(event.signal.span, &["posedge", "negedge"]) {
            draft.replace(edge, "posedge");
        }
    }
    mending.draft.prepend(process.span, &wires);
    mending.has_added_items = true;
}
