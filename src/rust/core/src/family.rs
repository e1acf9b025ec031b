//! How the data scatter about a model's predictor eta.

use crate::matrix::Matrix;
use crate::surface::Counts;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub enum Family {
    /// Log rates are normal about eta.
    #[default]
    Gaussian,
    /// Deaths are Poisson, with the person-years times exp(eta) as their mean.
    Poisson,
    /// Deaths are binomial among those alive at the start of the year, with logit q = eta.
    Binomial,
}

impl Family {
    /// Whether it describes deaths, whose variance follows from their mean.
    pub fn counts_deaths(self) -> bool {
        self != Self::Gaussian
    }

    /// The initial exposures, if it is binomial.
    pub fn lives(self, counts: &Counts) -> Option<Matrix> {
        (self == Self::Binomial).then(|| counts.deaths.zip_map(&counts.exposures, initial_exposure))
    }

    /// The deaths expected at some log central rates: among the lives if it is binomial, with
    /// q = m / (1 + m / 2), and otherwise in the person-years.
    pub fn expected_deaths(self, counts: &Counts, log_rates: &Matrix) -> Matrix {
        match self.lives(counts) {
            Some(lives) => lives.zip_map(log_rates, |n, log_m| n / ((-log_m).exp() + 0.5)),
            None => counts.exposures.zip_map(log_rates, |e, log_m| e * log_m.exp()),
        }
    }
}

/// Those alive at the start of the year: the person-years, and half a year for each death. That
/// falls short of the deaths where the rate exceeds 2, and all are then taken to have died.
pub fn initial_exposure(deaths: f64, exposure: f64) -> f64 {
    (exposure + 0.5 * deaths).max(deaths)
}
