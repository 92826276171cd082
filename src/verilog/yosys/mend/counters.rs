//! Gives each loop its own counter, where processes share one. Yosys would have them all drive it.

use indexmap::IndexMap;

use super::draft::Draft;
use super::tree;
use crate::source::Span;
use crate::verilog::syntax::ast::{
    BaseType, Declaration, ExprKind, Item, ProcessKind, Statement, StatementKind,
};
use crate::verilog::yosys::netlist::json::OUR_WIRE;

#[derive(Default)]
struct Loops {
    spans: Vec<Span>,
    /// How many processes have one. One in a generate block may stand for several.
    drivers: usize,
}

/// For the `items` of the unit that takes up `whole`, once they have been mended.
pub fn separate(draft: &mut Draft, items: &[Item], whole: Span) {
    let mut by_counter = IndexMap::new();
    find(items, 1, &mut by_counter);
    for item in items {
        let Item::Declaration(Declaration::Variables(group)) = item else {
            continue;
        };
        if group.direction.is_some() || !matches!(group.ty.base, BaseType::Keyword(_)) {
            continue;
        }
        for name in group.declarators.iter().map(|declarator| &declarator.name) {
            let Some(loops) = by_counter
                .get(&*name.text)
                .filter(|loops| loops.drivers > 1)
            else {
                continue;
            };
            let mut places = draft.tokens()[draft.range(whole)].iter();
            let is_in_loop = |span| loops.spans.iter().any(|around| around.contains(span));
            let is_own = |span| span == name.span || is_in_loop(span);
            if !places.all(|token| token.text != &*name.text || is_own(token.span)) {
                continue;
            }
            let declaration = format!("{} {};", draft.text(group.ty.span), draft.text(name.span));
            for &span in &loops.spans {
                let label = format!("\\{OUR_WIRE}{} ", span.start());
                draft.prepend(span, &format!("begin : {label} {declaration}"));
                draft.append(span, "end");
            }
        }
    }
}

/// Each process among `items` counts as `weight` drivers.
fn find<'a>(items: &'a [Item], weight: usize, by_counter: &mut IndexMap<&'a str, Loops>) {
    for item in items {
        match item {
            Item::Process(process) => {
                let mut seen = vec![];
                for (name, span) in tree::statements(&process.body).filter_map(counter) {
                    let loops = by_counter.entry(name).or_default();
                    loops.spans.push(span);
                    if process.kind != ProcessKind::Initial && !seen.contains(&name) {
                        seen.push(name);
                        loops.drivers += weight;
                    }
                }
            }
            Item::Generate(generate) => {
                for block in generate.blocks() {
                    find(&block.items, 2, by_counter);
                }
            }
            _ => {}
        }
    }
}

/// Of a loop that starts it afresh.
fn counter(statement: &Statement) -> Option<(&str, Span)> {
    let StatementKind::For(repeated) = &statement.kind else {
        return None;
    };
    let ExprKind::Assignment(None, sides) = &repeated.starts.first()?.kind else {
        return None;
    };
    let name = tree::plain_name(&sides[0])?;
    let is_fresh = tree::names(&sides[1]).all(|read| read != name);
    is_fresh.then_some((name, statement.span))
}
