//! Tells from its operators that a property can fail only in a finite prefix.

use crate::random_sva::tree::Quantifier::{Any, Every};
use crate::random_sva::tree::Strength::{Strong, Weak};
use crate::random_sva::tree::{Connective, Directive, Property, Sequence, Strength};

/// What may take for ever to be decided.
#[derive(Clone, Copy, Default)]
struct Endless {
    failure: bool,
    success: bool,
}

impl Endless {
    /// Of an operator that may wait for ever.
    fn waiting(strength: Strength) -> Endless {
        Endless {
            failure: strength == Strong,
            success: strength == Weak,
        }
    }

    fn negated(self) -> Endless {
        Endless {
            failure: self.success,
            success: self.failure,
        }
    }

    fn with(self, other: Endless) -> Endless {
        Endless {
            failure: self.failure || other.failure,
            success: self.success || other.success,
        }
    }
}

fn has_loop(sequence: &Sequence) -> bool {
    match sequence {
        Sequence::Boolean(_) => false,
        Sequence::Goto(..) | Sequence::Scattered(..) => true,
        Sequence::Delay(left, (_, most), right) => {
            most.is_none() || left.as_deref().is_some_and(has_loop) || has_loop(right)
        }
        Sequence::Repeat(body, (_, most)) => most.is_none() || has_loop(body),
        Sequence::Combined(_, left, right) => has_loop(left) || has_loop(right),
        Sequence::Throughout(_, body)
        | Sequence::FirstMatch(body)
        | Sequence::Assign(body, _)
        | Sequence::Named(_, body)
        | Sequence::Argument(body) => has_loop(body),
    }
}

fn endless(property: &Property, unnamed: Strength) -> Endless {
    let of = |operand: &Property| endless(operand, unnamed);
    let of_optional = |operand: &Option<Box<Property>>| operand.as_deref().map(of);
    // Whether a cover is vacuous may turn on either verdict of such an operand.
    let deciding = |operand: Endless| match unnamed {
        Strong => operand.with(operand.negated()),
        Weak => operand,
    };
    let matching = |sequence, strength| {
        if has_loop(sequence) {
            Endless::waiting(strength)
        } else {
            Endless::default()
        }
    };
    match property {
        Property::Sequence(strength, sequence) => matching(sequence, strength.unwrap_or(unnamed)),
        Property::Not(operand) => of(operand).negated(),
        Property::Never(operand) => of(operand).negated().with(Endless::waiting(Weak)),
        Property::Joined(connective, left, right) => {
            let (left, right) = (of(left), of(right));
            match *connective {
                Connective::And | Connective::Or => left.with(right),
                Connective::Implies => deciding(left).negated().with(right),
                Connective::Iff => left.with(right).with(left.with(right).negated()),
                Connective::Until(strength, _) => {
                    deciding(left.with(right)).with(Endless::waiting(strength))
                }
                Connective::Before(strength, _) => {
                    left.with(right.negated()).with(Endless::waiting(strength))
                }
            }
        }
        Property::Suffix(left, Every, _, right) => matching(left, Weak).with(of(right)),
        Property::Suffix(left, Any, _, right) => matching(left, Strong).with(of(right)),
        Property::If(_, then, otherwise) => {
            of(then).with(of_optional(otherwise).unwrap_or_default())
        }
        Property::Case(_, arms, default) => {
            let arms = arms.iter().map(|(_, arm)| of(arm));
            arms.fold(of_optional(default).unwrap_or_default(), Endless::with)
        }
        Property::Window(_, strength, (_, None), operand)
        | Property::NextEvent(_, strength, _, _, operand) => {
            deciding(of(operand)).with(Endless::waiting(*strength))
        }
        Property::Window(.., operand) | Property::Abort(.., operand) => deciding(of(operand)),
        Property::Next(.., operand) | Property::Named(_, operand) | Property::Argument(operand) => {
            of(operand)
        }
    }
}

/// For a cover: that it is reached only in a finite prefix.
pub fn is_safety(directive: &Directive) -> bool {
    if directive.is_cover() {
        return !endless(&directive.property, Strong).success;
    }
    !endless(&directive.property, Weak).failure
}
