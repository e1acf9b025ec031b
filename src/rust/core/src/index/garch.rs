//! A random walk with drift whose steps have GARCH(1, 1) variances.
//!
//! k(t) - k(t - 1) = drift + e(t), where e(t) is normal with variance
//! v(t) = omega + alpha e(t - 1)^2 + beta v(t - 1). The estimates are maximum likelihood, with the
//! mean square of e standing in for both e^2 and v before the first year. Years must be consecutive.

use super::{found, Standard, Trend};
use crate::error::Result;
use crate::minimise::{minimise, share};

/// The bound on alpha + beta. At 1 the variance would have no long-run value, and a series with
/// wars would go beyond it. At this bound an excess of variance halves in 34 years.
const MOST_PERSISTENCE: f64 = 0.98;
/// The bound on the long-run variance, as a share of the series' own. A series that has grown
/// calmer would otherwise be forecast to lose all its variance. It bound in none of 24 national
/// series since the 1950s, whose shares were all above 0.8.
const LEAST_LONG_RUN: f64 = 0.25;

#[derive(Debug, Clone, Copy)]
pub struct Recursion {
    pub omega: f64,
    pub alpha: f64,
    pub beta: f64,
}

impl Recursion {
    /// The variance that follows a year with this `variance` and this `square` of its shock.
    #[inline]
    pub fn next(&self, variance: f64, square: f64) -> f64 {
        self.omega + self.alpha * square + self.beta * variance
    }
}

#[derive(Debug, Clone)]
pub struct Garch {
    /// Its sigma is that of the first forecast year.
    pub trend: Trend,
    pub recursion: Recursion,
}

impl Garch {
    pub fn estimate(years: &[f64], index: &[f64]) -> Result<Self> {
        let series = Standard::new(years, index);
        let steps = series.steps();
        let loss = |point| {
            let (drift, recursion) = parameters(point);
            let term = |(e, v): (f64, f64)| 0.5 * (v.ln() + e * e / v);
            errors(&steps, drift, recursion).map(term).sum()
        };
        // Variances that last, that pass quickly, and that are ruled by a few large shocks.
        let starts = [[0.0, 0.8, 1.2, 0.3], [0.0, 0.8, 0.6, 0.9], [0.0, 1.3, 1.3, 0.9]];
        let (drift, recursion) = parameters(found(minimise(loss, &starts))?);
        let errors: Vec<(f64, f64)> = errors(&steps, drift, recursion).collect();
        let (last, variance) = errors[errors.len() - 1];
        let trend = Trend {
            level: 0.0,
            level_se: 0.0,
            level_per_drift: 0.0,
            drift,
            drift_se: errors.iter().map(|(_, v)| v.recip()).sum::<f64>().sqrt().recip(),
            sigma: recursion.next(variance, last * last).sqrt(),
            noise: 0.0,
            shocks: errors.iter().map(|(e, v)| e / v.sqrt()).collect(),
        };
        let omega = recursion.omega * series.unit.powi(2);
        Ok(Self { trend: series.restore(trend), recursion: Recursion { omega, ..recursion } })
    }
}

fn parameters([drift, long_run, persistence, reaction]: [f64; 4]) -> (f64, Recursion) {
    let persistence = MOST_PERSISTENCE * share(persistence);
    let alpha = persistence * share(reaction);
    let omega = (LEAST_LONG_RUN + long_run * long_run) * (1.0 - persistence);
    (drift, Recursion { omega, alpha, beta: persistence - alpha })
}

/// Each step's shock and variance.
fn errors(
    steps: &[f64],
    drift: f64,
    recursion: Recursion,
) -> impl Iterator<Item = (f64, f64)> + '_ {
    let square = steps.iter().map(|step| (step - drift).powi(2)).sum::<f64>() / steps.len() as f64;
    steps.iter().scan(recursion.next(square, square), move |next, step| {
        let (error, variance) = (step - drift, *next);
        *next = recursion.next(variance, error * error);
        Some((error, variance))
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::normal;
    use crate::testing::{assert_close, generator, sequence};

    #[test]
    fn known_parameters_are_recovered() {
        let mut rng = generator(1);
        let (mut level, mut variance) = (0.0, 4.0f64);
        let mut step = |_| {
            let error = variance.sqrt() * normal(&mut rng);
            variance = 0.4 + 0.2 * error * error + 0.7 * variance;
            level += error - 1.5;
            level
        };
        let index: Vec<f64> = (0..8000).map(&mut step).collect();
        let Garch { trend, recursion } = Garch::estimate(&sequence(0.0, 8000), &index).unwrap();
        assert_close(&[trend.drift, recursion.omega], &[-1.5, 0.4], 0.08);
        assert_close(&[recursion.alpha, recursion.beta], &[0.2, 0.7], 0.03);
        assert_close(&[trend.sigma / variance.sqrt()], &[1.0], 0.05);
    }
}
