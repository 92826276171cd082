//! Takes away the words by which synthesis departs from simulation.

use super::mending::Mending;
use super::{numbers, queries, tree};
use crate::source::Span;
use crate::verilog::syntax::{Kind, Token};

/// All other attributes, such as `parallel_case` and `init`, would change the meaning or have none.
const KEPT_ATTRIBUTES: [&str; 7] = [
    "anyconst", "anyseq", "allconst", "allseq", "gclk", "blackbox", "mem2reg",
];

pub fn mend(mending: &mut Mending) {
    let tokens = mending.draft.tokens().to_vec();
    numbers::mend(mending, &tokens);
    for (position, token) in tokens.iter().enumerate() {
        let later = &tokens[position + 1..];
        let starts_choice = |next: &Token| matches!(next.text, "if" | "case" | "casez" | "casex");
        match token.text {
            "unique" | "unique0" | "priority" if later.first().is_some_and(starts_choice) => {
                mending.draft.remove(token.span);
            }
            // Yosys takes it for unsigned.
            "enum" if later.first().is_some_and(|next| next.text == "{") => {
                mending.draft.append(token.span, "int");
            }
            "$countones" => make_integer(mending, token, later),
            "wand" | "wor" | "triand" | "trior" if tokens.iter().any(may_let_go) => {
                mending.refuse(token.span, "this net, if one of its drivers is `z`");
            }
            "(*" => attributes(mending, token.span, later),
            "$isunknown" => mending.refuse(token.span, "`$isunknown`"),
            name if tree::asks_for_a_type(name) => {
                queries::mend(mending, &tokens[position..]);
                make_integer(mending, token, later);
            }
            _ => {}
        }
    }
}

/// Yosys takes the result of `function` for unsigned, and may give it fewer bits.
fn make_integer(mending: &mut Mending, function: &Token, later: &[Token]) {
    if let Some(opening) = later.first().filter(|next| next.text == "(") {
        let closing = mending.draft.closing(opening.span);
        mending.draft.prepend(function.span, "$signed(32'd0 +");
        mending.draft.append(closing, ")");
    }
}

/// Whether a driver with `token` in it may leave its net to the others.
fn may_let_go(token: &Token) -> bool {
    match token.kind {
        Kind::Based | Kind::Fill => token.text.contains(['z', 'Z']),
        _ => token.text.starts_with("bufif") || token.text.starts_with("notif"),
    }
}

fn attributes(mending: &mut Mending, opening: Span, later: &[Token]) {
    let Some(length) = later.iter().position(|token| token.text == "*)") else {
        return;
    };
    let mut kept = vec![];
    for attribute in later[..length].split(|token| token.text == ",") {
        if let (Some(name), Some(last)) = (attribute.first(), attribute.last())
            && KEPT_ATTRIBUTES.contains(&name.text)
        {
            kept.push(mending.draft.text(name.span.to(last.span)));
        }
    }
    let whole = opening.to(later[length].span);
    mending.draft.remove(whole);
    if !kept.is_empty() {
        let text = format!("(* {} *)", kept.join(", "));
        mending.draft.prepend(whole, &text);
    }
}
