//! Li, Lee and Gerland: as life expectancy rises from 80 to 102, b turns toward a pattern that is
//! flat below 65, and k is solved again so that life expectancy stays what it would have been.

use crate::error::{Error, Result};
use crate::life::value::Valuation;
use crate::life::Ages;
use crate::matrix::{largest_magnitude, mean};
use crate::roots::nearest_root;
use crate::simd::exp_line;
use std::f64::consts::FRAC_PI_2;

pub(crate) struct Rotation<'a> {
    original: &'a [f64],
    ultimate: Vec<f64>,
}

impl<'a> Rotation<'a> {
    pub fn new(ages: &Ages, original: &'a [f64]) -> Result<Self> {
        let old = ages.below(65.0);
        let joint = original.get(old).copied().unwrap_or(0.0);
        if !(joint > 0.0 && mean(&original[ages.below(15.0)..old]) > 0.0) {
            return Err(Error::CannotRotate);
        }
        // The adult mean cancels when the pattern is scaled to sum to 1.
        let mut ultimate = original.to_vec();
        ultimate[..old].fill(joint);
        let sum: f64 = ultimate.iter().sum();
        ultimate.iter_mut().for_each(|b| *b /= sum);
        Ok(Self { original, ultimate })
    }

    pub fn loading(&self, life_expectancy: f64) -> Vec<f64> {
        let progress = ((life_expectancy - 80.0) / 22.0).clamp(0.0, 1.0);
        let weight = (0.5 * (1.0 + (FRAC_PI_2 * (2.0 * progress - 1.0)).sin())).sqrt();
        self.original.iter().zip(&self.ultimate).map(|(b, last)| b + weight * (last - b)).collect()
    }

    /// Replaces `rates`, which are exp(base + original x change).
    pub fn apply(&self, base: &[f64], change: f64, valuation: &mut Valuation, rates: &mut [f64]) {
        let target = valuation.at_first_age(rates);
        let loading = self.loading(target);
        let gap = |k| {
            exp_line(rates, base, &loading, k);
            valuation.at_first_age(rates) - target
        };
        match nearest_root(gap, change, largest_magnitude(&loading).recip()) {
            Some(k) => exp_line(rates, base, &loading, k),
            None => exp_line(rates, base, self.original, change),
        }
    }
}
