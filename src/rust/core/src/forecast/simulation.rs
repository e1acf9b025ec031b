//! Simulation of all paths together, a year or a few at a time.
//!
//! Only the paths' states and those years' results are in memory, and the caller regains control
//! in between.

use super::paths::{stretch, Batch, Target};
use super::plan::Plan;
use super::quantiles::by_row;
use crate::matrix::Matrix;
use crate::parallel;
use std::collections::VecDeque;

const BATCH: usize = 256;
/// Results recorded in one turn of the threads, where each is cheap.
const CHEAP_RESULTS: usize = 250_000;

pub struct Simulation {
    plan: Plan,
    target: Target,
    threads: usize,
    batches: Vec<Batch>,
    /// The first year not yet simulated.
    year: usize,
    /// Quantiles of the years simulated and not yet asked for.
    waiting: VecDeque<Matrix>,
}

impl Simulation {
    pub fn new(plan: Plan, target: Target, threads: usize) -> Self {
        let batches = parallel::map(plan.paths.div_ceil(BATCH), threads, |batch| {
            Batch::new(&plan, &target, batch * BATCH..plan.paths.min((batch + 1) * BATCH))
        });
        Self { plan, target, threads, batches, year: 0, waiting: VecDeque::new() }
    }

    /// Starting threads can cost as much as a cheap year's work, so such years go together.
    fn years_in_a_turn(&self) -> usize {
        let Self { plan, target, .. } = self;
        if matches!(target, Target::Indices) || target.is_along_line(plan) {
            (CHEAP_RESULTS / (plan.paths * target.rows(plan))).clamp(1, stretch(plan))
        } else {
            1
        }
    }

    /// For each of the next `years`, the results of every batch.
    fn simulate(&mut self, years: usize) -> Vec<Vec<&[f64]>> {
        parallel::for_each(self.batches.iter_mut(), self.threads, |batch| {
            batch.run(&self.plan, &self.target, self.year..self.year + years);
        });
        self.year += years;
        let mut tables = vec![Vec::new(); years];
        for Batch { draws, .. } in &self.batches {
            let parts = draws.chunks_exact(draws.len() / years);
            tables.iter_mut().zip(parts).for_each(|(table, part)| table.push(part));
        }
        tables
    }

    /// The next year's results, with a column for each path.
    pub fn advance(&mut self) -> Matrix {
        Matrix::new(self.target.rows(&self.plan), self.plan.paths, self.simulate(1)[0].concat())
    }

    /// Their quantiles. Every call on one simulation must give the same `probabilities`.
    pub fn advance_to_quantiles(&mut self, probabilities: &[f64]) -> Matrix {
        if self.waiting.is_empty() {
            let (rows, threads) = (self.target.rows(&self.plan), self.threads);
            let years = self.years_in_a_turn().min(self.plan.years() - self.year);
            self.waiting = by_row(&self.simulate(years), rows, probabilities, threads).into();
        }
        self.waiting.pop_front().expect("a turn has at least one year")
    }
}
