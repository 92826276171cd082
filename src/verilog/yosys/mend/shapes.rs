//! The dimension that each select in a chain such as `a[i].b[j]` goes along.

use std::collections::VecDeque;

use super::scopes::{Declared, Scopes, Sort};
use super::tree;
use crate::limits;
use crate::verilog::syntax::ast::{Aggregate, BaseType, DataType, Dimension, Expr, ExprKind};

/// What Yosys does with an index that is out of range.
#[derive(Clone, Copy)]
pub enum Overrun<'a> {
    /// What we mean: a read is undefined, and a write does nothing.
    Contained,
    /// It may wrap around, or reach a neighbour. The bounds are there if they can be written down
    /// at the place of the select.
    Spills(Option<&'a Dimension>),
}

/// Where a declaration stands, seen from the select.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Home {
    ThisUnit,
    Elsewhere,
}

#[derive(Clone, Copy)]
struct Layer<'a> {
    bounds: Option<&'a Dimension>,
    is_packed: bool,
    is_oddly_numbered: bool,
}

/// What is left of a type after some selects.
#[derive(Default)]
struct Shape<'a> {
    layers: VecDeque<Layer<'a>>,
    fields: Option<(&'a Aggregate, Home)>,
    /// Whether the innermost type could not be found.
    is_open: bool,
    /// Whether it is a part of a larger vector.
    has_neighbours: bool,
}

impl<'a> Shape<'a> {
    fn of(scopes: &Scopes<'a>, ty: &'a DataType, unpacked: &'a [Dimension], home: Home) -> Self {
        let mut shape = Shape::default();
        let mut next = Some((ty, unpacked, home));
        for _ in 0..limits::NESTING {
            let Some((ty, unpacked, home)) = next.take() else {
                break;
            };
            for (dimensions, is_packed) in [(unpacked, false), (&ty.packed, true)] {
                shape
                    .layers
                    .extend(dimensions.iter().map(|dimension| Layer {
                        bounds: Some(dimension).filter(|_| is_legible(dimension, home)),
                        is_packed,
                        is_oddly_numbered: is_packed && !ends_at_zero(dimension),
                    }));
            }
            match &ty.base {
                BaseType::Aggregate(aggregate) => shape.fields = Some((aggregate, home)),
                BaseType::Named(name) => {
                    let found = find_type(scopes, name, home);
                    shape.is_open = found.is_none();
                    next = found.map(|(found, home)| (found.ty, found.unpacked, home));
                }
                _ => {}
            }
        }
        shape
    }

    fn unknown() -> Self {
        Shape {
            is_open: true,
            has_neighbours: true,
            ..Shape::default()
        }
    }

    fn is_plain_vector(&self) -> bool {
        let mut layers = self.layers.iter();
        layers.len() <= 1 && layers.all(|layer| layer.is_packed) && !self.is_open
    }

    /// For a name that the unit does not declare. All that can be said is whether it is a vector.
    fn of_stranger(scopes: &Scopes<'a>, name: &str) -> Self {
        let is_plain = |declared: &Declared<'a>| {
            let shape = Shape::of(scopes, declared.ty, declared.unpacked, Home::Elsewhere);
            shape.is_plain_vector() && shape.fields.is_none()
        };
        if scopes.candidates(name).iter().all(is_plain) {
            Shape::default()
        } else {
            Shape::unknown()
        }
    }

    fn member(&self, scopes: &Scopes<'a>, name: &str) -> Self {
        let Some((aggregate, home)) = self.fields else {
            return match self.is_open && self.has_neighbours {
                true => Shape::unknown(),
                // The dot leads into a generate block or an interface.
                false => Shape::of_stranger(scopes, name),
            };
        };
        for (ty, declarators) in &aggregate.fields {
            if let Some(field) = declarators.iter().find(|field| *field.name.text == *name) {
                return Shape {
                    has_neighbours: true,
                    ..Shape::of(scopes, ty, &field.unpacked, home)
                };
            }
        }
        Shape::unknown()
    }

    fn select(&mut self, select: &Expr) -> Overrun<'a> {
        let layer = self.layers.pop_front();
        let is_packed = layer.is_none_or(|layer| layer.is_packed);
        let is_slice = matches!(select.kind, ExprKind::Slice(..));
        let is_innermost = self.layers.is_empty() && self.fields.is_none() && !self.is_open;
        let is_whole_vector = is_packed && !self.has_neighbours;
        self.has_neighbours |= is_packed;
        if is_whole_vector && (is_innermost || is_slice || layer.is_none() && !self.is_open) {
            return Overrun::Contained;
        }
        Overrun::Spills(layer.and_then(|layer| layer.bounds))
    }
}

/// Another unit's names may mean something else here.
fn is_legible(dimension: &Dimension, home: Home) -> bool {
    let bounds = match dimension {
        Dimension::Range(left, right) => vec![left, right],
        Dimension::Size(size) => vec![size],
        Dimension::Dynamic(_) => return false,
    };
    let has_names = |bound: &&Expr| {
        let mut parts = tree::parts(bound);
        parts.any(|part| {
            matches!(
                part.kind,
                ExprKind::Name(_) | ExprKind::Call(..) | ExprKind::System(..)
            )
        })
    };
    home == Home::ThisUnit || !bounds.iter().any(has_names)
}

fn find_type<'a>(scopes: &Scopes<'a>, name: &Expr, home: Home) -> Option<(Declared<'a>, Home)> {
    let name = match &name.kind {
        ExprKind::Name(name) => match scopes.find(&name.text) {
            Some(own) if home == Home::ThisUnit => return Some((own, home)),
            _ => name,
        },
        ExprKind::Scoped(names) => &names[1],
        _ => return None,
    };
    let mut types = scopes
        .candidates(&name.text)
        .iter()
        .filter(|found| found.sort == Sort::Type);
    let only = types.next().filter(|_| types.next().is_none())?;
    Some((*only, Home::Elsewhere))
}

/// An index or a slice.
pub struct Select<'a, 'e> {
    pub select: &'e Expr,
    pub overrun: Overrun<'a>,
    /// Whether it goes along packed bits that were not declared `[…:0]`.
    pub is_oddly_numbered: bool,
}

pub fn selects<'a, 'e>(scopes: &Scopes<'a>, chain: &[&'e Expr]) -> Vec<Select<'a, 'e>> {
    let mut shape = match &chain[0].kind {
        ExprKind::Name(name) => match scopes.find(&name.text) {
            Some(own) => Shape::of(scopes, own.ty, own.unpacked, Home::ThisUnit),
            None => Shape::of_stranger(scopes, &name.text),
        },
        ExprKind::Scoped(names) => Shape::of_stranger(scopes, &names[1].text),
        _ => Shape::default(),
    };
    let mut selects = vec![];
    for &link in &chain[1..] {
        match &link.kind {
            ExprKind::Member(_, name) => shape = shape.member(scopes, &name.text),
            _ => selects.push(Select {
                select: link,
                is_oddly_numbered: shape
                    .layers
                    .front()
                    .is_some_and(|next| next.is_oddly_numbered),
                overrun: shape.select(link),
            }),
        }
    }
    selects
}

fn ends_at_zero(dimension: &Dimension) -> bool {
    let Dimension::Range(_, right) = dimension else {
        return false;
    };
    tree::is_zero(right)
}
