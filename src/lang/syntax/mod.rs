//! Text to a tree with spans, with its names checked and its named formulas written out.
//!
//! | file | step |
//! |---|---|
//! | `token`, `lexer`, `lookahead`, `type_names` | text to tokens |
//! | `parser`, `precedence`, `ast`, `program` | tokens to a tree, by the grammar in `grammar/` |
//! | `mistakes`, `hints` | syntax errors in words |
//! | `names`, `visible`, `fields` | every name is declared; dotted ones may be fields |
//! | `paths`, `clocks` | the names and the clocks of a design from elsewhere |
//! | `formulas`, `blocks` | named sequences, properties and `@sere` blocks, written out |

pub mod ast;
mod blocks;
pub mod clocks;
mod fields;
mod formulas;
mod hints;
mod lexer;
mod lookahead;
mod mistakes;
mod names;
mod parser;
mod paths;
mod precedence;
mod program;
mod token;
mod type_names;
mod visible;

pub use names::Resolver;
pub use parser::Parser;
pub use paths::GAP;
pub use program::Program;
