//! Parameters, and calls with constant arguments. Yosys works those out apart from the circuit, and
//! with less care for widths, signs and ranges.

use super::mending::Mending;
use super::tree;
use crate::aig::Signedness;
use crate::verilog::syntax::ast::{
    BaseType, BinaryOp, DataType, Digit, Expr, ExprKind, Name, Parameters, UnaryOp,
};

pub fn parameters(mending: &mut Mending, parameters: &Parameters) {
    let Some(ty) = &parameters.ty else {
        return;
    };
    for declarator in &parameters.declarators {
        if let Some(value) = &declarator.value {
            mending.notes.suspects.define(Some(&declarator.name), value);
        }
    }
    let has_width = !matches!(ty.base, BaseType::Implicit) || !ty.packed.is_empty();
    for value in parameters.declarators.iter().flat_map(|each| &each.value) {
        note_parts(mending, value);
        if has_width {
            fill(mending, value);
        } else if ty.signing == Some(Signedness::Signed) {
            let text = mending.draft.text(value.span);
            mending
                .draft
                .replace(value.span, &format!("$signed({text})"));
        }
    }
}

/// For any type. It does nothing unless that is an enum.
pub fn members(mending: &mut Mending, ty: &DataType) {
    let BaseType::Enum(declared) = &ty.base else {
        return;
    };
    for member in &declared.members {
        if let Some(value) = &member.value {
            mending.notes.suspects.define(Some(&member.name), value);
        }
    }
}

/// For the value that an instance or a `defparam` gives a parameter.
pub fn overriding(mending: &mut Mending, parameter: Option<&Name>, value: &Expr) {
    mending.notes.suspects.define(parameter, value);
    note_parts(mending, value);
    if matches!(value.kind, ExprKind::Fill(Digit::One)) || may_lose_a_carry(value) {
        mending.refuse(value.span, "the width of this value");
    }
}

/// For any expression. It does nothing unless that is a call.
pub fn call(mending: &mut Mending, call: &Expr) {
    let ExprKind::Call(function, _) = &call.kind else {
        return;
    };
    let arguments = tree::operands(call);
    for argument in &arguments {
        fill(mending, argument);
    }
    if mending.scopes.varies(call) {
        return;
    }
    if arguments.iter().any(|argument| may_lose_a_carry(argument)) {
        mending.refuse(call.span, "the width of a constant argument");
    }
    let name = match &function.kind {
        ExprKind::Name(name) => name,
        ExprKind::Scoped(names) => &names[1],
        _ => return,
    };
    mending.notes.constant_calls.push(name.clone());
}

/// Yosys 0.23 takes `'1` for 1 here. An assignment extends a sign just as well.
fn fill(mending: &mut Mending, value: &Expr) {
    if matches!(value.kind, ExprKind::Fill(Digit::One)) {
        mending.draft.replace(value.span, "1'sb1");
    }
}

/// Yosys works it out at its own width, and not at that of what it is assigned to.
fn may_lose_a_carry(value: &Expr) -> bool {
    use BinaryOp::{Add, Multiply, ShiftLeft, Subtract};
    let grows = matches!(
        value.kind,
        ExprKind::Binary(Add | Subtract | Multiply | ShiftLeft, _)
            | ExprKind::Unary(UnaryOp::Complement | UnaryOp::Minus, _)
    );
    let widths = tree::parts(value).filter_map(|part| match &part.kind {
        ExprKind::Number(number) => Some(number.digits.len()),
        _ => None,
    });
    grows
        && widths
            .max()
            .is_some_and(|widest| widest < i32::BITS as usize)
}

fn note_parts(mending: &mut Mending, value: &Expr) {
    let is_wild = |digit: &Digit| matches!(digit, Digit::X | Digit::Z);
    for part in tree::parts(value) {
        call(mending, part);
        mending.notes.has_wild_parameter |= match &part.kind {
            ExprKind::Number(number) => number.digits.iter().any(is_wild),
            ExprKind::Fill(digit) => is_wild(digit),
            _ => false,
        };
    }
}
