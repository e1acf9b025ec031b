//! Hyndman and Ullah: each year's log rates are smoothed over age, then reduced to principal
//! components.

use super::{factors, Fit};
use crate::error::Result;
use crate::life::Ages;
use crate::matrix::Matrix;
use crate::smooth::{make_rising, Smoother};
use crate::solver::Loss;
use crate::surface::Surface;

const RISING_FROM: f64 = 65.0;

/// The square root of age, which gives childhood's sharp bends more room. Infancy is left out.
pub(super) fn age_smoother(ages: &Ages) -> (usize, Smoother) {
    let first = usize::from(ages.has_infants());
    let axis: Vec<f64> = ages.middles()[first..].iter().map(|age| age.sqrt()).collect();
    (first, Smoother::new(&axis))
}

pub fn fit(surface: &Surface, components: usize) -> Result<Fit> {
    let loss = Loss::natural(surface)?;
    let (first, smoother) = age_smoother(&surface.ages);
    surface.require_cells(loss.evidence(), 0, first + 2)?;
    let old = surface.ages.below(RISING_FROM);
    let mut curves = Matrix::zeros(loss.y.rows(), loss.y.cols());
    for (t, curve) in curves.columns_mut().enumerate() {
        let (y, w) = (loss.y.column(t), loss.w.column(t));
        // No infant death counts as half of one.
        let infant = if loss.poisson { (y[0].max(0.5) / w[0]).ln() } else { y[0] };
        curve[0] = if w[0] > 0.0 { infant } else { f64::NAN };
        curve[first..].copy_from_slice(&if loss.poisson {
            smoother.smooth_counts(&y[first..], &w[first..])
        } else {
            smoother.smooth_by_reml(&y[first..], &w[first..])
        });
        make_rising(&mut curve[old..], &loss.evidence().column(t)[old..]);
    }
    surface.require_cells(&curves.map(|v| f64::from(v.is_finite())), components + 1, 1)?;
    let (parameters, explained, progress) = factors::least_squares(&curves, None, components)?;
    let dimension = factors::dimension(curves.rows(), curves.cols(), components);
    let details = vec![("smoothed", curves.values().to_vec())];
    Ok(Fit { parameters, explained, dimension, progress, details })
}
