//! Independent random streams. Each path or replicate has its own, so no result depends on how
//! work is shared among threads. Stored forecasts keep only their seed: the keys and the order
//! of draws are part of the saved format.

use rand::{Rng, SeedableRng};
use rand_distr::{Distribution, StandardNormal};
use std::sync::OnceLock;

pub(crate) type Stream = rand_chacha::ChaCha8Rng;

#[derive(Clone, Copy)]
pub(crate) enum Purpose {
    Indices,
    Replicates,
    Cohorts,
    /// The residuals of one of the populations that share the indices.
    Residuals(u32),
    Migration,
    /// When the members of a portfolio die.
    Lifetimes,
}

/// What all of a result's random numbers follow from.
#[derive(Debug, Clone, Copy)]
pub struct Key {
    pub seed: i32,
    /// Results with the same seed and another stream are independent. The default is 0.
    pub stream: u32,
}

impl From<i32> for Key {
    fn from(seed: i32) -> Self {
        Self { seed, stream: 0 }
    }
}

pub(crate) fn stream(key: impl Into<Key>, purpose: Purpose, number: usize) -> Stream {
    let Key { seed, stream } = key.into();
    let tag = match purpose {
        Purpose::Indices => 0,
        Purpose::Replicates => 1,
        Purpose::Cohorts => 2,
        Purpose::Residuals(population) => 3 + population,
        Purpose::Migration => u32::MAX,
        Purpose::Lifetimes => u32::from_le_bytes(*b"life"),
    };
    let mut key = [0; 32];
    key[..4].copy_from_slice(&seed.to_le_bytes());
    key[4..8].copy_from_slice(&tag.to_le_bytes());
    key[8..12].copy_from_slice(&stream.to_le_bytes());
    let mut rng = Stream::from_seed(key);
    rng.set_stream(number as u64);
    rng
}

#[inline(always)]
pub(crate) fn normal(rng: &mut Stream) -> f64 {
    StandardNormal.sample(rng)
}

const TABLE_BITS: usize = 10;
pub(crate) const NORMALS_IN_A_WORD: usize = 64 / TABLE_BITS;

/// The normal distribution's quantiles at the middles of 1,024 equal shares. A draw from them is
/// normal as far as 3.3 standard deviations, and takes ten random bits.
pub(crate) struct NormalTable([f64; 1 << TABLE_BITS]);

impl NormalTable {
    pub fn get() -> &'static Self {
        static TABLE: OnceLock<NormalTable> = OnceLock::new();
        let quantile = |i: usize| {
            let share = (i as f64 + 0.5) / f64::from(1 << TABLE_BITS);
            let below = |z: f64| 0.5 * libm::erfc(-z * std::f64::consts::FRAC_1_SQRT_2);
            crate::roots::bisect(|z| below(z) - share, -4.0, 4.0)
        };
        TABLE.get_or_init(|| Self(std::array::from_fn(quantile)))
    }

    #[inline]
    pub fn draw(&self, rng: &mut Stream) -> [f64; NORMALS_IN_A_WORD] {
        let word: u64 = rng.random();
        std::array::from_fn(|i| self.0[(word >> (i * TABLE_BITS)) as usize % self.0.len()])
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::assert_close;

    #[test]
    fn tabulated_draws_are_standard_normal_and_independent() {
        let (table, mut rng) = (NormalTable::get(), stream(1, Purpose::Indices, 0));
        let words: Vec<_> = (0..40_000).map(|_| table.draw(&mut rng)).collect();
        let mean = |of: &dyn Fn(&[f64]) -> f64| words.iter().map(|z| of(z)).sum::<f64>() / 4e4;
        for i in 1..NORMALS_IN_A_WORD {
            let moments = [mean(&|z| z[i]), mean(&|z| z[i] * z[i]), mean(&|z| z[i] * z[i - 1])];
            assert_close(&moments, &[0.0, 1.0, 0.0], 0.025);
            assert_close(&[mean(&|z| f64::from(z[i] > 1.96))], &[0.025], 0.003);
        }
    }
}
