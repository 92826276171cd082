//! Refuses the combinational blocks that a simulator and synthesis disagree on.

use rustc_hash::{FxHashMap, FxHashSet};

use super::flow::{self, Step};
use super::mending::Mending;
use super::scopes::Scopes;
use super::tasks;
use crate::source::Span;
use crate::verilog::syntax::Token;
use crate::verilog::syntax::ast::{Event, Statement};

/// `events` is empty if the block lists none.
pub fn ensure_agreed<'a>(mending: &mut Mending<'a>, events: &[Event], body: &'a Statement) {
    let steps = flow::steps([body]);
    if let Err((name, span)) = Path::default().follow(&mending.scopes, &steps) {
        mending.refuse(span, &format!("`{name}` before the block assigns it"));
    }
    if !events.is_empty()
        && let Some(missed) = first_unlisted(mending, events, body, &steps)
    {
        let what = format!("`{}`, which the block does not wait for", missed.text);
        mending.refuse(missed.span, &what);
    }
}

#[derive(Clone, Default)]
struct Path<'a> {
    /// At least in part.
    assigned: FxHashSet<&'a str>,
    read_before: FxHashMap<&'a str, Span>,
}

impl<'a> Path<'a> {
    /// The error is a read of a variable that is assigned only later.
    fn follow(&mut self, scopes: &Scopes<'a>, steps: &[Step<'a>]) -> Result<(), (&'a str, Span)> {
        for step in steps {
            match step {
                Step::Read(name, span) if !self.assigned.contains(name) => {
                    self.read_before.entry(name).or_insert(*span);
                }
                Step::Set(name, _) if self.read_before.contains_key(name) => {
                    return Err((name, self.read_before[name]));
                }
                Step::Set(name, _) | Step::SetPart(name, _) => self.assigned.extend([name]),
                Step::Call(task, arguments) => {
                    for effect in tasks::effects(scopes, task, arguments) {
                        if let Step::Set(name, _) | Step::SetPart(name, _) = effect {
                            // The call itself counts as reading its arguments.
                            self.read_before.remove(name);
                            self.assigned.insert(name);
                        }
                    }
                }
                Step::Choice(arms) => {
                    let before = self.clone();
                    for arm in arms {
                        let mut after = before.clone();
                        after.follow(scopes, arm)?;
                        self.assigned.extend(after.assigned);
                        self.read_before.extend(after.read_before);
                    }
                }
                Step::Loop(body) => self.follow(scopes, body)?,
                Step::Read(..) | Step::Schedule(_) => {}
            }
        }
        Ok(())
    }
}

fn first_unlisted<'a>(
    mending: &Mending<'a>,
    events: &[Event],
    body: &Statement,
    steps: &[Step],
) -> Option<Token<'a>> {
    let (mut read, mut assigned) = (FxHashSet::default(), FxHashSet::default());
    for step in flow::all(steps) {
        match step {
            Step::Read(name, _) => read.extend([*name]),
            Step::Set(name, _) | Step::SetPart(name, _) => assigned.extend([*name]),
            _ => {}
        }
    }
    let tokens = |span| &mending.draft.tokens()[mending.draft.range(span)];
    let starts_with_event = |rest: &[Token]| {
        events.iter().any(|event| {
            let mut pairs = tokens(event.signal.span).iter().zip(rest);
            pairs.all(|(listed, found)| listed.text == found.text)
        })
    };
    let body = tokens(body.span);
    let is_unlisted = |&position: &usize| {
        let name = body[position].text;
        let is_input = read.contains(name) && !assigned.contains(name);
        is_input && mending.scopes.is_variable(name) && !starts_with_event(&body[position..])
    };
    (0..body.len()).find(is_unlisted).map(|found| body[found])
}
