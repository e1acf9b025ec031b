//! Kernels compiled for the vector instructions found at run time, and portably.
//!
//! A kernel is an `#[inline(always)]` function of `const FMA: bool` whose loops have no calls or
//! branches, so that the compiler can widen them. [`dispatch!`] picks the version.

use std::f64::consts::{LN_2, LOG2_E, SQRT_2};

macro_rules! dispatch {
    ($kernel:ident $(::<$extra:tt>)? ($($arg:expr),* $(,)?)) => {
        match pulp::Arch::new() {
            pulp::Arch::Scalar => $kernel::<false $(, $extra)?>($($arg),*),
            arch => $crate::simd::widest(
                arch,
                #[inline(always)]
                || $kernel::<true $(, $extra)?>($($arg),*),
            ),
        }
    };
}
pub(crate) use dispatch;

/// Runs a kernel with AVX-512 if the processor has it, and otherwise with the vectors of `arch`.
/// pulp can do this too, but only by a feature that older compilers refuse.
#[inline(always)]
pub(crate) fn widest<R>(arch: pulp::Arch, kernel: impl FnOnce() -> R) -> R {
    #[cfg(target_arch = "x86_64")]
    {
        #[rustversion::attr(since(1.89), target_feature(enable = "avx512f,avx512dq,avx512vl"))]
        #[target_feature(enable = "avx2,fma")]
        unsafe fn with_avx512<R>(kernel: impl FnOnce() -> R) -> R {
            kernel()
        }
        if is_x86_feature_detected!("avx512dq") && is_x86_feature_detected!("avx512vl") {
            // SAFETY: the two instruction sets just found imply the others that are enabled.
            return unsafe { with_avx512(kernel) };
        }
    }
    arch.dispatch(kernel)
}

/// ln 2 in two parts; the first times any exponent is exact.
const LN_2_HIGH: f64 = 0.693_145_751_953_125;
const LN_2_LOW: f64 = 1.428_606_820_309_417_3e-6;
/// Adding 1.5 * 2^52 rounds to an integer, which then sits in the low bits.
const ROUNDER: f64 = 6_755_399_441_055_744.0;
/// The same, leaving there the exponent field of 2 to that integer.
const BIASED_ROUNDER: f64 = ROUNDER + 1023.0;
/// Arguments of `exp` are held within this, so that products of rates stay finite.
const EXP_LIMIT: f64 = 200.0;
pub(crate) const EXP2_LIMIT: f64 = EXP_LIMIT * LOG2_E;

/// exp r for |r| <= ln 2 / 2, from the Chebyshev interpolant of (exp r - 1) / r.
const EXP_SERIES: [f64; 11] = [
    1.0,
    1.0000000000000013,
    0.5000000000000001,
    0.16666666666615607,
    0.04166666666662413,
    0.008333333367332009,
    0.0013888888917213717,
    0.0001984119061583585,
    2.4801521295954376e-05,
    2.763265575933203e-06,
    2.7620088445409746e-07,
];

/// The same for 2^r, with |r| <= 1 / 2.
const EXP2_SERIES: [f64; 11] = {
    let (mut terms, mut scale, mut n) = (EXP_SERIES, 1.0, 0);
    while n < terms.len() {
        terms[n] *= scale;
        scale *= LN_2;
        n += 1;
    }
    terms
};

#[inline(always)]
pub(crate) fn mul_add<const FMA: bool>(a: f64, b: f64, c: f64) -> f64 {
    if FMA {
        a.mul_add(b, c)
    } else {
        a * b + c
    }
}

/// These take one vector instruction, where `f64::max` and `f64::min` take three to allow for NaN.
#[inline(always)]
pub(crate) fn larger(a: f64, b: f64) -> f64 {
    if a > b {
        a
    } else {
        b
    }
}

#[inline(always)]
pub(crate) fn smaller(a: f64, b: f64) -> f64 {
    if a < b {
        a
    } else {
        b
    }
}

/// A series at `r`, times 2 to the integer in the low bits of `shifted`. Odd and even terms form
/// two short chains that run side by side.
#[inline(always)]
fn scaled_series<const FMA: bool>(terms: &[f64; 11], r: f64, shifted: f64) -> f64 {
    let square = r * r;
    let (mut even, mut odd) = (terms[10], terms[9]);
    for i in (1..5).rev() {
        even = mul_add::<FMA>(even, square, terms[2 * i]);
        odd = mul_add::<FMA>(odd, square, terms[2 * i - 1]);
    }
    let power = f64::from_bits(shifted.to_bits() << 52);
    power * mul_add::<FMA>(mul_add::<FMA>(even, r, odd), r, 1.0)
}

/// exp x = 2^n exp r, with |r| <= ln 2 / 2.
#[inline(always)]
pub(crate) fn exp<const FMA: bool>(x: f64) -> f64 {
    let x = x.clamp(-EXP_LIMIT, EXP_LIMIT);
    let shifted = mul_add::<FMA>(x, LOG2_E, BIASED_ROUNDER);
    let n = shifted - BIASED_ROUNDER;
    let r = mul_add::<FMA>(n, -LN_2_LOW, mul_add::<FMA>(n, -LN_2_HIGH, x));
    scaled_series::<FMA>(&EXP_SERIES, r, shifted)
}

/// 2^x, which spares a caller that can scale its coefficients by log2(e) the reduction in `exp`.
/// The caller must hold x within `EXP2_LIMIT`.
#[inline(always)]
pub(crate) fn exp2<const FMA: bool>(x: f64) -> f64 {
    let shifted = x + BIASED_ROUNDER;
    scaled_series::<FMA>(&EXP2_SERIES, x - (shifted - BIASED_ROUNDER), shifted)
}

/// ln x = n ln 2 + 2 atanh((f - 1) / (f + 1)), where x = 2^n f and f is near 1.
/// NaN unless x is positive and finite.
#[inline(always)]
pub(crate) fn ln<const FMA: bool>(x: f64) -> f64 {
    let centred = x.to_bits().wrapping_add(1f64.to_bits() - (SQRT_2 / 2.0).to_bits());
    let n = f64::from_bits(ROUNDER.to_bits() + (centred >> 52)) - BIASED_ROUNDER;
    let f = f64::from_bits((centred & ((1 << 52) - 1)) + (SQRT_2 / 2.0).to_bits());
    let s = (f - 1.0) / (f + 1.0);
    let mut series = 0.0;
    for i in (0..10).rev() {
        series = mul_add::<FMA>(series, s * s, 2.0 / f64::from(2 * i + 1));
    }
    let value = mul_add::<FMA>(n, LN_2_HIGH, mul_add::<FMA>(series, s, n * LN_2_LOW));
    if (f64::MIN_POSITIVE..f64::INFINITY).contains(&x) {
        value
    } else {
        f64::NAN
    }
}

#[inline(always)]
pub(crate) fn dot_kernel<const FMA: bool>(a: &[f64], b: &[f64]) -> f64 {
    let (a, b) = (a.chunks_exact(8), b[..a.len()].chunks_exact(8));
    let rest = a.remainder().iter().zip(b.remainder());
    let rest: f64 = rest.map(|(a, b)| a * b).sum();
    let mut sums = [0.0; 8];
    for (a, b) in a.zip(b) {
        for i in 0..8 {
            sums[i] = mul_add::<FMA>(a[i], b[i], sums[i]);
        }
    }
    sums.iter().sum::<f64>() + rest
}

#[inline(always)]
pub(crate) fn add_scaled_kernel<const FMA: bool>(target: &mut [f64], source: &[f64], by: f64) {
    for (target, &source) in target.iter_mut().zip(source) {
        *target = mul_add::<FMA>(source, by, *target);
    }
}

#[inline(always)]
fn exp_kernel<const FMA: bool>(values: &mut [f64]) {
    for value in values {
        *value = exp::<FMA>(*value);
    }
}

#[inline(always)]
fn ln_kernel<const FMA: bool>(values: &mut [f64]) {
    for value in values {
        *value = ln::<FMA>(*value);
    }
}

#[inline(always)]
fn exp_line_kernel<const FMA: bool>(out: &mut [f64], a: &[f64], b: &[f64], k: f64) {
    for ((out, &a), &b) in out.iter_mut().zip(a).zip(b) {
        *out = exp::<FMA>(mul_add::<FMA>(b, k, a));
    }
}

pub(crate) fn exp_in_place(values: &mut [f64]) {
    dispatch!(exp_kernel(values));
}

pub(crate) fn ln_in_place(values: &mut [f64]) {
    dispatch!(ln_kernel(values));
}

/// The rates exp(a + b k).
pub(crate) fn exp_line(out: &mut [f64], a: &[f64], b: &[f64], k: f64) {
    dispatch!(exp_line_kernel(out, a, b, k));
}

pub(crate) fn dot(a: &[f64], b: &[f64]) -> f64 {
    dispatch!(dot_kernel(a, b))
}

pub(crate) fn add_scaled(target: &mut [f64], source: &[f64], by: f64) {
    dispatch!(add_scaled_kernel(target, source, by));
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::uniform;

    #[test]
    fn both_versions_of_exp_match_the_scalar_function() {
        let x = uniform(1, 10_003, -190.0, 190.0);
        for kernel in [exp_in_place, exp_kernel::<false>] {
            let mut y = x.clone();
            kernel(&mut y);
            assert!(x.iter().zip(y).all(|(x, y)| (y / x.exp() - 1.0).abs() < 1e-15));
        }
    }

    #[test]
    fn both_versions_of_ln_match_the_scalar_function() {
        let x: Vec<f64> = uniform(2, 10_003, -30.0, 30.0).iter().map(|v| v.exp()).collect();
        for kernel in [ln_in_place, ln_kernel::<false>] {
            let mut y = x.clone();
            kernel(&mut y);
            assert!(x.iter().zip(y).all(|(x, y)| (y / x.ln() - 1.0).abs() < 1e-15));
        }
    }

    #[test]
    fn missing_values_stay_missing_and_extremes_stay_finite() {
        let mut logs = [0.0, -1.0, f64::NAN, f64::INFINITY];
        ln_in_place(&mut logs);
        assert!(logs.iter().all(|v| v.is_nan()));
        let mut rates = [f64::NAN, 1e9, -1e9];
        exp_in_place(&mut rates);
        assert!(rates[0].is_nan() && rates[1].is_finite() && rates[2] > 0.0);
    }

    #[test]
    fn dot_matches_a_plain_sum_at_every_length() {
        for n in 0..40 {
            let (a, b) = (uniform(3, n, -1.0, 1.0), uniform(4, n, -1.0, 1.0));
            let plain: f64 = a.iter().zip(&b).map(|(a, b)| a * b).sum();
            assert!((dot(&a, &b) - plain).abs() < 1e-14);
            assert!((dot_kernel::<false>(&a, &b) - plain).abs() < 1e-14);
        }
    }
}
