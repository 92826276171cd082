//! Scopes, and what the names in them stand for.

use std::ops::{Index, IndexMut};
use std::rc::Rc;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::fault::{Bound, Fault};
use crate::limits;
use crate::source::{Diagnostic, Span, Text};
use crate::verilog::design::{Expr, Location, Type};
use crate::verilog::syntax::ast::{self, Lifetime, Name, Order};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ScopeId(usize);

pub struct Scope<'a> {
    /// The one whose text holds this one's.
    pub parent: Option<ScopeId>,
    pub role: Role<'a>,
    pub location: Rc<Location>,
    pub entries: IndexMap<Text, Entry<'a>, FxBuildHasher>,
    /// The packages of `import …::*`.
    pub wildcards: Vec<&'a Name>,
    /// Of the variables in its functions and blocks, unless they say otherwise.
    pub lifetime: Lifetime,
    /// How many of each it has numbered, for those that have no name.
    pub unnamed_blocks: usize,
    pub generate_constructs: usize,
    pub default_clock: Option<DefaultClock<'a>>,
    pub default_disable: Option<&'a ast::Expr>,
    pub global_clock: Option<&'a ast::Clocking>,
    depth: usize,
}

#[derive(Clone, Copy)]
pub enum DefaultClock<'a> {
    Block(&'a ast::Clocking),
    Named(&'a Name),
    /// From the process around a checker.
    Inferred(Option<Clock<'a>>),
}

/// A clock of an assertion. It is typed only if something ticks on it.
#[derive(Clone, Copy)]
pub enum Clock<'a> {
    /// That of the `always` around the assertion.
    Process,
    Written(&'a [ast::Event], ScopeId),
    /// `$global_clock`, as it is asked for there.
    Global(ScopeId, Span),
}

impl Clock<'_> {
    /// Two that are written in two places may still be one signal.
    pub fn is(self, other: Clock) -> bool {
        match (self, other) {
            (Clock::Process, Clock::Process) => true,
            (Clock::Written(events, scope), Clock::Written(others, other_scope)) => {
                std::ptr::eq(events, others) && scope == other_scope
            }
            _ => false,
        }
    }
}

pub enum Role<'a> {
    /// What stands outside all units.
    Compilation,
    /// With its `export`s. There is no import in `export *::*`.
    Package(Vec<Option<&'a ast::Import>>),
    Instance(Box<Instance<'a>>),
    /// A generate block or a procedural block.
    Block,
    /// It holds the counters of a `for` or a `foreach`.
    Loop,
    Subroutine,
    /// Its names stand in front of its interface's.
    Modport,
    /// For text from elsewhere, such as a `bind`, which sees every declaration around it.
    Visitor,
    Clocking(&'a ast::Clocking),
    /// It holds the arguments and local variables of one use of a sequence or a property.
    Expansion {
        site: Site,
        caller: ScopeId,
    },
}

pub struct Instance<'a> {
    pub unit: &'a ast::Unit,
    /// The scope in which it is instantiated. The top has none.
    pub outer: Option<ScopeId>,
    pub span: Span,
    pub overrides: FxHashMap<Text, &'a ast::Expr>,
    /// One for each of the unit's ports.
    pub connections: Vec<Option<Connection<'a>>>,
    pub element: Element,
    pub is_blackbox: bool,
}

impl<'a> Instance<'a> {
    pub fn unconnected(unit: &'a ast::Unit, span: Span) -> Instance<'a> {
        Instance {
            unit,
            outer: None,
            span,
            overrides: FxHashMap::default(),
            connections: vec![None; unit.ports.len()],
            element: Element::ALONE,
            is_blackbox: false,
        }
    }
}

/// Its place in an array of instances, from the left.
#[derive(Clone, Copy)]
pub struct Element {
    pub position: usize,
    pub count: usize,
}

impl Element {
    pub const ALONE: Element = Element {
        position: 0,
        count: 1,
    };
}

#[derive(Clone)]
pub enum Connection<'a> {
    Written(&'a ast::Expr),
    /// `.name()`
    Open,
    /// By `.*`.
    Named(Name),
}

pub struct Entry<'a> {
    pub state: State<'a>,
    pub span: Span,
    /// From where on it hides the names of outer scopes.
    pub order: Order,
    /// The package, if it is only imported.
    pub imported_from: Option<&'a Name>,
}

impl<'a> Entry<'a> {
    /// With the scope that declares it.
    pub fn as_unit(&self) -> Option<(&'a ast::Unit, ScopeId)> {
        match self.state {
            State::Resolved(Ok(Symbol::Unit(unit, home))) => Some((unit, home)),
            _ => None,
        }
    }
}

pub enum State<'a> {
    Pending(Pending<'a>),
    Resolving,
    Resolved(Bound<Symbol<'a>>),
}

pub type Declared<'a> = (&'a ast::Variables, &'a ast::Declarator);

pub enum Pending<'a> {
    Parameter(&'a ast::Parameters, &'a ast::Declarator),
    /// A port may have a second declaration, for its type.
    Variable(Declared<'a>, Option<Declared<'a>>),
    Type(&'a ast::DataType, &'a ast::Declarator),
    Member(&'a ast::DataType),
    Import(&'a Name, &'a Name),
    /// With the scope that its connections are read in.
    Instance(&'a ast::Instances, &'a ast::Instance, ScopeId),
    Block(&'a ast::Block),
    Modport(&'a ast::Modport),
}

#[derive(Clone)]
pub enum Symbol<'a> {
    Value(Expr),
    Type(Type),
    Scope(ScopeId),
    /// An array of instances or generate blocks, from left to right.
    Scopes(Rc<IndexMap<i64, Symbol<'a>, FxBuildHasher>>),
    /// These seven have the scope in which their text is read.
    Subroutine(&'a ast::Subroutine, ScopeId),
    Let(&'a ast::Let, ScopeId),
    Alias(&'a ast::Expr, ScopeId),
    Unit(&'a ast::Unit, ScopeId),
    Named(&'a ast::Named, ScopeId),
    /// An untyped argument of a sequence or a property.
    Argument(&'a ast::Expr, ScopeId),
    /// Text that is a sequence, a property or an event, and no value.
    Formula(&'a ast::Expr, ScopeId),
    /// What it samples, and its block.
    ClockingInput(&'a ast::Expr, ScopeId),
    /// What `$inferred_clock` has found.
    Clock(Option<Clock<'a>>),
    /// `$`
    Unbounded,
    /// Outside its loop.
    Genvar,
}

impl Symbol<'_> {
    /// For messages.
    pub fn describe(&self) -> &'static str {
        match self {
            Symbol::Value(_)
            | Symbol::Alias(..)
            | Symbol::Argument(..)
            | Symbol::ClockingInput(..) => "a value",
            Symbol::Type(_) => "a type",
            Symbol::Scope(_) => "an instance or a block",
            Symbol::Scopes(_) => "an array of instances or blocks",
            Symbol::Subroutine(..) => "a function or a task",
            Symbol::Let(..) => "a `let`",
            Symbol::Unit(..) => "a module",
            Symbol::Genvar => "a genvar outside its loop",
            Symbol::Named(named, _) if named.level == ast::Level::Sequence => "a sequence",
            Symbol::Named(..) => "a property",
            Symbol::Formula(text, _) if matches!(text.kind, ast::ExprKind::Events(_)) => "an event",
            Symbol::Formula(..) => "a sequence or a property",
            Symbol::Clock(_) => "an event",
            Symbol::Unbounded => "`$`",
        }
    }
}

pub struct Scopes<'a>(Vec<Scope<'a>>);

impl<'a> Scopes<'a> {
    pub const COMPILATION: ScopeId = ScopeId(0);

    pub fn new() -> Scopes<'a> {
        Scopes(vec![Scope {
            parent: None,
            role: Role::Compilation,
            location: Rc::default(),
            entries: IndexMap::default(),
            wildcards: vec![],
            lifetime: Lifetime::Static,
            unnamed_blocks: 0,
            generate_constructs: 0,
            default_clock: None,
            default_disable: None,
            global_clock: None,
            depth: 0,
        }])
    }

    pub fn add(
        &mut self,
        parent: ScopeId,
        role: Role<'a>,
        location: Rc<Location>,
        span: Span,
    ) -> Bound<ScopeId> {
        let above = match &role {
            Role::Instance(instance) => instance.outer.unwrap_or(parent),
            _ => parent,
        };
        let depth = self[above].depth + 1;
        let past_limit = |message: String| {
            let help = "look for a recursion or a generate loop that never ends";
            Err(Fault::from(
                Diagnostic::past_limit(span, message).help(help),
            ))
        };
        if depth > limits::HIERARCHY_DEPTH {
            let limit = limits::HIERARCHY_DEPTH;
            return past_limit(format!(
                "instances and blocks nest past the limit of {limit} levels"
            ));
        }
        if self.0.len() > limits::SCOPES {
            let limit = limits::SCOPES;
            return past_limit(format!(
                "the design is past the limit of {limit} instances and blocks"
            ));
        }
        self.0.push(Scope {
            parent: Some(parent),
            role,
            location,
            entries: IndexMap::default(),
            wildcards: vec![],
            lifetime: self[parent].lifetime,
            unnamed_blocks: 0,
            generate_constructs: 0,
            default_clock: None,
            default_disable: None,
            global_clock: None,
            depth,
        });
        Ok(ScopeId(self.0.len() - 1))
    }

    /// A scope that adds nothing to the hierarchy.
    pub fn add_inner(&mut self, parent: ScopeId, role: Role<'a>, span: Span) -> Bound<ScopeId> {
        self.add(parent, role, self[parent].location.clone(), span)
    }

    /// Gives `name` a meaning, in place of any that it had there.
    pub fn set(&mut self, scope: ScopeId, name: &Name, symbol: Bound<Symbol<'a>>) {
        let entry = Entry {
            state: State::Resolved(symbol),
            span: name.span,
            order: name.order,
            imported_from: None,
        };
        self[scope].entries.insert(name.text.clone(), entry);
    }

    /// `scope`, and those around it in the text.
    pub fn chain(&self, scope: ScopeId) -> impl Iterator<Item = ScopeId> {
        std::iter::successors(Some(scope), |&inner| self[inner].parent)
    }

    /// The innermost instance around `scope`.
    pub fn instance(&self, scope: ScopeId) -> Option<(ScopeId, &Instance<'a>)> {
        self.chain(scope)
            .find_map(|scope| Some((scope, self.as_instance(scope)?)))
    }

    pub fn as_instance(&self, scope: ScopeId) -> Option<&Instance<'a>> {
        match &self[scope].role {
            Role::Instance(instance) => Some(instance),
            _ => None,
        }
    }
}

impl<'a> Index<ScopeId> for Scopes<'a> {
    type Output = Scope<'a>;

    fn index(&self, id: ScopeId) -> &Scope<'a> {
        &self.0[id.0]
    }
}

impl<'a> IndexMut<ScopeId> for Scopes<'a> {
    fn index_mut(&mut self, id: ScopeId) -> &mut Scope<'a> {
        &mut self.0[id.0]
    }
}

/// A node of the tree, as elaborated in one scope.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Site(ScopeId, usize);

impl Site {
    pub fn new<T>(scope: ScopeId, node: &T) -> Site {
        Site(scope, std::ptr::from_ref(node).addr())
    }
}
