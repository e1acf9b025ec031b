//! The numerics of `leecarter`.
//!
//! Data flow one way: a [`surface::Surface`] of ages by years, a [`structure::Structure`], a
//! plan, paths of its indices, rates, life tables, bands. Matrices are stored by column, as in R,
//! with ages in rows, and a missing value is NaN.

pub mod accuracy;
pub mod ages;
pub mod bootstrap;
pub mod error;
pub mod estimate;
pub mod family;
pub mod forecast;
pub mod goodness;
pub mod index;
pub mod lanes;
pub mod life;
mod linalg;
pub mod matrix;
mod minimise;
pub mod models;
mod pace;
pub mod parallel;
pub mod population;
mod random;
mod roots;
mod row;
pub mod scans;
pub mod shocks;
mod simd;
mod smooth;
mod solver;
mod spline;
pub mod structure;
pub mod surface;
#[cfg(test)]
mod testing;
pub mod ungroup;
pub mod values;
pub mod zeros;
