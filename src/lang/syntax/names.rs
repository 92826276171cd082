//! Checks every name in the program, also in code that is never run, and writes out named formulas.

use rustc_hash::{FxHashMap, FxHashSet};

use super::ast::*;
use super::blocks::define_block;
use super::fields::Structs;
use super::formulas::{Formulas, wrong_count};
use super::hints;
use super::paths::Paths;
use super::program::Program;
use super::visible::Visible;
use crate::circuit::{Imported, Timing};
use crate::source::{Diagnostic, Span};

const BUILTINS: [&str; 10] = [
    "prev",
    "rose",
    "fell",
    "stable",
    "onehot",
    "onehot0",
    "countones",
    "parity",
    "concat",
    "ended",
];

/// After this many errors no near name is looked for, since each search goes through all names.
const MOST_SUGGESTIONS: usize = 50;

#[derive(Default)]
pub struct Resolver {
    variables: Visible,
    /// With the number of their parameters.
    functions: FxHashMap<Text, usize>,
    formulas: Formulas,
    structs: Structs,
    paths: Paths,
    timing: Timing,
    /// Whether `break` and `continue` have somewhere to go.
    in_loop: bool,
    in_switch: bool,
    /// Whether `return` has.
    in_function: bool,
    errors: Vec<Diagnostic>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Uses {
    Values,
    Formulas,
}

impl Resolver {
    /// For a program that reads `design`.
    pub fn watching(design: &Imported) -> Resolver {
        let mut resolver = Resolver {
            paths: Paths::of(design),
            timing: design.timing.clone(),
            ..Resolver::default()
        };
        resolver.structs.has_imports = true;
        resolver
    }

    /// `signals` and `parameters` are the names of a design from elsewhere; a declaration may
    /// replace a parameter. On success, gives what is defined in vain.
    pub fn program(
        &mut self,
        program: &mut Program,
        signals: impl Iterator<Item = Text>,
        parameters: impl Iterator<Item = Text>,
    ) -> Result<Vec<Diagnostic>, Vec<Diagnostic>> {
        self.variables.globals.extend(signals);
        for item in program.items() {
            self.declare_item(item);
        }
        self.variables.globals.extend(parameters);
        let mut unused = vec![];
        for item in program.files.iter_mut().flatten() {
            unused.extend(self.define_formula(item));
        }
        self.formulas.yield_to(&self.variables.globals);
        self.outcome()?;

        for item in program.files.iter_mut().flatten() {
            self.item(item);
        }
        for option in program.reset.iter_mut().chain(program.defines.values_mut()) {
            self.expr(option);
        }
        self.errors.extend(self.structs.ambiguities());
        self.outcome()?;

        let warning = |name: &Name| {
            Diagnostic::at(
                name.span,
                format!("no directive uses `{}`, so it is not checked", name.text),
            )
        };
        Ok(unused
            .iter()
            .chain(self.formulas.unused())
            .map(warning)
            .collect())
    }

    /// One more expression, at the top level of the program that has been resolved.
    pub fn expression(&mut self, expr: &mut Expr) -> Result<(), Vec<Diagnostic>> {
        self.expr(expr);
        self.outcome()
    }

    fn outcome(&mut self) -> Result<(), Vec<Diagnostic>> {
        let mut errors = std::mem::take(&mut self.errors);
        errors.sort_by_key(|error| error.span);
        errors.dedup();
        if errors.is_empty() {
            Ok(())
        } else {
            Err(errors)
        }
    }

    fn fail(&mut self, span: Span, message: impl Into<String>) {
        self.errors.push(Diagnostic::at(span, message));
    }

    fn ensure_new(&mut self, name: &Name, is_taken: bool) {
        if is_taken {
            self.fail(name.span, format!("`{}` is declared twice", name.text));
        }
    }

    fn declare(&mut self, name: &Name) {
        let is_new = self.variables.declare(&name.text);
        self.ensure_new(name, !is_new);
        self.structs.note_name(name);
    }

    fn declare_variable(&mut self, declaration: &Declaration) {
        self.declare(&declaration.name);
        self.structs.note_variable(declaration);
    }

    fn declare_item(&mut self, item: &Item) {
        for declaration in item.declarations() {
            self.declare_variable(declaration);
        }
        match item {
            Item::Type(definition) => {
                self.structs.note_type(definition);
                if let TypeBody::Enum(members) = &definition.body {
                    for (member, _) in members {
                        self.declare(member);
                    }
                }
            }
            Item::Function(function) if function.body.is_some() => {
                let earlier = self
                    .functions
                    .insert(function.name.text.clone(), function.parameters.len());
                self.ensure_new(&function.name, earlier.is_some());
            }
            _ => {}
        }
    }

    /// Gives the formulas of a block that its last one does not use.
    fn define_formula(&mut self, item: &mut Item) -> Vec<Name> {
        match item {
            Item::Macro(definition) => {
                self.ensure_new(&definition.name, self.formulas.has(&definition.name.text));
                self.split_fields(&mut definition.body, &definition.parameters);
                self.formulas.define(definition.clone());
            }
            Item::Sere(block) => {
                self.ensure_new(&block.name, self.formulas.has(&block.name.text));
                for atom in atoms(block) {
                    self.split_fields(atom, &[]);
                }
                match define_block(block, &mut self.formulas) {
                    Ok(unused) => return unused,
                    Err(error) => self.errors.push(error),
                }
            }
            _ => {}
        }
        vec![]
    }

    fn scoped(&mut self, inside: impl FnOnce(&mut Self)) {
        self.variables.locals.push(FxHashSet::default());
        inside(self);
        self.variables.locals.pop();
    }

    fn item(&mut self, item: &mut Item) {
        match item {
            Item::Statement(statement) => self.statement(statement),
            Item::Function(function) => self.scoped(|this| this.function(function)),
            Item::Type(definition) => self.type_body(&mut definition.body),
            Item::Contract(contract) => self.exprs(&mut contract.conditions),
            Item::Clock(signal) => self.expr(signal),
            Item::Sere(block) => self.exprs(atoms(block)),
            Item::Macro(definition) => self.scoped(|this| {
                let name = &definition.name;
                let is_taken =
                    this.variables.has(&name.text) || this.functions.contains_key(&name.text);
                this.ensure_new(name, is_taken);
                for parameter in &definition.parameters {
                    this.declare(parameter);
                }
                this.check_names(&definition.body);
            }),
        }
    }

    fn function(&mut self, function: &mut Function) {
        if let Some(result) = &mut function.result {
            self.type_spec(result);
        }
        for parameter in &mut function.parameters {
            self.declaration(parameter);
        }
        if let Some(body) = &mut function.body {
            self.in_function = true;
            self.statement(body);
            self.in_function = false;
        }
    }

    fn type_body(&mut self, body: &mut TypeBody) {
        match body {
            TypeBody::Alias(ty) => self.type_spec(ty),
            TypeBody::Enum(members) => {
                self.exprs(members.iter_mut().filter_map(|(_, value)| value.as_mut()))
            }
            TypeBody::Struct(fields) => {
                let mut names = FxHashSet::default();
                for field in fields {
                    self.type_spec(&mut field.ty);
                    let is_new = names.insert(field.name.text.clone());
                    self.ensure_new(&field.name, !is_new);
                    if field.name.text.contains('.') {
                        self.fail(field.name.span, "the name of a field cannot hold a dot");
                    }
                }
            }
        }
    }

    fn type_spec(&mut self, ty: &mut TypeSpec) {
        self.exprs(ty.base.children_mut());
        self.exprs(ty.sizes.iter_mut().flatten());
    }

    fn declaration(&mut self, declaration: &mut Declaration) {
        self.type_spec(&mut declaration.ty);
        self.exprs(&mut declaration.value);
        // The globals are declared already.
        if !self.variables.locals.is_empty() {
            self.declare_variable(declaration);
            if declaration.class == Class::Wire {
                self.fail(
                    declaration.name.span,
                    "a wire must be declared at the top level",
                );
            }
        }
    }

    /// In a scope of their own.
    fn block<'a>(&mut self, statements: impl IntoIterator<Item = &'a mut Statement>) {
        self.scoped(|this| {
            for statement in statements {
                this.statement(statement);
            }
        });
    }

    fn statement(&mut self, statement: &mut Statement) {
        match &mut statement.kind {
            StatementKind::Block(statements) => self.block(statements),
            StatementKind::Declare(declarations) => {
                for declaration in declarations {
                    self.declaration(declaration);
                }
            }
            StatementKind::Assign(assignment) => {
                self.exprs([&mut assignment.target, &mut assignment.value])
            }
            StatementKind::Call(call) => self.expr(call),
            StatementKind::Together(body) => self.statement(body),
            StatementKind::If(arms, otherwise) => {
                for (test, arm) in arms {
                    self.expr(test);
                    self.block([arm]);
                }
                self.block(otherwise.as_deref_mut());
            }
            StatementKind::Loop(repeated) => self.scoped(|this| this.repeated(repeated)),
            StatementKind::Switch(subject, cases) => self.switch(subject, cases),
            StatementKind::Break if !self.in_loop && !self.in_switch => {
                self.fail(statement.span, "`break` needs a loop or a switch")
            }
            StatementKind::Continue if !self.in_loop => {
                self.fail(statement.span, "`continue` needs a loop")
            }
            StatementKind::Break | StatementKind::Continue => {}
            StatementKind::Return(_) if !self.in_function => {
                self.fail(statement.span, "`return` needs a function")
            }
            StatementKind::Return(value) => self.exprs(value),
            StatementKind::Directive(directive) => self.directive(directive),
        }
    }

    fn repeated(&mut self, repeated: &mut Loop) {
        for part in repeated.start.iter_mut().chain(&mut repeated.step) {
            self.statement(part);
        }
        self.exprs(&mut repeated.test);
        let outer = std::mem::replace(&mut self.in_loop, true);
        self.block([&mut repeated.body]);
        self.in_loop = outer;
    }

    fn switch(&mut self, subject: &mut Expr, cases: &mut [Case]) {
        self.expr(subject);
        if cases.iter().filter(|case| case.label.is_none()).count() > 1 {
            self.fail(subject.span, "this switch has more than one `default`");
        }
        let outer = std::mem::replace(&mut self.in_switch, true);
        let earlier = self.variables.in_earlier_cases.len();
        let depth = self.variables.locals.len();
        for case in cases {
            self.exprs(&mut case.label);
            self.block(&mut case.body);
            for declared in case.body.iter().flat_map(Statement::declarations) {
                self.variables
                    .in_earlier_cases
                    .push((declared.name.text.clone(), depth));
            }
        }
        self.variables.in_earlier_cases.truncate(earlier);
        self.in_switch = outer;
    }

    fn directive(&mut self, directive: &mut Directive) {
        let is_guarantee = directive.kind == DirectiveKind::Guarantee;
        if let Some(name) = &directive.name
            && is_guarantee
            && !self.formulas.has(&name.text)
        {
            let error = Diagnostic::at(
                name.span,
                format!("there is no `@sere` block `{}`", name.text),
            );
            self.errors
                .push(error.suggest(&name.text, self.formulas.names()));
            return;
        }
        self.exprs(&mut directive.within);
        if is_guarantee {
            // It names a block, even if a variable has that name too.
            let expanded = self.formulas.expand(&mut directive.body, &|_| false);
            self.errors.extend(expanded.err());
        } else {
            self.expr(&mut directive.body);
        }
    }

    fn exprs<'a>(&mut self, exprs: impl IntoIterator<Item = &'a mut Expr>) {
        for expr in exprs {
            self.expr(expr);
        }
    }

    fn expr(&mut self, expr: &mut Expr) {
        self.split_fields(expr, &[]);
        if self.check_names(expr) == Uses::Formulas {
            let expanded = self.formulas.expand(expr, &|name| self.variables.has(name));
            self.errors.extend(expanded.err());
        }
    }

    fn split_fields(&mut self, expr: &mut Expr, parameters: &[Name]) {
        let split = self
            .structs
            .split(expr, parameters, &|name| self.variables.has(name));
        self.errors.extend(split.err());
        let is_declared = |name: &str| {
            let is_parameter = parameters.iter().any(|parameter| *parameter.text == *name);
            is_parameter || self.variables.has(name) || self.formulas.has(name)
        };
        let regrouped = self.paths.regroup(expr, &is_declared);
        self.errors.extend(regrouped.err());
    }

    fn check_names(&mut self, expr: &Expr) -> Uses {
        let mut uses = match &expr.kind {
            ExprKind::Name(name, _) => self.check_variable(name, expr.span),
            ExprKind::Call(name, arguments) => self.check_call(name, arguments.len()),
            ExprKind::Braces(_) => Uses::Formulas,
            _ => Uses::Values,
        };
        for child in expr.children() {
            uses = uses.max(self.check_names(child));
        }
        uses
    }

    fn check_variable(&mut self, name: &str, span: Span) -> Uses {
        if self.variables.is_left_over(name) {
            let error = Diagnostic::at(span, format!("`{name}` belongs to an earlier case"));
            self.errors.push(error.help("declare it before the switch"));
        } else if !self.variables.has(name) && !self.paths.is_pattern(name) {
            if self.formulas.has(name) {
                return Uses::Formulas;
            }
            self.undeclared(name, span);
        }
        Uses::Values
    }

    fn undeclared(&mut self, name: &str, span: Span) {
        if self.timing.is_the_clock(name) {
            let message = format!("`{name}` is the clock, which has no value to read");
            let help = "each cycle is one of its edges, so a property needs no word of it";
            return self.errors.push(Diagnostic::at(span, message).help(help));
        }
        let mut error = Diagnostic::at(span, format!("`{name}` is not declared"));
        if self.errors.len() < MOST_SUGGESTIONS {
            error = error.suggest(name, self.variables.names().chain(self.formulas.names()));
            let is_indexed_inside = |known: &&str| {
                known
                    .strip_prefix(name)
                    .is_some_and(|rest| rest.starts_with('['))
            };
            if let Some(known) = self.variables.names().filter(is_indexed_inside).min() {
                error = error.help(match known.ends_with(']') {
                    true => format!("a name that ends in an index needs backquotes: `{known}`"),
                    false => format!("it only starts other names, such as `{known}`"),
                });
            }
        }
        self.errors.push(hints::annotate(error, name));
    }

    fn check_call(&mut self, name: &Name, arguments: usize) -> Uses {
        if self.formulas.has(&name.text) {
            return Uses::Formulas;
        }
        match self.functions.get(&name.text) {
            Some(&wanted) if wanted != arguments => {
                self.errors.push(wrong_count(name, wanted, arguments))
            }
            None if !BUILTINS.contains(&&*name.text) => {
                let functions = self.functions.keys().map(|name| &**name);
                let known = functions.chain(self.formulas.names()).chain(BUILTINS);
                let error =
                    Diagnostic::at(name.span, format!("there is no function `{}`", name.text));
                self.errors.push(hints::annotate(
                    error.suggest(&name.text, known),
                    &name.text,
                ));
            }
            _ => {}
        }
        Uses::Values
    }
}

/// What the atoms of a block stand for.
fn atoms(block: &mut SereBlock) -> impl Iterator<Item = &mut Expr> {
    block.lines.iter_mut().filter_map(|line| match line {
        SereLine::Atom(_, value) => Some(value),
        _ => None,
    })
}
