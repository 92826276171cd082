//! Refuses `$past` and its kin of a variable that the block has just assigned. They mean its value
//! at the edge, but Yosys takes the new one.

use super::flow::{self, Step};
use super::mending::Mending;
use super::tree;
use crate::verilog::syntax::ast::{Statement, StatementKind};

const FUNCTIONS: [&str; 6] = ["$past", "$rose", "$fell", "$stable", "$changed", "$sampled"];

pub fn ensure_unassigned(mending: &mut Mending, body: &Statement) {
    // That leaves out the counters of loops.
    let is_simple = |inner: &&Statement| matches!(inner.kind, StatementKind::Expression(_));
    let steps = flow::steps(tree::statements(body).filter(is_simple));
    let draft = &mending.draft;
    let tokens = |span| &draft.tokens()[draft.range(span)];
    let mut misread = vec![];
    for [function, opening] in tokens(body.span).array_windows() {
        if !FUNCTIONS.contains(&function.text) {
            continue;
        }
        let arguments = tokens(opening.span.to(draft.closing(opening.span)));
        let assigns_argument = |step: &Step| match step {
            Step::Set(name, span) | Step::SetPart(name, span) => {
                let is_earlier = draft.next(*span, &[";"]) < Some(function.span);
                is_earlier && arguments.iter().any(|token| token.text == *name)
            }
            _ => false,
        };
        if steps.iter().any(assigns_argument) {
            misread.push(function.span);
        }
    }
    for span in misread {
        mending.refuse(
            span,
            "the past of a variable that the block has just assigned",
        );
    }
}
