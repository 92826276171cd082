//! Which part of which variable an expression means.
//!
//! A variable index makes a choice between positions. Out of range none is chosen, so that a read
//! gives 0 and a write changes nothing.

use std::ops::RangeInclusive;
use std::rc::Rc;

use super::super::state::{Storage, Variable};
use super::super::types::Type;
use super::super::value::{Scalar, Value};
use super::convert::{field_of, packed_field};
use super::executor::Executor;
use crate::aig::{Lit, Signedness, Word};
use crate::circuit::{Flavour, PackedField, ScalarType};
use crate::lang::syntax::ast::{Direction, Expr, ExprKind, Name};
use crate::property::Hazard;
use crate::source::{Diagnostic, Fallible, Span};

/// Positions, each with the condition on which it is meant. At most one condition holds.
pub type Choices<Position> = Vec<(Position, Lit)>;

/// Some bits of an integer, which may jut out at either end.
pub struct Window {
    /// The type of the integer.
    pub whole: ScalarType,
    /// The position of its lowest bit.
    pub starts: Choices<i64>,
    pub width: usize,
}

pub struct Selection {
    pub variable: Rc<Variable>,
    /// What is left of the variable's type.
    pub ty: Type,
    /// The word at which the part starts.
    pub words: Choices<usize>,
    /// Each lies in the one before, and the first in the word.
    pub windows: Vec<Window>,
    pub is_fixed: bool,
}

impl Selection {
    pub fn whole(variable: Rc<Variable>) -> Selection {
        Selection {
            ty: variable.ty.clone(),
            variable,
            words: vec![(0, Lit::TRUE)],
            windows: vec![],
            is_fixed: true,
        }
    }

    /// Its type, if it is an integer. `what` is done to it.
    fn integer(&self, what: &str, span: Span) -> Fallible<ScalarType> {
        match self.ty.as_scalar() {
            Some(ty) if ty.flavour == Flavour::Bool => Err(Diagnostic::at(
                span,
                format!(
                    "this indexes a `bool` of `{}`, which has no parts",
                    self.variable.name
                ),
            )),
            Some(ty) => Ok(ty.clone()),
            None => Err(Diagnostic::at(
                span,
                format!(
                    "only an integer can be {what}, and this is {}",
                    self.ty.shape()
                ),
            )),
        }
    }

    fn narrowed(mut self, window: Window, ty: ScalarType) -> Selection {
        self.windows.push(window);
        self.ty = ty.into();
        self
    }
}

impl Executor<'_> {
    pub fn place(&mut self, expr: &Expr) -> Fallible<Selection> {
        self.nested(expr.span, |this| match &expr.kind {
            ExprKind::Name(name, scope) => this
                .scopes
                .lookup(name, *scope, expr.span)
                .map(Selection::whole),
            ExprKind::Index(parts) => match this.generated(expr)? {
                Some(variable) => Ok(Selection::whole(variable)),
                None => this.index(parts),
            },
            ExprKind::Slice(parts) => this.slice(parts, expr.span),
            ExprKind::Part(direction, parts) => this.part(*direction, parts, expr.span),
            ExprKind::Field(base, name) => this.field(base, name),
            _ => this.unnamed(expr),
        })
    }

    /// A value that is no variable, as in `f(x)[2]`.
    fn unnamed(&mut self, expr: &Expr) -> Fallible<Selection> {
        let (ty, words, is_fixed) = match self.value(expr)? {
            Value::Aggregate(ty, words) => (ty, words, false),
            Value::Scalar(Scalar { word, ty, is_fixed }) => {
                let width = word.width().max(self.settings.int_width);
                let ty = ty.unwrap_or(ScalarType::integer(width, Signedness::Signed));
                (ty.into(), vec![word], is_fixed)
            }
        };
        let variable = Variable::new(&"this value".into(), ty, Storage::Constant(words));
        Ok(Selection {
            is_fixed,
            ..Selection::whole(Rc::new(variable))
        })
    }

    /// Which number `index` is. It should be in `valid`, but may miss that by up to `slack`.
    fn choose(
        &mut self,
        index: &Scalar,
        valid: RangeInclusive<i64>,
        slack: i64,
        span: Span,
    ) -> Fallible<Choices<i64>> {
        let (lowest, highest) = (*valid.start(), *valid.end());
        let possible = lowest - slack..=highest + slack;
        if let Some(value) = index.word.constant() {
            let number = i64::try_from(&value).ok();
            if !number.is_some_and(|number| valid.contains(&number)) {
                if index.is_fixed {
                    let message = format!(
                        "the index {value} is out of range: it must be from {lowest} to {highest}"
                    );
                    return Err(Diagnostic::at(span, message));
                }
                self.runtime_check(Hazard::Index, span, Lit::TRUE);
            }
            let chosen = number.filter(|number| possible.contains(number));
            return Ok(chosen
                .map(|number| (number, Lit::TRUE))
                .into_iter()
                .collect());
        }

        let count = possible.clone().count();
        self.charge(count, count * 4, span)?;
        let word_of = |number: i64| Word::from(&number.into());
        let mut choices = vec![];
        for number in possible {
            let is_chosen = self.draft.equal(&index.word, &word_of(number));
            if is_chosen != Lit::FALSE {
                choices.push((number, is_chosen));
            }
        }
        if self.settings.runtime_checks {
            let is_below = self.draft.less(&index.word, &word_of(lowest));
            let is_above = self.draft.less(&word_of(highest), &index.word);
            let is_outside = self.draft.or(is_below, is_above);
            self.runtime_check(Hazard::Index, span, is_outside);
        }
        Ok(choices)
    }

    fn index(&mut self, [base, index]: &[Expr; 2]) -> Fallible<Selection> {
        let mut place = self.place(base)?;
        let number = self.scalar(index)?;
        place.is_fixed &= number.is_fixed;
        let Some(row) = place.ty.row() else {
            let whole = place.integer("indexed like this", index.span)?;
            let (_, element) = whole.elements();
            let window = self.window(whole, &number, Direction::Up, 1, index.span)?;
            return Ok(place.narrowed(window, element));
        };

        // Only an imported array starts elsewhere than at 0, and it holds no structs.
        let first_indices = &place.variable.first_indices;
        let rank = first_indices.len().checked_sub(place.ty.sizes.len());
        let first = rank.map_or(0, |rank| first_indices[rank] as i64);
        let rows = self.choose(
            &number,
            first..=first + place.ty.sizes[0] as i64 - 1,
            0,
            index.span,
        )?;
        let mut words = vec![];
        for &(start, is_outer) in &place.words {
            for &(number, is_inner) in &rows {
                let offset = (number - first) as usize * row.words();
                words.push((start + offset, self.draft.and(is_outer, is_inner)));
            }
        }
        Ok(Selection {
            words,
            ty: row,
            ..place
        })
    }

    fn field(&mut self, base: &Expr, name: &Name) -> Fallible<Selection> {
        let mut place = self.place(base)?;
        if let Some(whole) = place.ty.as_scalar().cloned()
            && let Flavour::Fields(fields) = &whole.flavour
        {
            let PackedField { offset, ty, .. } = packed_field(fields, name)?.clone();
            let window = Window {
                starts: vec![(offset as i64, Lit::TRUE)],
                width: ty.width,
                whole,
            };
            return Ok(place.narrowed(window, ty));
        }
        let field = field_of(&place.ty, name)?;
        for (start, _) in &mut place.words {
            *start += field.offset;
        }
        place.ty = field.ty.clone();
        Ok(place)
    }

    /// The `count` bits or rows of `whole` that go from the one with `number` in `direction`.
    fn window(
        &mut self,
        whole: ScalarType,
        number: &Scalar,
        direction: Direction,
        count: usize,
        span: Span,
    ) -> Fallible<Window> {
        let (numbering, element) = whole.elements();
        let slack = count as i64 - 1;
        let last_start = (whole.width / element.width - count) as i64;
        let lowest = match direction {
            Direction::Up => numbering.lowest,
            Direction::Down => numbering.lowest + slack,
        };
        let mut starts = self.choose(number, lowest..=lowest + last_start, slack, span)?;
        for (start, _) in &mut starts {
            *start -= lowest;
            if numbering.reversed {
                *start = last_start - *start;
            }
            *start *= element.width as i64;
        }
        Ok(Window {
            whole,
            starts,
            width: count * element.width,
        })
    }

    fn slice(&mut self, [base, high, low]: &[Expr; 3], span: Span) -> Fallible<Selection> {
        let place = self.place(base)?;
        let whole = place.integer("sliced", span)?;
        let high = self.end_of_slice(&whole, high)?;
        let low = self.end_of_slice(&whole, low)?;
        if high < low {
            return Err(Diagnostic::at(span, "this slice is reversed")
                .help("put the most significant bit first"));
        }
        let width = (high - low) as usize + whole.elements().1.width;
        let window = Window {
            whole,
            starts: vec![(low, Lit::TRUE)],
            width,
        };
        Ok(place.narrowed(window, ScalarType::integer(width, Signedness::Unsigned)))
    }

    /// The position of the bit or the row that `end` numbers.
    fn end_of_slice(&mut self, whole: &ScalarType, end: &Expr) -> Fallible<i64> {
        let Some(number) = self.scalar(end)?.word.constant() else {
            let error = Diagnostic::at(end.span, "this must be a constant");
            return Err(error.help("for bits at a variable place, write `x[low +: width]`"));
        };
        let window = self.window(
            whole.clone(),
            &Scalar::number(&number),
            Direction::Up,
            1,
            end.span,
        )?;
        Ok(window.starts[0].0)
    }

    fn part(
        &mut self,
        direction: Direction,
        [base, start, width]: &[Expr; 3],
        span: Span,
    ) -> Fallible<Selection> {
        let mut place = self.place(base)?;
        let whole = place.integer("sliced", span)?;
        let number = self.scalar(start)?;
        place.is_fixed &= number.is_fixed;
        let count = self.constant(width)?;
        let most = whole.width / whole.elements().1.width;
        let Some(count) = usize::try_from(&count)
            .ok()
            .filter(|count| (1..=most).contains(count))
        else {
            let message = format!("the width of this part must be from 1 to {most}, not {count}");
            return Err(Diagnostic::at(width.span, message));
        };
        let window = self.window(whole, &number, direction, count, start.span)?;
        let bits = window.width;
        self.charge(
            window.starts.len() * bits / 8,
            3 * window.starts.len() * bits,
            span,
        )?;
        Ok(place.narrowed(window, ScalarType::integer(bits, Signedness::Unsigned)))
    }
}
