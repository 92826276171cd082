//! What the preprocessor makes of one file.

use crate::source::{Origins, Span};
use crate::verilog::syntax::ast::NetKind;
use crate::verilog::syntax::keywords::Edition;

/// A value that changes along a text.
#[derive(Clone, Debug)]
pub struct Changes<T> {
    first: T,
    /// Each value with the position from which it holds.
    later: Vec<(usize, T)>,
}

impl<T: Copy + PartialEq> Changes<T> {
    pub fn new(first: T) -> Changes<T> {
        Changes {
            first,
            later: vec![],
        }
    }

    pub fn last(&self) -> T {
        self.later.last().map_or(self.first, |&(_, value)| value)
    }

    /// It replaces what was set for later positions.
    pub fn set(&mut self, position: usize, value: T) {
        while self.later.pop_if(|(start, _)| *start >= position).is_some() {}
        if self.last() != value {
            self.later.push((position, value));
        }
    }

    pub fn at(&self, position: usize) -> T {
        match self.later.partition_point(|&(start, _)| start <= position) {
            0 => self.first,
            count => self.later[count - 1].1,
        }
    }
}

/// Positions count from the start of the text.
#[derive(Clone, Debug)]
pub struct Settings {
    pub default_net: Changes<Option<NetKind>>,
    pub edition: Changes<Edition>,
    /// The predefined macro without which the text would not be there.
    pub selector: Changes<Option<&'static str>>,
}

impl Default for Settings {
    fn default() -> Settings {
        Settings {
            default_net: Changes::new(Some(NetKind::Wire)),
            edition: Changes::new(Edition::default()),
            selector: Changes::new(None),
        }
    }
}

pub struct Output {
    pub text: String,
    pub origins: Origins,
    pub settings: Settings,
}

#[derive(Clone, Debug)]
pub struct Preprocessed {
    /// Of the whole text.
    pub span: Span,
    pub settings: Settings,
}

impl Output {
    /// For the file at the offset `base`.
    pub fn new(base: usize, default_net: NetKind, edition: Edition) -> Output {
        Output {
            text: String::new(),
            origins: Origins::new(base),
            settings: Settings {
                default_net: Changes::new(Some(default_net)),
                edition: Changes::new(edition),
                selector: Changes::new(None),
            },
        }
    }

    /// Takes back the text from `position` on.
    pub fn split_off(&mut self, position: usize) -> String {
        self.origins.truncate(position);
        self.text.split_off(position)
    }
}
