//! How memories and parameters were declared. The netlist has lost that, so it is read from Yosys's
//! dump of its syntax tree.
//!
//! The dump shows each module twice: as it was parsed, and simplified. Only the second has numbers
//! in its ranges, and those come from the parameters' defaults. For other values the netlist gives
//! the sizes. A range with a literal 0 at one end then counts from there, and any other keeps its
//! direction and its lowest number.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};
use serde_json::Value;

use super::dump::Node;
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
    /// For each dimension, whether its lowest address is on the left.
    ascending: Vec<bool>,
}

impl DeclaredMemory {
    fn size(&self) -> usize {
        self.indices.iter().map(Range::len).product()
    }

    /// How many words stand to the right of the one that Yosys gives `number`.
    pub fn rank(&self, mut number: usize) -> usize {
        let (mut rank, mut stride) = (0, 1);
        for (addresses, &ascends) in self.indices.iter().zip(&self.ascending).rev() {
            let count = addresses.len().max(1);
            let offset = number % count;
            rank += stride * if ascends { count - 1 - offset } else { offset };
            number /= count;
            stride *= count;
        }
        rank
    }
}

#[derive(Default)]
pub struct Declarations {
    memories: Vec<DeclaredMemory>,
    /// By place.
    parameters: FxHashMap<String, Numbering>,
    /// By place, the ranges of bits written `[0:…]` or `[…:0]`, with a name for the dots.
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
    let dimensions = dimensions(node, addresses)?;
    let mut indices = vec![];
    for &(numbering, count) in &dimensions {
        let first = usize::try_from(numbering.lowest).ok()?;
        indices.push(first..first + count);
    }
    Some(DeclaredMemory {
        place: node.place()?.to_owned(),
        word: ScalarType {
            width,
            signedness,
            flavour: Flavour::Integer(numbering),
        },
        indices,
        ascending: dimensions
            .iter()
            .map(|(numbering, _)| numbering.reversed)
            .collect(),
    })
}

/// The numbering and the size of each unpacked dimension. Versions differ in how they list several.
fn dimensions(memory: Node, addresses: Node) -> Option<Vec<(Numbering, usize)>> {
    let whole = addresses.range()?;
    if let Some(list) = memory.between("multirange=[", "]") {
        let numbers = list.split_whitespace().map(|number| number.parse().ok());
        let numbers: Vec<i64> = numbers.collect::<Option<_>>()?;
        let swaps = memory
            .between("multirange_swapped=[", "]")
            .unwrap_or_default();
        let mut swaps = swaps.split_whitespace();
        let dimension = |&[lowest, count]: &[i64; 2]| {
            let reversed = swaps.next() == Some("1");
            (Numbering { lowest, reversed }, count as usize)
        };
        return Some(numbers.as_chunks().0.iter().map(dimension).collect());
    }
    // Here the packed ones follow, and nothing says where they start.
    let mut dimensions = vec![];
    let mut size = 1;
    let mut listed = memory.dimensions()?;
    listed.pop();
    for (numbering, count) in listed {
        if size == whole.1 && count > 1 {
            break;
        }
        size = count.saturating_mul(size);
        dimensions.push((numbering, count));
    }
    if dimensions.is_empty() {
        dimensions.push(whole);
    }
    Some(dimensions)
}
