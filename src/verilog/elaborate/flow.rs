//! Where a local variable may be read: only where every thread has assigned it (IEEE 1800, 16.10).

use std::collections::{BTreeMap, BTreeSet};

use super::fault::Bound;
use crate::property::Times;
use crate::source::{Diagnostic, Span};
use crate::stack::with_room;
use crate::verilog::design::temporal::{
    LocalVariable, Property, PropertyKind, Sequence, SequenceKind,
};
use crate::verilog::design::{Assignment, Expr, ExprKind};

pub fn ensure_assigned(property: &Property, locals: &[LocalVariable]) -> Bound<()> {
    let named = locals
        .iter()
        .filter_map(|local| Some((slot(&local.slot)?, &*local.name)));
    let rules = Rules {
        names: named.collect(),
    };
    if rules.names.is_empty() {
        return Ok(());
    }
    let needs = rules.property(property)?.needs;
    let Some((local, span)) = needs.into_iter().min_by_key(|&(_, span)| span) else {
        return Ok(());
    };
    let name = rules.names[&local];
    let error = Diagnostic::at(span, format!("`{name}` may have no value here"));
    let help = "assign it on every path that leads here, or where it is declared";
    Err(error.help(help).into())
}

/// A local variable, by its position in the frame.
type Slot = usize;

fn slot(expr: &Expr) -> Option<Slot> {
    match expr.kind {
        ExprKind::Local(slot) => Some(slot),
        _ => None,
    }
}

/// What a part does to the local variables.
#[derive(Clone, Default)]
struct Flow {
    /// They must have a value before it, because they are read at these places.
    needs: BTreeMap<Slot, Span>,
    /// They have one after it.
    gives: BTreeSet<Slot>,
    /// They may have two after it, and so have none.
    blocks: BTreeSet<Slot>,
    /// It assigns them somewhere.
    assigns: BTreeSet<Slot>,
}

impl Flow {
    fn or(mut self, other: Flow) -> Flow {
        self.gives = &self.gives & &other.gives;
        self.merged(other)
    }

    fn and(mut self, other: Flow) -> Flow {
        self.blocks.extend(&self.assigns & &other.assigns);
        self.gives.extend(&other.gives);
        let mut both = self.merged(other);
        both.gives = &both.gives - &both.blocks;
        both
    }

    fn merged(mut self, other: Flow) -> Flow {
        for (local, span) in other.needs {
            self.needs.entry(local).or_insert(span);
        }
        self.blocks.extend(other.blocks);
        self.assigns.extend(other.assigns);
        self
    }

    /// Nothing flows out of a property.
    fn closed(self) -> Flow {
        Flow {
            needs: self.needs,
            ..Flow::default()
        }
    }
}

struct Rules<'a> {
    names: BTreeMap<Slot, &'a str>,
}

impl Rules<'_> {
    fn then(&self, mut first: Flow, mut later: Flow) -> Bound<Flow> {
        let mut needs = later.needs.iter();
        if let Some((local, &span)) = needs.find(|(local, _)| first.blocks.contains(local)) {
            let name = self.names[local];
            let message =
                format!("`{name}` has no value here, because two sequences assign it side by side");
            let help = "give each side of the `and`, `intersect` or `within` a variable of its own";
            return Err(Diagnostic::at(span, message).help(help).into());
        }
        later.needs.retain(|local, _| !first.gives.contains(local));
        first.blocks = &first.blocks - &later.gives;
        first.gives = &(&first.gives - &later.blocks) | &later.gives;
        Ok(first.merged(later))
    }

    fn reading(&self, expr: &Expr) -> Flow {
        let mut flow = Flow::default();
        expr.walk(&mut |part| {
            if let Some(local) = slot(part).filter(|local| self.names.contains_key(local)) {
                flow.needs.entry(local).or_insert(part.span);
            }
        });
        flow
    }

    fn assigning(&self, assignments: &[Assignment]) -> Bound<Flow> {
        let mut whole = Flow::default();
        for Assignment {
            target,
            value,
            is_compound,
        } in assignments
        {
            let mut assigns = BTreeSet::new();
            target.for_each_root(&mut |root| assigns.extend(slot(root)));
            let mut flow = self.reading(target);
            // The target itself is read only by `+=` and its kin, but its indices always are.
            flow.needs
                .retain(|local, _| *is_compound || !assigns.contains(local));
            flow = flow.merged(self.reading(value));
            flow.gives = assigns.clone();
            flow.assigns = assigns;
            whole = self.then(whole, flow)?;
        }
        Ok(whole)
    }

    fn repeated(&self, once: Flow, times: Times) -> Bound<Flow> {
        let flow = match times.most {
            Some(0) => return Ok(once.closed()),
            Some(1) => once,
            _ => self.then(once.clone(), once)?,
        };
        Ok(match times.fewest {
            0 => flow.or(Flow::default()),
            _ => flow,
        })
    }

    fn joined(&self, operands: &[Sequence], join: fn(Flow, Flow) -> Flow) -> Bound<Flow> {
        let flows = operands.iter().map(|operand| self.sequence(operand));
        let flows: Vec<Flow> = flows.collect::<Bound<_>>()?;
        Ok(flows.into_iter().reduce(join).unwrap_or_default())
    }

    fn sequence(&self, sequence: &Sequence) -> Bound<Flow> {
        use SequenceKind::*;
        with_room(|| match &sequence.kind {
            Boolean(expr) | Goto(expr, _) | Scattered(expr, _) => Ok(self.reading(expr)),
            Delays(first, rest) => {
                let rest = rest.iter().map(|(_, operand)| operand);
                let mut operands = first.as_deref().into_iter().chain(rest);
                operands.try_fold(Flow::default(), |flow, operand| {
                    self.then(flow, self.sequence(operand)?)
                })
            }
            Repeat(inner, times) => self.repeated(self.sequence(inner)?, *times),
            Or(operands) => self.joined(operands, Flow::or),
            And(operands) | Intersect(operands) => self.joined(operands, Flow::and),
            Within(operands) => self.joined(&operands[..], Flow::and),
            Throughout(expr, inner) => Ok(self.reading(expr).and(self.sequence(inner)?)),
            FirstMatch(inner) => self.sequence(inner),
            Assigning(inner, items) => self.then(self.sequence(inner)?, self.assigning(items)?),
            Initialised(items, inner) => self.then(self.assigning(items)?, self.sequence(inner)?),
        })
    }

    fn all<'p>(&self, operands: impl IntoIterator<Item = &'p Property>) -> Bound<Flow> {
        let mut operands = operands.into_iter();
        operands.try_fold(Flow::default(), |flow, operand| {
            Ok(flow.merged(self.property(operand)?))
        })
    }

    fn property(&self, property: &Property) -> Bound<Flow> {
        use PropertyKind::*;
        let flow = with_room(|| match &property.kind {
            Sequence(sequence, _) => self.sequence(sequence),
            Implication(left, _, then) | FollowedBy(left, _, then) => {
                self.then(self.sequence(left)?, self.property(then)?)
            }
            Not(inner)
            | Next(_, inner)
            | Always(_, inner)
            | Eventually(_, inner)
            | Abort(_, inner) => self.property(inner),
            And(operands) | Or(operands) => self.all(operands),
            Implies(operands) | Iff(operands) | Until(operands, ..) => self.all(&operands[..]),
            Choice(arms, otherwise) => {
                let flow = self.all(arms.iter().map(|(_, arm)| arm).chain(otherwise.as_deref()))?;
                let tests = arms.iter().map(|(test, _)| self.reading(test));
                Ok(tests.fold(flow, Flow::merged))
            }
            Initialised(items, inner) => self.then(self.assigning(items)?, self.property(inner)?),
        });
        Ok(flow?.closed())
    }
}
