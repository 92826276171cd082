//! A `@sere` block as one formula.

use rustc_hash::{FxHashMap, FxHashSet};

use super::ast::*;
use super::formulas::Formulas;
use crate::source::{Diagnostic, Fallible, Span};

/// Defines the block as its last formula. Gives the formulas that the last one does not use.
pub fn define_block(block: &SereBlock, formulas: &mut Formulas) -> Fallible<Vec<Name>> {
    let mut scope = BlockScope::default();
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
    let mut defined = vec![];
    for line in &block.lines {
        if let SereLine::Formula(name, formula) = line {
            let formula = scope.written_out(formula.clone(), formulas)?;
            scope.define(name, formula, "Formula")?;
            defined.push(name.clone());
        }
    }
    let Some(last) = defined.pop() else {
        let error = Diagnostic::at(block.name.span, "this block defines no formula");
        return Err(error.help("declare one with `Formula f.` and define it with `f = (a; b).`"));
    };
    let whole = &scope.values[&last.text];
    let mut parts = vec![];
    split_conjunction(whole.clone(), &mut parts);
    let (body, sort) = match parts.len() {
        1 => (parts.remove(0), MacroSort::Sequence),
        _ => (
            Expr::new(ExprKind::Somewhere(parts), whole.span)?,
            MacroSort::Property,
        ),
    };
    formulas.define(Macro {
        sort,
        name: block.name.clone(),
        parameters: vec![],
        body,
    });
    defined.retain(|name| !scope.read.contains(&name.text));
    Ok(defined)
}

fn split_conjunction(formula: Expr, parts: &mut Vec<Expr>) {
    match formula.kind {
        ExprKind::Join(SereOp::Intersect, sides) => {
            for side in sides {
                split_conjunction(side, parts);
            }
        }
        _ => parts.push(formula),
    }
}

#[derive(Default)]
struct BlockScope {
    atoms: FxHashSet<Text>,
    formulas: FxHashSet<Text>,
    values: FxHashMap<Text, Expr>,
    read: FxHashSet<Text>,
}

impl BlockScope {
    /// `formula`, with what its atoms and the earlier formulas stand for.
    fn written_out(&mut self, mut formula: Expr, formulas: &mut Formulas) -> Fallible<Expr> {
        let span = formula.span;
        match formula.kind {
            ExprKind::Name(name, _) => {
                let value = formulas.copy_of(self.value(&name, span)?);
                self.read.insert(name);
                value
            }
            ExprKind::Binary(first, rest) => {
                let mut left = self.written_out(*first, formulas)?;
                for (op, right) in rest {
                    let right = self.written_out(right, formulas)?;
                    let joined = match op {
                        _ if !left.is_temporal() && !right.is_temporal() => {
                            Expr::binary(op, left, right)
                        }
                        BinaryOp::And => Expr::join(SereOp::Intersect, left, right),
                        _ => Expr::join(SereOp::Either, left, right),
                    };
                    left = joined?.spanning(span);
                }
                Ok(left)
            }
            _ => {
                for child in formula.kind.children_mut() {
                    *child = self.written_out(child.take(), formulas)?;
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
