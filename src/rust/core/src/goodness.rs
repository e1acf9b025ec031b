//! How well fitted rates match the data.

use crate::matrix::Matrix;
use crate::simd::{dispatch, ln};

/// 2 (d ln(d / mu) - d + mu) for each cell; a cell with no deaths gives 2 mu.
#[inline(always)]
fn deviance_kernel<const FMA: bool>(expected: &mut [f64], deaths: &[f64]) {
    for (mu, &d) in expected.iter_mut().zip(deaths) {
        let observed = d * ln::<FMA>(d / *mu);
        *mu = 2.0 * (if d > 0.0 { observed } else { 0.0 } - d + *mu);
    }
}

/// Replaces expected deaths by each cell's Poisson deviance.
pub(crate) fn to_deviances(expected: &mut [f64], deaths: &[f64]) {
    dispatch!(deviance_kernel(expected, deaths));
}

/// 2 (d ln(d / mu) + s ln(s / (n - mu))) for each cell, with s survivors among n lives.
#[inline(always)]
fn binomial_kernel<const FMA: bool>(expected: &mut [f64], deaths: &[f64], lives: &[f64]) {
    for ((mu, &d), &n) in expected.iter_mut().zip(deaths).zip(lives) {
        let of_deaths = d * ln::<FMA>(d / *mu);
        // The survivors' ratio is near 1, and what its rounding loses would be multiplied by n.
        let excess = (*mu - d) / (n - *mu);
        let ratio = 1.0 + excess;
        let of_survivors = (n - d) * (ln::<FMA>(ratio) + (excess - (ratio - 1.0)) / ratio);
        *mu =
            2.0 * (if d > 0.0 { of_deaths } else { 0.0 } + if n > d { of_survivors } else { 0.0 });
    }
}

/// Replaces expected deaths among `lives` by each cell's binomial deviance.
pub(crate) fn to_binomial_deviances(expected: &mut [f64], deaths: &[f64], lives: &[f64]) {
    dispatch!(binomial_kernel(expected, deaths, lives));
}

/// Signed roots of the cells' deviances, which are binomial if there are `lives` at the start of
/// the year. NaN where a cell has no exposure or no fitted rate.
pub fn deviance_residuals(deaths: &Matrix, expected: &Matrix, lives: Option<&Matrix>) -> Matrix {
    let mut deviances = expected.clone();
    match lives {
        Some(lives) => {
            to_binomial_deviances(deviances.values_mut(), deaths.values(), lives.values())
        }
        None => to_deviances(deviances.values_mut(), deaths.values()),
    }
    let signs =
        deaths.zip_map(expected, |d, mu| if mu > 0.0 { (d - mu).signum() } else { f64::NAN });
    deviances.zip_map(&signs, |deviance, sign| sign * deviance.max(0.0).sqrt())
}

/// The standard errors of ax and bx (the two columns) in the appendix of Li, Lee and Tuljapurkar.
pub fn standard_errors(residuals: &Matrix, kt: &[f64], years: &[f64]) -> Matrix {
    Matrix::from_fn(residuals.rows(), 2, |x, parameter| {
        let seen: Vec<usize> = (0..years.len()).filter(|&t| !residuals[(x, t)].is_nan()).collect();
        let squares: f64 = seen.iter().map(|&t| residuals[(x, t)].powi(2)).sum();
        let divisor = match (parameter, &seen[..]) {
            (0, &[first, .., last]) => years[last] - years[first],
            _ => seen.iter().map(|&t| kt[t] * kt[t]).sum(),
        };
        (squares / (seen.len() as f64 - 1.0) / divisor).sqrt()
    })
}

/// Totals over the cells that have a residual and a weight.
#[derive(Debug, Clone, Copy)]
pub struct Goodness {
    pub deviance: f64,
    pub log_likelihood: f64,
    pub cells: usize,
}

/// The log-likelihood of deaths that equal their expectation. The binomial coefficient is that of
/// the rounded counts, as in StMoMo.
fn saturated(deaths: f64, lives: Option<f64>) -> f64 {
    let log_factorial = |n: f64| libm::lgamma(n + 1.0);
    let Some(lives) = lives else {
        return if deaths > 0.0 {
            deaths * deaths.ln() - deaths - log_factorial(deaths)
        } else {
            0.0
        };
    };
    let part = |count: f64| if count > 0.0 { count * (count / lives).ln() } else { 0.0 };
    let (n, d) = (lives.round_ties_even(), deaths.round_ties_even());
    part(deaths) + part(lives - deaths) + log_factorial(n) - log_factorial(d) - log_factorial(n - d)
}

/// From deviance residuals, the `deaths` behind them and for a binomial likelihood the `lives`, or
/// else from normal errors.
pub fn goodness(
    residuals: &[f64],
    weights: &[f64],
    deaths: Option<&[f64]>,
    lives: Option<&[f64]>,
) -> Goodness {
    let used = || (0..residuals.len()).filter(|&i| weights[i] > 0.0 && !residuals[i].is_nan());
    let deviance: f64 = used().map(|i| weights[i] * residuals[i].powi(2)).sum();
    let cells = used().count();
    let log_likelihood = match deaths {
        Some(deaths) => {
            let best = |i: usize| weights[i] * saturated(deaths[i], lives.map(|lives| lives[i]));
            used().map(best).sum::<f64>() - 0.5 * deviance
        }
        None => {
            let variance = deviance / cells as f64;
            let each = |i: usize| (std::f64::consts::TAU * variance / weights[i]).ln() + 1.0;
            -0.5 * used().map(each).sum::<f64>()
        }
    };
    Goodness { deviance, log_likelihood, cells }
}
