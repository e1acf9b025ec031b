//! Li, Lee and Gerland: as life expectancy rises, b turns toward a pattern that is flat below old
//! age, and k is solved again so that life expectancy stays what it would have been.

use crate::ages::Ages;
use crate::error::{Error, Result};
use crate::lanes::{read_lane, write_lane, Lanes};
use crate::life::invert::index_for_value;
use crate::life::table::LifeTable;
use crate::life::value::Valuation;
use crate::matrix::mean;
use crate::simd::exp_line;
use std::f64::consts::FRAC_PI_2;

#[derive(Debug, Clone)]
pub struct Rotation {
    /// The life expectancies at which the turn begins and ends.
    pub between: (f64, f64),
    /// The ages of adulthood. The ultimate pattern is flat below the second.
    pub adults: (f64, f64),
}

impl Rotation {
    /// The pattern toward which `original` turns.
    pub(super) fn ultimate(&self, ages: &Ages, original: &[f64]) -> Result<Vec<f64>> {
        let (adult, old) = (ages.below(self.adults.0), ages.below(self.adults.1));
        let joint = original.get(old).copied().unwrap_or(0.0);
        if !(joint > 0.0 && mean(&original[adult..old]) > 0.0) {
            return Err(Error::CannotRotate);
        }
        // The adult mean cancels when the pattern is scaled to sum to 1.
        let mut ultimate = original.to_vec();
        ultimate[..old].fill(joint);
        let sum: f64 = ultimate.iter().sum();
        Ok(ultimate.iter().map(|b| b / sum).collect())
    }

    /// b at a life expectancy.
    pub(super) fn loading(&self, original: &[f64], ultimate: &[f64], expectancy: f64) -> Vec<f64> {
        let (from, to) = self.between;
        let progress = ((expectancy - from) / (to - from)).clamp(0.0, 1.0);
        let weight = (0.5 * (1.0 + (FRAC_PI_2 * (2.0 * progress - 1.0)).sin())).sqrt();
        original.iter().zip(ultimate).map(|(b, last)| b + weight * (last - b)).collect()
    }

    /// Replaces `rates`, which are exp(base + original x change). A path whose b cannot be
    /// rotated, or whose k cannot be solved, keeps them.
    pub(super) fn apply(
        &self,
        ages: &Ages,
        base: &[Lanes],
        original: &[Lanes],
        change: &Lanes,
        rates: &mut [Lanes],
    ) {
        let mut valuation = Valuation::life_expectancy(LifeTable::new(ages));
        let [mut a, mut b, mut own] = [0; 3].map(|_| vec![0.0; rates.len()]);
        for (lane, &change) in change.iter().enumerate() {
            read_lane(base, lane, &mut a);
            read_lane(original, lane, &mut b);
            read_lane(rates, lane, &mut own);
            let Ok(ultimate) = self.ultimate(ages, &b) else { continue };
            let target = valuation.at_first_age(&own);
            let loading = self.loading(&b, &ultimate, target);
            if let Some(k) = index_for_value(&mut valuation, &a, &loading, target, change) {
                exp_line(&mut own, &a, &loading, k);
                write_lane(rates, lane, &own);
            }
        }
    }
}
