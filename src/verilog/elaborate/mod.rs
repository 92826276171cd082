//! From the trees of all files to one flat, typed [`Design`](super::design::Design).
//!
//! First the hierarchy is laid out, from the top: instances, parameters and generate blocks. Then
//! the processes are typed, so a hierarchical name may lead anywhere. A declaration is resolved
//! when something first needs it. The order of files and items therefore matters little, and a
//! package costs only what is used of it.
//!
//! | files | their job |
//! |---|---|
//! | `elaborator`, `scopes`, `routine`, `fault` | the state, and how errors are gathered |
//! | `top`, `hierarchy`, `instances`, `generate`, `binds` | the hierarchy |
//! | `declare`, `lookup` | names |
//! | `parameters`, `variables`, `types`, `enums`, `interfaces`, `subroutines` | declarations |
//! | `expr`, `sizing`, `select`, `patterns`, `targets`, `calls`, `arguments`, `system` | expressions |
//! | `statement`, `blocks`, `loops`, `tasks`, `memory_file` | statements |
//! | `assertions`, `formula`, `sequences`, `properties`, `named`, `clocks`, `sampled`, `spelling`, `checkers` | assertions |
//! | `flow` | where their local variables have a value |
//! | `unmodelled`, `reach` | what is not modelled |
//! | `process`, `events`, `ports`, `collapse`, `gates` | processes |

mod arguments;
mod assertions;
mod binds;
mod blocks;
mod calls;
mod checkers;
mod clocks;
mod collapse;
mod declare;
mod elaborator;
mod enums;
mod events;
mod expr;
mod fault;
mod flow;
mod formula;
mod gates;
mod generate;
mod hierarchy;
mod instances;
mod interfaces;
mod lookup;
mod loops;
mod memory_file;
mod named;
mod parameters;
mod patterns;
mod ports;
mod process;
mod properties;
mod reach;
mod routine;
mod sampled;
mod scopes;
mod select;
mod sequences;
mod sizing;
mod spelling;
mod statement;
mod subroutines;
mod system;
mod targets;
mod tasks;
mod top;
mod types;
mod unmodelled;
mod variables;

pub use elaborator::{Define, Settings};
pub use top::{Elaborated, elaborate};
