//! The tree of a program. Every variable, function and directive has a name of its own.

use std::rc::Rc;

use super::directives::Directive;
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
    /// With how many cycles ago.
    Previous(Box<Expr>, usize),
    /// `rose`, `fell` or `stable`.
    Change(&'static str, Box<Expr>),
    /// `ended`, of Booleans one after the other.
    Ended(Vec<Expr>),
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

#[derive(Clone, Copy, Default)]
pub struct ListForm {
    /// `{.x = 1}`.
    pub names_fields: bool,
    /// `(Point){1}`.
    pub names_type: bool,
}

#[derive(Clone)]
pub struct Declaration {
    pub variable: Rc<Variable>,
    pub value: Option<Expr>,
    /// `bool a[2]`, and not `bool[2] a`.
    pub sizes_last: bool,
    /// `const` on a local whose value need not be a constant.
    pub is_read_only: bool,
}

#[derive(Clone)]
pub enum Statement {
    Declare(Declaration),
    /// The operator is that of `+=` and its kin.
    Assign(Expr, Option<&'static str>, Expr),
    /// `{carry, sum} = value`.
    AssignParts(Vec<Expr>, Expr),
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

pub struct Function {
    pub name: String,
    /// `None` is `void`.
    pub result: Option<Type>,
    pub parameters: Vec<Rc<Variable>>,
    pub body: Vec<Statement>,
}

pub enum Item {
    /// The text that defines a type, a named formula or a `@sere` block. Its uses hold its meaning.
    Definition(String),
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
    /// The input that `--reset` names.
    pub reset: Option<Rc<Variable>>,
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

impl Declaration {
    pub fn new(variable: &Rc<Variable>, value: Option<Expr>) -> Declaration {
        Declaration {
            variable: variable.clone(),
            value,
            sizes_last: true,
            is_read_only: false,
        }
    }
}

impl Statement {
    pub fn declare(variable: &Rc<Variable>, value: Option<Expr>) -> Statement {
        Statement::Declare(Declaration::new(variable, value))
    }

    /// Whether this very statement assigns a variable that is wanted.
    pub fn assigns(&self, is_wanted: impl Fn(&Variable) -> bool) -> bool {
        match self {
            Statement::Assign(target, ..) | Statement::Step { target, .. } => {
                is_wanted(target.root())
            }
            Statement::AssignParts(parts, _) => parts.iter().any(|part| is_wanted(part.root())),
            _ => false,
        }
    }

    /// The statements directly within it.
    pub fn children(&self) -> Vec<&Statement> {
        match self {
            Statement::Block(body) | Statement::Together(body) => body.iter().collect(),
            Statement::If(_, then, otherwise) => then.iter().chain(otherwise).collect(),
            Statement::Switch(_, arms) => arms.iter().flat_map(|arm| &arm.body).collect(),
            Statement::Loop(it) => it.start.iter().chain(&it.step).chain(&it.body).collect(),
            _ => vec![],
        }
    }

    /// Whether this statement, or one within it, is wanted.
    pub fn contains(&self, is_wanted: &dyn Fn(&Statement) -> bool) -> bool {
        is_wanted(self)
            || self
                .children()
                .iter()
                .any(|inner| inner.contains(is_wanted))
    }
}

impl Function {
    pub fn assigns(&self, variable: &Variable) -> bool {
        let is_assignment = |it: &Statement| it.assigns(|target| target.id == variable.id);
        self.body.iter().any(|it| it.contains(&is_assignment))
    }
}

impl Program {
    /// The cycle in which the properties start.
    pub fn outset(&self) -> usize {
        usize::from(self.reset.is_some())
    }

    pub fn directives(&self) -> Vec<&Directive> {
        let mut statements = vec![];
        for item in &self.items {
            match item {
                Item::Statement(it) | Item::Directives(it) => statements.push(it),
                Item::Function(function) => statements.extend(&function.body),
                _ => {}
            }
        }
        let mut directives = vec![];
        while let Some(statement) = statements.pop() {
            match statement {
                Statement::Directive(directive) => directives.push(directive),
                _ => statements.extend(statement.children()),
            }
        }
        directives
    }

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
