//! The models. Each turns surfaces into a [`Fit`]; nothing later needs to know which made it.

pub mod adaptive;
pub mod adjust;
pub mod baseline;
pub mod coherent;
pub mod cohort;
mod factors;
pub mod functional;
pub mod lee_carter;
pub mod period;
mod smooth_bx;
pub mod three_component;

use crate::error::{Error, Result};
use crate::matrix::Matrix;
use crate::solver::predictor::log_sum;
pub use crate::solver::{Progress, Status};
use crate::surface::Surface;

#[derive(Debug, Clone)]
pub enum Model {
    LeeCarter(lee_carter::Spec),
    Cohort(cohort::Spec),
    Functional { components: usize },
    ThreeComponent { smoothness: f64 },
    Coherent(lee_carter::Spec),
    Baseline(baseline::Spec),
    Adaptive,
}

/// b0(x) g(t - x), for the consecutive birth years from `first`.
#[derive(Debug, Clone)]
pub struct CohortEffect {
    pub loading: Vec<f64>,
    pub first: f64,
    pub index: Vec<f64>,
}

/// With one column in `ax`, log m = ax + bx kt'. With several, m is the sum over columns of
/// exp(ax + bx kt'), except in a coherent fit, where they belong to its populations.
#[derive(Debug, Clone, Default)]
pub struct Parameters {
    pub ax: Matrix,
    pub bx: Matrix,
    pub kt: Matrix,
    pub cohort: Option<CohortEffect>,
}

#[derive(Debug, Clone, Default)]
pub struct Fit {
    pub parameters: Parameters,
    /// The share of the loss about each age's level that the model removes.
    pub explained: f64,
    /// The effective number of free parameters.
    pub dimension: f64,
    pub progress: Progress,
    /// What else the model has to report, by name.
    pub details: Vec<(&'static str, Vec<f64>)>,
}

impl CohortEffect {
    /// Beyond the estimated cohorts, g continues at its average slope.
    fn at(&self, born: f64) -> f64 {
        let last = self.index.len() - 1;
        let position = (born - self.first).clamp(0.0, last as f64);
        let slope = (self.index[last] - self.index[0]) / last as f64;
        self.index[position as usize] + slope * (born - self.first - position)
    }
}

impl Parameters {
    pub fn log_rates(&self, ages: &[f64], years: &[f64]) -> Matrix {
        let mut log_rates = self.period_log_rates();
        if let Some(cohort) = &self.cohort {
            for (column, year) in log_rates.columns_mut().zip(years) {
                for ((eta, age), loading) in column.iter_mut().zip(ages).zip(&cohort.loading) {
                    *eta += loading * cohort.at(year - age);
                }
            }
        }
        log_rates
    }

    pub fn period_log_rates(&self) -> Matrix {
        let term = |j: usize| {
            let mut eta = if self.ax.cols() == 1 {
                self.bx.times_transposed(&self.kt)
            } else {
                self.bx.slice(j..j + 1).times_transposed(&self.kt.slice(j..j + 1))
            };
            eta.columns_mut().for_each(|eta| crate::simd::add_scaled(eta, self.ax.column(j), 1.0));
            eta
        };
        log_sum((0..self.ax.cols()).map(term).collect())
    }
}

impl Model {
    /// `start` is a fit of the same model to similar data, from which iterations may begin.
    pub fn fit(&self, surfaces: &[Surface], start: Option<&Parameters>) -> Result<Fit> {
        let surface = &surfaces[0];
        if surface.years.len() > 1 {
            surfaces.iter().try_for_each(Surface::require_change)?;
        }
        let fit = match self {
            Self::LeeCarter(spec) => lee_carter::fit(surface, spec, start),
            Self::Cohort(spec) => cohort::fit(surface, spec, start),
            Self::Functional { components } => functional::fit(surface, *components),
            Self::ThreeComponent { smoothness } => three_component::fit(surface, *smoothness),
            Self::Coherent(spec) => coherent::fit(surfaces, spec),
            Self::Adaptive => adaptive::fit(surface),
            Self::Baseline(spec) => baseline::fit(surface, spec),
        }?;
        let Parameters { ax, bx, kt, .. } = &fit.parameters;
        let finite = ax.is_finite() && bx.is_finite() && kt.is_finite();
        finite.then_some(fit).ok_or(Error::Breakdown("the fit"))
    }
}
