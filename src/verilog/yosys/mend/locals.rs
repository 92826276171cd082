//! Gives automatic variables, and those of functions and tasks, their first values.
//!
//! Yosys starts them all undefined, whatever their type, and lets those of an inner block keep
//! their values.

use super::flow::{self, Step};
use super::mending::Mending;
use super::scopes::Scopes;
use super::tree;
use crate::limits;
use crate::source::Span;
use crate::verilog::syntax::ast::{
    BaseType, Block, DataType, Declaration, Direction, ExprKind, Lifetime, Statement,
    StatementKind, Subroutine, TypeKeyword, Variables,
};

struct Local<'a> {
    name: &'a str,
    span: Span,
    ty: &'a DataType,
    lifetime: Lifetime,
    is_array: bool,
}

/// Only once the statements of `subroutine` have been mended.
pub fn start(mending: &mut Mending, subroutine: &Subroutine) {
    let lifetime = subroutine.lifetime.unwrap_or(mending.lifetime);
    let body = &subroutine.body;
    let is_output = |group: &&Variables| group.direction == Some(Direction::Output);
    let outputs = subroutine.arguments.iter().filter(is_output);
    let mut results: Vec<Local> = outputs.flat_map(|group| locals(group, lifetime)).collect();
    if !matches!(subroutine.result.base, BaseType::Keyword(TypeKeyword::Void)) {
        results.push(Local {
            name: &subroutine.name.text,
            span: subroutine.name.span,
            ty: &subroutine.result,
            lifetime,
            is_array: false,
        });
    }
    let steps = flow::steps(&body.statements);
    for result in results {
        let first = first_use(&steps, result.name);
        if first != Use::Set {
            assign(mending, body, &result, first);
        }
    }

    let inner = body.statements.iter().flat_map(blocks);
    for block in inner.chain([body]) {
        for group in variables(block) {
            start_group(mending, block, group, lifetime);
        }
    }
}

/// For the body of a process, once that has been mended.
pub fn start_automatic(mending: &mut Mending, body: &Statement) {
    for block in blocks(body) {
        for group in variables(block) {
            if group.lifetime.unwrap_or(mending.lifetime) == Lifetime::Automatic {
                start_group(mending, block, group, Lifetime::Automatic);
            }
        }
    }
}

fn blocks(statement: &Statement) -> impl Iterator<Item = &Block> {
    tree::statements(statement).filter_map(|inner| match &inner.kind {
        StatementKind::Block(block) => Some(block),
        _ => None,
    })
}

fn variables(block: &Block) -> impl Iterator<Item = &Variables> {
    block.declarations.iter().filter_map(|each| match each {
        Declaration::Variables(group) => Some(group),
        _ => None,
    })
}

fn start_group(mending: &mut Mending, block: &Block, group: &Variables, lifetime: Lifetime) {
    let steps = flow::steps(&block.statements);
    for local in locals(group, lifetime) {
        if first_use(&steps, local.name) == Use::Read {
            assign(mending, block, &local, Use::Read);
        }
    }
}

/// Those with no initial value.
fn locals(group: &Variables, lifetime: Lifetime) -> impl Iterator<Item = Local<'_>> {
    let unset = group.declarators.iter().filter(|each| each.value.is_none());
    unset.map(move |declarator| Local {
        name: &declarator.name.text,
        span: declarator.name.span,
        ty: &group.ty,
        lifetime: group.lifetime.unwrap_or(lifetime),
        is_array: !declarator.unpacked.is_empty(),
    })
}

fn assign(mending: &mut Mending, block: &Block, local: &Local, first: Use) {
    let has_two_states = has_two_states(&mending.scopes, local.ty, limits::NESTING);
    let is_zero = has_two_states && local.lifetime == Lifetime::Automatic;
    if has_two_states && !is_zero && first == Use::Read {
        // It starts at 0 only in a constant.
        mending.notes.fragile_constructs += 1;
    }
    if local.is_array {
        if is_zero {
            mending.refuse(local.span, "the first value of this array");
        }
    } else if let Some(first) = block.statements.first() {
        let name = mending.draft.text(local.span);
        let value = if is_zero { "0" } else { "'bx" };
        let assignment = format!("{name} = {value};");
        mending.draft.insert_before(first.span, &assignment);
    }
}

fn has_two_states(scopes: &Scopes, ty: &DataType, depth: usize) -> bool {
    use TypeKeyword::{Bit, Byte, Int, Longint, Shortint};
    let inner = |ty: &DataType| depth > 0 && has_two_states(scopes, ty, depth - 1);
    match &ty.base {
        BaseType::Keyword(keyword) => matches!(keyword, Bit | Byte | Shortint | Int | Longint),
        BaseType::Enum(members) => members.base.as_deref().is_none_or(inner),
        BaseType::Aggregate(aggregate) => aggregate.fields.iter().all(|(ty, _)| inner(ty)),
        BaseType::Named(name) => {
            let found = match &name.kind {
                ExprKind::Name(name) => scopes.meaning(&name.text),
                ExprKind::Scoped(names) => scopes.only_candidate(&names[1].text),
                _ => None,
            };
            found.is_some_and(|declared| inner(declared.ty))
        }
        _ => false,
    }
}

/// What may come first, from the worst on.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Use {
    Read,
    None,
    Set,
}

fn first_use(steps: &[Step], variable: &str) -> Use {
    let uses = steps.iter().map(|step| match step {
        Step::Read(name, _) if *name == variable => Use::Read,
        Step::Set(name, _) if *name == variable => Use::Set,
        Step::Choice(arms) => {
            let uses = arms.iter().map(|arm| first_use(arm, variable));
            uses.min().unwrap_or(Use::None)
        }
        Step::Loop(body) => first_use(body, variable).min(Use::None),
        _ => Use::None,
    });
    let mut uses = uses.filter(|found| *found != Use::None);
    uses.next().unwrap_or(Use::None)
}
