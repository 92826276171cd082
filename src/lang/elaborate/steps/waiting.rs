//! Whether a loop in a function waits for a later cycle, or is to be unrolled within one.
//!
//! In doubt it is unrolled. That is the safe side, since its unwinding check then fails if it would
//! have had to wait.

use rustc_hash::FxHashSet;

use super::super::state::Scopes;
use crate::lang::syntax::ast::{
    Binding, Bindings, Expr, ExprKind, Loop, Scope, Statement, StatementKind,
};

/// `scopes` are those at the loop's test.
pub fn waits<'s>(statement: &'s Statement, repeated: &'s Loop, scopes: &Scopes) -> bool {
    let bindings = Bindings::within(statement);
    let tests = ending_tests(statement, repeated);
    let changing = changing_locals(statement, repeated, &bindings, scopes);
    if tests.iter().any(|test| bindings.reads_any(test, &changing)) {
        return false;
    }

    // If its tests read locals alone, a later cycle would change nothing.
    let mut reads_local = false;
    let mut may_read_signal = false;
    for test in tests {
        may_read_signal |= test.contains(&mut |part| match &part.kind {
            ExprKind::Name(name, scope) => match scopes.local(name, *scope) {
                Some(_) => {
                    reads_local = true;
                    false
                }
                // It is a global, or is declared in the loop.
                None => scopes
                    .global(name)
                    .is_none_or(|it| it.storage.slot().is_some()),
            },
            kind => matches!(kind, ExprKind::Call(..)),
        });
    }
    may_read_signal || !reads_local
}

/// The loop's own test, and those that lead to a jump if any leaves it. A directive's guard is
/// none.
fn ending_tests<'s>(statement: &'s Statement, repeated: &'s Loop) -> Vec<&'s Expr> {
    use StatementKind::*;
    let mut tests = statement.expressions();
    let body = &repeated.body;
    if body.breaks_out() || body.contains(|kind| matches!(kind, Return(_))) {
        body.walk(&mut |inner| {
            if matches!(inner.kind, If(..) | Switch(..) | Loop(_))
                && inner.contains(|kind| matches!(kind, Break | Continue | Return(_)))
            {
                tests.extend(inner.expressions());
            }
        });
    }
    tests
}

/// The locals that may differ from one turn to the next within a cycle.
fn changing_locals<'s>(
    statement: &'s Statement,
    repeated: &Loop,
    bindings: &Bindings<'s>,
    scopes: &Scopes,
) -> FxHashSet<Binding<'s>> {
    let outlasts_turn = |variable: &Binding| match variable {
        Binding::Outer(name) => scopes.local(name, Scope::Innermost).is_some(),
        Binding::Inner(_) => {
            let mut counters = repeated.start.iter().flat_map(Statement::declarations);
            counters.any(|counter| counter.binding() == *variable)
        }
    };
    if !bindings.assigned.iter().any(outlasts_turn) {
        return FxHashSet::default();
    }

    // Any local of the body that is assigned may have its value from those, also through a test.
    let mut changing = bindings.assigned.clone();
    changing.retain(|variable| matches!(variable, Binding::Inner(_)) || outlasts_turn(variable));
    statement.walk(&mut |inner| {
        for declared in inner.declarations() {
            if let Some(value) = &declared.value
                && bindings.reads_any(value, &changing)
            {
                changing.insert(declared.binding());
            }
        }
    });
    changing
}
