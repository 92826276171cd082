//! Makes one net of those on both sides of a port, where an assignment would not do.

use rustc_hash::FxHashSet;

use super::elaborator::Elaborator;
use crate::verilog::design::{Expr, ExprKind, Origin, ProcessKind, Purity, Strength, VariableId};
use crate::verilog::syntax::ast::NetKind;

impl Elaborator<'_> {
    /// The net that it is a part of, unless the outside drives that.
    pub(super) fn net_of(&self, expr: &Expr) -> Option<VariableId> {
        let ExprKind::Variable(id) = expr.root().kind else {
            return None;
        };
        let variable = self.design.variable(id);
        let has_fixed_place = !expr.has(|kind| matches!(kind, ExprKind::Select(select) if select.index.purity != Purity::Constant));
        (variable.net.is_some() && variable.origin == Origin::Design && has_fixed_place)
            .then_some(id)
    }

    /// An assignment would make a pull strong. So the nets on both sides of a port become one if
    /// either has a pull, or a kind of its own, as in a simulator.
    pub(super) fn collapse_ports(&mut self) {
        let variables = self.design.variables.iter().enumerate();
        let special = variables
            .filter(|(_, variable)| variable.net.is_some_and(|kind| kind != NetKind::Wire));
        let mut special: FxHashSet<VariableId> =
            special.map(|(position, _)| VariableId(position)).collect();
        for process in &self.design.processes {
            if let ProcessKind::Continuous(body, Strength::Pull) = &process.kind {
                special.extend(&body.summary.assigned);
            }
        }
        let mut ports = std::mem::take(&mut self.layout.net_ports);
        loop {
            let is_special =
                |side: &Expr| self.net_of(side).is_some_and(|id| special.contains(&id));
            let joined: Vec<_> = ports
                .extract_if(.., |(_, sides)| sides.iter().any(is_special))
                .collect();
            if joined.is_empty() {
                return;
            }
            for (process, [outer, inner]) in joined {
                special.extend(self.net_of(&outer).into_iter().chain(self.net_of(&inner)));
                self.design.processes[process].kind = ProcessKind::Join(outer, inner);
            }
        }
    }
}
