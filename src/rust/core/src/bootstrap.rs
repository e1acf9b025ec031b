//! Refits of a model to resampled data.

use crate::error::Result;
use crate::estimate::{Estimate, Model};
use crate::goodness::deviance_residuals;
use crate::matrix::{mean, Matrix};
use crate::parallel;
use crate::random::{stream, Purpose, Stream};
use crate::structure::Structure;
use crate::surface::{Counts, Surface};
use rand::Rng;
use rand_distr::{Distribution, Poisson};
use std::ops::Range;

/// How one population's data are drawn again.
pub struct Resampler {
    surface: Surface,
    source: Source,
}

enum Source {
    /// Each cell's deaths, with the observed number as mean.
    Poisson(Vec<Option<Poisson<f64>>>),
    /// Deviance residuals about expected deaths, or errors about log rates. Cells whose `fitted`
    /// is NaN took no part in the fit and stay as they are.
    Residuals { fitted: Matrix, pool: Vec<f64> },
}

impl Resampler {
    pub fn poisson(surface: Surface) -> Result<Self> {
        let cells =
            surface.counts()?.deaths.values().iter().map(|&d| Poisson::new(d).ok()).collect();
        Ok(Self { surface, source: Source::Poisson(cells) })
    }

    /// Residuals are centred, and widened for the `dimension` parameters that were fitted to them.
    pub fn residuals(surface: Surface, log_rates: &Matrix, dimension: f64) -> Self {
        let (fitted, residuals) = match &surface.counts {
            Some(counts) => {
                let expected = counts.exposures.zip_map(log_rates, |e, eta| e * eta.exp());
                let residuals = deviance_residuals(&counts.deaths, &expected);
                (expected, residuals)
            }
            None => (log_rates.clone(), surface.rates.zip_map(log_rates, |m, eta| m.ln() - eta)),
        };
        let fitted =
            fitted.zip_map(&residuals, |fit, r| if r.is_finite() { fit } else { f64::NAN });
        let mut pool: Vec<f64> =
            residuals.values().iter().copied().filter(|r| r.is_finite()).collect();
        let (centre, cells) = (mean(&pool), pool.len() as f64);
        let widening = (cells / (cells - dimension).max(1.0)).sqrt();
        pool.iter_mut().for_each(|r| *r = (*r - centre) * widening);
        Self { surface, source: Source::Residuals { fitted, pool } }
    }

    fn draw(&self, rng: &mut Stream) -> Surface {
        let Surface { ages, years, rates, counts } = &self.surface;
        let mut drawn = counts.as_ref().map_or(rates, |counts| &counts.deaths).clone();
        match &self.source {
            Source::Poisson(cells) => {
                for (deaths, cell) in drawn.values_mut().iter_mut().zip(cells) {
                    *deaths = cell.map_or(0.0, |cell| cell.sample(rng));
                }
            }
            Source::Residuals { fitted, pool } => {
                let cells = drawn.values_mut().iter_mut().zip(fitted.values());
                for (cell, &fitted) in cells.filter(|(_, fitted)| !fitted.is_nan()) {
                    let residual = pool[rng.random_range(0..pool.len())];
                    *cell = if counts.is_some() {
                        draw_deaths(fitted, residual)
                    } else {
                        (fitted + residual).exp()
                    };
                }
            }
        }
        match counts {
            Some(counts) => {
                let counts = Counts { deaths: drawn, exposures: counts.exposures.clone() };
                Surface::from_counts(ages.clone(), years.clone(), counts)
            }
            None => Surface { rates: drawn, ..self.surface.clone() },
        }
    }
}

/// A Poisson count's deviance residual averages -1 / (6 sqrt mu). Giving that back to a centred
/// residual keeps the deaths' mean at mu.
fn draw_deaths(expected: f64, residual: f64) -> f64 {
    let spread = expected.sqrt().recip();
    expected * invert_residual((residual - spread.min(2.0) / 6.0) * spread)
}

/// The ratio u of deaths to their expectation mu whose deviance residual is s sqrt(mu):
/// 2 (u ln u - u + 1) = s^2. Zero where even no deaths would not be that far below.
fn invert_residual(s: f64) -> f64 {
    if s <= -std::f64::consts::SQRT_2 {
        return 0.0;
    }
    if s.abs() < 0.5 {
        let series =
            [1.0, 1.0, 1.0 / 6.0, -1.0 / 72.0, 1.0 / 270.0, -23.0 / 17280.0, 19.0 / 34020.0];
        return series.iter().rev().fold(0.0, |sum, term| sum * s + term);
    }
    let mut u = if s < 0.0 { 0.3 * (1.0 - 0.5 * s * s).powi(2) } else { 1.0 + s + s * s / 6.0 };
    for _ in 0..30 {
        let step = (u - 1.0 + 0.5 * s * s) / u.ln() - u;
        u += step;
        if step.abs() < 1e-4 * u {
            break;
        }
    }
    u
}

/// The data of one replicate: a surface for each population.
pub fn resample(populations: &[Resampler], seed: i32, replicate: usize) -> Vec<Surface> {
    let mut rng = stream(seed, Purpose::Replicates, replicate);
    populations.iter().map(|population| population.draw(&mut rng)).collect()
}

/// The refits numbered `replicates`, each begun at `start`.
pub fn refit(
    model: &dyn Model,
    start: &Structure,
    populations: &[Resampler],
    seed: i32,
    replicates: Range<usize>,
    threads: usize,
) -> Vec<Result<Estimate>> {
    parallel::map(replicates.len(), threads, |i| {
        model.fit(&resample(populations, seed, replicates.start + i), Some(start))
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{assert_close, uniform};

    #[test]
    fn inverted_residuals_give_the_residuals_back() {
        let residuals = [uniform(1, 2000, -1.41, 2.0), uniform(2, 200, 2.0, 50.0)].concat();
        let deaths = Matrix::from_column(residuals.iter().map(|&s| invert_residual(s)).collect());
        let back = deviance_residuals(&deaths, &Matrix::filled(residuals.len(), 1, 1.0));
        assert_close(back.values(), &residuals, 1e-5);
        assert_eq!(invert_residual(-1.5), 0.0);
    }
}
