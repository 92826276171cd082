//! How the names at some point of the text were declared.

use rustc_hash::FxHashMap;

use super::tree;
use crate::verilog::syntax::ast::{
    Attribute, Compilation, DataType, Declaration, Declarator, Dimension, Expr, ExprKind, Item,
    Subroutine, Variables,
};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sort {
    /// Or a net.
    Variable,
    Parameter,
    Type,
}

#[derive(Clone, Copy)]
pub struct Declared<'a> {
    pub sort: Sort,
    pub ty: &'a DataType,
    pub unpacked: &'a [Dimension],
    pub attributes: &'a [Attribute],
    /// Whether it is a variable or a net that its declaration gives a value.
    pub is_initialised: bool,
}

type Scope<'a> = FxHashMap<&'a str, Declared<'a>>;

pub struct Scopes<'a> {
    /// The innermost is last.
    open: Vec<Scope<'a>>,
    /// The declarations of all units and generate blocks, to which imports and dots may lead.
    everywhere: FxHashMap<&'a str, Vec<Declared<'a>>>,
    /// Of the loops around this point. Yosys unrolls those, so the counters are constants.
    pub counters: Vec<&'a str>,
    /// The latest of each name.
    pub subroutines: FxHashMap<&'a str, &'a Subroutine>,
}

impl<'a> Scopes<'a> {
    pub fn new(compilation: &'a Compilation) -> Scopes<'a> {
        let mut everywhere: FxHashMap<&str, Vec<Declared>> = FxHashMap::default();
        let units = compilation.units.iter().flat_map(|unit| &unit.items);
        let mut unseen: Vec<&Item> = units.chain(&compilation.items).collect();
        while let Some(item) = unseen.pop() {
            match item {
                Item::Declaration(declaration) => {
                    for (name, declared) in declared_by(declaration) {
                        everywhere.entry(name).or_default().push(declared);
                    }
                }
                Item::Generate(generate) => {
                    unseen.extend(generate.blocks().iter().flat_map(|block| &block.items));
                }
                _ => {}
            }
        }
        Scopes {
            open: vec![],
            everywhere,
            counters: vec![],
            subroutines: FxHashMap::default(),
        }
    }

    pub fn open(&mut self) {
        self.open.push(Scope::default());
    }

    pub fn close(&mut self) {
        self.open.pop();
    }

    pub fn declare(&mut self, declaration: &'a Declaration) {
        self.add(declared_by(declaration));
    }

    pub fn declare_variables(&mut self, variables: &'a Variables) {
        self.add(declared_variables(variables));
    }

    /// A function's name is a variable in it.
    pub fn declare_result(&mut self, function: &'a Subroutine) {
        let result = Declared {
            sort: Sort::Variable,
            ty: &function.result,
            unpacked: &[],
            attributes: &[],
            is_initialised: false,
        };
        self.add(vec![(&function.name.text, result)]);
    }

    fn add(&mut self, declarations: Vec<(&'a str, Declared<'a>)>) {
        if let Some(scope) = self.open.last_mut() {
            scope.extend(declarations);
        }
    }

    /// In the unit at hand.
    pub fn find(&self, name: &str) -> Option<Declared<'a>> {
        let mut scopes = self.open.iter().rev();
        scopes.find_map(|scope| scope.get(name)).copied()
    }

    /// All that a name may mean which the unit at hand does not declare.
    pub fn candidates(&self, name: &str) -> &[Declared<'a>] {
        self.everywhere.get(name).map_or(&[], Vec::as_slice)
    }

    pub fn only_candidate(&self, name: &str) -> Option<Declared<'a>> {
        match self.candidates(name) {
            [only] => Some(*only),
            _ => None,
        }
    }

    /// In the unit at hand, or else wherever that leaves no doubt.
    pub fn meaning(&self, name: &str) -> Option<Declared<'a>> {
        self.find(name).or_else(|| self.only_candidate(name))
    }

    pub fn is_variable(&self, name: &str) -> bool {
        let declared = self.find(name);
        declared.is_some_and(|declared| declared.sort == Sort::Variable)
    }

    /// Whether `expr` may have another value in each cycle.
    pub fn varies(&self, expr: &Expr) -> bool {
        tree::parts(expr).any(|part| match &part.kind {
            ExprKind::Name(name) => {
                self.is_variable(&name.text) && !self.counters.contains(&&*name.text)
            }
            ExprKind::Member(_, name) => {
                let mut candidates = self.candidates(&name.text).iter();
                candidates.any(|declared| declared.sort == Sort::Variable)
            }
            _ => false,
        })
    }
}

fn declared_by(declaration: &Declaration) -> Vec<(&str, Declared<'_>)> {
    match declaration {
        Declaration::Variables(variables) => declared_variables(variables),
        Declaration::Parameters(parameters) => match &parameters.ty {
            Some(ty) => each(Sort::Parameter, ty, &parameters.declarators, &[]),
            None => vec![],
        },
        Declaration::Type(ty, name) => each(Sort::Type, ty, std::slice::from_ref(name), &[]),
        Declaration::Import(_) | Declaration::Let(_) => vec![],
    }
}

fn declared_variables(variables: &Variables) -> Vec<(&str, Declared<'_>)> {
    let (ty, attributes) = (&variables.ty, &variables.attributes);
    each(Sort::Variable, ty, &variables.declarators, attributes)
}

fn each<'a>(
    sort: Sort,
    ty: &'a DataType,
    declarators: &'a [Declarator],
    attributes: &'a [Attribute],
) -> Vec<(&'a str, Declared<'a>)> {
    let entry = |declarator: &'a Declarator| {
        let declared = Declared {
            sort,
            ty,
            unpacked: &declarator.unpacked,
            attributes,
            is_initialised: sort == Sort::Variable && declarator.value.is_some(),
        };
        (&*declarator.name.text, declared)
    };
    declarators.iter().map(entry).collect()
}
