//! What the generator knows of the program so far, and how it draws.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;
use std::rc::Rc;

use super::constructs::Construct;
use super::place::{Context, Level, Nest, Place, Process};
use crate::oracles::programs::tree::{Class, Expr, Function, Item, Variable};
use crate::oracles::programs::types::Type;
use crate::oracles::tape::Tape;

#[derive(Clone, Copy, PartialEq)]
pub enum Purpose {
    OneRun,
    /// The manual then settles when each operation that can go wrong is reached.
    RuntimeChecks,
    /// So few bits are free that all runs can be tried.
    AllRuns,
}

/// Which constructs stand where.
pub type Drawn = BTreeSet<(Construct, Context, Nest, Process)>;

/// A fixed index must be in range, and a shift by a fixed amount is exact.
#[derive(Clone, Copy, PartialEq)]
pub enum Fixedness {
    Fixed,
    Varying,
    /// It depends on the caller, or on how far constants are folded.
    Either,
}

#[derive(Clone)]
pub struct Visible {
    pub variable: Rc<Variable>,
    /// The rank of a wire, or the level at which a local is declared.
    pub level: Level,
    pub is_writable: bool,
    pub fixedness: Fixedness,
    /// How many scopes are round its declaration.
    pub scopes: usize,
}

#[derive(Clone)]
pub struct Callable {
    pub id: u32,
    pub function: Rc<Function>,
    pub kind: Construct,
    /// That of its body.
    pub place: Place,
    /// Its first parameter then counts the calls that are left.
    pub recurses: bool,
    pub cost: usize,
}

pub struct Generator<'a> {
    pub tape: &'a mut Tape,
    pub purpose: Purpose,
    pub process: Process,
    /// Lines name directives without a label, so those all stand in one file.
    pub is_first_file: bool,
    /// How many are open.
    pub scopes: usize,
    pub int_width: usize,
    pub items: Vec<Item>,
    pub defines: Vec<(String, usize)>,
    pub drawn: Drawn,
    /// Drawn far more often in this program, so that rare constructs meet each other.
    pub favourites: Vec<Construct>,
    /// Innermost last. The first two are an input bit and a register, which nothing shadows.
    pub visible: Vec<Visible>,
    pub callables: Vec<Callable>,
    /// The types that have been declared, and a few arrays, each with an id.
    pub types: Vec<(u32, Type)>,
    /// Constants that may be sizes, with their values.
    pub sizes: Vec<(Rc<Variable>, usize)>,
    /// That of the function being drawn.
    pub result: Option<Type>,
    /// About how many operators there are after unrolling.
    pub cost: usize,
}

impl Generator<'_> {
    pub fn piece<T>(&mut self, kind: &'static str, draw: impl FnOnce(&mut Self) -> T) -> T {
        self.tape.enter(kind);
        let piece = draw(self);
        self.tape.leave();
        piece
    }

    /// Shrinking may make the list shorter than `lengths` says.
    pub fn list<T>(
        &mut self,
        kind: &'static str,
        lengths: RangeInclusive<usize>,
        mut draw: impl FnMut(&mut Self) -> T,
    ) -> Vec<T> {
        let length = self.tape.enter_list(kind, lengths);
        let list = (0..length)
            .map(|_| self.piece("entry", &mut draw))
            .collect();
        self.tape.leave();
        list
    }

    pub fn construct(
        &mut self,
        constructs: &[(Construct, u32)],
        place: Place,
        is_allowed: impl Fn(&Self, Construct) -> bool,
    ) -> Construct {
        let mut allowed = constructs.to_vec();
        allowed.retain(|(construct, _)| is_allowed(self, *construct));
        let boost = |it| if self.favourites.contains(&it) { 6 } else { 1 };
        let options: Vec<_> = allowed
            .iter()
            .map(|&(it, weight)| (it as u32, weight * boost(it)))
            .collect();
        let (construct, _) = allowed[self.tape.weighted(&options)];
        self.note(construct, place);
        construct
    }

    pub fn note(&mut self, construct: Construct, place: Place) {
        self.drawn
            .insert((construct, place.context, place.nest, self.process));
    }

    /// One of `options`, which `id` tells apart.
    pub fn pick<T>(&mut self, mut options: Vec<T>, id: impl Fn(&T) -> u32) -> T {
        let tags: Vec<_> = options.iter().map(|option| (id(option), 1)).collect();
        options.swap_remove(self.tape.weighted(&tags))
    }

    /// Locals are favoured, as there are few of them among many globals.
    pub fn pick_variable(&mut self, options: &[Visible]) -> Rc<Variable> {
        let weight = |it: &Variable| if it.class == Class::Local { 3 } else { 1 };
        let tags: Vec<_> = options
            .iter()
            .map(|it| (it.variable.id, weight(&it.variable)))
            .collect();
        options[self.tape.weighted(&tags)].variable.clone()
    }

    pub fn name(&mut self, prefix: &str) -> String {
        format!("{prefix}{}", self.tape.fresh_id())
    }

    pub fn variable(&mut self, prefix: &str, ty: Type, class: Class) -> Rc<Variable> {
        let id = self.tape.fresh_id();
        Rc::new(Variable {
            id,
            name: format!("{prefix}{id}"),
            ty,
            class,
        })
    }

    pub fn reveal(&mut self, variable: &Rc<Variable>, level: Level, is_writable: bool) {
        let fixedness = match variable.class {
            Class::Constant => Fixedness::Fixed,
            _ => Fixedness::Varying,
        };
        self.visible.push(Visible {
            variable: variable.clone(),
            level,
            is_writable,
            fixedness,
            scopes: self.scopes,
        });
    }

    /// Only its loop or its recursion changes it, so that they end.
    pub fn reveal_counter(&mut self, counter: &Rc<Variable>, fixedness: Fixedness) {
        let variable = counter.clone();
        self.visible.push(Visible {
            variable,
            level: 0,
            is_writable: false,
            fixedness,
            scopes: self.scopes,
        });
    }

    pub fn scope<T>(&mut self, draw: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.visible.clone();
        self.scopes += 1;
        let inner = draw(self);
        self.scopes -= 1;
        self.visible = outer;
        inner
    }

    /// Whether the program has `word` as a name, which takes it from the language.
    pub fn has_as_name(&self, word: &str) -> bool {
        self.visible[1].variable.name == word
    }

    /// For an expression of which the manual does not say in which cycles it is worked out.
    pub fn without_effects(&self, place: Place) -> Place {
        Place {
            may_direct: false,
            may_go_wrong: self.purpose != Purpose::RuntimeChecks,
            ..place
        }
    }

    pub fn input_bit(&self) -> Expr {
        Expr::read(&self.visible[0].variable)
    }

    pub fn readable(&self, place: Place, is_wanted: &dyn Fn(&Type) -> bool) -> Vec<Visible> {
        let is_readable =
            |it: &&Visible| it.variable.class != Class::Wire || it.level < place.level;
        let readable = self.visible.iter().filter(is_readable);
        readable
            .filter(|it| it.variable.ty.contains(is_wanted))
            .cloned()
            .collect()
    }

    /// Registers and locals.
    pub fn assignable(&self, place: Place, is_wanted: &dyn Fn(&Type) -> bool) -> Vec<Visible> {
        let is_assignable = |it: &&Visible| match it.variable.class {
            Class::Register => place.may_store,
            Class::Local => it.level == place.level,
            Class::Constant | Class::Wire => false,
        };
        let assignable = self
            .visible
            .iter()
            .filter(|it| it.is_writable)
            .filter(is_assignable);
        assignable
            .filter(|it| it.variable.ty.contains(is_wanted))
            .cloned()
            .collect()
    }

    pub fn drivable(&self, place: Place) -> Vec<Visible> {
        let wires = self
            .visible
            .iter()
            .filter(|it| it.variable.class == Class::Wire);
        let may_drive =
            |it: &&Visible| place.may_drive && it.is_writable && it.level >= place.level;
        wires.filter(may_drive).cloned().collect()
    }

    /// The functions that may be called at `place`, and whose result is wanted.
    pub fn callable(
        &self,
        place: Place,
        is_wanted: &dyn Fn(Option<&Type>) -> bool,
    ) -> Vec<Callable> {
        /// Keeps the circuits small.
        const MOST_COST: usize = 1200;
        let is_callable = |it: &&Callable| {
            let body = it.place;
            let fits_time = match it.kind {
                Construct::UntimedFunction => !place.may_take_cycles(),
                Construct::WaitingFunction => place.may_wait,
                _ => true,
            };
            fits_time
                && place.may_go_wrong
                && body.level <= place.level
                && (it.function.result.is_some() || body.ceiling <= place.ceiling)
                && (!body.may_drive || place.may_drive && body.level == place.level)
                && (!body.may_store || place.may_store)
                && (!body.may_direct || place.may_direct)
                && it.cost * place.copies <= MOST_COST
        };
        let callable = self.callables.iter().filter(is_callable);
        callable
            .filter(|it| is_wanted(it.function.result.as_ref()))
            .cloned()
            .collect()
    }
}
