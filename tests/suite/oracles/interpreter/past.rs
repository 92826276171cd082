//! `prev` and its kin. Before cycle 0, every bit is 0.

use super::operators::Typed;
use super::thread::Thread;
use crate::oracles::programs::tree::Expr;
use crate::oracles::programs::value::Value;

impl Thread<'_, '_> {
    pub fn previous(&mut self, operand: &Expr, cycles: usize) -> Typed {
        let Some(then) = self.cycle.checked_sub(cycles) else {
            return match self.evaluate(operand).ty {
                Some(ty) => Typed::new(Value::zero(&ty), &ty),
                None => Typed::exact(0),
            };
        };
        let now = std::mem::replace(&mut self.cycle, then);
        let earlier = self.evaluate(operand);
        self.cycle = now;
        earlier
    }

    pub fn change(&mut self, name: &str, operand: &Expr) -> bool {
        let now = self.evaluate(operand).value;
        let before = self.previous(operand, 1).value;
        match name {
            "rose" => now.is_true() && !before.is_true(),
            "fell" => !now.is_true() && before.is_true(),
            "stable" => now == before,
            _ => panic!("`{name}` is not built in"),
        }
    }

    pub fn ended(&mut self, booleans: &[Expr]) -> bool {
        let mut by_age = booleans.iter().rev().enumerate();
        by_age.all(|(age, boolean)| self.previous(boolean, age).value.is_true())
    }
}
