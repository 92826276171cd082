//! Why evidence was not accepted.

use crate::work::Stopped;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rejection {
    /// The check was called off before it could tell.
    Stopped,
    Invalid(&'static str),
}

impl From<Stopped> for Rejection {
    fn from(Stopped: Stopped) -> Rejection {
        Rejection::Stopped
    }
}

pub fn ensure(holds: bool, otherwise: &'static str) -> Result<(), Rejection> {
    if holds {
        Ok(())
    } else {
        Err(Rejection::Invalid(otherwise))
    }
}

pub fn present<T>(part: Option<T>, otherwise: &'static str) -> Result<T, Rejection> {
    part.ok_or(Rejection::Invalid(otherwise))
}
