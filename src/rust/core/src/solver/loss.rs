//! What a fit minimises: a deviance, as a function of each cell's predictor.

use crate::error::Result;
use crate::family::{initial_exposure, Family};
use crate::goodness::{to_binomial_deviances, to_deviances};
use crate::matrix::Matrix;
use crate::simd::{exp_in_place, ln_in_place};
use crate::surface::{Counts, Surface};

/// Stands for the level of an age with no deaths: a rate of 3e-7, below any that countries record.
const LOWEST_LEVEL: f64 = -15.0;

/// A cell with `w` zero is left out.
#[derive(Debug, Clone)]
pub(crate) struct Loss {
    pub family: Family,
    /// Deaths, or log rates.
    pub y: Matrix,
    /// Person-years, initial exposures in a binomial loss, or weights.
    pub w: Matrix,
}

impl Loss {
    pub fn poisson(counts: &Counts, weights: Option<&Matrix>) -> Self {
        Self::of_deaths(Family::Poisson, counts, weights)
    }

    /// A Poisson or binomial loss. A weight on a cell's log-likelihood is the same as scaling both
    /// of its counts.
    pub fn of_deaths(family: Family, counts: &Counts, weights: Option<&Matrix>) -> Self {
        assert!(family.counts_deaths(), "a normal loss is made from log rates");
        let weigh = |m: &Matrix| weights.map_or_else(|| m.clone(), |w| m.zip_map(w, |v, w| v * w));
        let (y, mut w) = (weigh(&counts.deaths), weigh(&counts.exposures));
        if family == Family::Binomial {
            w = y.zip_map(&w, initial_exposure);
        }
        Self { family, y, w }
    }

    pub fn squares(log_rates: &Matrix, weights: Option<&Matrix>) -> Self {
        let seen = log_rates.map(|y| f64::from(!y.is_nan()));
        Self {
            family: Family::Gaussian,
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
        if self.family.counts_deaths() {
            &self.y
        } else {
            &self.w
        }
    }

    /// The best predictor that is constant in time.
    pub fn age_levels(&self) -> Vec<f64> {
        let weights = self.w.row_sums();
        let totals = match self.family {
            Family::Gaussian => self.y.zip_map(&self.w, |y, w| y * w).row_sums(),
            Family::Poisson | Family::Binomial => self.y.row_sums(),
        };
        let mut levels: Vec<f64> = totals.iter().zip(weights).map(|(y, w)| y / w).collect();
        if self.family == Family::Binomial {
            levels.iter_mut().for_each(|q| *q /= (1.0 - *q).max(f64::EPSILON));
        }
        if self.family.counts_deaths() {
            ln_in_place(&mut levels);
        }
        levels
    }

    /// The predictor that each cell's own data give. Half a death is added, with the exposure that
    /// it would take at the age's level, so that an empty cell has a finite one.
    pub fn observed(&self) -> Matrix {
        if self.family == Family::Gaussian {
            return self.y.clone();
        }
        let half_deaths: Vec<f64> = (self.age_levels().iter())
            .map(|level| 0.5 * (-level.max(LOWEST_LEVEL)).exp())
            .collect();
        let dying = f64::from(self.family == Family::Binomial);
        let mut observed = Matrix::from_fn(self.y.rows(), self.y.cols(), |x, t| {
            let (deaths, exposure) = (self.y[(x, t)], self.w[(x, t)]);
            (deaths + 0.5) / (exposure - dying * deaths + half_deaths[x])
        });
        ln_in_place(observed.values_mut());
        observed
    }

    /// The log-likelihood's first derivative in each cell's predictor, and minus its second.
    pub fn derivatives(&self, eta: &Matrix) -> (Matrix, Matrix) {
        if self.family == Family::Gaussian {
            let errors = self.y.zip_map(eta, |y, eta| y - eta);
            return (errors.zip_map(&self.w, |r, w| r * w), self.w.clone());
        }
        let expected = self.expected(eta);
        let score = self.y.zip_map(&expected, |d, mu| d - mu);
        if self.family == Family::Poisson {
            return (score, expected);
        }
        let variance =
            |mu: f64, lives: f64| if lives > 0.0 { mu * (1.0 - mu / lives) } else { 0.0 };
        (score, expected.zip_map(&self.w, variance))
    }

    /// The expected deaths.
    pub fn expected(&self, eta: &Matrix) -> Matrix {
        let mut expected = eta.clone();
        exp_in_place(expected.values_mut());
        if self.family == Family::Binomial {
            expected.values_mut().iter_mut().for_each(|odds| *odds /= 1.0 + *odds);
        }
        expected.values_mut().iter_mut().zip(self.w.values()).for_each(|(m, w)| *m *= w);
        expected
    }

    /// The deviance, which for log rates is the weighted sum of squares.
    pub fn deviance(&self, eta: &Matrix) -> f64 {
        if self.family == Family::Gaussian {
            let cells = self.y.values().iter().zip(eta.values()).zip(self.w.values());
            return cells.map(|((y, eta), w)| w * (y - eta).powi(2)).sum();
        }
        let mut cells = self.expected(eta);
        if self.family == Family::Binomial {
            to_binomial_deviances(cells.values_mut(), self.y.values(), self.w.values());
        } else {
            to_deviances(cells.values_mut(), self.y.values());
        }
        cells.values().iter().sum()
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
        dispersion.max(f64::from(self.family.counts_deaths()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{assert_close, uniform};

    #[test]
    fn derivatives_are_those_of_the_deviance() {
        let deaths = Matrix::from_column([uniform(1, 6, 1.0, 60.0), vec![0.0, 0.0, 9.0]].concat());
        let exposures =
            Matrix::from_column([uniform(2, 6, 50.0, 900.0), vec![0.0, 7.0, 2.0]].concat());
        let counts = Counts { deaths, exposures };
        let eta = Matrix::from_column(uniform(3, 9, -4.0, 0.5));
        let losses = [
            Loss::poisson(&counts, None),
            Loss::of_deaths(Family::Binomial, &counts, None),
            Loss::squares(&counts.deaths, Some(&counts.exposures.map(|e| e / 900.0))),
        ];
        for loss in losses {
            let (score, information) = loss.derivatives(&eta);
            for x in 0..9 {
                let h = 1e-3;
                let [below, at, above] = [-h, 0.0, h].map(|shift| {
                    let mut moved = eta.clone();
                    moved[(x, 0)] += shift;
                    0.5 * loss.deviance(&moved)
                });
                let numerical = [(below - above) / (2.0 * h), (below - 2.0 * at + above) / (h * h)];
                assert_close(&[score[(x, 0)], information[(x, 0)]], &numerical, 1e-3);
            }
        }
    }
}
