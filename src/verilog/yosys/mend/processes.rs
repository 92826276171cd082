//! Mends a process as a whole.

use super::mending::Mending;
use super::{combinational, locals, mixed, resets, samples, starts, statements, tree};
use crate::verilog::syntax::ast::{
    Change, Event, ExprKind, Process, ProcessKind, Statement, StatementKind, Trigger, Wait,
};

pub fn process<'a>(mending: &mut Mending<'a>, process: &'a Process) {
    let (events, body) = match &process.body.kind {
        StatementKind::OnEvent(Trigger::Events(events), body) => (&events[..], &**body),
        _ => (&[][..], &process.body),
    };
    mending.here.is_on_global_clock = events.iter().any(|event| is_global_clock(mending, event));
    let has_edge = events.iter().any(|event| event.change != Change::Any);
    if has_edge || mending.here.is_on_global_clock {
        ensure_undelayed(mending, body);
        samples::ensure_unassigned(mending, body);
    } else if process.kind != ProcessKind::Initial {
        combinational::ensure_agreed(mending, events, body);
    }
    let has_resets = events.len() > 1 && events.iter().all(|event| event.change != Change::Any);
    if has_resets {
        mending.clocked_part = resets::clocked_part(&mending.draft, events, body);
    }
    mixed::ensure_ordered(mending, body);
    statements::statement(mending, body);
    mending.here.is_on_global_clock = false;
    mending.clocked_part = None;
    locals::start_automatic(mending, body);

    if process.kind == ProcessKind::Initial {
        starts::ensure_constant_start(mending, body);
    } else if has_resets && events.len() == 2 {
        resets::ensure_one_is_tested(mending, process, events, body);
    } else if has_resets {
        resets::make_exclusive(mending, process, events, body);
    }
}

/// After a delay, a statement would see what the edge has changed.
fn ensure_undelayed(mending: &mut Mending, body: &Statement) {
    for statement in tree::statements(body) {
        if matches!(statement.kind, StatementKind::After(Wait::Delay(_), _)) {
            mending.refuse(statement.span, "a statement that waits");
        }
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
