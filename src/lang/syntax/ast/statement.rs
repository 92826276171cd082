//! Declarations and statements.

use std::collections::VecDeque;

use super::{BinaryOp, DirectiveKind, Expr, Name, deeper};
use crate::source::{Fallible, Span};

#[derive(Clone, Debug)]
pub enum ScalarSpec {
    Bool,
    Int(Option<Box<Expr>>),
    Uint(Option<Box<Expr>>),
    Enum(Name),
}

impl ScalarSpec {
    pub fn width(&mut self) -> Option<&mut Expr> {
        match self {
            ScalarSpec::Int(width) | ScalarSpec::Uint(width) => width.as_deref_mut(),
            ScalarSpec::Bool | ScalarSpec::Enum(_) => None,
        }
    }
}

#[derive(Clone, Debug)]
pub struct TypeSpec {
    pub scalar: ScalarSpec,
    /// Outermost first. `[]` takes its size from the value.
    pub sizes: Vec<Option<Expr>>,
}

impl TypeSpec {
    /// An array of this type, with the sizes that follow a declared name.
    pub fn within(&self, outer: &[Option<Expr>]) -> TypeSpec {
        TypeSpec {
            scalar: self.scalar.clone(),
            sizes: [outer, &self.sizes].concat(),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    Variable,
    Constant,
    Wire,
}

#[derive(Clone, Debug)]
pub struct Declaration {
    pub class: Class,
    pub ty: TypeSpec,
    pub name: Name,
    pub value: Option<Expr>,
}

#[derive(Clone, Debug)]
pub struct Statement {
    pub kind: StatementKind,
    pub span: Span,
    depth: usize,
}

#[derive(Clone, Debug)]
pub enum StatementKind {
    Block(Vec<Statement>),
    Declare(Vec<Declaration>),
    Assign(Box<Assignment>),
    Call(Expr),
    Together(Box<Statement>),
    /// `if`, each `else if`, and the last `else`.
    If(VecDeque<(Expr, Statement)>, Option<Box<Statement>>),
    Loop(Box<Loop>),
    Switch(Expr, Vec<Case>),
    Break,
    Continue,
    Return(Option<Expr>),
    Directive(Box<Directive>),
}

#[derive(Clone, Debug)]
pub struct Assignment {
    pub target: Expr,
    /// The operator of `+=` and its kin.
    pub op: Option<BinaryOp>,
    pub value: Expr,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LoopForm {
    While,
    For,
}

#[derive(Clone, Debug)]
pub struct Loop {
    pub form: LoopForm,
    pub start: Vec<Statement>,
    pub test: Option<Expr>,
    pub step: Vec<Statement>,
    pub body: Statement,
}

#[derive(Clone, Debug)]
pub struct Case {
    /// `default` has none.
    pub label: Option<Expr>,
    pub body: Vec<Statement>,
}

#[derive(Clone, Debug)]
pub struct Directive {
    pub kind: DirectiveKind,
    pub name: Option<Name>,
    pub body: Expr,
    pub within: Option<Expr>,
}

impl Directive {
    pub fn guarantee(name: Name, within: Option<Expr>) -> Directive {
        Directive {
            kind: DirectiveKind::Guarantee,
            body: Expr::name(&name),
            name: Some(name),
            within,
        }
    }
}

impl StatementKind {
    pub fn declare(
        class: Class,
        ty: TypeSpec,
        names: Vec<(Name, Vec<Option<Expr>>, Option<Expr>)>,
    ) -> StatementKind {
        let declarations = names.into_iter().map(|(name, sizes, value)| Declaration {
            class,
            ty: ty.within(&sizes),
            name,
            value,
        });
        StatementKind::Declare(declarations.collect())
    }

    pub fn assign(target: Expr, op: Option<BinaryOp>, value: Expr) -> StatementKind {
        StatementKind::Assign(Box::new(Assignment { target, op, value }))
    }

    /// `++` or `--`.
    pub fn step(target: Expr, op: BinaryOp) -> StatementKind {
        let one = Expr::one(target.span);
        StatementKind::assign(target, Some(op), one)
    }

    pub fn branch(test: Expr, then: Statement, otherwise: Option<Statement>) -> StatementKind {
        let (mut arms, otherwise) = match otherwise {
            Some(Statement {
                kind: StatementKind::If(arms, otherwise),
                ..
            }) => (arms, otherwise),
            otherwise => (VecDeque::new(), otherwise.map(Box::new)),
        };
        arms.push_front((test, then));
        StatementKind::If(arms, otherwise)
    }
}

impl Statement {
    pub fn new(kind: StatementKind, span: Span) -> Fallible<Statement> {
        let mut statement = Statement {
            kind,
            span,
            depth: 0,
        };
        statement.depth = deeper(
            statement
                .children()
                .map(|child| child.depth)
                .max()
                .unwrap_or(0),
            span,
        )?;
        Ok(statement)
    }

    /// The statements directly inside, without a loop's header.
    pub fn children(&self) -> Box<dyn Iterator<Item = &Statement> + '_> {
        match &self.kind {
            StatementKind::Block(statements) => Box::new(statements.iter()),
            StatementKind::Together(body) => Box::new([&**body].into_iter()),
            StatementKind::If(arms, otherwise) => {
                Box::new(arms.iter().map(|(_, arm)| arm).chain(otherwise.as_deref()))
            }
            StatementKind::Loop(repeated) => Box::new([&repeated.body].into_iter()),
            StatementKind::Switch(_, cases) => Box::new(cases.iter().flat_map(|case| &case.body)),
            _ => Box::new(std::iter::empty()),
        }
    }

    /// Whether it is a directive, or blocks, `if` and `for` around directives and nothing else.
    pub fn holds_only_directives(&self) -> bool {
        let is_wrapper = match &self.kind {
            StatementKind::Directive(_) => return true,
            StatementKind::Loop(repeated) => {
                repeated.form == LoopForm::For && repeated.test.is_some()
            }
            kind => matches!(kind, StatementKind::Block(_) | StatementKind::If(..)),
        };
        let mut children = self.children().filter(|child| !child.is_inert()).peekable();
        is_wrapper && children.peek().is_some() && children.all(Statement::holds_only_directives)
    }

    /// Whether it is empty, or only declares constants.
    fn is_inert(&self) -> bool {
        match &self.kind {
            StatementKind::Block(statements) => statements.is_empty(),
            StatementKind::Declare(declarations) => declarations
                .iter()
                .all(|declared| declared.class == Class::Constant),
            _ => false,
        }
    }
}
