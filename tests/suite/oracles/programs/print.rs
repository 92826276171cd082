//! The text of a program, with only the parentheses that precedence calls for.

use std::fmt::{self, Display};

use super::tree::{
    Class, Declaration, Expr, Function, Item, Loop, LoopForm, Program, Selector, Statement,
};

/// From loosest to tightest.
const LEVELS: [&[&str]; 12] = [
    &["->", "<->"],
    &["?"],
    &["||"],
    &["&&"],
    &["|"],
    &["^"],
    &["&"],
    &["==", "!="],
    &["<", "<=", ">", ">="],
    &["<<", ">>"],
    &["+", "-"],
    &["*", "/", "%"],
];
const PREFIX: usize = LEVELS.len();
const POSTFIX: usize = PREFIX + 1;

fn level(operator: &str) -> usize {
    LEVELS
        .iter()
        .position(|level| level.contains(&operator))
        .unwrap()
}

/// `expr`, in parentheses if it binds less tightly than `least`.
fn operand(expr: &Expr, least: usize) -> String {
    let own = match expr {
        Expr::Binary(_, operator, _) => level(operator),
        Expr::Conditional(_) => level("?"),
        Expr::Unary(..) | Expr::Cast(..) => PREFIX,
        Expr::List(_, form, _) if form.names_type => PREFIX,
        _ => POSTFIX,
    };
    if own < least {
        format!("({expr})")
    } else {
        expr.to_string()
    }
}

pub fn commas(parts: impl IntoIterator<Item = impl ToString>) -> String {
    let parts: Vec<String> = parts.into_iter().map(|part| part.to_string()).collect();
    parts.join(", ")
}

impl Display for Expr {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Expr::Literal(_, spelling) => write!(out, "{spelling}"),
            Expr::Variable(variable) => write!(out, "{}", variable.name),
            Expr::Select(base, selector) => write!(out, "{}{selector}", operand(base, POSTFIX)),
            Expr::Unary(operator, inner) => write!(out, "{operator}{}", operand(inner, POSTFIX)),
            Expr::Binary(left, operator, right) => {
                let own = level(operator);
                let groups_right = own == level("->");
                let left = operand(left, own + usize::from(groups_right));
                let right = operand(right, own + usize::from(!groups_right));
                write!(out, "{left} {operator} {right}")
            }
            Expr::Conditional(parts) => {
                let [test, then, otherwise] = &**parts;
                let test = operand(test, level("||"));
                write!(out, "{test} ? {then} : {}", operand(otherwise, level("?")))
            }
            Expr::Cast(ty, inner) => write!(out, "({}) {}", ty.spelling, operand(inner, PREFIX)),
            Expr::Call(name, arguments) => write!(out, "{name}({})", commas(arguments)),
            Expr::Builtin(name, argument) | Expr::Change(name, argument) => {
                write!(out, "{name}({argument})")
            }
            Expr::Previous(argument, 1) => write!(out, "prev({argument})"),
            Expr::Previous(argument, cycles) => write!(out, "prev({argument}, {cycles})"),
            Expr::Ended(booleans) => {
                let booleans: Vec<String> = booleans.iter().map(boolean).collect();
                write!(out, "ended({{{}}})", booleans.join("; "))
            }
            Expr::Concatenation {
                parts,
                in_braces: true,
            } => write!(out, "{{{}}}", commas(parts)),
            Expr::Concatenation { parts, .. } => write!(out, "concat({})", commas(parts)),
            Expr::List(ty, form, values) => {
                if form.names_type {
                    write!(out, "({})", ty.spelling)?;
                }
                let values = values.iter().map(|(position, value)| {
                    if form.names_fields {
                        format!("{} = {value}", ty.parts()[*position].0)
                    } else {
                        value.to_string()
                    }
                });
                write!(out, "{{{}}}", commas(values))
            }
        }
    }
}

impl Display for Selector {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Selector::Element(index) | Selector::Bit(index) => write!(out, "[{index}]"),
            Selector::Field(_, name) => write!(out, ".{name}"),
            Selector::Slice { high, low } => write!(out, "[{high}:{low}]"),
            Selector::Part {
                from,
                upward: true,
                width,
            } => write!(out, "[{from} +: {width}]"),
            Selector::Part { from, width, .. } => write!(out, "[{from} -: {width}]"),
        }
    }
}

impl Display for Declaration {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let variable = &self.variable;
        match variable.class {
            Class::Constant => write!(out, "const ")?,
            Class::Wire => write!(out, "wire ")?,
            Class::Local if self.is_read_only => write!(out, "const ")?,
            Class::Register | Class::Local => {}
        }
        let (base, sizes) = variable.ty.base_and_sizes();
        if self.sizes_last {
            write!(out, "{base} {}{sizes}", variable.name)?;
        } else {
            write!(out, "{base}{sizes} {}", variable.name)?;
        }
        match &self.value {
            Some(value) => write!(out, " = {value}"),
            None => Ok(()),
        }
    }
}

/// As the operand of a temporal operator.
pub fn boolean(expr: &Expr) -> String {
    operand(expr, PREFIX)
}

/// A statement that may stand in the head of a `for`, without its semicolon.
fn action(statement: &Statement) -> Option<String> {
    Some(match statement {
        Statement::Declare(declaration) => declaration.to_string(),
        Statement::Assign(target, operator, value) => {
            format!("{target} {}= {value}", operator.unwrap_or(""))
        }
        Statement::Step {
            target,
            operator,
            is_prefix: true,
        } => {
            format!("{operator}{operator}{target}")
        }
        Statement::Step {
            target, operator, ..
        } => format!("{target}{operator}{operator}"),
        Statement::AssignParts(parts, value) => format!("{{{}}} = {value}", commas(parts)),
        Statement::Call(name, arguments) => format!("{name}({})", commas(arguments)),
        Statement::Break => "break".into(),
        Statement::Continue => "continue".into(),
        Statement::Return(None) => "return".into(),
        Statement::Return(Some(value)) => format!("return {value}"),
        _ => return None,
    })
}

fn signature(function: &Function) -> String {
    let result = function.result.as_ref().map_or("void", |ty| &ty.spelling);
    let parameters = function
        .parameters
        .iter()
        .map(|parameter| Declaration::new(parameter, None));
    format!("{result} {}({})", function.name, commas(parameters))
}

/// A directive that is left out leaves its line empty, as locals are named by their places.
pub struct Printer<'a> {
    pub keeps_directive: &'a dyn Fn(&str) -> bool,
}

impl Printer<'_> {
    pub fn files(&self, program: &Program) -> Vec<String> {
        let files = program.items.split(|item| matches!(item, Item::NextFile));
        files
            .map(|items| items.iter().map(|item| self.item(item) + "\n").collect())
            .collect()
    }

    fn item(&self, item: &Item) -> String {
        match item {
            Item::Definition(text) => text.clone(),
            Item::Global(declaration) => format!("{declaration};"),
            Item::Prototype(function) => format!("{};", signature(function)),
            Item::Function(function) => {
                format!("{} {}", signature(function), self.block(&function.body))
            }
            Item::Statement(statement) => self.statement(statement),
            Item::Directives(statement) => {
                let text = self.statement(statement);
                if text.contains('@') {
                    return text;
                }
                // An empty `for` would be a statement, and take cycles.
                "\n".repeat(text.matches('\n').count())
            }
            Item::Pre(name, test) => self.directive(name, format!("@pre {name} {{ {test}; }}")),
            Item::Post(name, test) => self.directive(name, format!("@post {name} {{ {test}; }}")),
            Item::NextFile => unreachable!("files are split at it"),
        }
    }

    fn directive(&self, name: &str, text: String) -> String {
        if (self.keeps_directive)(name) {
            text
        } else {
            String::new()
        }
    }

    fn indented(&self, statements: &[Statement]) -> String {
        let mut text = String::new();
        for statement in statements {
            for line in self.statement(statement).split('\n') {
                text += &format!("  {line}\n");
            }
        }
        text
    }

    fn block(&self, statements: &[Statement]) -> String {
        if statements.is_empty() {
            return "{}".into();
        }
        format!("{{\n{}}}", self.indented(statements))
    }

    /// A lone action needs no braces.
    fn body(&self, statements: &[Statement]) -> String {
        match statements {
            [Statement::Declare(_)] => self.block(statements),
            [only] if action(only).is_some() => self.statement(only),
            _ => self.block(statements),
        }
    }

    fn statement(&self, statement: &Statement) -> String {
        match statement {
            Statement::Block(body) => self.block(body),
            Statement::Together(body) => format!("@do_together {}", self.block(body)),
            Statement::If(test, then, otherwise) => {
                let head = format!("if ({test}) {}", self.body(then));
                match &otherwise[..] {
                    [] => head,
                    [chained @ Statement::If(..)] => {
                        format!("{head} else {}", self.statement(chained))
                    }
                    _ => format!("{head} else {}", self.body(otherwise)),
                }
            }
            Statement::Switch(subject, arms) => {
                let mut text = format!("switch ({subject}) {{\n");
                for arm in arms {
                    match &arm.label {
                        Some(label) => text += &format!("case {label}:\n"),
                        None => text += "default:\n",
                    }
                    text += &self.indented(&arm.body);
                }
                text + "}"
            }
            Statement::Loop(it) => self.repetition(it),
            Statement::Directive(directive) => {
                self.directive(&directive.name, directive.to_string())
            }
            _ => action(statement).unwrap() + ";",
        }
    }

    fn repetition(&self, it: &Loop) -> String {
        let test = it.test.as_ref().map(Expr::to_string).unwrap_or_default();
        let body = self.body(&it.body);
        match it.form {
            LoopForm::While => format!("while ({test}) {body}"),
            LoopForm::DoWhile => format!("do {body} while ({test});"),
            LoopForm::For => {
                let start = it.start.as_ref().and_then(action).unwrap_or_default();
                let step = it.step.as_ref().and_then(action).unwrap_or_default();
                format!("for ({start}; {test}; {step}) {body}")
            }
        }
    }
}
