//! The pace at which each age's rate changes: the slope of a Poisson regression on the year, with
//! more weight on recent years, smoothed over age.

use crate::matrix::{weighted_spread, Matrix};
use crate::smooth::AgeSmoother;
use crate::solver::Loss;
use crate::surface::{Counts, Surface};

/// A round figure for the yearly change in log rates over the twentieth century.
pub(crate) const USUAL_PACE: f64 = -0.015;
/// A longer gap between years costs no more weight than this one.
const LONGEST_GAP: f64 = 5.0;
/// The precision of a prior on slopes, about zero, that keeps them finite where deaths are rare.
const SLOPE_PRECISION: f64 = 100.0;

pub(crate) fn year_weights(surface: &Surface, memory: f64) -> Matrix {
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
        let (mut slope, mut precision, mut shape) = (0.0, 0.0, exposures.clone());
        // With the level profiled out, the slope matches the mean time of death.
        for _ in 0..if total > 0.0 { 50 } else { 0 } {
            let (expected, spread) = weighted_spread(time, &shape);
            precision = total * spread / shape.iter().sum::<f64>() + SLOPE_PRECISION;
            let step = (total * (observed - expected) - SLOPE_PRECISION * slope) / precision;
            slope += step.clamp(-0.02, 0.02);
            if step.abs() < 1e-12 {
                break;
            }
            for ((shape, exposure), t) in shape.iter_mut().zip(&exposures).zip(time) {
                *shape = exposure * (slope * t).exp();
            }
        }
        (slope, precision)
    };
    (0..loss.y.rows()).map(age).unzip()
}

pub(crate) fn years_from_last(surface: &Surface) -> Vec<f64> {
    surface.years.iter().map(|year| year - surface.years[surface.years.len() - 1]).collect()
}

/// The yearly change in each age's log rate, where a year has `memory` times the weight of the
/// next. It is smoothed with `stiffness` times the penalty that describes the past best.
pub(crate) fn pace(surface: &Surface, counts: &Counts, memory: f64, stiffness: f64) -> Vec<f64> {
    let loss = Loss::poisson(counts, Some(&year_weights(surface, memory)));
    let (slopes, precisions) = slopes(&loss, &years_from_last(surface));
    AgeSmoother::new(&surface.ages).smooth(&slopes, &precisions, stiffness)
}
