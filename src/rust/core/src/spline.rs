//! Cubic B-splines on evenly spaced knots, and differences of their coefficients.

use crate::row::Row;

#[derive(Debug, Clone, Copy)]
pub(crate) struct Spline {
    pub from: f64,
    pub to: f64,
    pub segments: usize,
}

impl Spline {
    pub fn size(&self) -> usize {
        self.segments + 3
    }

    pub fn spacing(&self) -> f64 {
        (self.to - self.from) / self.segments as f64
    }

    /// The point near which each coefficient gives the curve's value.
    pub fn centres(&self) -> Vec<f64> {
        (0..self.size()).map(|i| self.from + (i as f64 - 1.0) * self.spacing()).collect()
    }

    /// The curve at `z`. Beyond the ends it continues as a line, or is held level.
    pub fn row(&self, z: f64, continue_line: bool) -> Row {
        let position = (z - self.from) / self.spacing();
        let inside = position.clamp(0.0, self.segments as f64);
        let first = (inside as usize).min(self.segments - 1);
        let (u, v) = (inside - first as f64, 1.0 + first as f64 - inside);
        let middle = |s: f64| (3.0 * s.powi(3) - 6.0 * s * s + 4.0) / 6.0;
        let middle_slope = |s: f64| 1.5 * s * s - 2.0 * s;
        let values = [v.powi(3) / 6.0, middle(u), middle(v), u.powi(3) / 6.0];
        let slopes = [-0.5 * v * v, middle_slope(u), -middle_slope(v), 0.5 * u * u];
        let beyond = if continue_line { position - inside } else { 0.0 };
        Row { first, weights: values.iter().zip(slopes).map(|(b, s)| b + beyond * s).collect() }
    }
}

/// `pattern` at every place where it fits among the first `size` coefficients.
pub(crate) fn sliding(pattern: &[f64], size: usize) -> Vec<Row> {
    (0..=size - pattern.len()).map(|first| Row { first, weights: pattern.to_vec() }).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::uniform;

    #[test]
    fn a_line_is_reproduced_inside_and_beyond_the_knots() {
        let spline = Spline { from: 10.0, to: 50.0, segments: 7 };
        for z in uniform(1, 100, -20.0, 90.0) {
            assert!((spline.row(z, true).apply(&spline.centres()) - z).abs() < 1e-10);
            assert!(
                (spline.row(z, false).apply(&spline.centres()) - z.clamp(10.0, 50.0)).abs() < 1e-10
            );
        }
    }
}
