//! The index that gives a life expectancy.

use super::value::Valuation;
use crate::matrix::largest_magnitude;
use crate::roots::nearest_root;
use crate::simd::exp_line;

/// The k nearest to `start` at which the rates exp(a + b k) have the value `target` at the first
/// age. Where b changes sign there may be none.
pub fn index_for_value(
    valuation: &mut Valuation,
    a: &[f64],
    b: &[f64],
    target: f64,
    start: f64,
) -> Option<f64> {
    let mut rates = vec![0.0; a.len()];
    let gap = |k| {
        exp_line(&mut rates, a, b, k);
        valuation.at_first_age(&rates) - target
    };
    nearest_root(gap, start, largest_magnitude(b).recip())
}
