//! The circuit while it is built. It knows bits, and nothing of Verilog's syntax or types.
//!
//! | file | its job |
//! |---|---|
//! | `graph` | gates, placeholders, `x` and `z` |
//! | `vectors` | arithmetic at a fixed width |
//! | `indexing` | decoders and multiplexer trees |
//! | `prover` | small questions to a solver |
//! | `link`, `loops` | from the draft to a circuit with no placeholder and no loop |

mod graph;
mod indexing;
mod link;
mod loops;
mod prover;
mod vectors;

pub use graph::{Bits, Draft, Drive, STEP, X, Z, is_marker};
pub use indexing::{Index, Picked};
pub use link::Linker;
pub use loops::{Linked, link};
pub use prover::Prover;
pub use vectors::{constant_bits, integer_bits, resized, small_integer, to_integer};
