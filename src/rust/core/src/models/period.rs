//! Booth, Maindonald and Smith's choice of the period over which k is most nearly a line.

use super::adjust::Adjust;
use super::lee_carter::{self, Method, Spec};
use crate::error::Result;
use crate::matrix::{mean, Matrix};
use crate::parallel;
use crate::solver::Loss;
use crate::surface::Surface;
use crate::zeros::Zeros;

/// For each of the first `candidates` years, the mean deviances (rows) of the fit from that year
/// on, and of that fit with k replaced by a line. NaN where a shortened period cannot be fitted.
pub fn mean_deviances(
    surface: &Surface,
    zeros: Zeros,
    candidates: usize,
    threads: usize,
) -> Result<Matrix> {
    surface.require_change()?;
    let spec = Spec { adjust: Adjust::AgeDeaths, zeros, ..Spec::new(Method::Svd) };
    let years = surface.years.len();
    let results =
        parallel::map(candidates, threads, |first| score(&surface.period(first..years), &spec));
    results[0].clone()?;
    let values = results.into_iter().flat_map(|result| result.unwrap_or([f64::NAN; 2]));
    Ok(Matrix::new(2, candidates, values.collect()))
}

fn score(surface: &Surface, spec: &Spec) -> Result<[f64; 2]> {
    let loss = Loss::poisson(surface.counts()?, None);
    let mut parameters = lee_carter::fit(surface, spec, None)?.parameters;
    let own = loss.deviance(&parameters.period_log_rates());
    let (k, years) = (parameters.kt.values_mut(), &surface.years);
    let last = years.len() - 1;
    let (level, middle) = (mean(k), mean(years));
    let drift = (k[last] - k[0]) / (years[last] - years[0]);
    k.iter_mut().zip(years).for_each(|(k, year)| *k = level + drift * (year - middle));
    let linear = loss.deviance(&parameters.period_log_rates());
    let (steps, ages) = (years.len() as f64 - 2.0, surface.ages.count() as f64);
    Ok([own / (steps * (ages - 1.0)), linear / (steps * ages)])
}
