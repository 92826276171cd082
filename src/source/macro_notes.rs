//! What a message adds for text that macros wrote: the text itself, and the macros.

use super::files::Sources;
use super::span::Span;

/// The characters that are shown on each side of the place.
const CONTEXT: usize = 48;
const MOST_MACROS: usize = 6;

pub fn macro_notes(span: Span, sources: &Sources) -> Vec<String> {
    let macros = sources.macros(span);
    if macros.is_empty() {
        return vec![];
    }
    let mut notes = vec![expanded_line(span, sources)];
    for (depth, expansion) in macros.iter().enumerate() {
        let is_outermost = depth + 1 == macros.len();
        if depth + 1 >= MOST_MACROS && !is_outermost {
            continue;
        }
        let name = &expansion.name;
        let defined = expansion.definition.map_or_else(String::new, |definition| {
            format!(", defined at {}", sources.location(definition))
        });
        notes.push(format!("in the macro `{name}`{defined}"));
    }
    notes
}

fn expanded_line(span: Span, sources: &Sources) -> String {
    const LEAD: &str = "expanded: ";
    let (before, after) = sources.around(span);
    let in_line = |character: &char| *character != '\n';
    let mut left: Vec<char> = before
        .chars()
        .rev()
        .take_while(in_line)
        .take(CONTEXT)
        .collect();
    if left.len() == CONTEXT {
        left.push('…');
    }
    let left: String = left.into_iter().rev().collect();
    let left = left.trim_start();
    let mut right: String = after.chars().take_while(in_line).take(CONTEXT).collect();
    let shown = right.chars().count();
    if shown == CONTEXT {
        right.push('…');
    }
    let marked = sources.text(span).chars().take(shown).count().max(1);
    let line = format!("{LEAD}{left}{right}").replace('\t', " ");
    let indent = " ".repeat(LEAD.len() + left.chars().count());
    format!("{}\n{indent}{}", line.trim_end(), "^".repeat(marked))
}
