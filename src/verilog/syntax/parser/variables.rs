//! Declarations of variables and nets, and the words that stand before their types.

use super::cursor::Parser;
use crate::source::Fallible;
use crate::verilog::syntax::ast::{Attribute, Direction, Lifetime, NetKind, Storage, Variables};

fn direction(spelling: &str) -> Option<Direction> {
    Some(match spelling {
        "input" => Direction::Input,
        "output" => Direction::Output,
        "inout" => Direction::Inout,
        "ref" => Direction::Ref,
        _ => return None,
    })
}

/// Whether it may stand before the type of a variable or a net.
pub fn is_qualifier(spelling: &str) -> bool {
    matches!(spelling, "var" | "const" | "rand" | "static" | "automatic")
        || direction(spelling).is_some()
        || NetKind::named(spelling).is_some()
}

/// What a `(strong0, weak1)` says.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Strength {
    /// Also where nothing is said.
    Strong,
    Other,
}

impl Parser<'_> {
    pub(super) fn lifetime(&mut self) -> Option<Lifetime> {
        if self.eat("static") {
            Some(Lifetime::Static)
        } else {
            self.eat("automatic").then_some(Lifetime::Automatic)
        }
    }

    /// All before the first name. The qualifiers may come in any order, as Yosys allows.
    pub(super) fn variables_head(
        &mut self,
        attributes: Vec<Attribute>,
    ) -> Fallible<(Variables, Strength)> {
        let (mut is_const, mut is_rand) = (false, false);
        let (mut found_direction, mut lifetime) = (None, None);
        let mut storage = Storage::Unsaid;
        let mut strength = Strength::Strong;
        loop {
            let is_unsaid = storage == Storage::Unsaid;
            match self.next() {
                "const" if !is_const => is_const = true,
                "rand" if !is_rand => is_rand = true,
                "static" if lifetime.is_none() => lifetime = Some(Lifetime::Static),
                "automatic" if lifetime.is_none() => lifetime = Some(Lifetime::Automatic),
                "var" if is_unsaid => storage = Storage::Var,
                "vectored" | "scalared" if !is_unsaid => {}
                word if found_direction.is_none() && direction(word).is_some() => {
                    found_direction = direction(word);
                }
                word if is_unsaid && let Some(kind) = NetKind::named(word) => {
                    storage = Storage::Net(kind);
                    self.bump();
                    strength = self.strength()?;
                    continue;
                }
                _ => break,
            }
            self.bump();
        }
        let variables = Variables {
            attributes,
            direction: found_direction,
            storage,
            lifetime,
            is_const,
            is_rand,
            ty: self.optional_type()?,
            declarators: vec![],
        };
        Ok((variables, strength))
    }

    /// With its semicolon.
    pub(super) fn variables(
        &mut self,
        attributes: Vec<Attribute>,
    ) -> Fallible<(Variables, Strength)> {
        let (mut variables, strength) = self.variables_head(attributes)?;
        self.skip_delay()?;
        variables.declarators = self.list(Self::declarator)?;
        self.semicolon()?;
        Ok((variables, strength))
    }

    pub(super) fn strength(&mut self) -> Fallible<Strength> {
        let is_strength = |word: &str| {
            matches!(
                word.trim_end_matches(['0', '1']),
                "supply" | "strong" | "pull" | "weak" | "highz" | "small" | "medium" | "large"
            )
        };
        if !self.at("(") || !is_strength(self.after_next()) {
            return Ok(Strength::Strong);
        }
        self.bump();
        let words = self.list(|parser| {
            if !is_strength(parser.next()) {
                return Err(parser.expected("a strength"));
            }
            Ok(parser.bump().text)
        })?;
        self.end_list(")")?;
        let is_strong = words.iter().all(|word| word.starts_with("strong"));
        Ok(if is_strong {
            Strength::Strong
        } else {
            Strength::Other
        })
    }
}
