//! Yosys's dump of its syntax tree, which has a line for each node, indented by its depth.

use crate::circuit::Numbering;

/// The dump from a node's line on, such as `AST_MEMORY <top.v:3.12-3.13> str='\m' reg signed`.
#[derive(Clone, Copy)]
pub struct Node<'a>(pub &'a [&'a str]);

impl<'a> Node<'a> {
    fn line(self) -> &'a str {
        self.0[0]
    }

    fn depth(self) -> usize {
        (self.line().len() - self.line().trim_start().len()) / 2
    }

    pub fn kind(self) -> &'a str {
        self.line().split_whitespace().next().unwrap_or_default()
    }

    fn descendants(self) -> impl Iterator<Item = Node<'a>> {
        let depth = self.depth();
        let later = (1..self.0.len()).map(move |position| Node(&self.0[position..]));
        later.take_while(move |node| node.depth() > depth)
    }

    pub fn children(self) -> impl Iterator<Item = Node<'a>> {
        let depth = self.depth() + 1;
        self.descendants().filter(move |node| node.depth() == depth)
    }

    pub fn has_identifier(self) -> bool {
        self.descendants()
            .any(|node| node.kind() == "AST_IDENTIFIER")
    }

    pub fn child(self, kind: &str) -> Option<Node<'a>> {
        self.children().find(|child| child.kind() == kind)
    }

    pub fn between(self, start: &str, end: &str) -> Option<&'a str> {
        let (_, rest) = self.line().split_once(start)?;
        Some(rest.split_once(end)?.0)
    }

    pub fn has_flag(self, flag: &str) -> bool {
        self.line().split(' ').any(|word| word == flag)
    }

    pub fn is_zero(self) -> bool {
        let digits = self.between("bits='", "'");
        self.kind() == "AST_CONSTANT"
            && digits.is_some_and(|digits| digits.bytes().all(|digit| digit == b'0'))
    }

    pub fn name(self) -> Option<&'a str> {
        self.between("str='\\", "'")
    }

    pub fn place(self) -> Option<&'a str> {
        self.between("<", "> str=")
    }

    /// Each with its size, from `dimensions=[0:1][3:0]`. Yosys 0.23 lists none.
    pub fn dimensions(self) -> Option<Vec<(Numbering, usize)>> {
        let mut words = self.line().split(' ');
        let list = words.find_map(|word| word.strip_prefix("dimensions="));
        let dimension = |text: &str| {
            let (left, right) = text.strip_prefix('[')?.split_once(':')?;
            let (left, right): (i64, i64) = (left.parse().ok()?, right.parse().ok()?);
            let numbering = Numbering {
                lowest: left.min(right),
                reversed: left < right,
            };
            Some((numbering, left.abs_diff(right) as usize + 1))
        };
        let texts = list.unwrap_or_default().split_terminator(']');
        texts.map(dimension).collect()
    }

    /// With its width. `[0:2]` is dumped as `swapped_range=[2:0]`.
    pub fn range(self) -> Option<(Numbering, usize)> {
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
