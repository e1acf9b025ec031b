//! Expected present values: of one contract, and of a portfolio of pensions.
//!
//! The same code values the central forecast and a block of paths. Its numbers are arrays with an
//! entry for each of `N` paths, and `N` is 1 for a single set of rates.

pub mod contract;
pub mod lifetimes;
mod mortality;
pub mod portfolio;
pub mod pricing;
pub mod targets;

/// One set of rates, as a block of one path.
fn single(rates: &[f64]) -> Vec<[f64; 1]> {
    rates.iter().map(|&rate| [rate]).collect()
}
