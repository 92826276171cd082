//! Random formulas and runs.

use fastrand::Rng;

use super::formulas::{Boolean, Letter, Property, Range, SIGNALS, Sere};

pub fn letters(random: &mut Rng, count: usize) -> Vec<Letter> {
    // Runs of equal letters let long sequences match.
    let mut letter = random.u8(..8);
    let mut letters = vec![];
    for _ in 0..count {
        letters.push(letter);
        letter ^= random.u8(..8) & random.u8(..8);
    }
    letters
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

/// Two or three long windows, each of which ends in a Boolean.
pub fn windows(random: &mut Rng) -> Sere {
    let mut whole = window(random);
    for _ in 0..random.usize(1..3) {
        whole = whole.binary(";", window(random));
    }
    whole
}

fn window(random: &mut Rng) -> Sere {
    let fewest = random.usize(..4);
    let range = (fewest, Some(fewest + random.usize(10..16)));
    let cycles = |each, range| Sere::Repeat(Box::new(Sere::Boolean(each)), range);
    let end = Sere::Boolean(boolean(random));
    match random.u8(..8) {
        0 => cycles(boolean(random), range).binary(";", end),
        1 => cycles(Boolean::always(), (14, Some(14))).binary(";", end),
        2 => end.binary("within", cycles(Boolean::always(), range)),
        3 => {
            Sere::Goto(boolean(random), (1, Some(2))).binary("&&", cycles(Boolean::always(), range))
        }
        4 => cycles(boolean(random), (0, None)).binary(";", end),
        _ => cycles(Boolean::always(), range).binary(";", end),
    }
}
