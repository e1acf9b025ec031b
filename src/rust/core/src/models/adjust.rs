//! The second stage: with a and b fixed, each k(t) is solved again. k is not centred afterwards.

use super::Parameters;
use crate::error::Result;
use crate::life::invert::index_for_value;
use crate::life::table::LifeTable;
use crate::life::value::Valuation;
use crate::matrix::largest_magnitude;
use crate::roots::nearest_root;
use crate::simd::{dot, exp_line};
use crate::surface::Surface;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Adjust {
    None,
    /// Match total deaths.
    Deaths,
    /// Match life expectancy at the first age.
    LifeExpectancy,
    /// Maximise the Poisson likelihood of deaths by age.
    AgeDeaths,
}

/// Returns the years that have no solution, which keep their k.
pub(super) fn second_stage(
    surface: &Surface,
    adjust: Adjust,
    parameters: &mut Parameters,
) -> Result<Vec<f64>> {
    let (a, b) = (parameters.ax.values(), parameters.bx.values());
    let scale = largest_magnitude(b).recip();
    let mut valuation = Valuation::life_expectancy(LifeTable::new(&surface.ages));
    let mut rates = vec![0.0; a.len()];
    let mut unsolved = Vec::new();
    for (t, k) in parameters.kt.values_mut().iter_mut().enumerate() {
        let root = if adjust == Adjust::LifeExpectancy {
            exp_line(&mut rates, a, b, *k);
            overlay_observed(&mut rates, surface.rates.column(t));
            let target = valuation.at_first_age(&rates);
            index_for_value(&mut valuation, a, b, target, *k)
        } else {
            let counts = surface.counts()?;
            let by_age = |values: &[f64]| -> Vec<f64> {
                let weight = |b: f64| if adjust == Adjust::AgeDeaths { b } else { 1.0 };
                values.iter().zip(b).map(|(v, &b)| v * weight(b)).collect()
            };
            let target: f64 = by_age(counts.deaths.column(t)).iter().sum();
            let exposures = by_age(counts.exposures.column(t));
            let gap = |k| {
                exp_line(&mut rates, a, b, k);
                dot(&rates, &exposures) - target
            };
            nearest_root(gap, *k, scale)
        };
        match root {
            Some(root) => *k = root,
            None => unsolved.push(surface.years[t]),
        }
    }
    Ok(unsolved)
}

/// Fitted rates remain only where the life table cannot use the observed: in missing cells, and
/// in an open group with no deaths.
fn overlay_observed(fitted: &mut [f64], observed: &[f64]) {
    let last = observed.len() - 1;
    for (x, (fitted, &observed)) in fitted.iter_mut().zip(observed).enumerate() {
        if observed > 0.0 || (observed == 0.0 && x < last) {
            *fitted = observed;
        }
    }
}
