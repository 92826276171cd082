//! The operators of sequences and properties.

use crate::property::{Overlap, Strength};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Repetition {
    /// `[*…]`
    Consecutive,
    /// `[->…]`
    Goto,
    /// `[=…]`
    Scattered,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Connective {
    Throughout,
    Within,
    Intersect,
    And,
    Or,
    Iff,
    Implies,
    Until(Strength, Overlap),
    /// `|->` or `|=>`.
    Implication(Overlap),
    /// `#-#` or `#=#`.
    FollowedBy(Overlap),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Modality {
    Next,
    Always,
    Eventually,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Abort {
    /// `disable iff`
    Disable,
    Accept,
    Reject,
    SyncAccept,
    SyncReject,
}
