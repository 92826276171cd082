//! The comments in which a witness of ours names its columns.
//!
//! ```text
//! c serecheck --frontend native
//! c property "full"
//! c latches 0-3,6 "u.count"
//! c latches 2 unnamed
//! c inputs 0 "push"
//! ```
//!
//! The lines go through each kind of row from the left. Each gives the positions of some bits in a
//! variable, or counts columns that have no name. Names are JSON strings.

use serde_json::Value;

use crate::source::Text;

const OPENING: &str = "c serecheck --frontend ";

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Legend {
    /// The reader whose names these are.
    pub frontend: String,
    pub property: String,
    pub latches: Vec<Column>,
    pub inputs: Vec<Column>,
}

/// A variable, and a position in it. A monitor's columns have none.
pub type Column = Option<(Text, usize)>;

/// How many columns the rows of a witness have.
#[derive(Clone, Copy)]
pub struct Widths {
    pub latches: usize,
    pub inputs: usize,
}

/// The comments do not describe the rows.
#[derive(Debug, PartialEq, Eq)]
pub struct Garbled;

impl Legend {
    pub fn comments(&self) -> String {
        let property = Value::from(self.property.as_str());
        format!("{OPENING}{}\nc property {property}\n", self.frontend)
            + &describe("latches", &self.latches)
            + &describe("inputs", &self.inputs)
    }

    /// There is none if `comments` are somebody else's.
    pub fn read(comments: &[&str], widths: Widths) -> Result<Option<Legend>, Garbled> {
        let mut comments = comments.iter();
        let Some(frontend) = comments.find_map(|line| line.strip_prefix(OPENING)) else {
            return Ok(None);
        };
        let mut legend = Legend {
            frontend: frontend.to_owned(),
            ..Legend::default()
        };
        for line in comments {
            if let Some(name) = line.strip_prefix("c property ") {
                legend.property = unquote(name)?;
            } else if let Some(entry) = line.strip_prefix("c latches ") {
                add_columns(&mut legend.latches, entry, widths.latches)?;
            } else if let Some(entry) = line.strip_prefix("c inputs ") {
                add_columns(&mut legend.inputs, entry, widths.inputs)?;
            }
        }
        if legend.latches.len() != widths.latches || legend.inputs.len() != widths.inputs {
            return Err(Garbled);
        }
        Ok(Some(legend))
    }

    /// The name of each column that has one.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        let columns = self.latches.iter().chain(&self.inputs);
        columns.flatten().map(|(name, _)| &**name)
    }
}

fn name_of(column: &Column) -> Option<&str> {
    column.as_ref().map(|(name, _)| &**name)
}

fn describe(kind: &str, columns: &[Column]) -> String {
    let mut text = String::new();
    for group in columns.chunk_by(|left, right| name_of(left) == name_of(right)) {
        let entry = match name_of(&group[0]) {
            Some(name) => format!("{} {}", ranges(group), Value::from(name)),
            None => format!("{} unnamed", group.len()),
        };
        text += &format!("c {kind} {entry}\n");
    }
    text
}

/// Such as `0-3,6`.
fn ranges(group: &[Column]) -> String {
    let positions: Vec<usize> = group.iter().flatten().map(|column| column.1).collect();
    let runs = positions.chunk_by(|left, right| left + 1 == *right);
    let described = runs.map(|run| match run {
        [first, .., last] => format!("{first}-{last}"),
        _ => run[0].to_string(),
    });
    described.collect::<Vec<_>>().join(",")
}

/// Stops at `width`, however many columns `entry` claims.
fn add_columns(columns: &mut Vec<Column>, entry: &str, width: usize) -> Result<(), Garbled> {
    let mut add = |column| {
        columns.push(column);
        if columns.len() > width {
            return Err(Garbled);
        }
        Ok(())
    };
    let (numbers, name) = entry.split_once(' ').ok_or(Garbled)?;
    if name == "unnamed" {
        return (0..number(numbers)?).try_for_each(|_| add(None));
    }
    let name = Text::from(unquote(name)?);
    for range in numbers.split(',') {
        let (first, last) = range.split_once('-').unwrap_or((range, range));
        for position in number(first)?..=number(last)? {
            add(Some((name.clone(), position)))?;
        }
    }
    Ok(())
}

fn number(text: &str) -> Result<usize, Garbled> {
    text.parse().or(Err(Garbled))
}

fn unquote(text: &str) -> Result<String, Garbled> {
    serde_json::from_str(text).or(Err(Garbled))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(text: &str, latches: usize, inputs: usize) -> Result<Option<Legend>, Garbled> {
        let comments: Vec<&str> = text.lines().collect();
        Legend::read(&comments, Widths { latches, inputs })
    }

    #[test]
    fn odd_names_and_scattered_bits_come_back() {
        let bit = |name: &str, position| Some((name.into(), position));
        let odd = "a \"b\"\n.\n";
        let legend = Legend {
            frontend: "native".into(),
            property: "p\n1".into(),
            latches: vec![bit(odd, 4), bit(odd, 5), bit(odd, 0), None, None],
            inputs: vec![bit("unnamed", 0), None, bit("unnamed", 1)],
        };
        let text = legend.comments();
        assert!(text.lines().all(|line| line.starts_with("c ")), "{text}");
        assert_eq!(read(&text, 5, 3), Ok(Some(legend)));
    }

    #[test]
    fn comments_must_cover_the_rows_exactly() {
        for entry in ["0 \"a\"", "0-99999999999 \"a\"", "3 unnamed", "0-1 a", "x"] {
            let text = format!("{OPENING}native\nc latches {entry}");
            assert_eq!(read(&text, 2, 0), Err(Garbled), "{entry}");
        }
        assert_eq!(read("c latches by another checker", 2, 0), Ok(None));
    }
}
