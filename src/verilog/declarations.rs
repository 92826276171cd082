//! How memories were declared. The netlist has lost that, so it is read from Yosys's dump of its tree.

use std::ops::Range;

use rustc_hash::FxHashSet;

use crate::aig::Signedness;
use crate::circuit::{Flavour, Numbering, ScalarType};

pub struct Declared {
    /// As in a `src` attribute.
    pub place: String,
    pub word: ScalarType,
    /// The addresses of each dimension.
    pub indices: Vec<Range<usize>>,
}

#[derive(Default)]
pub struct Declarations {
    pub memories: Vec<Declared>,
    /// The names of arrays with several dimensions. Yosys may make numbered registers of them.
    pub multidimensional: FxHashSet<String>,
}

fn between<'a>(text: &'a str, start: &str, end: &str) -> Option<&'a str> {
    Some(text.split_once(start)?.1.split_once(end)?.0)
}

/// The lowest number and the width of a line with `range=[7:0]`.
fn range(line: &str) -> Option<(i64, usize)> {
    let (high, low) = between(line, "range=[", "]")?.split_once(':')?;
    let (high, low): (i64, i64) = (high.parse().ok()?, low.parse().ok()?);
    Some((low.min(high), high.abs_diff(low) as usize + 1))
}

fn declared(line: &str, ranges: &[&str]) -> Option<Declared> {
    let [word, addresses] = ranges else {
        return None;
    };
    let (lowest, width) = range(word)?;
    let flavour = Flavour::Integer(Numbering {
        lowest,
        reversed: word.contains("swapped_range"),
    });
    let signedness = if line.split(' ').any(|flag| flag == "signed") {
        Signedness::Signed
    } else {
        Signedness::Unsigned
    };
    let indices = match between(line, "multirange=[", "]") {
        Some(list) => {
            let numbers: Vec<usize> = list
                .split_whitespace()
                .map(|number| number.parse().ok())
                .collect::<Option<_>>()?;
            numbers
                .as_chunks()
                .0
                .iter()
                .map(|&[first, count]| first..first + count)
                .collect()
        }
        None => {
            let (first, count) = range(addresses)?;
            std::iter::once(usize::try_from(first).ok()?..first as usize + count).collect()
        }
    };
    let place = line.split_once('<')?.1.rsplit_once("> str=")?.0.to_owned();
    Some(Declared {
        place,
        word: ScalarType {
            width,
            signedness,
            flavour,
        },
        indices,
    })
}

/// `log` has the tree before and after simplification. Only the second has numbers in its ranges.
pub fn read(log: &str) -> Declarations {
    let indent = |line: &str| line.len() - line.trim_start().len();
    let lines: Vec<&str> = log.lines().collect();
    let mut declarations = Declarations::default();
    for (position, line) in lines
        .iter()
        .enumerate()
        .filter(|(_, line)| line.trim_start().starts_with("AST_MEMORY"))
    {
        let inside = lines[position + 1..]
            .iter()
            .take_while(|inner| indent(inner) > indent(line));
        let children: Vec<&str> = inside
            .filter(|inner| indent(inner) == indent(line) + 2)
            .map(|inner| inner.trim_start())
            .collect();
        if children
            .iter()
            .any(|child| child.starts_with("AST_MULTIRANGE"))
        {
            declarations
                .multidimensional
                .extend(between(line, "str='\\", "'").map(str::to_owned));
        }
        let ranges: Vec<&str> = children
            .into_iter()
            .filter(|child| child.starts_with("AST_RANGE"))
            .collect();
        declarations.memories.extend(declared(line, &ranges));
    }
    declarations
}
