//! A case in the design language, with its directives in PSL.

use super::{counts, plain};
use crate::random_sva::case::{Case, SIGNALS};
use crate::random_sva::generator::Inputs;
use crate::random_sva::tree::Quantifier::{Any, Every};
use crate::random_sva::tree::{
    Abort, Combination, Connective, Kind, Overlap, Property, Quantifier, Range, Sequence, Start,
    Strength,
};
use crate::support::waveform_design;

pub fn file(case: &Case, items: &str) -> String {
    let row = |(signal, name)| {
        let letters = case.word.letters.iter();
        (
            name,
            Vec::from_iter(letters.map(|letter| letter >> signal & 1 == 1)),
        )
    };
    let rows = Vec::from_iter(SIGNALS.into_iter().enumerate().map(row));
    let mut text = match case.recipe.inputs {
        Inputs::Waveform => waveform_design(&rows, case.word.repeat_from),
        Inputs::Free => format!(
            "wire bool {};\n",
            SIGNALS[..case.recipe.signals()].join(", ")
        ),
    };
    for directive in &case.directives {
        let keyword = if directive.kind == Kind::Assume {
            "assume"
        } else {
            "assert"
        };
        let start = if matches!(directive.start, Start::Always) {
            "always "
        } else {
            ""
        };
        let formula = property(&directive.property);
        text += &format!("@{keyword} {}: {start}{formula};\n", directive.name);
    }
    text + items
}

/// `##`, of which PSL has only `;` and `:`.
fn delayed(left: &str, range: Range, right: &str) -> String {
    match range {
        (0, Some(0)) => format!("{left} : {right}"),
        (1, Some(1)) => format!("{left}; {right}"),
        (0, most) => {
            let later = delayed(left, (1, most), right);
            format!("{{{left} : {right}}} | {{{later}}}")
        }
        (fewest, most) => {
            let between = counts((fewest - 1, most.map(|most| most - 1)), "inf");
            format!("{left}; [*{between}]; {right}")
        }
    }
}

fn sere(sequence: &Sequence) -> String {
    let text = match sequence {
        Sequence::Boolean(boolean) => plain(boolean),
        Sequence::Delay(Some(left), range, right) => delayed(&sere(left), *range, &sere(right)),
        Sequence::Repeat(body, range) => format!("{}[*{}]", sere(body), counts(*range, "inf")),
        Sequence::Goto(event, range) => format!("{}[->{}]", plain(event), counts(*range, "inf")),
        Sequence::Scattered(event, range) => {
            format!("{}[={}]", plain(event), counts(*range, "inf"))
        }
        Sequence::Combined(combination, left, right) => {
            let operator = match combination {
                Combination::Or => "|",
                Combination::And => "&",
                Combination::Intersect => "&&",
                Combination::Within => "within",
            };
            format!("{} {operator} {}", sere(left), sere(right))
        }
        _ => unreachable!("that is SVA"),
    };
    format!("{{{text}}}")
}

fn bang(strength: Strength) -> &'static str {
    if strength == Strength::Strong {
        "!"
    } else {
        ""
    }
}

fn ending(quantifier: Quantifier) -> &'static str {
    if quantifier == Every { "_a" } else { "_e" }
}

/// The operand of `never` or `eventually!`, where a sequence is strong by itself.
fn sought(operand: &Property) -> String {
    match operand {
        Property::Sequence(_, sequence) => sere(sequence),
        _ => property(operand),
    }
}

fn property(formula: &Property) -> String {
    let bar = |overlap| if overlap == Overlap::With { "_" } else { "" };
    let text = match formula {
        Property::Sequence(None, Sequence::Boolean(boolean)) => plain(boolean),
        Property::Sequence(strength, sequence) => sere(sequence) + strength.map_or("", bang),
        Property::Not(operand) => format!("!{}", property(operand)),
        Property::Joined(connective, left, right) => {
            let operator = match *connective {
                Connective::And => "&&".into(),
                Connective::Or => "||".into(),
                Connective::Implies => "->".into(),
                Connective::Iff => "<->".into(),
                Connective::Until(strength, overlap) => {
                    format!("until{}{}", bang(strength), bar(overlap))
                }
                Connective::Before(strength, overlap) => {
                    format!("before{}{}", bang(strength), bar(overlap))
                }
            };
            format!("{} {operator} {}", property(left), property(right))
        }
        Property::Suffix(left, Every, overlap, right) => {
            let arrow = if *overlap == Overlap::With {
                "|->"
            } else {
                "|=>"
            };
            format!("{} {arrow} {}", sere(left), property(right))
        }
        Property::Next(strength, count, operand) => {
            format!("next{}[{count}] {}", bang(*strength), property(operand))
        }
        Property::Window(quantifier, strength, (first, Some(last)), operand) => {
            let operator = format!("next{}{}", ending(*quantifier), bang(*strength));
            format!("{operator}[{first}:{last}] {}", property(operand))
        }
        Property::Window(Every, _, _, operand) => format!("always {}", property(operand)),
        Property::Window(Any, _, _, operand) => format!("eventually! {}", sought(operand)),
        Property::Never(operand) => format!("never {}", sought(operand)),
        Property::NextEvent(quantifier, strength, event, (first, last), operand) => {
            let (ending, range) = match quantifier {
                Every if first == last => ("", first.to_string()),
                _ => (ending(*quantifier), format!("{first}:{last}")),
            };
            let operator = format!("next_event{ending}{}", bang(*strength));
            format!(
                "{operator}({})[{range}] {}",
                plain(event),
                property(operand)
            )
        }
        Property::Abort(abort, condition, operand) => {
            let operator = if *abort == Abort::Accept {
                "abort"
            } else {
                "sync_abort"
            };
            format!("{} {operator} {}", property(operand), plain(condition))
        }
        _ => unreachable!("that is SVA"),
    };
    format!("({text})")
}
