//! How observed rates stray from a model, estimated from its fitting period.
//!
//! An age's residual is counting noise about a level that wanders. The level takes a random walk
//! and has an unknown slope, and neighbouring ages move together. In `h` years its variance is
//!
//! P + v h + (v / 15 + g) (sum of 0.97^j for j up to h)^2,
//!
//! where v comes from ten-year changes in the residuals, less their counting noise; P is the error
//! in the present level; and g is the squared gap between the age's recent pace and the model's.

use crate::ages::Ages;
use crate::error::Result;
use crate::linalg::correlation_root;
use crate::matrix::{mean, Matrix};
use crate::pace::pace;
use crate::simd::dot;
use crate::surface::{Counts, Surface};

// The constants down to `TAIL_DEGREES` were chosen together by trial, on backtests of up to 20
// years for Sweden, Spain, the USA, Japan and Belgium, so that 80% and 95% bands hold those shares
// of later log rates. docs/accuracy.md has their coverage elsewhere.

/// Changes over this many years show lasting departures well above the counting noise.
const LAG: f64 = 10.0;
/// The walk's slope is as uncertain as if it had been estimated from this many years.
const SLOPE_YEARS: f64 = 15.0;
/// An age that happened to be calm need not stay so: each gets this share of the mean variance.
const SHARED_VARIANCE: f64 = 0.25;
/// The width of the kernel that averages variances, in square roots of age.
const BANDWIDTH: f64 = 0.5;
/// The recent pace gives each year this share of the next one's weight, and is smoothed over age
/// with this multiple of the penalty that describes the past best.
const PACE_MEMORY: f64 = 0.75;
const PACE_STIFFNESS: f64 = 100.0;
/// The bounds on the correlation of ages five years apart. The model's own index has taken out
/// what ages share, so the estimate errs low.
const CORRELATION: (f64, f64) = (0.7, 0.95);
/// The share of a departure's slope that is left after a year.
const SLOPE_FADE: f64 = 0.97;
/// The variances are themselves uncertain, so departures are Student's t with this many degrees.
const TAIL_DEGREES: f64 = 7.0;
/// Smooth age patterns that carry the correlation between ages. Each costs a draw for every path
/// and year, and the patterns are rescaled so that their number does not change any age's variance.
const FACTORS: usize = 12;

/// How paths get the normal values behind their counting noise.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Noise {
    /// A draw for every path, year and age.
    Separate,
    /// A block of paths takes a run of values from a fixed pool, at one draw for each year and age.
    /// A path's values are still independent of each other, and cost a hundredth as much.
    Pooled,
}

/// Every vector has an entry for each age.
#[derive(Debug, Clone)]
pub struct Residuals {
    /// From the jump-off to where the underlying log rates probably were.
    pub shift: Vec<f64>,
    /// Standard deviations of that level, of its yearly steps and of its slope.
    pub spreads: [Vec<f64>; 3],
    /// A root of the correlations between ages.
    pub root: Matrix,
    /// The person-years behind each future rate, which set its counting noise.
    pub exposures: Vec<f64>,
    pub noise: Noise,
    /// Whether paths stop at the rates beneath the counting noise. It is drawn all the same, so
    /// that they stay the same paths.
    pub without_noise: bool,
    pub slope_fade: f64,
    pub tail_degrees: f64,
}

/// Residuals in log rates, and the variance of their counting noise. NaN in a missing cell.
struct History<'a> {
    years: &'a [f64],
    residuals: Matrix,
    noise: Matrix,
}

/// Changes in the residuals over about `LAG` years: ages by pairs of years.
struct Changes {
    values: Matrix,
    noise: Matrix,
    gaps: Vec<f64>,
}

impl<'a> History<'a> {
    fn new(years: &'a [f64], counts: &Counts, fitted: &Matrix) -> Self {
        let expected =
            counts
                .exposures
                .zip_map(fitted, |e, eta| if e > 0.0 { e * eta.exp() } else { f64::NAN });
        Self {
            years,
            residuals: counts.deaths.zip_map(&expected, |d, mu| ((d + 0.5) / (mu + 0.5)).ln()),
            noise: counts.deaths.zip_map(&expected, |d, mu| 2.0 / (d + mu + 1.0)),
        }
    }

    fn changes(&self, lag: f64) -> Changes {
        let later = |t: usize| {
            Some((t, (t + 1..self.years.len()).find(|&u| self.years[u] - self.years[t] >= lag)?))
        };
        let pairs: Vec<(usize, usize)> = (0..self.years.len()).filter_map(later).collect();
        let combine = |cells: &Matrix, sign: f64| {
            Matrix::from_fn(cells.rows(), pairs.len(), |x, i| {
                cells[(x, pairs[i].1)] + sign * cells[(x, pairs[i].0)]
            })
        };
        Changes {
            values: combine(&self.residuals, -1.0),
            noise: combine(&self.noise, 1.0),
            gaps: pairs.iter().map(|&(t, u)| self.years[u] - self.years[t]).collect(),
        }
    }

    /// For made-up counts: the multiple of their noise that year-to-year changes show. Real change
    /// adds to it at some ages, so a low quantile over ages is taken.
    fn noise_scale(&self) -> f64 {
        let changes = self.changes(0.0);
        let (squares, noise) =
            (changes.per_year(&changes.values.map(|d| d * d)), changes.per_year(&changes.noise));
        let mut ratios: Vec<f64> =
            squares.iter().zip(noise).map(|(s, n)| s / n).filter(|r| r.is_finite()).collect();
        ratios.push(1.0);
        super::quantiles::quantiles(&ratios, &[0.25])[0].max(1e-6)
    }

    /// An age's present level and its variance, by the Kalman filter of a walk with steps of variance `v`.
    fn filter(&self, x: usize, v: f64) -> (f64, f64) {
        let (mut level, mut variance, mut year) = (0.0, 1.0, self.years[0]);
        for (t, &now) in self.years.iter().enumerate() {
            (variance, year) = (variance + v * (now - year), now);
            let gain = variance / (variance + self.noise[(x, t)]);
            if !gain.is_nan() {
                level += gain * (self.residuals[(x, t)] - level);
                variance *= 1.0 - gain;
            }
        }
        (level, variance)
    }
}

impl Changes {
    /// Each age's sum of `cells` over the sum of their gaps.
    fn per_year(&self, cells: &Matrix) -> Vec<f64> {
        let age = |x: usize| {
            let known = cells.row(x).into_iter().zip(&self.gaps).filter(|(cell, _)| !cell.is_nan());
            let (sum, years) =
                known.fold((0.0, 0.0), |(sum, years), (cell, gap)| (sum + cell, years + gap));
            sum / years
        };
        (0..cells.rows()).map(age).collect()
    }

    /// The yearly variance of each age's walk. Noisy ages lean on their neighbours.
    fn walk_variances(&self, ages: &Ages) -> Vec<f64> {
        let raw = self.per_year(&self.values.zip_map(&self.noise, |d, noise| d * d - noise));
        let noise = self.per_year(&self.noise);
        let mut variances = local_means(ages, &raw, &vec![1.0; raw.len()]);
        for _ in 0..2 {
            let precisions: Vec<f64> =
                noise.iter().zip(&variances).map(|(n, v)| (n + v + 1e-8).powi(-2)).collect();
            variances = local_means(ages, &raw, &precisions);
        }
        let shared = SHARED_VARIANCE * mean(&variances);
        variances.iter().map(|v| v + shared).collect()
    }

    /// The correlation of ages one year apart, from ages about five apart and net of noise.
    fn correlation(&self, ages: &Ages) -> f64 {
        let signal = self.per_year(&self.values.zip_map(&self.noise, |d, noise| d * d - noise));
        let total = self.per_year(&self.values.map(|d| d * d));
        let partner = |x: usize| ages.below(ages.starts[x] + 5.0).min(ages.count() - 1);
        let products = Matrix::from_fn(self.values.rows(), self.values.cols(), |x, i| {
            self.values[(x, i)] * self.values[(partner(x), i)]
        });
        let (mut together, mut apart) = (0.0, 0.0);
        for (x, product) in self.per_year(&products).into_iter().enumerate() {
            let (y, weight) = (partner(x), (total[x] * total[partner(x)]).sqrt().recip());
            if y > x && (weight * product).is_finite() {
                together += weight * product;
                apart += weight * 0.5 * (signal[x] + signal[y]);
            }
        }
        let (least, most) = CORRELATION;
        if apart > 0.0 { (together / apart).clamp(least, most) } else { least }.powf(0.2)
    }
}

/// Weighted means over nearby ages, never below zero. Infancy has no neighbours.
fn local_means(ages: &Ages, values: &[f64], weights: &[f64]) -> Vec<f64> {
    let axis: Vec<f64> = ages.middles().iter().map(|age| age.sqrt()).collect();
    let known: Vec<f64> = values.iter().map(|&v| if v.is_nan() { 0.0 } else { v }).collect();
    let local = |x: usize| {
        let weight = |y: usize| {
            let apart = values[y].is_nan() || (ages.has_infants() && (x == 0) != (y == 0));
            if apart {
                0.0
            } else {
                weights[y] * (-0.5 * ((axis[x] - axis[y]) / BANDWIDTH).powi(2)).exp()
            }
        };
        let kernel: Vec<f64> = (0..axis.len()).map(weight).collect();
        (dot(&kernel, &known) / kernel.iter().sum::<f64>()).max(0.0)
    };
    (0..axis.len()).map(local).collect()
}

impl Residuals {
    /// `fitted` are the model's log rates, `jump_off` those from which its forecast starts, and
    /// `model_pace` their yearly change.
    pub fn estimate(
        surface: &Surface,
        fitted: &Matrix,
        jump_off: &[f64],
        model_pace: &[f64],
    ) -> Result<Self> {
        let (ages, years, counts) = (&surface.ages, &surface.years, surface.counts_or_stationary());
        let (n, last) = (ages.count(), years.len() - 1);
        let mut history = History::new(years, &counts, fitted);
        let scale = if surface.counts.is_some() { 1.0 } else { history.noise_scale() };
        history.noise = history.noise.map(|noise| scale * noise);
        let changes = history.changes(LAG.min(0.5 * (years[last] - years[0])));
        let variances = changes.walk_variances(ages);
        let levels: Vec<(f64, f64)> = (0..n).map(|x| history.filter(x, variances[x])).collect();

        let recent = pace(surface, &counts, PACE_MEMORY, PACE_STIFFNESS);
        let gaps: Vec<f64> = recent.iter().zip(model_pace).map(|(r, p)| (r - p).powi(2)).collect();
        let gaps = local_means(ages, &gaps, &vec![1.0; n]);
        let slope = |(v, gap): (&f64, &f64)| (v / SLOPE_YEARS + 0.5 * (gap + mean(&gaps))).sqrt();
        let correlation = changes.correlation(ages);
        let correlations =
            Matrix::from_fn(n, n, |x, y| correlation.powf((ages.starts[x] - ages.starts[y]).abs()));
        let exposure = |x: usize| (counts.recent_exposure(x) / scale).max(1.0);
        Ok(Self {
            shift: (0..n).map(|x| fitted[(x, last)] + levels[x].0 - jump_off[x]).collect(),
            spreads: [
                levels.iter().map(|level| level.1.sqrt()).collect(),
                variances.iter().map(|v| v.sqrt()).collect(),
                variances.iter().zip(&gaps).map(slope).collect(),
            ],
            root: correlation_root(&correlations, FACTORS)?,
            exposures: (0..n).map(exposure).collect(),
            noise: Noise::Separate,
            without_noise: false,
            slope_fade: SLOPE_FADE,
            tail_degrees: TAIL_DEGREES,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::{normal, stream, Purpose};
    use crate::testing::exact_surface;

    #[test]
    fn the_variance_of_known_walks_is_recovered_net_of_noise() {
        let mut rng = stream(1, Purpose::Indices, 0);
        let mut log_rates = Matrix::filled(40, 200, -5.0);
        for t in 1..200 {
            (0..40)
                .for_each(|x| log_rates[(x, t)] = log_rates[(x, t - 1)] + 0.02 * normal(&mut rng));
        }
        let noisy = log_rates.map(|eta| eta + normal(&mut rng) / (1e5 * eta.exp()).sqrt());
        let (surface, fitted) = (exact_surface(&noisy), Matrix::filled(40, 200, -5.0));
        let found = Residuals::estimate(&surface, &fitted, &[-5.0; 40], &[0.0; 40]).unwrap();
        let variance = dot(&found.spreads[1], &found.spreads[1]) / 40.0 / (1.0 + SHARED_VARIANCE);
        assert!((variance / 0.0004 - 1.0).abs() < 0.15, "{variance}");
        assert!((0..40).all(|x| (found.shift[x] - 5.0 - log_rates[(x, 199)]).abs() < 0.1));
    }
}
