//! Declarations of constants, signals and temporaries.

use super::super::state::{Slot, Storage, Variable, any_value};
use super::super::types::{Element, Type};
use super::executor::Executor;
use super::type_specs::ensure_bits;
use crate::aig::Word;
use crate::circuit::{Imported, Role, SignalId};
use crate::lang::elaborate::settings::Purpose;
use crate::lang::syntax::ast::{Class, Declaration, Expr, ExprKind, Name};
use crate::source::{Diagnostic, Fallible};

/// An input, a placeholder and a latch.
const NODES_FOR_A_BIT: usize = 3;

impl Executor<'_> {
    /// `replacement` is the value that `-D` gives it.
    pub fn named_constant(
        &mut self,
        declaration: &Declaration,
        replacement: Option<&Expr>,
    ) -> Fallible<Variable> {
        let name = &declaration.name;
        let ty = self.declared_type(declaration)?;
        if let (Some(replacement), Some(scalar)) = (replacement, ty.as_scalar()) {
            let value = self.constant(replacement)?;
            if !scalar.holds(&value) {
                let message = format!("{value} does not fit the type of `{}`", name.text);
                return Err(Diagnostic::at(replacement.span, message));
            }
        }
        let Some(value) = replacement.or(declaration.value.as_ref()) else {
            return Err(Diagnostic::at(name.span, "a constant needs a value")
                .help("give it one here, or with `-D`"));
        };
        let words = self.initialiser(value, &ty)?;
        if !words.iter().all(Word::is_constant) {
            return Err(Diagnostic::at(value.span, "this must be a constant")
                .help("a value that changes is a `wire`"));
        }
        Ok(Variable::constant(&name.text, ty, words))
    }

    /// A register or a wire, whose signals are named after `shown`.
    pub fn signal(&mut self, name: &Name, shown: &str, ty: Type, role: Role) -> Fallible<Variable> {
        self.signals.bits += ty.bits();
        ensure_bits(self.signals.bits, name.span)?;
        self.charge(0, NODES_FOR_A_BIT * ty.bits(), name.span)?;
        let first = self.signals.next_id();
        for (word, scalar) in ty.scalars().enumerate() {
            let named = (format!("{shown}{}", ty.path_to(word)), name.span);
            self.signals.declare(
                &mut self.draft,
                named,
                role,
                scalar,
                &mut self.control.path.signals,
            );
        }
        let storage = if role == Role::Register {
            Storage::Register(first)
        } else {
            Storage::Wire(first)
        };
        Ok(Variable::new(&name.text, ty, storage))
    }

    /// The draft must be a copy of the imported circuit, with no signals yet.
    pub fn import(&mut self, imported: &Imported) {
        for signal in &imported.signals {
            let mut signal = signal.clone();
            if self.settings.purpose == Purpose::MonitorsOnly && !imported.is_left_out {
                let inputs = self.draft.new_inputs(signal.ty.width);
                signal.word = Word::new(inputs, signal.ty.signedness);
            }
            self.signals.import(signal, &mut self.control.path.signals);
        }
        for variable in &imported.variables {
            let scalar = imported.signals[variable.first_signal].ty.clone();
            let sizes = variable
                .indices
                .iter()
                .map(ExactSizeIterator::len)
                .collect();
            self.scopes.add_global(Variable {
                name: variable.name.clone(),
                ty: Type {
                    element: Element::Scalar(scalar),
                    sizes,
                },
                storage: Storage::Wire(SignalId(variable.first_signal)),
                first_indices: variable
                    .indices
                    .iter()
                    .map(|indices| indices.start)
                    .collect(),
                read_only: Some("it belongs to the imported design, which properties only watch"),
            });
        }
        for (name, ty, word) in &imported.constants {
            self.scopes.add_global(Variable::constant(
                name,
                ty.clone().into(),
                vec![word.clone()],
            ));
        }
    }

    /// The type of a local, and its initialiser or else any value.
    pub fn first_value(&mut self, declaration: &Declaration) -> Fallible<(Type, Vec<Word>)> {
        let ty = self.declared_type(declaration)?;
        let is_const = declaration.class == Class::Constant;
        let words = match &declaration.value {
            Some(value) => self.initialiser(value, &ty)?,
            None if is_const => {
                return Err(Diagnostic::at(
                    declaration.name.span,
                    "a constant needs a value",
                ));
            }
            None => ty
                .scalars()
                .map(|scalar| any_value(&mut self.draft, scalar).0)
                .collect(),
        };
        Ok((ty, words))
    }

    /// A plain C temporary.
    pub fn declare_local(&mut self, declaration: &Declaration) -> Fallible<()> {
        let (ty, words) = self.first_value(declaration)?;
        let is_constant = declaration.class == Class::Constant && !self.reads_variable(declaration);
        if is_constant && self.unrolling.undecided == 0 && words.iter().all(Word::is_constant) {
            self.scopes
                .add_local(Variable::constant(&declaration.name.text, ty, words));
        } else {
            self.add_temporary(declaration, ty, words);
        }
        Ok(())
    }

    /// Such a `const` is not fixed, even where the variable's value happens to be known.
    pub fn reads_variable(&self, declaration: &Declaration) -> bool {
        let mut is_variable = |part: &Expr| {
            let ExprKind::Name(name, scope) = &part.kind else {
                return false;
            };
            match self.scopes.find(name, *scope).map(|found| &found.storage) {
                None | Some(Storage::Constant(_)) => false,
                Some(&Storage::Local(first)) => {
                    !self.unrolling.is_fixed_counter(Slot::Local(first))
                }
                Some(_) => true,
            }
        };
        let value = declaration.value.as_ref();
        value.is_some_and(|value| value.contains(&mut is_variable))
    }

    pub fn add_temporary(&mut self, declaration: &Declaration, ty: Type, words: Vec<Word>) {
        let storage = Storage::Local(self.control.path.push_locals(words));
        let variable = Variable::new(&declaration.name.text, ty, storage);
        self.scopes.add_local(match declaration.class {
            Class::Constant => variable.declared_const(),
            Class::Variable | Class::Wire => variable,
        });
    }
}
