//! Writes out named sequences, named properties and `@sere` blocks where they are used.
//!
//! Afterwards an expression's shape alone tells a Boolean from a sequence or a property.

use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};

use super::ast::*;
use super::precedence::group_sequence;
use crate::limits;
use crate::source::{Diagnostic, Fallible, Span};

pub struct Definition {
    pub name: Name,
    pub parameters: Vec<Name>,
    pub body: Expr,
    sort: MacroSort,
}

#[derive(Default)]
pub struct Formulas {
    pub definitions: IndexMap<Text, std::rc::Rc<Definition>>,
    pub used: FxHashSet<Text>,
    /// The names of blocks that a global variable has too. In an expression they mean the variable.
    pub shared_names: FxHashSet<Text>,
    /// The definitions that are being written out.
    open: Vec<Text>,
    nodes: usize,
    depth: usize,
}

/// The arguments of the definition that is being written out.
type Arguments = FxHashMap<Text, Expr>;

impl Formulas {
    pub fn define_macro(&mut self, definition: &Macro) {
        let Macro {
            sort,
            name,
            parameters,
            body,
        } = definition.clone();
        self.definitions.insert(
            name.text.clone(),
            Definition {
                name,
                parameters,
                body,
                sort,
            }
            .into(),
        );
    }

    /// Also returns the formulas that the block's last one does not use.
    pub fn define_block(&mut self, block: &SereBlock) -> Fallible<Vec<Name>> {
        let mut scope = BlockScope::default();
        let mut last = None;
        for line in &block.lines {
            match line {
                SereLine::Atoms(names) => scope
                    .atoms
                    .extend(names.iter().map(|name| name.text.clone())),
                SereLine::Formulas(names) => scope
                    .formulas
                    .extend(names.iter().map(|name| name.text.clone())),
                SereLine::Atom(name, value) => scope.define(name, value.clone(), "atoms")?,
                SereLine::Formula(..) => {}
            }
        }
        for line in &block.lines {
            if let SereLine::Formula(name, formula) = line {
                let formula = self.formula(formula.clone(), &mut scope)?;
                scope.define(name, formula, "Formula")?;
                scope.unused.extend(last.replace(name.clone()));
            }
        }
        let help = "declare one with `Formula f.` and define it with `f = (a; b).`";
        let last = last.ok_or_else(|| {
            Diagnostic::at(block.name.span, "this block defines no formula").help(help)
        })?;
        let mut parts = vec![];
        split_conjunction(scope.values[&last.text].clone(), &mut parts);
        let span = scope.values[&last.text].span;
        let (body, sort) = match parts.len() {
            1 => (parts.remove(0), MacroSort::Sequence),
            _ => (
                Expr::new(ExprKind::Somewhere(parts), span)?,
                MacroSort::Property,
            ),
        };
        let definition = Definition {
            name: block.name.clone(),
            parameters: vec![],
            body,
            sort,
        };
        self.definitions
            .insert(block.name.text.clone(), definition.into());
        scope.unused.retain(|name| !scope.read.contains(&name.text));
        Ok(scope.unused)
    }

    fn formula(&mut self, mut formula: Expr, scope: &mut BlockScope) -> Fallible<Expr> {
        let span = formula.span;
        match formula.kind {
            ExprKind::Name(name, _) => {
                let value = scope.value(&name, span)?.clone();
                scope.read.insert(name);
                self.counted(value)
            }
            ExprKind::Binary(first, rest) => {
                rest.into_iter()
                    .try_fold(self.formula(*first, scope)?, |left, (op, right)| {
                        match (self.formula(right, scope)?, op) {
                            (right, _) if !left.is_temporal() && !right.is_temporal() => {
                                Expr::binary(op, left, right)
                            }
                            (right, BinaryOp::And) => Expr::join(SereOp::Intersect, left, right),
                            (right, _) => Expr::join(SereOp::Either, left, right),
                        }
                        .map(|joined| joined.spanning(span))
                    })
            }
            _ => {
                for child in formula.kind.children() {
                    *child = self.formula(std::mem::replace(child, Expr::one(span)), scope)?;
                }
                let formula = Expr::new(formula.kind, span)?;
                if matches!(formula.kind, ExprKind::Unary(..)) && formula.is_temporal() {
                    return Err(Diagnostic::at(
                        span,
                        "only a term, which lasts one cycle, can be negated",
                    ));
                }
                Ok(formula)
            }
        }
    }

    fn count(&mut self, nodes: usize, span: Span) -> Fallible<()> {
        self.nodes += nodes;
        if self.nodes > limits::FORMULA_NODES {
            let message = format!(
                "written out, the properties are past the limit of {} operators",
                limits::FORMULA_NODES
            );
            return Err(Diagnostic::at(span, message));
        }
        Ok(())
    }

    fn counted(&mut self, mut copy: Expr) -> Fallible<Expr> {
        fn size(expr: &mut Expr) -> usize {
            1 + expr.kind.children().into_iter().map(size).sum::<usize>()
        }
        self.count(size(&mut copy), copy.span)?;
        Ok(copy)
    }

    /// Writes out what `expr` uses. `is_local` says which names a local variable hides.
    pub fn expand(&mut self, expr: &mut Expr, is_local: &dyn Fn(&str) -> bool) -> Fallible<()> {
        (self.depth, self.open) = (0, vec![]);
        *expr = self.expanded(
            std::mem::replace(expr, Expr::one(expr.span)),
            None,
            is_local,
        )?;
        Ok(())
    }

    fn expanded(
        &mut self,
        expr: Expr,
        arguments: Option<&Arguments>,
        is_local: &dyn Fn(&str) -> bool,
    ) -> Fallible<Expr> {
        crate::stack::with_room(|| self.expand_tree(expr, arguments, is_local))
    }

    fn expand_tree(
        &mut self,
        mut expr: Expr,
        arguments: Option<&Arguments>,
        is_local: &dyn Fn(&str) -> bool,
    ) -> Fallible<Expr> {
        let span = expr.span;
        self.count(usize::from(arguments.is_some()), span)?;
        self.depth += 1;
        if self.depth > limits::RECURSION {
            return Err(Diagnostic::at(
                span,
                format!(
                    "definitions nest deeper than the limit of {}",
                    limits::RECURSION
                ),
            ));
        }
        for child in expr.kind.children() {
            *child = self.expanded(
                std::mem::replace(child, Expr::one(span)),
                arguments,
                is_local,
            )?;
        }
        let expanded = match (expr.kind, arguments) {
            (ExprKind::Name(name, _), Some(arguments)) if arguments.contains_key(&name) => {
                self.counted(arguments[&name].clone())
            }
            (ExprKind::Name(text, _), _)
                if self.definitions.contains_key(&text) && !is_local(&text) =>
            {
                self.instantiate(&Name { text, span }, vec![], span)
            }
            (ExprKind::Name(name, _), Some(_)) => {
                Expr::new(ExprKind::Name(name, Scope::Global), span)
            }
            (ExprKind::Call(name, values), _) if self.definitions.contains_key(&name.text) => {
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
            return Err(super::names::wrong_count(
                name,
                definition.parameters.len(),
                values.len(),
            ));
        }
        if self.open.contains(&name.text) {
            let error = Diagnostic::at(
                name.span,
                format!("`{}` is defined in terms of itself", name.text),
            );
            return Err(error.help("use a repetition, such as `[*]`"));
        }
        self.used.insert(name.text.clone());
        self.open.push(name.text.clone());
        let arguments = definition
            .parameters
            .iter()
            .map(|parameter| parameter.text.clone())
            .zip(values)
            .collect();
        let shared_names = self.shared_names.clone();
        let body = self.expanded(definition.body.clone(), Some(&arguments), &|name| {
            shared_names.contains(name)
        })?;
        self.open.pop();
        match definition.sort {
            MacroSort::Sequence => Expr::new(ExprKind::Sequence(Box::new(body)), span),
            MacroSort::Property => Ok(body),
        }
    }
}

fn split_conjunction(formula: Expr, parts: &mut Vec<Expr>) {
    match formula.kind {
        ExprKind::Join(SereOp::Intersect, sides) => sides
            .into_iter()
            .for_each(|side| split_conjunction(side, parts)),
        _ => parts.push(formula),
    }
}

#[derive(Default)]
struct BlockScope {
    atoms: FxHashSet<Text>,
    formulas: FxHashSet<Text>,
    values: FxHashMap<Text, Expr>,
    read: FxHashSet<Text>,
    unused: Vec<Name>,
}

impl BlockScope {
    fn define(&mut self, name: &Name, value: Expr, keyword: &str) -> Fallible<()> {
        let declared = if keyword == "atoms" {
            &self.atoms
        } else {
            &self.formulas
        };
        if !declared.contains(&name.text) {
            let error = Diagnostic::at(
                name.span,
                format!("`{}` is not declared in this block", name.text),
            );
            let error = error.help(format!("declare it first, with `{keyword} {}.`", name.text));
            return Err(error.suggest(&name.text, declared.iter().map(|name| &**name)));
        }
        match self.values.insert(name.text.clone(), value) {
            Some(_) => Err(Diagnostic::at(
                name.span,
                format!("`{}` is defined twice in this block", name.text),
            )),
            None => Ok(()),
        }
    }

    fn value(&self, name: &Text, span: Span) -> Fallible<&Expr> {
        self.values.get(name).ok_or_else(|| {
            if self.atoms.contains(name) {
                Diagnostic::at(span, format!("the atom `{name}` has no definition"))
                    .help(format!("add `{name} <- (…).`"))
            } else if self.formulas.contains(name) {
                Diagnostic::at(
                    span,
                    format!("the formula `{name}` is not defined before this one"),
                )
            } else {
                let known = self.atoms.iter().chain(&self.formulas).map(|name| &**name);
                Diagnostic::at(
                    span,
                    format!("`{name}` is no atom or formula of this block"),
                )
                .suggest(name, known)
            }
        })
    }
}
