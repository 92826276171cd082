//! Sequential And-Inverter Graphs: circuits of inputs, latches and two-input AND gates, with
//! negation on the edges. This module knows nothing of the language.
//!
//! | file | |
//! |---|---|
//! | `lit`, `graph` | nodes and their negations, and the circuit that they form |
//! | `word` | integer arithmetic, as gates |
//! | `system`, `origin` | a circuit with its constraints, its copies, and the way back from them |
//! | `trace`, `sim` | a run, and the values in it |
//! | `truth`, `cuts` | small functions, and the parts of a circuit that compute one |

pub mod cuts;
mod graph;
mod lit;
mod origin;
pub mod sim;
mod system;
mod trace;
pub mod truth;
mod word;

pub use graph::{Aig, Latch, Node, Reset, Size};
pub use lit::{Lit, Var, VarMap};
pub use origin::Origin;
pub use system::{Merge, System};
pub use trace::Trace;
pub use word::{Signedness, Word};
