//! Smoothing over age.
//!
//! The smooth f minimises sum w (y - f)^2 + lambda sum (f'')^2, a penalised spline with a knot at
//! every point (Whittaker's method). Its equations have five diagonals. Restricted maximum
//! likelihood (REML) chooses lambda.

use crate::ages::Ages;
use crate::matrix::mean;

/// Second differences on an uneven axis; 1, -2, 1 where points are one apart.
pub(crate) fn curvature_rows(axis: &[f64]) -> Vec<[f64; 3]> {
    let row = |z: &[f64]| {
        let (left, right) = (z[1] - z[0], z[2] - z[1]);
        let scale = (0.5 * (left + right)).sqrt().recip();
        [scale / left, -scale / left - scale / right, scale / right]
    };
    axis.windows(3).map(row).collect()
}

pub(crate) struct Smoother {
    rows: Vec<[f64; 3]>,
}

/// L D L' of a five-diagonal matrix: for each point, its pivot and the two entries below it.
struct Banded(Vec<[f64; 3]>);

impl Banded {
    fn solve(&self, mut v: Vec<f64>) -> Vec<f64> {
        let n = v.len();
        v.extend([0.0; 2]);
        for (i, l) in self.0.iter().enumerate() {
            v[i + 1] -= l[1] * v[i];
            v[i + 2] -= l[2] * v[i];
        }
        for (i, l) in self.0.iter().enumerate().rev() {
            v[i] = v[i] / l[0] - l[1] * v[i + 1] - l[2] * v[i + 2];
        }
        v.truncate(n);
        v
    }
}

impl Smoother {
    pub(crate) fn new(axis: &[f64]) -> Self {
        Self { rows: curvature_rows(axis) }
    }

    fn factor(&self, weights: &[f64], lambda: f64) -> Banded {
        let mut band: Vec<[f64; 3]> = weights.iter().map(|&w| [w, 0.0, 0.0]).collect();
        for (i, row) in self.rows.iter().enumerate() {
            for p in 0..3 {
                for q in p..3 {
                    band[i + p][q - p] += lambda * row[p] * row[q];
                }
            }
        }
        band.extend([[0.0; 3]; 2]);
        for i in 0..weights.len() {
            let [pivot, first, second] = band[i];
            band[i] = [pivot, first / pivot, second / pivot];
            band[i + 1][0] -= first * first / pivot;
            band[i + 1][1] -= first * second / pivot;
            band[i + 2][0] -= second * second / pivot;
        }
        band.truncate(weights.len());
        Banded(band)
    }

    fn weighted(y: &[f64], weights: &[f64]) -> Vec<f64> {
        y.iter().zip(weights).map(|(y, &w)| if w > 0.0 { w * y } else { 0.0 }).collect()
    }

    /// Points of zero weight may be NaN, and are filled. At least two must have weight.
    pub(crate) fn smooth(&self, y: &[f64], weights: &[f64], lambda: f64) -> Vec<f64> {
        self.factor(weights, lambda).solve(Self::weighted(y, weights))
    }

    /// The effective number of parameters: the trace of the smoothing matrix.
    pub(crate) fn dimension(&self, weights: &[f64], lambda: f64) -> f64 {
        let factor = self.factor(weights, lambda);
        let leverage = |i: usize| {
            let mut unit = vec![0.0; weights.len()];
            unit[i] = weights[i];
            factor.solve(unit)[i]
        };
        (0..weights.len()).map(leverage).sum()
    }

    /// The best penalty on a grid that runs from interpolation to a straight line.
    pub(crate) fn choose_penalty(&self, y: &[f64], weights: &[f64]) -> f64 {
        if self.rows.is_empty() {
            return 0.0;
        }
        let stiffness: Vec<f64> = self.rows.iter().map(|row| row[1] * row[1]).collect();
        let unit = mean(weights) / mean(&stiffness);
        let candidates = (-8..=24).map(|i| unit * 10f64.powf(f64::from(i) / 3.0));
        let scored = candidates.map(|lambda| (self.reml(y, weights, lambda), lambda));
        let best = scored.filter(|s| s.0.is_finite()).min_by(|a, b| a.0.total_cmp(&b.0));
        best.map_or(unit, |(_, lambda)| lambda)
    }

    /// Minus twice the restricted log-likelihood, with the scale of the weights profiled out.
    fn reml(&self, y: &[f64], weights: &[f64], lambda: f64) -> f64 {
        let factor = self.factor(weights, lambda);
        let f = factor.solve(Self::weighted(y, weights));
        let used = || (0..y.len()).filter(|&i| weights[i] > 0.0);
        let misfit: f64 = used().map(|i| weights[i] * (y[i] - f[i]).powi(2)).sum();
        let bend = |(r, f): (&[f64; 3], &[f64])| (r[0] * f[0] + r[1] * f[1] + r[2] * f[2]).powi(2);
        let roughness: f64 = self.rows.iter().zip(f.windows(3)).map(bend).sum();
        let log_determinant: f64 = factor.0.iter().map(|l| l[0].ln()).sum();
        (used().count() as f64 - 2.0) * (misfit + lambda * roughness).max(1e-300).ln()
            + log_determinant
            - self.rows.len() as f64 * lambda.ln()
    }

    /// Smooth log rates by penalised Poisson likelihood, so that zeros need no repair.
    fn smooth_counts(&self, deaths: &[f64], exposures: &[f64]) -> Vec<f64> {
        let cells = || deaths.iter().zip(exposures);
        let start: Vec<f64> = cells().map(|(d, e)| ((d + 0.5) / e).ln()).collect();
        let weights: Vec<f64> =
            cells().map(|(d, &e)| if e > 0.0 { d + 0.5 } else { 0.0 }).collect();
        let mut lambda = self.choose_penalty(&start, &weights);
        let mut f = self.smooth(&start, &weights, lambda);
        for round in 0..30 {
            let expected: Vec<f64> = f.iter().zip(exposures).map(|(f, e)| e * f.exp()).collect();
            let working = |x: usize| f[x] + deaths[x] / expected[x] - 1.0;
            let working: Vec<f64> = (0..f.len()).map(working).collect();
            if round == 2 {
                lambda = self.choose_penalty(&working, &expected);
            }
            let mut change = 0f64;
            for (f, next) in f.iter_mut().zip(self.smooth(&working, &expected, lambda)) {
                change = change.max((next - *f).abs());
                *f += (next - *f).clamp(-1.0, 1.0);
            }
            if round >= 2 && change < 1e-7 {
                break;
            }
        }
        f
    }
}

/// Smooths over the square root of age, which gives childhood's sharp bends more room, and leaves
/// infancy as it is.
pub(crate) struct AgeSmoother {
    first: usize,
    smoother: Smoother,
}

impl AgeSmoother {
    pub(crate) fn new(ages: &Ages) -> Self {
        let first = usize::from(ages.has_infants());
        let axis: Vec<f64> = ages.middles()[first..].iter().map(|age| age.sqrt()).collect();
        Self { first, smoother: Smoother::new(&axis) }
    }

    /// With `stiffness` times the penalty that REML chooses.
    pub(crate) fn smooth(&self, y: &[f64], weights: &[f64], stiffness: f64) -> Vec<f64> {
        let (infancy, y) = y.split_at(self.first);
        let weights = &weights[self.first..];
        let penalty = stiffness * self.smoother.choose_penalty(y, weights);
        [infancy, &self.smoother.smooth(y, weights, penalty)].concat()
    }

    /// Smooth log rates. No infant death counts as half of one; no infant exposure gives NaN.
    pub(crate) fn smooth_counts(&self, deaths: &[f64], exposures: &[f64]) -> Vec<f64> {
        let infant =
            if exposures[0] > 0.0 { (deaths[0].max(0.5) / exposures[0]).ln() } else { f64::NAN };
        let rest = self.smoother.smooth_counts(&deaths[self.first..], &exposures[self.first..]);
        [&[infant][..self.first], &rest].concat()
    }
}

/// The nearest sequence that never falls, by weighted least squares: pools adjacent violators.
pub(crate) fn make_rising(values: &mut [f64], weights: &[f64]) {
    let mut pools: Vec<(f64, f64, usize)> = Vec::new();
    for (&value, &weight) in values.iter().zip(weights) {
        let (mut level, mut mass, mut size) = (value, weight.max(1e-12), 1);
        while let Some(&(before, its_mass, its_size)) = pools.last().filter(|pool| pool.0 > level) {
            level = (before * its_mass + level * mass) / (its_mass + mass);
            (mass, size) = (mass + its_mass, size + its_size);
            pools.pop();
        }
        pools.push((level, mass, size));
    }
    let levels = pools.iter().flat_map(|&(level, _, size)| std::iter::repeat_n(level, size));
    values.iter_mut().zip(levels).for_each(|(value, level)| *value = level);
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{assert_close, sequence, uniform};

    #[test]
    fn a_line_is_kept_and_its_gaps_filled() {
        let axis = [0.0, 1.0, 5.0, 10.0, 15.0, 20.0];
        let line = axis.map(|z| 2.0 - 0.3 * z);
        let mut y = line;
        y[3] = f64::NAN;
        let smooth = Smoother::new(&axis).smooth(&y, &[1.0, 2.0, 1.0, 0.0, 3.0, 1.0], 50.0);
        assert_close(&smooth, &line, 1e-10);
    }

    #[test]
    fn the_chosen_penalty_removes_most_noise() {
        let axis = sequence(0.0, 100);
        let truth: Vec<f64> = axis.iter().map(|z| (z / 15.0).sin()).collect();
        let noise = uniform(1, 100, -0.3, 0.3);
        let y: Vec<f64> = truth.iter().zip(&noise).map(|(f, e)| f + e).collect();
        let smoother = Smoother::new(&axis);
        let penalty = smoother.choose_penalty(&y, &[1.0; 100]);
        assert_close(&smoother.smooth(&y, &[1.0; 100], penalty), &truth, 0.15);
    }

    #[test]
    fn dimension_runs_from_every_point_to_a_line() {
        let smoother = Smoother::new(&sequence(0.0, 20));
        let ends = [0.0, 1e9].map(|lambda| smoother.dimension(&[1.0; 20], lambda));
        assert_close(&ends, &[20.0, 2.0], 1e-4);
    }

    #[test]
    fn falls_are_pooled_by_weight() {
        let mut values = [1.0, 4.0, 2.0, 5.0];
        make_rising(&mut values, &[1.0, 1.0, 3.0, 1.0]);
        assert_eq!(values, [1.0, 2.5, 2.5, 5.0]);
    }
}
