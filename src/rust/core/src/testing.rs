//! Seeded data for the tests.

use crate::ages::{Ages, Sex};
use crate::matrix::Matrix;
use crate::random::{stream, Purpose};
use crate::surface::{Counts, Surface};
use rand::Rng;

pub fn generator(seed: i32) -> crate::random::Stream {
    rand::SeedableRng::seed_from_u64(seed as u64)
}

pub fn uniform(seed: i32, n: usize, from: f64, to: f64) -> Vec<f64> {
    let mut rng = stream(seed, Purpose::Indices, 0);
    (0..n).map(|_| rng.random_range(from..to)).collect()
}

pub fn sequence(from: f64, n: usize) -> Vec<f64> {
    (0..n).map(|i| from + i as f64).collect()
}

pub fn single_ages(from: u32, n: usize) -> Ages {
    Ages { starts: sequence(f64::from(from), n), open: true, sex: Sex::Female }
}

pub fn abridged_ages(last: u32) -> Ages {
    let starts = [0, 1].into_iter().chain((5..=last).step_by(5)).map(f64::from).collect();
    Ages { starts, ..single_ages(0, 0) }
}

/// A surface from age 50 and the year 2000 whose deaths are exactly their expected values.
pub fn exact_surface(log_rates: &Matrix) -> Surface {
    let exposures = Matrix::filled(log_rates.rows(), log_rates.cols(), 1e5);
    let counts = Counts { deaths: log_rates.map(|v| 1e5 * v.exp()), exposures };
    let ages = single_ages(50, log_rates.rows());
    Surface::from_counts(ages, sequence(2000.0, log_rates.cols()), counts)
}

/// Parameters that meet the constraints, and their log rates.
pub fn known_model(seed: i32, ages: usize, years: usize) -> ([Vec<f64>; 3], Matrix) {
    let a: Vec<f64> = (0..ages).map(|x| -6.0 + 0.1 * x as f64).collect();
    let b = uniform(seed, ages, 0.3, 2.0);
    let b: Vec<f64> = b.iter().map(|v| v / b.iter().sum::<f64>()).collect();
    let shocks = uniform(seed + 1, years, -1.0, 1.0);
    let k: Vec<f64> = shocks.iter().enumerate().map(|(t, e)| e - 0.5 * t as f64).collect();
    let k: Vec<f64> = k.iter().map(|v| v - crate::matrix::mean(&k)).collect();
    let log_rates = Matrix::from_fn(ages, years, |x, t| a[x] + b[x] * k[t]);
    ([a, b, k], log_rates)
}

#[track_caller]
pub fn assert_close(found: &[f64], expected: &[f64], tolerance: f64) {
    assert_eq!(found.len(), expected.len());
    for (i, (a, b)) in found.iter().zip(expected).enumerate() {
        assert!((a - b).abs() <= tolerance, "entry {i}: {a} is not {b}");
    }
}
