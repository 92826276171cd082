//! Matches arguments, parameters and ports with their declarations, by name or by position.

use super::fault::{Bound, Fault};
use super::scopes::ScopeId;
use crate::source::{Diagnostic, Span};
use crate::verilog::syntax::ast::{self, Argument, Name};

/// For each formal argument, its text and the scope of that: the caller's, or for a default its
/// own.
pub(super) fn actuals<'a>(
    formals: &[&'a ast::Declarator],
    arguments: &'a [Argument],
    [caller, home]: [ScopeId; 2],
    span: Span,
) -> Bound<Vec<(&'a ast::Expr, ScopeId)>> {
    let names: Vec<&Name> = formals.iter().map(|formal| &formal.name).collect();
    let given = match_up(&names, arguments, "argument", span)?;
    let pairs = formals.iter().zip(given).map(|(formal, given)| {
        let given = given.and_then(|argument| argument.value.as_ref());
        let default = formal.value.as_ref().map(|default| (default, home));
        let missing = || {
            Fault::at(
                span,
                format!("this call gives no value for `{}`", formal.name.text),
            )
        };
        given
            .map(|value| (value, caller))
            .or(default)
            .ok_or_else(missing)
    });
    pairs.collect()
}

/// For each of `names`, the one of `arguments` that is meant for it, by name or by position.
pub(super) fn match_up<'a>(
    names: &[&Name],
    arguments: &'a [Argument],
    what: &str,
    span: Span,
) -> Bound<Vec<Option<&'a Argument>>> {
    let mut given = vec![None; names.len()];
    let mut positions = rustc_hash::FxHashMap::default();
    if arguments.iter().any(|argument| argument.name.is_some()) {
        positions.extend(
            names
                .iter()
                .enumerate()
                .map(|(position, name)| (&name.text, position)),
        );
    }
    for (count, argument) in arguments.iter().enumerate() {
        let position = match (&argument.name, &argument.value) {
            (None, _) if count < names.len() => count,
            // A comma at the end.
            (None, None) => continue,
            (None, Some(value)) => {
                return Err(Fault::at(
                    value.span,
                    format!("this is one {what} too many: there are {}", names.len()),
                ));
            }
            (Some(name), _) => *positions.get(&name.text).ok_or_else(|| {
                let error =
                    Diagnostic::at(name.span, format!("there is no {what} `{}`", name.text));
                error.suggest(&name.text, names.iter().map(|name| &*name.text))
            })?,
        };
        let is_empty = argument.name.is_none() && argument.value.is_none();
        if given[position].is_none() {
            given[position] = Some(argument);
        } else if !is_empty {
            let span = argument.name.as_ref().map_or(span, |name| name.span);
            return Err(Fault::at(
                span,
                format!("the {what} `{}` is given twice", names[position].text),
            ));
        }
    }
    Ok(given)
}
