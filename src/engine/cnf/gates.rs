//! One function of a few of a solver's literals: its normal form, and its clauses.

use super::covers::with_covers;
use crate::aig::cuts::MAX_LEAVES;
use crate::aig::truth::{self, Truth, VARIABLES};
use crate::sat::{SatLit, Solver};

/// The places that a function does not use hold the literal that is always true.
pub type Operands = [SatLit; MAX_LEAVES];

/// Brings a function to a normal form, with sorted, distinct and positive operands that all matter.
/// Gives its new table, and how many operands are left. `always` is the true literal.
#[inline]
pub fn normalise(mut table: Truth, operands: &mut Operands, always: SatLit) -> (Truth, usize) {
    // Constants, signs and repeated operands go into the table.
    for position in 0..MAX_LEAVES {
        let operand = operands[position];
        if operand.var() == always.var() {
            table = truth::cofactor(table, position, operand == always);
            continue;
        }
        if operand.is_negative() {
            table = truth::flip(table, position);
            operands[position] = !operand;
        }
        let earlier = &operands[..position];
        if let Some(twin) = earlier.iter().position(|&lit| lit == operands[position]) {
            let low = truth::cofactor(table, position, false);
            let high = truth::cofactor(table, position, true);
            table = (low & !VARIABLES[twin]) | (high & VARIABLES[twin]);
        }
    }
    // Those that still matter move to the front, by insertion sort.
    let mut length = 0;
    for position in 0..MAX_LEAVES {
        let operand = std::mem::replace(&mut operands[position], always);
        if !truth::depends_on(table, position) {
            continue;
        }
        table = truth::swap(table, length, position);
        operands[length] = operand;
        for above in (1..=length).rev() {
            if operands[above - 1] > operands[above] {
                operands.swap(above - 1, above);
                table = truth::swap(table, above - 1, above);
            }
        }
        length += 1;
    }
    (table, length)
}

/// A new variable that equals `table` of `operands`.
pub fn define(solver: &mut impl Solver, table: Truth, operands: &[SatLit]) -> SatLit {
    let output = solver.variable(operands);
    with_covers(table, |high, low| {
        for (products, implied) in [(high, output), (low, !output)] {
            // Each product gives one clause: either it is false, or the output has its value.
            for product in products {
                let mut clause = [implied; MAX_LEAVES + 1];
                let mut length = 1;
                for (position, &operand) in operands.iter().enumerate() {
                    // Every operand is written, and kept only if it is used. That needs no branch.
                    let is_positive = product.positive >> position & 1 == 1;
                    let is_used = (product.positive | product.negative) >> position & 1 == 1;
                    clause[length] = operand ^ is_positive;
                    length += usize::from(is_used);
                }
                solver.define(&clause[..length]);
            }
        }
    });
    output
}
