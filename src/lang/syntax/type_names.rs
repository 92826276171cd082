//! Which words are types. As in C, the lexer must know, or `(T) - x` could not be parsed.

use std::cell::RefCell;

use rustc_hash::FxHashSet;

use super::ast::Text;
use super::token::{Token, sized_integer};

/// The parser adds to it while the lexer reads it.
#[derive(Clone, Debug, Default)]
pub struct TypeNames {
    declared: RefCell<FxHashSet<Text>>,
    /// The words such as `uint8_t` that the program has for names of its own.
    taken: FxHashSet<Text>,
}

impl TypeNames {
    pub fn declare(&self, name: &str) {
        self.declared.borrow_mut().insert(name.into());
    }

    pub fn is_declared(&self, word: &str) -> bool {
        self.declared.borrow().contains(word)
    }

    /// Makes `name` an ordinary name, if it is a built-in type's.
    pub fn take(&mut self, name: &str) {
        if sized_integer(name).is_some() {
            self.taken.insert(name.into());
        }
    }

    pub fn token(&self, word: &str) -> Token {
        if self.is_declared(word) {
            return Token::TypeName(word.into());
        }
        match sized_integer(word) {
            Some(token) if !self.taken.contains(word) => token,
            _ => Token::Name(word.into()),
        }
    }

    /// Takes each built-in type's name that `tokens` declare as something else.
    pub fn take_those_used_as_names(&mut self, tokens: &[Token]) {
        for (position, token) in tokens.iter().enumerate() {
            let word = match token {
                Token::SizedInt(width) => format!("int{width}_t"),
                Token::SizedUint(width) => format!("uint{width}_t"),
                // It is in backquotes, or names a formula.
                Token::Name(name) => {
                    self.take(name);
                    continue;
                }
                _ => continue,
            };
            let (before, after) = (&tokens[..position], &tokens[position + 1..]);
            if may_be_declared(before, after) && !may_be_type(before, after) {
                self.take(&word);
            }
        }
    }
}

/// Whether a declaration could have its name between `before` and `after`.
fn may_be_declared(before: &[Token], after: &[Token]) -> bool {
    use Token::*;
    match before {
        [.., Fixed("@sequence" | "@property"), _, Fixed("(")] => true,
        // The first member of an enum.
        [.., Fixed("{")] => matches!(after, [Fixed("," | "=" | "}"), ..]),
        [.., Fixed(last)] => [
            "bool", "int", "uint", "void", ">", "]", "}", ",", "atoms", "Formula",
        ]
        .contains(last),
        [.., last] => matches!(last, Name(_) | TypeName(_) | SizedInt(_) | SizedUint(_)),
        [] => false,
    }
}

/// A type is followed by what it declares, or is a cast.
fn may_be_type(before: &[Token], after: &[Token]) -> bool {
    if let [Token::Fixed(")"), ..] = after {
        return matches!(before, [.., Token::Fixed("(")])
            && !matches!(before, [.., Token::Name(_), _]);
    }
    let mut open_brackets = 0;
    for token in after {
        match token {
            Token::Fixed("[") => open_brackets += 1,
            Token::Fixed("]") if open_brackets > 0 => open_brackets -= 1,
            _ if open_brackets > 0 => {}
            Token::Name(_) | Token::TypeName(_) | Token::SizedInt(_) | Token::SizedUint(_) => {
                return true;
            }
            _ => break,
        }
    }
    false
}
