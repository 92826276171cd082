//! What the call of a task reads and writes.

use rustc_hash::FxHashSet;

use super::flow::{self, Step};
use super::scopes::Scopes;
use crate::verilog::syntax::ast::{Direction, Expr};

/// The steps of all the tasks that a call reaches, in no order.
pub fn effects<'a>(scopes: &Scopes<'a>, task: &'a str, arguments: &[&'a Expr]) -> Vec<Step<'a>> {
    let (mut effects, mut seen) = (vec![], FxHashSet::default());
    let mut unseen = vec![Step::Call(task, arguments.to_vec())];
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
