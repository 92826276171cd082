//! What the passes over a design share, and what they note for later.

use rustc_hash::FxHashSet;

use super::draft::Draft;
use super::scopes::Scopes;
use super::suspects::Suspects;
use crate::source::{Diagnostic, Span, Text};
use crate::verilog::syntax::ast::{Lifetime, Name};
use crate::verilog::yosys::refusal::misread;

pub struct Mending<'a> {
    pub draft: Draft<'a>,
    pub scopes: Scopes<'a>,
    pub interface_units: Vec<&'a str>,
    /// What a check here would be marked with, but for its span and its label.
    pub here: Mark,
    /// That of the functions and tasks of the unit at hand, unless they say otherwise.
    pub lifetime: Lifetime,
    /// Of the process at hand.
    pub clocked_part: Option<ClockedPart>,
    /// Whether an item has become several, which a generate block without `begin` cannot hold.
    pub has_added_items: bool,
    pub notes: Notes,
    pub errors: Vec<Diagnostic>,
}

impl Mending<'_> {
    pub fn refuse(&mut self, span: Span, what: &str) {
        self.errors.push(misread(span, what));
    }
}

/// The statements of a block with asynchronous resets that run while none of those is active.
pub struct ClockedPart {
    pub span: Span,
    /// A condition.
    pub is_in_reset: String,
}

#[derive(Default)]
pub struct Notes {
    pub marks: Vec<Mark>,
    /// How many wildcard cases there are, selects in ranges that do not end at 0, and static
    /// variables that are read early. Yosys gets those wrong in a constant function.
    pub fragile_constructs: usize,
    /// How many divisions and reads may be undefined while all variables are 0. That is how Yosys
    /// works out the width of a slice.
    pub undefined_at_zero: usize,
    /// The functions that hold a fragile construct.
    pub fragile_functions: FxHashSet<Text>,
    /// The functions in the calls whose arguments are constant.
    pub constant_calls: Vec<Name>,
    /// The names that may be nets without a declaration.
    pub implicit_nets: FxHashSet<Text>,
    /// The ports and instances that may be interfaces.
    pub interfaces: FxHashSet<Text>,
    /// The first thing of which `--runtime-checks` would assert something.
    pub first_hazard: Option<Span>,
    /// Whether a parameter has a digit that `casez` or `casex` takes for a wildcard.
    pub has_wild_parameter: bool,
    /// The first label of a `casez` or `casex` in which Yosys would not look for wildcards.
    pub first_tame_label: Option<Span>,
    /// The names that `initial` blocks assign.
    pub started_late: FxHashSet<Text>,
    pub suspects: Suspects,
    /// The first function or task with an `inout` argument.
    pub first_inout: Option<Span>,
}

/// A check in the text.
#[derive(Clone, Default)]
pub struct Mark {
    pub span: Span,
    pub label: Option<Text>,
    /// Whether it stands for `$error` or `$fatal`.
    pub is_error: bool,
    pub is_on_global_clock: bool,
    /// Whether its condition has been made to pass over the resets of its block.
    pub heeds_resets: bool,
    /// The named generate blocks around it in its module, such as `a.b.`.
    pub generate_path: String,
    pub is_in_generate_loop: bool,
}
