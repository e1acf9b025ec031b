//! What one year's deaths say about the coefficients of a curve that is added to their log rates.

use crate::matrix::Matrix;
use crate::simd::exp_in_place;
use faer::Mat;

/// The standard deviation of a log rate about any smooth curve, beyond its counting noise.
const SD_CELL: f64 = 0.015;
/// From this many deaths, expected or observed, the log of their ratio is nearly unbiased.
const MANY_DEATHS: f64 = 30.0;

/// The score and the information of the Poisson likelihood, with some overdispersion.
pub(super) struct Evidence {
    pub score: Mat<f64>,
    pub information: Mat<f64>,
}

pub(super) fn expected_deaths(exposures: &[f64], log_rates: &[f64]) -> Vec<f64> {
    let mut deaths = log_rates.to_vec();
    exp_in_place(&mut deaths);
    deaths.iter_mut().zip(exposures).for_each(|(deaths, exposure)| *deaths *= exposure);
    deaths
}

impl Evidence {
    /// `design` has a row for each age and a column for each coefficient.
    pub fn new(design: &Matrix, deaths: &[f64], expected: &[f64]) -> Self {
        let roots: Vec<f64> =
            expected.iter().map(|mu| (mu / (1.0 + mu * SD_CELL.powi(2))).sqrt()).collect();
        let residual = |x: usize| match (deaths[x], expected[x]) {
            (_, mu) if mu <= 0.0 => 0.0,
            (d, mu) if d.max(mu) > MANY_DEATHS => ((d + 0.5) / mu).ln(),
            (d, mu) => d / mu - 1.0,
        };
        let mut weighted = design.clone();
        for column in weighted.columns_mut() {
            column.iter_mut().zip(&roots).for_each(|(value, root)| *value *= root);
        }
        let weighted = weighted.view();
        let residuals = Mat::from_fn(design.rows(), 1, |x, _| roots[x] * residual(x));
        Self {
            score: weighted.transpose() * residuals,
            information: weighted.transpose() * weighted,
        }
    }
}
