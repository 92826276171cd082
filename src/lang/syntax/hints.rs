//! Our spelling of what people type by habit from SVA, Verilog and C.

use crate::source::Diagnostic;

const SPELLINGS: &[(&str, &str)] = &[
    ("unsigned", "write `uint`, `uint<W>` or `uint32_t`"),
    ("signed", "write `int`, `int<W>` or `int32_t`"),
    ("char", "write `int8_t` or `uint8_t`"),
    ("short", "write `int16_t`"),
    ("long", "write `int64_t`"),
    ("size_t", "write `uint`"),
    (
        "static",
        "leave it out, and declare what must last at the top level",
    ),
    (
        "sizeof",
        "there is no `sizeof`: name the size with a constant",
    ),
    (
        "union",
        "there are no unions: keep one integer, and take slices of it",
    ),
    (
        "##",
        "SVA's `a ##1 b` is `{a; b}` here, `a ##0 b` is `{a : b}`, and `a ##[1:3] b` is `{a; [*0:2]; b}`",
    ),
    (
        "#",
        "there is no preprocessor: write `const int N = 4;`, and give several files on the command line",
    ),
    ("'", "write `0xFF` for `8'hFF`, and `0b01` for `2'b01`"),
    (
        "@(",
        "write `@assert always …;`: one clock needs no name, and `@clock c;` picks one of several",
    ),
    ("$past", "SVA's `$past(e)` is `prev(e)` here"),
    ("$rose", "SVA's `$rose(e)` is `rose(e)` here"),
    ("$fell", "SVA's `$fell(e)` is `fell(e)` here"),
    ("$stable", "SVA's `$stable(e)` is `stable(e)` here"),
    ("$changed", "SVA's `$changed(e)` is `!stable(e)` here"),
    ("$onehot", "SVA's `$onehot(e)` is `onehot(e)` here"),
    ("$onehot0", "SVA's `$onehot0(e)` is `onehot0(e)` here"),
    ("$countones", "SVA's `$countones(e)` is `countones(e)` here"),
    ("$", "SVA's `[*1:$]` is `[*1:inf]` here"),
    (
        "disable",
        "SVA's `disable iff (r) p` is `always ((p) abort r)` here",
    ),
    ("throughout", "SVA's `b throughout s` is `{b[*] && s}` here"),
    ("intersect", "SVA's `r intersect s` is `{{r} && {s}}` here"),
    (
        "and",
        "write `&&` between Booleans and properties, and `{{r} & {s}}` between sequences",
    ),
    (
        "or",
        "write `||` between Booleans, and `{{r} | {s}}` between sequences",
    ),
    (
        "not",
        "write `!b` for a Boolean, and `never {r}` for a sequence",
    ),
    ("implies", "write `->`"),
    (
        "eventually",
        "write `eventually!`, with no space before the `!`",
    ),
    (
        "s_eventually",
        "SVA's `s_eventually p` is `eventually! p` here",
    ),
    ("s_until", "SVA's `s_until` is `until!` here"),
    ("until_with", "SVA's `until_with` is `until_` here"),
    ("s_until_with", "SVA's `s_until_with` is `until!_` here"),
    ("nexttime", "SVA's `nexttime p` is `next p` here"),
    ("strong", "SVA's `strong(r)` is `{r}!` here"),
    ("assert", "write `@assert always …;`"),
    ("assume", "write `@assume always …;`"),
    ("cover", "write `@cover {…};`"),
    (
        "property",
        "SVA's `assert property (p);` is `@assert always p;` here",
    ),
];

/// Adds our spelling to `error`, if `text` starts with a known habit.
pub fn annotate(error: Diagnostic, text: &str) -> Diagnostic {
    let is_word =
        |character: char| character.is_ascii_alphanumeric() || character == '_' || character == '$';
    let starts_with = |habit: &str| {
        text.strip_prefix(habit)
            .is_some_and(|rest| !habit.ends_with(is_word) || !rest.starts_with(is_word))
    };
    match SPELLINGS.iter().find(|(habit, _)| starts_with(habit)) {
        Some((_, spelling)) => error.help(*spelling),
        None => error,
    }
}
