//! A second look at the tokens of a unit that has mistakes.

use std::cmp::Ordering;
use std::ops::Range;

use rustc_hash::FxHashSet;

use super::cursor::Parser;
use crate::source::Text;
use crate::verilog::syntax::ast::Unit;

impl Parser<'_> {
    /// `positions` are those of its tokens.
    pub(super) fn review(&mut self, unit: &mut Unit, positions: Range<usize>) {
        if unit.mistakes.is_empty() {
            return;
        }
        self.guess_instances(unit, positions.clone());
        let count = |word| {
            positions
                .clone()
                .filter(|&at| self.spelling_at(at) == word)
                .count()
        };
        let lacking = match count("begin").cmp(&count("end")) {
            Ordering::Less => "a `begin`",
            Ordering::Greater => "an `end`",
            Ordering::Equal => return,
        };
        // Once the blocks are out of step, all that follows looks wrong.
        let help = format!("`{}` lacks {lacking}", unit.name.text);
        let first = unit.mistakes.swap_remove(0);
        unit.mistakes = vec![first.more_help(&help)];
    }

    /// Adds what looks like an instance, so that the unit is not taken for the top.
    fn guess_instances(&mut self, unit: &mut Unit, positions: Range<usize>) {
        let names = unit.instantiates.iter().chain([&unit.name]);
        let mut known: FxHashSet<Text> = names.map(|name| name.text.clone()).collect();
        let resume = self.position;
        for position in positions {
            self.position = position;
            if self.at_instances() {
                let name = self.name_at(position);
                if known.insert(name.text.clone()) {
                    unit.instantiates.push(name);
                }
            }
        }
        self.position = resume;
    }
}
