//! Fitting a predictor eta(x, t), the log rate, by Poisson likelihood or weighted least squares.

pub(crate) mod alternate;
pub(crate) mod newton;
pub(crate) mod predictor;
mod system;

use crate::error::Result;
use crate::matrix::Matrix;
use crate::simd::{exp_in_place, ln_in_place};
use crate::surface::{Counts, Surface};

#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub enum Status {
    #[default]
    Converged,
    /// The likelihood keeps rising as parameters grow without bound.
    Unbounded,
    IterationLimit,
}

#[derive(Debug, Clone, Copy, Default)]
pub struct Progress {
    pub status: Status,
    pub iterations: usize,
}

/// A cell with `w` zero is left out.
#[derive(Debug, Clone)]
pub(crate) struct Loss {
    pub poisson: bool,
    /// Deaths, or log rates.
    pub y: Matrix,
    /// Exposures, or weights.
    pub w: Matrix,
}

impl Loss {
    /// A weight on a cell's log-likelihood is the same as scaling both of its counts.
    pub fn poisson(counts: &Counts, weights: Option<&Matrix>) -> Self {
        let weigh = |m: &Matrix| weights.map_or_else(|| m.clone(), |w| m.zip_map(w, |v, w| v * w));
        Self { poisson: true, y: weigh(&counts.deaths), w: weigh(&counts.exposures) }
    }

    pub fn squares(log_rates: &Matrix, weights: Option<&Matrix>) -> Self {
        let seen = log_rates.map(|y| f64::from(!y.is_nan()));
        Self {
            poisson: false,
            y: log_rates.map(|y| if y.is_nan() { 0.0 } else { y }),
            w: weights.map_or_else(|| seen.clone(), |w| seen.zip_map(w, |s, w| s * w)),
        }
    }

    /// Poisson where there are counts, else squares of the positive rates' logarithms.
    pub fn natural(surface: &Surface) -> Result<Self> {
        Ok(match &surface.counts {
            Some(counts) => Self::poisson(counts, None),
            None => Self::squares(
                &crate::zeros::log_rates(surface, crate::zeros::Zeros::Missing)?,
                None,
            ),
        })
    }

    /// Positive in the cells that pin the predictor down.
    pub fn evidence(&self) -> &Matrix {
        if self.poisson {
            &self.y
        } else {
            &self.w
        }
    }

    /// The best predictor that is constant in time.
    pub fn age_levels(&self) -> Vec<f64> {
        let weights = self.w.row_sums();
        let totals = if self.poisson {
            self.y.row_sums()
        } else {
            self.y.zip_map(&self.w, |y, w| y * w).row_sums()
        };
        let mut levels: Vec<f64> = totals.iter().zip(weights).map(|(y, w)| y / w).collect();
        if self.poisson {
            ln_in_place(&mut levels);
        }
        levels
    }

    /// The log-likelihood's first derivative in each cell's predictor, and minus its second.
    pub fn derivatives(&self, eta: &Matrix) -> (Matrix, Matrix) {
        if self.poisson {
            let expected = self.expected(eta);
            (self.y.zip_map(&expected, |d, mu| d - mu), expected)
        } else {
            (self.y.zip_map(eta, |y, eta| y - eta).zip_map(&self.w, |r, w| r * w), self.w.clone())
        }
    }

    fn expected(&self, eta: &Matrix) -> Matrix {
        let mut expected = eta.clone();
        exp_in_place(expected.values_mut());
        expected.values_mut().iter_mut().zip(self.w.values()).for_each(|(m, w)| *m *= w);
        expected
    }

    /// The Poisson deviance, or the weighted sum of squares.
    pub fn deviance(&self, eta: &Matrix) -> f64 {
        if self.poisson {
            let mut cells = self.expected(eta);
            crate::goodness::to_deviances(cells.values_mut(), self.y.values());
            cells.values().iter().sum()
        } else {
            let cells = self.y.values().iter().zip(eta.values()).zip(self.w.values());
            cells.map(|((y, eta), w)| w * (y - eta).powi(2)).sum()
        }
    }

    pub fn deviance_of_levels(&self) -> f64 {
        // An age with no deaths has a rate of zero, for which any tiny one serves.
        let levels: Vec<f64> = self.age_levels().iter().map(|level| level.max(-100.0)).collect();
        self.deviance(&Matrix::new(self.y.rows(), self.y.cols(), levels.repeat(self.y.cols())))
    }

    /// The share of the deviance about the age levels that `eta` removes.
    pub fn explained(&self, eta: &Matrix) -> f64 {
        1.0 - self.deviance(eta) / self.deviance_of_levels()
    }

    /// Deviance per degree of freedom, and for counts at least 1.
    pub fn dispersion(&self, eta: &Matrix, parameters: f64) -> f64 {
        let cells = self.w.values().iter().filter(|&&w| w > 0.0).count() as f64;
        let dispersion = self.deviance(eta) / (cells - parameters).max(1.0);
        dispersion.max(f64::from(self.poisson))
    }
}
