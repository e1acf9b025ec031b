//! Hyndman and Ullah: each year's log rates are smoothed over age, then reduced to principal
//! components.

use super::{factors, Fit};
use crate::error::Result;
use crate::estimate::{Estimate, Model};
use crate::family::Family;
use crate::matrix::Matrix;
use crate::simd::add_scaled;
use crate::smooth::{make_rising, AgeSmoother};
use crate::structure::Structure;
use crate::surface::Surface;

const RISING_FROM: f64 = 65.0;

pub struct Functional {
    pub components: usize,
}

impl Model for Functional {
    fn estimate(&self, surfaces: &[Surface], _: Option<&Structure>) -> Result<Estimate> {
        Ok(fit(&surfaces[0], self.components)?.described(|found| found.structure(Family::Gaussian)))
    }
}

/// Each year is smoothed as a departure from the whole period's curve. That curve holds the sharp
/// features, so a small population's years can be smoothed hard without losing them.
fn fit(surface: &Surface, components: usize) -> Result<Fit> {
    let counts = surface.counts_or_stationary();
    surface.require_cells(&counts.deaths, 0, 3.min(surface.ages.count()))?;
    surface.require_cells(&counts.exposures, components + 1, 0)?;
    let smoother = AgeSmoother::new(&surface.ages);
    let average = smoother.smooth_counts(&counts.deaths.row_sums(), &counts.exposures.row_sums());
    let old = surface.ages.below(RISING_FROM);
    let mut curves = Matrix::zeros(average.len(), surface.years.len());
    for (t, curve) in curves.columns_mut().enumerate() {
        let exposures = counts.exposures.column(t).iter().zip(&average);
        let expected: Vec<f64> = exposures.map(|(exposure, eta)| exposure * eta.exp()).collect();
        curve.copy_from_slice(&smoother.smooth_counts(counts.deaths.column(t), &expected));
        add_scaled(curve, &average, 1.0);
        make_rising(&mut curve[old..], &expected[old..]);
    }
    let (parameters, explained, progress) = factors::least_squares(&curves, None, components)?;
    let dimension = factors::dimension(curves.rows(), curves.cols(), components);
    let details = vec![("smoothed", curves.values().to_vec())];
    Ok(Fit { parameters, explained, dimension, progress, details })
}
