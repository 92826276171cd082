//! Blocks with asynchronous resets.

use super::draft::Draft;
use super::mending::{ClockedPart, Mending};
use super::tree;
use crate::source::Span;
use crate::verilog::syntax::ast::{
    BinaryOp, Change, Digit, Event, Expr, ExprKind, Process, Statement, StatementKind, UnaryOp,
};
use crate::verilog::yosys::netlist::json::OUR_WIRE;

/// An arm of the `if` with which a block starts, whose condition tests one of the block's events.
struct ResetTest<'a> {
    condition: &'a Expr,
    arm: &'a Statement,
    event: &'a Event,
    /// Whether the condition holds during the reset, and not outside it.
    is_positive: bool,
}

/// The arms of an `if` with all its `else if`s, through any `begin` and `end`.
fn leading_arms(mut statement: &Statement) -> Vec<&(Expr, Statement)> {
    let mut arms = vec![];
    loop {
        statement = match &statement.kind {
            StatementKind::Block(block) if block.statements.len() == 1 => &block.statements[0],
            StatementKind::If(choice) => {
                arms.extend(&choice.arms);
                match &choice.otherwise {
                    Some(otherwise) => otherwise,
                    None => return arms,
                }
            }
            _ => return arms,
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

/// One for each event but the clock, if the block starts with them.
fn reset_tests<'a>(
    draft: &Draft,
    events: &'a [Event],
    body: &'a Statement,
) -> Option<Vec<ResetTest<'a>>> {
    let spelling = |expr: &Expr| draft.text(expr.span).replace(' ', "");
    let test = |&(condition, arm): &&'a (Expr, Statement)| {
        let (signal, change) = tested(condition);
        let mut events = events.iter();
        let event = events.find(|event| spelling(&event.signal) == spelling(signal))?;
        Some(ResetTest {
            condition,
            arm,
            event,
            is_positive: event.change == change,
        })
    };
    let arms = leading_arms(body);
    arms.get(..events.len() - 1)?.iter().map(test).collect()
}

pub fn clocked_part(draft: &Draft, events: &[Event], body: &Statement) -> Option<ClockedPart> {
    let tests = reset_tests(draft, events, body)?;
    let span = match &tests[..] {
        [only] if !only.is_positive => only.arm.span,
        [.., last] if tests.iter().all(|test| test.is_positive) => {
            Span::new(last.arm.span.end(), body.span.end())
        }
        _ => return None,
    };
    let is_active = |test: &ResetTest| {
        let negation = if test.is_positive { "" } else { "!" };
        format!("{negation}({})", draft.text(test.condition.span))
    };
    let resets: Vec<String> = tests.iter().map(is_active).collect();
    Some(ClockedPart {
        span,
        is_in_reset: resets.join(" || "),
    })
}

/// Otherwise both of the `events` are clocks.
pub fn ensure_one_is_tested(
    mending: &mut Mending,
    process: &Process,
    events: &[Event],
    body: &Statement,
) {
    let signals: Vec<&str> = events
        .iter()
        .flat_map(|event| tree::names(&event.signal))
        .collect();
    let mut unseen = vec![body];
    while let Some(statement) = unseen.pop() {
        let (conditions, inner) = tree::inside(statement);
        let mut names = conditions.into_iter().flat_map(tree::names);
        if names.any(|name| signals.contains(&name)) {
            return;
        }
        unseen.extend(inner);
    }
    mending.refuse(process.span, "a block with two clocks");
}

/// Yosys 0.23 lets a clear win over a set, whichever comes first. So each reset becomes a wire that
/// is low while an earlier one is active.
pub fn make_exclusive(
    mending: &mut Mending,
    process: &Process,
    events: &[Event],
    body: &Statement,
) {
    let tests = reset_tests(&mending.draft, events, body);
    let Some(tests) = tests.filter(|tests| tests.iter().all(|test| test.is_positive)) else {
        let what = "a block with several resets that does not start by testing each";
        return mending.refuse(process.span, what);
    };
    for statement in tests.iter().flat_map(|test| tree::statements(test.arm)) {
        if let StatementKind::NonBlocking(sides) = &statement.kind
            && mending.scopes.varies(&sides[1])
        {
            mending.refuse(sides[1].span, "an asynchronous reset that loads a signal");
        }
    }
    let draft = &mut mending.draft;
    let (mut wires, mut no_earlier) = (String::new(), String::new());
    for test in tests {
        let (condition, signal) = (test.condition.span, test.event.signal.span);
        let wire = format!("\\{OUR_WIRE}{} ", condition.start());
        let active = draft.text(condition);
        wires += &format!("wire {wire} = {no_earlier}({active}); ");
        no_earlier += &format!("!({active}) && ");
        draft.replace(condition, &wire);
        draft.replace(signal, &wire);
        if let Some(edge) = draft.previous(signal, &["posedge", "negedge"]) {
            draft.replace(edge, "posedge");
        }
    }
    draft.prepend(process.span, &wires);
    mending.has_added_items = true;
}
