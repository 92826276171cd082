//! One small incremental-solver interface, its back ends, and the plain encoding of a circuit.

#[cfg(feature = "cadical")]
mod cadical;
mod cone;
mod solver;
mod tally;
#[cfg(test)]
mod tests;
mod tseitin;
mod varisat;

#[cfg(feature = "cadical")]
pub use self::cadical::Cadical;
pub use self::cone::ConeSolver;
pub use self::solver::{Answer, SatLit, Solver};
pub use self::tseitin::Tseitin;
pub use self::varisat::Varisat;
