//! A random walk with drift seen through noise, with passing shocks laid over it.
//!
//! k(t) = l(t) + noise u(t) + N(t) Y(t), where l is the walk, the sizes Y are independent and normal,
//! and N is a Markov chain that is 1 in the years of a shock. Without the noise, every winter of
//! influenza would count as a shock. The likelihood comes from Kim's filter, which keeps one normal
//! belief about the walk for a calm year and one for a shock.
//!
//! A series holds few shocks, often one, and the likelihood alone would have them all of one size.
//! The estimates are therefore the mode under weak priors, which the constants below describe.

use super::{found, Standard, Trend};
use crate::error::Result;
use crate::minimise::{minimise, share};

/// The mean size is at least this many standard deviations of a calm year's change, which by the
/// usual rule stays within three.
const LEAST_SIZE: f64 = 3.0;
/// The bounds on the sizes' standard deviation over their mean. Left free, it was 0.2 to 0.5 for
/// French men's wars and the pandemic in the US. Above that, shocks would often have the wrong sign.
const VARIATION: (f64, f64) = (0.2, 0.5);
/// The prior on onsets, as shocks and calm years already seen: the two world wars and the pandemic
/// of 2020 make about one in forty years.
const PRIOR_ONSETS: (f64, f64) = (1.0, 39.0);
/// The prior on persistence, as years in which a shock went on and ended: it lasts two years.
const PRIOR_PERSISTENCE: (f64, f64) = (2.0, 2.0);

/// When shocks come, and how large they are.
#[derive(Debug, Clone, Copy)]
pub struct Shocks {
    /// The chance of a shock in the year after a calm one.
    pub onset: f64,
    /// The chance of a shock in the year after a shock.
    pub persistence: f64,
    pub mean: f64,
    pub sd: f64,
}

impl Shocks {
    /// The share of years that have a shock.
    fn frequency(&self) -> f64 {
        self.onset / (1.0 - self.persistence + self.onset)
    }

    /// The chances of a shock `gap` years after a calm year, and after a shock.
    pub(crate) fn chances(&self, gap: f64) -> [f64; 2] {
        if gap == 1.0 {
            return [self.onset, self.persistence];
        }
        let memory = (self.persistence - self.onset).powf(gap);
        let after_calm = self.frequency() * (1.0 - memory);
        [after_calm, after_calm + memory]
    }
}

#[derive(Debug, Clone)]
pub struct Jumps {
    pub trend: Trend,
    pub shocks: Shocks,
    /// For each year, the chance that it had a shock, given the whole series.
    pub chances: Vec<f64>,
    pub solution: Point,
}

/// The parameters on the scale of the search.
pub type Point = [f64; 7];

impl Jumps {
    /// `signs` are the directions in which shocks may move the index: 1, -1 or both. The search is
    /// quicker if it can `start` from the solution for a similar series.
    pub fn estimate(
        years: &[f64],
        index: &[f64],
        signs: &[f64],
        start: Option<Point>,
    ) -> Result<Self> {
        let series = Standard::new(years, index);
        let starts = start.map_or_else(|| starts(&series).to_vec(), |start| vec![start]);
        let loss = |point, sign| Model::at(point, sign).loss(&series);
        let fit = |&sign: &f64| Some((minimise(|point| loss(point, sign), &starts)?, sign));
        let fits = signs.iter().filter_map(fit);
        let (solution, sign) =
            found(fits.min_by(|a, b| loss(a.0, a.1).total_cmp(&loss(b.0, b.1))))?;
        let model = Model::at(solution, sign);
        let (whole, _) = model.filter(&series, None);
        let chance = |t: usize| (1.0 - (model.filter(&series, Some(t)).0 - whole).exp()).max(0.0);
        let chances: Vec<f64> = (0..years.len()).map(chance).collect();
        let Shocks { mean, sd, .. } = model.shocks;
        Ok(Self {
            trend: series.restore(model.trend(&series, &chances)),
            shocks: Shocks { mean: series.unit * mean, sd: series.unit * sd, ..model.shocks },
            chances,
            solution,
        })
    }
}

/// From the median step and the median deviation, which shocks hardly move, with shocks as large as
/// the largest step, and with small ones.
fn starts(series: &Standard) -> [Point; 2] {
    let median = |mut values: Vec<f64>| {
        let middle = values.len() / 2;
        *values.select_nth_unstable_by(middle, f64::total_cmp).1
    };
    let steps = series.steps();
    let by_gap = || series.years.windows(2).map(|pair| pair[1] - pair[0]).zip(&steps);
    let drift = median(by_gap().map(|(gap, step)| step / gap).collect());
    let deviations = by_gap().map(|(gap, step)| (step - drift * gap).abs() / gap.sqrt());
    // A normal's standard deviation is 1.48 median deviations.
    let change = (1.48 * median(deviations.collect())).max(0.01);
    let largest = steps.iter().fold(0.0, |largest: f64, step| largest.max(step.abs()));
    [largest, change].map(|size| [drift, change.ln(), 0.6, -3.5, 0.0, size, 0.8])
}

/// A normal belief about the walk, and the probability of the case in which it holds.
#[derive(Debug, Clone, Copy)]
struct Belief {
    weight: f64,
    level: f64,
    variance: f64,
}

impl Belief {
    /// After seeing `value`, which is the walk plus an error of variance `blur`. The weight is
    /// multiplied by `chance` and by the value's density, less its constant.
    fn seeing(self, value: f64, blur: f64, chance: f64) -> Self {
        let (error, precision) = (value - self.level, (self.variance + blur).recip());
        let density = (-0.5 * error * error * precision).exp() * precision.sqrt();
        let gain = self.variance * precision;
        Self {
            weight: self.weight * chance * density,
            level: self.level + gain * error,
            variance: gain * blur,
        }
    }

    /// The one belief with the mean and the variance of two.
    fn merged([a, b]: [Self; 2]) -> Self {
        let weight = a.weight + b.weight;
        let part = if weight > 0.0 { b.weight / weight } else { 0.0 };
        let apart = b.level - a.level;
        Self {
            weight,
            level: a.level + part * apart,
            variance: (1.0 - part) * (a.variance + part * apart * apart) + part * b.variance,
        }
    }
}

#[derive(Debug, Clone, Copy)]
struct Model {
    drift: f64,
    sigma: f64,
    noise: f64,
    shocks: Shocks,
}

impl Model {
    fn at([drift, change, noisy, onset, memory, size, variation]: Point, sign: f64) -> Self {
        let logistic = |x: f64| (1.0 + (-x).exp()).recip();
        let (change, noisy, onset) = (change.exp(), share(noisy), logistic(onset));
        let size = size.hypot(LEAST_SIZE * change);
        let shocks = Shocks {
            onset,
            persistence: onset + (1.0 - onset) * logistic(memory),
            mean: sign * size,
            sd: size * (VARIATION.0 + (VARIATION.1 - VARIATION.0) * share(variation)),
        };
        // A change has the variance of one step and of two years' noise.
        let (sigma, noise) = (change * (1.0 - noisy).sqrt(), change * (0.5 * noisy).sqrt());
        Self { drift, sigma, noise, shocks }
    }

    /// About the drift's error if there were no shocks: a random walk's and a straight line's.
    fn calm_drift_se(&self, series: &Standard) -> f64 {
        let n = series.years.len();
        let span = series.years[n - 1] - series.years[0];
        (self.sigma.powi(2) / span + 12.0 * (self.noise / span).powi(2) / n as f64).sqrt()
    }

    /// Minus the log of the posterior density. The last term integrates the drift out, without
    /// which sigma would be too small.
    fn loss(&self, series: &Standard) -> f64 {
        let seen = |(yes, no): (f64, f64), chance: f64| yes * chance.ln() + no * (-chance).ln_1p();
        -(self.filter(series, None).0
            + seen(PRIOR_ONSETS, self.shocks.onset)
            + seen(PRIOR_PERSISTENCE, self.shocks.persistence)
            + self.calm_drift_se(series).ln())
    }

    /// The log-likelihood, and the walk in the last year. With `calm_at`, the likelihood is that of
    /// the series and of no shock in that year.
    fn filter(&self, series: &Standard, calm_at: Option<usize>) -> (f64, Belief) {
        let (years, values) = (&series.years, &series.values);
        let (mean, blur) = (self.shocks.mean, self.noise.powi(2));
        let shock_blur = blur + self.shocks.sd.powi(2);
        let allowed = |t: usize| f64::from(calm_at != Some(t));
        let frequency = self.shocks.frequency();
        // If the latest year was calm, and if it had a shock.
        let mut beliefs = [
            Belief { weight: 1.0 - frequency, level: values[0], variance: blur },
            Belief {
                weight: frequency * allowed(0),
                level: values[0] - mean,
                variance: shock_blur,
            },
        ];
        let mut log_likelihood = 0.0;
        for t in 1..years.len() {
            let gap = years[t] - years[t - 1];
            let chances = self.shocks.chances(gap);
            for belief in &mut beliefs {
                belief.level += self.drift * gap;
                belief.variance += self.sigma.powi(2) * gap;
            }
            let calm = [0, 1].map(|i| beliefs[i].seeing(values[t], blur, 1.0 - chances[i]));
            let shock = [0, 1]
                .map(|i| beliefs[i].seeing(values[t] - mean, shock_blur, chances[i] * allowed(t)));
            beliefs = [Belief::merged(calm), Belief::merged(shock)];
            let total = beliefs[0].weight + beliefs[1].weight;
            if total < f64::MIN_POSITIVE {
                return (f64::NEG_INFINITY, beliefs[0]);
            }
            log_likelihood += total.ln();
            beliefs.iter_mut().for_each(|belief| belief.weight /= total);
        }
        (log_likelihood, Belief::merged(beliefs))
    }

    fn trend(&self, series: &Standard, chances: &[f64]) -> Trend {
        // The drift's error comes from the curvature of the log-likelihood.
        let step = self.calm_drift_se(series);
        let [below, at, above] = [-step, 0.0, step]
            .map(|by| Self { drift: self.drift + by, ..*self }.filter(series, None));
        let fall = 2.0 * at.0 - below.0 - above.0;
        let shock = |(t, change): (usize, &f64)| {
            let gap = series.years[t + 1] - series.years[t];
            let variance = self.sigma.powi(2) * gap + 2.0 * self.noise.powi(2);
            (1.0 - chances[t].max(chances[t + 1])) * (change - self.drift * gap) / variance.sqrt()
        };
        Trend {
            level: at.1.level,
            level_se: at.1.variance.sqrt(),
            level_per_drift: (above.1.level - below.1.level) / (2.0 * step),
            drift: self.drift,
            // Where two readings of the series compete, the curvature can vanish. The error is then
            // held to what it would be if shocks hid three years in four.
            drift_se: step / fall.clamp(0.25, 1.0).sqrt(),
            sigma: self.sigma,
            noise: self.noise,
            shocks: series.steps().iter().enumerate().map(shock).collect(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::normal;
    use crate::testing::{assert_close, generator, sequence};
    use rand::Rng;

    /// An index with drift -1.5, sigma 1 and noise 0.5, and the years of its shocks.
    fn simulate(seed: i32, n: usize, shocks: Shocks) -> (Vec<f64>, Vec<bool>) {
        let mut rng = generator(seed);
        let (mut level, mut struck) = (0.0, false);
        let year = |_| {
            level += normal(&mut rng) - 1.5;
            struck = rng.random_bool(if struck { shocks.persistence } else { shocks.onset });
            let size = f64::from(struck) * (shocks.mean + shocks.sd * normal(&mut rng));
            (level + 0.5 * normal(&mut rng) + size, struck)
        };
        (0..n).map(year).unzip()
    }

    #[test]
    fn known_parameters_and_the_years_of_shocks_are_recovered() {
        let truth = Shocks { onset: 0.05, persistence: 0.6, mean: -15.0, sd: 5.0 };
        let (index, struck) = simulate(1, 1500, truth);
        let Jumps { trend, shocks, chances, .. } =
            Jumps::estimate(&sequence(0.0, 1500), &index, &[-1.0], None).unwrap();
        // Each tolerance is about three standard errors.
        assert_close(&[trend.drift, trend.sigma, trend.noise], &[-1.5, 1.0, 0.5], 0.12);
        assert_close(&[shocks.onset], &[0.05], 0.018);
        assert_close(&[shocks.persistence], &[0.6], 0.12);
        assert_close(&[shocks.mean, shocks.sd], &[-15.0, 5.0], 1.2);
        let wrong = chances.iter().zip(struck).filter(|(chance, was)| (**chance > 0.5) != *was);
        assert!(wrong.count() < 8);
    }

    #[test]
    fn a_shock_at_either_end_leaves_the_trend_alone() {
        let none = Shocks { onset: 0.0, persistence: 0.0, mean: 0.0, sd: 0.0 };
        for seed in 0..5 {
            let (calm, _) = simulate(seed, 50, none);
            let mut index = calm.clone();
            for (t, size) in [(0, 25.0), (48, 18.0), (49, 22.0)] {
                index[t] += size;
            }
            let trend =
                Jumps::estimate(&sequence(0.0, 50), &index, &[-1.0, 1.0], None).unwrap().trend;
            assert!(trend.level_se < 2.5 && (trend.level - calm[49]).abs() < 3.5 * trend.level_se);
            assert_close(&[trend.drift], &[(calm[49] - calm[0]) / 49.0], 0.15);
        }
    }

    #[test]
    fn the_chain_over_a_gap_is_the_chain_year_by_year() {
        let shocks = Shocks { onset: 0.1, persistence: 0.7, mean: 0.0, sd: 0.0 };
        let in_two_years = [0.9 * 0.1 + 0.1 * 0.7, 0.3 * 0.1 + 0.7 * 0.7];
        assert_close(&shocks.chances(2.0), &in_two_years, 1e-12);
    }
}
