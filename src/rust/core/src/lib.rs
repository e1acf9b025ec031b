//! The numerics of `leecarter`.
//!
//! Data flow one way: a [`surface::Surface`] of ages by years, a [`models::Fit`], paths of its
//! indices, rates, life tables, bands. Matrices are stored by column, as in R, with ages in rows,
//! and a missing value is NaN.

pub mod accuracy;
pub mod bootstrap;
pub mod error;
pub mod family;
pub mod forecast;
pub mod goodness;
pub mod index;
pub mod life;
mod linalg;
pub mod matrix;
mod minimise;
pub mod models;
mod parallel;
mod random;
mod roots;
mod row;
mod simd;
mod smooth;
mod solver;
mod spline;
pub mod surface;
#[cfg(test)]
mod testing;
pub mod zeros;
