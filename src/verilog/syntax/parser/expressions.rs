//! Operators, by the precedences of table 11-2.

use super::cursor::Parser;
use crate::source::{Fallible, Span};
use crate::verilog::syntax::ast::{BinaryOp, Choice, Expr, ExprKind, Fixity, UnaryOp};

/// From the loosest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    Implication,
    Conditional,
    LogicalOr,
    LogicalAnd,
    Or,
    Xor,
    And,
    Equality,
    Relation,
    Shift,
    Sum,
    Product,
    Power,
    Unary,
}

#[derive(Clone, Copy)]
enum Infix {
    Binary(BinaryOp),
    /// `~&` or `~|`, which Yosys allows between two operands.
    Complemented(BinaryOp),
    Conditional,
    Inside,
}

impl Level {
    /// The loosest operator that may stand bare in the right operand.
    fn on_the_right(self) -> Level {
        match self {
            Level::Implication | Level::Conditional => self,
            Level::LogicalOr => Level::LogicalAnd,
            Level::LogicalAnd => Level::Or,
            Level::Or => Level::Xor,
            Level::Xor => Level::And,
            Level::And => Level::Equality,
            Level::Equality => Level::Relation,
            Level::Relation => Level::Shift,
            Level::Shift => Level::Sum,
            Level::Sum => Level::Product,
            Level::Product => Level::Power,
            Level::Power | Level::Unary => Level::Unary,
        }
    }
}

fn infix(spelling: &str) -> Option<(Level, Infix)> {
    let (level, operator) = match spelling {
        "?" => return Some((Level::Conditional, Infix::Conditional)),
        "inside" => return Some((Level::Relation, Infix::Inside)),
        "~|" => return Some((Level::Or, Infix::Complemented(BinaryOp::Or))),
        "~&" => return Some((Level::And, Infix::Complemented(BinaryOp::And))),
        "->" => (Level::Implication, BinaryOp::Implies),
        "<->" => (Level::Implication, BinaryOp::Equivalent),
        "||" => (Level::LogicalOr, BinaryOp::LogicalOr),
        "&&" => (Level::LogicalAnd, BinaryOp::LogicalAnd),
        "|" => (Level::Or, BinaryOp::Or),
        "^" => (Level::Xor, BinaryOp::Xor),
        "~^" | "^~" => (Level::Xor, BinaryOp::Xnor),
        "&" => (Level::And, BinaryOp::And),
        "==" => (Level::Equality, BinaryOp::Equal),
        "!=" => (Level::Equality, BinaryOp::Unequal),
        "===" => (Level::Equality, BinaryOp::Identical),
        "!==" => (Level::Equality, BinaryOp::NotIdentical),
        "==?" => (Level::Equality, BinaryOp::Matches),
        "!=?" => (Level::Equality, BinaryOp::NotMatches),
        "<" => (Level::Relation, BinaryOp::Less),
        "<=" => (Level::Relation, BinaryOp::LessOrEqual),
        ">" => (Level::Relation, BinaryOp::Greater),
        ">=" => (Level::Relation, BinaryOp::GreaterOrEqual),
        "<<" | "<<<" => (Level::Shift, BinaryOp::ShiftLeft),
        ">>" => (Level::Shift, BinaryOp::ShiftRight),
        ">>>" => (Level::Shift, BinaryOp::ShiftRightArithmetic),
        "+" => (Level::Sum, BinaryOp::Add),
        "-" => (Level::Sum, BinaryOp::Subtract),
        "*" => (Level::Product, BinaryOp::Multiply),
        "/" => (Level::Product, BinaryOp::Divide),
        "%" => (Level::Product, BinaryOp::Remainder),
        "**" => (Level::Power, BinaryOp::Power),
        _ => return None,
    };
    Some((level, Infix::Binary(operator)))
}

fn prefix(spelling: &str) -> Option<UnaryOp> {
    Some(match spelling {
        "+" => UnaryOp::Plus,
        "-" => UnaryOp::Minus,
        "~" => UnaryOp::Complement,
        "!" => UnaryOp::Not,
        "&" => UnaryOp::And,
        "~&" => UnaryOp::Nand,
        "|" => UnaryOp::Or,
        "~|" => UnaryOp::Nor,
        "^" => UnaryOp::Xor,
        "~^" | "^~" => UnaryOp::Xnor,
        _ => return None,
    })
}

fn step(spelling: &str) -> Option<BinaryOp> {
    match spelling {
        "++" => Some(BinaryOp::Add),
        "--" => Some(BinaryOp::Subtract),
        _ => None,
    }
}

/// For `=` or `+=`, the operator that it applies first, if any.
pub fn assigns(spelling: &str) -> Option<Option<BinaryOp>> {
    match infix(spelling.strip_suffix('=')?) {
        None => (spelling == "=").then_some(None),
        Some((Level::Equality | Level::Relation, _)) => None,
        Some((_, Infix::Binary(operator))) => Some(Some(operator)),
        Some(_) => None,
    }
}

pub fn is_operator(spelling: &str) -> bool {
    infix(spelling).is_some() || prefix(spelling).is_some()
}

impl Parser<'_> {
    pub(super) fn expr_since(&self, first: Span, kind: ExprKind) -> Expr {
        Expr {
            kind,
            span: self.since(first),
        }
    }

    pub(super) fn expression(&mut self) -> Fallible<Expr> {
        self.operators(Level::Implication)
    }

    /// What may stand on the left of an assignment, where `<=` is no comparison.
    pub(super) fn target(&mut self) -> Fallible<Expr> {
        self.operators(Level::Unary)
    }

    /// An expression, or `min:typical:max`.
    pub(super) fn typical(&mut self) -> Fallible<Expr> {
        let first = self.expression()?;
        self.typical_after(first)
    }

    pub(super) fn typical_after(&mut self, first: Expr) -> Fallible<Expr> {
        if !self.eat(":") {
            return Ok(first);
        }
        let typical = self.expression()?;
        self.expect(":")?;
        self.expression()?;
        Ok(typical)
    }

    /// Makes `target`, which started at `first`, an assignment, if its operator comes next.
    pub(super) fn assignment_to(&mut self, first: Span, target: Expr) -> Fallible<Expr> {
        let Some(operator) = assigns(self.next()) else {
            return Ok(target);
        };
        self.deepen()?;
        self.bump();
        let operands = Box::new([target, self.expression()?]);
        Ok(self.expr_since(first, ExprKind::Assignment(operator, operands)))
    }

    fn operators(&mut self, loosest: Level) -> Fallible<Expr> {
        self.nested(|parser| {
            let first = parser.span();
            let mut left = parser.unary()?;
            while let Some((level, operator)) = infix(parser.next())
                && level >= loosest
            {
                parser.deepen()?;
                parser.bump();
                parser.attributes()?;
                let kind = parser.right_of(left, operator, level.on_the_right())?;
                left = parser.expr_since(first, kind);
                if let Infix::Complemented(_) = operator {
                    parser.deepen()?;
                    let kind = ExprKind::Unary(UnaryOp::Complement, Box::new(left));
                    left = parser.expr_since(first, kind);
                }
            }
            Ok(left)
        })
    }

    fn right_of(&mut self, left: Expr, operator: Infix, loosest: Level) -> Fallible<ExprKind> {
        Ok(match operator {
            Infix::Binary(operator) | Infix::Complemented(operator) => {
                ExprKind::Binary(operator, Box::new([left, self.operators(loosest)?]))
            }
            Infix::Conditional => {
                let then = self.expression()?;
                self.expect(":")?;
                ExprKind::Conditional(Box::new([left, then, self.operators(loosest)?]))
            }
            Infix::Inside => {
                self.expect("{")?;
                let choices = self.list(Self::choice)?;
                self.end_list("}")?;
                ExprKind::Inside(Box::new(left), choices)
            }
        })
    }

    pub(super) fn choice(&mut self) -> Fallible<Choice> {
        if !self.eat("[") {
            return self.expression().map(Choice::Value);
        }
        let low = self.expression()?;
        self.expect(":")?;
        let high = self.expression()?;
        self.expect("]")?;
        Ok(Choice::Range(low, high))
    }

    fn unary(&mut self) -> Fallible<Expr> {
        let first = self.span();
        let kind = if let Some(operator) = prefix(self.next()) {
            ExprKind::Unary(operator, self.prefixed()?)
        } else if let Some(operator) = step(self.next()) {
            ExprKind::Step(operator, Fixity::Prefix, self.prefixed()?)
        } else {
            let operand = self.operand()?;
            let after = self.past_attributes(self.position);
            let Some(operator) = step(self.spelling_at(after)) else {
                return Ok(operand);
            };
            self.deepen()?;
            self.position = after + 1;
            ExprKind::Step(operator, Fixity::Postfix, Box::new(operand))
        };
        Ok(self.expr_since(first, kind))
    }

    /// Reads an operator, and gives its operand.
    fn prefixed(&mut self) -> Fallible<Box<Expr>> {
        self.bump();
        self.attributes()?;
        self.operators(Level::Unary).map(Box::new)
    }
}
