//! Expressions: values, sequences and properties alike.

use num_bigint::BigInt;

use super::depth::deeper;
use super::name::Name;
use super::operator::{BinaryOp, Direction, NextForm, RepeatKind, SereOp, TemporalOp, UnaryOp};
use crate::source::{Fallible, Span, Text};

#[derive(Clone, Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
    depth: usize,
    is_temporal: bool,
}

#[derive(Clone, Debug)]
pub enum ExprKind {
    Number(BigInt),
    Bool(bool),
    Name(Text, Scope),
    Unary(UnaryOp, Box<Expr>),
    Cast(BaseType, Box<Expr>),
    /// Operators of one precedence, applied from the left.
    Binary(Box<Expr>, Vec<(BinaryOp, Expr)>),
    Conditional(Box<[Expr; 3]>),
    Index(Box<[Expr; 2]>),
    /// The value, its highest bit and its lowest.
    Slice(Box<[Expr; 3]>),
    /// The value, the bit at which the part starts, and its width.
    Part(Direction, Box<[Expr; 3]>),
    Field(Box<Expr>, Name),
    Call(Name, Vec<Expr>),
    /// `{…}`: the parts of an array or a struct, or else a concatenation.
    List(Vec<Expr>),
    /// `.field = value`, in a list.
    Designated(Name, Box<Expr>),

    /// What stood in braces. How it groups depends on which names are sequences, so name
    /// resolution turns it into a [`ExprKind::Sequence`].
    Braces(Vec<Piece>),
    Sequence(Box<Expr>),
    Join(SereOp, Vec<Expr>),
    Repeat(Option<Box<Expr>>, Box<Repetition>),
    Strong(Box<Expr>),
    Prefixed(Box<Temporal>, Box<Expr>),
    Temporal(TemporalOp, Box<[Expr; 2]>),
    /// The top of a `@sere` block: each part matches somewhere.
    Somewhere(Vec<Expr>),
}

/// A type as it is written, without the sizes of an array.
#[derive(Clone, Debug)]
pub enum BaseType {
    Bool,
    Int(Option<Box<Expr>>),
    Uint(Option<Box<Expr>>),
    Named(Name),
}

/// Where a name is looked up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scope {
    Innermost,
    /// It was written in a top-level definition, so no local at the place of use hides it.
    Global,
}

#[derive(Clone, Debug)]
pub enum Temporal {
    Always,
    Never,
    Eventually,
    Next {
        form: NextForm,
        event: Option<Box<Expr>>,
        count: Option<Box<Count>>,
    },
}

#[derive(Clone, Debug)]
pub struct Repetition {
    pub kind: RepeatKind,
    pub count: Option<Count>,
}

#[derive(Clone, Debug)]
pub struct Count {
    pub low: Expr,
    pub high: Upper,
}

#[derive(Clone, Debug)]
pub enum Upper {
    Same,
    At(Expr),
    Unbounded,
}

/// One element of an expression that is not grouped yet.
#[derive(Clone, Debug)]
pub enum Piece {
    Operand(Expr),
    Prefix(Prefix, Span),
    Infix(Infix, Span),
    Repeat(Box<Repetition>, Span),
}

#[derive(Clone, Debug)]
pub enum Prefix {
    Unary(UnaryOp),
    Cast(BaseType),
    Temporal(Box<Temporal>),
}

#[derive(Clone, Debug)]
pub enum Infix {
    Binary(BinaryOp),
    /// `? value :`
    Conditional(Box<Expr>),
    Temporal(TemporalOp),
    Sere(SereOp),
}

impl Repetition {
    pub fn star() -> Repetition {
        Repetition {
            kind: RepeatKind::Consecutive,
            count: None,
        }
    }
}

/// Defines the walk over the expressions directly inside a node, once for `&` and once for `&mut`.
macro_rules! children {
    ($children:ident, $iter:ident, $deref:ident $(, $mutable:tt)?) => {
        impl BaseType {
            pub fn $children(&$($mutable)? self) -> Option<&$($mutable)? Expr> {
                match self {
                    BaseType::Int(width) | BaseType::Uint(width) => width.$deref(),
                    BaseType::Bool | BaseType::Named(_) => None,
                }
            }
        }

        impl Count {
            fn $children(&$($mutable)? self) -> Vec<&$($mutable)? Expr> {
                match self {
                    Count { low, high: Upper::At(high) } => vec![low, high],
                    Count { low, .. } => vec![low],
                }
            }
        }

        impl Repetition {
            fn $children(&$($mutable)? self) -> impl Iterator<Item = &$($mutable)? Expr> {
                self.count.$iter().flat_map(Count::$children)
            }
        }

        impl Temporal {
            fn $children(&$($mutable)? self) -> Vec<&$($mutable)? Expr> {
                let Temporal::Next { event, count, .. } = self else {
                    return vec![];
                };
                let bounds = count.$deref().into_iter().flat_map(Count::$children);
                event.$deref().into_iter().chain(bounds).collect()
            }
        }

        impl Piece {
            fn $children(&$($mutable)? self) -> Vec<&$($mutable)? Expr> {
                match self {
                    Piece::Operand(operand) => vec![operand],
                    Piece::Prefix(Prefix::Cast(ty), _) => ty.$children().into_iter().collect(),
                    Piece::Prefix(Prefix::Temporal(operator), _) => operator.$children(),
                    Piece::Infix(Infix::Conditional(value), _) => vec![value],
                    Piece::Repeat(repetition, _) => repetition.$children().collect(),
                    Piece::Prefix(..) | Piece::Infix(..) => vec![],
                }
            }
        }

        impl ExprKind {
            pub fn $children(&$($mutable)? self) -> Vec<&$($mutable)? Expr> {
                use ExprKind::*;
                match self {
                    Number(_) | Bool(_) | Name(..) => vec![],
                    Unary(_, inner) | Field(inner, _) | Designated(_, inner) => vec![inner],
                    Sequence(inner) | Strong(inner) => vec![inner],
                    Index(parts) | Temporal(_, parts) => parts.$iter().collect(),
                    Conditional(parts) | Slice(parts) | Part(_, parts) => parts.$iter().collect(),
                    Call(_, parts) | List(parts) => parts.$iter().collect(),
                    Join(_, parts) | Somewhere(parts) => parts.$iter().collect(),
                    Braces(pieces) => pieces.$iter().flat_map(Piece::$children).collect(),
                    Cast(ty, inner) => {
                        let width = ty.$children().into_iter();
                        width.chain([&$($mutable)? **inner]).collect()
                    }
                    Binary(first, rest) => {
                        let rest = rest.$iter().map(|(_, right)| right);
                        std::iter::once(&$($mutable)? **first).chain(rest).collect()
                    }
                    Repeat(inner, repetition) => {
                        let inner = inner.$deref().into_iter();
                        inner.chain(repetition.$children()).collect()
                    }
                    Prefixed(operator, inner) => {
                        let operands = operator.$children().into_iter();
                        operands.chain([&$($mutable)? **inner]).collect()
                    }
                }
            }
        }
    };
}

children!(children, iter, as_deref);
children!(children_mut, iter_mut, as_deref_mut, mut);

impl Expr {
    pub fn new(kind: ExprKind, span: Span) -> Fallible<Expr> {
        use ExprKind::*;
        let children = kind.children();
        let depth = children.iter().map(|child| child.depth).max().unwrap_or(0);
        let is_temporal = match kind {
            Number(_) | Bool(_) | Name(..) | Call(..) => false,
            Braces(_) | Sequence(_) | Join(..) | Repeat(..) => true,
            Strong(_) | Prefixed(..) | Temporal(..) | Somewhere(_) => true,
            _ => children.iter().any(|child| child.is_temporal),
        };
        Ok(Expr {
            kind,
            span,
            depth: deeper(depth, span)?,
            is_temporal,
        })
    }

    pub fn number(value: impl Into<BigInt>, span: Span) -> Expr {
        Expr {
            kind: ExprKind::Number(value.into()),
            span,
            depth: 1,
            is_temporal: false,
        }
    }

    /// `base.path`, where `path` is one field or several with dots between them.
    pub fn fields(mut base: Expr, path: &Name) -> Fallible<Expr> {
        let span = base.span.to(path.span);
        for field in path.text.split('.') {
            let field = Name {
                text: field.into(),
                span: path.span,
            };
            base = Expr::new(ExprKind::Field(Box::new(base), field), span)?;
        }
        Ok(base)
    }

    /// Moves it out, and leaves a number in its place.
    pub fn take(&mut self) -> Expr {
        std::mem::replace(self, Expr::number(0, self.span))
    }

    pub fn children(&self) -> Vec<&Expr> {
        self.kind.children()
    }

    /// Whether `test` holds for it, or for any expression inside it.
    pub fn contains(&self, test: &mut dyn FnMut(&Expr) -> bool) -> bool {
        test(self)
            || self
                .children()
                .into_iter()
                .any(|child| child.contains(test))
    }

    /// The variables that an assignment to it changes.
    pub fn roots(&self) -> impl Iterator<Item = (&Text, Scope)> {
        let parts = match &self.kind {
            ExprKind::List(parts) => &parts[..],
            _ => std::slice::from_ref(self),
        };
        parts.iter().filter_map(Expr::root)
    }

    /// The variable that it is, or is a part of.
    fn root(&self) -> Option<(&Text, Scope)> {
        match &self.kind {
            ExprKind::Name(name, scope) => Some((name, *scope)),
            ExprKind::Index(parts) => parts[0].root(),
            ExprKind::Slice(parts) | ExprKind::Part(_, parts) => parts[0].root(),
            ExprKind::Field(base, _) => base.root(),
            _ => None,
        }
    }

    pub fn name(name: &Name) -> Expr {
        Expr {
            kind: ExprKind::Name(name.text.clone(), Scope::Global),
            ..Expr::number(0, name.span)
        }
    }

    /// Whether it is a sequence or a property, and not a value. Final once names are resolved.
    pub fn is_temporal(&self) -> bool {
        self.is_temporal
    }

    pub fn spanning(self, span: Span) -> Expr {
        Expr { span, ..self }
    }

    /// Accounts for one more operand of a flat chain, without looking at the others again.
    fn admit(&mut self, operand: &Expr) -> Fallible<()> {
        self.span = self.span.to(operand.span);
        self.depth = self.depth.max(deeper(operand.depth, operand.span)?);
        self.is_temporal |= operand.is_temporal;
        Ok(())
    }

    pub fn binary(op: BinaryOp, mut left: Expr, right: Expr) -> Fallible<Expr> {
        let continues =
            |last: BinaryOp| last.precedence() == op.precedence() && !last.groups_right();
        if !matches!(&left.kind, ExprKind::Binary(_, rest) if rest.first().is_some_and(|&(last, _)| continues(last)))
        {
            let span = left.span;
            left = Expr::new(ExprKind::Binary(Box::new(left), vec![]), span)?;
        }
        left.admit(&right)?;
        if let ExprKind::Binary(_, rest) = &mut left.kind {
            rest.push((op, right));
        }
        Ok(left)
    }

    pub fn join(op: SereOp, mut left: Expr, right: Expr) -> Fallible<Expr> {
        if !matches!(left.kind, ExprKind::Join(same, _) if same == op) {
            let span = left.span;
            left = Expr::new(ExprKind::Join(op, vec![left]), span)?;
        }
        left.admit(&right)?;
        if let ExprKind::Join(_, parts) = &mut left.kind {
            parts.push(right);
        }
        Ok(left)
    }
}
