//! Declarations and statements.

use std::collections::VecDeque;

use super::depth::deeper;
use super::expr::{BaseType, Expr};
use super::name::Name;
use super::operator::BinaryOp;
use crate::property::DirectiveKind;
use crate::source::{Fallible, Span};

#[derive(Clone, Debug)]
pub struct TypeSpec {
    pub base: BaseType,
    /// Outermost first. `[]` takes its size from the value.
    pub sizes: Vec<Option<Expr>>,
}

impl TypeSpec {
    /// An array of this type, with the sizes that follow a declared name.
    pub fn within(&self, outer: &[Option<Expr>]) -> TypeSpec {
        TypeSpec {
            base: self.base.clone(),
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

/// A declared name, with the sizes and the value that follow it.
pub type Declarator = (Name, Vec<Option<Expr>>, Option<Expr>);

impl Declaration {
    pub fn each(class: Class, ty: &TypeSpec, names: Vec<Declarator>) -> Vec<Declaration> {
        let declare = |(name, sizes, value): Declarator| Declaration {
            class,
            ty: ty.within(&sizes),
            name,
            value,
        };
        names.into_iter().map(declare).collect()
    }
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
    /// `do … while`, which is entered at its body.
    Do,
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
    pub fn repeat(form: LoopForm, test: Expr, body: Statement) -> StatementKind {
        StatementKind::Loop(Box::new(Loop {
            form,
            start: vec![],
            test: Some(test),
            step: vec![],
            body,
        }))
    }

    pub fn assign(target: Expr, op: Option<BinaryOp>, value: Expr) -> StatementKind {
        StatementKind::Assign(Box::new(Assignment { target, op, value }))
    }

    /// `++` or `--`.
    pub fn step(target: Expr, op: BinaryOp) -> StatementKind {
        let one = Expr::number(1, target.span);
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

    /// Calls `visit` on it and on every statement inside it, those in loops' headers too.
    pub fn walk<'s>(&'s self, visit: &mut dyn FnMut(&'s Statement)) {
        visit(self);
        if let StatementKind::Loop(repeated) = &self.kind {
            for part in repeated.start.iter().chain(&repeated.step) {
                visit(part);
            }
        }
        for child in self.children() {
            child.walk(visit);
        }
    }

    /// The values that it computes itself, and not by a statement inside it.
    pub fn expressions(&self) -> Vec<&Expr> {
        match &self.kind {
            StatementKind::Declare(all) => all
                .iter()
                .filter_map(|declared| declared.value.as_ref())
                .collect(),
            StatementKind::Assign(assignment) => vec![&assignment.target, &assignment.value],
            StatementKind::Call(expr) | StatementKind::Switch(expr, _) => vec![expr],
            StatementKind::If(arms, _) => arms.iter().map(|(test, _)| test).collect(),
            StatementKind::Loop(repeated) => repeated.test.iter().collect(),
            StatementKind::Return(value) => value.iter().collect(),
            StatementKind::Directive(directive) => vec![&directive.body],
            StatementKind::Block(_)
            | StatementKind::Together(_)
            | StatementKind::Break
            | StatementKind::Continue => vec![],
        }
    }

    pub fn declarations(&self) -> &[Declaration] {
        match &self.kind {
            StatementKind::Declare(declarations) => declarations,
            _ => &[],
        }
    }

    pub fn declared_names(&self) -> impl Iterator<Item = &str> {
        self.declarations()
            .iter()
            .map(|declared| &*declared.name.text)
    }

    /// Whether `test` holds for it, or for any statement inside it.
    pub fn contains(&self, test: impl Fn(&StatementKind) -> bool) -> bool {
        let mut found = false;
        self.walk(&mut |statement| found |= test(&statement.kind));
        found
    }

    /// Whether a `break` in it leaves the loop around it.
    pub fn breaks_out(&self) -> bool {
        match self.kind {
            StatementKind::Break => true,
            StatementKind::Loop(_) | StatementKind::Switch(..) => false,
            _ => self.children().any(Statement::breaks_out),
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
