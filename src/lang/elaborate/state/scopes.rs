//! What each name means.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::super::types::Type;
use super::store::Slot;
use crate::aig::Word;
use crate::circuit::SignalId;
use crate::lang::syntax::ast::{Function, Item, Name, Scope, Text};
use crate::source::{Diagnostic, Fallible, Span};

#[derive(Clone)]
pub struct Variable {
    pub name: Text,
    pub ty: Type,
    pub storage: Storage,
    /// The first index of each dimension, if it is imported.
    pub first_indices: Vec<usize>,
    /// If it cannot be assigned, the reason.
    pub read_only: Option<&'static str>,
}

#[derive(Clone)]
pub enum Storage {
    Constant(Vec<Word>),
    Register(SignalId),
    /// The register that a `for` declares where it takes cycles. A directive keeps its value.
    Counter(SignalId),
    Wire(SignalId),
    Local(usize),
    Passed(Passed),
}

/// A value that a function holds, unchanged, while it takes cycles.
#[derive(Clone)]
pub struct Passed {
    /// A constant has none, since it needs no latches.
    pub id: Option<PassedId>,
    pub words: Vec<Word>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct PassedId(pub usize);

impl Storage {
    /// Where its first word is written to.
    pub fn slot(&self) -> Option<Slot> {
        match *self {
            Storage::Register(id) | Storage::Counter(id) | Storage::Wire(id) => {
                Some(Slot::Signal(id))
            }
            Storage::Local(position) => Some(Slot::Local(position)),
            Storage::Constant(_) | Storage::Passed(_) => None,
        }
    }

    pub fn is_register(&self) -> bool {
        matches!(self, Storage::Register(_) | Storage::Counter(_))
    }
}

impl Variable {
    pub fn new(name: &Text, ty: Type, storage: Storage) -> Variable {
        Variable {
            name: name.clone(),
            ty,
            storage,
            first_indices: vec![],
            read_only: None,
        }
    }

    pub fn constant(name: &Text, ty: Type, words: Vec<Word>) -> Variable {
        Variable::new(name, ty, Storage::Constant(words)).declared_const()
    }

    pub fn declared_const(self) -> Variable {
        Variable {
            read_only: Some("it is a constant"),
            ..self
        }
    }
}

/// The variables and types of the top level, as far as they are declared.
#[derive(Clone, Default)]
pub struct Globals {
    variables: FxHashMap<Text, Rc<Variable>>,
    types: FxHashMap<Text, Type>,
}

pub struct Scopes<'a> {
    pub globals: Globals,
    functions: FxHashMap<Text, &'a Function>,
    /// Those of the current function, innermost last.
    pub locals: Vec<Rc<Variable>>,
}

impl<'a> Scopes<'a> {
    pub fn new(globals: Globals, items: impl Iterator<Item = &'a Item>) -> Scopes<'a> {
        let mut functions = FxHashMap::default();
        for item in items {
            if let Item::Function(function @ Function { body: Some(_), .. }) = item {
                functions.insert(function.name.text.clone(), function);
            }
        }
        Scopes {
            globals,
            functions,
            locals: vec![],
        }
    }

    pub fn function(&self, name: &str) -> Option<&'a Function> {
        self.functions.get(name).copied()
    }

    pub fn global(&self, name: &str) -> Option<&Rc<Variable>> {
        self.globals.variables.get(name)
    }

    pub fn add_global(&mut self, variable: Variable) -> Rc<Variable> {
        let variable = Rc::new(variable);
        self.globals
            .variables
            .insert(variable.name.clone(), variable.clone());
        variable
    }

    pub fn add_local(&mut self, variable: Variable) {
        self.locals.push(Rc::new(variable));
    }

    pub fn local(&self, name: &str, scope: Scope) -> Option<&Rc<Variable>> {
        match scope {
            Scope::Innermost => self.locals.iter().rev().find(|local| *local.name == *name),
            Scope::Global => None,
        }
    }

    pub fn find(&self, name: &str, scope: Scope) -> Option<&Rc<Variable>> {
        self.local(name, scope).or_else(|| self.global(name))
    }

    pub fn lookup(&self, name: &str, scope: Scope, span: Span) -> Fallible<Rc<Variable>> {
        self.find(name, scope)
            .cloned()
            .ok_or_else(|| too_early(name, span))
    }

    pub fn add_type(&mut self, name: &Name, ty: Type) -> Fallible<()> {
        match self.globals.types.insert(name.text.clone(), ty) {
            Some(_) => Err(Diagnostic::at(
                name.span,
                format!("`{}` is declared twice", name.text),
            )),
            None => Ok(()),
        }
    }

    pub fn named_type(&self, name: &Name) -> Fallible<Type> {
        let missing = || Diagnostic::at(name.span, format!("there is no type `{}` yet", name.text));
        self.globals
            .types
            .get(&name.text)
            .cloned()
            .ok_or_else(missing)
    }
}

fn too_early(name: &str, span: Span) -> Diagnostic {
    Diagnostic::at(span, format!("`{name}` is used before its declaration"))
        .help("declare it further up")
}
