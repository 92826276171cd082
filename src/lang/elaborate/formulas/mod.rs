//! Directives, where execution meets them.
//!
//! Invariant: a directive only reads. Whatever it does to the draft, no register, wire or local has
//! another value for it, in any cycle in which the program looks at that value.
//!
//! | file | its job |
//! |---|---|
//! | `directive` | when attempts begin, and which values they see |
//! | `lowering` | one formula over one set of kept values |
//! | `kept` | where the attempts keep those values |
//! | `hollow` | sequences that can match nothing |

mod directive;
mod hollow;
mod kept;
mod lowering;
