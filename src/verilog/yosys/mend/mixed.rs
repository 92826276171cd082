//! Variables that one process assigns both with `=` and with `<=`. Yosys lets such a `<=` act at
//! once, which is right only if the process is then done with the variable.

use rustc_hash::FxHashSet;

use super::flow::{self, Step};
use super::mending::Mending;
use super::scopes::Scopes;
use crate::source::Span;
use crate::verilog::syntax::ast::{Direction, Statement};

type Names<'a> = FxHashSet<&'a str>;

pub fn ensure_ordered<'a>(mending: &mut Mending<'a>, body: &'a Statement) {
    let mut steps = flow::steps([body]);
    expand_calls(&mending.scopes, &mut steps);
    let blocking = flow::all(&steps).filter_map(|step| match step {
        Step::Set(name, _) | Step::SetPart(name, _) => Some(*name),
        _ => None,
    });
    if let Err((name, span)) = follow(&steps, &blocking.collect(), &mut Names::default()) {
        let what = format!("`{name}` after its `<=`, since the block also assigns it with `=`");
        mending.refuse(span, &what);
    }
}

/// The error is a use of one of the `blocking` variables while it is `scheduled`.
fn follow<'a>(
    steps: &[Step<'a>],
    blocking: &Names<'a>,
    scheduled: &mut Names<'a>,
) -> Result<(), (&'a str, Span)> {
    let schedule = |step: &Step<'a>| match step {
        Step::Schedule(name) => blocking.get(name).copied(),
        _ => None,
    };
    for step in steps {
        match step {
            Step::Read(name, span) | Step::Set(name, span) | Step::SetPart(name, span) => {
                if scheduled.contains(name) {
                    return Err((name, *span));
                }
            }
            Step::Schedule(_) | Step::Call(..) => scheduled.extend(schedule(step)),
            Step::Choice(arms) => {
                let before = scheduled.clone();
                for arm in arms {
                    let mut after = before.clone();
                    follow(arm, blocking, &mut after)?;
                    scheduled.extend(after);
                }
            }
            Step::Loop(body) => {
                scheduled.extend(flow::all(body).filter_map(schedule));
                follow(body, blocking, scheduled)?;
            }
        }
    }
    Ok(())
}

fn expand_calls<'a>(scopes: &Scopes<'a>, steps: &mut [Step<'a>]) {
    for step in steps {
        match step {
            Step::Choice(arms) => arms.iter_mut().for_each(|arm| expand_calls(scopes, arm)),
            Step::Loop(body) => expand_calls(scopes, body),
            Step::Call(task, arguments) => {
                let call = Step::Call(task, std::mem::take(arguments));
                *step = Step::Loop(effects(scopes, call));
            }
            _ => {}
        }
    }
}

/// The steps of all the tasks that `call` reaches, in no order.
fn effects<'a>(scopes: &Scopes<'a>, call: Step<'a>) -> Vec<Step<'a>> {
    let (mut effects, mut seen) = (vec![], Names::default());
    let mut unseen = vec![call];
    while let Some(step) = unseen.pop() {
        match step {
            Step::Call(name, arguments) => {
                let Some(task) = scopes.subroutines.get(name) else {
                    continue;
                };
                let groups = task.arguments.iter();
                let formals = groups.flat_map(|group| group.declarators.iter().map(move |_| group));
                for (formal, argument) in formals.zip(arguments) {
                    if formal.direction != Some(Direction::Input) {
                        flow::write(argument, &mut effects);
                    }
                }
                if seen.insert(name) {
                    unseen.extend(flow::steps(&task.body.statements));
                }
            }
            Step::Choice(arms) => unseen.extend(arms.into_iter().flatten()),
            Step::Loop(body) => unseen.extend(body),
            _ => effects.push(step),
        }
    }
    effects
}
