//! Whether the `@clock` of a file fits the design that it watches.

use super::ast::{Expr, Item};
use crate::circuit::Timing;
use crate::source::{Diagnostic, Fallible, Sources};

/// Leaves a `@clock` among the `items` of a file only if it makes a difference. Without another
/// design there is no `timing`.
pub fn settle(items: &mut Vec<Item>, timing: Option<&Timing>, sources: &Sources) -> Fallible<()> {
    let mut clocks = items.iter().filter_map(Item::as_clock);
    let Some(clock) = clocks.next() else {
        return Ok(());
    };
    if let Some(second) = clocks.next() {
        let error = Diagnostic::at(second.span, "this file has a `@clock` already");
        return Err(error.help("put the properties of each clock in a file of their own"));
    }
    match timing {
        Some(Timing::Steps(_)) => Ok(()),
        Some(timing @ Timing::Edge(_)) => {
            ensure_is_the_clock(clock, timing, sources)?;
            items.retain(|item| item.as_clock().is_none());
            Ok(())
        }
        Some(Timing::Unclocked) | None => {
            let message =
                "`@clock` picks one of a Verilog design's clocks, and this design has none";
            Err(Diagnostic::at(clock.span, message).help("leave it out, to see every cycle"))
        }
    }
}

fn ensure_is_the_clock(clock: &Expr, timing: &Timing, sources: &Sources) -> Fallible<()> {
    let is_padding = |character: char| character.is_whitespace() || character == '`';
    let name = sources.text(clock.span).replace(is_padding, "");
    if timing.is_the_clock(&name) {
        return Ok(());
    }
    let error = Diagnostic::at(clock.span, format!("`{name}` is not the design's clock"));
    let outermost = timing.clock_names().iter().min_by_key(|name| name.len());
    Err(match outermost {
        Some(name) => error.help(format!("its only clock is `{name}`")),
        None => error,
    })
}
