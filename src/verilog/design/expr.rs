//! Typed expressions. Every conversion is written out, so an operator's operands have the width
//! and the sign at which it works.

use std::ops::RangeInclusive;
use std::rc::Rc;

use super::types::{Bounds, Type};
use crate::aig::{Lit, Signedness};
use crate::source::{Diagnostic, Span};
use crate::verilog::draft::constant_bits;
use crate::verilog::syntax::ast::{BinaryOp, Fixity, UnaryOp};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct VariableId(pub usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct FunctionId(pub usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SequenceId(pub usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PastClockId(pub usize);

#[derive(Clone, Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub ty: Type,
    pub span: Span,
    pub purity: Purity,
}

/// The most that evaluating something may do.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Purity {
    #[default]
    Constant,
    Reads,
    /// It assigns or checks, so it matters whether it is evaluated.
    Acts,
}

#[derive(Clone, Debug)]
pub enum ExprKind {
    /// Its digits may be `X` or `Z`.
    Constant(Rc<[Lit]>),
    /// A constant whose highest digit fills any width, such as `'1` or `'bx`.
    Filling(Rc<[Lit]>),
    Variable(VariableId),
    /// An automatic variable, by the position of its lowest bit in its frame.
    Local(usize),
    /// The bits from this position on: a field, or an element that is known to exist.
    Part(Box<Expr>, usize),
    Select(Box<Select>),
    Unary(UnaryOp, Box<Expr>),
    Binary(BinaryOp, Box<[Expr; 2]>),
    Conditional(Box<[Expr; 3]>),
    Inside(Box<Expr>, Vec<Label>),
    /// The most significant first.
    Concatenation(Vec<Expr>),
    /// As often as its type has room for.
    Replication(Box<Expr>),
    /// `{<< size {…}}`
    Reversal(Box<Expr>, usize),
    /// To its own type. More bits repeat the operand's highest if this says `Signed`.
    Conversion(Box<Expr>, Signedness),
    Call(Box<Call>),
    /// A blocking one. Its value is the target's new one, or after `Postfix` its old one.
    Assignment(Box<Assignment>, Fixity),
    /// What the target of the assignment around it holds, as `+=` reads it.
    Target,
    Builtin(Builtin, Vec<Expr>),
    Past(Box<Past>),
    Triggered(SequenceId),
    /// An error, but only if it is evaluated. Parameters often switch such text off.
    Refused(Box<Diagnostic>),
}

/// `count` neighbours in an array, of which the lowest has the number `index + shift`.
#[derive(Clone, Debug)]
pub struct Select {
    pub base: Expr,
    pub bounds: Bounds,
    pub index: Expr,
    pub shift: i64,
    pub count: usize,
}

#[derive(Clone, Debug)]
pub enum Label {
    Value(Expr),
    /// An end that is `$` is left out.
    Range(Option<Expr>, Option<Expr>),
}

#[derive(Clone, Debug)]
pub struct Assignment {
    pub target: Expr,
    /// It has the target's width.
    pub value: Expr,
    /// Whether the value has an [`ExprKind::Target`].
    pub is_compound: bool,
}

#[derive(Clone, Debug)]
pub struct Call {
    pub function: FunctionId,
    /// Evaluated by the caller, for the position in the callee's frame.
    pub inputs: Vec<(usize, Expr)>,
    /// The caller's target, for the callee's local.
    pub outputs: Vec<(Expr, Expr)>,
}

/// `$past`, or with no cycles `$sampled`.
#[derive(Clone, Debug)]
pub struct Past {
    pub value: Expr,
    pub cycles: usize,
    pub gate: Option<Expr>,
    /// With none, it samples on the clock of its assertion or its process.
    pub clock: Option<PastClockId>,
}

#[derive(Clone, Copy, Debug)]
pub enum Builtin {
    CeilingLog,
    CountOnes,
    OneHot,
    OneHotOrZero,
    IsUnknown,
    /// The member of an enum that stands this many places on.
    Successor(i64),
    AnyConstant,
    AnySequence,
    /// `$random` and `$urandom`, which unlike `$anyseq` have a width of their own.
    Random,
    FirstCycle,
    GlobalClock,
    Math(RealFunction),
}

/// Most use only their first operand.
pub type RealFunction = fn(f64, f64) -> f64;

impl Select {
    /// The indices for which all of it is in range.
    pub fn fitting(&self) -> RangeInclusive<i64> {
        self.bounds.low() - self.shift..=self.bounds.high() - self.shift - (self.count as i64 - 1)
    }

    /// The indices for which some of it is in range.
    pub fn touching(&self) -> RangeInclusive<i64> {
        self.bounds.low() - self.shift - (self.count as i64 - 1)..=self.bounds.high() - self.shift
    }

    /// The position of its lowest bit in the base, for one value of the index.
    pub fn offset(&self, index: i64) -> i64 {
        let lowest = index + self.shift;
        let highest = lowest + self.count as i64 - 1;
        let stride = self.base.ty.width / self.bounds.length();
        self.bounds
            .position(lowest)
            .min(self.bounds.position(highest))
            * stride as i64
    }
}

impl Label {
    pub fn exprs(&self) -> impl Iterator<Item = &Expr> {
        let ends = match self {
            Label::Value(value) => [Some(value), None],
            Label::Range(low, high) => [low.as_ref(), high.as_ref()],
        };
        ends.into_iter().flatten()
    }
}

impl Expr {
    pub fn new(kind: ExprKind, ty: Type, span: Span) -> Expr {
        use Builtin::{AnyConstant, AnySequence, FirstCycle, GlobalClock, Random};
        let mut purity = match &kind {
            ExprKind::Assignment(..) => Purity::Acts,
            ExprKind::Variable(_) | ExprKind::Local(_) | ExprKind::Target | ExprKind::Past(_) => {
                Purity::Reads
            }
            ExprKind::Triggered(_) => Purity::Reads,
            ExprKind::Builtin(AnyConstant | AnySequence | Random | FirstCycle | GlobalClock, _) => {
                Purity::Reads
            }
            _ => Purity::Constant,
        };
        kind.for_each_operand(&mut |operand| purity = purity.max(operand.purity));
        Expr {
            kind,
            ty,
            span,
            purity,
        }
    }

    pub fn constant(bits: impl Into<Rc<[Lit]>>, ty: Type, span: Span) -> Expr {
        Expr::new(ExprKind::Constant(bits.into()), ty, span)
    }

    pub fn integer(value: i64, span: Span) -> Expr {
        Expr::constant(constant_bits(value.into(), 32), Type::integer(), span)
    }

    /// With `digit` in every bit.
    pub fn filled(digit: Lit, ty: Type, span: Span) -> Expr {
        Expr::constant(vec![digit; ty.width], ty, span)
    }

    pub fn part(self, offset: usize, ty: Type, span: Span) -> Expr {
        Expr::new(ExprKind::Part(Box::new(self), offset), ty, span)
    }

    pub fn refused(error: Diagnostic, ty: Type, span: Span) -> Expr {
        Expr::new(ExprKind::Refused(Box::new(error)), ty, span)
    }

    /// Those of an array, from the right.
    pub fn elements(&self) -> Vec<Expr> {
        let Some((bounds, element)) = self.ty.rows() else {
            return vec![];
        };
        let part = |position| {
            self.clone()
                .part(position * element.width, element.clone(), self.span)
        };
        (0..bounds.length()).map(part).collect()
    }

    /// Some of its bits, in a form that can be assigned if it can.
    pub fn bits(&self, offset: usize, ty: Type) -> Expr {
        let ExprKind::Concatenation(parts) = &self.kind else {
            return self.clone().part(offset, ty, self.span);
        };
        let mut pieces = vec![];
        let mut end = self.ty.width;
        for part in parts {
            let start = end - part.ty.width;
            let (low, high) = (start.max(offset), end.min(offset + ty.width));
            if low < high {
                pieces.push(part.bits(low - start, Type::unsigned(high - low)));
            }
            end = start;
        }
        Expr::new(ExprKind::Concatenation(pieces), ty, self.span)
    }

    /// The blocking `self = value`.
    pub fn assigned(self, value: Expr, span: Span) -> Expr {
        let ty = self.ty.clone();
        let assignment = Assignment {
            target: self,
            value,
            is_compound: false,
        };
        let kind = ExprKind::Assignment(Box::new(assignment), Fixity::Prefix);
        Expr::new(kind, ty, span)
    }

    /// What it selects from, through all fields and indices.
    pub fn root(&self) -> &Expr {
        let mut expr = self;
        loop {
            expr = match &expr.kind {
                ExprKind::Part(base, _) => base,
                ExprKind::Select(select) => &select.base,
                _ => return expr,
            };
        }
    }

    /// Whether the two are parts of one variable or local, and may have a bit in common.
    pub fn may_overlap(&self, other: &Expr) -> bool {
        let has_same_root = match (&self.root().kind, &other.root().kind) {
            (ExprKind::Variable(one), ExprKind::Variable(other)) => one == other,
            (ExprKind::Local(one), ExprKind::Local(other)) => one == other,
            _ => false,
        };
        let are_apart =
            |(one, two): (usize, usize)| one + self.ty.width <= two || two + other.ty.width <= one;
        has_same_root
            && !self
                .fixed_offset()
                .zip(other.fixed_offset())
                .is_some_and(are_apart)
    }

    /// Where it lies in its root, unless an index decides that.
    fn fixed_offset(&self) -> Option<usize> {
        match &self.kind {
            ExprKind::Part(base, offset) => Some(base.fixed_offset()? + offset),
            ExprKind::Select(_) => None,
            _ => Some(0),
        }
    }

    /// The roots of all that an assignment to it changes.
    pub fn for_each_root<'a>(&'a self, visit: &mut impl FnMut(&'a Expr)) {
        let root = self.root();
        match &root.kind {
            ExprKind::Concatenation(parts) => {
                for part in parts {
                    part.for_each_root(visit);
                }
            }
            ExprKind::Reversal(inner, _) => inner.for_each_root(visit),
            _ => visit(root),
        }
    }

    /// Whether it is or holds such an expression.
    pub fn has(&self, is_such: impl Fn(&ExprKind) -> bool) -> bool {
        let mut has = false;
        self.walk(&mut |expr| has |= is_such(&expr.kind));
        has
    }

    /// Visits it, and then all that is in it.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Expr)) {
        visit(self);
        self.kind
            .for_each_operand(&mut |operand| operand.walk(visit));
    }
}

impl ExprKind {
    fn for_each_operand<'a>(&'a self, visit: &mut dyn FnMut(&'a Expr)) {
        match self {
            ExprKind::Constant(_)
            | ExprKind::Filling(_)
            | ExprKind::Variable(_)
            | ExprKind::Local(_)
            | ExprKind::Target
            | ExprKind::Triggered(_)
            | ExprKind::Refused(_) => {}
            ExprKind::Part(operand, _)
            | ExprKind::Unary(_, operand)
            | ExprKind::Replication(operand)
            | ExprKind::Reversal(operand, _)
            | ExprKind::Conversion(operand, _) => visit(operand),
            ExprKind::Select(select) => [&select.base, &select.index].into_iter().for_each(visit),
            ExprKind::Binary(_, operands) => operands.iter().for_each(visit),
            ExprKind::Conditional(operands) => operands.iter().for_each(visit),
            ExprKind::Inside(subject, labels) => {
                visit(subject);
                labels.iter().flat_map(Label::exprs).for_each(visit);
            }
            ExprKind::Concatenation(operands) | ExprKind::Builtin(_, operands) => {
                operands.iter().for_each(visit)
            }
            ExprKind::Call(call) => {
                let inputs = call.inputs.iter().map(|(_, value)| value);
                let outputs = call.outputs.iter().map(|(target, _)| target);
                inputs.chain(outputs).for_each(visit);
            }
            ExprKind::Assignment(assignment, _) => {
                visit(&assignment.target);
                visit(&assignment.value);
            }
            ExprKind::Past(past) => [&past.value].into_iter().chain(&past.gate).for_each(visit),
        }
    }
}
