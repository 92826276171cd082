//! Random programs, through a direct interpreter and through the product.

mod case;
mod coverage;
mod laws;
mod search;
mod shrinking;
