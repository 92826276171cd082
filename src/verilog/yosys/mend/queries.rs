//! `$bits`, `$size` and their kin, which Yosys answers rightly only for a whole variable.

use super::mending::Mending;
use super::scopes::{Declared, Scopes, Sort};
use crate::verilog::syntax::ast::{BaseType, ExprKind};
use crate::verilog::syntax::{Kind, Token};

/// `call` starts with the name of such a function.
pub fn mend(mending: &mut Mending, call: &[Token]) {
    let [function, opening, name, next, ..] = call else {
        return;
    };
    if name.kind != Kind::Name {
        return;
    }
    let is_part = matches!(next.text, "[" | ".");
    if is_part && function.text == "$bits" {
        // Of a concatenation it knows the width.
        let closing = mending.draft.closing(opening.span);
        mending.draft.append(opening.span, "{");
        mending.draft.prepend(closing, "}");
        return;
    }
    let asks_for_a_bound = !matches!(function.text, "$bits" | "$size");
    let is_misjudged = |declared: &Declared| {
        let has_lost_its_range = declared.sort == Sort::Parameter && asks_for_a_bound;
        has_lost_its_range || is_array_by_typedef(&mending.scopes, declared)
    };
    if is_part
        || mending
            .scopes
            .candidates(name.text)
            .iter()
            .any(is_misjudged)
    {
        mending.refuse(function.span, &format!("this `{}`", function.text));
    }
}

fn is_array_by_typedef(scopes: &Scopes, declared: &Declared) -> bool {
    let is_array_type = |ty: &Declared| ty.sort == Sort::Type && !ty.unpacked.is_empty();
    let BaseType::Named(named) = &declared.ty.base else {
        return is_array_type(declared);
    };
    let name = match &named.kind {
        ExprKind::Name(name) => name,
        ExprKind::Scoped(names) => &names[1],
        _ => return false,
    };
    is_array_type(declared) || scopes.candidates(&name.text).iter().any(is_array_type)
}
