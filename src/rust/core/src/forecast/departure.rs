//! A block's draws of the [`Residuals`]: lasting departures from the model, and counting noise.

use super::residuals::{Noise, Residuals};
use crate::lanes::{Lanes, LANES};
use crate::random::{normal, stream, Purpose, Stream};
use crate::roots::nearest_root;
use crate::simd::{dispatch, exp, larger, mul_add, smaller};
use rand::Rng;
use rand_distr::ChiSquared;
use std::f64::consts::SQRT_2;
use std::sync::LazyLock;

/// Like the order of all draws, the pool and `LANES` are part of the stored format.
const POOL_SIZE: usize = 2048;

/// Evenly spaced quantiles of the normal distribution in a fixed random order, and then the first
/// of them again, so that a block's values can start anywhere.
static POOL: LazyLock<Vec<f64>> = LazyLock::new(|| {
    let quantile = |i: usize| {
        let wanted = (i as f64 + 0.5) / POOL_SIZE as f64;
        let miss = |z: f64| 0.5 * libm::erfc(-z / SQRT_2) - wanted;
        nearest_root(miss, 0.0, 1.0).expect("every probability has a quantile")
    };
    let mut rng = stream(0, Purpose::Residuals(0), 0);
    let mut keyed: Vec<(u64, f64)> = (0..POOL_SIZE).map(|i| (rng.random(), quantile(i))).collect();
    keyed.sort_by_key(|entry| entry.0);
    keyed.iter().cycle().take(POOL_SIZE + LANES).map(|entry| entry.1).collect()
});

/// Factors that are added in one pass over the paths.
const FACTORS_AT_ONCE: usize = 4;

/// One age pattern's part in the starting level, the walk so far, and the slope. Every age reads
/// them all, so they are aligned for no vector to straddle two cache lines.
#[derive(Clone)]
#[repr(align(64))]
struct Factor {
    level: Lanes,
    walk: Lanes,
    slope: Lanes,
}

pub(super) struct Departures {
    generators: Vec<Stream>,
    scale: Lanes,
    factors: Vec<Factor>,
    /// If the noise is pooled, where in the pool each age's values start this year.
    pool_starts: Option<Vec<usize>>,
}

impl Departures {
    /// There is one generator for each path of the block.
    pub fn new(residuals: &Residuals, mut generators: Vec<Stream>) -> Self {
        let degrees = residuals.tail_degrees;
        let mut scale = [0.0; LANES];
        let zeros = [0.0; LANES];
        let mut factors =
            vec![Factor { level: zeros, walk: zeros, slope: zeros }; residuals.root.cols()];
        for (lane, rng) in generators.iter_mut().enumerate() {
            let chi = ChiSquared::new(degrees).map_or(degrees, |chi| rng.sample(chi));
            scale[lane] = ((degrees - 2.0) / chi).sqrt();
            for Factor { level, slope, .. } in &mut factors {
                (level[lane], slope[lane]) = (normal(rng), scale[lane] * normal(rng));
            }
        }
        let pooled = residuals.noise == Noise::Pooled;
        let pool_starts = pooled.then(|| vec![0; residuals.exposures.len()]);
        Self { generators, scale, factors, pool_starts }
    }

    pub fn bytes_per_path(residuals: &Residuals) -> usize {
        size_of::<Stream>() + size_of::<f64>() * (1 + 3 * residuals.root.cols())
    }

    /// Moves on by `step` years, and draws each age's counting noise.
    pub fn advance(&mut self, step: f64, noise: &mut [Lanes]) {
        for (lane, rng) in self.generators.iter_mut().enumerate() {
            let size = self.scale[lane] * step.sqrt();
            self.factors.iter_mut().for_each(|factor| factor.walk[lane] += size * normal(rng));
            if self.pool_starts.is_none() {
                noise.iter_mut().for_each(|noise| noise[lane] = normal(rng));
            }
        }
        for start in self.pool_starts.iter_mut().flatten() {
            *start = self.generators[0].random::<u32>() as usize % POOL_SIZE;
        }
    }

    /// Turns the model's `rates`, `elapsed` years after the jump-off, into observed ones.
    pub fn disturb(
        &self,
        residuals: &Residuals,
        elapsed: f64,
        noise: &[Lanes],
        rates: &mut [Lanes],
    ) {
        let fade = residuals.slope_fade;
        let reach = fade * (1.0 - fade.powf(elapsed)) / (1.0 - fade);
        dispatch!(kernel(residuals, self, reach, noise, rates));
    }
}

#[inline(always)]
fn kernel<const FMA: bool>(
    residuals: &Residuals,
    draws: &Departures,
    reach: f64,
    noise: &[Lanes],
    rates: &mut [Lanes],
) {
    for (x, (rates, noise)) in rates.iter_mut().zip(noise).enumerate() {
        let [level, step, slope] = &residuals.spreads;
        let spreads = [level[x], step[x], slope[x] * reach];
        let mut departure = [residuals.shift[x]; LANES];
        let weights = |j: usize| spreads.map(|spread| spread * residuals.root[(x, j)]);
        let (count, factors) = (draws.factors.len(), &draws.factors);
        let grouped = count - count % FACTORS_AT_ONCE;
        for j in (0..grouped).step_by(FACTORS_AT_ONCE) {
            let weights = [weights(j), weights(j + 1), weights(j + 2), weights(j + 3)];
            add_factors::<FMA, FACTORS_AT_ONCE>(&mut departure, &factors[j..], weights);
        }
        for j in grouped..count {
            add_factors::<FMA, 1>(&mut departure, &factors[j..], [weights(j)]);
        }
        // Short loops let the processor work on more paths at once than one long one would.
        rates.iter_mut().zip(&departure).for_each(|(rate, &d)| *rate *= exp::<FMA>(d));
        if residuals.without_noise {
            continue;
        }
        let noise = match &draws.pool_starts {
            Some(starts) => &POOL[starts[x]..][..LANES],
            None => &noise[..],
        };
        let exposure = residuals.exposures[x];
        for (rate, &z) in rates.iter_mut().zip(noise) {
            *rate = deaths::<FMA>(*rate * exposure, z) * exposure.recip();
        }
    }
}

/// Adds the first `N` of the `factors`, each with its `weights` for the level, walk and slope.
#[inline(always)]
fn add_factors<const FMA: bool, const N: usize>(
    departure: &mut Lanes,
    factors: &[Factor],
    weights: [[f64; 3]; N],
) {
    let factors = &factors[..N];
    for (lane, departure) in departure.iter_mut().enumerate() {
        let mut sum = *departure;
        for (factor, [level, walk, slope]) in factors.iter().zip(&weights) {
            sum = mul_add::<FMA>(*slope, factor.slope[lane], sum);
            sum = mul_add::<FMA>(*walk, factor.walk[lane], sum);
            sum = mul_add::<FMA>(*level, factor.level[lane], sum);
        }
        *departure = sum;
    }
}

/// The square root of a Poisson count is nearly normal with variance 1/4, which gives the right
/// skew. A count is never less than half of one death, or of those expected, so that rates keep
/// a logarithm.
#[inline(always)]
fn deaths<const FMA: bool>(expected: f64, z: f64) -> f64 {
    let root = larger(mul_add::<FMA>(0.5, z, larger(expected - 0.25, 0.0).sqrt()), 0.0);
    larger(root * root, 0.5 * smaller(expected, 1.0))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::matrix::{mean, Matrix};
    use crate::testing::assert_close;

    /// 400 years of deaths at two ages, where 10,000 are expected and only chance moves them.
    fn simulated_deaths(noise: Noise, without_noise: bool) -> [Vec<f64>; 2] {
        let residuals = Residuals {
            shift: vec![0.0; 2],
            spreads: [vec![0.0; 2], vec![0.0; 2], vec![0.0; 2]],
            root: Matrix::filled(2, 1, 1.0),
            exposures: vec![1e6; 2],
            noise,
            without_noise,
            slope_fade: 0.9,
            tail_degrees: 7.0,
        };
        let generators = (0..LANES).map(|path| stream(1, Purpose::Residuals(0), path)).collect();
        let mut departures = Departures::new(&residuals, generators);
        let (mut noise, mut deaths) = ([[0.0; LANES]; 2], [Vec::new(), Vec::new()]);
        for year in 1..=400 {
            let mut rates = [[0.01; LANES]; 2];
            departures.advance(1.0, &mut noise);
            departures.disturb(&residuals, f64::from(year), &noise, &mut rates);
            (0..2).for_each(|x| deaths[x].extend(rates[x].map(|rate| rate * 1e6)));
        }
        deaths
    }

    #[test]
    fn counts_have_the_poisson_variance_and_are_independent_over_age_and_time() {
        for noise in [Noise::Separate, Noise::Pooled] {
            let [young, old] = simulated_deaths(noise, false)
                .map(|deaths| deaths.iter().map(|d| (d - 1e4) / 100.0).collect::<Vec<_>>());
            let product = |a: &[f64], b: &[f64]| crate::simd::dot(a, b) / a.len() as f64;
            let next_year = product(&young[LANES..], &young[..young.len() - LANES]);
            let found = [mean(&young), product(&young, &young), product(&young, &old), next_year];
            assert_close(&found, &[0.0, 1.0, 0.0, 0.0], 0.025);
        }
    }

    #[test]
    fn the_noise_can_be_left_out() {
        assert_close(&simulated_deaths(Noise::Pooled, true)[1][..500], &[1e4; 500], 1e-6);
    }
}
