//! Smooth curves on the grid of ages: spline bases, and covariances of random curves.

use super::grid::{by_age, SIZE, TOP};
use crate::matrix::Matrix;
use faer::linalg::solvers::Solve;
use faer::Mat;
use std::sync::LazyLock;

/// Cubic B-splines, with a column of its own for infancy.
pub(super) struct Basis {
    /// Ages by coefficients.
    pub curves: Matrix,
    /// Coefficients by ages: the least-squares fit.
    pub fitter: Mat<f64>,
}

/// For paces of change.
pub(super) static COARSE: LazyLock<Basis> =
    LazyLock::new(|| Basis::new(&[12.0, 25.0, 42.0, 60.0, 78.0], TOP));

/// For the gap between two schedules.
pub(super) static FINE: LazyLock<Basis> = LazyLock::new(|| {
    let knots = [4, 9, 14, 17, 20, 25, 32, 40, 48, 56, 64, 72, 80, 90];
    Basis::new(&knots.map(f64::from), TOP)
});

/// For a whole schedule, in which the open last age also stands apart. Stored references are
/// coefficients of this basis, so its knots must not change.
pub(super) static SCHEDULE: LazyLock<Basis> = LazyLock::new(|| {
    let knots = [2, 4, 9, 12, 14, 16, 18, 20, 25, 32, 40, 48, 56, 64, 72, 80, 90];
    Basis::new(&knots.map(f64::from), TOP - 1)
});

impl Basis {
    /// The splines run from age 1 to `last`. Each age outside them has its own coefficient.
    fn new(inner_knots: &[f64], last: usize) -> Self {
        let knots = [&[1.0; 4], inner_knots, &[last as f64 + 1e-9; 4]].concat();
        let splines = knots.len() - 4;
        let mut curves = Matrix::zeros(SIZE, 1 + splines + TOP - last);
        curves[(0, 0)] = 1.0;
        for x in 1..=last {
            for (j, value) in cubic_b_splines(&knots, x as f64).into_iter().enumerate() {
                curves[(x, 1 + j)] = value;
            }
        }
        (last + 1..SIZE).for_each(|x| curves[(x, splines + x - last)] = 1.0);
        let view = curves.view();
        let fitter = (view.transpose() * view).partial_piv_lu().solve(view.transpose());
        Self { curves, fitter }
    }

    pub fn size(&self) -> usize {
        self.curves.cols()
    }

    pub fn curve(&self, coefficients: &[f64]) -> Vec<f64> {
        self.curves.times(coefficients)
    }

    /// A curve for each column.
    pub fn each_curve(&self, coefficients: &Matrix) -> Matrix {
        let curves = self.curves.view() * coefficients.view();
        Matrix::from_fn(SIZE, coefficients.cols(), |x, j| curves[(x, j)])
    }

    pub fn coefficients(&self, values: &[f64]) -> Vec<f64> {
        let values = faer::ColRef::from_slice(values);
        (&self.fitter * values).iter().copied().collect()
    }

    /// The covariance of the coefficients of a random curve, given that of its values at two ages.
    pub fn covariance(&self, between: impl Fn(usize, usize) -> f64) -> Mat<f64> {
        &self.fitter * Mat::from_fn(SIZE, SIZE, between) * self.fitter.transpose()
    }
}

/// By the recursion of Cox and de Boor.
fn cubic_b_splines(knots: &[f64], z: f64) -> Vec<f64> {
    let mut values: Vec<f64> = knots.windows(2).map(|k| f64::from(k[0] <= z && z < k[1])).collect();
    for degree in 1..=3 {
        let rise = |j: usize| {
            let span = knots[j + degree] - knots[j];
            if span > 0.0 {
                (z - knots[j]) / span
            } else {
                0.0
            }
        };
        let blend = |j: usize| rise(j) * values[j] + (1.0 - rise(j + 1)) * values[j + 1];
        values = (0..values.len() - 1).map(blend).collect();
    }
    values
}

/// Correlations between ages that fall away over a long, a middling and a short distance.
pub(super) static BROAD: LazyLock<Matrix> = LazyLock::new(|| correlations(30.0));
pub(super) static MEDIUM: LazyLock<Matrix> = LazyLock::new(|| correlations(12.0));
pub(super) static LOCAL: LazyLock<Matrix> = LazyLock::new(|| correlations(5.0));

/// An axis up to 100 that gives childhood more room than old age, and sets infancy apart.
pub(super) fn stretched_age(age: f64) -> f64 {
    if age < 1.0 {
        -4.0
    } else {
        100.0 * (age / 100.0).powf(0.7)
    }
}

fn correlations(width: f64) -> Matrix {
    let axis = by_age(|x| stretched_age(x as f64));
    Matrix::from_fn(SIZE, SIZE, |x, y| (-0.5 * ((axis[x] - axis[y]) / width).powi(2)).exp())
}
