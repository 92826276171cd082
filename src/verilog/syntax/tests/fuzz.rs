//! Mutations of a sample. Each must be read without a panic, and each message and span must render.

use fastrand::Rng;

use super::support::{Job, job};
use crate::source::{Diagnostic, Error, Span};
use crate::stack;
use crate::testing::seeds;
use crate::verilog::syntax::characters::word_length;

const SAMPLE: &str = include_str!("sample.sv");
const ODD_PIECES: [&str; 30] = [
    "`",
    "``",
    "`\"",
    "`\\`\"",
    "\"",
    "\"\"\"",
    "\\",
    "\\\n",
    "\n",
    "/*",
    "*/",
    "//",
    "(*",
    "*)",
    "'",
    "'h",
    "é",
    "\u{a0}",
    "\u{b}",
    "`define A ",
    "`A",
    "`undefineall",
    "`__FILE__",
    "`include ",
    "`line 7 \"é\" 0\n",
    "`ifndef YOSYS ",
    "`endif",
    "999999999999",
    "$",
    "endmodule",
];

/// Words, with the backticks before them, and single characters.
fn pieces(mut text: &str) -> Vec<&str> {
    let mut pieces = vec![];
    while !text.is_empty() {
        let tick = usize::from(text.starts_with('`'));
        let length = (tick + word_length(&text[tick..])).max(text.ceil_char_boundary(1));
        let (piece, rest) = text.split_at(length);
        pieces.push(piece);
        text = rest;
    }
    pieces
}

fn mutant(sample: &[&str], random: &mut Rng) -> String {
    let mut pieces = sample.to_vec();
    let most = random.usize(1..12);
    for _ in 0..random.usize(1..=most) {
        let at = random.usize(..pieces.len());
        let end = pieces.len().min(at + random.usize(1..20));
        let other = random.usize(..sample.len());
        match random.u8(..16) {
            0..4 => pieces[at] = "",
            4..7 => pieces[at] = sample[other],
            7..10 => pieces.insert(at, sample[other]),
            10..12 => pieces.insert(at, ODD_PIECES[random.usize(..ODD_PIECES.len())]),
            12 => pieces[at..end].fill(""),
            13 => random.shuffle(&mut pieces[at..end]),
            14 => drop(pieces.splice(at..at, sample[other..].iter().copied().take(end - at))),
            _ => pieces.truncate(at + 1),
        }
    }
    pieces.concat()
}

/// Tells whether it was free of mistakes.
fn try_out(job: &Job, random: &mut Rng) -> bool {
    let outcome = job.read();
    let sources = &outcome.sources;
    let mut messages = outcome.mistakes();
    let is_clean = messages.is_empty();
    if let Ok(syntax) = &outcome.result {
        messages.extend(syntax.warnings.iter().map(|(_, warning)| warning.clone()));
        // Any run of tokens could be the span of a tree.
        let tokens = syntax.tokens(sources);
        for _ in 0..8 {
            let first = random.usize(..tokens.len());
            let last = (first + random.usize(..30)).min(tokens.len() - 1);
            let span: Span = tokens[first].span.to(tokens[last].span);
            messages.push(syntax.with_hint(Diagnostic::at(span, sources.quote(span))));
        }
    }
    for message in messages {
        let span = message.span.unwrap();
        assert!(sources.last_line(span) > 0 && sources.location(span).contains(':'));
        let error = Error::located(&[message], sources);
        assert!(error.to_string().contains(&error.location().unwrap().file));
    }
    is_clean
}

#[test]
fn mutants_are_read_or_refused_with_a_place() {
    let sample = pieces(SAMPLE);
    assert!(try_out(&job(&sample.concat()), &mut Rng::with_seed(0)));
    stack::with_room(|| {
        for seed in seeds(1500) {
            let mut random = Rng::with_seed(seed);
            let text = mutant(&sample, &mut random);
            let job = Job::default().file(if random.bool() { "t.v" } else { "t.sv" }, &text);
            let run = std::panic::catch_unwind(move || try_out(&job, &mut random));
            assert!(run.is_ok(), "SEEDS={seed}..{}\n{text}", seed + 1);
        }
    });
}
