//! Puts the circuit, its checks and its names together.

use rustc_hash::FxHashSet;
use serde_json::Value;

use super::declarations::Declarations;
use super::names;
use super::statements::{self, Statement};
use super::translation::Translation;
use crate::reader::Foreign;
use crate::source::{Fallible, Text};

/// `statements` are those of `module`, in the order in which they are to be listed.
/// `started_late` are the names that `initial` blocks assign.
pub fn read(
    module: &Value,
    top: &str,
    declarations: &Declarations,
    started_late: &FxHashSet<Text>,
    statements: Vec<Statement>,
) -> Fallible<Foreign> {
    let mut translation = Translation::of(module, started_late)?;
    let foreign = statements::read(&mut translation, statements)?;
    let design = names::design(translation, top, declarations)?;
    Ok(Foreign { design, ..foreign })
}
