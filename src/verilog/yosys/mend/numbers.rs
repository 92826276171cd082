//! Gives sizes to numbers. Yosys has its own idea of a width that is not written.

use super::mending::Mending;
use crate::aig::Signedness;
use crate::verilog::syntax::ast::Digit;
use crate::verilog::syntax::{Kind, Token, literals};

const PLAIN_WIDTH: usize = i32::BITS as usize;

pub fn mend(mending: &mut Mending, tokens: &[Token]) {
    for [before, token, after] in tokens.array_windows() {
        let number = match token.kind {
            Kind::Integer if after.kind != Kind::Based => literals::integer(token.text, token.span),
            Kind::Based if before.kind != Kind::Integer => {
                literals::based(None, token.text, token.span)
            }
            _ => continue,
        };
        let Ok(number) = number else {
            continue;
        };
        let width = number.digits.len();
        let is_plain = width == PLAIN_WIDTH;
        if matches!(number.digits.last(), Some(Digit::X | Digit::Z)) {
            // With a size it would no longer fill its context.
            if !is_plain {
                mending.refuse(token.span, "the width of this number");
            }
        } else if before.text != "#" && !(is_plain && token.kind == Kind::Integer) {
            let sign = match number.signedness {
                Signedness::Signed => "s",
                Signedness::Unsigned => "",
            };
            let digits: String = number.digits.iter().rev().map(letter).collect();
            let sized = format!("{width}'{sign}b{digits}");
            mending.draft.replace(token.span, &sized);
        }
    }
}

fn letter(digit: &Digit) -> char {
    match digit {
        Digit::Zero => '0',
        Digit::One => '1',
        Digit::X => 'x',
        Digit::Z => 'z',
    }
}
