//! One path's draw of the [`Residuals`]: its lasting departure from the model, and counting noise.

use super::residuals::Residuals;
use crate::models::adaptive::FADE;
use crate::random::{normal, Stream};
use crate::simd::{add_scaled, dispatch, exp};
use rand::Rng;
use rand_distr::ChiSquared;

/// The variances are themselves uncertain, so departures are Student's t with this many degrees.
const TAIL_DEGREES: f64 = 7.0;

pub(crate) struct Departure {
    rng: Stream,
    scale: f64,
    /// For each factor: its part in the starting level, the walk so far, and the slope.
    factors: Vec<[f64; 3]>,
}

impl Departure {
    pub fn new(residuals: &Residuals, mut rng: Stream) -> Self {
        let chi = ChiSquared::new(TAIL_DEGREES).map_or(TAIL_DEGREES, |chi| rng.sample(chi));
        let scale = ((TAIL_DEGREES - 2.0) / chi).sqrt();
        let factor = |_| [normal(&mut rng), 0.0, scale * normal(&mut rng)];
        Self { factors: (0..residuals.root.cols()).map(factor).collect(), scale, rng }
    }

    /// Turns the model's `rates` for year `t`, which must follow the last call's, into observed ones.
    pub fn disturb(
        &mut self,
        residuals: &Residuals,
        t: usize,
        scratch: &mut Vec<f64>,
        rates: &mut [f64],
    ) {
        let ages = residuals.shift.len();
        scratch.resize(2 * ages, 0.0);
        let (departure, field) = scratch.split_at_mut(ages);
        departure.copy_from_slice(&residuals.shift);
        self.factors.iter_mut().for_each(|factor| factor[1] += self.scale * normal(&mut self.rng));
        let reach = FADE * (1.0 - FADE.powi(t as i32 + 1)) / (1.0 - FADE);
        for (part, (spreads, weight)) in residuals.spreads.iter().zip([1.0, 1.0, reach]).enumerate()
        {
            field.fill(0.0);
            for (pattern, factor) in residuals.root.columns().zip(&self.factors) {
                add_scaled(field, pattern, weight * factor[part]);
            }
            departure.iter_mut().zip(&*field).zip(spreads).for_each(|((d, f), s)| *d += f * s);
        }
        field.fill_with(|| normal(&mut self.rng));
        dispatch!(observe(rates, departure, field, &residuals.exposures));
    }
}

/// The square root of a Poisson count is nearly normal with variance 1/4, which gives the right
/// skew. A count is never less than half of one death, or of those expected, so that rates keep
/// a logarithm.
#[inline(always)]
fn observe<const FMA: bool>(
    rates: &mut [f64],
    departure: &[f64],
    normals: &[f64],
    exposures: &[f64],
) {
    for (((rate, &departure), z), exposure) in
        rates.iter_mut().zip(departure).zip(normals).zip(exposures)
    {
        let expected = *rate * exp::<FMA>(departure) * exposure;
        let root = ((expected - 0.25).max(0.0).sqrt() + 0.5 * z).max(0.0);
        *rate = (root * root).max(0.5 * expected.min(1.0)) / exposure;
    }
}
