//! Directives and words as Spot reads them.
//!
//! To Spot, a weak sequence may go on only while some real letters would complete it. So each
//! Boolean of a sequence is written as `b || top`, and a letter with `top` stands for ⊤.

use super::{counts, plain};
use crate::random_sva::case::SIGNALS;
use crate::random_sva::semantics::{Letter, Word};
use crate::random_sva::tree::Quantifier::{Any, Every};
use crate::random_sva::tree::Strength::{Strong, Weak};
use crate::random_sva::tree::{
    Boolean, Combination, Connective, Directive, Overlap, Property, Range, Sequence, Start,
};

pub fn word(word: &Word) -> String {
    let letter = |letter: &Letter| {
        let literal = |(signal, name)| match letter >> signal & 1 {
            1 => format!("{name} & "),
            _ => format!("!{name} & "),
        };
        String::from_iter(SIGNALS.iter().enumerate().map(literal)) + "!top"
    };
    let letters = Vec::from_iter(word.letters.iter().map(letter));
    let (stem, repeated) = letters.split_at(word.repeat_from);
    let cycle = format!("cycle{{{}}}", repeated.join("; "));
    [stem, &[cycle]].concat().join("; ")
}

pub fn formula(directive: &Directive) -> String {
    match directive.start {
        Start::Initial => property(&directive.property),
        _ => format!("G {}", property(&directive.property)),
    }
}

fn cycle(boolean: &Boolean) -> String {
    format!("({} || top)", plain(boolean))
}

fn delayed(left: &str, range: Range, right: &str) -> String {
    match range {
        (0, Some(0)) => format!("{left} : {right}"),
        (0, most) => format!(
            "{{{left} : {right}}} | {{{}}}",
            delayed(left, (1, most), right)
        ),
        (fewest, most) => {
            let between = counts((fewest - 1, most.map(|most| most - 1)), "$");
            format!("{left}; [*{between}]; {right}")
        }
    }
}

fn sere(sequence: &Sequence) -> String {
    let wait = |event: &Boolean| format!("{}[*]", cycle(&event.clone().negated()));
    let goto = |event, range| {
        format!(
            "{{{}; {}}}[*{}]",
            wait(event),
            cycle(event),
            counts(range, "$")
        )
    };
    let text = match sequence {
        Sequence::Boolean(boolean) => cycle(boolean),
        Sequence::Delay(None, range, right) => {
            format!("[*{}]; {}", counts(*range, "$"), sere(right))
        }
        Sequence::Delay(Some(left), range, right) => delayed(&sere(left), *range, &sere(right)),
        Sequence::Repeat(body, range) => format!("{}[*{}]", sere(body), counts(*range, "$")),
        Sequence::Goto(event, range) => goto(event, *range),
        Sequence::Scattered(event, range) => format!("{}; {}", goto(event, *range), wait(event)),
        Sequence::Combined(combination, left, right) => {
            let (left, right) = (sere(left), sere(right));
            match combination {
                Combination::Or => format!("{left} | {right}"),
                Combination::And => format!("{left} & {right}"),
                Combination::Intersect => format!("{left} && {right}"),
                Combination::Within => format!("{{[*]; {left}; [*]}} && {right}"),
            }
        }
        Sequence::Throughout(condition, body) => {
            format!("{}[*] && {}", cycle(condition), sere(body))
        }
        Sequence::FirstMatch(body) => format!("first_match({})", sere(body)),
        _ => unreachable!("Spot lacks that"),
    };
    format!("{{{text}}}")
}

fn property(formula: &Property) -> String {
    let text = match formula {
        Property::Sequence(Some(Strong), sequence) => format!("{}!", sere(sequence)),
        Property::Sequence(_, sequence) => sere(sequence),
        Property::Not(operand) => format!("!{}", property(operand)),
        Property::Joined(connective, left, right) => {
            let (left, right) = (property(left), property(right));
            match connective {
                Connective::And => format!("{left} && {right}"),
                Connective::Or => format!("{left} || {right}"),
                Connective::Implies => format!("{left} -> {right}"),
                Connective::Iff => format!("{left} <-> {right}"),
                Connective::Until(Weak, Overlap::Without) => format!("{left} W {right}"),
                Connective::Until(Strong, Overlap::Without) => format!("{left} U {right}"),
                Connective::Until(Weak, Overlap::With) => format!("{right} R {left}"),
                Connective::Until(Strong, Overlap::With) => format!("{right} M {left}"),
                Connective::Before(..) => unreachable!("Spot lacks that"),
            }
        }
        Property::Suffix(left, quantifier, overlap, right) => {
            let quantifier = if *quantifier == Every { "[]" } else { "<>" };
            let arrow = if *overlap == Overlap::With {
                "->"
            } else {
                "=>"
            };
            format!("{} {quantifier}{arrow} {}", sere(left), property(right))
        }
        Property::If(condition, then, otherwise) => {
            let (condition, then) = (plain(condition), property(then));
            let otherwise = otherwise.as_deref().map_or("true".into(), property);
            format!("({condition} -> {then}) && ({condition} || {otherwise})")
        }
        Property::Next(_, count, operand) => format!("X[{count}] {}", property(operand)),
        Property::Window(quantifier, _, (first, last), operand) => {
            let operator = if *quantifier == Any { "F" } else { "G" };
            let last = last.map_or("$".into(), |last| last.to_string());
            format!("{operator}[{first}:{last}] {}", property(operand))
        }
        _ => unreachable!("Spot lacks that"),
    };
    format!("({text})")
}
