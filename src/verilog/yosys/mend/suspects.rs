//! Follows `x` and `z` through parameters, by their names, to where Yosys would misread them.

use rustc_hash::FxHashSet;

use super::tree;
use crate::source::{Span, Text};
use crate::verilog::syntax::ast::{Digit, Expr, ExprKind, Name};

#[derive(Default)]
pub struct Suspects {
    /// Of parameters. One that is given by its position has no name here.
    values: Vec<(Option<Text>, Ingredients)>,
    places: Vec<(Span, &'static [Digit], Ingredients)>,
}

/// What an expression may hand on unchanged.
#[derive(Default)]
struct Ingredients {
    digits: Vec<Digit>,
    names: Vec<Text>,
}

impl Ingredients {
    fn of(expr: &Expr) -> Ingredients {
        let mut found = Ingredients::default();
        let mut unseen = vec![expr];
        while let Some(part) = unseen.pop() {
            match &part.kind {
                ExprKind::Number(number) => found.digits.extend(&number.digits),
                ExprKind::Fill(digit) => found.digits.push(*digit),
                ExprKind::Name(name) => found.names.push(name.text.clone()),
                ExprKind::Scoped(names) => found.names.push(names[1].text.clone()),
                _ => unseen.extend(tree::operands(part)),
            }
        }
        found
    }

    fn may_have(&self, digit: Digit, carriers: &FxHashSet<&str>) -> bool {
        let mut names = self.names.iter();
        self.digits.contains(&digit) || names.any(|name| carriers.contains(&**name))
    }
}

impl Suspects {
    pub fn is_literal_with(expr: &Expr, digits: &[Digit]) -> bool {
        match &expr.kind {
            ExprKind::Number(number) => number.digits.iter().any(|digit| digits.contains(digit)),
            ExprKind::Fill(digit) => digits.contains(digit),
            _ => false,
        }
    }

    pub fn define(&mut self, parameter: Option<&Name>, value: &Expr) {
        let name = parameter.map(|name| name.text.clone());
        self.values.push((name, Ingredients::of(value)));
    }

    pub fn forbid(&mut self, expr: &Expr, digits: &'static [Digit]) {
        self.places.push((expr.span, digits, Ingredients::of(expr)));
    }

    /// The first place that may get a digit which it must not have.
    pub fn first_misread(&self) -> Option<Span> {
        let first_with = |digit: Digit| {
            let carriers = self.carriers(digit);
            let mut places = self.places.iter();
            let found = places.find(|(_, forbidden, ingredients)| {
                forbidden.contains(&digit) && ingredients.may_have(digit, &carriers)
            });
            found.map(|(span, ..)| *span)
        };
        first_with(Digit::X).or_else(|| first_with(Digit::Z))
    }

    /// The parameters that may have `digit`.
    fn carriers(&self, digit: Digit) -> FxHashSet<&str> {
        let mut carriers = FxHashSet::default();
        loop {
            let before = carriers.len();
            for (name, value) in &self.values {
                if value.may_have(digit, &carriers) {
                    let Some(name) = name else {
                        let names = self.values.iter().flat_map(|(name, _)| name);
                        return names.map(|name| &**name).collect();
                    };
                    carriers.insert(&**name);
                }
            }
            if carriers.len() == before {
                return carriers;
            }
        }
    }
}
