//! A series that returns to a long-run level, and whose yearly moves have momentum.
//!
//! With d the distance from that level, d(t) = p d(t - 1) + u(t) and u(t) = m u(t - 1) + e(t). It
//! is a stationary AR(2) with roots p and m. The persistence p is given, because a few decades of
//! data cannot tell it from 1. The momentum m and the size of e come from the series about its own
//! mean, so they do not depend on the level chosen.

use crate::matrix::mean;
use crate::simd::dot;

/// With fewer yearly moves, their autocorrelation is mostly noise and is taken as zero.
const FEWEST_FOR_MOMENTUM: usize = 8;

#[derive(Debug, Clone)]
pub struct Reverting {
    pub persistence: f64,
    pub momentum: f64,
    pub sigma: f64,
    pub shocks: Vec<f64>,
}

/// The lag-one autocorrelation, from 0 to below 1. It is 0 for a constant series.
pub fn autocorrelation(series: &[f64]) -> f64 {
    let centre = mean(series);
    let centred: Vec<f64> = series.iter().map(|value| value - centre).collect();
    let variation = dot(&centred, &centred);
    if variation <= 1e-24 * dot(series, series) {
        return 0.0;
    }
    (dot(&centred[1..], &centred[..centred.len() - 1]) / variation).max(0.0)
}

impl Reverting {
    /// Needs three years or more, at any spacing. Only consecutive years can show momentum.
    pub fn estimate(years: &[f64], series: &[f64], persistence: f64) -> Self {
        let (n, centre) = (years.len() - 1, mean(series));
        let yearly_move = |t: usize| {
            let kept = persistence.powf(years[t + 1] - years[t]);
            (series[t + 1] - centre - kept * (series[t] - centre))
                * ((1.0 - persistence.powi(2)) / (1.0 - kept * kept)).sqrt()
        };
        let moves: Vec<f64> = (0..n).map(yearly_move).collect();
        let consecutive = years.windows(2).all(|pair| pair[1] - pair[0] == 1.0);
        let (momentum, shocks) = if consecutive && n >= FEWEST_FOR_MOMENTUM {
            let momentum = autocorrelation(&moves);
            (momentum, moves.windows(2).map(|pair| pair[1] - momentum * pair[0]).collect())
        } else {
            (0.0, moves)
        };
        let sigma = (dot(&shocks, &shocks) / (shocks.len() as f64 - 1.0)).sqrt();
        Self { persistence, momentum, sigma, shocks }
    }

    /// The coefficients of the AR(2).
    pub fn ar(&self) -> [f64; 2] {
        [self.persistence + self.momentum, -self.persistence * self.momentum]
    }

    /// The central forecast for the `h` years after the last of `series`.
    pub fn centre(&self, series: &[f64], long_run: f64, h: usize) -> Vec<f64> {
        let [first, second] = self.ar();
        let [mut before, mut last] = [2, 1].map(|back| series[series.len() - back] - long_run);
        let next = |_| {
            (before, last) = (last, first * last + second * before);
            long_run + last
        };
        (0..h).map(next).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::normal;
    use crate::testing::{assert_close, generator, sequence};

    fn simulated(momentum: f64, n: usize) -> Vec<f64> {
        let (mut rng, mut distance, mut pace) = (generator(4), 0.0, 0.0);
        let next = |_| {
            pace = momentum * pace + 0.1 * normal(&mut rng);
            distance = 0.9 * distance + pace;
            3.0 + distance
        };
        (0..n).map(next).collect()
    }

    #[test]
    fn a_long_series_gives_back_its_momentum_and_sigma() {
        let found = Reverting::estimate(&sequence(0.0, 20_000), &simulated(0.6, 20_000), 0.9);
        assert_close(&[found.momentum, 10.0 * found.sigma], &[0.6, 1.0], 0.02);
    }

    #[test]
    fn every_fifth_year_gives_the_yearly_sigma() {
        let fifths = |all: Vec<f64>| all.into_iter().step_by(5).collect::<Vec<_>>();
        let (years, series) = (fifths(sequence(0.0, 50_000)), fifths(simulated(0.0, 50_000)));
        let found = Reverting::estimate(&years, &series, 0.9);
        assert_close(&[found.momentum, 10.0 * found.sigma], &[0.0, 1.0], 0.02);
    }

    #[test]
    fn the_forecast_keeps_its_pace_at_first_and_ends_at_the_long_run() {
        let model = Reverting { persistence: 0.9, momentum: 0.5, sigma: 0.0, shocks: Vec::new() };
        let centre = model.centre(&[2.2, 2.0], 2.0, 300);
        assert_close(&[centre[0], centre[299]], &[2.0 - 0.5 * 0.9 * 0.2, 2.0], 1e-12);
    }
}
