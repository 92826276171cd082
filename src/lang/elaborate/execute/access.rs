//! Reading and assigning a [`Selection`].

use std::rc::Rc;

use super::super::state::{Phase, Sight, Slot, Storage, Variable};
use super::super::value::Value;
use super::executor::Executor;
use super::place::{Selection, Window};
use crate::aig::{Aig, Lit, Signedness, Word};
use crate::circuit::{Reading, SignalId};
use crate::lang::syntax::ast::{Assignment, Expr, ExprKind, Scope};
use crate::source::{Diagnostic, Fallible, Span};

impl Executor<'_> {
    pub fn read(&mut self, expr: &Expr) -> Fallible<Value> {
        let place = self.place(expr)?;
        self.load(&place, expr.span)
    }

    /// One word of a variable, as this point of the program sees it.
    fn word_of(&mut self, variable: &Variable, offset: usize) -> Word {
        let (word, is_kept) = match variable.storage {
            Storage::Constant(ref words) => return words[offset].clone(),
            Storage::Passed(ref passed) => (passed.words[offset].clone(), true),
            Storage::Local(first) => {
                let is_outer = self
                    .keeper
                    .as_ref()
                    .is_some_and(|keeper| first < keeper.outer_locals);
                (
                    self.control.path.locals.get(first + offset).clone(),
                    is_outer,
                )
            }
            Storage::Wire(first) => (self.signal_word(first, offset, &Sight::CycleStart), false),
            Storage::Register(first) => {
                (self.signal_word(first, offset, &self.control.sight), false)
            }
            Storage::Counter(first) => (self.signal_word(first, offset, &self.control.sight), true),
        };
        if let Some(Slot::Signal(first)) = variable.storage.slot() {
            self.recorder.note_signal(SignalId(first.0 + offset));
        }
        match &mut self.keeper {
            Some(keeper) if is_kept => keeper.keep(&mut self.draft, &word),
            _ => word,
        }
    }

    fn signal_word(&self, first: SignalId, offset: usize, sight: &Sight) -> Word {
        let store = match sight {
            Sight::Latest => &self.control.path.signals,
            Sight::CycleStart => self.signals.cycle_start(),
            Sight::Frozen(store) => store,
        };
        store.get(first.0 + offset).clone()
    }

    fn load(&mut self, place: &Selection, span: Span) -> Fallible<Value> {
        let count = place.ty.words();
        let alternatives = place.words.len().saturating_sub(1);
        let bits = place
            .windows
            .first()
            .map_or(place.ty.bits(), |window| window.whole.width);
        self.charge((alternatives + 1) * count / 4, alternatives * bits, span)?;

        let mut words = vec![];
        for offset in 0..count {
            let mut options = vec![];
            for &(start, is_chosen) in &place.words {
                options.push((self.word_of(&place.variable, start + offset), is_chosen));
            }
            words.push(chosen(&mut self.draft, options));
        }
        for window in &place.windows {
            words[0] = extract(&mut self.draft, &words[0], window);
        }
        if let Some(ty) = place.ty.as_scalar()
            && !place.windows.is_empty()
        {
            // A field or a row may be signed.
            words[0] = words[0].wrap(ty.width, ty.signedness);
        }

        let storage = &place.variable.storage;
        if let Some(ty) = place.ty.as_scalar()
            && !matches!(storage, Storage::Constant(_))
        {
            self.recorder.note_reading(|| Reading {
                span,
                ty: Some(ty.clone()),
                word: words[0].clone(),
            });
        }
        let is_fixed = match *storage {
            Storage::Constant(_) => true,
            Storage::Local(first) => {
                words[0].is_constant() && self.unrolling.is_fixed_counter(Slot::Local(first))
            }
            _ => false,
        };
        Ok(Value::typed(&place.ty, words, is_fixed && place.is_fixed))
    }

    pub fn assign(
        &mut self,
        Assignment { target, op, value }: &Assignment,
        span: Span,
    ) -> Fallible<()> {
        self.journalled(|this| {
            if let ExprKind::List(parts) = &target.kind {
                return this.assign_parts(parts, value, span);
            }
            let place = this.target(target)?;
            let words = match *op {
                None => this.initialiser(value, &place.ty)?,
                Some(op) => {
                    let old = this.load(&place, target.span)?.into_scalar(target.span)?;
                    let operand = this.scalar(value)?;
                    let new = this.binary(op, &old, &operand, span)?;
                    this.stored(&new.into(), &place.ty, span)?
                }
            };
            this.write(&place, &words, span)
        })
    }

    pub fn assigns_register(&self, assignment: &Assignment) -> bool {
        let mut roots = assignment.target.roots();
        roots.any(|(name, scope)| {
            let variable = self.scopes.find(name, scope);
            variable.is_some_and(|variable| variable.storage.is_register())
        })
    }

    fn target(&mut self, target: &Expr) -> Fallible<Selection> {
        let place = self.place(target)?;
        if let Some(reason) = place.variable.read_only {
            let message = format!("`{}` cannot be assigned: {reason}", place.variable.name);
            return Err(Diagnostic::at(target.span, message));
        }
        Ok(place)
    }

    /// `{carry, sum} = value`. All indices and the value are read before any part is written.
    fn assign_parts(&mut self, parts: &[Expr], value: &Expr, span: Span) -> Fallible<()> {
        let mut places = vec![];
        for part in parts {
            let place = self.target(part)?;
            let Some(ty) = place.ty.as_scalar().cloned() else {
                let message = "a part of a concatenation cannot be an array or a struct";
                return Err(Diagnostic::at(part.span, message));
            };
            places.push((place, ty));
        }
        let whole = self.scalar(value)?.word;
        let mut above: usize = places.iter().map(|(_, ty)| ty.width).sum();
        for (place, ty) in places {
            let lowest = above - ty.width;
            let bits = (lowest..above).map(|bit| whole.bit(bit)).collect();
            self.write(&place, &[Word::new(bits, ty.signedness)], span)?;
            above = lowest;
        }
        Ok(())
    }

    /// Assigns a variable the value in its declaration.
    pub fn initialise(&mut self, variable: &Rc<Variable>, value: &Expr) -> Fallible<()> {
        self.journalled(|this| {
            let words = this.initialiser(value, &variable.ty)?;
            this.write(&Selection::whole(variable.clone()), &words, value.span)
        })
    }

    /// Assigns a variable the value of the one in scope that has its name.
    pub fn adopt(&mut self, variable: &Rc<Variable>, span: Span) -> Fallible<()> {
        self.journalled(|this| {
            let namesake = this.scopes.lookup(&variable.name, Scope::Innermost, span)?;
            let value = this.load(&Selection::whole(namesake), span)?;
            this.write(&Selection::whole(variable.clone()), value.words(), span)
        })
    }

    fn journalled(&mut self, assignment: impl FnOnce(&mut Self) -> Fallible<()>) -> Fallible<()> {
        self.recorder.begin_assignment();
        let result = assignment(self);
        self.recorder.end_assignment();
        result
    }

    /// Gives the slot of its first word, if it may be written here.
    fn writable(&mut self, variable: &Variable, span: Span) -> Fallible<Slot> {
        let name = &variable.name;
        let Some(first) = variable.storage.slot() else {
            return Err(Diagnostic::at(span, format!("`{name}` cannot be assigned")));
        };
        if self.unrolling.is_pure() && matches!(first, Slot::Signal(_)) {
            let error = Diagnostic::at(
                span,
                format!("a function with a result cannot assign `{name}`"),
            );
            return Err(error.help("only a `void` function may assign registers and wires"));
        }
        if let Slot::Signal(id) = first
            && self.domains.of_signal(id) != self.domains.current()
        {
            let message = format!("`{name}` belongs to a file with another clock");
            let help = "declare it in the file that assigns it; other files may read it";
            return Err(Diagnostic::at(span, message).help(help));
        }
        if matches!(variable.storage, Storage::Wire(_)) && self.control.phase == Phase::StartUp {
            let message = format!("start-up assigns the wire `{name}` for cycle 0 only");
            let help = "to define it for every cycle, give it a value in its declaration";
            self.warnings.add("start-up-wire", span, message, help);
        }
        Ok(first)
    }

    fn write(&mut self, place: &Selection, words: &[Word], span: Span) -> Fallible<()> {
        let first = self.writable(&place.variable, span)?;
        self.charge(place.words.len() * words.len() / 4, 0, span)?;
        for &(start, is_chosen) in &place.words {
            for (offset, word) in words.iter().enumerate() {
                let slot = first.plus(start + offset);
                let old = self.control.path.get(slot);
                let mut new = patch(&mut self.draft, old, &place.windows, word);
                if is_chosen != Lit::TRUE {
                    new = self.draft.select(is_chosen, &new, old);
                }
                self.control.path.set(slot, new);
                if let Slot::Signal(id) = slot
                    && self.recorder.has_journal()
                {
                    let reached = self.reached();
                    let happens = self.draft.and(reached, is_chosen);
                    self.recorder.note_write(
                        id,
                        span,
                        happens,
                        self.control.phase == Phase::StartUp,
                    );
                }
            }
        }
        Ok(())
    }
}

/// The one of `options` whose condition holds, or 0.
fn chosen(aig: &mut Aig, mut options: Vec<(Word, Lit)>) -> Word {
    if let [(_, Lit::TRUE)] = options[..] {
        return options.remove(0).0;
    }
    let mut sum = Word::zero();
    for (word, is_chosen) in options {
        let masked = word.map(|bit| aig.and(bit, is_chosen));
        sum = aig.bitwise(&sum, &masked, Aig::or);
    }
    sum
}

/// For each bit of a window that starts at `start`, its position in the whole, if it has one.
fn positions(window: &Window, start: i64) -> impl Iterator<Item = Option<usize>> {
    let inside = |position: i64| {
        usize::try_from(position)
            .ok()
            .filter(|&position| position < window.whole.width)
    };
    (start..start + window.width as i64).map(inside)
}

fn extract(aig: &mut Aig, whole: &Word, window: &Window) -> Word {
    let option = |&(start, is_chosen): &(i64, Lit)| {
        let bits = positions(window, start)
            .map(|position| position.map_or(Lit::FALSE, |position| whole.bit(position)));
        (Word::new(bits.collect(), Signedness::Unsigned), is_chosen)
    };
    chosen(aig, window.starts.iter().map(option).collect())
}

/// `old`, with `part` in the innermost of `windows`.
fn patch(aig: &mut Aig, old: &Word, windows: &[Window], part: &Word) -> Word {
    let Some((window, inner)) = windows.split_first() else {
        return part.clone();
    };
    let mut content = part.clone();
    if !inner.is_empty() {
        let old_content = extract(aig, old, window);
        content = patch(aig, &old_content, inner, part);
    }
    let mut bits = old.low_bits(window.whole.width);
    for &(start, is_chosen) in &window.starts {
        for (offset, position) in positions(window, start).enumerate() {
            if let Some(position) = position {
                bits[position] = aig.mux(is_chosen, content.bit(offset), bits[position]);
            }
        }
    }
    Word::new(bits, window.whole.signedness)
}
