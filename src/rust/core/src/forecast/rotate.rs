//! Li, Lee and Gerland: as life expectancy rises, b turns toward a pattern that is flat below old
//! age, and k is solved again so that life expectancy stays what it would have been.

use crate::ages::Ages;
use crate::error::{Error, Result};
use crate::lanes::{read_lane, write_lane, Lanes, LANES};
use crate::life::invert::set_values;
use crate::life::table::LifeTable;
use crate::life::value::Valuation;
use crate::matrix::mean;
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

    /// The ultimate pattern's share of b at a life expectancy.
    pub(super) fn weight(&self, expectancy: f64) -> f64 {
        let (from, to) = self.between;
        let progress = ((expectancy - from) / (to - from)).clamp(0.0, 1.0);
        (0.5 * (1.0 + (FRAC_PI_2 * (2.0 * progress - 1.0)).sin())).sqrt()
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
        let valuation = Valuation::life_expectancy(LifeTable::new(ages));
        let mut targets = [[0.0; LANES]];
        valuation.periods_of_block(rates, &[0], &mut targets);
        let (mut loading, mut own) = (original.to_vec(), vec![0.0; rates.len()]);
        for (lane, &target) in targets[0].iter().enumerate() {
            read_lane(original, lane, &mut own);
            if let Ok(ultimate) = self.ultimate(ages, &own) {
                turn(&mut own, &ultimate, self.weight(target));
                write_lane(&mut loading, lane, &own);
            }
        }
        set_values(&valuation, base, &loading, &targets[0], change, rates);
    }
}

/// Moves `loading` a share `weight` of the way to `ultimate`.
pub(super) fn turn(loading: &mut [f64], ultimate: &[f64], weight: f64) {
    loading.iter_mut().zip(ultimate).for_each(|(b, last)| *b += weight * (last - *b));
}
