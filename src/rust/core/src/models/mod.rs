//! The models. Each is a [`crate::estimate::Model`], and nothing else in the core knows of it.

pub mod adaptive;
pub mod adjust;
pub mod anchored;
pub mod baseline;
mod births;
pub mod coherent;
pub mod cohort;
mod factors;
mod fluctuations;
pub mod functional;
pub mod gapc;
pub mod lee_carter;
mod outliers;
mod parameters;
pub mod period;
mod smooth_bx;
pub mod three_component;

pub use parameters::{CohortEffect, Parameters};

use crate::estimate::{Estimate, Progress, Status};

/// A fit in progress, before it is described as a structure.
type Fit = Estimate<Parameters>;
