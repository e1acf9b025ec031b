//! How far observed log rates stray from the central forecast.
//!
//! The error at each age is a starting error, a random walk and an unknown slope, besides counting
//! noise. The index carries a fixed share of the walk and the slope, and the rest is carried by a
//! level and a few waves over age. An age's error is larger the more its stage of life lags behind
//! the reference, the more that gap has moved, and the less of its past is known. It does not
//! depend on the other stages, and so not on whether they were fitted.
//!
//! The constants were fitted to the errors of the backtests in docs/accuracy.md.

use super::curves::stretched_age;
use crate::ages::Ages;
use crate::error::Result;
use crate::forecast::residuals::{Noise, Residuals};
use crate::matrix::{interpolate, mean, Matrix};
use crate::surface::Surface;
use std::f64::consts::PI;
use std::ops::Range;

/// The standard deviations of the walk's yearly step at these ages, in a usual rich country.
const STEP_AGES: [f64; 7] = [0.0, 10.0, 25.0, 50.0, 70.0, 85.0, 100.0];
const STEPS: [f64; 7] = [0.028, 0.026, 0.028, 0.013, 0.0106, 0.0072, 0.01];
/// The slope is as uncertain as that of a walk seen for this many years.
pub(super) const INDEX_SPAN: f64 = 6.5;
/// The shares of the variance that the index and the level carry.
const INDEX_SHARE: f64 = 0.42;
const LEVEL_SHARE: f64 = 0.04;
/// The starting error: a part that all ages have, and one that falls as the root of yearly deaths.
const START: f64 = 0.022;
const START_BY_DEATHS: f64 = 0.45;
/// A year's log rate at one age scatters by this much beyond its counting noise. Paths get that as
/// the counting noise of a smaller population.
const SCATTER: f64 = 0.03;
/// The share of the slope that is left after a year: far behind the reference, where a setback is
/// made up in time, and near it.
const SLOPE_FADES: [f64; 2] = [0.97, 0.994];
const TAIL_DEGREES: f64 = 7.0;
/// Each wave costs a draw for every path and year.
const WAVES: usize = 3;

/// A stage of life, whose errors are scaled together.
struct Stage {
    ages: Range<usize>,
    /// How much its gap usually moves in three years.
    usual_move: f64,
    /// The growth in the log of its errors for each unit of its lag.
    by_lag: f64,
}

const STAGES: [Stage; 3] = [
    Stage { ages: 0..30, usual_move: 0.05, by_lag: 0.25 },
    Stage { ages: 30..65, usual_move: 0.03, by_lag: 0.62 },
    Stage { ages: 65..90, usual_move: 0.02, by_lag: 0.4 },
];
/// The scale passes from one stage to the next between these ages.
const STAGE_ENDS: [f64; 4] = [20.0, 35.0, 50.0, 65.0];
/// Errors grow as this power of how much the gap has moved, relative to the usual amount.
const RESTLESS_POWER: f64 = 0.3;
/// The weight of a year's move relative to the next's, and the weight of the usual amount.
const MOVE_MEMORY: f64 = 0.95;
const USUAL_WEIGHT: f64 = 2.0;
/// Few countries have lagged by more, so a larger lag counts as this one.
const LARGEST_LAG: f64 = 2.5;
/// The growth in the log of the errors where no move has been seen.
const UNSEEN: f64 = 0.48;

impl Stage {
    /// The size of its errors relative to the usual, from the gap on the grid in each year.
    fn scale(&self, gaps: &[(f64, Vec<f64>)]) -> f64 {
        let gaps: Vec<(f64, f64)> =
            gaps.iter().map(|(year, gap)| (*year, mean(&gap[self.ages.clone()]))).collect();
        let (last_year, last_gap) = gaps[gaps.len() - 1];
        let (mut squares, mut total) = (USUAL_WEIGHT, USUAL_WEIGHT);
        for (t, &(year, gap)) in gaps.iter().enumerate() {
            if let Some((then, before)) = gaps.iter().rev().find(|earlier| earlier.0 <= year - 3.0)
            {
                // Yearly moves overlap, so one that stands alone counts for up to three of them.
                let weight = MOVE_MEMORY.powf(last_year - year) * (year - gaps[t - 1].0).min(3.0);
                squares +=
                    weight * ((gap - before) / self.usual_move).powi(2) * 3.0 / (year - then);
                total += weight;
            }
        }
        let others = self.by_lag * last_gap.clamp(0.0, LARGEST_LAG) + UNSEEN * USUAL_WEIGHT / total;
        (squares / total).sqrt().powf(RESTLESS_POWER) * others.exp()
    }
}

/// The standard deviation of the walk's yearly step at each of the data's ages.
pub(super) fn error_steps(ages: &Ages, gaps: &[(f64, Vec<f64>)]) -> Vec<f64> {
    let [young, middle, old] = STAGES.each_ref().map(|stage| stage.scale(gaps));
    let scale = |age: f64| interpolate(&STAGE_ENDS, &[young, middle, middle, old], age);
    usual_steps(ages).iter().zip(ages.middles()).map(|(step, age)| step * scale(age)).collect()
}

pub(super) fn usual_steps(ages: &Ages) -> Vec<f64> {
    ages.middles().iter().map(|age| interpolate(&STEP_AGES, &STEPS, age - 0.5)).collect()
}

/// For a forecast that starts with this `share` of its changes following the reference.
pub(super) fn slope_fade(share: f64) -> f64 {
    interpolate(&[0.0, 1.0], &SLOPE_FADES, share)
}

/// How each age responds to the index in a forecast. Like b, these sum to 1.
pub fn loadings(steps: &[f64]) -> Vec<f64> {
    let total: f64 = steps.iter().sum();
    steps.iter().map(|step| step / total).collect()
}

/// The standard deviation of the index's yearly step.
pub fn index_sigma(steps: &[f64]) -> f64 {
    INDEX_SHARE.sqrt() * steps.iter().sum::<f64>()
}

/// All that the index leaves, for a forecast from the log rates `level`.
pub fn departures(
    surface: &Surface,
    level: &[f64],
    steps: &[f64],
    slope_fade: f64,
) -> Result<Residuals> {
    let (ages, seen) = (&surface.ages, surface.years_with_data());
    let counts = seen.counts_or_implied();
    seen.require_cells(&counts.exposures, 1, 0)?;
    let exposure = |x: usize| counts.recent_exposure(x).max(1.0);
    let exposures: Vec<f64> = (0..ages.count()).map(exposure).collect();
    let deaths = super::evidence::expected_deaths(&exposures, level);
    // The years of shock since the last ordinary one are already part of the way into the future.
    let unseen = surface.years[surface.years.len() - 1] - seen.years[seen.years.len() - 1];
    let passed = unseen + unseen * unseen / INDEX_SPAN;
    let by_deaths = START_BY_DEATHS.powi(2) / deaths.iter().sum::<f64>().max(1.0);
    let start = |(step, usual): (&f64, f64)| {
        (START.powi(2) + by_deaths * (usual / STEPS[3]).powi(2) + passed * step * step).sqrt()
    };
    let own_steps: Vec<f64> = steps.iter().map(|step| step * (1.0 - INDEX_SHARE).sqrt()).collect();
    let slopes = own_steps.iter().map(|step| step / INDEX_SPAN.sqrt()).collect();
    Ok(Residuals {
        shift: vec![0.0; ages.count()],
        spreads: [steps.iter().zip(usual_steps(ages)).map(start).collect(), own_steps, slopes],
        root: patterns(ages),
        exposures: exposures
            .iter()
            .zip(&deaths)
            .map(|(e, d)| e / (1.0 + d * SCATTER.powi(2)))
            .collect(),
        noise: Noise::Pooled,
        without_noise: false,
        slope_fade,
        tail_degrees: TAIL_DEGREES,
    })
}

/// A level, and cosines over the span of life with the rest of each age's variance.
fn patterns(ages: &Ages) -> Matrix {
    let (middles, birth) = (ages.middles(), stretched_age(0.0));
    let waves = Matrix::from_fn(middles.len(), WAVES, |x, j| {
        let along = (stretched_age((middles[x] - 0.5).min(100.0)) - birth) / (100.0 - birth);
        (PI * (j + 1) as f64 * along).cos()
    });
    let (squares, common) = (waves.map(|v| v * v).row_sums(), LEVEL_SHARE / (1.0 - INDEX_SHARE));
    Matrix::from_fn(middles.len(), 1 + WAVES, |x, j| match j {
        0 => common.sqrt(),
        _ => waves[(x, j - 1)] * ((1.0 - common) / squares[x]).sqrt(),
    })
}
