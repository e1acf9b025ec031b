//! The index that gives a life expectancy.

use super::value::Valuation;
use crate::lanes::{read_lane, write_lane, Lanes, LANES};
use crate::matrix::largest_magnitude;
use crate::roots::nearest_root;
use crate::simd::{dispatch, exp, exp_line, mul_add};

/// Secant steps that a block of paths takes together. Nearly every path needs five or fewer.
const SHARED_STEPS: usize = 8;
/// A path has arrived once its value is this near its target, in years.
const TOLERANCE: f64 = 1e-10;

/// The k nearest to `start` at which the rates exp(a + b k) have the value `target` at the first
/// age. Where b changes sign there may be none.
pub fn index_for_value(
    valuation: &mut Valuation,
    a: &[f64],
    b: &[f64],
    target: f64,
    start: f64,
) -> Option<f64> {
    let mut rates = vec![0.0; a.len()];
    let gap = |k| {
        exp_line(&mut rates, a, b, k);
        valuation.at_first_age(&rates) - target
    };
    nearest_root(gap, start, largest_magnitude(b).recip())
}

/// Sets each path's `rates` to exp(a + b k), at the k of [`index_for_value`]. A path that has none
/// keeps its rates.
///
/// The paths first take secant steps side by side. One that arrives in a stretch where its value
/// falls as k rises, as it did at the start, has passed no turning point and so no nearer root.
pub fn set_values(
    valuation: &Valuation,
    a: &[Lanes],
    b: &[Lanes],
    targets: &Lanes,
    start: &Lanes,
    rates: &mut [Lanes],
) {
    let mut trial = rates.to_vec();
    let mut gaps = |k: &Lanes| -> Lanes {
        let mut values = [[0.0; LANES]];
        dispatch!(exp_lines(&mut trial, a, b, k));
        valuation.periods_of_block(&trial, &[0], &mut values);
        std::array::from_fn(|lane| values[0][lane] - targets[lane])
    };
    // A hundredth of the change in k that moves the average log rate by 1, if b sums to 1.
    let (mut before, mut k) = (*start, start.map(|k| k + 0.01 * a.len() as f64));
    let (mut gap_before, mut gap, mut falling) = (gaps(&before), gaps(&k), [true; LANES]);
    for _ in 0..SHARED_STEPS {
        let mut moved = false;
        for lane in (0..LANES).filter(|&lane| gap[lane].abs() > TOLERANCE) {
            let slope = (gap[lane] - gap_before[lane]) / (k[lane] - before[lane]);
            falling[lane] &= slope < 0.0;
            if falling[lane] {
                (before[lane], gap_before[lane], moved) = (k[lane], gap[lane], true);
                k[lane] -= gap[lane] / slope;
            }
        }
        if !moved {
            break;
        }
        gap = gaps(&k);
    }
    let arrived = |lane: usize| falling[lane] && gap[lane].abs() <= TOLERANCE;
    let (mut valuation, [mut own_a, mut own_b, mut own]) =
        (valuation.clone(), [0; 3].map(|_| vec![0.0; a.len()]));
    for lane in (0..LANES).filter(|&lane| !arrived(lane)) {
        read_lane(a, lane, &mut own_a);
        read_lane(b, lane, &mut own_b);
        match index_for_value(&mut valuation, &own_a, &own_b, targets[lane], start[lane]) {
            Some(k) => exp_line(&mut own, &own_a, &own_b, k),
            None => read_lane(rates, lane, &mut own),
        }
        write_lane(&mut trial, lane, &own);
    }
    rates.copy_from_slice(&trial);
}

#[inline(always)]
fn exp_lines<const FMA: bool>(rates: &mut [Lanes], a: &[Lanes], b: &[Lanes], k: &Lanes) {
    for ((rates, a), b) in rates.iter_mut().zip(a).zip(b) {
        for (((rate, &a), &b), &k) in rates.iter_mut().zip(a).zip(b).zip(k) {
            *rate = exp::<FMA>(mul_add::<FMA>(b, k, a));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::life::table::LifeTable;
    use crate::testing::{assert_close, single_ages, uniform};

    #[test]
    fn a_block_finds_what_each_path_finds_alone_even_where_b_changes_sign() {
        let mut valuation = Valuation::life_expectancy(LifeTable::new(&single_ages(50, 50)));
        let a: Vec<f64> = (0..50).map(|x| -6.0 + 0.1 * f64::from(x)).collect();
        let targets: Lanes = uniform(1, LANES, 20.0, 45.0).try_into().unwrap();
        let start: Lanes = uniform(2, LANES, -80.0, 40.0).try_into().unwrap();
        for b in [uniform(3, 50, 0.0, 0.04), uniform(4, 50, -0.02, 0.05)] {
            let spread = |values: &[f64]| values.iter().map(|&v| [v; LANES]).collect::<Vec<_>>();
            let mut rates = spread(&[0.5; 50]);
            set_values(&valuation, &spread(&a), &spread(&b), &targets, &start, &mut rates);
            for (lane, (&target, &start)) in targets.iter().zip(&start).enumerate() {
                let (mut found, mut expected) = ([0.0; 50], [0.5; 50]);
                if let Some(k) = index_for_value(&mut valuation, &a, &b, target, start) {
                    exp_line(&mut expected, &a, &b, k);
                }
                read_lane(&rates, lane, &mut found);
                assert_close(&found, &expected, 1e-8);
            }
        }
    }
}
