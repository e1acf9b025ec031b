//! From a fertility forecast's indices to its rates.
//!
//! The first index is g = log((F - lower) / (upper - F)), for the total fertility rate F, so every
//! path keeps F between those bounds. Rates move from the jump-off along their loadings. Any that
//! falls below zero is set to zero, and the rest are scaled so that they still add up to F.

use crate::forecast::target::{Target, Year};
use crate::lanes::{read_lane, Lanes, LANES};
use crate::matrix::Matrix;
use crate::simd::dot;

/// The bounds of the total fertility rate. As a target, it records that rate.
#[derive(Debug, Clone, Copy)]
pub struct Bounds {
    pub lower: f64,
    pub upper: f64,
}

impl Bounds {
    pub fn index(&self, total: f64) -> f64 {
        ((total - self.lower) / (self.upper - total)).ln()
    }

    pub fn total(&self, index: f64) -> f64 {
        self.lower + (self.upper - self.lower) / (1.0 + (-index).exp())
    }
}

impl Target for Bounds {
    fn rows(&self) -> usize {
        1
    }

    fn record(&self, year: &Year, _: &mut [Lanes], out: &mut [Lanes]) {
        out[0] = year.outcomes[0].indices[0].map(|index| self.total(index));
    }
}

/// As a target, it records the rates of the first plan.
#[derive(Debug, Clone)]
pub struct Schedules {
    pub bounds: Bounds,
    pub widths: Vec<f64>,
    /// The rates at the jump-off.
    pub base: Vec<f64>,
    /// Ages by indices. Weighted by `widths`, the first column sums to 1 and the others to 0.
    pub loadings: Matrix,
    /// The indices at the jump-off.
    pub origin: Vec<f64>,
}

impl Schedules {
    pub(super) fn rates(&self, indices: &[Lanes], rates: &mut [Lanes]) {
        let total = indices[0].map(|index| self.bounds.total(index));
        let start = dot(&self.base, &self.widths);
        let others = indices.iter().zip(&self.origin).skip(1);
        let changes: Vec<Lanes> = std::iter::once(total.map(|total| total - start))
            .chain(others.map(|(index, origin)| index.map(|value| value - origin)))
            .collect();
        let mut sum = [0.0; LANES];
        for (x, rate) in rates.iter_mut().enumerate() {
            *rate = [self.base[x]; LANES];
            for (j, change) in changes.iter().enumerate() {
                let loading = self.loadings[(x, j)];
                rate.iter_mut().zip(change).for_each(|(rate, change)| *rate += loading * change);
            }
            *rate = rate.map(|rate| rate.max(0.0));
            sum.iter_mut().zip(&*rate).for_each(|(sum, rate)| *sum += self.widths[x] * rate);
        }
        let scale: Lanes = std::array::from_fn(|l| total[l] / sum[l].max(f64::MIN_POSITIVE));
        for rate in rates {
            rate.iter_mut().zip(&scale).for_each(|(rate, scale)| *rate *= scale);
        }
    }

    /// The rates, by age and year, at `indices`, which are years by indices.
    pub fn at(&self, indices: &Matrix) -> Matrix {
        let mut found = Matrix::zeros(self.base.len(), indices.rows());
        let mut rates = vec![[0.0; LANES]; self.base.len()];
        for (t, column) in found.columns_mut().enumerate() {
            let year: Vec<Lanes> = indices.row(t).iter().map(|&index| [index; LANES]).collect();
            self.rates(&year, &mut rates);
            read_lane(&rates, 0, column);
        }
        found
    }
}

impl Target for Schedules {
    fn rows(&self) -> usize {
        self.base.len()
    }

    fn record(&self, year: &Year, _: &mut [Lanes], out: &mut [Lanes]) {
        self.rates(&year.outcomes[0].indices, out);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{assert_close, uniform};

    #[test]
    fn any_indices_give_rates_that_are_not_negative_and_add_up_within_the_bounds() {
        let schedules = Schedules {
            bounds: Bounds { lower: 0.5, upper: 4.0 },
            widths: vec![5.0; 3],
            base: vec![0.02, 0.2, 0.08],
            loadings: Matrix::new(3, 2, vec![0.15, 0.1, -0.05, -0.1, 0.0, 0.1]),
            origin: vec![0.0, 0.3],
        };
        let indices = Matrix::new(200, 2, uniform(1, 400, -30.0, 30.0));
        for (t, rates) in schedules.at(&indices).columns().enumerate() {
            let total = schedules.bounds.total(indices[(t, 0)]);
            assert!(rates.iter().all(|&rate| rate >= 0.0) && (0.5..=4.0).contains(&total));
            assert_close(&[5.0 * rates.iter().sum::<f64>()], &[total], 1e-12);
        }
        let jump_off = Matrix::new(1, 2, vec![schedules.bounds.index(1.5), 0.3]);
        assert_close(schedules.at(&jump_off).values(), &schedules.base, 1e-12);
    }
}
