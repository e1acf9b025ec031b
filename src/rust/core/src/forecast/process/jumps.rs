//! A linear process with passing shocks laid over it.
//!
//! One uniform draw a year decides for all the indices, so that a war or a pandemic strikes them
//! together as far as each one's chances allow.

use super::linear::{draw, Linear};
use crate::index::jumps::Shocks;
use crate::matrix::Matrix;
use crate::random::Stream;
use rand::Rng;

#[derive(Debug, Clone, Copy)]
pub struct Exposure {
    pub shocks: Shocks,
    /// The chance that the last observed year had a shock.
    pub last_chance: f64,
}

#[derive(Debug, Clone)]
pub struct Jumps {
    pub linear: Linear,
    /// `None` for an index that has no shocks.
    pub indices: Vec<Option<Exposure>>,
    /// A root of the correlations between the sizes of a year's shocks.
    pub root: Matrix,
}

impl Jumps {
    /// A new path's state: the linear process's, then for each index 1 if it is in a shock, then
    /// room for the sizes.
    pub(super) fn begin(&self, scale: f64, rng: &mut Stream) -> Vec<f64> {
        let mut state = self.linear.begin(scale, rng);
        let luck: f64 = rng.random();
        let struck = |index: &Option<Exposure>| index.is_some_and(|index| luck < index.last_chance);
        state.extend(self.indices.iter().map(|index| f64::from(struck(index))));
        state.resize(state.len() + self.indices.len(), 0.0);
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
        let n = self.indices.len();
        let (state, own) = state.split_at_mut(state.len() - 2 * n);
        let (struck, sizes) = own.split_at_mut(n);
        self.linear.advance(state, t, scale, rng, out);
        let (luck, gap) = (rng.random::<f64>(), self.linear.shock_size(t).powi(2));
        for (struck, index) in struck.iter_mut().zip(&self.indices) {
            let chance = index.map_or(0.0, |index| index.shocks.chances(gap)[*struck as usize]);
            *struck = f64::from(luck < chance);
        }
        if struck.contains(&1.0) {
            draw(&self.root, 1.0, rng, sizes);
            for (i, index) in self.indices.iter().enumerate() {
                if let Some(Exposure { shocks, .. }) = index {
                    out[i] += struck[i] * (shocks.mean + shocks.sd * sizes[i]);
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{assert_close, generator};

    #[test]
    fn shocks_come_by_their_chain_strike_together_and_leave_no_trace() {
        let exposure = |mean| {
            let shocks = Shocks { onset: 0.1, persistence: 0.7, mean, sd: 2.0 };
            Some(Exposure { shocks, last_chance: 0.5 })
        };
        let process = Jumps {
            linear: Linear::walks(&[0.0; 3], 2),
            indices: vec![exposure(20.0), exposure(-20.0), None],
            root: Matrix::diagonal(&[1.0; 3]),
        };
        let (mut rng, mut out) = (generator(1), [0.0; 3]);
        let mut sizes = [Vec::new(), Vec::new()];
        for _ in 0..10_000 {
            let mut state = process.begin(1.0, &mut rng);
            for (t, sizes) in sizes.iter_mut().enumerate() {
                process.advance(&mut state, t, 1.0, &mut rng, &mut out);
                assert_eq!((out[0] > 0.0, out[2]), (out[1] < 0.0, 0.0));
                sizes.extend((out[0] != 0.0).then_some(out[0]));
            }
        }
        let shares = [0, 1].map(|t| sizes[t].len() as f64 / 10_000.0);
        assert_close(&shares, &[0.4, 0.4 * 0.7 + 0.6 * 0.1], 0.015);
        let squares: f64 = sizes[1].iter().map(|size| (size - 20.0).powi(2)).sum();
        assert_close(&[squares / sizes[1].len() as f64], &[4.0], 0.3);
    }
}
