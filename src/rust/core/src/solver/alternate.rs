//! The fast solver for eta = a(x) + b(x) k(t).
//!
//! A round takes one Newton step in each year's k, then one 2 x 2 Newton step in each age's a and
//! b. Years and ages are nearly orthogonal, so about ten rounds suffice.

use super::Loss;
use crate::family::Family;
use crate::matrix::largest_magnitude;
use crate::simd::{dispatch, dot_kernel, exp, mul_add};

const MOST_ROUNDS: usize = 100;
/// No step moves any log rate by more than this.
const LONGEST_STEP: f64 = 1.0;
/// Stop once no log rate moves by more than this.
const TOLERANCE: f64 = 1e-9;

#[derive(Debug, Clone)]
pub(crate) struct Bilinear {
    pub a: Vec<f64>,
    pub b: Vec<f64>,
    pub k: Vec<f64>,
}

impl Bilinear {
    /// Returns the number of rounds, or `None` if they did not settle.
    pub fn solve(&mut self, loss: &Loss) -> Option<usize> {
        dispatch!(rounds(self, loss))
    }
}

/// One year's score and information at each age.
#[inline(always)]
fn derivatives<const FMA: bool>(
    model: &Bilinear,
    loss: &Loss,
    t: usize,
    score: &mut [f64],
    information: &mut [f64],
) {
    let (n, k) = (score.len(), model.k[t]);
    let (y, w) = (&loss.y.column(t)[..n], &loss.w.column(t)[..n]);
    let (a, b, information) = (&model.a[..n], &model.b[..n], &mut information[..n]);
    match loss.family {
        Family::Gaussian => {
            for x in 0..n {
                information[x] = w[x];
                score[x] = w[x] * (y[x] - mul_add::<FMA>(b[x], k, a[x]));
            }
        }
        Family::Poisson => {
            for x in 0..n {
                information[x] = w[x] * exp::<FMA>(mul_add::<FMA>(b[x], k, a[x]));
                score[x] = y[x] - information[x];
            }
        }
        Family::Binomial => {
            for x in 0..n {
                let odds = exp::<FMA>(mul_add::<FMA>(b[x], k, a[x]));
                let survival = (1.0 + odds).recip();
                let expected = w[x] * odds * survival;
                information[x] = expected * survival;
                score[x] = y[x] - expected;
            }
        }
    }
}

#[inline(always)]
fn rounds<const FMA: bool>(model: &mut Bilinear, loss: &Loss) -> Option<usize> {
    let n = model.a.len();
    let [mut score, mut information] = [0; 2].map(|_| vec![0.0; n]);
    for round in 1..=MOST_ROUNDS {
        let squares: Vec<f64> = model.b.iter().map(|b| b * b).collect();
        let steepest = largest_magnitude(&model.b);
        let [mut g0, mut g1, mut h0, mut h1, mut h2] = [0; 5].map(|_| vec![0.0; n]);
        let mut moved = 0f64;
        for t in 0..model.k.len() {
            derivatives::<FMA>(model, loss, t, &mut score, &mut information);
            let step =
                dot_kernel::<FMA>(&score, &model.b) / dot_kernel::<FMA>(&information, &squares);
            let size = step.abs() * steepest;
            let mut step = step * (LONGEST_STEP / size).min(1.0);
            moved = moved.max(size);
            model.k[t] += step;
            // After a small step the derivatives follow linearly, with no new exponentials.
            if size > 0.01 {
                derivatives::<FMA>(model, loss, t, &mut score, &mut information);
                step = 0.0;
            }
            let (k, b) = (model.k[t], &model.b[..n]);
            for x in 0..n {
                let (h, g) = (information[x], score[x] - information[x] * b[x] * step);
                g0[x] += g;
                g1[x] = mul_add::<FMA>(g, k, g1[x]);
                h0[x] += h;
                h1[x] = mul_add::<FMA>(h, k, h1[x]);
                h2[x] = mul_add::<FMA>(h, k * k, h2[x]);
            }
        }
        let widest = largest_magnitude(&model.k);
        for x in 0..n {
            let determinant = h0[x] * h2[x] - h1[x] * h1[x];
            let da = (h2[x] * g0[x] - h1[x] * g1[x]) / determinant;
            let db = (h0[x] * g1[x] - h1[x] * g0[x]) / determinant;
            let size = da.abs() + db.abs() * widest;
            if !size.is_finite() {
                return None;
            }
            let shrink = (LONGEST_STEP / size).min(1.0);
            model.a[x] += shrink * da;
            model.b[x] += shrink * db;
            moved = moved.max(size);
        }
        if moved < TOLERANCE {
            return Some(round);
        }
    }
    None
}
