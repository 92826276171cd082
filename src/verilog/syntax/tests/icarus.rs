//! Random macros and conditionals, against the preprocessor of Icarus Verilog.

use std::process::Command;

use fastrand::Rng;

use super::support::{job, tokens_of};
use crate::testing::seeds;

const FORMALS: [&str; 3] = ["a", "ab", "c"];
/// There is no block comment among them, since Icarus can cut a definition short at one.
const WORDS: [&str; 9] = ["x", "abc", "1", "8'hf", "+", "==", ";", "\"s, )\"", "$f"];

struct Generator {
    random: Rng,
    /// Of each macro so far: its number of formals, and whether the last has a default.
    macros: Vec<(usize, bool)>,
}

impl Generator {
    /// Some pieces that may use the first `formals` arguments.
    fn text(&mut self, formals: usize, depth: usize) -> String {
        let count = self.random.usize(1..4);
        let pieces: Vec<String> = (0..count).map(|_| self.piece(formals, depth)).collect();
        pieces.join(" ")
    }

    fn piece(&mut self, formals: usize, depth: usize) -> String {
        match self.random.u8(..8) {
            0 | 1 if formals > 0 => FORMALS[self.random.usize(..formals)].to_owned(),
            2 if depth > 0 => {
                let (open, close) = [("(", ")"), ("{", "}")][self.random.usize(..2)];
                let first = self.text(formals, depth - 1);
                format!("{open} {first} , {} {close}", self.text(formals, depth - 1))
            }
            3..6 if depth > 0 && !self.macros.is_empty() => self.usage(formals, depth - 1),
            _ => WORDS[self.random.usize(..WORDS.len())].to_owned(),
        }
    }

    fn usage(&mut self, formals: usize, depth: usize) -> String {
        let index = self.random.usize(..self.macros.len());
        let (mut count, has_default) = self.macros[index];
        if count == 0 {
            return format!("`M{index}");
        }
        count -= usize::from(has_default && self.random.bool());
        let arguments: Vec<String> = (0..count).map(|_| self.text(formals, depth)).collect();
        format!("`M{index}({})", arguments.join(", "))
    }

    fn definition(&mut self) -> String {
        let formals = self.random.usize(..=FORMALS.len());
        let has_default = formals > 1 && self.random.bool();
        let list = match (formals, has_default) {
            (0, _) => String::new(),
            (_, false) => format!("({})", FORMALS[..formals].join(", ")),
            (_, true) => format!("({}=7)", FORMALS[..formals].join(", ")),
        };
        let (first, second) = (self.text(formals, 2), self.text(formals, 1));
        let joint = [" ", " \\\n "][self.random.usize(..2)];
        let note = ["", " // note"][self.random.usize(..2)];
        self.macros.push((formals, has_default));
        format!(
            "`define M{}{list} {first}{joint}{second}{note}\n",
            self.macros.len() - 1
        )
    }

    fn lines(&mut self, depth: usize) -> String {
        let flag = self.random.usize(..3);
        match self.random.u8(..8) {
            0 => format!("`define F{flag}\n"),
            1 => format!("`undef F{flag}\n"),
            2 => format!("`JOIN(w{flag}, z) `QUOTE(w{flag} + 1)\n"),
            3..6 if depth > 0 => {
                let test = if self.random.bool() {
                    "ifdef"
                } else {
                    "ifndef"
                };
                let [then, other, last] = [(); 3].map(|()| self.lines(depth - 1));
                let next = self.random.usize(..3);
                format!("`{test} F{flag}\n{then}`elsif F{next}\n{other}`else\n{last}`endif\n")
            }
            _ => self.text(0, 2) + "\n",
        }
    }
}

#[test]
#[ignore = "needs Icarus Verilog"]
fn random_macros_expand_as_in_icarus() {
    let folder = tempfile::tempdir().unwrap();
    let (input, output) = (folder.path().join("in.sv"), folder.path().join("out.sv"));
    for seed in seeds(200) {
        let mut generator = Generator {
            random: Rng::with_seed(seed),
            macros: vec![],
        };
        let mut text = "`define JOIN(p, q) p``_``q\n`define QUOTE(p) `\"p`\"\n".to_owned();
        text.extend((0..4).map(|_| generator.definition()));
        text.extend((0..10).map(|_| generator.lines(2)));
        std::fs::write(&input, &text).unwrap();
        let mut icarus = Command::new("iverilog");
        icarus.args(["-g2012", "-E", "-o"]).args([&output, &input]);
        assert!(icarus.status().unwrap().success(), "{text}");
        let expected = tokens_of(&std::fs::read_to_string(&output).unwrap());
        assert_eq!(
            job(&text).preprocessed(),
            expected,
            "SEEDS={seed}..{}\n{text}",
            seed + 1
        );
    }
}
