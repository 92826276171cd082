//! The state of elaboration, and the evaluation of constants.

use std::collections::VecDeque;
use std::rc::Rc;

use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};

use super::fault::{Bound, Fault, Findings};
use super::formula::OpenFormula;
use super::routine::Routine;
use super::scopes::{Clock, ScopeId, Scopes, Site};
use crate::aig::Signedness;
use crate::circuit::Freedom;
use crate::limits;
use crate::source::{Diagnostic, Fallible, Sources, Span, Text};
use crate::stack::with_room;
use crate::verilog::design::{
    Design, Expr, ExprKind, FunctionId, Process, ProcessKind, Type, VariableId,
};
use crate::verilog::draft::{Bits, Draft, small_integer};
use crate::verilog::execute::{Executor, Mode, Shared, Store};
use crate::verilog::syntax::ast::{self, Direction};

/// The options, with their text parsed.
pub struct Settings<'a> {
    pub top: Option<&'a str>,
    pub defines: Vec<Define>,
    pub blackboxes: &'a [String],
    pub cuts: Vec<ast::Expr>,
    /// Files whose modules are only there to be used.
    pub library_files: Vec<String>,
    /// Whether anything will ask for the values of parameters by name.
    pub wants_constants: bool,
}

/// A `-D`, as the value of a parameter.
pub struct Define {
    pub name: Text,
    /// It need not parse if it is only meant for a macro.
    pub value: Fallible<ast::Expr>,
    /// The same text as a string, for a parameter that takes one.
    pub quoted: Option<ast::Expr>,
}

/// What can be typed once the hierarchy is complete.
pub enum Job<'a> {
    Item(&'a ast::Item),
    /// Of the instance that the scope is.
    Ports,
    Initialiser(VariableId, &'a ast::Expr),
    /// The connections of an instance of a black box that no file declares.
    UnknownBox(&'a ast::Instance),
}

/// The parts of the hierarchy that are known, and what is still to be done for them.
#[derive(Default)]
pub struct Layout<'a> {
    pub units: FxHashMap<Text, &'a ast::Unit>,
    pub packages: FxHashMap<Text, &'a ast::Unit>,
    pub package_scopes: IndexMap<Text, ScopeId>,
    pub instances: Vec<ScopeId>,
    /// Instances whose items have not been looked at.
    pub unexpanded: Vec<ScopeId>,
    pub jobs: VecDeque<(ScopeId, Job<'a>)>,
    pub binds: Vec<(ScopeId, &'a ast::Bind)>,
    /// The processes that connect a net to a port that is one, with the outer and the inner.
    pub net_ports: Vec<(usize, [Expr; 2])>,
    /// Interfaces that the outside of the top may drive, or a black box, which is then the cause.
    pub open_interfaces: Vec<(ScopeId, Option<Freedom>)>,
    /// By the full name of the parameter. Each is taken out when it is used.
    pub defparams: IndexMap<String, (ScopeId, &'a ast::Assign)>,
    /// The names of `-D` and `--blackbox` that have been used.
    pub used_defines: Vec<Text>,
    pub used_blackboxes: FxHashSet<Text>,
}

/// What is made once for a node of the tree, though several names lead to it.
#[derive(Default)]
pub struct Made<'a> {
    pub enums: FxHashMap<Site, Bound<Type>>,
    pub blocks: FxHashMap<Site, ScopeId>,
    pub signatures: FxHashMap<Site, Bound<Rc<Signature<'a>>>>,
    /// With the paths of their labels.
    pub refused_checks: FxHashSet<(Text, Span)>,
    /// Of all assertions, with their named parts written out.
    pub formula_nodes: usize,
}

pub struct Signature<'a> {
    pub id: FunctionId,
    pub formals: Vec<Formal<'a>>,
    pub result: Type,
    /// Whether an argument is a `ref`.
    pub has_references: bool,
}

pub struct Formal<'a> {
    pub declarator: &'a ast::Declarator,
    pub direction: Direction,
    pub local: Expr,
}

pub struct Elaborator<'a> {
    pub settings: &'a Settings<'a>,
    pub sources: &'a mut Sources,
    pub scopes: Scopes<'a>,
    pub layout: Layout<'a>,
    pub made: Made<'a>,
    pub routine: Routine,
    pub formula: Option<OpenFormula<'a>>,
    /// What the process under way waits for at its start, if that is one edge.
    pub opening_clock: Option<Clock<'a>>,
    pub design: Design,
    pub findings: Findings,
    /// Of declarations, functions and `let`s that wait for each other.
    depth: usize,
    /// Constants leave nothing in it but the gates on an `x`.
    scratch: Draft,
}

impl<'a> Elaborator<'a> {
    pub fn new(settings: &'a Settings<'a>, sources: &'a mut Sources) -> Elaborator<'a> {
        Elaborator {
            settings,
            sources,
            scopes: Scopes::new(),
            layout: Layout::default(),
            made: Made::default(),
            routine: Routine::default(),
            formula: None,
            opening_clock: None,
            design: Design::default(),
            findings: Findings::default(),
            depth: 0,
            scratch: Draft::new(0),
        }
    }

    /// Notes an error, and goes on without the result.
    pub fn attempt<T>(&mut self, scope: ScopeId, result: Bound<T>) -> Option<T> {
        let error = match result {
            Ok(value) => return Some(value),
            Err(fault) => fault.into_diagnostic(),
        };
        self.findings
            .error(self.scopes[scope].location.explain(error));
        None
    }

    /// Runs a `task` that leads from one tree to another.
    pub fn deeper<T>(&mut self, span: Span, task: impl FnOnce(&mut Self) -> Bound<T>) -> Bound<T> {
        if self.depth >= limits::CALL_DEPTH {
            let limit = limits::CALL_DEPTH;
            let message = format!("declarations need each other past the limit of {limit} levels");
            return Err(Diagnostic::past_limit(span, message).into());
        }
        self.depth += 1;
        let result = with_room(|| task(self));
        self.depth -= 1;
        result
    }

    pub fn add_process(&mut self, scope: ScopeId, kind: ProcessKind, span: Span) {
        let location = self.scopes[scope].location.clone();
        self.design.processes.push(Process {
            kind,
            location,
            span,
        });
    }

    pub fn evaluate(&mut self, expr: &Expr) -> Bound<Bits> {
        let (mut store, mut shared) = (Store::default(), Shared::default());
        let draft = &mut self.scratch;
        let mut executor =
            Executor::new(&self.design, draft, &mut store, &mut shared, Mode::Constant);
        Ok(executor.constant(expr)?)
    }

    /// Its value, as a constant of type `ty`.
    pub fn folded(&mut self, expr: &Expr, ty: Type) -> Bound<Expr> {
        let bits = match &expr.kind {
            ExprKind::Constant(bits) => bits.clone(),
            _ => self.evaluate(expr)?.into(),
        };
        Ok(Expr::constant(bits, ty, expr.span))
    }

    /// The value of an integral expression as a bound or a count, which fits an `i32`.
    pub fn evaluate_integer(&mut self, expr: &Expr) -> Bound<i64> {
        let bits = self.evaluate(expr)?;
        // With an unsigned parameter of 0, `[N-1:0]` is `[-1:0]` in every tool.
        let signedness = match bits.len() {
            32 => Signedness::Signed,
            _ => expr.ty.signedness,
        };
        if !bits.iter().all(|bit| bit.is_constant()) {
            return Err(Fault::at(
                expr.span,
                "a number is needed here, and this has an `x` or a `z`",
            ));
        }
        match small_integer(&bits, signedness) {
            Some(value) if i32::try_from(value).is_ok() => Ok(value),
            _ => Err(Diagnostic::past_limit(
                expr.span,
                "this is past the limit of 32 bits for a bound or a count",
            )
            .into()),
        }
    }
}
