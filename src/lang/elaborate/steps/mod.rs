//! Statements after start-up, where each assignment to a register and each `@do_together` takes a
//! cycle.
//!
//! No register changes within a cycle, so each test has one value in it. In a cycle, control leaves
//! the *point* where it rested, runs through tests and jumps, and takes the first *step* that it
//! meets. The program counter names the point. Steps that go on in the same way share one, so a
//! program that is one loop around one step has a single point and no counter.
//!
//! Invariant: which statements are steps is decided from the text and its constants alone, and a
//! directive is never one. So no directive moves a cycle.
//!
//! | file | stage |
//! |---|---|
//! | `timing`, `waiting` | whether a call takes cycles |
//! | `lower`, `flow`, `question` | statements to a flow of steps, instants and tests |
//! | `follow`, `passage` | where control goes in one cycle |
//! | `reach` | where it can ever go |
//! | `run` | the stages in order, the program counter, and the execution of what control passes |

mod flow;
mod follow;
mod lower;
mod passage;
mod question;
mod reach;
mod run;
mod timing;
mod waiting;

pub use run::run_process;
