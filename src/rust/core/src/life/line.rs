//! The life tables of many paths of a one-index model, worked out together.

use super::value::{plain_divisor, Valuation};
use crate::matrix::largest_magnitude;
use crate::simd::{dispatch, exp_lanes, mul_add};

/// Paths whose life tables are worked out side by side.
pub(crate) const LANES: usize = 128;
/// Below this log rate, a product of divisors over all ages cannot overflow.
const SAFE_LOG_RATE: f64 = 2.0;

impl Valuation {
    /// For continuous payments, the period values at the groups `at` when the rates are exp(a + b k).
    pub(crate) fn along_line(
        &self,
        a: &[f64],
        b: &[f64],
        k: &[f64; LANES],
        at: &[usize],
    ) -> Vec<[f64; LANES]> {
        dispatch!(line_kernel(self, a, b, k, at))
    }
}

/// Continuous values at the groups `at`, for the rates exp(a + b k) at each k. One pass from the
/// top age down makes the rates and uses them at once. Division is slow, so each value is kept as
/// a fraction.
#[inline(always)]
fn line_kernel<const FMA: bool>(
    valuation: &Valuation,
    a: &[f64],
    b: &[f64],
    k: &[f64; LANES],
    at: &[usize],
) -> Vec<[f64; LANES]> {
    let (last, force, widest) = (a.len() - 1, valuation.force, largest_magnitude(k));
    let (mut tops, mut bottoms) = ([1.0; LANES], [0.0; LANES]);
    let [mut rates, mut first] = [[0.0; LANES]; 2];
    let mut found = vec![[0.0; LANES]; at.len()];
    exp_lanes::<FMA>(&mut first, a[0], b[0], k, widest);
    for x in (0..=last).rev() {
        exp_lanes::<FMA>(&mut rates, a[x], b[x], k, widest);
        let fractions = tops.iter_mut().zip(&mut bottoms).zip(&rates);
        if x == last {
            bottoms = rates.map(|m| m + force);
        } else if valuation.table.is_plain(x) && a[x] + b[x].abs() * widest < SAFE_LOG_RATE {
            for ((top, bottom), m) in fractions {
                let divisor = plain_divisor::<FMA>(m + force);
                *top = mul_add::<FMA>(divisor - (m + force), *top, *bottom);
                *bottom *= divisor;
            }
        } else {
            for (((top, bottom), &m), &m0) in fractions.zip(&first) {
                let (value, carry) = valuation.special_step(x, m, m0, force);
                (*top, *bottom) = (value + carry * *top / *bottom, 1.0);
            }
        }
        for (values, _) in found.iter_mut().zip(at).filter(|(_, &wanted)| wanted == x) {
            *values = std::array::from_fn(|lane| tops[lane] / bottoms[lane]);
        }
    }
    found
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::life::table::LifeTable;
    use crate::testing::{abridged_ages, assert_close, single_ages, uniform};

    #[test]
    fn both_versions_of_the_fused_kernel_match_the_scalar_life_table() {
        for ages in [single_ages(0, 101), abridged_ages(85)] {
            let (table, n) = (LifeTable::new(&ages), ages.count());
            let (a, b) = (uniform(1, n, -7.0, -1.0), uniform(2, n, -0.01, 0.05));
            let k: [f64; LANES] = uniform(3, LANES, -60.0, 90.0).try_into().unwrap();
            let valuation = Valuation::life_expectancy(table.clone());
            let at: Vec<usize> = (0..n).collect();
            let wide = valuation.along_line(&a, &b, &k, &at);
            let portable = line_kernel::<false>(&valuation, &a, &b, &k, &at);
            for (lane, k) in k.iter().enumerate() {
                let rates: Vec<f64> = a.iter().zip(&b).map(|(a, b)| (a + b * k).exp()).collect();
                for found in [&wide, &portable] {
                    let found: Vec<f64> = found.iter().map(|values| values[lane]).collect();
                    assert_close(&found, &table.columns(&rates)[6], 1e-9);
                }
            }
        }
    }
}
