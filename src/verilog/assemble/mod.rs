//! From an elaborated design to its circuit, with the signals and checks that users see.
//!
//! Each bit of each variable starts as a placeholder. The processes are run one by one, and say
//! what they assign. Only then is it known what a cycle is, and each bit gets its meaning: a gate,
//! a latch, a flip-flop or an input. Linking last puts the meanings in place of the placeholders.
//!
//! | file | its job |
//! |---|---|
//! | `netlist`, `build` | the state, and the order of things |
//! | `processes`, `clocked`, `resets` | run the processes |
//! | `nets`, `buses`, `registers` | give each bit its meaning |
//! | `clocks`, `ticks` | what a cycle is |
//! | `assertions` | when the attempts of a concurrent assertion begin |
//! | `checks`, `names`, `signals`, `aliases`, `leaves`, `journal` | what users see |
//! | `taps` | lets values come from outside |

mod aliases;
mod assertions;
mod build;
mod buses;
mod checks;
mod clocked;
mod clocks;
mod journal;
mod leaves;
mod names;
mod netlist;
mod nets;
mod processes;
mod registers;
mod resets;
mod signals;
mod taps;
mod ticks;

pub use build::assemble;
