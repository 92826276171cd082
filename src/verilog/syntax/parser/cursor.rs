//! The parser's state, and its steps over tokens.

use std::cell::Cell;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::source::{Diagnostic, ErrorKind, Fallible, Sources, Span, Text};
use crate::verilog::syntax::ast::{Name, Order};
use crate::verilog::syntax::lexer;
use crate::verilog::syntax::preprocess::Settings;
use crate::verilog::syntax::token::{Kind, Token};
use crate::{limits, stack};

/// What lasts from file to file.
#[derive(Default)]
pub struct Shared {
    /// The names that could be units: of instances, packages and types.
    pub referenced: FxHashSet<Text>,
    pub(super) literal_bits: usize,
}

/// Where items stand.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Scope {
    /// A unit whose `parameter`s can be overridden.
    Open,
    /// A package, a block, or a file.
    Closed,
}

pub struct Parser<'a> {
    pub(super) sources: &'a Sources,
    /// Of the whole text.
    pub(super) extent: Span,
    pub(super) settings: &'a Settings,
    pub(super) shared: &'a mut Shared,
    pub(super) tokens: Vec<Token<'a>>,
    pub(super) position: usize,
    /// Of the innermost unit or subroutine.
    pub(super) mistakes: Vec<Diagnostic>,
    /// The positions at which the first and the latest mistake were found.
    pub(super) first_mistake: Option<usize>,
    pub(super) last_mistake: Option<usize>,
    /// The position at which the error that is on its way up was found.
    pub(super) failure: Cell<usize>,
    /// A unit that lacks its end, and so has swallowed all that follows.
    pub(super) unclosed: Option<Diagnostic>,
    /// What the innermost unit instantiates, and what the outermost does with all those in it.
    pub(super) instantiates: Vec<Name>,
    pub(super) all_instantiated: Vec<Name>,
    names: FxHashMap<&'a str, Text>,
    /// Of the node that is being read, in its tree.
    depth: usize,
    /// The greatest depth in what has been read of that node.
    reach: usize,
}

impl<'a> Parser<'a> {
    pub fn new(
        sources: &'a Sources,
        extent: Span,
        settings: &'a Settings,
        shared: &'a mut Shared,
    ) -> Parser<'a> {
        let edition_at = |position| settings.edition.at(position);
        Parser {
            tokens: lexer::tokens(sources.text(extent), extent.start(), edition_at),
            sources,
            extent,
            settings,
            shared,
            position: 0,
            mistakes: vec![],
            first_mistake: None,
            last_mistake: None,
            failure: Default::default(),
            unclosed: None,
            instantiates: vec![],
            all_instantiated: vec![],
            names: FxHashMap::default(),
            depth: 0,
            reach: 0,
        }
    }

    /// Past the end, it is the end.
    pub(super) fn token_at(&self, position: usize) -> &Token<'a> {
        &self.tokens[position.min(self.tokens.len() - 1)]
    }

    pub(super) fn token(&self) -> &Token<'a> {
        self.token_at(self.position)
    }

    pub(super) fn kind(&self) -> Kind {
        self.token().kind
    }

    pub(super) fn span(&self) -> Span {
        self.token().span
    }

    pub(super) fn spelling_at(&self, position: usize) -> &'a str {
        self.token_at(position).spelling()
    }

    /// The next token's spelling.
    pub(super) fn next(&self) -> &'a str {
        self.spelling_at(self.position)
    }

    pub(super) fn after_next(&self) -> &'a str {
        self.spelling_at(self.position + 1)
    }

    pub(super) fn is_name_at(&self, position: usize) -> bool {
        self.token_at(position).kind == Kind::Name
    }

    pub(super) fn at_name(&self) -> bool {
        self.is_name_at(self.position)
    }

    pub(super) fn at(&self, spelling: &str) -> bool {
        self.next() == spelling
    }

    pub(super) fn bump(&mut self) -> Token<'a> {
        let token = *self.token();
        if token.kind != Kind::End {
            self.position += 1;
        }
        token
    }

    pub(super) fn eat(&mut self, spelling: &str) -> bool {
        let is_next = self.at(spelling);
        self.position += usize::from(is_next);
        is_next
    }

    pub(super) fn expect(&mut self, spelling: &str) -> Fallible<()> {
        if self.eat(spelling) {
            Ok(())
        } else {
            Err(self.expected(&format!("`{spelling}`")))
        }
    }

    /// From the start of `first` to the end of the last token that was read.
    pub(super) fn since(&self, first: Span) -> Span {
        first.to(self.token_at(self.position.saturating_sub(1)).span)
    }

    /// The position after the bracket that closes the one at `position`.
    pub(super) fn past_brackets(&self, position: usize) -> Option<usize> {
        let partner = self.token_at(position).partner as usize;
        (partner != 0).then_some(partner + 1)
    }

    /// The first position from `position` on that is not in square brackets.
    pub(super) fn past_dimensions(&self, mut position: usize) -> usize {
        while self.spelling_at(position) == "["
            && let Some(after) = self.past_brackets(position)
        {
            position = after;
        }
        position
    }

    /// Takes any token as a name.
    pub(super) fn name_at(&mut self, position: usize) -> Name {
        let Token { text, span, .. } = *self.token_at(position);
        let text = text.strip_prefix('\\').unwrap_or(text);
        Name {
            text: self
                .names
                .entry(text)
                .or_insert_with(|| text.into())
                .clone(),
            span,
            // Files are preprocessed in order, so their offsets rise.
            order: Order(span.start() as u32),
        }
    }

    pub(super) fn bump_as_name(&mut self) -> Name {
        let name = self.name_at(self.position);
        self.bump();
        name
    }

    pub(super) fn optional_name(&mut self) -> Option<Name> {
        self.at_name().then(|| self.bump_as_name())
    }

    pub(super) fn name(&mut self) -> Fallible<Name> {
        self.optional_name().ok_or_else(|| self.expected("a name"))
    }

    /// In netlists for Yosys, it may start with `$`.
    pub(super) fn unit_name(&mut self) -> Fallible<Name> {
        if self.kind() == Kind::SystemName {
            Ok(self.bump_as_name())
        } else {
            self.name()
        }
    }

    /// One or more, with commas between them.
    pub(super) fn list<T>(
        &mut self,
        mut element: impl FnMut(&mut Self) -> Fallible<T>,
    ) -> Fallible<Vec<T>> {
        let mut elements = vec![element(self)?];
        while self.eat(",") {
            elements.push(element(self)?);
        }
        Ok(elements)
    }

    /// Reads a child of the current node. All recursion passes through here.
    pub(super) fn nested<T>(&mut self, read: impl FnOnce(&mut Self) -> Fallible<T>) -> Fallible<T> {
        let outer_reach = std::mem::replace(&mut self.reach, self.depth);
        self.depth += 1;
        let child = self.deepen().and_then(|()| stack::with_room(|| read(self)));
        self.depth -= 1;
        // A child that failed is in no tree.
        self.reach = outer_reach.max(if child.is_ok() { self.reach } else { 0 });
        child
    }

    /// Makes all that has been read of the current node the child of a new one.
    pub(super) fn deepen(&mut self) -> Fallible<()> {
        self.reach += 1;
        if self.reach <= limits::NESTING {
            return Ok(());
        }
        self.failure.set(self.position);
        let limit = limits::NESTING;
        let message = format!("this nests deeper than the limit of {limit} levels");
        Err(Diagnostic::past_limit(self.span(), message))
    }

    pub(super) fn error(&self, span: Span, message: impl Into<String>) -> Diagnostic {
        self.failure.set(self.position);
        Diagnostic::at(span, message).of_kind(ErrorKind::Syntax)
    }

    pub(super) fn expected(&self, what: &str) -> Diagnostic {
        let token = self.token();
        let message = format!("expected {what}, found {}", token.described());
        let is_punctuation = what.starts_with("`;`") || what.starts_with("`,`") || what == "`)`";
        // What is missing at the end of a line is marked there.
        if is_punctuation && self.starts_line() {
            let end = self.token_at(self.position - 1).span.end();
            return self.error(Span::new(end, end), message);
        }
        let error = self.error(token.span, message);
        if token.kind == Kind::Keyword && what.contains("name") && !token.text.starts_with("end") {
            return error.help(format!("`{}` is a keyword", token.text));
        }
        error
    }

    pub(super) fn starts_line(&self) -> bool {
        self.position > 0 && self.gap().contains('\n')
    }

    /// The text between the last token and the next. There must be a last one.
    pub(super) fn gap(&self) -> &'a str {
        let end = self.token_at(self.position - 1).span.end();
        self.sources.text(Span::new(end, self.span().start()))
    }
}
