//! The tree of a program. Every variable, function and directive has a name of its own.

use std::rc::Rc;

use super::types::Type;

#[derive(Clone, Copy, PartialEq)]
pub enum Class {
    Constant,
    Wire,
    Register,
    /// A parameter too.
    Local,
}

pub struct Variable {
    /// Unique in the program, while a name may shadow another.
    pub id: u32,
    pub name: String,
    pub ty: Type,
    pub class: Class,
}

#[derive(Clone)]
pub enum Expr {
    /// With its spelling, such as `0x1f` or `true`.
    Literal(i64, String),
    Variable(Rc<Variable>),
    Select(Box<Expr>, Selector),
    Unary(&'static str, Box<Expr>),
    Binary(Box<Expr>, &'static str, Box<Expr>),
    Conditional(Box<[Expr; 3]>),
    Cast(Type, Box<Expr>),
    Call(String, Vec<Expr>),
    /// `parity`, `countones`, `onehot` or `onehot0`.
    Builtin(&'static str, Box<Expr>),
    Previous(Box<Expr>),
    Concatenation {
        parts: Vec<Expr>,
        in_braces: bool,
    },
    /// Each value with the position of its element or field.
    List(Type, ListForm, Vec<(usize, Expr)>),
}

#[derive(Clone)]
pub enum Selector {
    Element(Box<Expr>),
    Field(usize, String),
    Bit(Box<Expr>),
    Slice {
        high: usize,
        low: usize,
    },
    /// `[from +: width]` or `[from -: width]`.
    Part {
        from: Box<Expr>,
        upward: bool,
        width: usize,
    },
}

#[derive(Clone, Copy, PartialEq)]
pub enum ListForm {
    Plain,
    Designated,
    CompoundLiteral,
}

#[derive(Clone)]
pub struct Declaration {
    pub variable: Rc<Variable>,
    pub value: Option<Expr>,
    /// `bool a[2]`, and not `bool[2] a`.
    pub sizes_last: bool,
}

#[derive(Clone)]
pub enum Statement {
    Declare(Declaration),
    /// The operator is that of `+=` and its kin.
    Assign(Expr, Option<&'static str>, Expr),
    /// `++` or `--`, by its operator `+` or `-`.
    Step {
        target: Expr,
        operator: &'static str,
        is_prefix: bool,
    },
    Call(String, Vec<Expr>),
    Block(Vec<Statement>),
    If(Expr, Vec<Statement>, Vec<Statement>),
    Switch(Expr, Vec<Arm>),
    Loop(Box<Loop>),
    Together(Vec<Statement>),
    Break,
    Continue,
    Return(Option<Expr>),
    Directive(Directive),
}

#[derive(Clone)]
pub struct Arm {
    /// `None` is `default`.
    pub label: Option<Expr>,
    pub body: Vec<Statement>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum LoopForm {
    While,
    DoWhile,
    For,
}

#[derive(Clone)]
pub struct Loop {
    pub form: LoopForm,
    pub start: Option<Statement>,
    pub test: Option<Expr>,
    pub step: Option<Statement>,
    pub body: Vec<Statement>,
}

#[derive(Clone)]
pub struct Directive {
    pub name: String,
    pub claim: Claim,
}

#[derive(Clone)]
pub enum Claim {
    Assert(Property),
    Assume(Property),
    Cover(Sequence),
}

#[derive(Clone)]
pub enum Property {
    Boolean(Expr),
    Next(usize, Box<Property>),
    Implies(Expr, Box<Property>),
    /// `|=>`.
    Follows(Sequence, Box<Property>),
    Matches(Sequence),
    Never(Sequence),
    Until(Expr, Expr),
    Always(Box<Property>),
}

/// Booleans, one after the other. The last is never starred, so no match is empty.
pub type Sequence = Vec<Term>;

#[derive(Clone)]
pub struct Term {
    pub boolean: Expr,
    pub is_starred: bool,
}

pub struct Function {
    pub name: String,
    /// `None` is `void`.
    pub result: Option<Type>,
    pub parameters: Vec<Rc<Variable>>,
    pub body: Vec<Statement>,
}

pub enum Item {
    /// The text of an `enum`, a `struct` or a `typedef`.
    Type(String),
    Global(Declaration),
    Prototype(Rc<Function>),
    Function(Rc<Function>),
    Statement(Statement),
    /// A directive, or a `for` or an `if` on constants that holds only directives.
    Directives(Statement),
    Pre(String, Expr),
    Post(String, Expr),
    NextFile,
}

pub struct Program {
    pub items: Vec<Item>,
    pub int_width: usize,
    /// What `-D` says, by the constant's name.
    pub defines: Vec<(String, usize)>,
}

impl Variable {
    pub fn signal_name(&self) -> &str {
        self.name.trim_matches('`')
    }
}

impl Expr {
    pub fn number(number: usize) -> Expr {
        Expr::Literal(number as i64, number.to_string())
    }

    pub fn truth() -> Expr {
        Expr::Literal(1, "true".into())
    }

    pub fn member((name, value): &(String, i64)) -> Expr {
        Expr::Literal(*value, name.clone())
    }

    pub fn read(variable: &Rc<Variable>) -> Expr {
        Expr::Variable(variable.clone())
    }

    pub fn with(self, operator: &'static str, right: Expr) -> Expr {
        Expr::Binary(Box::new(self), operator, Box::new(right))
    }

    pub fn select(self, selector: Selector) -> Expr {
        Expr::Select(Box::new(self), selector)
    }

    /// The variable of which an assignment's target is a part.
    pub fn root(&self) -> &Rc<Variable> {
        match self {
            Expr::Variable(variable) => variable,
            Expr::Select(base, _) => base.root(),
            _ => panic!("this is no target"),
        }
    }
}

impl Statement {
    pub fn declare(variable: &Rc<Variable>, value: Option<Expr>) -> Statement {
        Statement::Declare(Declaration {
            variable: variable.clone(),
            value,
            sizes_last: true,
        })
    }

    /// The variable that this very statement assigns.
    pub fn assigned(&self) -> Option<&Variable> {
        match self {
            Statement::Assign(target, ..) | Statement::Step { target, .. } => Some(target.root()),
            _ => None,
        }
    }

    /// Whether this statement, or one within it, is wanted.
    pub fn contains(&self, is_wanted: &dyn Fn(&Statement) -> bool) -> bool {
        let within: Vec<&Statement> = match self {
            Statement::Block(body) | Statement::Together(body) => body.iter().collect(),
            Statement::If(_, then, otherwise) => then.iter().chain(otherwise).collect(),
            Statement::Switch(_, arms) => arms.iter().flat_map(|arm| &arm.body).collect(),
            Statement::Loop(it) => it.start.iter().chain(&it.step).chain(&it.body).collect(),
            _ => vec![],
        };
        is_wanted(self) || within.iter().any(|inner| inner.contains(is_wanted))
    }
}

impl Program {
    pub fn globals(&self) -> impl Iterator<Item = &Declaration> {
        self.items.iter().filter_map(|item| match item {
            Item::Global(declaration) => Some(declaration),
            _ => None,
        })
    }

    /// The wires that have no definition, and so take any value when nothing assigns them.
    pub fn free_wires(&self) -> Vec<&Variable> {
        self.without_value(Class::Wire)
    }

    pub fn unset_registers(&self) -> Vec<&Variable> {
        self.without_value(Class::Register)
    }

    fn without_value(&self, class: Class) -> Vec<&Variable> {
        self.globals()
            .filter(|global| global.value.is_none() && global.variable.class == class)
            .map(|global| &*global.variable)
            .collect()
    }
}
