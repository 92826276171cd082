//! What stands at the top level of a file.

use super::expr::{BaseType, Expr};
use super::name::Name;
use super::statement::{Declaration, Statement, TypeSpec};
use crate::source::Span;

#[derive(Clone, Debug)]
pub enum Item {
    Statement(Statement),
    Function(Function),
    Type(TypeDefinition),
    Sere(SereBlock),
    Macro(Macro),
    Contract(Contract),
    /// The signal whose rising edges are the cycles of its file.
    Clock(Expr),
}

#[derive(Clone, Debug)]
pub struct Function {
    pub name: Name,
    pub result: Option<TypeSpec>,
    pub parameters: Vec<Declaration>,
    /// A prototype has none.
    pub body: Option<Statement>,
}

#[derive(Clone, Debug)]
pub struct TypeDefinition {
    /// One that the user left out is made of the keyword and the place, as in `struct@120`.
    pub name: Name,
    pub body: TypeBody,
}

#[derive(Clone, Debug)]
pub enum TypeBody {
    Enum(Vec<(Name, Option<Expr>)>),
    Struct(Vec<Declaration>),
    /// From a `typedef`.
    Alias(TypeSpec),
}

impl TypeDefinition {
    pub fn new(keyword: &str, name: Option<Name>, body: TypeBody, span: Span) -> TypeDefinition {
        let made_up = || Name {
            text: format!("{keyword}@{}", span.start()).into(),
            span,
        };
        TypeDefinition {
            name: name.unwrap_or_else(made_up),
            body,
        }
    }

    /// The type, as a declaration would name it.
    pub fn spec(&self) -> TypeSpec {
        TypeSpec {
            base: BaseType::Named(self.name.clone()),
            sizes: vec![],
        }
    }
}

#[derive(Clone, Debug)]
pub struct SereBlock {
    pub name: Name,
    pub lines: Vec<SereLine>,
}

#[derive(Clone, Debug)]
pub enum SereLine {
    Atoms(Vec<Name>),
    Formulas(Vec<Name>),
    Atom(Name, Expr),
    Formula(Name, Expr),
}

/// A named sequence or property.
#[derive(Clone, Debug)]
pub struct Macro {
    pub sort: MacroSort,
    pub name: Name,
    pub parameters: Vec<Name>,
    pub body: Expr,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MacroSort {
    Sequence,
    Property,
}

#[derive(Clone, Debug)]
pub struct Contract {
    pub kind: ContractKind,
    pub name: Name,
    pub conditions: Vec<Expr>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ContractKind {
    Pre,
    Post,
}

impl Item {
    /// The items of `typedef TYPE NAMES;`.
    pub fn aliases(ty: &TypeSpec, names: Vec<(Name, Vec<Option<Expr>>)>) -> Vec<Item> {
        let mut items = vec![];
        for (name, sizes) in names {
            // `typedef struct P {…} P;` adds nothing, since the two kinds of name are one here.
            let is_itself = matches!(&ty.base, BaseType::Named(named) if named.text == name.text);
            if !(is_itself && sizes.is_empty() && ty.sizes.is_empty()) {
                let body = TypeBody::Alias(ty.within(&sizes));
                items.push(Item::Type(TypeDefinition { name, body }));
            }
        }
        items
    }

    pub fn as_clock(&self) -> Option<&Expr> {
        match self {
            Item::Clock(signal) => Some(signal),
            _ => None,
        }
    }

    /// The variables and constants that it declares.
    pub fn declarations(&self) -> &[Declaration] {
        match self {
            Item::Statement(statement) => statement.declarations(),
            _ => &[],
        }
    }
}
