//! Boolean functions of up to six variables, as 64-bit truth tables.

/// Bit `r` is the value in row `r`, in which variable `v` is bit `v` of `r`.
pub type Truth = u64;

pub const MAX_VARIABLES: usize = 6;

/// The function that is each variable.
pub const VARIABLES: [Truth; MAX_VARIABLES] = [
    0xAAAA_AAAA_AAAA_AAAA,
    0xCCCC_CCCC_CCCC_CCCC,
    0xF0F0_F0F0_F0F0_F0F0,
    0xFF00_FF00_FF00_FF00,
    0xFFFF_0000_FFFF_0000,
    0xFFFF_FFFF_0000_0000,
];

/// `table` with `variable` fixed to `value`.
pub fn cofactor(table: Truth, variable: usize, value: bool) -> Truth {
    let distance = 1 << variable;
    if value {
        let half = table & VARIABLES[variable];
        half | half >> distance
    } else {
        let half = table & !VARIABLES[variable];
        half | half << distance
    }
}

pub fn depends_on(table: Truth, variable: usize) -> bool {
    // Each row in which the variable is 0 is compared with its twin, in which it is 1.
    let differing = table ^ (table >> (1 << variable));
    differing & !VARIABLES[variable] != 0
}

/// `table` with `variable` negated.
pub fn flip(table: Truth, variable: usize) -> Truth {
    let distance = 1 << variable;
    let high = table & VARIABLES[variable];
    let low = table & !VARIABLES[variable];
    (high >> distance) | (low << distance)
}

/// `table` with the variables `low` and `high` exchanged, where `low <= high`.
pub fn swap(table: Truth, low: usize, high: usize) -> Truth {
    let distance = (1 << high) - (1 << low);
    // Only the rows in which the two differ move. Two bits are exchanged by flipping both, if
    // unequal.
    let moving = VARIABLES[low] & !VARIABLES[high];
    let unequal = (table ^ (table >> distance)) & moving;
    table ^ unequal ^ (unequal << distance)
}

/// A conjunction of variables, as one bit mask for each polarity.
#[derive(Clone, Copy, Debug, Default)]
pub struct Product {
    pub positive: u8,
    pub negative: u8,
}

/// An irredundant sum of products for `table` (Minato and Morreale).
pub fn cover(table: Truth, products: &mut Vec<Product>) {
    cover_between(table, table, MAX_VARIABLES, Product::default(), products);
}

/// Covers at least `lower` and at most `upper`, and returns what was covered.
/// It splits on the variables `below` only, and each product gets the literals of `prefix`.
fn cover_between(
    lower: Truth,
    upper: Truth,
    below: usize,
    prefix: Product,
    products: &mut Vec<Product>,
) -> Truth {
    if lower == 0 {
        return 0;
    }
    let top = (0..below)
        .rev()
        .find(|&variable| depends_on(lower, variable) || depends_on(upper, variable));
    let Some(top) = top.filter(|_| upper != !0) else {
        products.push(prefix);
        return !0;
    };
    let [lower_0, lower_1] = [false, true].map(|value| cofactor(lower, top, value));
    let [upper_0, upper_1] = [false, true].map(|value| cofactor(upper, top, value));
    let negative = Product {
        negative: prefix.negative | 1 << top,
        ..prefix
    };
    let positive = Product {
        positive: prefix.positive | 1 << top,
        ..prefix
    };
    // First the rows that need the variable, low or high. Then the rest, by products without it.
    let covered_0 = cover_between(lower_0 & !upper_1, upper_0, top, negative, products);
    let covered_1 = cover_between(lower_1 & !upper_0, upper_1, top, positive, products);
    let rest = (lower_0 & !covered_0) | (lower_1 & !covered_1);
    let shared = cover_between(rest, upper_0 & upper_1, top, prefix, products);
    (covered_0 & !VARIABLES[top]) | (covered_1 & VARIABLES[top]) | shared
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cover_is_its_function() {
        let mut random = fastrand::Rng::with_seed(2);
        for _ in 0..500 {
            let table = random.u64(..) & random.u64(..);
            let mut products = vec![];
            cover(table, &mut products);
            for row in 0..64u8 {
                let covered = products
                    .iter()
                    .any(|product| product.positive & !row == 0 && product.negative & row == 0);
                assert_eq!(covered, table >> row & 1 == 1);
            }
        }
    }
}
