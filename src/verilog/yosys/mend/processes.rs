//! Mends a process as a whole.

use super::mending::Mending;
use super::{resets, starts, statements};
use crate::verilog::syntax::ast::{
    Change, Event, ExprKind, Process, ProcessKind, StatementKind, Trigger,
};

pub fn process<'a>(mending: &mut Mending<'a>, process: &'a Process) {
    let (events, body) = match &process.body.kind {
        StatementKind::OnEvent(Trigger::Events(events), body) => (&events[..], &**body),
        _ => (&[][..], &process.body),
    };
    mending.here.is_on_global_clock = events.iter().any(|event| is_global_clock(mending, event));
    let has_resets = events.len() > 1 && events.iter().all(|event| event.change != Change::Any);
    if has_resets {
        mending.clocked_part = resets::clocked_part(&mending.draft, events, body);
    }
    statements::statement(mending, body);
    mending.here.is_on_global_clock = false;
    mending.clocked_part = None;

    if process.kind == ProcessKind::Initial {
        starts::ensure_constant_start(mending, body);
    } else if has_resets && events.len() == 2 {
        resets::ensure_one_is_tested(mending, process, events, body);
    } else if has_resets {
        resets::make_exclusive(mending, process, events, body);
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
