//! Checks every name in the program, also in code that is never run, and writes out named formulas.

use rustc_hash::{FxHashMap, FxHashSet};

use super::ast::*;
use super::formulas::Formulas;
use super::{Program, hints};
use crate::source::{Diagnostic, Span};

const BUILTINS: [&str; 8] = [
    "prev",
    "rose",
    "fell",
    "stable",
    "onehot",
    "onehot0",
    "countones",
    "ended",
];

#[derive(Default)]
struct Resolver {
    globals: FxHashSet<Text>,
    /// With the number of their parameters.
    functions: FxHashMap<Text, usize>,
    formulas: Formulas,
    /// Innermost last.
    locals: Vec<FxHashSet<Text>>,
    /// Whether `break` and `continue` have somewhere to go.
    in_loop: bool,
    in_switch: bool,
    /// The locals of earlier cases, which C would let a later one use, each with the depth of its switch.
    in_earlier_cases: Vec<(Text, usize)>,
    errors: Vec<Diagnostic>,
}

/// `imported` and `parameters` are the names of a design from elsewhere; a declaration may replace
/// a parameter. On success, gives what is defined in vain.
pub fn resolve(
    program: &mut Program,
    imported: impl Iterator<Item = Text>,
    parameters: impl Iterator<Item = Text>,
) -> Result<Vec<Diagnostic>, Vec<Diagnostic>> {
    let mut resolver = Resolver {
        globals: imported.collect(),
        ..Resolver::default()
    };
    let mut unused: Vec<Name> = program
        .items()
        .flat_map(|item| resolver.declare_item(item))
        .collect();
    resolver.globals.extend(parameters);
    let names = resolver.formulas.definitions.keys();
    resolver.formulas.shared_names = names
        .filter(|&name| resolver.globals.contains(name))
        .cloned()
        .collect();
    if resolver.errors.is_empty() {
        program
            .files
            .iter_mut()
            .flatten()
            .for_each(|item| resolver.item(item));
        program
            .reset
            .iter_mut()
            .chain(&mut program.probes)
            .chain(program.defines.values_mut())
            .for_each(|expr| resolver.expr(expr));
    }
    if !resolver.errors.is_empty() {
        resolver.errors.sort_by_key(|error| error.span);
        resolver.errors.dedup();
        return Err(resolver.errors);
    }
    let Formulas {
        definitions, used, ..
    } = resolver.formulas;
    unused.extend(
        definitions
            .values()
            .map(|definition| definition.name.clone())
            .filter(|name| !used.contains(&name.text)),
    );
    Ok(unused
        .iter()
        .map(|name| {
            Diagnostic::at(
                name.span,
                format!("no directive uses `{}`, so it is not checked", name.text),
            )
        })
        .collect())
}

pub fn wrong_count(name: &Name, wanted: usize, given: usize) -> Diagnostic {
    let plural = if wanted == 1 { "" } else { "s" };
    Diagnostic::at(
        name.span,
        format!(
            "`{}` takes {wanted} argument{plural}, not {given}",
            name.text
        ),
    )
}

impl Resolver {
    fn fail(&mut self, span: Span, message: impl Into<String>) {
        self.errors.push(Diagnostic::at(span, message));
    }

    fn ensure_new(&mut self, name: &Name, is_taken: bool) {
        if is_taken {
            self.fail(name.span, format!("`{}` is declared twice", name.text));
        }
    }

    fn declare(&mut self, name: &Name) {
        let is_new = self
            .locals
            .last_mut()
            .unwrap_or(&mut self.globals)
            .insert(name.text.clone());
        self.ensure_new(name, !is_new);
    }

    fn declare_item(&mut self, item: &Item) -> Vec<Name> {
        match item {
            Item::Statement(Statement {
                kind: StatementKind::Declare(declarations),
                ..
            }) => {
                declarations
                    .iter()
                    .for_each(|declaration| self.declare(&declaration.name));
            }
            Item::Enum(declared) => declared
                .members
                .iter()
                .for_each(|(member, _)| self.declare(member)),
            Item::Function(Function {
                name,
                parameters,
                body: Some(_),
                ..
            }) => {
                let earlier = self.functions.insert(name.text.clone(), parameters.len());
                self.ensure_new(name, earlier.is_some());
            }
            Item::Macro(definition) => {
                self.ensure_new(
                    &definition.name,
                    self.formulas
                        .definitions
                        .contains_key(&definition.name.text),
                );
                self.formulas.define_macro(definition);
            }
            Item::Sere(block) => {
                self.ensure_new(
                    &block.name,
                    self.formulas.definitions.contains_key(&block.name.text),
                );
                return self
                    .formulas
                    .define_block(block)
                    .map_err(|error| self.errors.push(error))
                    .unwrap_or_default();
            }
            Item::Statement(_) | Item::Function(_) | Item::Contract(_) => {}
        }
        vec![]
    }

    fn scoped(&mut self, inside: impl FnOnce(&mut Self)) {
        self.locals.push(FxHashSet::default());
        inside(self);
        self.locals.pop();
    }

    fn item(&mut self, item: &mut Item) {
        match item {
            Item::Statement(statement) => self.statement(statement),
            Item::Function(function) => self.scoped(|resolver| {
                function
                    .result
                    .iter_mut()
                    .for_each(|result| resolver.type_spec(result));
                function
                    .parameters
                    .iter_mut()
                    .for_each(|parameter| resolver.declaration(parameter));
                function
                    .body
                    .iter_mut()
                    .for_each(|body| resolver.statement(body));
            }),
            Item::Enum(declared) => declared
                .members
                .iter_mut()
                .flat_map(|(_, value)| value)
                .for_each(|value| self.expr(value)),
            Item::Contract(contract) => contract
                .conditions
                .iter_mut()
                .for_each(|condition| self.expr(condition)),
            Item::Sere(block) => {
                for line in &mut block.lines {
                    if let SereLine::Atom(_, value) = line {
                        self.expr(value);
                    }
                }
            }
            Item::Macro(definition) => self.scoped(|resolver| {
                let name = &definition.name;
                resolver.ensure_new(
                    name,
                    resolver.globals.contains(&name.text)
                        || resolver.functions.contains_key(&name.text),
                );
                definition
                    .parameters
                    .iter()
                    .for_each(|parameter| resolver.declare(parameter));
                resolver.check_names(&mut definition.body);
            }),
        }
    }

    fn type_spec(&mut self, ty: &mut TypeSpec) {
        ty.scalar
            .width()
            .into_iter()
            .chain(ty.sizes.iter_mut().flatten())
            .for_each(|size| self.expr(size));
    }

    fn declaration(&mut self, declaration: &mut Declaration) {
        self.type_spec(&mut declaration.ty);
        declaration
            .value
            .iter_mut()
            .for_each(|value| self.expr(value));
        if !self.locals.is_empty() {
            self.declare(&declaration.name);
            if declaration.class == Class::Wire {
                self.fail(
                    declaration.name.span,
                    "a wire must be declared at the top level",
                );
            }
        }
    }

    fn statements<'a>(&mut self, statements: impl IntoIterator<Item = &'a mut Statement>) {
        self.scoped(|resolver| {
            statements
                .into_iter()
                .for_each(|statement| resolver.statement(statement))
        });
    }

    fn statement(&mut self, statement: &mut Statement) {
        match &mut statement.kind {
            StatementKind::Block(statements) => self.statements(statements),
            StatementKind::Declare(declarations) => declarations
                .iter_mut()
                .for_each(|declared| self.declaration(declared)),
            StatementKind::Assign(assignment) => [&mut assignment.target, &mut assignment.value]
                .into_iter()
                .for_each(|side| self.expr(side)),
            StatementKind::Call(call) => self.expr(call),
            StatementKind::Together(body) => self.statement(body),
            StatementKind::If(arms, otherwise) => {
                for (test, arm) in arms {
                    self.expr(test);
                    self.statements([arm]);
                }
                self.statements(otherwise.as_deref_mut());
            }
            StatementKind::Loop(repeated) => self.scoped(|resolver| {
                repeated
                    .start
                    .iter_mut()
                    .chain(&mut repeated.step)
                    .for_each(|part| resolver.statement(part));
                repeated
                    .test
                    .iter_mut()
                    .for_each(|test| resolver.expr(test));
                let outer = std::mem::replace(&mut resolver.in_loop, true);
                resolver.statements([&mut repeated.body]);
                resolver.in_loop = outer;
            }),
            StatementKind::Switch(subject, cases) => {
                self.expr(subject);
                if cases.iter().filter(|case| case.label.is_none()).count() > 1 {
                    self.fail(subject.span, "this switch has more than one `default`");
                }
                let (outer, earlier) = (
                    std::mem::replace(&mut self.in_switch, true),
                    self.in_earlier_cases.len(),
                );
                for case in cases {
                    case.label.iter_mut().for_each(|label| self.expr(label));
                    self.statements(&mut case.body);
                    let declared = case.body.iter().flat_map(|statement| {
                        if let StatementKind::Declare(all) = &statement.kind {
                            &all[..]
                        } else {
                            &[]
                        }
                    });
                    self.in_earlier_cases.extend(
                        declared.map(|declared| (declared.name.text.clone(), self.locals.len())),
                    );
                }
                self.in_earlier_cases.truncate(earlier);
                self.in_switch = outer;
            }
            StatementKind::Break if !self.in_loop && !self.in_switch => {
                self.fail(statement.span, "`break` needs a loop or a switch")
            }
            StatementKind::Continue if !self.in_loop => {
                self.fail(statement.span, "`continue` needs a loop")
            }
            StatementKind::Break | StatementKind::Continue => {}
            StatementKind::Return(value) => value.iter_mut().for_each(|value| self.expr(value)),
            StatementKind::Directive(directive) => self.directive(directive),
        }
    }

    fn directive(&mut self, directive: &mut Directive) {
        if let (DirectiveKind::Guarantee, Some(name)) = (directive.kind, &directive.name)
            && !self.formulas.definitions.contains_key(&name.text)
        {
            let error = Diagnostic::at(
                name.span,
                format!("there is no `@sere` block `{}`", name.text),
            );
            return self.errors.push(error.suggest(
                &name.text,
                self.formulas.definitions.keys().map(|name| &**name),
            ));
        }
        directive
            .within
            .iter_mut()
            .for_each(|within| self.expr(within));
        self.check_names(&mut directive.body);
        // A guarantee names a block, even if a variable has that name too.
        let is_guarantee = directive.kind == DirectiveKind::Guarantee;
        let is_variable = |name: &str| {
            self.globals.contains(name) || self.locals.iter().any(|scope| scope.contains(name))
        };
        if let Err(error) = self.formulas.expand(&mut directive.body, &|name| {
            !is_guarantee && is_variable(name)
        }) {
            self.errors.push(error);
        }
    }

    /// An expression of the design.
    fn expr(&mut self, expr: &mut Expr) {
        if self.check_names(expr) == Uses::Formulas {
            let is_variable = |name: &str| {
                self.globals.contains(name) || self.locals.iter().any(|scope| scope.contains(name))
            };
            self.errors
                .extend(self.formulas.expand(expr, &is_variable).err());
        }
    }

    fn check_names(&mut self, expr: &mut Expr) -> Uses {
        let mut uses = Uses::Values;
        let is_left_over = |name: &Text| {
            self.in_earlier_cases.iter().any(|(local, depth)| {
                local == name
                    && !self.locals[*depth..]
                        .iter()
                        .any(|scope| scope.contains(name))
            })
        };
        match &expr.kind {
            ExprKind::Name(name, _) if is_left_over(name) => {
                self.errors.push(
                    Diagnostic::at(expr.span, format!("`{name}` belongs to an earlier case"))
                        .help("declare it before the switch"),
                );
            }
            ExprKind::Name(name, _)
                if self.globals.contains(name)
                    || self.locals.iter().any(|scope| scope.contains(name)) => {}
            ExprKind::Name(text, _) | ExprKind::Call(Name { text, .. }, _)
                if self.formulas.definitions.contains_key(text) =>
            {
                uses = Uses::Formulas;
            }
            ExprKind::Braces(_) => uses = Uses::Formulas,
            ExprKind::Name(name, _) => {
                let known = self
                    .globals
                    .iter()
                    .chain(self.locals.iter().flatten())
                    .chain(self.formulas.definitions.keys());
                let known = known.map(|name| &**name).take(if self.errors.len() < 50 {
                    usize::MAX
                } else {
                    0
                });
                let error = Diagnostic::at(expr.span, format!("`{name}` is not declared"))
                    .suggest(name, known);
                self.errors.push(hints::annotate(error, name));
            }
            ExprKind::Call(name, arguments) => match self.functions.get(&name.text) {
                Some(&wanted) if wanted != arguments.len() => {
                    self.errors.push(wrong_count(name, wanted, arguments.len()))
                }
                None if !BUILTINS.contains(&&*name.text) => {
                    let known = self
                        .functions
                        .keys()
                        .chain(self.formulas.definitions.keys())
                        .map(|name| &**name);
                    let error =
                        Diagnostic::at(name.span, format!("there is no function `{}`", name.text));
                    self.errors.push(hints::annotate(
                        error.suggest(&name.text, known.chain(BUILTINS)),
                        &name.text,
                    ));
                }
                _ => {}
            },
            _ => {}
        }
        expr.kind
            .children()
            .into_iter()
            .fold(uses, |uses, child| uses.max(self.check_names(child)))
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Uses {
    Values,
    Formulas,
}
