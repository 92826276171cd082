//! Operands: literals, names with their selects and calls, and casts.

use super::cursor::Parser;
use super::types::starts_type;
use crate::aig::Signedness;
use crate::limits;
use crate::source::{Diagnostic, Fallible, Span};
use crate::verilog::syntax::ast::{Expr, ExprKind, SliceKind};
use crate::verilog::syntax::literals;
use crate::verilog::syntax::token::Kind;

impl Parser<'_> {
    pub(super) fn operand(&mut self) -> Fallible<Expr> {
        let first = self.span();
        let mut has_parts = self.at("{") || self.at("this") || self.at("super");
        has_parts |= matches!(self.kind(), Kind::Name | Kind::SystemName);
        let is_parenthesised = self.at("(");
        let mut operand = if is_parenthesised {
            self.parenthesised()?
        } else {
            let kind = self.primary()?;
            self.expr_since(first, kind)
        };
        loop {
            let is_path = matches!(
                operand.kind,
                ExprKind::Name(_)
                    | ExprKind::Scoped(_)
                    | ExprKind::Member(..)
                    | ExprKind::Unmodelled(_)
            );
            let is_call = is_path && self.spelling_at(self.past_attributes(self.position)) == "(";
            let kind = match self.next() {
                "[" if has_parts && !self.at_repetition() => self.select(operand)?,
                "." if has_parts => self.member(operand)?,
                "(" | "(*" if has_parts && is_call => {
                    self.attributes()?;
                    ExprKind::Call(Box::new(operand), self.arguments()?)
                }
                "with" if has_parts => self.with_clause()?,
                "'" => ExprKind::Cast(Box::new([operand, self.cast_operand()?])),
                "'{" if is_path || matches!(operand.kind, ExprKind::Type(_)) => {
                    ExprKind::Pattern(Some(Box::new(operand)), self.pattern()?)
                }
                // Yosys takes a parameter as the size of a number.
                _ if self.kind() == Kind::Based && (is_path || is_parenthesised) => {
                    let (start, number) = (self.span(), self.literal()?);
                    ExprKind::Cast(Box::new([operand, self.expr_since(start, number)]))
                }
                _ => return Ok(operand),
            };
            self.deepen()?;
            has_parts = true;
            operand = self.expr_since(first, kind);
        }
    }

    pub(super) fn parenthesised(&mut self) -> Fallible<Expr> {
        self.expect("(")?;
        let first = self.span();
        let inside = self.expression_or_formula()?;
        let inside = self.with_match_items(first, inside)?;
        let inside = self.assignment_to(first, inside)?;
        let inside = self.typical_after(inside)?;
        self.expect(")")?;
        Ok(inside)
    }

    fn cast_operand(&mut self) -> Fallible<Expr> {
        self.expect("'")?;
        self.parenthesised()
    }

    fn primary(&mut self) -> Fallible<ExprKind> {
        match self.kind() {
            Kind::Name => self.scoped_name(),
            Kind::SystemName if matches!(self.token().text, "$root" | "$unit") => {
                self.scoped_name()
            }
            Kind::SystemName => self.system_call(),
            Kind::Keyword => self.keyword_operand(),
            Kind::Symbol if self.at("{") => self.braces(),
            Kind::Symbol if self.at("'{") => Ok(ExprKind::Pattern(None, self.pattern()?)),
            Kind::Symbol if self.eat("$") => Ok(ExprKind::Dollar),
            _ => self.literal(),
        }
    }

    pub(super) fn system_call(&mut self) -> Fallible<ExprKind> {
        let name = self.bump_as_name();
        let arguments = if self.at("(") {
            self.arguments()?
        } else {
            vec![]
        };
        Ok(ExprKind::System(name, arguments))
    }

    fn literal(&mut self) -> Fallible<ExprKind> {
        let token = *self.token();
        let following = *self.token_at(self.position + 1);
        self.failure.set(self.position);
        // Past the limit, no more time goes into the digits of a number.
        self.count_bits(0, token.span)?;
        let kind = match token.kind {
            Kind::Integer if following.kind == Kind::Based => {
                self.bump();
                let span = token.span.to(following.span);
                ExprKind::Number(literals::based(Some(token.text), following.text, span)?)
            }
            Kind::Integer => ExprKind::Number(literals::integer(token.text, token.span)?),
            Kind::Based => ExprKind::Number(literals::based(None, token.text, token.span)?),
            Kind::Fill => ExprKind::Fill(literals::fill(token.text)),
            Kind::Real => ExprKind::Real(literals::real(token.text, token.span)?),
            Kind::Time => ExprKind::Unmodelled("a time"),
            Kind::String => ExprKind::String(literals::string(token.text)),
            _ => return Err(self.expected("an expression")),
        };
        self.bump();
        if let ExprKind::Number(number) = &kind {
            self.count_bits(number.digits.len(), token.span)?;
        }
        Ok(kind)
    }

    fn count_bits(&mut self, bits: usize, span: Span) -> Fallible<()> {
        self.shared.literal_bits += bits;
        if self.shared.literal_bits <= limits::LITERAL_BITS {
            return Ok(());
        }
        let limit = limits::LITERAL_BITS;
        let message = format!("all numbers together have more bits than the limit of {limit}");
        Err(Diagnostic::past_limit(span, message))
    }

    /// `name`, `package::name`, or something in a class.
    pub(super) fn scoped_name(&mut self) -> Fallible<ExprKind> {
        let name = self.bump_as_name();
        let mut kind = if self.eat("::") {
            self.shared.referenced.insert(name.text.clone());
            ExprKind::Scoped(Box::new([name, self.name()?]))
        } else {
            ExprKind::Name(name)
        };
        loop {
            let after = self.past_class_parameters(self.position);
            if self.spelling_at(after) != "::" {
                return Ok(kind);
            }
            self.position = after + 1;
            if !self.eat("new") {
                self.name()?;
            }
            kind = ExprKind::Unmodelled("a member of a class");
        }
    }

    /// The position after a `#(…)` at `position`, if there is one.
    pub(super) fn past_class_parameters(&self, position: usize) -> usize {
        let has_them = self.spelling_at(position) == "#" && self.spelling_at(position + 1) == "(";
        let after = self.past_brackets(position + 1).filter(|_| has_them);
        after.unwrap_or(position)
    }

    fn keyword_operand(&mut self) -> Fallible<ExprKind> {
        let keyword = self.next();
        let what = match keyword {
            "signed" | "unsigned" | "const" if self.after_next() == "'" => {
                self.bump();
                let operand = Box::new(self.cast_operand()?);
                return Ok(match keyword {
                    "signed" => ExprKind::SignCast(Signedness::Signed, operand),
                    "unsigned" => ExprKind::SignCast(Signedness::Unsigned, operand),
                    _ => ExprKind::ConstCast(operand),
                });
            }
            _ if starts_type(keyword) => return Ok(ExprKind::Type(Box::new(self.data_type()?))),
            "null" => "`null`",
            "this" => "`this`",
            "super" => "`super`",
            "new" => "`new`",
            "tagged" => "a tagged union",
            _ => return Err(self.expected("an expression")),
        };
        self.bump();
        if keyword == "tagged" {
            self.name()?;
        }
        if matches!(keyword, "new" | "tagged") {
            self.position = self.past_dimensions(self.position);
            let is_word = !matches!(self.kind(), Kind::Symbol | Kind::Keyword | Kind::End);
            if self.at("(") {
                self.skip_brackets()?;
            } else if is_word || self.at("'{") || self.at("{") {
                self.target()?;
            }
        }
        Ok(ExprKind::Unmodelled(what))
    }

    pub(super) fn select(&mut self, base: Expr) -> Fallible<ExprKind> {
        self.expect("[")?;
        let left = self.expression()?;
        let kind = match self.next() {
            ":" => SliceKind::Range,
            "+:" => SliceKind::Up,
            "-:" => SliceKind::Down,
            _ => {
                self.expect("]")?;
                return Ok(ExprKind::Index(Box::new([base, left])));
            }
        };
        self.bump();
        let right = self.expression()?;
        self.expect("]")?;
        Ok(ExprKind::Slice(kind, Box::new([base, left, right])))
    }

    pub(super) fn member(&mut self, base: Expr) -> Fallible<ExprKind> {
        self.expect(".")?;
        let is_method = matches!(self.next(), "and" | "or" | "xor" | "unique" | "new");
        let name = if is_method {
            self.bump_as_name()
        } else {
            self.name()?
        };
        Ok(ExprKind::Member(Box::new(base), name))
    }

    fn with_clause(&mut self) -> Fallible<ExprKind> {
        self.expect("with")?;
        let is_list = self.at("(");
        self.skip_brackets()?;
        if is_list && self.at("{") {
            self.skip_brackets()?;
        }
        Ok(ExprKind::Unmodelled("a `with` clause"))
    }
}
