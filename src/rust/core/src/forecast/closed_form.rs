//! Bands without simulation.
//!
//! The indices are jointly normal or Student, and so are log rates that are linear in them. Any
//! other quantity has a closed form only if there is one index. Each function takes `multiples`,
//! the quantiles of that standard distribution, and returns for each year a matrix with a column
//! for each of them.

use super::plan::Plan;
use super::quantiles::quantiles;
use crate::life::value::Valuation;
use crate::matrix::Matrix;
use crate::simd::dot;

pub fn indices(plan: &Plan, multiples: &[f64]) -> Vec<Matrix> {
    let year = |(t, covariance): (usize, &Matrix)| {
        Matrix::from_fn(covariance.rows(), multiples.len(), |j, i| {
            plan.central.centre[(t, j)] + multiples[i] * covariance[(j, j)].sqrt()
        })
    };
    plan.central.process.covariances().iter().enumerate().map(year).collect()
}

/// For a plan of one term that is neither rotated nor closed.
pub fn linear_rates(plan: &Plan, central: &Matrix, multiples: &[f64]) -> Vec<Matrix> {
    let (scenario, ages) = (&plan.central, central.rows());
    let by_age = scenario.loadings.transposed();
    let future = scenario.cohorts.as_ref().map(|cohorts| (cohorts, cohorts.process.covariances()));
    let year = |(t, covariance): (usize, &Matrix)| {
        let spread = covariance.times_transposed(&scenario.loadings);
        let variance = |x: usize| {
            let of_cohort = future.as_ref().and_then(|(cohorts, steps)| {
                let step = (t + ages - 1 - x + steps.len()).checked_sub(cohorts.centre.len())?;
                Some(cohorts.loading[x].powi(2) * steps[step][(0, 0)])
            });
            dot(spread.column(x), by_age.column(x)).max(0.0) + of_cohort.unwrap_or(0.0)
        };
        let deviations: Vec<f64> = (0..ages).map(|x| variance(x).sqrt()).collect();
        let mut factors =
            Matrix::from_fn(ages, multiples.len(), |x, i| multiples[i] * deviations[x]);
        crate::simd::exp_in_place(factors.values_mut());
        Matrix::from_fn(ages, multiples.len(), |x, i| central[(x, t)] * factors[(x, i)])
    };
    scenario.process.covariances().iter().enumerate().map(year).collect()
}

/// Rates, or period values at the groups `at`, for a plan with one index.
///
/// A quantity that only rises or only falls with the index has its quantiles at the index's.
/// Where b changes sign it may turn, and they are then taken over `grid`, the standard
/// distribution's quantiles at evenly spaced probabilities.
pub fn one_index(
    plan: &Plan,
    mut values: Option<(Valuation, Vec<usize>)>,
    probabilities: &[f64],
    multiples: &[f64],
    grid: &[f64],
) -> Vec<Matrix> {
    let mut space = plan.workspace();
    let year = |(t, covariance): (usize, &Matrix)| {
        let mut evaluate = |multiples: &[f64]| {
            let at_multiple = |multiple: &f64| {
                plan.rates_at(t, &[multiple * covariance[(0, 0)].sqrt()], &mut space);
                let Some((valuation, at)) = &mut values else {
                    return space.rates.clone();
                };
                valuation.load(&space.rates);
                at.iter().map(|&x| valuation.at(x)).collect()
            };
            Matrix::from_columns(&multiples.iter().map(at_multiple).collect::<Vec<_>>())
        };
        let (exact, spread) = (evaluate(multiples), evaluate(grid));
        let row = |r: usize| {
            let (mut exact, mut spread) = (exact.row(r), spread.row(r));
            if spread.is_sorted() || spread.iter().rev().is_sorted() {
                exact.sort_by(f64::total_cmp);
                exact
            } else {
                quantiles(&mut spread, probabilities)
            }
        };
        Matrix::from_columns(&(0..exact.rows()).map(row).collect::<Vec<_>>()).transposed()
    };
    plan.central.process.covariances().iter().enumerate().map(year).collect()
}
