//! Fitting a predictor eta(x, t) by the likelihood of a [`Family`](crate::family::Family).
//!
//! The predictor is the log rate, except in a binomial fit, where it is logit q.

pub(crate) mod alternate;
pub(crate) mod flat;
mod linear;
mod loss;
pub(crate) mod newton;
pub(crate) mod predictor;
mod system;

pub(crate) use loss::Loss;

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
