//! A Lee-Carter model that is smooth in age and weighs recent years more.
//!
//! Its central forecast starts from the last few years' level and moves at each age's recent pace,
//! which fades to the pace of the whole period. b and k carry the fluctuations about that path.

use super::adjust::{second_stage, Adjust};
use super::{factors, Fit, Parameters};
use crate::ages::Ages;
use crate::error::{Error, Result};
use crate::estimate::{Estimate, Model};
use crate::family::Family;
use crate::matrix::{mean, Matrix};
use crate::pace::{pace, year_weights, years_from_last};
use crate::simd::add_scaled;
use crate::smooth::{make_rising, AgeSmoother};
use crate::solver::Loss;
use crate::structure::Structure;
use crate::surface::{Counts, Surface};

/// The weight of a year relative to the next, in estimating the level, the recent pace and b.
const LEVEL_MEMORY: f64 = 0.5;
const PACE_MEMORY: f64 = 0.75;
const PATTERN_MEMORY: f64 = 0.9;
/// The share of the recent pace's difference from the long-run one that is left after a year.
const FADE: f64 = 0.97;
/// Much of the real detail in recent slopes belongs to passing cohorts, so they are smoothed
/// more than would describe the past best.
const PACE_STIFFNESS: f64 = 100.0;
/// Every age responds to the index by at least this share of the mean pace.
const LEAST_RESPONSE: f64 = 0.2;
/// From this age, forecast log rates rise by at least this much for each year of age.
const ADULT_AGE: f64 = 30.0;
const LEAST_RISE: f64 = 0.01;

pub struct Adaptive;

impl Model for Adaptive {
    fn estimate(&self, surfaces: &[Surface], _: Option<&Structure>) -> Result<Estimate> {
        Ok(fit(&surfaces[0])?.described(|found| found.structure(Family::Poisson)))
    }
}

fn fit(surface: &Surface) -> Result<Fit> {
    let counts = surface.counts_or_stationary();
    surface.require_cells(&counts.exposures, 1, 0)?;
    let time = years_from_last(surface);
    let recent = pace(surface, &counts, PACE_MEMORY, PACE_STIFFNESS);
    let long_run = pace(surface, &counts, 1.0, 1.0);
    let Loss { y: deaths, w: exposures, .. } =
        Loss::poisson(&counts, Some(&year_weights(surface, LEVEL_MEMORY)));
    let at_last_year = |x: usize, t: usize| exposures[(x, t)] * (recent[x] * time[t]).exp();
    let exposures = Matrix::from_fn(exposures.rows(), exposures.cols(), at_last_year);
    let level =
        AgeSmoother::new(&surface.ages).smooth_counts(&deaths.row_sums(), &exposures.row_sums());

    let parameters = fluctuations(surface, &counts, level)?;
    let explained = Loss::poisson(&counts, None).explained(&parameters.period_log_rates()).max(0.0);
    // A rise in mortality is not assumed to go on.
    let falling = |pace: Vec<f64>| pace.into_iter().map(|slope| slope.min(0.0)).collect();
    Ok(Fit {
        parameters,
        explained,
        dimension: factors::dimension(surface.ages.count(), surface.years.len(), 1),
        details: vec![("recent_pace", falling(recent)), ("long_run_pace", falling(long_run))],
        ..Fit::default()
    })
}

/// b follows the pace of decline, and is positive. Each k then has one best value, so this works
/// on data too thin for b and k to be fitted together. The last year's log rates are `level`.
fn fluctuations(surface: &Surface, counts: &Counts, level: Vec<f64>) -> Result<Parameters> {
    let pace = pace(surface, counts, PATTERN_MEMORY, PACE_STIFFNESS);
    let least = LEAST_RESPONSE * mean(&pace.iter().map(|slope| slope.abs()).collect::<Vec<_>>());
    let mut parameters = Parameters {
        ax: Matrix::from_column(level),
        bx: Matrix::from_column(pace.iter().map(|slope| (-slope).max(least).max(1e-9)).collect()),
        kt: Matrix::zeros(surface.years.len(), 1),
        cohort: None,
    };
    let counted = Surface { counts: Some(counts.clone()), ..surface.clone() };
    if let Some(&year) = second_stage(&counted, Adjust::AgeDeaths, &mut parameters)?.first() {
        return Err(Error::EmptyYear { year });
    }
    let last = parameters.kt[(surface.years.len() - 1, 0)];
    parameters.kt.values_mut().iter_mut().for_each(|k| *k -= last);
    factors::normalise(&mut parameters)?;
    Ok(parameters)
}

/// The central log rates for `years` years after those in `start`.
pub fn central_path(
    ages: &Ages,
    start: &[f64],
    recent: &[f64],
    long_run: &[f64],
    years: usize,
) -> Matrix {
    let adult = ages.below(ADULT_AGE);
    let (mut level, mut kept) = (start.to_vec(), 1.0);
    let mut path = Matrix::zeros(start.len(), years);
    for column in path.columns_mut() {
        kept *= FADE;
        add_scaled(&mut level, recent, kept);
        add_scaled(&mut level, long_run, 1.0 - kept);
        column.copy_from_slice(&level);
        let adults = &mut column[adult..];
        add_scaled(adults, &ages.starts[adult..], -LEAST_RISE);
        make_rising(adults, &vec![1.0; adults.len()]);
        add_scaled(adults, &ages.starts[adult..], LEAST_RISE);
    }
    path
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{assert_close, exact_surface, single_ages};

    #[test]
    fn a_steady_decline_is_recovered() {
        let log_rate = |x: usize, t: usize| -5.0 + 0.1 * x as f64 - 0.02 * t as f64;
        let found = fit(&exact_surface(&Matrix::from_fn(30, 25, log_rate))).unwrap();
        for (_, pace) in &found.details {
            assert_close(pace, &[-0.02; 30], 1e-4);
        }
        let last: Vec<f64> = (0..30).map(|x| log_rate(x, 24)).collect();
        assert_close(found.parameters.period_log_rates().column(24), &last, 1e-3);
    }

    #[test]
    fn adult_rates_keep_rising_when_older_ages_improve_faster() {
        let start: Vec<f64> = (0..50).map(|x| -7.0 + 0.05 * f64::from(x)).collect();
        let pace: Vec<f64> = (0..50).map(|x| -0.001 * f64::from(x)).collect();
        let path = central_path(&single_ages(30, 50), &start, &pace, &pace, 100);
        assert!(path.columns().all(|year| year.windows(2).all(|pair| pair[1] > pair[0])));
    }
}
