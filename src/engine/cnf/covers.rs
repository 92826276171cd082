//! The clauses of a gate with a given truth table, remembered for each thread.

use std::cell::RefCell;

use rustc_hash::FxHashMap;

use crate::aig::truth::{self, Product, Truth};

#[derive(Default)]
struct Covers {
    products: Vec<Product>,
    /// Where the covers of a function and of its negation start, and where the second ends.
    bounds: FxHashMap<Truth, [u32; 3]>,
}

thread_local! {
    static COVERS: RefCell<Covers> = RefCell::default();
}

/// Calls `read` with the products that make `table` true, and those that make it false.
pub fn with_covers<T>(table: Truth, read: impl FnOnce(&[Product], &[Product]) -> T) -> T {
    COVERS.with_borrow_mut(|Covers { products, bounds }| {
        // A function and its negation share one entry.
        let negated = table & 1 == 1;
        let table = if negated { !table } else { table };
        let bounds = bounds.entry(table).or_insert_with(|| {
            let start = products.len() as u32;
            truth::cover(table, products);
            let middle = products.len() as u32;
            truth::cover(!table, products);
            [start, middle, products.len() as u32]
        });
        let [start, middle, end] = bounds.map(|bound| bound as usize);
        let high = &products[start..middle];
        let low = &products[middle..end];
        if negated {
            read(low, high)
        } else {
            read(high, low)
        }
    })
}
