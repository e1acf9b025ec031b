//! Order statistics: the values that would have given ranks if they were sorted.
//!
//! Counting the values below a threshold is vector work, and moving them about is not. So a search
//! first looks for a threshold that has just the wanted number of values below it.

use crate::simd::{dispatch, larger, smaller};

/// With fewer values than this, partial sorting is as quick.
const FEWEST_TO_COUNT: usize = 64;
/// A search takes about eight counts. One that takes this many has met ties or wild outliers.
const MOST_COUNTS: usize = 24;
/// A threshold is tried at least this share of the way from either end of its bracket.
const LEAST_STEP: f32 = 0.15;
/// Running extremes that are kept side by side, so that the compiler puts them in vectors.
const SIDE_BY_SIDE: usize = 16;

/// The values of the rising `ranks`, counted from zero. `keys` is space to work in.
pub(super) fn order_statistics(values: &[f64], ranks: &[usize], keys: &mut Vec<f32>) -> Vec<f64> {
    let worth_counting = values.len() >= FEWEST_TO_COUNT;
    let counted = if worth_counting { dispatch!(by_counting(values, ranks, keys)) } else { None };
    counted.unwrap_or_else(|| {
        let mut values = values.to_vec();
        settle(&mut values, 0, ranks);
        ranks.iter().map(|&rank| values[rank]).collect()
    })
}

/// Puts the order statistics of the given ranks in their places. `values` starts at rank `first`.
fn settle(values: &mut [f64], first: usize, ranks: &[usize]) {
    if let Some(&rank) = ranks.get(ranks.len() / 2) {
        let (below, _, above) = values.select_nth_unstable_by(rank - first, f64::total_cmp);
        settle(below, first, &ranks[..ranks.len() / 2]);
        settle(above, rank + 1, &ranks[ranks.len() / 2 + 1..]);
    }
}

/// A threshold, and how many keys are below it.
#[derive(Clone, Copy)]
struct Cut {
    at: f32,
    below: usize,
}

/// `None` if some value is not finite, or the values next to a rank cannot be told apart.
///
/// The counts are of keys in single precision, of which a vector holds twice as many. Rounding
/// keeps their order, so a cut between two keys is also one between their values.
#[inline(always)]
fn by_counting<const FMA: bool>(
    values: &[f64],
    ranks: &[usize],
    keys: &mut Vec<f32>,
) -> Option<Vec<f64>> {
    keys.resize(values.len(), 0.0);
    let (origin, mut finite) = (values[0], true);
    for (key, value) in keys.iter_mut().zip(values) {
        *key = (value - origin) as f32;
        finite &= key.abs() < f32::INFINITY;
    }
    let (highest, lowest) = extremes(values, keys, |value, _| (value, value));
    if !finite || highest == lowest {
        return None;
    }
    let mut low = Cut { at: (lowest - origin) as f32, below: 0 };
    let high = Cut { at: (highest - origin + 0.01 * (highest - lowest)) as f32, below: keys.len() };
    let (mut found, mut next_value) = (Vec::with_capacity(ranks.len()), lowest);
    for &rank in ranks {
        if rank == low.below {
            found.push(next_value);
            continue;
        }
        low = cut_with(rank + 1, keys, low, high)?;
        let either_side = |value, key| match key < low.at {
            true => (value, f64::INFINITY),
            false => (f64::NEG_INFINITY, value),
        };
        let (last_below, first_above) = extremes(values, keys, either_side);
        found.push(last_below);
        next_value = first_above;
    }
    Some(found)
}

/// A cut with `wanted` keys below it, which lies between `low` and `high`.
#[inline(always)]
fn cut_with(wanted: usize, keys: &[f32], mut low: Cut, mut high: Cut) -> Option<Cut> {
    for _ in 0..MOST_COUNTS {
        let share = (wanted - low.below) as f32 / (high.below - low.below) as f32;
        let at = low.at + (high.at - low.at) * share.clamp(LEAST_STEP, 1.0 - LEAST_STEP);
        let below = keys.iter().map(|&key| u32::from(key < at)).sum::<u32>() as usize;
        if below == wanted {
            return Some(Cut { at, below });
        }
        *(if below < wanted { &mut low } else { &mut high }) = Cut { at, below };
    }
    None
}

/// The largest of the first numbers that `pair(value, key)` gives, and the smallest of the second.
#[inline(always)]
fn extremes(values: &[f64], keys: &[f32], pair: impl Fn(f64, f32) -> (f64, f64)) -> (f64, f64) {
    let mut largest = [f64::NEG_INFINITY; SIDE_BY_SIDE];
    let mut smallest = [f64::INFINITY; SIDE_BY_SIDE];
    // The last stretch overlaps the one before it, which changes no extreme.
    let last = values.len() - SIDE_BY_SIDE;
    for first in (0..last).step_by(SIDE_BY_SIDE).chain([last]) {
        let (values, keys) = (&values[first..][..SIDE_BY_SIDE], &keys[first..][..SIDE_BY_SIDE]);
        for i in 0..SIDE_BY_SIDE {
            let (for_largest, for_smallest) = pair(values[i], keys[i]);
            largest[i] = larger(largest[i], for_largest);
            smallest[i] = smaller(smallest[i], for_smallest);
        }
    }
    (largest.into_iter().fold(largest[0], larger), smallest.into_iter().fold(smallest[0], smaller))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::uniform;

    #[test]
    fn every_shape_of_values_agrees_with_a_full_sort() {
        let shapes: [fn(f64) -> f64; 8] = [
            |u| u,
            |u| (u * 7.0).round(),
            |u| u.max(0.2),
            |u| (u * 300.0).exp(),
            |u| 80.0 + u * 1e-9,
            |u| u * 1e-60,
            |u| if u > 0.99 { f64::INFINITY } else { u },
            |u| if u > 0.99 { f64::NAN } else { -u },
        ];
        for (seed, count) in (0..).zip([3, 63, 64, 65, 100, 1000, 4001]) {
            let mut ranks =
                vec![0, 1, 2, count / 10, count / 10 + 1, count / 2, count - 2, count - 1];
            ranks.sort_unstable();
            ranks.dedup();
            for shape in shapes {
                let mut values: Vec<f64> =
                    uniform(seed, count, 0.0, 1.0).into_iter().map(shape).collect();
                let found = order_statistics(&values, &ranks, &mut Vec::new());
                values.sort_by(f64::total_cmp);
                let same = |(found, &rank): (&f64, &usize)| found.total_cmp(&values[rank]).is_eq();
                assert!(found.iter().zip(&ranks).all(same), "{count} values: {found:?}");
            }
        }
    }

    #[test]
    fn counting_alone_finds_the_tails_of_distinct_values() {
        let mut values = uniform(1, 1000, 70.0, 90.0);
        let found = by_counting::<false>(&values, &[24, 25, 974, 975], &mut Vec::new());
        values.sort_by(f64::total_cmp);
        assert_eq!(found, Some([24, 25, 974, 975].map(|rank| values[rank]).to_vec()));
    }
}
