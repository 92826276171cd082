//! Moves the named parts of a formula into declarations, and their arguments into the instances.

use std::collections::BTreeSet;

use crate::random_sva::case::SIGNALS;
use crate::random_sva::tree::{Declaration, LOCALS, Local, Passing, Value};

const LOCAL_NAMES: [&str; LOCALS] = ["u", "v", "w"];

/// Each bit of a wide local's value is the parity of five.
pub const WIDENING: &str = "\
  function automatic [9:0] widen([1:0] x, [3:0] noise); \
    return {noise, x[1] ^ (^noise), ~noise, x[0] ^ (^noise)}; endfunction
  function automatic [1:0] narrow([9:0] x); return {^x[9:5], ^x[4:0]}; endfunction\n";

struct Argument {
    formal_type: &'static str,
    formal: String,
    actual: String,
    /// Whether the actual means the same in the declaration.
    may_be_default: bool,
}

/// A declaration whose body is being written.
#[derive(Default)]
struct Open {
    arguments: Vec<Argument>,
    locals: BTreeSet<Local>,
}

#[derive(Default)]
pub struct Writer {
    /// All that are finished.
    pub declarations: String,
    pub has_wide_locals: bool,
    open: Vec<Open>,
    names: usize,
}

impl Writer {
    fn fresh_name(&mut self, stem: &str) -> String {
        self.names += 1;
        format!("{stem}{}", self.names)
    }

    pub fn local(&mut self, local: Local) -> &'static str {
        let open = self.open.last_mut().expect("a local has a declaration");
        open.locals.insert(local);
        LOCAL_NAMES[local]
    }

    pub fn value(&mut self, value: &Value) -> String {
        match value {
            Value::Constant(number) => format!("2'd{number}"),
            Value::Pair(high, low) => format!("{{{}, {}}}", SIGNALS[*high], SIGNALS[*low]),
            Value::Local(local) if self.has_wide_locals => {
                format!("narrow({})", self.local(*local))
            }
            Value::Local(local) => self.local(*local).into(),
            Value::Sum(local, other) => {
                format!(
                    "{} + {}",
                    self.value(&Value::Local(*local)),
                    self.value(other)
                )
            }
        }
    }

    /// As it is assigned to a local.
    pub fn stored(&mut self, value: &Value) -> String {
        match self.value(value) {
            text if self.has_wide_locals => format!("widen({text}, {{a, b, a ^ b, a & b}})"),
            text => text,
        }
    }

    pub fn is_in_declaration(&self) -> bool {
        !self.open.is_empty()
    }

    /// Gives the name of a new formal argument of the innermost declaration.
    pub fn argument(
        &mut self,
        formal_type: &'static str,
        write_actual: impl FnOnce(&mut Writer) -> String,
    ) -> String {
        let mut open = self.open.pop().expect("an argument has a declaration");
        let formal = self.fresh_name("x");
        open.arguments.push(Argument {
            formal_type,
            formal: formal.clone(),
            actual: write_actual(self),
            may_be_default: self.open.is_empty(),
        });
        self.open.push(open);
        formal
    }

    /// Declares a `sequence` or a `property`, and gives its instance.
    pub fn declare(
        &mut self,
        keyword: &str,
        declaration: &Declaration,
        write_body: impl FnOnce(&mut Writer) -> String,
    ) -> String {
        self.open.push(Open::default());
        let mut body = String::new();
        for (local, initial) in &declaration.locals {
            let top = if self.has_wide_locals { 9 } else { 1 };
            body += &format!("logic [{top}:0] {}", self.local(*local));
            if let Some(initial) = initial {
                body += &format!(" = {}", self.stored(initial));
            }
            body += "; ";
        }
        body += &write_body(self);

        let mut open = self.open.pop().unwrap();
        for (own, _) in &declaration.locals {
            open.locals.remove(own);
        }
        // Through an untyped argument, an outer local can be both read and assigned.
        for local in open.locals {
            open.arguments.push(Argument {
                formal_type: "untyped",
                formal: LOCAL_NAMES[local].into(),
                actual: self.local(local).into(),
                may_be_default: false,
            });
        }
        let name = self.fresh_name(keyword);
        let (formals, actuals) = lists(declaration.passing, &open.arguments);
        self.declarations += &format!("  {keyword} {name}{formals}; {body}; end{keyword}\n");
        name + &actuals
    }
}

/// The formal arguments and the actual ones.
fn lists(passing: Passing, arguments: &[Argument]) -> (String, String) {
    if arguments.is_empty() {
        return Default::default();
    }
    let (mut formals, mut actuals) = (vec![], vec![]);
    for argument in arguments {
        let Argument { formal, actual, .. } = argument;
        match passing {
            Passing::Untyped => {
                formals.push(formal.clone());
                actuals.push(actual.clone());
            }
            Passing::Typed => {
                formals.push(format!("{} {formal}", argument.formal_type));
                actuals.push(actual.clone());
            }
            Passing::ByDefault if argument.may_be_default => {
                formals.push(format!("{formal} = {actual}"));
            }
            Passing::ByName | Passing::ByDefault => {
                formals.push(formal.clone());
                actuals.insert(0, format!(".{formal}({actual})"));
            }
        }
    }
    let list = |items: Vec<String>| format!("({})", items.join(", "));
    (list(formals), list(actuals))
}
