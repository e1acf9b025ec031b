//! A row of a banded matrix, such as a spline's basis or a difference penalty.

/// Weights on consecutive coefficients.
#[derive(Debug, Clone)]
pub(crate) struct Row {
    pub first: usize,
    pub weights: Vec<f64>,
}

impl Row {
    pub fn apply(&self, coefficients: &[f64]) -> f64 {
        self.weights.iter().zip(&coefficients[self.first..]).map(|(w, c)| w * c).sum()
    }

    pub fn entries(&self) -> impl Iterator<Item = (usize, f64)> + '_ {
        (self.first..).zip(self.weights.iter().copied())
    }
}
