//! Quantiles across paths.

/// Values looked at to guess where the tails begin.
const SAMPLE: usize = 200;

/// R's default (type 7) quantiles at rising `probabilities`. Reorders `values`.
pub fn quantiles(values: &mut [f64], probabilities: &[f64]) -> Vec<f64> {
    let last = values.len() - 1;
    let positions = probabilities.iter().map(|p| p * last as f64);
    let neighbours = |position: f64| [position as usize, last.min(position as usize + 1)];
    let mut ranks: Vec<usize> = positions.clone().flat_map(neighbours).collect();
    ranks.sort_unstable();
    ranks.dedup();
    if !settle_in_tails(values, &ranks) {
        settle(values, 0, &ranks);
    }
    let quantile = |position: f64| {
        let [low, high] = neighbours(position).map(|rank| values[rank]);
        low + position.fract() * (high - low)
    };
    positions.map(quantile).collect()
}

/// Puts the order statistics of the given ranks in their places. `values` starts at rank `first`.
fn settle(values: &mut [f64], first: usize, ranks: &[usize]) {
    if let Some(&rank) = ranks.get(ranks.len() / 2) {
        let (below, _, above) = values.select_nth_unstable_by(rank - first, f64::total_cmp);
        settle(below, first, &ranks[..ranks.len() / 2]);
        settle(above, rank + 1, &ranks[ranks.len() / 2 + 1..]);
    }
}

/// Bands need only the two tails, which a sample locates and a pass without branches gathers.
/// False if the sample misled, or there are too few values for this to pay.
fn settle_in_tails(values: &mut [f64], ranks: &[usize]) -> bool {
    let n = values.len();
    let (lower, upper) = ranks.split_at(ranks.partition_point(|&rank| rank < n / 2));
    let (Some(&last_lower), Some(&first_upper)) = (lower.last(), upper.first()) else {
        return false;
    };
    let depth = SAMPLE * last_lower.max(n - first_upper) / n + SAMPLE / 14;
    if n < 10 * SAMPLE || depth > SAMPLE / 3 {
        return false;
    }
    let mut sample = values[..SAMPLE].to_vec();
    settle(&mut sample, 0, &[depth, SAMPLE - 1 - depth]);
    let low = gather(values, |value| value < sample[depth]);
    let high = low + gather(&mut values[low..], |value| value <= sample[SAMPLE - 1 - depth]);
    if last_lower >= low || first_upper < high {
        return false;
    }
    settle(&mut values[..low], 0, lower);
    settle(&mut values[high..], high, upper);
    true
}

/// Moves the values that are `wanted` to the front, and counts them.
fn gather(values: &mut [f64], wanted: impl Fn(f64) -> bool) -> usize {
    let mut count = 0;
    for i in 0..values.len() {
        let taken = wanted(values[i]);
        values.swap(i, count);
        count += usize::from(taken);
    }
    count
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
            let found = quantiles(&mut values, &probabilities);
            values.sort_by(f64::total_cmp);
            assert_close(&found, &[100, 400, 3600, 3900].map(|rank| values[rank]), 1e-12);
        }
    }

    #[test]
    fn quantiles_interpolate_between_order_statistics() {
        let mut values: Vec<f64> = (0..11).map(|i| f64::from(i * 7 % 11)).collect();
        let found = quantiles(&mut values, &[0.0, 0.025, 0.03, 0.5, 0.975, 1.0]);
        assert_close(&found, &[0.0, 0.25, 0.3, 5.0, 9.75, 10.0], 1e-12);
    }
}
