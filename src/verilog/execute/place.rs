//! Which bits a name with its fields and indices stands for.

use std::ops::Range;
use std::rc::Rc;

use super::executor::{Executor, View};
use crate::aig::Lit;
use crate::source::{Diagnostic, Fallible, Span};
use crate::verilog::design::{CheckKind, Expr, ExprKind, Purity, Select, VariableId};
use crate::verilog::draft::{Bits, Index, Picked, X, small_integer};

const VARYING_PART: &str = "for a part whose position varies, write `[start +: width]`";

pub(super) enum Root {
    Variable(VariableId),
    /// By its first slot.
    Local(usize),
    Value(Rc<[Lit]>),
}

/// One position that a place may have in its root.
pub(super) struct Window {
    pub when: Lit,
    pub start: i64,
    /// The bits of the root that it may touch. The rest of it is out of range.
    pub valid: Range<i64>,
}

pub(super) struct Place {
    pub root: Root,
    pub width: usize,
    /// No two hold at once.
    pub windows: Vec<Window>,
    /// Whether one of them is known to hold.
    pub is_total: bool,
    pub span: Span,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Use {
    Read,
    Write,
}

impl Window {
    /// The positions within a place of `width` bits that are in range.
    pub fn covered(&self, width: usize) -> Range<usize> {
        let clamped = |bit: i64| (bit - self.start).clamp(0, width as i64) as usize;
        clamped(self.valid.start)..clamped(self.valid.end)
    }

    /// The bit of the root at a position that is covered.
    pub fn bit(&self, position: usize) -> usize {
        (self.start + position as i64) as usize
    }
}

impl Place {
    fn whole(root: Root, expr: &Expr) -> Place {
        let window = Window {
            when: Lit::TRUE,
            start: 0,
            valid: 0..expr.ty.width as i64,
        };
        Place {
            root,
            width: expr.ty.width,
            windows: vec![window],
            is_total: true,
            span: expr.span,
        }
    }

    /// Whether it is in one position, and all in range.
    pub fn is_whole(&self) -> bool {
        matches!(&self.windows[..], [window] if window.covered(self.width).len() == self.width)
    }

    /// The part from `offset` on, which may stick out at either end.
    fn narrowed(mut self, offset: i64, part: &Expr) -> Place {
        for window in &mut self.windows {
            let end = window.start + self.width as i64;
            window.valid = window.valid.start.max(window.start)..window.valid.end.min(end);
            window.start += offset;
        }
        Place {
            width: part.ty.width,
            span: part.span,
            ..self
        }
    }
}

impl Executor<'_> {
    pub(super) fn locate(&mut self, expr: &Expr, purpose: Use) -> Fallible<Place> {
        let root = match &expr.kind {
            ExprKind::Variable(id) if self.is_constant() => {
                let name = &self.design.variable(*id).name;
                let message = format!("a constant is needed here, and `{name}` is none");
                return Err(Diagnostic::at(expr.span, message).help(VARYING_PART));
            }
            ExprKind::Variable(id) => Root::Variable(*id),
            ExprKind::Local(_) if self.control.call_depth == 0 => {
                let message = "a constant is needed here, and this is a variable";
                return Err(Diagnostic::at(expr.span, message).help(VARYING_PART));
            }
            ExprKind::Local(position) => Root::Local(self.control.frame + position),
            ExprKind::Constant(bits) => Root::Value(bits.clone()),
            ExprKind::Part(base, offset) => {
                return Ok(self.locate(base, purpose)?.narrowed(*offset as i64, expr));
            }
            ExprKind::Select(select) => return self.select(select, expr, purpose),
            _ => Root::Value(self.value(expr)?.into()),
        };
        Ok(Place::whole(root, expr))
    }

    fn select(&mut self, select: &Select, expr: &Expr, purpose: Use) -> Fallible<Place> {
        let mut base = self.locate(&select.base, purpose)?;
        let index = self.index(&select.index)?;
        let signedness = select.index.ty.signedness;
        let useful = select.touching();
        let fixed = small_integer(&index, signedness);
        if self.shared.runtime_checks
            && !fixed.is_some_and(|index| select.fitting().contains(&index))
        {
            let index = Index::new(self.draft, index.clone(), signedness, select.fitting());
            let inside = index.decode(self.draft).into_iter().map(|(_, when)| when);
            let is_inside = self.draft.any(inside);
            self.hazard(CheckKind::Index, expr.span, !is_inside);
        }
        if let Some(index) = fixed.filter(|index| useful.contains(index)) {
            return Ok(base.narrowed(select.offset(index), expr));
        }
        if fixed.is_some() || self.is_constant() {
            base.windows.clear();
            base.is_total = false;
            return Ok(base.narrowed(0, expr));
        }

        let choices = select.bounds.length() + select.count - 1;
        let index = Index::new(self.draft, index, signedness, useful);
        // A decoder pays for itself only on wide words that it picks one at a time.
        let prefers_tree =
            select.count > 1 || expr.ty.width == 1 || matches!(base.root, Root::Value(_));
        if purpose == Use::Read && prefers_tree {
            self.charge(choices * expr.ty.width, expr.span)?;
            let bits = self.gather(&base)?;
            let picked = self.pick(&bits, &index, select, expr.ty.width);
            let picked = self.without_x(picked);
            return Ok(Place::whole(Root::Value(picked.into()), expr));
        }

        self.reserve(base.windows.len() * choices * expr.ty.width, expr.span)?;
        let decoded = index.decode(self.draft);
        let mut place = base.narrowed(0, expr);
        place.is_total &= index.is_always_useful(decoded.len());
        for outer in std::mem::take(&mut place.windows) {
            for &(index, is_chosen) in &decoded {
                place.windows.push(Window {
                    when: self.draft.and(outer.when, is_chosen),
                    start: outer.start + select.offset(index),
                    valid: outer.valid.clone(),
                });
            }
        }
        Ok(place)
    }

    /// In `$past(x[i])`, an index that the process has just set to a number stands for that number.
    fn index(&mut self, index: &Expr) -> Fallible<Bits> {
        if self.view != View::Current
            && index.purity == Purity::Reads
            && !index.has(|kind| matches!(kind, ExprKind::Past(_)))
        {
            let view = std::mem::replace(&mut self.view, View::Current);
            let current = self.operand(index);
            self.view = view;
            if current
                .as_ref()
                .is_ok_and(|bits| bits.iter().all(|bit| bit.is_constant()))
            {
                return current;
            }
        }
        self.operand(index)
    }

    fn pick(&mut self, bits: &[Lit], index: &Index, select: &Select, width: usize) -> Bits {
        let row_at = |index: i64| {
            let start = select.offset(index);
            let picked = (start..start + width as i64).map(|position| {
                let bit = usize::try_from(position).ok().and_then(|at| bits.get(at));
                Picked {
                    exists: bit.is_some().into(),
                    value: bit.copied().unwrap_or(Lit::FALSE),
                }
            });
            picked.collect()
        };
        match index.pick(self.draft, &row_at) {
            Some(row) => row
                .into_iter()
                .map(|bit| self.draft.or_anything(bit.exists, bit.value))
                .collect(),
            None => vec![X; width],
        }
    }
}
