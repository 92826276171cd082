//! What a process or an assertion waits for.

use super::expr::Expr;
use crate::verilog::syntax::ast::Change;

#[derive(Clone, Debug)]
pub struct Edge {
    /// `Any` is for the global clock alone.
    pub change: Change,
    pub signal: Expr,
    /// After `iff`.
    pub condition: Option<Expr>,
}
