//! Quantiles across paths.

use super::ranks::order_statistics;
use crate::simd::dispatch;

/// A guess is tried again after this many rows, if it failed. Trying costs about a search.
const ROWS_BETWEEN_GUESSES: usize = 25;

/// R's default (type 7) quantiles at rising `probabilities`.
pub fn quantiles(values: &[f64], probabilities: &[f64]) -> Vec<f64> {
    let (rule, mut found) =
        (Rule::new(probabilities, values.len()), vec![0.0; probabilities.len()]);
    rule.interpolate(&order_statistics(values, &rule.ranks, &mut Vec::new()), &mut found);
    found
}

/// Which order statistics the quantiles need, and how they lie between them.
struct Rule {
    ranks: Vec<usize>,
    positions: Vec<f64>,
}

impl Rule {
    fn new(probabilities: &[f64], count: usize) -> Self {
        let positions: Vec<f64> = probabilities.iter().map(|p| p * (count - 1) as f64).collect();
        let neighbours = |position: &f64| [position.floor() as usize, position.ceil() as usize];
        let mut ranks: Vec<usize> = positions.iter().flat_map(neighbours).collect();
        ranks.sort_unstable();
        ranks.dedup();
        Self { ranks, positions }
    }

    fn interpolate(&self, statistics: &[f64], found: &mut [f64]) {
        let of_rank = |rank: f64| statistics[self.ranks.partition_point(|&r| r < rank as usize)];
        for (found, position) in found.iter_mut().zip(&self.positions) {
            let (low, high) = (of_rank(position.floor()), of_rank(position.ceil()));
            *found = low + position.fract() * (high - low);
        }
    }
}

/// Quantiles of one row of results after another.
///
/// Rows that follow one index, such as its rates at neighbouring ages, put the paths in the same
/// order or its reverse. So the paths that held the last row's order statistics are tried first,
/// which needs only a count of the values below each.
pub(super) struct RowQuantiles {
    rule: Rule,
    holders: Vec<usize>,
    rows_until_guess: usize,
    keys: Vec<f32>,
}

impl RowQuantiles {
    pub fn new(probabilities: &[f64], paths: usize) -> Self {
        let rule = Rule::new(probabilities, paths);
        Self { rule, holders: Vec::new(), rows_until_guess: 0, keys: Vec::new() }
    }

    pub fn of_next_row(&mut self, values: &[f64], found: &mut [f64]) {
        let statistics = self.guess(values).unwrap_or_else(|| self.search(values));
        self.rule.interpolate(&statistics, found);
    }

    fn guess(&mut self, values: &[f64]) -> Option<Vec<f64>> {
        let mut guessed: Vec<f64> = self.holders.iter().map(|&path| values[path]).collect();
        guessed.sort_by(f64::total_cmp);
        let right = |(&value, &rank): (&f64, &usize)| dispatch!(count_below(values, value)) == rank;
        let holds = guessed.len() == self.rule.ranks.len()
            && guessed.iter().zip(&self.rule.ranks).all(right);
        if holds {
            self.rows_until_guess = 0;
        }
        holds.then_some(guessed)
    }

    fn search(&mut self, values: &[f64]) -> Vec<f64> {
        let statistics = order_statistics(values, &self.rule.ranks, &mut self.keys);
        self.holders.clear();
        if self.rows_until_guess > 0 {
            self.rows_until_guess -= 1;
        } else {
            self.rows_until_guess = ROWS_BETWEEN_GUESSES;
            let holder = |statistic: &f64| values.iter().position(|value| value == statistic);
            self.holders.extend(statistics.iter().filter_map(holder));
        }
        statistics
    }
}

#[inline(always)]
fn count_below<const FMA: bool>(values: &[f64], limit: f64) -> usize {
    values.iter().map(|&value| usize::from(value < limit)).sum()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{assert_close, uniform};

    #[test]
    fn selection_agrees_with_a_full_sort_in_any_order_and_with_ties() {
        let probabilities = [0.025, 0.1, 0.9, 0.975];
        for seed in 0..30 {
            let mut values = uniform(seed, 4001, 0.0, 1.0);
            match seed % 3 {
                0 => values.sort_by(f64::total_cmp),
                1 => values.iter_mut().for_each(|v| *v = (*v * 7.0).round()),
                _ => {}
            }
            let found = quantiles(&values, &probabilities);
            values.sort_by(f64::total_cmp);
            assert_close(&found, &[100, 400, 3600, 3900].map(|rank| values[rank]), 1e-12);
        }
    }

    #[test]
    fn rows_in_the_same_reversed_tied_or_another_order_all_get_their_own_quantiles() {
        let (probabilities, index) = ([0.025, 0.1, 0.9, 0.975], uniform(1, 500, -1.0, 1.0));
        let shapes: [fn(f64) -> f64; 5] = [f64::exp, |k| -k, |k| k * k, f64::round, |k| 3.0 * k];
        let mut rows = RowQuantiles::new(&probabilities, index.len());
        for row in 0..200 {
            let values: Vec<f64> = index.iter().map(|&k| shapes[row / 3 % 5](k)).collect();
            let (expected, mut found) = (quantiles(&values, &probabilities), [0.0; 4]);
            rows.of_next_row(&values, &mut found);
            assert_close(&found, &expected, 0.0);
        }
    }

    #[test]
    fn quantiles_interpolate_between_order_statistics() {
        let values: Vec<f64> = (0..11).map(|i| f64::from(i * 7 % 11)).collect();
        let found = quantiles(&values, &[0.0, 0.025, 0.03, 0.5, 0.975, 1.0]);
        assert_close(&found, &[0.0, 0.25, 0.3, 5.0, 9.75, 10.0], 1e-12);
    }
}
