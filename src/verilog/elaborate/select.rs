//! Names with their dots and brackets, which may lead to a scope, a type or a part of a value.

use std::rc::Rc;

use super::elaborator::Elaborator;
use super::fault::{Bound, Fault};
use super::scopes::{ScopeId, Symbol};
use super::sizing::sealed;
use super::types::array_of;
use crate::source::{Diagnostic, Span};
use crate::stack::with_room;
use crate::verilog::design::{Bounds, Expr, ExprKind, Packing, Select, Shape, Type};
use crate::verilog::draft::small_integer;
use crate::verilog::syntax::ast::{self, Name, SliceKind};

impl<'a> Elaborator<'a> {
    /// A value in it is open.
    pub(super) fn meaning(&mut self, scope: ScopeId, expr: &'a ast::Expr) -> Bound<Symbol<'a>> {
        let symbol = with_room(|| match &expr.kind {
            ast::ExprKind::Name(name) => self.lookup(scope, name),
            ast::ExprKind::Scoped(names) => self.scoped(scope, &names[0], &names[1]),
            ast::ExprKind::Member(base, name) => match self.meaning(scope, base)? {
                symbol if Self::is_end_point(&symbol, name) => {
                    self.triggered(scope, base, expr.span).map(Symbol::Value)
                }
                Symbol::Scope(inner) => match self.member(inner, name)? {
                    Symbol::Value(Expr {
                        kind: ExprKind::Local(_),
                        ..
                    }) => Err(Fault::at(
                        expr.span,
                        "an automatic variable has no hierarchical name",
                    )),
                    symbol => Ok(symbol),
                },
                array @ Symbol::Scopes(_) => self.member_of_array(array, name),
                other => {
                    let value = self.value_of(scope, other, base.span)?;
                    self.field(scope, sealed(value), name, expr.span)
                        .map(Symbol::Value)
                }
            },
            ast::ExprKind::Index(operands) => self.index(scope, operands, expr.span),
            ast::ExprKind::Slice(kind, operands) => self.slice(scope, *kind, operands, expr.span),
            ast::ExprKind::Type(ty) => self.data_type(scope, ty).map(Symbol::Type),
            ast::ExprKind::Dollar => Ok(Symbol::Unbounded),
            ast::ExprKind::Temporal(_) | ast::ExprKind::Events(_) => {
                Ok(Symbol::Formula(expr, scope))
            }
            ast::ExprKind::Call(callee, _) if self.named_callee(scope, callee).is_some() => {
                Ok(Symbol::Formula(expr, scope))
            }
            _ => self.operand(scope, expr, None).map(Symbol::Value),
        })?;
        match symbol {
            Symbol::Alias(actual, home) => {
                self.deeper(expr.span, |this| this.meaning(home, actual))
            }
            Symbol::Argument(actual, home) => {
                self.deeper(expr.span, |this| this.meaning_of_argument(home, actual))
            }
            Symbol::ClockingInput(sampled, block) => self.clocking_input(block, sampled, expr.span),
            _ => Ok(symbol),
        }
    }

    fn field(&mut self, scope: ScopeId, value: Expr, name: &Name, span: Span) -> Bound<Expr> {
        let Shape::Record(record) = value.ty.shape.clone() else {
            return self.method(scope, value, name, &[]);
        };
        let Some(field) = record.fields.iter().find(|field| field.name == name.text) else {
            let owner = self.sources.quote(value.span);
            let error =
                Diagnostic::at(name.span, format!("`{owner}` has no field `{}`", name.text));
            let names = record.fields.iter().map(|field| &*field.name);
            return Err(error.suggest(&name.text, names).into());
        };
        Ok(value.part(field.offset, field.ty.clone(), span))
    }

    fn index(
        &mut self,
        scope: ScopeId,
        [base, index]: &'a [ast::Expr; 2],
        span: Span,
    ) -> Bound<Symbol<'a>> {
        let symbol = self.meaning(scope, base)?;
        if let Symbol::Scopes(elements) = &symbol {
            let number = self.integer(scope, index)?;
            let missing = || {
                Fault::at(
                    index.span,
                    format!(
                        "`{}` has no element {number}",
                        self.sources.quote(base.span)
                    ),
                )
            };
            return elements.get(&number).cloned().ok_or_else(missing);
        }
        let base = sealed(self.value_of(scope, symbol, base.span)?);
        let (bounds, element) = rows(&base)?;
        let index = self.integral(scope, index)?;
        let select = Select {
            base,
            bounds,
            index,
            shift: 0,
            count: 1,
        };
        Ok(Symbol::Value(selection(select, element, span)))
    }

    fn slice(
        &mut self,
        scope: ScopeId,
        kind: SliceKind,
        [base, first, second]: &'a [ast::Expr; 3],
        span: Span,
    ) -> Bound<Symbol<'a>> {
        let symbol = self.meaning(scope, base)?;
        if let Symbol::Scopes(_) | Symbol::Type(_) = symbol {
            let (left, right) = (self.integer(scope, first)?, self.integer(scope, second)?);
            return self.slice_of_others(symbol, kind, Bounds { left, right }, base);
        }
        let base = sealed(self.value_of(scope, symbol, base.span)?);
        let (bounds, element) = rows(&base)?;
        let refused = |message: String, ty| {
            Ok(Symbol::Value(Expr::refused(
                Diagnostic::at(span, message),
                ty,
                span,
            )))
        };
        let (index, count, is_reversed) = if kind == SliceKind::Range {
            let (left, right) = (self.integer(scope, first)?, self.integer(scope, second)?);
            let range = Bounds { left, right };
            let is_reversed =
                left != right && bounds.length() > 1 && range.ascends() != bounds.ascends();
            (
                Expr::integer(range.low(), first.span),
                range.length() as i64,
                is_reversed,
            )
        } else {
            (
                self.integral(scope, first)?,
                self.integer(scope, second)?,
                false,
            )
        };
        if count < 1 {
            return refused(format!("a part cannot be {count} elements wide"), Type::BIT);
        }
        let packing = if base.ty.is_unpacked() {
            Packing::Unpacked
        } else {
            Packing::Packed
        };
        let ty = array_of(element, Bounds::down_to_zero(count as usize), packing, span)?;
        if is_reversed {
            let Bounds { left, right } = bounds;
            return refused(
                format!("this range runs against the declared `[{left}:{right}]`"),
                ty,
            );
        }
        let select = Select {
            base,
            bounds,
            index,
            shift: if kind == SliceKind::Down {
                1 - count
            } else {
                0
            },
            count: count as usize,
        };
        Ok(Symbol::Value(selection(select, ty, span)))
    }

    /// Some of an array of interfaces, or a packed array of a type.
    fn slice_of_others(
        &mut self,
        symbol: Symbol<'a>,
        kind: SliceKind,
        written: Bounds,
        base: &ast::Expr,
    ) -> Bound<Symbol<'a>> {
        let Bounds {
            left: start,
            right: width,
        } = written;
        let wanted = match kind {
            SliceKind::Range => written.low()..written.high() + 1,
            SliceKind::Up => start..start + width,
            SliceKind::Down => start - width + 1..start + 1,
        };
        match symbol {
            Symbol::Scopes(elements) => {
                let mut chosen = (*elements).clone();
                chosen.retain(|index, _| wanted.contains(index));
                Ok(Symbol::Scopes(Rc::new(chosen)))
            }
            Symbol::Type(ty) if kind == SliceKind::Range => {
                Ok(Symbol::Type(with_inner_dimension(&ty, written, base)?))
            }
            other => Err(self.misfit(base.span, &other, "a value")),
        }
    }
}

/// In `word_t [3:0][1:0]` the later dimension is the inner one. `text` is that of `ty`.
fn with_inner_dimension(ty: &Type, bounds: Bounds, text: &ast::Expr) -> Bound<Type> {
    match (&text.kind, ty.rows()) {
        (ast::ExprKind::Slice(_, operands), Some((outer, element))) => {
            let element = with_inner_dimension(&element, bounds, &operands[0])?;
            array_of(element, outer, Packing::Packed, text.span)
        }
        _ => array_of(ty.clone(), bounds, Packing::Packed, text.span),
    }
}

fn rows(base: &Expr) -> Bound<(Bounds, Type)> {
    let has_none = || {
        Fault::at(
            base.span,
            format!("{} cannot be indexed", base.ty.describe()),
        )
    };
    base.ty.rows().ok_or_else(has_none)
}

fn selection(select: Select, ty: Type, span: Span) -> Expr {
    // Most indices are plain numbers, and need not be evaluated each time.
    if let ExprKind::Constant(digits) = &select.index.kind
        && let Some(index) = small_integer(digits, select.index.ty.signedness)
        && select.fitting().contains(&index)
    {
        let offset = select.offset(index) as usize;
        return select.base.part(offset, ty, span);
    }
    Expr::new(ExprKind::Select(Box::new(select)), ty, span)
}
