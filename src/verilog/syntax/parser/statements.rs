//! Blocks, assignments, and the choice among all statements.

use super::cursor::{Parser, Scope};
use super::expressions::assigns;
use super::recovery::starts_item;
use crate::source::{Fallible, Span};
use crate::verilog::syntax::ast::{
    Attribute, BaseType, Block, Declaration, Expr, ExprKind, Length, Name, Statement,
    StatementKind, TypeKeyword, Wait,
};
use crate::verilog::syntax::token::Kind;

fn has_initial_value(declaration: &Declaration) -> bool {
    let Declaration::Variables(variables) = declaration else {
        return false;
    };
    variables
        .declarators
        .iter()
        .any(|declarator| declarator.value.is_some())
}

/// `f()` for `void'(f())`.
fn without_void(expr: Expr) -> Expr {
    let is_void = |target: &Expr| match &target.kind {
        ExprKind::Type(ty) => matches!(ty.base, BaseType::Keyword(TypeKeyword::Void)),
        _ => false,
    };
    match expr.kind {
        ExprKind::Cast(operands) if is_void(&operands[0]) => {
            let [_, call] = *operands;
            call
        }
        _ => expr,
    }
}

impl Parser<'_> {
    pub(super) fn statement_since(&self, first: Span, kind: StatementKind) -> Statement {
        Statement {
            kind,
            span: self.since(first),
        }
    }

    pub(super) fn statement(&mut self) -> Fallible<Statement> {
        self.nested(|parser| {
            let mut attributes = parser.attributes()?;
            let first = parser.span();
            let mut label = parser.label();
            attributes.extend(parser.attributes()?);
            let mut kind = parser.statement_kind(&mut label, &attributes)?;
            if label.is_some() {
                parser.deepen()?;
                kind = StatementKind::Block(Block {
                    name: label,
                    declarations: vec![],
                    statements: vec![parser.statement_since(first, kind)],
                });
            }
            Ok(parser.statement_since(first, kind))
        })
    }

    pub(super) fn boxed_statement(&mut self) -> Fallible<Box<Statement>> {
        self.statement().map(Box::new)
    }

    pub(super) fn label(&mut self) -> Option<Name> {
        if !self.at_name() || self.after_next() != ":" {
            return None;
        }
        let label = self.bump_as_name();
        self.bump();
        Some(label)
    }

    /// A statement that has a use for `label` takes it.
    fn statement_kind(
        &mut self,
        label: &mut Option<Name>,
        attributes: &[Attribute],
    ) -> Fallible<StatementKind> {
        match self.next() {
            "begin" => self.block(label.take()).map(StatementKind::Block),
            "unique" | "unique0" | "priority" | "if" | "case" | "casez" | "casex" => {
                self.branching(attributes)
            }
            "for" | "foreach" | "while" | "do" | "repeat" | "forever" => self.looping(),
            "assert" | "assume" | "restrict" | "cover" | "expect" => Ok(StatementKind::Assertion(
                Box::new(self.assertion(label.take())?),
            )),
            "fork" | "randcase" | "randsequence" | "->" | "->>" | "wait_order" => {
                self.skipped_statement()
            }
            "wait" | "disable" if self.after_next() == "fork" => self.skipped_statement(),
            "@" => Ok(StatementKind::OnEvent(
                self.trigger()?,
                self.boxed_statement()?,
            )),
            "#" | "##" | "wait" => self.waiting(),
            _ if self.at_checkers() => Ok(StatementKind::Checkers(Box::new(self.instances()?))),
            _ => {
                let kind = self.simple_statement()?;
                self.semicolon()?;
                Ok(kind)
            }
        }
    }

    fn waiting(&mut self) -> Fallible<StatementKind> {
        let keyword = self.bump().text;
        let length = match self.token().text {
            "0" | "1" | "1step" | "1ps" | "1fs" => Length::Least,
            _ => Length::Other,
        };
        if keyword == "wait" {
            self.condition()?;
        } else {
            self.skip_delay_value()?;
        }
        let wait = if keyword == "#" {
            Wait::Delay(length)
        } else {
            Wait::Other
        };
        Ok(StatementKind::After(wait, self.boxed_statement()?))
    }

    /// One that ends in a semicolon, without that.
    fn simple_statement(&mut self) -> Fallible<StatementKind> {
        Ok(match self.next() {
            ";" => StatementKind::Empty,
            _ if self.eat("break") => StatementKind::Break,
            _ if self.eat("continue") => StatementKind::Continue,
            _ if self.eat("return") => {
                StatementKind::Return((!self.at(";")).then(|| self.expression()).transpose()?)
            }
            _ if self.eat("disable") => StatementKind::Disable(self.target()?),
            _ if self.eat("release") || self.eat("deassign") => {
                StatementKind::Force(self.target()?)
            }
            _ if self.eat("force") || self.eat("assign") => {
                let target = self.target()?;
                self.expect("=")?;
                self.expression()?;
                StatementKind::Force(target)
            }
            "{" | "'{" | "++" | "--" | "void" | "this" | "super" => self.assignment_or_call()?,
            _ if matches!(self.kind(), Kind::Name | Kind::SystemName) => {
                self.assignment_or_call()?
            }
            _ if self.at_declaration() => {
                let help = "a declaration needs a `begin` and an `end` around it";
                return Err(self.expected("a statement").help(help));
            }
            _ => return Err(self.expected("a statement")),
        })
    }

    fn assignment_or_call(&mut self) -> Fallible<StatementKind> {
        let first = self.span();
        let target = self.target()?;
        let operator = assigns(self.next());
        if operator.is_none() && !self.at("<=") {
            return self.call_or_step(target).map(StatementKind::Expression);
        }
        self.deepen()?;
        self.bump();
        let wait = self.wait_in_assignment()?;
        let operands = Box::new([target, self.expression()?]);
        let kind = match operator {
            Some(operator) => {
                let assignment = ExprKind::Assignment(operator, operands);
                StatementKind::Expression(self.expr_since(first, assignment))
            }
            None => StatementKind::NonBlocking(operands),
        };
        let Some(wait) = wait else {
            return Ok(kind);
        };
        self.deepen()?;
        let plain = Box::new(self.statement_since(first, kind));
        Ok(match wait {
            Wait::Delay(_) => StatementKind::Delayed(plain),
            Wait::Other => StatementKind::After(wait, plain),
        })
    }

    /// Refuses an expression that can have no effect.
    pub(super) fn call_or_step(&self, expr: Expr) -> Fallible<Expr> {
        let expr = without_void(expr);
        let is_ended = matches!(self.next(), ";" | "," | ")");
        match expr.kind {
            ExprKind::Call(..) | ExprKind::System(..) | ExprKind::Step(..) => Ok(expr),
            ExprKind::Assignment(..) | ExprKind::Unmodelled(_) => Ok(expr),
            ExprKind::Name(_) | ExprKind::Scoped(_) | ExprKind::Member(..) if is_ended => Ok(expr),
            _ => Err(self.expected("`=` or `<=`")),
        }
    }

    fn wait_in_assignment(&mut self) -> Fallible<Option<Wait>> {
        match self.next() {
            "#" => {
                self.skip_delay()?;
                return Ok(Some(Wait::Delay(Length::Other)));
            }
            "##" => {
                self.bump();
                self.skip_delay_value()?;
            }
            "@" | "repeat" => {
                if self.eat("repeat") {
                    self.condition()?;
                }
                self.trigger()?;
            }
            _ => return Ok(None),
        }
        Ok(Some(Wait::Other))
    }

    fn block(&mut self, label: Option<Name>) -> Fallible<Block> {
        let opener = self.bump();
        let name = self.block_name(label)?;
        let mut block = self.block_body()?;
        self.close("end", opener);
        self.end_label(name.as_ref())?;
        block.name = name;
        Ok(block)
    }

    /// Reads the `: name` that may follow `begin`.
    pub(super) fn block_name(&mut self, label: Option<Name>) -> Fallible<Option<Name>> {
        if !self.eat(":") {
            return Ok(label);
        }
        let name = self.name()?;
        if label.is_some() {
            return Err(self.error(name.span, "this block has a label already"));
        }
        Ok(Some(name))
    }

    /// Reads up to a keyword that ends it. As in Yosys, declarations may follow statements.
    pub(super) fn block_body(&mut self) -> Fallible<Block> {
        // An initial value must see what the statements before it did, so it starts an inner block.
        let mut outer_blocks = vec![];
        let mut block = Block::default();
        while !self.at_closer() && !starts_item(self.next()) {
            let (start, first) = (self.position, self.span());
            self.position = self.past_attributes(start);
            let is_declaration = self.at_declaration() && !self.at_checkers();
            self.position = start;
            if !is_declaration {
                let statement = self.recovering(Self::statement);
                let has_effect =
                    |statement: &Statement| !matches!(statement.kind, StatementKind::Empty);
                block.statements.extend(statement.filter(has_effect));
                continue;
            }
            let mut declarations = vec![];
            self.recovering(|parser| {
                let attributes = parser.attributes()?;
                parser.declaration(attributes, Scope::Closed, |found| declarations.push(found))
            });
            if !block.statements.is_empty() && declarations.iter().any(has_initial_value) {
                outer_blocks.push((std::mem::take(&mut block), first));
            }
            block.declarations.extend(declarations);
        }
        while let Some((mut outer, first)) = outer_blocks.pop() {
            self.deepen()?;
            outer
                .statements
                .push(self.statement_since(first, StatementKind::Block(block)));
            block = outer;
        }
        Ok(block)
    }
}
