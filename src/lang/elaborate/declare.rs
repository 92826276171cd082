//! Declarations: from a type as written to a variable with its bits.

use std::rc::Rc;

use num_bigint::BigInt;

use super::Purpose;
use super::elaborator::{Elaborator, Register, Storage, Variable};
use super::store::Slot;
use super::types::{Type, Value};
use crate::aig::{Lit, Reset, Signedness, Word};
use crate::circuit::{Flavour, Imported, Role, ScalarType, Signal};
use crate::lang::syntax::ast::{
    Class, Declaration, Enum, Expr, ExprKind, Name, ScalarSpec, Text, TypeSpec,
};
use crate::limits;
use crate::property::Hazard;
use crate::source::{Diagnostic, Fallible, Span};

const IS_CONSTANT: Option<&str> = Some("it is a constant");

impl Variable {
    pub fn new(
        name: &Text,
        ty: Type,
        storage: Storage,
        read_only: Option<&'static str>,
    ) -> Rc<Variable> {
        Rc::new(Variable {
            name: name.clone(),
            ty,
            storage,
            first_indices: vec![],
            read_only,
        })
    }
}

impl Elaborator<'_> {
    pub fn constant(&mut self, expr: &Expr) -> Fallible<BigInt> {
        self.scalar(expr)?
            .word
            .constant()
            .ok_or_else(|| Diagnostic::at(expr.span, "this must be a constant"))
    }

    fn size(&mut self, expr: &Expr, what: &str, limit: usize) -> Fallible<usize> {
        let value = self.constant(expr)?;
        let size = usize::try_from(&value)
            .ok()
            .filter(|size| (1..=limit).contains(size));
        size.ok_or_else(|| {
            Diagnostic::at(
                expr.span,
                format!("{what} must be from 1 to the limit of {limit}, not {value}"),
            )
        })
    }

    pub fn scalar_type(&mut self, spec: &ScalarSpec) -> Fallible<ScalarType> {
        let (width, signedness) = match spec {
            ScalarSpec::Bool => return Ok(ScalarType::BOOL),
            ScalarSpec::Enum(Name { text, span }) => {
                return self.enums.get(text).cloned().ok_or_else(|| {
                    Diagnostic::at(*span, format!("there is no enum `{text}` yet"))
                });
            }
            ScalarSpec::Int(width) => (width, Signedness::Signed),
            ScalarSpec::Uint(width) => (width, Signedness::Unsigned),
        };
        let width = width
            .as_ref()
            .map_or(Ok(self.settings.int_width), |width| {
                self.size(width, "a width", limits::TYPE_BITS)
            })?;
        Ok(ScalarType::integer(width, signedness))
    }

    /// `implied` are the sizes that `[]` stands for.
    pub fn type_of(&mut self, spec: &TypeSpec, implied: &[usize], span: Span) -> Fallible<Type> {
        let mut ty = Type::from(self.scalar_type(&spec.scalar)?);
        for (rank, size) in spec.sizes.iter().enumerate() {
            ty.sizes.push(match (size, implied.get(rank)) {
                (Some(size), _) => self.size(size, "the size of an array", limits::STATE_BITS)?,
                (None, Some(&size @ 1..)) => size,
                (None, _) => return Err(Diagnostic::at(span, "this array needs a size")),
            });
            ensure_bits(ty.elements() * ty.scalar.width, span)?;
        }
        self.charge(ty.elements() / 4, 0, span)?;
        Ok(ty)
    }

    pub fn declared_type(&mut self, declaration: &Declaration) -> Fallible<Type> {
        let listed = match declaration.value.as_ref().map(|value| &value.kind) {
            Some(ExprKind::List(items)) => vec![items.len()],
            _ => vec![],
        };
        self.type_of(&declaration.ty, &listed, declaration.name.span)
    }

    /// `word` as `ty` keeps it.
    pub fn wrapped(&mut self, word: &Word, ty: &ScalarType) -> Word {
        match ty.flavour {
            Flavour::Bool => self.aig.is_nonzero(word).into(),
            _ if word.width() <= ty.width && ty.signedness == Signedness::Signed => word.clone(),
            _ => word.wrap(ty.width, ty.signedness),
        }
    }

    /// The elements of `value`, assigned, passed or returned as `ty`.
    pub fn stored(&mut self, value: &Value, ty: &Type, span: Span) -> Fallible<Vec<Word>> {
        if value.sizes() != ty.sizes {
            let given = Type {
                scalar: ty.scalar.clone(),
                sizes: value.sizes().to_vec(),
            };
            return Err(Diagnostic::at(
                span,
                format!("this is {}, where {} is needed", given.shape(), ty.shape()),
            ));
        }
        let store = |word: &Word| {
            let kept = self.wrapped(word, &ty.scalar);
            if self.settings.runtime_checks
                && ty.scalar.signedness == Signedness::Signed
                && kept != *word
            {
                let fits = self.aig.equal(&kept, word);
                self.runtime_check(Hazard::Overflow, span, !fits);
            }
            kept
        };
        Ok(value.words().iter().map(store).collect())
    }

    /// The elements of `expr`, which may be a `{…}` list, as `ty`. As in C, missing ones are 0.
    pub fn initialiser(&mut self, expr: &Expr, ty: &Type) -> Fallible<Vec<Word>> {
        let ExprKind::List(items) = &expr.kind else {
            let value = self.value(expr)?;
            return self.stored(&value, ty, expr.span);
        };
        if ty.sizes.is_empty() {
            return Err(Diagnostic::at(
                expr.span,
                "a list in braces is for an array, and this is a single value",
            ));
        }
        let mut words = vec![];
        let row = Type {
            scalar: ty.scalar.clone(),
            sizes: ty.sizes[1..].to_vec(),
        };
        for item in items {
            if matches!(item.kind, ExprKind::List(_)) {
                words.resize(words.len().next_multiple_of(row.elements()), Word::zero());
                words.extend(self.initialiser(item, &row)?);
            } else {
                let value = self.value(item)?;
                let as_type = if value.sizes().is_empty() {
                    ty.scalar.clone().into()
                } else {
                    row.clone()
                };
                words.extend(self.stored(&value, &as_type, item.span)?);
            }
            if words.len() > ty.elements() {
                return Err(Diagnostic::at(
                    item.span,
                    format!("this is one value too many for {}", ty.shape()),
                ));
            }
        }
        words.resize(ty.elements(), Word::zero());
        Ok(words)
    }

    /// Any value of `ty`, and the inputs that pick it. An enum takes only the values that it names.
    fn any_value(&mut self, ty: &ScalarType) -> (Word, Vec<Lit>) {
        let bits = self.inputs(ty.width);
        let word = Word::new(bits.clone(), ty.signedness);
        let Some((_, fallback)) = ty.members().first() else {
            return (word, bits);
        };
        let named: Vec<Lit> = ty
            .members()
            .iter()
            .map(|(_, member)| self.aig.equal(&word, &member.into()))
            .collect();
        let is_named = self.aig.any(named);
        (self.aig.select(is_named, &word, &fallback.into()), bits)
    }

    pub fn declare_enum(&mut self, declared: &Enum) -> Fallible<()> {
        let mut members: Vec<(Text, BigInt)> = vec![];
        let bind = |elaborator: &mut Self, (name, value): &(Text, BigInt), ty: ScalarType| {
            let storage = Storage::Constant(vec![value.into()]);
            elaborator.globals.insert(
                name.clone(),
                Variable::new(name, ty.into(), storage, IS_CONSTANT),
            );
        };
        for (name, value) in &declared.members {
            let next = members.last().map_or(BigInt::ZERO, |(_, last)| last + 1);
            members.push((
                name.text.clone(),
                value
                    .as_ref()
                    .map_or(Ok(next), |value| self.constant(value))?,
            ));
            bind(
                self,
                &members[members.len() - 1],
                ScalarType::integer(self.settings.int_width, Signedness::Signed),
            );
        }
        let words = || members.iter().map(|(_, value)| Word::from(value));
        let is_signed = words().any(|word| word.sign() == Lit::TRUE);
        let widest = words().map(|word| word.width()).max().unwrap_or(1);
        let ty = ScalarType {
            width: (widest - usize::from(!is_signed)).max(1),
            signedness: if is_signed {
                Signedness::Signed
            } else {
                Signedness::Unsigned
            },
            flavour: Flavour::Enum(members.clone().into()),
        };
        members
            .iter()
            .for_each(|member| bind(self, member, ty.clone()));
        match &declared.name {
            Some(name) if self.enums.insert(name.text.clone(), ty).is_some() => Err(
                Diagnostic::at(name.span, format!("`{}` is declared twice", name.text)),
            ),
            _ => Ok(()),
        }
    }

    /// `replacement` is the value that `-D` gives it.
    pub fn global_constant(
        &mut self,
        declaration: &Declaration,
        replacement: Option<&Expr>,
    ) -> Fallible<Rc<Variable>> {
        let (name, ty) = (&declaration.name, self.declared_type(declaration)?);
        if let Some(replacement) = replacement {
            let value = self.constant(replacement)?;
            if !ty.scalar.holds(&value) {
                return Err(Diagnostic::at(
                    replacement.span,
                    format!("{value} does not fit the type of `{}`", name.text),
                ));
            }
        }
        let value = replacement.or(declaration.value.as_ref());
        let value = value.ok_or_else(|| {
            Diagnostic::at(name.span, "a constant needs a value")
                .help("give it one here, or with `-D`")
        })?;
        let words = self.initialiser(value, &ty)?;
        if !words.iter().all(Word::is_constant) {
            return Err(Diagnostic::at(value.span, "this must be a constant")
                .help("a value that changes is a `wire`"));
        }
        Ok(Variable::new(
            &name.text,
            ty,
            Storage::Constant(words),
            IS_CONSTANT,
        ))
    }

    /// A register or a wire. No local may be live.
    pub fn signal(
        &mut self,
        declaration: &Declaration,
        signal_name: &str,
    ) -> Fallible<Rc<Variable>> {
        let (name, ty) = (&declaration.name, self.declared_type(declaration)?);
        self.state_bits += ty.elements() * ty.scalar.width;
        ensure_bits(self.state_bits, name.span)?;
        self.charge(0, 3 * ty.elements() * ty.scalar.width, name.span)?;
        let first_slot = self.signals.len();
        let role = if declaration.class == Class::Wire {
            Role::Wire
        } else {
            Role::Register
        };
        for element in 0..ty.elements() {
            let (unset_value, mut free_bits) = self.any_value(&ty.scalar);
            let visible = self.inputs(ty.scalar.width);
            let word = Word::new(visible.clone(), ty.scalar.signedness);
            if role == Role::Register {
                let latches = visible
                    .iter()
                    .map(|_| self.aig.latch(Reset::Free))
                    .collect();
                self.registers.push(Register {
                    slot: self.signals.len(),
                    latches,
                    visible,
                    unset: std::mem::take(&mut free_bits),
                });
            }
            let name = element_name(signal_name, &ty.sizes, element);
            self.add_signal(
                Signal {
                    name,
                    role,
                    ty: ty.scalar.clone(),
                    word,
                    free_bits,
                },
                unset_value,
                Some(declaration.name.span),
            );
        }
        Ok(match role {
            Role::Register => Variable::new(&name.text, ty, Storage::Register(first_slot), None),
            _ => {
                let read_only = declaration
                    .value
                    .as_ref()
                    .map(|_| "its declaration defines it for every cycle");
                Variable::new(&name.text, ty, Storage::Wire(first_slot), read_only)
            }
        })
    }

    fn add_signal(&mut self, signal: Signal, unassigned: Word, span: Option<Span>) {
        self.cycle_start.push(signal.word.clone());
        self.path.store.push(unassigned.clone());
        self.unassigned.push(unassigned);
        self.signals.push(signal);
        self.signal_spans.push(span);
    }

    /// The draft must be a copy of the imported circuit, with no signals yet.
    pub fn import(&mut self, imported: &Imported) {
        for signal in &imported.signals {
            let mut signal = signal.clone();
            if self.settings.purpose == Purpose::MonitorsOnly {
                signal.word = Word::new(self.inputs(signal.ty.width), signal.ty.signedness);
            }
            self.add_signal(signal.clone(), signal.word, None);
        }
        for variable in &imported.variables {
            let sizes = variable
                .indices
                .iter()
                .map(ExactSizeIterator::len)
                .collect();
            let declared = Variable {
                name: variable.name.clone(),
                ty: Type {
                    scalar: self.signals[variable.first_signal].ty.clone(),
                    sizes,
                },
                storage: Storage::Wire(variable.first_signal),
                first_indices: variable
                    .indices
                    .iter()
                    .map(|indices| indices.start)
                    .collect(),
                read_only: Some("it belongs to the imported design, which properties only watch"),
            };
            self.globals
                .insert(variable.name.clone(), Rc::new(declared));
        }
        for (name, ty, word) in &imported.constants {
            let ty = ty.clone();
            self.globals.insert(
                name.clone(),
                Variable::new(
                    name,
                    ty.into(),
                    Storage::Constant(vec![word.clone()]),
                    IS_CONSTANT,
                ),
            );
        }
    }

    /// A plain C temporary.
    pub fn declare_local(&mut self, declaration: &Declaration) -> Fallible<()> {
        let ty = self.declared_type(declaration)?;
        let words = match &declaration.value {
            Some(value) => self.initialiser(value, &ty)?,
            None if declaration.class == Class::Constant => {
                return Err(Diagnostic::at(
                    declaration.name.span,
                    "a constant needs a value",
                ));
            }
            None => (0..ty.elements())
                .map(|_| self.any_value(&ty.scalar).0)
                .collect(),
        };
        let read_only = IS_CONSTANT.filter(|_| declaration.class == Class::Constant);
        let is_fixed =
            read_only.is_some() && self.undecided == 0 && words.iter().all(Word::is_constant);
        let storage = if is_fixed {
            Storage::Constant(words)
        } else {
            Storage::Local(self.push_words(words))
        };
        self.locals.push(Variable::new(
            &declaration.name.text,
            ty,
            storage,
            read_only,
        ));
        Ok(())
    }

    pub fn push_words(&mut self, words: Vec<Word>) -> Slot {
        let first = self.path.store.end();
        words
            .into_iter()
            .for_each(|word| self.path.store.push(word));
        first
    }
}

fn ensure_bits(bits: usize, span: Span) -> Fallible<()> {
    if bits > limits::STATE_BITS {
        return Err(Diagnostic::at(
            span,
            format!(
                "the variables are past the limit of {} bits",
                limits::STATE_BITS
            ),
        ));
    }
    Ok(())
}

fn element_name(array: &str, sizes: &[usize], mut element: usize) -> String {
    let mut indices = String::new();
    for size in sizes.iter().rev() {
        indices.insert_str(0, &format!("[{}]", element % size));
        element /= size;
    }
    format!("{array}{indices}")
}
