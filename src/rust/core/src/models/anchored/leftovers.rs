//! What smooth curves leave: shrunken ratios of observed to expected deaths, first by birth cohort
//! and then by age and sex.

use super::grid::{by_age, SIZE, TOP};
use crate::ages::Ages;

/// The standard deviations of the effects, before any data are seen.
const SD_COHORT: f64 = 0.02;
const SD_AGE: f64 = 0.01;
/// The weight of a year relative to the next, in estimating each.
const COHORT_MEMORY: f64 = 0.93;
const AGE_MEMORY: f64 = 0.85;
/// The standard deviation of one cell's log rate about them, beyond its counting noise.
const SD_REST: f64 = 0.02;
/// Neighbouring cohorts are pooled by a kernel with this standard deviation. Effects of single
/// cohorts would make the improvement at an age leap from year to year as they pass through it.
const COHORT_WIDTH: f64 = 3.0;
/// Deaths below this age say little about a cohort's later life.
const FIRST_COHORT_AGE: f64 = 5.0;

/// One sex's deaths by age in one year, which was `ago` years before the last.
pub(super) struct Record<'a> {
    pub sex: usize,
    pub ago: usize,
    pub deaths: &'a [f64],
    pub expected: Vec<f64>,
}

/// The sums behind one ratio.
#[derive(Clone, Copy, Default)]
struct Tally {
    excess: f64,
    expected: f64,
}

impl Tally {
    fn add(&mut self, deaths: f64, expected: f64, weight: f64) {
        let weight = weight / (1.0 + expected * SD_REST.powi(2));
        self.excess += weight * (deaths - expected);
        self.expected += weight * expected;
    }

    fn log_ratio(&self, variance: f64) -> f64 {
        (self.excess / (self.expected + variance.recip())).ln_1p()
    }
}

/// The age on the grid that the people at row `x` reach `later`, if they are a single cohort.
fn cohort(ages: &Ages, x: usize, later: usize) -> Option<usize> {
    let single = ages.width(x) == 1.0 && !(ages.open && x + 1 == ages.count());
    let age = ages.starts[x] as usize + later;
    (single && ages.starts[x] >= FIRST_COHORT_AGE && age < TOP).then_some(age)
}

/// The effect of the cohort at each age on the grid in the last year, which the sexes share.
pub(super) fn cohort_effects(ages: &Ages, records: &[Record]) -> Vec<f64> {
    let mut tallies = [Tally::default(); SIZE];
    for record in records {
        let weight = COHORT_MEMORY.powi(record.ago as i32);
        for x in 0..ages.count() {
            if let Some(age) = cohort(ages, x, record.ago) {
                tallies[age].add(record.deaths[x], record.expected[x], weight);
            }
        }
    }
    let reach = (4.0 * COHORT_WIDTH) as usize;
    let kernel = by_age(|apart| (-0.5 * (apart as f64 / COHORT_WIDTH).powi(2)).exp());
    by_age(|age| {
        let mut pooled = Tally::default();
        for (other, tally) in tallies.iter().enumerate().take(age + reach + 1) {
            if other + reach >= age {
                let weight = kernel[other.abs_diff(age)];
                pooled.excess += weight * tally.excess;
                pooled.expected += weight * tally.expected;
            }
        }
        pooled.log_ratio(SD_COHORT.powi(2))
    })
}

/// One sex's effect at each of the data's ages. Where these plainly vary more than `SD_AGE`, as
/// when ages are heaped on round numbers, they are shrunk less.
pub(super) fn age_effects(
    ages: &Ages,
    records: &[Record],
    sex: usize,
    cohorts: &[f64],
) -> Vec<f64> {
    let mut tallies = vec![Tally::default(); ages.count()];
    let factors: Vec<f64> = cohorts.iter().map(|effect| effect.exp()).collect();
    for record in records.iter().filter(|record| record.sex == sex) {
        let weight = AGE_MEMORY.powi(record.ago as i32);
        for (x, tally) in tallies.iter_mut().enumerate() {
            let factor = cohort(ages, x, record.ago).map_or(1.0, |age| factors[age]);
            tally.add(record.deaths[x], record.expected[x] * factor, weight);
        }
    }
    let beyond_noise: f64 = tallies.iter().map(|t| t.excess.powi(2) - t.expected).sum();
    let scale: f64 = tallies.iter().map(|t| t.expected.powi(2)).sum();
    let variance = (beyond_noise / scale).max(SD_AGE.powi(2));
    tallies.iter().map(|tally| tally.log_ratio(variance)).collect()
}
