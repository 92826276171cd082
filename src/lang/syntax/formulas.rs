//! Writes out named sequences and properties where they are used.
//!
//! Afterwards an expression's shape alone tells a Boolean from a sequence or a property.

use std::rc::Rc;

use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};

use super::ast::*;
use super::precedence::group_sequence;
use crate::source::{Diagnostic, Fallible, Span};
use crate::{limits, stack};

#[derive(Default)]
pub struct Formulas {
    definitions: IndexMap<Text, Rc<Macro>>,
    used: FxHashSet<Text>,
    /// The names of blocks that a global variable has too. In an expression they mean the variable.
    shared_names: Rc<FxHashSet<Text>>,
    /// The definitions that are being written out.
    open: Vec<Text>,
    nodes: usize,
    depth: usize,
}

/// The arguments of the definition that is being written out.
type Arguments = FxHashMap<Text, Expr>;

pub fn wrong_count(name: &Name, wanted: usize, given: usize) -> Diagnostic {
    let plural = if wanted == 1 { "" } else { "s" };
    Diagnostic::at(
        name.span,
        format!(
            "`{}` takes {wanted} argument{plural}, not {given}",
            name.text
        ),
    )
}

impl Formulas {
    pub fn define(&mut self, definition: Macro) {
        self.definitions
            .insert(definition.name.text.clone(), Rc::new(definition));
    }

    pub fn has(&self, name: &str) -> bool {
        self.definitions.contains_key(name)
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.definitions.keys().map(|name| &**name)
    }

    /// Lets these variables hide the definitions that have their names.
    pub fn yield_to(&mut self, globals: &FxHashSet<Text>) {
        let shared = self
            .definitions
            .keys()
            .filter(|&name| globals.contains(name));
        self.shared_names = Rc::new(shared.cloned().collect());
    }

    pub fn unused(&self) -> impl Iterator<Item = &Name> {
        let names = self.definitions.values().map(|definition| &definition.name);
        names.filter(|name| !self.used.contains(&name.text))
    }

    fn count(&mut self, nodes: usize, span: Span) -> Fallible<()> {
        self.nodes += nodes;
        if self.nodes > limits::FORMULA_NODES {
            let message = format!(
                "written out, the properties are past the limit of {} operators",
                limits::FORMULA_NODES
            );
            return Err(Diagnostic::past_limit(span, message));
        }
        Ok(())
    }

    /// A copy that counts against the limit.
    pub fn copy_of(&mut self, expr: &Expr) -> Fallible<Expr> {
        fn size(expr: &Expr) -> usize {
            1 + expr.children().into_iter().map(size).sum::<usize>()
        }
        self.count(size(expr), expr.span)?;
        Ok(expr.clone())
    }

    /// Writes out what `expr` uses. `is_variable` says which names a variable hides.
    pub fn expand(&mut self, expr: &mut Expr, is_variable: &dyn Fn(&str) -> bool) -> Fallible<()> {
        // An earlier error may have left these as they were.
        self.depth = 0;
        self.open.clear();
        *expr = self.expanded(expr.take(), None, is_variable)?;
        Ok(())
    }

    fn expanded(
        &mut self,
        mut expr: Expr,
        arguments: Option<&Arguments>,
        is_variable: &dyn Fn(&str) -> bool,
    ) -> Fallible<Expr> {
        let span = expr.span;
        if arguments.is_some() {
            self.count(1, span)?;
        }
        self.depth += 1;
        if self.depth > limits::RECURSION {
            let message = format!(
                "definitions nest deeper than the limit of {}",
                limits::RECURSION
            );
            return Err(Diagnostic::past_limit(span, message));
        }
        for child in expr.kind.children_mut() {
            *child = stack::with_room(|| self.expanded(child.take(), arguments, is_variable))?;
        }
        let expanded = match (expr.kind, arguments) {
            (ExprKind::Name(name, _), Some(arguments)) if arguments.contains_key(&name) => {
                self.copy_of(&arguments[&name])
            }
            (ExprKind::Name(text, _), _) if self.has(&text) && !is_variable(&text) => {
                self.instantiate(&Name { text, span }, vec![], span)
            }
            (ExprKind::Name(name, _), Some(_)) => {
                Expr::new(ExprKind::Name(name, Scope::Global), span)
            }
            (ExprKind::Call(name, values), _) if self.has(&name.text) => {
                self.instantiate(&name, values, span)
            }
            (ExprKind::Braces(pieces), _) => {
                Expr::new(ExprKind::Sequence(Box::new(group_sequence(pieces)?)), span)
            }
            (kind, _) => Expr::new(kind, span),
        };
        self.depth -= 1;
        expanded
    }

    fn instantiate(&mut self, name: &Name, values: Vec<Expr>, span: Span) -> Fallible<Expr> {
        let definition = self.definitions[&name.text].clone();
        if values.len() != definition.parameters.len() {
            return Err(wrong_count(name, definition.parameters.len(), values.len()));
        }
        if self.open.contains(&name.text) {
            let error = Diagnostic::at(
                name.span,
                format!("`{}` is defined in terms of itself", name.text),
            );
            return Err(error.help("use a repetition, such as `[*]`"));
        }
        self.used.insert(name.text.clone());
        let parameters = definition
            .parameters
            .iter()
            .map(|parameter| parameter.text.clone());
        let arguments: Arguments = parameters.zip(values).collect();
        let shared_names = self.shared_names.clone();
        let is_variable = |name: &str| shared_names.contains(name);

        self.open.push(name.text.clone());
        let body = stack::with_room(|| {
            self.expanded(definition.body.clone(), Some(&arguments), &is_variable)
        })?;
        self.open.pop();
        match definition.sort {
            MacroSort::Sequence => Expr::new(ExprKind::Sequence(Box::new(body)), span),
            MacroSort::Property => Ok(body),
        }
    }
}
