//! The period indices of a block of paths.

use super::linear_block::{LinearBlock, DRAWN_AHEAD};
use super::plan::Plan;
use super::process::Process;
use crate::lanes::{Lanes, LANES};
use crate::random::Stream;

/// One path of a process.
pub(super) struct Walker {
    rng: Stream,
    scale: f64,
    state: Vec<f64>,
}

impl Walker {
    pub fn new(process: &Process, scale: f64, mut rng: Stream) -> Self {
        Self { state: process.begin(scale, &mut rng), scale, rng }
    }

    #[inline(always)]
    pub fn advance(&mut self, process: &Process, t: usize, out: &mut [f64]) {
        process.advance(&mut self.state, t, self.scale, &mut self.rng, out);
    }
}

pub(super) enum Periods {
    /// All the paths follow one linear process.
    Together(LinearBlock),
    /// Each path follows its own refit, or a process that is not linear. `ahead` has the indices
    /// in a stretch of years, by year and then index, and `origins` those at the jump-off.
    Apart { walkers: Vec<Walker>, ahead: Vec<Lanes>, origins: Vec<Lanes> },
}

/// How many values of the period indices a path holds at a time.
pub(super) fn drawn_ahead(plan: &Plan) -> usize {
    let indices = plan.motion.central.origin.len();
    indices * (DRAWN_AHEAD / indices).clamp(1, plan.years())
}

impl Periods {
    /// `paths` are the generator and the multiple of sigma of each path from `first`.
    pub fn new(plan: &Plan, first: usize, paths: Vec<(Stream, f64)>) -> Self {
        if let (Process::Linear(process), []) =
            (&plan.motion.central.process, &plan.motion.replicates[..])
        {
            return Self::Together(LinearBlock::new(process, paths));
        }
        let walker =
            |(path, (rng, scale))| Walker::new(&plan.motion.of_path(path).process, scale, rng);
        let walkers = (first..).zip(paths).map(walker).collect();
        let origin = |j| std::array::from_fn(|lane| plan.motion.of_path(first + lane).origin[j]);
        let origins = (0..plan.motion.central.origin.len()).map(origin).collect();
        Self::Apart { walkers, ahead: vec![[0.0; LANES]; drawn_ahead(plan)], origins }
    }

    /// Writes the `indices` of year `t`, which must follow the last call's, and their `changes`
    /// since the jump-off.
    pub fn advance(
        &mut self,
        plan: &Plan,
        first: usize,
        t: usize,
        indices: &mut [Lanes],
        changes: &mut [Lanes],
    ) {
        let motion = &plan.motion.central;
        match (self, &motion.process) {
            (Self::Together(block), Process::Linear(process)) => {
                block.advance(process, t, indices);
                for (j, (index, change)) in indices.iter_mut().zip(changes).enumerate() {
                    let (centre, origin) = (motion.centre[(t, j)], motion.origin[j]);
                    for (index, change) in index.iter_mut().zip(change) {
                        *index += centre;
                        *change = *index - origin;
                    }
                }
            }
            (Self::Together(_), _) => unreachable!("only a linear process is drawn together"),
            (Self::Apart { walkers, ahead, origins }, _) => {
                let (n, years) = (indices.len(), ahead.len() / indices.len());
                if t % years == 0 {
                    draw_stretch(plan, first, t, walkers, ahead);
                }
                indices.copy_from_slice(&ahead[t % years * n..][..n]);
                let starts = indices.as_flattened().iter().zip(origins.as_flattened());
                for (change, (index, origin)) in changes.as_flattened_mut().iter_mut().zip(starts) {
                    *change = index - origin;
                }
            }
        }
    }
}

fn draw_stretch(
    plan: &Plan,
    first: usize,
    from: usize,
    walkers: &mut [Walker],
    ahead: &mut [Lanes],
) {
    let mut deviations = vec![0.0; plan.motion.central.origin.len()];
    for (lane, walker) in walkers.iter_mut().enumerate() {
        let motion = plan.motion.of_path(first + lane);
        for (t, year) in (from..plan.years()).zip(ahead.chunks_exact_mut(deviations.len())) {
            walker.advance(&motion.process, t, &mut deviations);
            for (j, (index, deviation)) in year.iter_mut().zip(&deviations).enumerate() {
                index[lane] = deviation + motion.centre[(t, j)];
            }
        }
    }
}
