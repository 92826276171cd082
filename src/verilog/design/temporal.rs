//! Concurrent assertions, with the operators of IEEE 1800's clause 16.
//!
//! Named sequences and properties are written out, defaults are filled in, and counts are numbers.
//! A Boolean is any [`Expr`] that has a truth. Its span is what an explanation quotes.

use super::edge::Edge;
use super::expr::{Assignment, Expr};
use crate::property::{Overlap, Strength, Times};
use crate::source::{Span, Text};

#[derive(Debug)]
pub struct Formula {
    /// Its leading clock. With none it has that of its process, or else ticks in every cycle.
    pub clock: Option<Clocking>,
    /// Every other clocking event in it. It is unsupported unless they turn out to be its clock,
    /// which they may do under other names.
    pub inner_clocks: Vec<Clocking>,
    /// `disable iff`, which is also looked at between the ticks.
    pub disable: Option<Expr>,
    /// Those of all its sequences and properties. Each use of a named one has its own.
    pub locals: Vec<LocalVariable>,
    /// For `cover sequence` this is a [`PropertyKind::Sequence`].
    pub property: Property,
}

/// `@(…)`
#[derive(Clone, Debug)]
pub struct Clocking {
    pub edges: Vec<Edge>,
    pub span: Span,
}

/// A variable of which each attempt has its own.
#[derive(Debug)]
pub struct LocalVariable {
    pub name: Text,
    /// An [`ExprKind::Local`](super::ExprKind::Local) in the frame of the process, with the span of
    /// the declaration. Booleans read it as they read any local.
    pub slot: Expr,
}

#[derive(Clone, Debug)]
pub struct Sequence {
    pub kind: SequenceKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum SequenceKind {
    Boolean(Expr),
    /// `a ##1 b ##[2:3] c`, which groups to the left. `##1 b` has no first operand.
    Delays(Option<Box<Sequence>>, Vec<(Times, Sequence)>),
    /// `[*]`
    Repeat(Box<Sequence>, Times),
    /// `[->]`
    Goto(Expr, Times),
    /// `[=]`
    Scattered(Expr, Times),
    Or(Vec<Sequence>),
    And(Vec<Sequence>),
    Intersect(Vec<Sequence>),
    /// The inner one first.
    Within(Box<[Sequence; 2]>),
    Throughout(Expr, Box<Sequence>),
    FirstMatch(Box<Sequence>),
    /// `(a, v = e, w++)`: local variables are assigned in order, where a match ends.
    Assigning(Box<Sequence>, Vec<Assignment>),
    /// Local variables get their declared values in order, where an attempt of it starts.
    Initialised(Vec<Assignment>, Box<Sequence>),
}

/// What `s.triggered` speaks of. It holds where a match of the sequence ends, wherever that began.
#[derive(Clone, Debug)]
pub struct Triggered {
    pub sequence: Sequence,
    /// The clocking events in the sequence. They must be the clock of what reads it.
    pub clocks: Vec<Clocking>,
}

#[derive(Debug)]
pub struct Property {
    pub kind: PropertyKind,
    pub span: Span,
}

/// A clock is taken to tick for ever, so the `s_` form matters only for `until` and for a range
/// without an end. There `always` is weak, and `eventually` strong.
#[derive(Debug)]
pub enum PropertyKind {
    /// Without `strong` or `weak`, it is strong in a cover and weak elsewhere.
    Sequence(Sequence, Option<Strength>),
    /// `|->` is inclusive, and `|=>` exclusive.
    Implication(Sequence, Overlap, Box<Property>),
    /// `#-#` is inclusive, and `#=#` exclusive.
    FollowedBy(Sequence, Overlap, Box<Property>),
    Not(Box<Property>),
    And(Vec<Property>),
    Or(Vec<Property>),
    Implies(Box<[Property; 2]>),
    Iff(Box<[Property; 2]>),
    /// `if` and `case`: the first arm whose test holds, or else the last operand if there is one.
    Choice(Vec<(Expr, Property)>, Option<Box<Property>>),
    /// `nexttime [n]`
    Next(usize, Box<Property>),
    /// With no range written, it is `[0:$]`.
    Always(Times, Box<Property>),
    /// With no range written, it is `[0:$]`.
    Eventually(Times, Box<Property>),
    /// `until_with` is inclusive.
    Until(Box<[Property; 2]>, Strength, Overlap),
    /// `accept_on`, `reject_on` and their `sync_` forms.
    Abort(Abort, Box<Property>),
    /// As for a sequence.
    Initialised(Vec<Assignment>, Box<Property>),
}

#[derive(Debug)]
pub struct Abort {
    pub condition: Expr,
    pub outcome: Outcome,
    pub watch: Watch,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    Accept,
    Reject,
}

/// When the condition of an abort is looked at.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Watch {
    /// The `sync_` forms.
    AtTicks,
    Always,
}

impl Formula {
    /// Its clocks, Booleans and assignments.
    pub fn for_each_expr<'a>(&'a self, visit: &mut dyn FnMut(&'a Expr)) {
        for clocking in self.clock.iter().chain(&self.inner_clocks) {
            clocking.for_each_expr(visit);
        }
        self.disable.iter().for_each(&mut *visit);
        self.property
            .for_each_leaf(&mut |leaf| leaf.for_each_expr(visit));
    }
}

impl Clocking {
    pub fn for_each_expr<'a>(&'a self, visit: &mut dyn FnMut(&'a Expr)) {
        for edge in &self.edges {
            visit(&edge.signal);
            edge.condition.iter().for_each(&mut *visit);
        }
    }
}

/// A part of a formula that is evaluated in a cycle.
#[derive(Clone, Copy)]
pub enum Leaf<'a> {
    Boolean(&'a Expr),
    Items(&'a [Assignment]),
}

impl<'a> Leaf<'a> {
    fn for_each_expr(self, visit: &mut dyn FnMut(&'a Expr)) {
        match self {
            Leaf::Boolean(expr) => visit(expr),
            Leaf::Items(items) => {
                for item in items {
                    visit(&item.target);
                    visit(&item.value);
                }
            }
        }
    }
}

impl Sequence {
    pub fn for_each_expr<'a>(&'a self, visit: &mut dyn FnMut(&'a Expr)) {
        self.for_each_leaf(&mut |leaf| leaf.for_each_expr(visit));
    }

    pub fn for_each_leaf<'a>(&'a self, visit: &mut dyn FnMut(Leaf<'a>)) {
        use SequenceKind::*;
        crate::stack::with_room(|| match &self.kind {
            Boolean(expr) | Goto(expr, _) | Scattered(expr, _) => visit(Leaf::Boolean(expr)),
            Delays(first, rest) => {
                let rest = rest.iter().map(|(_, operand)| operand);
                for operand in first.as_deref().into_iter().chain(rest) {
                    operand.for_each_leaf(visit);
                }
            }
            Repeat(inner, _) | FirstMatch(inner) => inner.for_each_leaf(visit),
            Or(operands) | And(operands) | Intersect(operands) => {
                operands.iter().for_each(|each| each.for_each_leaf(visit));
            }
            Within(operands) => operands.iter().for_each(|each| each.for_each_leaf(visit)),
            Throughout(expr, inner) => {
                visit(Leaf::Boolean(expr));
                inner.for_each_leaf(visit);
            }
            Assigning(inner, assignments) | Initialised(assignments, inner) => {
                inner.for_each_leaf(visit);
                visit(Leaf::Items(assignments));
            }
        })
    }
}

impl Property {
    /// Those of each `accept_on` and `reject_on` in it.
    pub fn asynchronous_conditions(&self) -> Vec<&Expr> {
        use PropertyKind::*;
        let mut conditions = vec![];
        let mut rest = vec![self];
        while let Some(property) = rest.pop() {
            match &property.kind {
                Sequence(..) => {}
                Implication(.., inner)
                | FollowedBy(.., inner)
                | Not(inner)
                | Next(.., inner)
                | Always(.., inner)
                | Eventually(.., inner)
                | Initialised(_, inner) => rest.push(inner),
                And(operands) | Or(operands) => rest.extend(operands),
                Implies(sides) | Iff(sides) | Until(sides, ..) => rest.extend(&**sides),
                Choice(arms, otherwise) => {
                    rest.extend(arms.iter().map(|(_, arm)| arm).chain(otherwise.as_deref()));
                }
                Abort(abort, inner) => {
                    conditions.extend((abort.watch == Watch::Always).then_some(&abort.condition));
                    rest.push(inner);
                }
            }
        }
        conditions
    }

    pub fn for_each_leaf<'a>(&'a self, visit: &mut dyn FnMut(Leaf<'a>)) {
        use PropertyKind::*;
        crate::stack::with_room(|| match &self.kind {
            Sequence(sequence, _) => sequence.for_each_leaf(visit),
            Implication(left, _, then) | FollowedBy(left, _, then) => {
                left.for_each_leaf(visit);
                then.for_each_leaf(visit);
            }
            Not(inner) | Next(_, inner) | Always(_, inner) | Eventually(_, inner) => {
                inner.for_each_leaf(visit)
            }
            And(operands) | Or(operands) => {
                operands.iter().for_each(|each| each.for_each_leaf(visit));
            }
            Implies(operands) | Iff(operands) | Until(operands, ..) => {
                operands.iter().for_each(|each| each.for_each_leaf(visit));
            }
            Choice(arms, otherwise) => {
                for (test, arm) in arms {
                    visit(Leaf::Boolean(test));
                    arm.for_each_leaf(visit);
                }
                otherwise.iter().for_each(|arm| arm.for_each_leaf(visit));
            }
            Abort(abort, inner) => {
                visit(Leaf::Boolean(&abort.condition));
                inner.for_each_leaf(visit);
            }
            Initialised(assignments, inner) => {
                visit(Leaf::Items(assignments));
                inner.for_each_leaf(visit);
            }
        })
    }
}
