//! Single passes over a column of data, which every fit waits for.

use crate::simd::dispatch;

/// How many of the `values` are known, and from `lowest` to `highest`.
pub fn count_between(values: &[f64], lowest: f64, highest: f64) -> usize {
    dispatch!(count_kernel(values, lowest, highest))
}

#[inline(always)]
fn count_kernel<const FMA: bool>(values: &[f64], lowest: f64, highest: f64) -> usize {
    values.iter().map(|&value| usize::from((value >= lowest) & (value <= highest))).sum()
}

/// Copies `values`, with `missing` in the place of each NaN.
pub fn copy_replacing_nan(out: &mut [f64], values: &[f64], missing: f64) {
    dispatch!(copy_kernel(out, values, missing));
}

#[inline(always)]
fn copy_kernel<const FMA: bool>(out: &mut [f64], values: &[f64], missing: f64) {
    for (out, &value) in out.iter_mut().zip(values) {
        *out = if value.is_nan() { missing } else { value };
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_missing_value_is_in_no_range_and_is_replaced_in_a_copy() {
        let values = [0.0, 2.0, f64::NAN, f64::INFINITY, -1.0].repeat(7);
        assert_eq!(count_between(&values, 0.0, 2.0), 14);
        assert_eq!(count_between(&values, f64::NEG_INFINITY, f64::INFINITY), 28);
        let mut copy = vec![0.0; values.len()];
        copy_replacing_nan(&mut copy, &values, 9.0);
        assert_eq!(copy, [0.0, 2.0, 9.0, f64::INFINITY, -1.0].repeat(7));
    }
}
