//! Variables, their elements and their bits: reading them and assigning them.
//!
//! A variable index makes a choice between positions. Out of range none is chosen, so that a read
//! gives 0 and a write changes nothing.

use std::rc::Rc;

use super::Purpose;
use super::elaborator::{Elaborator, Phase, Sight, Storage, Variable};
use super::expr::as_scalar;
use super::store::Slot;
use super::types::{Scalar, Type, Value};
use crate::aig::{Aig, Lit, Signedness, Word};
use crate::circuit::{Flavour, Reading, ScalarType, SignalId, Write};
use crate::lang::syntax::ast::{Assignment, Expr, ExprKind};
use crate::property::Hazard;
use crate::source::{Diagnostic, Fallible, Span};

/// Positions, each with the condition on which it is meant. At most one condition holds.
type Choices = Vec<(usize, Lit)>;

struct Place {
    variable: Rc<Variable>,
    /// What is left of the variable's type.
    ty: Type,
    /// Where the part starts, in elements.
    elements: Choices,
    /// If the part is some bits of an element: where they start.
    bits: Option<Choices>,
    is_fixed: bool,
}

impl Place {
    fn whole(variable: Rc<Variable>) -> Place {
        Place {
            ty: variable.ty.clone(),
            variable,
            elements: vec![(0, Lit::TRUE)],
            bits: None,
            is_fixed: true,
        }
    }
}

impl Elaborator<'_> {
    fn place(&mut self, expr: &Expr) -> Fallible<Place> {
        self.nested(expr.span, |this| match &expr.kind {
            ExprKind::Name(name, scope) => this.lookup(name, *scope, expr.span).map(Place::whole),
            ExprKind::Index(parts) => this
                .place(&parts[0])
                .and_then(|place| this.index(place, &parts[1])),
            ExprKind::Slice(parts) => this
                .place(&parts[0])
                .and_then(|place| this.slice(place, parts, expr.span)),
            _ => {
                let value = this.value(expr)?;
                let width = value.words()[0].width().max(this.settings.int_width);
                let scalar = value
                    .scalar_type()
                    .cloned()
                    .unwrap_or(ScalarType::integer(width, Signedness::Signed));
                let (ty, storage) = (
                    Type {
                        scalar,
                        sizes: value.sizes().to_vec(),
                    },
                    Storage::Constant(value.words().to_vec()),
                );
                let is_fixed = matches!(value, Value::Scalar(Scalar { is_fixed: true, .. }));
                Ok(Place {
                    is_fixed,
                    ..Place::whole(Variable::new(&"this value".into(), ty, storage, None))
                })
            }
        })
    }

    /// Which of the `count` numbers from `lowest` the index is, as distances from `lowest`.
    fn choose(
        &mut self,
        index: &Scalar,
        lowest: i64,
        count: usize,
        span: Span,
    ) -> Fallible<Choices> {
        let Some(value) = index.word.constant() else {
            self.charge(count, count * 4, span)?;
            let number = |position: usize| Word::from(&(lowest + position as i64).into());
            let choices: Choices = (0..count)
                .map(|position| (position, self.aig.equal(&index.word, &number(position))))
                .collect();
            if self.settings.runtime_checks {
                let outside = [
                    self.aig.less(&index.word, &number(0)),
                    self.aig.less(&number(count - 1), &index.word),
                ];
                let outside = self.aig.any(outside);
                self.runtime_check(Hazard::Index, span, outside);
            }
            return Ok(choices
                .into_iter()
                .filter(|&(_, chosen)| chosen != Lit::FALSE)
                .collect());
        };
        match usize::try_from(&value - lowest)
            .ok()
            .filter(|&position| position < count)
        {
            Some(position) => Ok(vec![(position, Lit::TRUE)]),
            None if index.is_fixed => Err(Diagnostic::at(
                span,
                format!(
                    "the index {value} is out of range: it must be from {lowest} to {}",
                    lowest + count as i64 - 1
                ),
            )),
            None => {
                self.runtime_check(Hazard::Index, span, Lit::TRUE);
                Ok(vec![])
            }
        }
    }

    /// Each of `outer`, moved on by each of `inner` times `stride`.
    fn refine(&mut self, outer: &Choices, inner: &Choices, stride: usize) -> Choices {
        let pairs = outer
            .iter()
            .flat_map(|outer| inner.iter().map(move |inner| (outer, inner)));
        pairs
            .map(|(&(start, one), &(offset, other))| {
                (start + offset * stride, self.aig.and(one, other))
            })
            .collect()
    }

    fn index(&mut self, mut place: Place, index: &Expr) -> Fallible<Place> {
        let value = self.scalar(index)?;
        place.is_fixed &= value.is_fixed;
        if place.ty.sizes.is_empty() {
            let bit = self.bit_position(&place, &value, index.span)?;
            return Ok(self.narrow(place, &bit, ScalarType::BOOL));
        }
        let first = place
            .variable
            .first_indices
            .get(place.variable.ty.sizes.len() - place.ty.sizes.len())
            .map_or(0, |&first| first as i64);
        let count = place.ty.sizes.remove(0);
        let chosen = self.choose(&value, first, count, index.span)?;
        place.elements = self.refine(&place.elements, &chosen, place.ty.elements());
        Ok(place)
    }

    fn bit_position(&mut self, place: &Place, number: &Scalar, span: Span) -> Fallible<Choices> {
        let ty = &place.ty.scalar;
        if ty.flavour == Flavour::Bool {
            return Err(Diagnostic::at(
                span,
                format!(
                    "this indexes a `bool` of `{}`, which has no parts",
                    place.variable.name
                ),
            ));
        }
        let mut choices = self.choose(number, ty.numbering().lowest, ty.width, span)?;
        if ty.numbering().reversed {
            choices
                .iter_mut()
                .for_each(|(position, _)| *position = ty.width - 1 - *position);
        }
        Ok(choices)
    }

    fn slice(&mut self, place: Place, [_, high, low]: &[Expr; 3], span: Span) -> Fallible<Place> {
        if !place.ty.sizes.is_empty() {
            return Err(Diagnostic::at(
                span,
                format!(
                    "only an integer can be sliced, and this is {}",
                    place.ty.shape()
                ),
            ));
        }
        let mut position = |end: &Expr| {
            let number = Scalar {
                word: (&self.constant(end)?).into(),
                ty: None,
                is_fixed: true,
            };
            Ok(self.bit_position(&place, &number, end.span)?[0].0)
        };
        let (high, low) = (position(high)?, position(low)?);
        if high < low {
            return Err(Diagnostic::at(span, "this slice is reversed")
                .help("put the most significant bit first"));
        }
        Ok(self.narrow(
            place,
            &vec![(low, Lit::TRUE)],
            ScalarType::integer(high - low + 1, Signedness::Unsigned),
        ))
    }

    fn narrow(&mut self, place: Place, starts: &Choices, ty: ScalarType) -> Place {
        let bits = self.refine(
            place.bits.as_ref().unwrap_or(&vec![(0, Lit::TRUE)]),
            starts,
            1,
        );
        Place {
            bits: Some(bits),
            ty: ty.into(),
            ..place
        }
    }

    fn element(&mut self, variable: &Variable, element: usize) -> Word {
        let (store, slot) = match (&variable.storage, &self.sight) {
            (Storage::Constant(words) | Storage::Passing(words, _), _) => {
                return words[element].clone();
            }
            (Storage::Local(slot), _) | (Storage::Register(slot), Sight::Latest) => {
                (&self.path.store, slot + element)
            }
            (Storage::Wire(slot), _) | (Storage::Register(slot), Sight::CycleStart) => {
                (&self.cycle_start, slot + element)
            }
            (Storage::Register(slot), Sight::Frozen(store)) => (store, slot + element),
        };
        if let Some(signals) = self
            .signals_read
            .as_mut()
            .filter(|_| slot < self.signals.len())
        {
            signals.push(SignalId(slot));
        }
        store.get(slot).clone()
    }

    /// The one of `options` that is chosen, or 0.
    fn chosen(
        &mut self,
        choices: &Choices,
        mut option: impl FnMut(&mut Self, usize) -> Word,
    ) -> Word {
        if let [(only, Lit::TRUE)] = choices[..] {
            return option(self, only);
        }
        choices
            .iter()
            .fold(Word::zero(), |sum, &(position, chosen)| {
                let masked = option(self, position).map(|bit| self.aig.and(bit, chosen));
                self.aig.bitwise(&sum, &masked, Aig::or)
            })
    }

    fn load(&mut self, place: &Place, span: Span) -> Fallible<Value> {
        let (variable, count) = (&place.variable, place.ty.elements());
        let options = place.elements.len().saturating_sub(1) * count;
        self.charge(
            (options + count) / 4,
            options * variable.ty.scalar.width,
            span,
        )?;
        let mut words: Vec<Word> = (0..count)
            .map(|offset| {
                self.chosen(&place.elements, |this, start| {
                    this.element(variable, start + offset)
                })
            })
            .collect();
        if let Some(bits) = &place.bits {
            words[0] = self.chosen(bits, |_, low| {
                words[0]
                    .shifted_right(low)
                    .wrap(place.ty.scalar.width, Signedness::Unsigned)
            });
        }
        let is_fixed = match variable.storage {
            Storage::Constant(_) => true,
            Storage::Local(slot) => {
                self.undecided == 0 && self.is_counter(slot) && words[0].is_constant()
            }
            Storage::Register(_) | Storage::Wire(_) | Storage::Passing(..) => false,
        };
        if let (Some(readings), false, [word]) = (
            &mut self.readings,
            matches!(variable.storage, Storage::Constant(_)),
            &words[..],
        ) {
            readings.push(Reading {
                span,
                ty: Some(place.ty.scalar.clone()),
                word: word.clone(),
            });
        }
        Ok(Value::typed(
            place.ty.clone(),
            words,
            is_fixed && place.is_fixed,
        ))
    }

    fn is_counter(&self, slot: Slot) -> bool {
        self.turns
            .iter()
            .rev()
            .take(64)
            .any(|turn| turn.counter == Some(slot))
    }

    pub fn read(&mut self, expr: &Expr) -> Fallible<Value> {
        self.place(expr)
            .and_then(|place| self.load(&place, expr.span))
    }

    pub fn assign(&mut self, assignment: &Assignment, span: Span) -> Fallible<()> {
        self.journalled(|this| {
            let place = this.place(&assignment.target)?;
            if let Some(reason) = place.variable.read_only {
                return Err(Diagnostic::at(
                    assignment.target.span,
                    format!("`{}` cannot be assigned: {reason}", place.variable.name),
                ));
            }
            let words = match assignment.op {
                None => this.initialiser(&assignment.value, &place.ty)?,
                Some(op) => {
                    let old = as_scalar(
                        this.load(&place, assignment.target.span)?,
                        assignment.target.span,
                    )?;
                    let operand = this.scalar(&assignment.value)?;
                    let new = this.binary(op, &old, &operand, span)?;
                    this.stored(&Value::Scalar(new), &place.ty, span)?
                }
            };
            this.write(&place, &words, span)
        })
    }

    /// Assigns a variable the value in its declaration.
    pub fn initialise(&mut self, variable: &Rc<Variable>, value: &Expr) -> Fallible<()> {
        self.journalled(|this| {
            let words = this.initialiser(value, &variable.ty)?;
            this.write(&Place::whole(variable.clone()), &words, value.span)
        })
    }

    fn journalled(&mut self, assignment: impl FnOnce(&mut Self) -> Fallible<()>) -> Fallible<()> {
        let outer = std::mem::replace(
            &mut self.readings,
            (self.settings.purpose == Purpose::Debug).then(Vec::new),
        );
        let result = assignment(self);
        self.readings = outer;
        result
    }

    fn write(&mut self, place: &Place, words: &[Word], span: Span) -> Fallible<()> {
        let (variable, name) = (&place.variable, &place.variable.name);
        let (Storage::Local(first) | Storage::Register(first) | Storage::Wire(first)) =
            variable.storage
        else {
            return Ok(());
        };
        if !matches!(variable.storage, Storage::Local(_))
            && self.activation.is_some_and(|activation| activation.is_pure)
        {
            let error = Diagnostic::at(
                span,
                format!("a function with a result cannot assign `{name}`"),
            );
            return Err(error.help("only a `void` function may assign registers and wires"));
        }
        if matches!(variable.storage, Storage::Wire(_)) && self.phase == Phase::StartUp {
            let message = format!("start-up assigns the wire `{name}` for cycle 0 only");
            self.warn(
                "start-up-wire",
                span,
                message,
                "to define it for every cycle, give it a value in its declaration",
            );
        }
        self.timed_statements += usize::from(matches!(variable.storage, Storage::Register(_)));
        self.charge(place.elements.len() * words.len() / 4, 0, span)?;
        for &(start, chosen) in &place.elements {
            for (slot, word) in (first + start..).zip(words) {
                let old = self.path.store.get(slot).clone();
                let new = place
                    .bits
                    .as_ref()
                    .map_or_else(|| word.clone(), |bits| self.patch(&old, bits, word, place));
                let new = if chosen == Lit::TRUE {
                    new
                } else {
                    self.aig.select(chosen, &new, &old)
                };
                self.path.store.set(slot, new);
                if let Some(readings) = self.readings.clone().filter(|_| slot < self.signals.len())
                {
                    let (reached, at_start_up) = (self.reached(), self.phase == Phase::StartUp);
                    let happens = self.aig.and(reached, chosen);
                    self.journal.writes.push(Write {
                        signal: SignalId(slot),
                        span,
                        happens,
                        at_start_up,
                        readings,
                    });
                }
            }
        }
        Ok(())
    }

    /// `old`, with `part` in the bits that start at the chosen one of `starts`.
    fn patch(&mut self, old: &Word, starts: &Choices, part: &Word, place: &Place) -> Word {
        let whole = &place.variable.ty.scalar;
        let mut bits = old.low_bits(whole.width);
        for &(low, chosen) in starts {
            for (offset, bit) in bits[low..][..place.ty.scalar.width].iter_mut().enumerate() {
                *bit = self.aig.mux(chosen, part.bit(offset), *bit);
            }
        }
        Word::new(bits, whole.signedness)
    }
}
