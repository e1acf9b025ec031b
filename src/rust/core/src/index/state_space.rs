//! A random walk with drift, seen through noise.
//!
//! k(t) = l(t) + noise u(t), and l(t + d) = l(t) + drift d + sigma sqrt(d) e(t). The Kalman filter
//! gives the likelihood. The first level and the drift are integrated out, so the estimates are
//! restricted maximum likelihood, and without noise they are the random walk's.

use super::{found, Standard, Trend};
use crate::error::Result;
use crate::minimise::{minimise, share};

pub fn estimate(years: &[f64], index: &[f64]) -> Result<Trend> {
    let series = Standard::new(years, index);
    let loss = |[x]: [f64; 1]| filter(&series, share(x)).0;
    let [best] = found(minimise(loss, &[[0.1], [0.7], [1.3]]))?;
    Ok(series.restore(filter(&series, share(best)).1))
}

/// Minus the log-likelihood, and the other estimates, if noise has this share of the two variances.
///
/// The filter is linear in the drift. So it runs with none, on the index and on time alike, and the
/// drift is then the regression of one's errors on the other's.
fn filter(series: &Standard, noise: f64) -> (f64, Trend) {
    let (years, values) = (&series.years, &series.values);
    let (mut level, mut time, mut variance) = (values[0], years[0], noise);
    let mut log_variances = 0.0;
    let mut errors = Vec::with_capacity(years.len());
    for t in 1..years.len() {
        let ahead = variance + (1.0 - noise) * (years[t] - years[t - 1]);
        let total = ahead + noise;
        errors.push(((values[t] - level) / total.sqrt(), (years[t] - time) / total.sqrt()));
        log_variances += total.ln();
        let gain = ahead / total;
        level += gain * (values[t] - level);
        time += gain * (years[t] - time);
        variance = gain * noise;
    }
    let information: f64 = errors.iter().map(|(_, x)| x * x).sum();
    let drift = errors.iter().map(|(y, x)| y * x).sum::<f64>() / information;
    let residuals = errors.iter().map(|(y, x)| y - drift * x);
    let freedom = errors.len() as f64 - 1.0;
    let scale = (residuals.clone().map(|e| e * e).sum::<f64>() / freedom).sqrt();
    let level_per_drift = years[years.len() - 1] - time;
    let trend = Trend {
        level: level + drift * level_per_drift,
        level_se: scale * variance.sqrt(),
        level_per_drift,
        drift,
        drift_se: scale / information.sqrt(),
        sigma: scale * (1.0 - noise).sqrt(),
        noise: scale * noise.sqrt(),
        shocks: residuals.map(|e| e / scale).collect(),
    };
    let loss = freedom * scale.ln() + 0.5 * (log_variances + information.ln());
    (loss, trend)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::normal;
    use crate::testing::{assert_close, generator};

    /// Uneven years, an index with drift -1.5, sigma 1 and noise 2, and its last level.
    fn simulate(seed: i32, n: usize) -> (Vec<f64>, Vec<f64>, f64) {
        let mut rng = generator(seed);
        let (mut year, mut level) = (1800.0, 50.0);
        let (years, index) = (0..n)
            .map(|t| {
                let gap: f64 = if t % 4 == 0 { 5.0 } else { 1.0 };
                year += gap;
                level += -1.5 * gap + gap.sqrt() * normal(&mut rng);
                (year, level + 2.0 * normal(&mut rng))
            })
            .unzip();
        (years, index, level)
    }

    #[test]
    fn known_parameters_are_recovered() {
        let (years, index, _) = simulate(1, 5000);
        let trend = estimate(&years, &index).unwrap();
        assert_close(&[trend.drift, trend.sigma, trend.noise], &[-1.5, 1.0, 2.0], 0.07);
    }

    #[test]
    fn the_level_and_the_drift_err_as_much_as_they_claim() {
        let mut squares = [0.0; 2];
        for seed in 0..400 {
            let (years, index, level) = simulate(seed, 100);
            let trend = estimate(&years, &index).unwrap();
            let level_se = trend.level_se.hypot(trend.level_per_drift * trend.drift_se);
            squares[0] += ((trend.level - level) / level_se).powi(2) / 400.0;
            squares[1] += ((trend.drift + 1.5) / trend.drift_se).powi(2) / 400.0;
        }
        assert_close(&squares, &[1.0; 2], 0.25);
    }
}
