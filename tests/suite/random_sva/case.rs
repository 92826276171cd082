//! One file for the product to read.

use std::fmt::{Display, Formatter, Result};

use super::generator::{Language, Recipe};
use super::semantics::Word;
use super::text::{psl, spot, sva};
use super::tree::{Boolean, Clock, Directive};

/// The first bits of a letter.
pub const SIGNALS: [&str; 3] = ["a", "b", "c"];
/// The next bits, where a cycle is a step.
pub const CLOCKS: [&str; 2] = ["clk", "other"];

#[derive(Clone)]
pub struct Case {
    pub recipe: Recipe,
    /// The design's run, unless its inputs are free.
    pub word: Word,
    pub default_clock: Option<Clock>,
    pub default_disable: Option<Boolean>,
    pub directives: Vec<Directive>,
}

impl Case {
    pub fn with(&self, directives: Vec<Directive>) -> Case {
        Case {
            directives,
            ..self.clone()
        }
    }

    pub fn file_name(&self) -> &'static str {
        match self.recipe.language {
            Language::Psl => "design.sere",
            Language::Sva | Language::Spot => "design.sv",
        }
    }

    /// The design, with `items` beside its directives.
    pub fn text(&self, items: &str) -> String {
        match self.recipe.language {
            Language::Psl => psl::file(self, items),
            Language::Sva | Language::Spot => sva::file(self, items),
        }
    }
}

impl Display for Case {
    fn fmt(&self, out: &mut Formatter) -> Result {
        write!(out, "{}", self.text(""))?;
        if self.recipe.language == Language::Spot {
            for directive in &self.directives {
                writeln!(out, "// {}", spot::formula(directive))?;
            }
        }
        Ok(())
    }
}
