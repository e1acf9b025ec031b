//! How indices stray from their central forecast. Period and cohort indices use the same processes.
//!
//! A process draws from the path's own generator. The order of its draws is part of the stored
//! format.

mod linear;

pub use linear::{Filter, Linear};

use crate::matrix::Matrix;
use crate::random::Stream;

#[derive(Debug, Clone)]
pub enum Process {
    Linear(Linear),
}

impl Process {
    pub fn years(&self) -> usize {
        match self {
            Self::Linear(process) => process.years(),
        }
    }

    /// A new path's state. `scale` is the path's multiple of the estimated sigma.
    pub(crate) fn begin(&self, scale: f64, rng: &mut Stream) -> Vec<f64> {
        match self {
            Self::Linear(process) => process.begin(scale, rng),
        }
    }

    /// Writes the deviations of year `t`, which must follow the last call's.
    #[inline]
    pub(crate) fn advance(
        &self,
        state: &mut [f64],
        t: usize,
        scale: f64,
        rng: &mut Stream,
        out: &mut [f64],
    ) {
        match self {
            Self::Linear(process) => process.advance(state, t, scale, rng, out),
        }
    }

    /// The covariance of the deviations in each year, for closed-form bands.
    pub fn covariances(&self) -> Vec<Matrix> {
        match self {
            Self::Linear(process) => process.covariances(),
        }
    }

    /// Makes the first year a `step` of less than one year.
    pub(super) fn shorten_first_step(&mut self, step: f64) {
        match self {
            Self::Linear(process) => process.shorten_first_step(step),
        }
    }
}
