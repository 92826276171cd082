//! The tokens, and how they are spelt.

use num_bigint::BigInt;

use super::ast::{BinaryOp, NextForm, Overlap, TemporalOp, Text};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Token {
    Name(Text),
    TypeName(Text),
    /// A dot and the name after it, or several.
    Field(Text),
    /// `int8_t` and its kin, with the width.
    SizedInt(usize),
    SizedUint(usize),
    Number(BigInt),
    /// A keyword or a symbol.
    Fixed(&'static str),
    /// `+=` and its kin.
    Update(BinaryOp),
    Temporal(TemporalOp),
    Next(NextForm),
    NextEvent(NextForm),
    SequenceBrace,
    /// The `{` of a concatenation that is assigned.
    TargetsBrace,
}

pub const KEYWORDS: &[&str] = &[
    "bool", "int", "uint", "enum", "void", "const", "wire", "true", "false", "if", "else", "while",
    "for", "switch", "case", "default", "break", "continue", "return",
];
pub const PROPERTY_DIRECTIVES: &[&str] = &[
    "@assert",
    "@assume",
    "@cover",
    "@sequence",
    "@property",
    "@guarantee_sere_invariant",
];
pub const OTHER_DIRECTIVES: &[&str] = &["@do_together", "@sere", "@pre", "@post", "@clock"];
/// Longer ones come first.
pub const SYMBOLS: &[&str] = &[
    "<->", "+:", "-:", "++", "--", "<<", ">>", "<=", ">=", "==", "!=", "&&", "||", "->", "(", ")",
    "{", "}", "[", "]", ",", ";", ":", ".", "?", "=", "!", "~", "*", "/", "%", "+", "-", "<", ">",
    "&", "^", "|",
];
pub const SPECIAL: &[(&str, Token)] = &[
    ("<<=", Token::Update(BinaryOp::ShiftLeft)),
    (">>=", Token::Update(BinaryOp::ShiftRight)),
    ("+=", Token::Update(BinaryOp::Add)),
    ("-=", Token::Update(BinaryOp::Subtract)),
    ("*=", Token::Update(BinaryOp::Multiply)),
    ("/=", Token::Update(BinaryOp::Divide)),
    ("%=", Token::Update(BinaryOp::Remainder)),
    ("&=", Token::Update(BinaryOp::BitAnd)),
    ("|=", Token::Update(BinaryOp::BitOr)),
    ("^=", Token::Update(BinaryOp::BitXor)),
    ("¬", Token::Fixed("!")),
    ("∧", Token::Fixed("&&")),
    ("∨", Token::Fixed("||")),
];
pub const PROPERTY_SYMBOLS: &[(&str, Token)] = &[
    (
        "|->",
        Token::Temporal(TemporalOp::Implication(Overlap::Inclusive)),
    ),
    (
        "|=>",
        Token::Temporal(TemporalOp::Implication(Overlap::Exclusive)),
    ),
    ("[->", Token::Fixed("[->")),
    ("[+]", Token::Fixed("[+]")),
    ("[*", Token::Fixed("[*")),
    ("[=", Token::Fixed("[=")),
    ("{", Token::SequenceBrace),
];

/// The token of `uint8_t` and its kin.
pub fn sized_integer(word: &str) -> Option<Token> {
    let (sign, width) = word.strip_suffix("_t")?.split_once("int")?;
    let width = match width {
        "8" => 8,
        "16" => 16,
        "32" => 32,
        "64" => 64,
        _ => return None,
    };
    match sign {
        "" => Some(Token::SizedInt(width)),
        "u" => Some(Token::SizedUint(width)),
        _ => None,
    }
}
