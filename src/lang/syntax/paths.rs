//! The names of a design from elsewhere, and where such a name ends in a path.
//!
//! In `lane[i].word.phase`, the name may be `lane[0].word` and the rest a field of it. The path
//! becomes `lane[].word`, with the index `i` and then the field. Execution fills the index in.

use rustc_hash::FxHashSet;

use super::ast::{Expr, ExprKind, Name, Scope, Text};
use crate::circuit::Imported;
use crate::source::{Fallible, Span};

/// What stands in a name for an index that is still to be filled in.
pub const GAP: &str = "[]";

#[derive(Default)]
pub struct Paths {
    names: FxHashSet<Text>,
    /// Those with an index inside, and a [`GAP`] for each index.
    patterns: FxHashSet<String>,
    longest: usize,
}

enum Step<'e> {
    Field(Name),
    Index(&'e Expr),
}

/// A name and all that follows it. Each step has the span of the path up to there.
struct Path<'e> {
    start: &'e str,
    scope: Scope,
    span: Span,
    steps: Vec<(Step<'e>, Span)>,
}

impl Paths {
    pub fn of(design: &Imported) -> Paths {
        let variables = design.variables.iter().map(|variable| &variable.name);
        let constants = design.constants.iter().map(|(name, ..)| name);
        let names: FxHashSet<Text> = variables.chain(constants).cloned().collect();
        let indexed = names.iter().filter(|name| name.contains("]."));
        Paths {
            patterns: indexed.map(|name| pattern_of(name)).collect(),
            longest: names.iter().map(|name| name.len()).max().unwrap_or(0),
            names,
        }
    }

    pub fn is_pattern(&self, name: &str) -> bool {
        self.patterns.contains(name)
    }

    /// Rewrites each path in `expr` whose start is not declared, and that leads through a name.
    pub fn regroup(&self, expr: &mut Expr, is_declared: &dyn Fn(&str) -> bool) -> Fallible<()> {
        if !self.names.is_empty()
            && self.regroup_inside(expr, is_declared)?
            && let Some(regrouped) = self.regrouped(&Path::of(expr))?
        {
            *expr = regrouped;
        }
        Ok(())
    }

    /// Says whether `expr` itself is a path whose start is not declared.
    fn regroup_inside(
        &self,
        expr: &mut Expr,
        is_declared: &dyn Fn(&str) -> bool,
    ) -> Fallible<bool> {
        match &mut expr.kind {
            ExprKind::Name(name, _) => Ok(!is_declared(name) && !self.is_pattern(name)),
            ExprKind::Field(base, _) => self.regroup_inside(base, is_declared),
            ExprKind::Index(parts) => {
                self.regroup(&mut parts[1], is_declared)?;
                self.regroup_inside(&mut parts[0], is_declared)
            }
            other => {
                for child in other.children_mut() {
                    self.regroup(child, is_declared)?;
                }
                Ok(false)
            }
        }
    }

    fn regrouped(&self, path: &Path) -> Fallible<Option<Expr>> {
        let mut name = path.start.to_owned();
        if self.names.contains(&*name) {
            return path.with_name(&name, 0).map(Some);
        }
        // With no match, the error speaks of the path up to its last field.
        let mut misspelt = None;
        for (position, (step, _)) in path.steps.iter().enumerate() {
            let Step::Field(field) = step else {
                name += GAP;
                continue;
            };
            name += &format!(".{}", field.text);
            if self.names.contains(&*name) || self.is_pattern(&name) {
                return path.with_name(&name, position + 1).map(Some);
            }
            if name.len() > 2 * self.longest {
                return Ok(None);
            }
            misspelt = name.contains(GAP).then_some(position + 1);
        }
        let is_near = |start: &str| self.patterns.iter().any(|known| known.starts_with(start));
        match (misspelt, name.split_once(GAP)) {
            (Some(steps), Some((start, _))) if is_near(&format!("{start}{GAP}")) => {
                path.as_written(steps).map(Some)
            }
            _ => Ok(None),
        }
    }
}

/// `a[].b`, for `a[3].b`.
fn pattern_of(name: &str) -> String {
    let mut pieces = name.split('[');
    let mut pattern = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        pattern += GAP;
        pattern += piece.split_once(']').map_or(piece, |(_, rest)| rest);
    }
    pattern
}

impl<'e> Path<'e> {
    fn of(expr: &'e Expr) -> Path<'e> {
        let (base, step) = match &expr.kind {
            ExprKind::Field(base, name) => (&**base, Step::Field(name.clone())),
            ExprKind::Index(parts) => (&parts[0], Step::Index(&parts[1])),
            ExprKind::Name(name, scope) => return Path::of_name(name, *scope, expr.span),
            _ => unreachable!("a path starts with a name"),
        };
        let mut path = Path::of(base);
        path.steps.push((step, expr.span));
        path
    }

    /// The lexer takes `a.b.c` for one name.
    fn of_name(name: &'e str, scope: Scope, span: Span) -> Path<'e> {
        let mut parts = name.split('.');
        let start = parts.next().unwrap_or_default();
        let field = |text: &str| {
            let text = text.into();
            (Step::Field(Name { text, span }), span)
        };
        Path {
            start,
            scope,
            span,
            steps: parts.map(field).collect(),
        }
    }

    /// The same path, in which `name` stands for the start and the fields of the first `steps`.
    fn with_name(&self, name: &str, steps: usize) -> Fallible<Expr> {
        let span = self.steps[..steps]
            .last()
            .map_or(self.span, |&(_, span)| span);
        let mut expr = Expr::new(ExprKind::Name(name.into(), self.scope), span)?;
        for (position, (step, up_to)) in self.steps.iter().enumerate() {
            let kind = match step {
                Step::Index(index) => ExprKind::Index(Box::new([expr, (*index).clone()])),
                Step::Field(_) if position < steps => continue,
                Step::Field(field) => ExprKind::Field(Box::new(expr), field.clone()),
            };
            expr = Expr::new(kind, span.to(*up_to))?;
        }
        Ok(expr)
    }

    /// The first `steps` as one name, to which a declared one may be near.
    fn as_written(&self, steps: usize) -> Fallible<Expr> {
        let mut name = self.start.to_owned();
        for (step, _) in &self.steps[..steps] {
            name += &match step {
                Step::Field(field) => format!(".{}", field.text),
                Step::Index(index) => match &index.kind {
                    ExprKind::Number(number) => format!("[{number}]"),
                    _ => "[…]".to_owned(),
                },
            };
        }
        let span = self.steps[steps - 1].1;
        Expr::new(ExprKind::Name(name.into(), self.scope), span)
    }
}
