//! What a reader says of a property's local variables: their bits and their names.

use super::needs::{assigned, needed};
use crate::aig::{Aig, Lit, Var};
use crate::property::automaton::Automaton;
use crate::property::bits::Bits;
use crate::property::build::Builder;
use crate::property::form::Property;
use crate::property::term::Local;
use crate::source::{Diagnostic, Fallible};

impl Builder<'_> {
    /// Makes sure that `property` reads only those bits of `locals` that it has assigned.
    pub fn ensure_assigned(&self, property: &Property, locals: &[Local]) -> Fallible<()> {
        let Some(Local { name, .. }) = unassigned(self.aig, property, locals) else {
            return Ok(());
        };
        let message = format!("this may read a part of `{name}` that has no value");
        Err(Diagnostic::at(self.span, message).help("first assign all of it"))
    }

    /// Tells each label of the finished `property` which of `locals` it reads, for explanations.
    pub fn with_names(&self, property: Property, locals: &[Local]) -> Property {
        if locals.is_empty() {
            return property;
        }
        let mut bits = Bits::new(placeholders(locals));
        let mut named = property.clone();
        let mut parts = vec![&mut named];
        while let Some(part) = parts.pop() {
            match part {
                Property::Matches(automaton, _) => name_in(automaton, self.aig, &mut bits, locals),
                Property::Implies { left, then, .. } => {
                    name_in(left, self.aig, &mut bits, locals);
                    parts.push(then);
                }
                Property::Always(inner) | Property::Abort(inner, _) | Property::Not(inner) => {
                    parts.push(inner)
                }
                Property::All(inner) => parts.extend(inner),
                Property::Joined(_, sides) => parts.extend(sides.iter_mut()),
            }
        }
        // A variable that is assigned only in part has no value to give.
        match unassigned(self.aig, &named, locals) {
            Some(_) => property,
            None => named,
        }
    }
}

fn placeholders(locals: &[Local]) -> impl Iterator<Item = Var> {
    locals.iter().flat_map(Local::bits).map(Lit::var)
}

fn unassigned<'a>(aig: &Aig, property: &Property, locals: &'a [Local]) -> Option<&'a Local> {
    if locals.is_empty() {
        return None;
    }
    // Renamed bits pass values on too.
    let mut bits = Bits::new(placeholders(locals).chain(assigned(property)));
    let needed = needed(aig, &mut bits, property);
    let is_needed = |bit: Lit| needed.contains(&bit.var());
    locals.iter().find(|local| local.bits().any(is_needed))
}

/// To name a variable is to keep all of it, so one of which a label reads little is left out.
fn name_in(automaton: &mut Automaton, aig: &Aig, bits: &mut Bits, locals: &[Local]) {
    for label in automaton.states.iter_mut().map(|state| &mut state.label) {
        let read = bits.read_by(aig, label.conditions());
        if read.is_empty() {
            continue;
        }
        let is_read = |bit: &Lit| read.binary_search(&bit.var()).is_ok();
        let is_mostly_read =
            |local: &&Local| 2 * local.bits().filter(is_read).count() > local.bits().count();
        label.locals = locals.iter().filter(is_mostly_read).cloned().collect();
    }
}
