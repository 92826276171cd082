//! Direct definitions of the two languages, which share no code with the product.

pub mod formulas;
pub mod generator;
pub mod interpreter;
pub mod programs;
pub mod psl;
pub mod random_psl;
mod residuals;
pub mod shrink;
pub mod tape;
