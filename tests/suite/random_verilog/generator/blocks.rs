//! What a statement may write, and where it may jump.

use super::state::Variable;

#[derive(Clone, Copy, PartialEq)]
pub enum Timing {
    Blocking,
    NonBlocking,
}

#[derive(Clone)]
pub struct Target {
    pub variable: Variable,
    pub timing: Timing,
    /// Whether a statement may read it to write it, which in a latch would be a loop.
    pub is_readable: bool,
}

impl Target {
    pub fn blocking(variable: &Variable) -> Target {
        Target {
            variable: variable.clone(),
            timing: Timing::Blocking,
            is_readable: true,
        }
    }

    pub fn operator(&self) -> &'static str {
        match self.timing {
            Timing::Blocking => "=",
            Timing::NonBlocking => "<=",
        }
    }
}

#[derive(Clone)]
pub struct Block {
    /// There is at least one.
    pub targets: Vec<Target>,
    /// Statements that leave what encloses this block.
    pub jumps: Vec<String>,
    pub depth: u32,
}

impl Block {
    pub fn writing(targets: Vec<Target>) -> Block {
        Block {
            targets,
            jumps: vec![],
            depth: 3,
        }
    }

    pub fn deeper(&self) -> Block {
        Block {
            depth: self.depth.saturating_sub(1),
            ..self.clone()
        }
    }
}
