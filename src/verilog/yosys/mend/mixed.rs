//! Variables that one process assigns both with `=` and with `<=`. Yosys lets such a `<=` act at
//! once, which is right only if the process is then done with the variable.

use rustc_hash::FxHashSet;

use super::flow::{self, Step};
use super::mending::Mending;
use super::scopes::Scopes;
use super::tasks;
use crate::source::Span;
use crate::verilog::syntax::ast::Statement;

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
                *step = Step::Loop(tasks::effects(scopes, task, arguments));
            }
            _ => {}
        }
    }
}
