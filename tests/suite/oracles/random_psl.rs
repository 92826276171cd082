//! Random formulas, and their text.

use fastrand::Rng;

use super::psl::{Boolean, Letter, Property, Range, SIGNALS, Sere};

pub fn letters(random: &mut Rng, count: usize) -> Vec<Letter> {
    // Runs of equal letters let long sequences match.
    let mut letter = random.u8(..8);
    (0..count)
        .map(|_| (letter, letter ^= random.u8(..8) & random.u8(..8)).0)
        .collect()
}

pub fn boolean(random: &mut Rng) -> Boolean {
    let signal = random.usize(..SIGNALS.len());
    let (text, table) = (SIGNALS[signal], [0xAA, 0xCC, 0xF0][signal]);
    let first = if random.u8(..3) == 0 {
        Boolean {
            text: format!("!{text}"),
            table: !table,
        }
    } else {
        Boolean {
            text: text.into(),
            table,
        }
    };
    match (random.u8(..6), first) {
        (kind @ 0..3, first) => match (boolean(random), kind) {
            (second, 0) => Boolean {
                text: format!("({} && {})", first.text, second.text),
                table: first.table & second.table,
            },
            (second, _) => Boolean {
                text: format!("({} || {})", first.text, second.text),
                table: first.table | second.table,
            },
        },
        (_, first) => first,
    }
}

fn range(random: &mut Rng, least: usize) -> Range {
    let fewest = random.usize(least..3);
    (
        fewest,
        (random.u8(..3) > 0).then(|| fewest + random.usize(..2)),
    )
}

pub fn sere(random: &mut Rng, depth: usize) -> Sere {
    match random.u8(..if depth == 0 { 6 } else { 18 }) {
        0..3 => Sere::Boolean(boolean(random)),
        3 => Sere::Repeat(Box::new(Sere::Boolean(boolean(random))), range(random, 0)),
        4 => Sere::Scattered(boolean(random), range(random, 0)),
        5 => Sere::Goto(boolean(random), range(random, 1)),
        6..8 => Sere::Repeat(Box::new(sere(random, depth - 1)), range(random, 0)),
        kind => {
            let operator = [":", "|", "&&", "&", "within"]
                .get(usize::from(kind) - 8)
                .unwrap_or(&";");
            Sere::Binary(
                Box::new(sere(random, depth - 1)),
                operator,
                Box::new(sere(random, depth - 1)),
            )
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Class {
    Safety,
    Liveness,
}

pub fn property(random: &mut Rng, depth: usize, class: Class) -> Property {
    let (strong, inclusive) = (class == Class::Liveness && random.bool(), random.bool());
    let event = random.bool().then(|| boolean(random));
    let first = random.usize(usize::from(event.is_some())..3);
    let last = first + random.usize(..3);
    let inner = |random: &mut Rng| Box::new(property(random, depth - 1, class));
    let of_boolean = |random: &mut Rng| Property::Sequence {
        sere: Sere::Boolean(boolean(random)),
        strong: false,
    };
    match random.u8(if depth == 0 { 0..7 } else { 5..18 }) {
        0 => of_boolean(random),
        1 if class == Class::Liveness => Property::Eventually(sere(random, 1)),
        1 | 2 => Property::NextAny {
            event,
            first,
            last,
            strong,
            operand: boolean(random),
        },
        3 => Property::Before {
            left: boolean(random),
            right: boolean(random),
            strong,
            inclusive,
        },
        4 => Property::Until {
            left: Box::new(of_boolean(random)),
            right: boolean(random),
            strong,
            inclusive,
        },
        5 | 6 => Property::Sequence {
            sere: sere(random, 2),
            strong,
        },
        7 => Property::Never(sere(random, 2)),
        8 => Property::Always(inner(random)),
        9 => Property::Implies(boolean(random), inner(random)),
        10 => Property::Or(boolean(random), inner(random)),
        11 => Property::And(inner(random), inner(random)),
        12 => Property::Abort(inner(random), boolean(random)),
        13 => Property::NextAll {
            event,
            first,
            last,
            strong,
            operand: inner(random),
        },
        14 => Property::Until {
            left: inner(random),
            right: boolean(random),
            strong,
            inclusive: false,
        },
        _ => Property::Suffix {
            left: sere(random, 2),
            overlaps: inclusive,
            right: inner(random),
        },
    }
}

/// Most start with `always`, as real ones do.
pub fn directive(random: &mut Rng, class: Class) -> Property {
    let depth = random.usize(..3);
    let formula = property(random, depth, class);
    if random.u8(..4) > 0 {
        Property::Always(Box::new(formula))
    } else {
        formula
    }
}

fn counts((fewest, most): Range) -> String {
    if most == Some(fewest) {
        fewest.to_string()
    } else {
        format!(
            "{fewest}:{}",
            most.map_or("inf".into(), |most| most.to_string())
        )
    }
}

impl std::fmt::Display for Sere {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self {
            Sere::Boolean(boolean) => write!(out, "{{{}}}", boolean.text),
            Sere::Binary(left, operator, right) => write!(out, "{{{left} {operator} {right}}}"),
            Sere::Repeat(body, (0, None)) => write!(out, "{{{body}[*]}}"),
            Sere::Repeat(body, (1, None)) => write!(out, "{{{body}[+]}}"),
            Sere::Repeat(body, range) => write!(out, "{{{body}[*{}]}}", counts(*range)),
            Sere::Scattered(event, range) => write!(out, "{{{}[={}]}}", event.text, counts(*range)),
            Sere::Goto(event, range) => write!(out, "{{{}[->{}]}}", event.text, counts(*range)),
        }
    }
}

impl std::fmt::Display for Property {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        let bang = |strong: &bool| if *strong { "!" } else { "" };
        let bar = |inclusive: &bool| if *inclusive { "_" } else { "" };
        let next =
            |suffix: &str, event: &Option<Boolean>, first: usize, last: usize, strong: &bool| {
                let (stem, event) = event.as_ref().map_or(("next", String::new()), |event| {
                    ("next_event", format!("({})", event.text))
                });
                let (suffix, counts) = if suffix == "_a" && first == last {
                    ("", first.to_string())
                } else {
                    (suffix, format!("{first}:{last}"))
                };
                format!("{stem}{suffix}{}{event}[{counts}]", bang(strong))
            };
        let text = match self {
            Property::Sequence {
                sere: Sere::Boolean(boolean),
                strong: false,
            } => boolean.text.clone(),
            Property::Sequence { sere, strong } => format!("{sere}{}", bang(strong)),
            Property::Suffix {
                left,
                overlaps,
                right,
            } => {
                format!("{left} {} {right}", if *overlaps { "|->" } else { "|=>" })
            }
            Property::Implies(left, right) => format!("{} -> {right}", left.text),
            Property::Or(left, right) => format!("{} || {right}", left.text),
            Property::And(left, right) => format!("{left} && {right}"),
            Property::Always(inner) => format!("always {inner}"),
            Property::Never(sere) => format!("never {sere}"),
            Property::Eventually(sere) => format!("eventually! {sere}"),
            Property::Abort(inner, condition) => format!("{inner} abort {}", condition.text),
            Property::NextAll {
                event,
                first,
                last,
                strong,
                operand,
            } => {
                format!("{} {operand}", next("_a", event, *first, *last, strong))
            }
            Property::NextAny {
                event,
                first,
                last,
                strong,
                operand,
            } => {
                format!(
                    "{} ({})",
                    next("_e", event, *first, *last, strong),
                    operand.text
                )
            }
            Property::Until {
                left,
                right,
                strong,
                inclusive,
            } => {
                format!(
                    "{left} until{}{} {}",
                    bang(strong),
                    bar(inclusive),
                    right.text
                )
            }
            Property::Before {
                left,
                right,
                strong,
                inclusive,
            } => {
                format!(
                    "{} before{}{} {}",
                    left.text,
                    bang(strong),
                    bar(inclusive),
                    right.text
                )
            }
        };
        write!(out, "({text})")
    }
}
