//! Random programs of the design language, and their text.

use std::fmt::{self, Display};

use fastrand::Rng;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Type {
    Bool,
    Int(usize),
    Uint(usize),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Class {
    Input,
    Register,
    Local,
    /// Of an unrolled loop. Nothing else assigns it.
    Counter,
}

#[derive(Clone)]
pub struct Variable {
    pub name: String,
    pub ty: Type,
    pub class: Class,
    pub is_array: bool,
}

pub const ARRAY_LENGTH: usize = 3;

#[derive(Clone)]
pub enum Expr {
    Number(i64),
    /// With an index if it is an array.
    Read(Variable, Option<Box<Expr>>),
    Slice(Variable, usize, usize),
    Unary(&'static str, Box<Expr>),
    Binary(Box<Expr>, &'static str, Box<Expr>),
    Conditional(Box<[Expr; 3]>),
    Cast(Type, Box<Expr>),
    Call(usize, Vec<Expr>),
}

#[derive(Clone)]
pub enum Statement {
    Declare(Variable, Expr),
    /// The operator is that of `+=` and its kin.
    Assign(Variable, Option<Expr>, Option<&'static str>, Expr),
    If(Expr, Vec<Statement>, Vec<Statement>),
    For(Variable, i64, Vec<Statement>),
    While(Expr, Vec<Statement>),
    /// `None` is `default`.
    Switch(Expr, Vec<(Option<i64>, Vec<Statement>)>),
    Together(Vec<Statement>),
    Break,
    Continue,
    Return(Expr),
}

pub struct Function {
    pub result: Type,
    pub parameters: Vec<Variable>,
    pub body: Vec<Statement>,
}

pub struct Program {
    pub globals: Vec<Variable>,
    pub functions: Vec<Function>,
    pub start_up: Vec<Statement>,
    /// It begins with a `while`.
    pub main: Vec<Statement>,
}

/// What may be written at the place being generated.
#[derive(Clone, Copy, Default)]
struct Place {
    takes_time: bool,
    in_function: bool,
    may_break: bool,
    may_continue: bool,
}

struct Generator<'a> {
    random: &'a mut Rng,
    visible: Vec<Variable>,
    functions: usize,
    names: usize,
}

const OPERATORS: [&str; 20] = [
    "+", "-", "*", "/", "%", "<<", ">>", "&", "|", "^", "<", "<=", ">", ">=", "==", "!=", "&&",
    "||", "->", "<->",
];

impl Generator<'_> {
    fn ty(&mut self) -> Type {
        [
            Type::Bool,
            Type::Int(self.random.usize(1..7)),
            Type::Uint(self.random.usize(1..7)),
            Type::Int(5),
            Type::Uint(3),
        ][self.random.usize(..5)]
    }

    fn variable(&mut self, class: Class, is_array: bool) -> Variable {
        self.names += 1;
        Variable {
            name: format!("v{}", self.names),
            ty: if class == Class::Counter {
                Type::Int(5)
            } else {
                self.ty()
            },
            class,
            is_array,
        }
    }

    fn pick(&mut self, is_wanted: impl Fn(&Variable) -> bool) -> Variable {
        let wanted: Vec<&Variable> = self
            .visible
            .iter()
            .filter(|variable| is_wanted(variable))
            .collect();
        wanted[self.random.usize(..wanted.len())].clone()
    }

    /// It reads an input, so that it is no constant.
    fn varying(&mut self) -> Expr {
        let input = Expr::Read(self.pick(|variable| variable.class == Class::Input), None);
        if self.random.bool() {
            input
        } else {
            Expr::Cast(
                Type::Int(3),
                Box::new(Expr::Binary(Box::new(input), "+", Box::new(self.expr(0)))),
            )
        }
    }

    fn index(&mut self, variable: &Variable) -> Option<Expr> {
        variable.is_array.then(|| {
            if self.random.bool() {
                self.varying()
            } else {
                Expr::Number(self.random.i64(0..ARRAY_LENGTH as i64))
            }
        })
    }

    fn operand(&mut self, operator: &str, depth: usize) -> Expr {
        match operator {
            "<<" if self.random.bool() => Expr::Number(self.random.i64(0..4)),
            "<<" => self.varying(),
            _ => self.expr(depth),
        }
    }

    fn expr(&mut self, depth: usize) -> Expr {
        match self.random.u8(..if depth == 0 { 5 } else { 16 }) {
            0 => Expr::Number(self.random.i64(0..9)),
            1..5 => match self.pick(|_| true) {
                variable @ Variable {
                    ty: Type::Int(3..) | Type::Uint(3..),
                    is_array: false,
                    ..
                } if self.random.u8(..5) == 0 => {
                    Expr::Slice(variable, self.random.usize(1..3), self.random.usize(..2))
                }
                variable => Expr::Read(variable.clone(), self.index(&variable).map(Box::new)),
            },
            5 | 6 => Expr::Unary(
                ["!", "~", "-"][self.random.usize(..3)],
                Box::new(self.expr(depth - 1)),
            ),
            7 => Expr::Conditional(Box::new([(); 3].map(|()| self.expr(depth - 1)))),
            8 => Expr::Cast(self.ty(), Box::new(self.expr(depth - 1))),
            9 if self.functions > 0 => Expr::Call(
                self.random.usize(..self.functions),
                vec![self.expr(depth - 1), self.expr(depth - 1)],
            ),
            _ => {
                let operator = OPERATORS[self.random.usize(..OPERATORS.len())];
                // How far an untyped value can be shifted is not specified.
                let left = if operator == "<<" {
                    Expr::Cast(self.ty(), Box::new(self.expr(depth - 1)))
                } else {
                    self.expr(depth - 1)
                };
                Expr::Binary(
                    Box::new(left),
                    operator,
                    Box::new(self.operand(operator, depth - 1)),
                )
            }
        }
    }

    fn block(&mut self, depth: usize, place: Place) -> Vec<Statement> {
        let outer = self.visible.len();
        let statements = (0..self.random.usize(1..4))
            .map(|_| self.statement(depth, place))
            .collect();
        self.visible.truncate(outer);
        statements
    }

    fn statement(&mut self, depth: usize, place: Place) -> Statement {
        let in_loop = Place {
            may_break: true,
            may_continue: true,
            ..place
        };
        match self.random.u8(..if depth == 0 { 8 } else { 16 }) {
            0 if place.may_break => Statement::If(self.expr(1), vec![Statement::Break], vec![]),
            1 if place.may_continue => {
                Statement::If(self.expr(1), vec![Statement::Continue], vec![])
            }
            2 if place.in_function => {
                Statement::If(self.expr(1), vec![Statement::Return(self.expr(2))], vec![])
            }
            3 if !place.takes_time => {
                let (value, variable) = (self.expr(2), self.variable(Class::Local, false));
                self.visible.push(variable.clone());
                Statement::Declare(variable, value)
            }
            8..11 => Statement::If(
                self.expr(2),
                self.block(depth - 1, place),
                if self.random.bool() {
                    self.block(depth - 1, place)
                } else {
                    vec![]
                },
            ),
            11 | 12 if place.takes_time => {
                Statement::While(self.expr(1), self.block(depth - 1, in_loop))
            }
            11 | 12 => {
                let counter = self.variable(Class::Counter, false);
                self.visible.push(counter.clone());
                let body = self.block(depth - 1, in_loop);
                self.visible.pop();
                Statement::For(counter, self.random.i64(0..4), body)
            }
            13 => {
                let mut labels = [Some(0), Some(1), Some(3), None];
                self.random.shuffle(&mut labels);
                let cases = labels[..3].iter().map(|&label| {
                    let mut body = self.block(
                        depth - 1,
                        Place {
                            may_break: true,
                            ..place
                        },
                    );
                    body.extend(self.random.bool().then_some(Statement::Break));
                    (label, body)
                });
                let cases = cases.collect();
                Statement::Switch(self.expr(1), cases)
            }
            14 | 15 if !place.in_function => {
                Statement::Together(self.block(depth, Place::default()))
            }
            _ => {
                let target = self.pick(|variable| {
                    variable.class == Class::Local
                        || variable.class == Class::Register && !place.in_function
                });
                let operator =
                    (self.random.u8(..3) == 0).then(|| OPERATORS[self.random.usize(..10)]);
                Statement::Assign(
                    target.clone(),
                    self.index(&target),
                    operator,
                    self.operand(operator.unwrap_or(""), 2),
                )
            }
        }
    }
}

impl Program {
    pub fn random(random: &mut Rng) -> Program {
        let mut generator = Generator {
            random,
            visible: vec![],
            functions: 0,
            names: 0,
        };
        let classes = [Class::Input; 3].into_iter().chain([Class::Register; 4]);
        let globals: Vec<Variable> = classes
            .enumerate()
            .map(|(position, class)| generator.variable(class, position == 6))
            .collect();
        let mut function = |_| {
            let parameters = vec![
                generator.variable(Class::Local, false),
                generator.variable(Class::Local, false),
            ];
            generator.visible = [&globals[..], &parameters].concat();
            let mut body = generator.block(
                2,
                Place {
                    in_function: true,
                    ..Place::default()
                },
            );
            body.push(Statement::Return(generator.expr(2)));
            generator.functions += 1;
            Function {
                result: generator.ty(),
                parameters,
                body,
            }
        };
        let functions = (0..2).map(&mut function).collect();
        generator.visible.clone_from(&globals);
        let start_up = vec![Statement::If(
            Expr::Number(1),
            generator.block(1, Place::default()),
            vec![],
        )];
        let timed = Place {
            takes_time: true,
            may_break: true,
            may_continue: true,
            in_function: false,
        };
        let main = match generator.random.u8(..3) {
            0 => {
                vec![Statement::While(
                    Expr::Number(1),
                    vec![Statement::Together(generator.block(3, Place::default()))],
                )]
            }
            1 => vec![Statement::While(Expr::Number(1), generator.block(3, timed))],
            _ => vec![
                Statement::While(generator.expr(1), generator.block(2, timed)),
                generator.statement(
                    2,
                    Place {
                        takes_time: true,
                        ..Place::default()
                    },
                ),
            ],
        };
        Program {
            globals,
            functions,
            start_up,
            main,
        }
    }
}

impl Display for Type {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Type::Bool => write!(out, "bool"),
            Type::Int(width) => write!(out, "int<{width}>"),
            Type::Uint(width) => write!(out, "uint<{width}>"),
        }
    }
}

fn indexed(variable: &Variable, index: Option<&Expr>) -> String {
    index.map_or(variable.name.clone(), |index| {
        format!("{}[{index}]", variable.name)
    })
}

fn block(statements: &[Statement]) -> String {
    format!(
        "{{\n{}}}",
        statements
            .iter()
            .map(|statement| format!("{statement}\n"))
            .collect::<String>()
    )
}

impl Display for Expr {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Expr::Number(number) => write!(out, "{number}"),
            Expr::Read(variable, index) => write!(out, "{}", indexed(variable, index.as_deref())),
            Expr::Slice(variable, high, low) => write!(out, "{}[{high}:{low}]", variable.name),
            Expr::Unary(operator, operand) => write!(out, "({operator}{operand})"),
            Expr::Binary(left, operator, right) => write!(out, "({left} {operator} {right})"),
            Expr::Conditional(parts) => write!(out, "({} ? {} : {})", parts[0], parts[1], parts[2]),
            Expr::Cast(ty, operand) => write!(out, "(({ty}) {operand})"),
            Expr::Call(function, arguments) => {
                write!(out, "f{function}({}, {})", arguments[0], arguments[1])
            }
        }
    }
}

impl Display for Statement {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Statement::Declare(variable, value) => {
                write!(out, "{} {} = {value};", variable.ty, variable.name)
            }
            Statement::Assign(target, index, operator, value) => {
                write!(
                    out,
                    "{} {}= {value};",
                    indexed(target, index.as_ref()),
                    operator.unwrap_or("")
                )
            }
            Statement::If(test, then, otherwise) => {
                write!(out, "if ({test}) {} else {}", block(then), block(otherwise))
            }
            Statement::For(Variable { name, ty, .. }, turns, body) => {
                write!(
                    out,
                    "for ({ty} {name} = 0; {name} < {turns}; {name}++) {}",
                    block(body)
                )
            }
            Statement::While(test, body) => write!(out, "while ({test}) {}", block(body)),
            Statement::Switch(subject, cases) => {
                let case = |(label, body): &(Option<i64>, Vec<Statement>)| {
                    format!(
                        "{}: {}\n",
                        label.map_or("default".into(), |label| format!("case {label}")),
                        block(body)
                    )
                };
                write!(
                    out,
                    "switch ({subject}) {{\n{}}}",
                    cases.iter().map(case).collect::<String>()
                )
            }
            Statement::Together(body) => write!(out, "@do_together {}", block(body)),
            Statement::Break => write!(out, "break;"),
            Statement::Continue => write!(out, "continue;"),
            Statement::Return(value) => write!(out, "return {value};"),
        }
    }
}

impl Display for Program {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        for Variable {
            name,
            ty,
            class,
            is_array,
        } in &self.globals
        {
            match (class, is_array) {
                (Class::Input, _) => writeln!(out, "wire {ty} {name};")?,
                (_, true) => writeln!(out, "{ty} {name}[{ARRAY_LENGTH}] = {{0}};")?,
                _ => writeln!(out, "{ty} {name} = 0;")?,
            }
        }
        for (
            position,
            Function {
                result,
                parameters,
                body,
            },
        ) in self.functions.iter().enumerate()
        {
            let [first, second] =
                [0, 1].map(|at| format!("{} {}", parameters[at].ty, parameters[at].name));
            writeln!(
                out,
                "{result} f{position}({first}, {second}) {}",
                block(body)
            )?;
        }
        self.start_up
            .iter()
            .chain(&self.main)
            .try_for_each(|statement| writeln!(out, "{statement}"))
    }
}
