//! The years of birth for which a cohort index is estimated.

use super::CohortEffect;
use crate::error::{Error, Result};
use crate::matrix::Matrix;
use crate::solver::predictor::Axis;
use crate::solver::Loss;
use crate::surface::Surface;

/// `count` consecutive years of birth from `first`.
pub(super) struct Cohorts {
    pub first: f64,
    pub count: usize,
    /// The position of each cell's cohort, or of the nearest one that is kept.
    pub of_cell: Vec<usize>,
}

impl Cohorts {
    /// Keeps the longest run of unclipped cohorts that all have deaths, and takes the weight off the
    /// other cells. A cohort with no deaths would have g = -infinity.
    pub fn select(surface: &Surface, clip: usize, loss: &mut Loss) -> Result<Self> {
        let (ages, years) = (&surface.ages.starts, &surface.years);
        let oldest = years[0] - ages[ages.len() - 1];
        let born = Matrix::from_fn(ages.len(), years.len(), |x, t| years[t] - ages[x] - oldest);
        let mut deaths = vec![0.0; (years[years.len() - 1] - ages[0] - oldest) as usize + 1];
        born.values().iter().zip(loss.y.values()).for_each(|(&c, d)| deaths[c as usize] += d);
        let (mut kept, mut from) = (0..0, clip);
        for (c, &deaths) in
            deaths.iter().enumerate().take(deaths.len().saturating_sub(clip)).skip(clip)
        {
            if deaths == 0.0 {
                from = c + 1;
            } else if c + 1 - from > kept.len() {
                kept = from..c + 1;
            }
        }
        if kept.len() < 6 {
            return Err(Error::TooFewCohorts);
        }
        let mask = born.map(|c| f64::from(kept.contains(&(c as usize))));
        loss.y = loss.y.zip_map(&mask, |v, keep| v * keep);
        loss.w = loss.w.zip_map(&mask, |v, keep| v * keep);
        let position = |&c: &f64| (c as usize).clamp(kept.start, kept.end - 1) - kept.start;
        let of_cell = born.values().iter().map(position).collect();
        Ok(Self { first: oldest + kept.start as f64, count: kept.len(), of_cell })
    }

    pub fn axis(&self) -> Axis {
        Axis::Cohort(self.of_cell.clone())
    }

    /// Whether these are the cohorts that `effect` has.
    pub fn are(&self, effect: &CohortEffect) -> bool {
        effect.first == self.first && effect.index.len() == self.count
    }
}
