//! Log rates, with a rule for cells in which nobody died.

use crate::error::{Error, Result};
use crate::matrix::Matrix;
use crate::simd::ln_in_place;
use crate::surface::Surface;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Zeros {
    /// One death.
    One,
    /// The line between the age's nearest positive rates in time, or the nearest at an end.
    Interpolate,
    Missing,
    Error,
}

/// NaN where a cell is missing or left out.
pub fn log_rates(surface: &Surface, zeros: Zeros) -> Result<Matrix> {
    let mut rates = surface.rates.clone();
    let rows = rates.rows();
    let empty = surface.rates.values().iter().enumerate().filter(|(_, &m)| m == 0.0);
    for (x, t) in empty.map(|(cell, _)| (cell % rows, cell / rows)) {
        rates[(x, t)] = match zeros {
            Zeros::One => surface.counts()?.exposures[(x, t)].recip(),
            Zeros::Interpolate => interpolate(surface, x, t),
            Zeros::Missing => f64::NAN,
            Zeros::Error => {
                let (age, year) = (surface.ages.starts[x], surface.years[t]);
                return Err(Error::ZeroRate { age, year });
            }
        };
    }
    ln_in_place(rates.values_mut());
    Ok(rates)
}

fn interpolate(surface: &Surface, x: usize, t: usize) -> f64 {
    let (rate, years) = (|t: usize| surface.rates[(x, t)], &surface.years);
    let before = (0..t).rev().find(|&s| rate(s) > 0.0);
    let after = (t..years.len()).find(|&s| rate(s) > 0.0);
    match (before, after) {
        (Some(s), Some(u)) => {
            rate(s) + (rate(u) - rate(s)) * (years[t] - years[s]) / (years[u] - years[s])
        }
        (Some(s), None) | (None, Some(s)) => rate(s),
        (None, None) => f64::NAN,
    }
}
