//! Picks the top module and the units that it needs, and gives it its parameters.

use indexmap::IndexMap;

use super::draft::Draft;
use super::tree;
use crate::reader::Request;
use crate::source::{Diagnostic, ErrorKind, Fallible, Span};
use crate::verilog::literal::literal;
use crate::verilog::syntax::ast::{Bind, Compilation, Declaration, Item, Unit, UnitKind};
use crate::verilog::yosys::program::{plain_top, several_tops};

const OPENINGS: [&str; 7] = [
    "module",
    "macromodule",
    "interface",
    "checker",
    "package",
    "program",
    "primitive",
];

/// Those outside all units.
pub fn binds(compilation: &Compilation) -> impl Iterator<Item = &Bind> {
    compilation.items.iter().filter_map(|item| match item {
        Item::Bind(bind) => Some(&**bind),
        _ => None,
    })
}

/// The name of the unit to all of whose instances it adds, if that is what it does.
pub fn bound_unit(bind: &Bind) -> Option<&str> {
    tree::plain_name(&bind.target).filter(|_| bind.only.is_empty())
}

pub fn top<'a>(compilation: &'a Compilation, request: &Request) -> Fallible<&'a Unit> {
    let units = || compilation.units.iter();
    let modules = units().filter(|unit| unit.kind == UnitKind::Module);
    if let Some(name) = request.top {
        let name = plain_top(name)?;
        let found = modules.clone().find(|unit| *unit.name.text == *name);
        return found.ok_or_else(|| {
            let error = Diagnostic::new(format!("`--top {name}` names no module"));
            let known = modules.map(|unit| &*unit.name.text);
            error.of_kind(ErrorKind::Usage).suggest(name, known)
        });
    }
    let is_used = |module: &Unit| {
        let others = units().filter(|unit| unit.name.text != module.name.text);
        let bound = binds(compilation).map(|bind| &bind.instances.unit);
        let mut used = others.flat_map(|unit| &unit.instantiates).chain(bound);
        used.any(|name| name.text == module.name.text)
    };
    let tops = modules.filter(|unit| !unit.is_from_library && !is_used(unit));
    let tops: Vec<&Unit> = tops.collect();
    match tops[..] {
        [top] => plain_top(&top.name.text).and(Ok(top)),
        _ => {
            let names: Vec<&str> = tops.iter().map(|unit| &*unit.name.text).collect();
            Err(several_tops(&names))
        }
    }
}

/// The packages, and what `top` may instantiate.
pub fn used<'a>(compilation: &'a Compilation, top: &'a Unit) -> Vec<&'a Unit> {
    let mut by_name: IndexMap<&str, Vec<&Unit>> = IndexMap::new();
    let mut unseen = vec![&*top.name.text];
    for unit in &compilation.units {
        by_name.entry(&unit.name.text).or_default().push(unit);
        // A port may name an interface of which there is no instance.
        if matches!(unit.kind, UnitKind::Package | UnitKind::Interface) {
            unseen.push(&unit.name.text);
        }
    }
    let mut used = vec![];
    while let Some(name) = unseen.pop() {
        for unit in by_name.swap_remove(name).unwrap_or_default() {
            let bound = binds(compilation).filter(|bind| bound_unit(bind) == Some(name));
            let bound = bound.map(|bind| &bind.instances.unit);
            unseen.extend(
                unit.instantiates
                    .iter()
                    .chain(bound)
                    .map(|name| &*name.text),
            );
            used.push(unit);
        }
    }
    used.sort_by_key(|unit| unit.name.order);
    used
}

/// Its whole text, with its attributes, and its closing keyword.
pub fn extent(draft: &Draft, unit: &Unit) -> Option<(Span, Span)> {
    let keyword = draft.previous(unit.name.span, &OPENINGS)?;
    let closing = match draft.tokens()[draft.range(keyword).start].text {
        "macromodule" => "endmodule".to_owned(),
        opening => format!("end{opening}"),
    };
    let closing = draft.next(keyword, &[&closing])?;
    let mut whole = keyword.to(closing);
    if let [colon, label, ..] = &draft.tokens()[draft.range(closing).end..]
        && colon.text == ":"
    {
        whole = whole.to(label.span);
    }
    if let Some(first) = unit.attributes.first() {
        whole = whole.to(draft.previous(first.name.span, &["(*"])?);
    }
    Some((whole, closing))
}

/// Yosys's `-chparam` would lose the sign, so the defaults are replaced. Gives the names of `-D`
/// that are parameters.
pub fn set_parameters(draft: &mut Draft, top: &Unit, request: &Request) -> Fallible<Vec<String>> {
    let mut defined = vec![];
    for item in &top.items {
        let Item::Declaration(Declaration::Parameters(parameters)) = item else {
            continue;
        };
        for declarator in parameters
            .declarators
            .iter()
            .filter(|_| parameters.is_overridable)
        {
            let mut defines = request.defines.iter();
            let Some((name, value)) = defines.rfind(|(name, _)| **name == *declarator.name.text)
            else {
                continue;
            };
            let value = if is_plain_string(value) {
                value.clone()
            } else {
                literal(name, value)?
            };
            match &declarator.value {
                Some(default) => draft.replace(default.span, &value),
                None => draft.append(declarator.name.span, &format!("= {value}")),
            }
            defined.push(name.clone());
        }
    }
    Ok(defined)
}

fn is_plain_string(value: &str) -> bool {
    let inner = value
        .strip_prefix('"')
        .and_then(|rest| rest.strip_suffix('"'));
    let is_special = |character: char| character.is_control() || "\"\\".contains(character);
    inner.is_some_and(|inner| !inner.contains(is_special))
}
