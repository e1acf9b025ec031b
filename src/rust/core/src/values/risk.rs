//! The upper tail of a liability's simulated values.

use crate::forecast::quantiles::quantiles;

/// For each of the rising `probabilities`, the value at risk, which is that quantile, and the
/// expected shortfall, which is the mean of the values at or above it.
pub fn tail_measures(values: &[f64], probabilities: &[f64]) -> Vec<(f64, f64)> {
    let with_shortfall = |limit: f64| {
        let tail: Vec<f64> = values.iter().copied().filter(|&value| value >= limit).collect();
        (limit, crate::matrix::mean(&tail))
    };
    quantiles(values, probabilities).into_iter().map(with_shortfall).collect()
}
