//! A block's draws of the [`Residuals`]: lasting departures from the model, and counting noise.

use super::residuals::Residuals;
use crate::lanes::{Lanes, LANES};
use crate::random::{normal, Stream};
use crate::simd::{dispatch, exp, larger, mul_add, smaller};
use rand::Rng;
use rand_distr::ChiSquared;

pub(super) struct Departures {
    generators: Vec<Stream>,
    scale: Lanes,
    /// For each factor: its part in the starting level, the walk so far, and the slope.
    factors: Vec<[Lanes; 3]>,
}

impl Departures {
    /// There is one generator for each path of the block.
    pub fn new(residuals: &Residuals, mut generators: Vec<Stream>) -> Self {
        let degrees = residuals.tail_degrees;
        let mut scale = [0.0; LANES];
        let mut factors = vec![[[0.0; LANES]; 3]; residuals.root.cols()];
        for (lane, rng) in generators.iter_mut().enumerate() {
            let chi = ChiSquared::new(degrees).map_or(degrees, |chi| rng.sample(chi));
            scale[lane] = ((degrees - 2.0) / chi).sqrt();
            for [level, _, slope] in &mut factors {
                (level[lane], slope[lane]) = (normal(rng), scale[lane] * normal(rng));
            }
        }
        Self { generators, scale, factors }
    }

    pub fn bytes_per_path(residuals: &Residuals) -> usize {
        size_of::<Stream>() + size_of::<f64>() * (1 + 3 * residuals.root.cols())
    }

    /// Moves on by `step` years, and draws each age's counting noise.
    pub fn advance(&mut self, step: f64, noise: &mut [Lanes]) {
        for (lane, rng) in self.generators.iter_mut().enumerate() {
            let size = self.scale[lane] * step.sqrt();
            self.factors.iter_mut().for_each(|[_, walk, _]| walk[lane] += size * normal(rng));
            noise.iter_mut().for_each(|noise| noise[lane] = normal(rng));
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
        dispatch!(kernel(residuals, &self.factors, reach, noise, rates));
    }
}

#[inline(always)]
fn kernel<const FMA: bool>(
    residuals: &Residuals,
    factors: &[[Lanes; 3]],
    reach: f64,
    noise: &[Lanes],
    rates: &mut [Lanes],
) {
    for (x, (rates, noise)) in rates.iter_mut().zip(noise).enumerate() {
        let [level, step, slope] = &residuals.spreads;
        let spreads = [level[x], step[x], slope[x] * reach];
        let mut departure = [residuals.shift[x]; LANES];
        for (j, [levels, walks, slopes]) in factors.iter().enumerate() {
            let [a, b, c] = spreads.map(|spread| spread * residuals.root[(x, j)]);
            for (((sum, &level), &walk), &slope) in
                departure.iter_mut().zip(levels).zip(walks).zip(slopes)
            {
                *sum = mul_add::<FMA>(
                    a,
                    level,
                    mul_add::<FMA>(b, walk, mul_add::<FMA>(c, slope, *sum)),
                );
            }
        }
        let exposure = residuals.exposures[x];
        for ((rate, &departure), &z) in rates.iter_mut().zip(&departure).zip(noise) {
            let expected = *rate * exp::<FMA>(departure) * exposure;
            *rate = deaths::<FMA>(expected, z) * exposure.recip();
        }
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
