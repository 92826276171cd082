//! How memories and parameters were declared. The netlist has lost that, so it is read from Yosys's
//! dump of its syntax tree.
//!
//! The dump has a line for each node, indented by its depth. It shows each module twice: as it was
//! parsed, and simplified. Only the second has numbers in its ranges, and those come from the
//! parameters' defaults. For other values the netlist gives the sizes. A range with a literal 0 at
//! one end then counts from there, and any other keeps its direction and its lowest number.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};
use serde_json::Value;

use super::json::{entries, places};
use crate::aig::Signedness;
use crate::circuit::{Flavour, Numbering, ScalarType};

#[derive(Clone)]
pub struct DeclaredMemory {
    /// As in a `src` attribute.
    place: String,
    pub word: ScalarType,
    /// The addresses of each dimension.
    pub indices: Vec<Range<usize>>,
}

impl DeclaredMemory {
    fn size(&self) -> usize {
        self.indices.iter().map(Range::len).product()
    }
}

#[derive(Default)]
pub struct Declarations {
    memories: Vec<DeclaredMemory>,
    /// By place.
    parameters: FxHashMap<String, Numbering>,
    /// By place, the ranges of bits that were written `[0:…]` or `[…:0]`, with a name for the dots.
    from_zero: FxHashMap<String, Numbering>,
    /// The names of arrays with several dimensions. Yosys may make numbered registers of them.
    multidimensional: FxHashSet<String>,
    /// For each name that is assigned with several indices, the most that it gets.
    assigned_indices: FxHashMap<String, usize>,
}

impl Declarations {
    pub fn read(log: &str) -> Declarations {
        let lines: Vec<&str> = log.lines().collect();
        let mut declarations = Declarations::default();
        for position in 0..lines.len() {
            let node = Node(&lines[position..]);
            match node.kind() {
                "AST_MEMORY" => declarations.add_memory(node),
                "AST_PARAMETER" | "AST_LOCALPARAM" => declarations.add_parameter(node),
                "AST_ASSIGN_LE" | "AST_ASSIGN_EQ" => declarations.add_assignment(node),
                _ => {}
            }
        }
        declarations
    }

    fn add_bounds(&mut self, node: Node) {
        // A simplified range has lost which of its bounds were literal.
        if let Some(place) = node.place()
            && let Some(range) = node.child("AST_RANGE")
            && range.range().is_none()
            && range.has_identifier()
            && let Some(end) = range.children().position(Node::is_zero)
        {
            let numbering = Numbering {
                lowest: 0,
                reversed: end == 0,
            };
            self.from_zero.insert(place.to_owned(), numbering);
        }
    }

    /// For what is declared at `place`, and is numbered as `usual` with the parameters' defaults.
    /// Those may make no sense, as `[WIDTH-1:0]` does with a width of 0.
    fn numbering(&self, place: &str, usual: Numbering) -> Numbering {
        self.from_zero.get(place).copied().unwrap_or(usual)
    }

    fn add_memory(&mut self, node: Node) {
        self.add_bounds(node);
        if node.child("AST_MULTIRANGE").is_some() {
            self.multidimensional.extend(node.name().map(str::to_owned));
        }
        self.memories.extend(declared_memory(node));
    }

    fn add_parameter(&mut self, node: Node) {
        self.add_bounds(node);
        if let Some(place) = node.place()
            && let Some((numbering, _)) = node.child("AST_RANGE").and_then(Node::range)
        {
            self.parameters.insert(place.to_owned(), numbering);
        }
    }

    fn add_assignment(&mut self, node: Node) {
        let mut targets: Vec<Node> = node.children().take(1).collect();
        while let Some(target) = targets.pop() {
            if target.kind() == "AST_CONCAT" {
                targets.extend(target.children());
            } else if let (Some(name), Some(indices)) =
                (target.name(), target.child("AST_MULTIRANGE"))
            {
                let most = self
                    .assigned_indices
                    .entry(own_name(name).to_owned())
                    .or_default();
                *most = indices.children().count().max(*most);
            }
        }
    }

    /// With the memory's own words, but the default dimensions.
    fn declared_for(&self, memory: &Value) -> Option<DeclaredMemory> {
        let at_its_place =
            |declared: &&DeclaredMemory| places(memory).any(|place| place == declared.place);
        let mut candidates = self.memories.iter().filter(at_its_place);
        // The turns of a generate loop share their place.
        let fitting = candidates.clone().rfind(|declared| {
            memory["size"] == declared.size() && memory["width"] == declared.word.width
        });
        let mut declared = fitting.or(candidates.next_back())?.clone();
        let numbering = self.numbering(&declared.place, declared.word.numbering());
        declared.word.flavour = Flavour::Integer(numbering);
        declared.word.width = memory["width"].as_u64()? as usize;
        Some(declared)
    }

    /// The declaration of one of the netlist's memories. There is none if it has several dimensions
    /// whose sizes are not the defaults.
    pub fn memory(&self, memory: &Value) -> Option<DeclaredMemory> {
        let field = |name: &str| usize::try_from(memory[name].as_u64()?).ok();
        let mut declared = self.declared_for(memory)?;
        if let [addresses] = &mut declared.indices[..] {
            let first = field("start_offset")?;
            *addresses = first..first + field("size")?;
        }
        (declared.size() == field("size")?).then_some(declared)
    }

    /// For the wire that stands for a parameter, if that was declared with a range.
    pub fn parameter_numbering(&self, wire: &Value) -> Option<Numbering> {
        places(wire).find_map(|place| Some(self.numbering(place, *self.parameters.get(place)?)))
    }

    pub fn is_multidimensional(&self, array: &str) -> bool {
        self.multidimensional.contains(array)
    }

    /// Where a part of a memory's word is assigned, Yosys counts its bits as if the word were
    /// declared `[N:0]`, and so writes the wrong ones of any other. With registers it is right.
    pub fn has_miswritten_memory(&self, module: &Value) -> bool {
        entries(&module["memories"]).any(|(name, memory)| {
            let Some(declared) = self.declared_for(memory) else {
                return false;
            };
            let indices = self.assigned_indices.get(own_name(name));
            let is_written_in_part = indices.is_some_and(|&count| count > declared.indices.len());
            is_written_in_part && declared.word.numbering() != Numbering::default()
        })
    }
}

/// Without the instances and blocks around it.
fn own_name(path: &str) -> &str {
    path.rsplit_once('.').map_or(path, |(_, name)| name)
}

fn declared_memory(node: Node) -> Option<DeclaredMemory> {
    let ranges: Vec<Node> = node
        .children()
        .filter(|child| child.kind() == "AST_RANGE")
        .collect();
    let [bits, addresses] = ranges[..] else {
        return None;
    };
    let (numbering, width) = bits.range()?;
    let signedness = if node.has_flag("signed") {
        Signedness::Signed
    } else {
        Signedness::Unsigned
    };
    // The first address and the number of words, for each dimension.
    let mut extents: Vec<usize> = vec![];
    if let Some(list) = node.between("multirange=[", "]") {
        for number in list.split_whitespace() {
            extents.push(number.parse().ok()?);
        }
    } else {
        let (addresses, count) = addresses.range()?;
        extents.extend([usize::try_from(addresses.lowest).ok()?, count]);
    }
    let (dimensions, _) = extents.as_chunks();
    Some(DeclaredMemory {
        place: node.place()?.to_owned(),
        word: ScalarType {
            width,
            signedness,
            flavour: Flavour::Integer(numbering),
        },
        indices: dimensions
            .iter()
            .map(|&[first, count]| first..first + count)
            .collect(),
    })
}

/// The dump from a node's line on, such as `AST_MEMORY <top.v:3.12-3.13> str='\m' reg signed`.
#[derive(Clone, Copy)]
struct Node<'a>(&'a [&'a str]);

impl<'a> Node<'a> {
    fn line(self) -> &'a str {
        self.0[0]
    }

    fn depth(self) -> usize {
        (self.line().len() - self.line().trim_start().len()) / 2
    }

    fn kind(self) -> &'a str {
        self.line().split_whitespace().next().unwrap_or_default()
    }

    fn descendants(self) -> impl Iterator<Item = Node<'a>> {
        let depth = self.depth();
        let later = (1..self.0.len()).map(move |position| Node(&self.0[position..]));
        later.take_while(move |node| node.depth() > depth)
    }

    fn children(self) -> impl Iterator<Item = Node<'a>> {
        let depth = self.depth() + 1;
        self.descendants().filter(move |node| node.depth() == depth)
    }

    fn has_identifier(self) -> bool {
        self.descendants()
            .any(|node| node.kind() == "AST_IDENTIFIER")
    }

    fn child(self, kind: &str) -> Option<Node<'a>> {
        self.children().find(|child| child.kind() == kind)
    }

    fn between(self, start: &str, end: &str) -> Option<&'a str> {
        let (_, rest) = self.line().split_once(start)?;
        Some(rest.split_once(end)?.0)
    }

    fn has_flag(self, flag: &str) -> bool {
        self.line().split(' ').any(|word| word == flag)
    }

    fn is_zero(self) -> bool {
        let digits = self.between("bits='", "'");
        self.kind() == "AST_CONSTANT"
            && digits.is_some_and(|digits| digits.bytes().all(|digit| digit == b'0'))
    }

    fn name(self) -> Option<&'a str> {
        self.between("str='\\", "'")
    }

    fn place(self) -> Option<&'a str> {
        self.between("<", "> str=")
    }

    /// With its width. `[0:2]` is dumped as `swapped_range=[2:0]`.
    fn range(self) -> Option<(Numbering, usize)> {
        let (high, low) = self.between("range=[", "]")?.split_once(':')?;
        let high: i64 = high.parse().ok()?;
        let low: i64 = low.parse().ok()?;
        let numbering = Numbering {
            lowest: low.min(high),
            reversed: self.line().contains("swapped_range"),
        };
        Some((numbering, high.abs_diff(low) as usize + 1))
    }
}
