//! The years of birth for which a cohort index is estimated.

use super::CohortEffect;
use crate::error::{Error, Result};
use crate::matrix::Matrix;
use crate::solver::predictor::Axis;
use crate::solver::Loss;
use crate::surface::Surface;

/// The index is interpolated across at most this many successive cohorts that have no weight. Cohort
/// effects come in waves of ten years and more, of which a longer gap could hide most.
const WIDEST_GAP: usize = 5;

pub(super) struct Cohorts {
    pub first: f64,
    /// Each cohort's year of birth, counted from `first`.
    born: Vec<usize>,
    /// The position of each cell's cohort, or of a near one that is kept.
    pub of_cell: Vec<usize>,
}

impl Cohorts {
    /// Keeps the longest run of unclipped cohorts that all have deaths, and takes the weight off the
    /// other cells. A cohort with no deaths would have g = -infinity. One that has no weight either
    /// is passed over, and does not end a run.
    pub fn select(surface: &Surface, clip: usize, loss: &mut Loss) -> Result<Self> {
        let (ages, years) = (&surface.ages.starts, &surface.years);
        let oldest = years[0] - ages[ages.len() - 1];
        let born = Matrix::from_fn(ages.len(), years.len(), |x, t| years[t] - ages[x] - oldest);
        let count = (years[years.len() - 1] - ages[0] - oldest) as usize + 1;
        let [deaths, weights] = [&loss.y, &loss.w].map(|cells| {
            let mut sums = vec![0.0; count];
            born.values().iter().zip(cells.values()).for_each(|(&c, v)| sums[c as usize] += v);
            sums
        });
        let seen: Vec<usize> =
            (clip..count.saturating_sub(clip)).filter(|&c| weights[c] > 0.0).collect();
        let runs = seen.split(|&c| deaths[c] == 0.0);
        let runs = runs.flat_map(|run| run.chunk_by(|a, b| b - a <= WIDEST_GAP + 1));
        let kept = runs.rev().max_by_key(|run| run.len()).filter(|run| run.len() >= 6);
        let kept = kept.ok_or(Error::TooFewCohorts)?;
        let (start, end) = (kept[0], kept[kept.len() - 1]);
        let (first, last) = (oldest + start as f64, oldest + end as f64);
        let is_empty = |&year: &f64| year - ages[0] < first || year - ages[ages.len() - 1] > last;
        if kept.len() < seen.len() {
            if let Some(year) = years.iter().copied().find(is_empty) {
                return Err(Error::BrokenCohorts { first, last, year });
            }
        }
        let mask = born.map(|c| f64::from((start..=end).contains(&(c as usize))));
        loss.y = loss.y.zip_map(&mask, |v, keep| v * keep);
        loss.w = loss.w.zip_map(&mask, |v, keep| v * keep);
        let position: Vec<usize> =
            (0..count).map(|c| kept.partition_point(|&other| other < c.min(end))).collect();
        Ok(Self {
            first,
            born: kept.iter().map(|c| c - start).collect(),
            of_cell: born.values().iter().map(|&c| position[c as usize]).collect(),
        })
    }

    /// How many have an effect of their own.
    pub fn count(&self) -> usize {
        self.born.len()
    }

    /// Their years of birth, counted from the first.
    pub fn positions(&self) -> Vec<f64> {
        self.born.iter().map(|&c| c as f64).collect()
    }

    /// How many years of birth they span.
    pub fn span(&self) -> usize {
        self.born[self.count() - 1] + 1
    }

    pub fn axis(&self) -> Axis {
        Axis::Cohort(self.of_cell.clone())
    }

    /// The effect with these `estimates`, and a straight line across each gap.
    pub fn effect(&self, loading: Vec<f64>, estimates: &[f64]) -> CohortEffect {
        let mut index = Vec::with_capacity(self.span());
        for (born, values) in self.born.windows(2).zip(estimates.windows(2)) {
            let width = born[1] - born[0];
            let slope = (values[1] - values[0]) / width as f64;
            index.extend((0..width).map(|step| values[0] + slope * step as f64));
        }
        index.extend(estimates.last());
        CohortEffect { loading, first: self.first, index }
    }

    /// The reverse of [`Self::effect`].
    pub fn estimates(&self, effect: &CohortEffect) -> Vec<f64> {
        self.born.iter().map(|&c| effect.index[c]).collect()
    }

    /// Whether these are the cohorts that `effect` has.
    pub fn are(&self, effect: &CohortEffect) -> bool {
        effect.first == self.first && effect.index.len() == self.span()
    }

    /// What a fit reports of the gaps, if there are any.
    pub fn gaps(&self) -> Option<(&'static str, Vec<f64>)> {
        let gaps = self.born.windows(2).flat_map(|pair| pair[0] + 1..pair[1]);
        let years: Vec<f64> = gaps.map(|c| self.first + c as f64).collect();
        (!years.is_empty()).then_some(("interpolated_cohorts", years))
    }
}
