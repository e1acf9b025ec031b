//! A linear process whose shocks have GARCH(1, 1) variances, and constant correlations.

use super::linear::{draw, Linear};
use crate::index::garch::Recursion;
use crate::random::Stream;

#[derive(Debug, Clone, Copy)]
pub struct Volatility {
    /// The variance of the first year's shock, which is the one that the linear process has.
    pub first: f64,
    pub recursion: Recursion,
}

#[derive(Debug, Clone)]
pub struct Garch {
    pub linear: Linear,
    /// `None` for an index whose variance is constant.
    pub indices: Vec<Option<Volatility>>,
}

impl Garch {
    /// A new path's state: the linear process's, then each index's variance.
    pub(super) fn begin(&self, scale: f64, rng: &mut Stream) -> Vec<f64> {
        let mut state = self.linear.begin(scale, rng);
        state.extend(self.indices.iter().map(|index| index.map_or(0.0, |index| index.first)));
        state
    }

    pub(super) fn advance(
        &self,
        state: &mut [f64],
        t: usize,
        scale: f64,
        rng: &mut Stream,
        out: &mut [f64],
    ) {
        let (state, variances) = state.split_at_mut(state.len() - self.indices.len());
        // The path's scale stays out of the recursion, where it could make the variance explode.
        draw(&self.linear.shocks, 1.0, rng, out);
        for ((shock, variance), index) in out.iter_mut().zip(variances).zip(&self.indices) {
            if let Some(Volatility { first, recursion }) = index {
                *shock *= (*variance / first).sqrt();
                *variance = recursion.next(*variance, *shock * *shock);
            }
            *shock *= scale * self.linear.shock_size(t);
        }
        self.linear.respond(state, t, out);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{assert_close, generator};

    #[test]
    fn variances_return_to_their_long_run_value_and_follow_large_shocks() {
        let recursion = Recursion { omega: 0.4, alpha: 0.3, beta: 0.3 };
        let process = Garch {
            linear: Linear::walks(&[2.0, 2.0], 3),
            indices: vec![Some(Volatility { first: 4.0, recursion }), None],
        };
        let (mut rng, mut out) = (generator(1), [0.0; 2]);
        let mut means = [0.0; 3];
        for _ in 0..40_000 {
            let mut state = process.begin(0.5, &mut rng);
            let [first, second, third] = [0, 1, 2].map(|t| {
                process.advance(&mut state, t, 0.5, &mut rng, &mut out);
                out.map(|deviation| 2.0 * deviation)
            });
            means[0] += third[0].powi(2) / 40_000.0;
            means[1] += third[1].powi(2) / 40_000.0;
            means[2] += (first[0] * (second[0] - first[0])).powi(2) / 40_000.0;
        }
        // The last is 4 (0.4 + 0.3 * 3 * 4 + 0.3 * 4), where independent shocks would give 4 * 2.8.
        let exact = [4.0 + 2.8 + 2.08, 12.0, 20.8];
        assert_close(&[0, 1, 2].map(|i| means[i] / exact[i]), &[1.0; 3], 0.06);
    }
}
