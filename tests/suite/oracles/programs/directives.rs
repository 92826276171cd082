//! The directives of a program, and their text.

use std::fmt::{self, Display};

use super::print::{boolean, commas};
use super::tree::Expr;
use crate::oracles::formulas::{self, SIGNALS, Sere};

#[derive(Clone)]
pub struct Directive {
    pub name: String,
    /// If not, its name stands in a comment on its line, and the product makes one up.
    pub has_label: bool,
    pub claim: Claim,
}

#[derive(Clone)]
pub enum Claim {
    Assert(Property),
    Assume(Property),
    Cover(Sequence),
    StandardCover(Standard<Sere>),
    /// Each of the parts has a match. They are those of the `@sere` block of the directive's name.
    Guarantee {
        parts: Vec<Sequence>,
        within: Option<usize>,
    },
}

/// Most forms are so plain that it is clear in which cycles each Boolean is due.
#[derive(Clone)]
pub enum Property {
    Boolean(Expr),
    Next(usize, Box<Property>),
    Implies(Expr, Box<Property>),
    /// `|=>`.
    Follows(Sequence, Box<Property>),
    Matches(Sequence),
    Never(Sequence),
    Until(Expr, Expr),
    Always(Box<Property>),
    Standard(Standard<formulas::Property>),
    /// Another way to write a property, such as the use of a named one.
    Spelt(String, Box<Property>),
}

/// Booleans, one after the other. The last is never starred, so no match is empty.
pub type Sequence = Vec<Term>;

#[derive(Clone)]
pub struct Term {
    pub boolean: Expr,
    pub is_starred: bool,
}

/// Any formula of the standard, with expressions for its [`SIGNALS`].
#[derive(Clone)]
pub struct Standard<Formula> {
    pub formula: Formula,
    pub booleans: [Expr; SIGNALS.len()],
    /// If it is defined at the top level, with the signals as parameters.
    pub name: Option<String>,
}

impl Term {
    pub fn once(boolean: Expr) -> Term {
        Term {
            boolean,
            is_starred: false,
        }
    }
}

impl Property {
    fn as_boolean(&self) -> Option<&Expr> {
        match self {
            Property::Boolean(test) => Some(test),
            Property::Spelt(_, meaning) => meaning.as_boolean(),
            _ => None,
        }
    }
}

impl Claim {
    /// All that it asks about, if it takes no time.
    pub fn as_boolean(&self) -> Option<&Expr> {
        match self {
            Claim::Assert(property) | Claim::Assume(property) => property.as_boolean(),
            Claim::Cover(terms) if terms.len() == 1 => Some(&terms[0].boolean),
            _ => None,
        }
    }

    pub fn needs_one_match(&self) -> bool {
        !matches!(self, Claim::Assert(_) | Claim::Assume(_))
    }
}

pub fn braces(sequence: &Sequence) -> String {
    let mut terms = vec![];
    for term in sequence {
        let star = if term.is_starred { "[*]" } else { "" };
        terms.push(format!("{}{star}", boolean(&term.boolean)));
    }
    format!("{{{}}}", terms.join("; "))
}

/// The `@sere` block that asks for a match of each of `parts`.
pub fn sere_block(name: &str, parts: &[Sequence]) -> String {
    let mut atoms = vec![];
    let mut definitions = String::new();
    let mut sides = vec![];
    for part in parts {
        let mut terms = vec![];
        for term in part {
            let atom = format!("x{}", atoms.len());
            definitions += &format!("  {atom} <- ({}).\n", term.boolean);
            let star = if term.is_starred { "*" } else { "" };
            terms.push(format!("{atom}{star}"));
            atoms.push(atom);
        }
        sides.push(format!("({})", terms.join("; ")));
    }
    let atoms = commas(atoms);
    let formula = sides.join(" && ");
    format!("@sere {name} {{\n  atoms {atoms}.\n{definitions}  Formula f.\n  f = {formula}.\n}}")
}

impl<Formula: Display> Display for Standard<Formula> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        if let Some(name) = &self.name {
            return write!(out, "{name}({})", commas(&self.booleans));
        }
        let ends_word = |it: char| !it.is_alphabetic() && it != '_';
        for piece in self.formula.to_string().split_inclusive(ends_word) {
            let word = piece.trim_end_matches(ends_word);
            match SIGNALS.iter().position(|signal| *signal == word) {
                Some(signal) => write!(out, "({}){}", self.booleans[signal], &piece[word.len()..])?,
                None => write!(out, "{piece}")?,
            }
        }
        Ok(())
    }
}

impl Display for Property {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Property::Boolean(expr) => write!(out, "{expr}"),
            Property::Next(1, then) => write!(out, "next ({then})"),
            Property::Next(cycles, then) => write!(out, "next[{cycles}] ({then})"),
            Property::Implies(test, then) => write!(out, "{} -> ({then})", boolean(test)),
            Property::Follows(sequence, then) => write!(out, "{} |=> ({then})", braces(sequence)),
            Property::Matches(sequence) => write!(out, "{}", braces(sequence)),
            Property::Never(sequence) => write!(out, "never {}", braces(sequence)),
            Property::Until(hold, end) => write!(out, "{} until {}", boolean(hold), boolean(end)),
            Property::Always(inner) => write!(out, "always ({inner})"),
            Property::Standard(standard) => write!(out, "{standard}"),
            Property::Spelt(text, _) => write!(out, "{text}"),
        }
    }
}

impl Display for Directive {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let name = &self.name;
        let (keyword, formula) = match &self.claim {
            Claim::Assert(property) => ("assert", property.to_string()),
            Claim::Assume(property) => ("assume", property.to_string()),
            Claim::Cover(terms) if terms.len() == 1 => ("cover", terms[0].boolean.to_string()),
            Claim::Cover(terms) => ("cover", braces(terms)),
            Claim::StandardCover(standard) => ("cover", standard.to_string()),
            Claim::Guarantee { within, .. } => {
                let deadline = within.map_or(String::new(), |cycle| format!(" within {cycle}"));
                return write!(out, "@guarantee_sere_invariant {name}{deadline};");
            }
        };
        if self.has_label {
            write!(out, "@{keyword} {name}: {formula};")
        } else {
            write!(out, "@{keyword} {formula}; // {name}")
        }
    }
}
