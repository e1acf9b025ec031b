//! A Lee-Carter model that is smooth in age and weighs recent years more.
//!
//! Its central forecast starts from the last few years' level and moves at each age's recent pace,
//! which fades to the pace of the whole period. b and k carry the fluctuations about that path.

use super::adjust::{second_stage, Adjust};
use super::{factors, Fit, Parameters};
use crate::error::{Error, Result};
use crate::life::Ages;
use crate::matrix::{mean, weighted_spread, Matrix};
use crate::simd::add_scaled;
use crate::smooth::{make_rising, AgeSmoother};
use crate::solver::Loss;
use crate::surface::{Counts, Surface};

/// The weight of a year relative to the next, in estimating the level, the recent pace and b.
const LEVEL_MEMORY: f64 = 0.5;
const PACE_MEMORY: f64 = 0.75;
const PATTERN_MEMORY: f64 = 0.9;
/// A longer gap between years costs no more weight than this one.
const LONGEST_GAP: f64 = 5.0;
/// The share of the recent pace's difference from the long-run one that is left after a year.
pub(crate) const FADE: f64 = 0.97;
/// Much of the real detail in recent slopes belongs to passing cohorts, so they are smoothed
/// more than would describe the past best.
const PACE_STIFFNESS: f64 = 100.0;
/// The precision of a prior on slopes, about zero, that keeps them finite where deaths are rare.
const SLOPE_PRECISION: f64 = 100.0;
/// Every age responds to the index by at least this share of the mean pace.
const LEAST_RESPONSE: f64 = 0.2;
/// From this age, forecast log rates rise by at least this much for each year of age.
const ADULT_AGE: f64 = 30.0;
const LEAST_RISE: f64 = 0.01;

fn year_weights(surface: &Surface, memory: f64) -> Matrix {
    let mut weights = vec![1.0; surface.years.len()];
    for (t, pair) in surface.years.windows(2).enumerate().rev() {
        weights[t] = (weights[t + 1] * memory.powf((pair[1] - pair[0]).min(LONGEST_GAP))).max(1e-4);
    }
    Matrix::from_fn(surface.ages.count(), weights.len(), |_, t| weights[t])
}

/// Each age's slope in a weighted Poisson regression on `time`, and its precision.
fn slopes(loss: &Loss, time: &[f64]) -> (Vec<f64>, Vec<f64>) {
    let age = |x: usize| {
        let (deaths, exposures) = (loss.y.row(x), loss.w.row(x));
        let (total, observed) = (deaths.iter().sum::<f64>(), weighted_spread(time, &deaths).0);
        let (mut slope, mut precision) = (0.0, 0.0);
        // With the level profiled out, the slope matches the mean time of death.
        for _ in 0..if total > 0.0 { 50 } else { 0 } {
            let shape: Vec<f64> =
                exposures.iter().zip(time).map(|(e, t)| e * (slope * t).exp()).collect();
            let (expected, spread) = weighted_spread(time, &shape);
            precision = total * spread / shape.iter().sum::<f64>() + SLOPE_PRECISION;
            let step = (total * (observed - expected) - SLOPE_PRECISION * slope) / precision;
            slope += step.clamp(-0.02, 0.02);
            if step.abs() < 1e-12 {
                break;
            }
        }
        (slope, precision)
    };
    (0..loss.y.rows()).map(age).unzip()
}

fn years_from_last(surface: &Surface) -> Vec<f64> {
    surface.years.iter().map(|year| year - surface.years[surface.years.len() - 1]).collect()
}

fn pace(surface: &Surface, counts: &Counts, memory: f64, stiffness: f64) -> Vec<f64> {
    let loss = Loss::poisson(counts, Some(&year_weights(surface, memory)));
    let (slopes, precisions) = slopes(&loss, &years_from_last(surface));
    AgeSmoother::new(&surface.ages).smooth(&slopes, &precisions, stiffness)
}

/// The yearly change in each age's log rate, of late.
pub(crate) fn recent_pace(surface: &Surface, counts: &Counts) -> Vec<f64> {
    pace(surface, counts, PACE_MEMORY, PACE_STIFFNESS)
}

pub fn fit(surface: &Surface) -> Result<Fit> {
    let counts = surface.counts_or_stationary();
    surface.require_cells(&counts.exposures, 1, 0)?;
    let time = years_from_last(surface);
    let (recent, long_run) = (recent_pace(surface, &counts), pace(surface, &counts, 1.0, 1.0));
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
