//! Damped Newton steps on all parameters at once, with penalties and linear constraints.
//!
//! A product of parameters makes the likelihood's ridges curve. Each step is therefore bent by a
//! second solve that cancels its second-order effect on the log rates (geodesic acceleration).

use super::predictor::{BlockId, Factor, Predictor};
use super::system::{diagonal_scale, Factored, Linearised};
use super::{Loss, Progress, Status};
use crate::matrix::{largest_magnitude, Matrix};
use crate::row::Row;
use crate::simd::{add_scaled, dot};

// None of these constants comes from a paper. Each says what it guards.

/// Converged once a nearly undamped step would lower the deviance by less than this, which leaves
/// an estimate about 3e-5 of its standard error from the optimum.
pub(super) const TOLERANCE: f64 = 1e-9;
/// Or by less than this share of it: a sum of some thousands of cells is rounded by about as much.
const RELATIVE_TOLERANCE: f64 = 1e-12;
/// Log rates are about 10 in size. A product of 20 times that, a margin set by trial, only
/// cancels another or runs to zero.
const RUNAWAY: f64 = 200.0;
/// A rate of 1e-11 is a millionth of the lowest that countries record. A fit gets here when it
/// can push empty cells toward zero for ever.
const VANISHED_LOG_RATE: f64 = -25.0;
/// The width over which a ceiling sets in, so that a penalty has a second derivative. Set by
/// trial: a hundredth of it moves three-component log rates by up to 0.02, ten times it by 0.4.
const SOFTNESS: f64 = 0.01;
/// Set by trial. It only ends fits that creep along a ridge.
const MOST_ITERATIONS: usize = 300;

// Damping is the share of the Hessian's diagonal that is added to it, as in Marquardt's method.
// Its values and factors were set by trial. They choose the way to an optimum, not its place:
// a first damping 100 times as large moves three-component log rates by under 1e-6.

/// Starts are usually close, so the first step is nearly Newton's own.
const FIRST_DAMPING: f64 = 1e-6;
/// Some hundreds of times the rounding of the diagonal, so that it still has an effect.
const LEAST_DAMPING: f64 = 1e-13;
/// Under heavier damping than this, a short step on a flat ridge does not show an optimum.
const SLIGHT_DAMPING: f64 = 1e-9;
/// A step is then 1e-8 of what the gradient asks for. If that does not help, none will.
const MOST_DAMPING: f64 = 1e8;
/// The factors on the damping after a whole step, a Hessian that is not positive definite, and a
/// search that finds nothing.
const AFTER_SUCCESS: f64 = 0.1;
const AFTER_INDEFINITE: f64 = 10.0;
const AFTER_FAILURE: f64 = 30.0;
/// The shares of a step that a search tries. Each costs far less than a new factorisation.
const STEP_LENGTHS: [f64; 6] = [1.0, 0.5, 0.25, 0.1, 0.03, 0.01];

/// Adds `weight` times the square of each row's value to the deviance.
#[derive(Debug, Clone)]
pub(crate) struct Penalty {
    pub block: BlockId,
    pub rows: Vec<Row>,
    pub weight: f64,
    /// If given, only the excess over this counts.
    pub ceiling: Option<f64>,
}

impl Penalty {
    fn at(&self, value: f64) -> [f64; 3] {
        let (excess, slope, bend) = self.ceiling.map_or((value, 1.0, 0.0), |ceiling| {
            let z = (value - ceiling) / SOFTNESS;
            let slope = (1.0 + (-z).exp()).recip();
            (
                SOFTNESS * (z.max(0.0) + (-z.abs()).exp().ln_1p()),
                slope,
                slope * (1.0 - slope) / SOFTNESS,
            )
        });
        [excess * excess, excess * slope, slope * slope + excess * bend].map(|v| self.weight * v)
    }
}

/// Steps in a block stay orthogonal to this.
#[derive(Debug, Clone)]
pub(crate) enum Normal {
    /// The block keeps its sum.
    Ones,
    Given(Vec<f64>),
    /// The present coefficients of a block.
    Block(BlockId),
}

pub(crate) struct Problem<'a> {
    pub loss: &'a Loss,
    pub penalties: Vec<Penalty>,
    pub constraints: Vec<(BlockId, Normal)>,
    pub most_iterations: usize,
}

/// A predictor with its log rates and penalised deviance.
struct Point {
    predictor: Predictor,
    log_rates: Matrix,
    objective: f64,
}

/// The quadratic approximation about a point.
struct Local<'a> {
    linear: Linearised<'a>,
    score: Matrix,
    information: Matrix,
    gradient: Vec<f64>,
    normals: Vec<Vec<f64>>,
    /// The diagonal of the data's expected information.
    scale: Vec<f64>,
}

enum Outcome {
    Moved(Point),
    Arrived(Point),
    Stuck,
}

impl<'a> Problem<'a> {
    pub fn new(loss: &'a Loss, constraints: Vec<(BlockId, Normal)>) -> Self {
        Self { loss, penalties: Vec::new(), constraints, most_iterations: MOST_ITERATIONS }
    }

    pub fn solve(&self, predictor: &mut Predictor) -> Progress {
        let mut point = self.evaluate(predictor.clone());
        let mut progress = Progress { status: Status::IterationLimit, iterations: 0 };
        let mut damping = FIRST_DAMPING;
        while progress.iterations < self.most_iterations
            && progress.status == Status::IterationLimit
        {
            progress.iterations += 1;
            match self.iterate(&point, &mut damping) {
                Outcome::Moved(next) => point = next,
                Outcome::Arrived(next) => (point, progress.status) = (next, Status::Converged),
                Outcome::Stuck => break,
            }
            if has_run_away(&point.predictor) {
                progress.status = Status::Unbounded;
            }
        }
        if self.loss.family.counts_deaths() && has_vanished(&point.log_rates, &self.loss.w) {
            progress.status = Status::Unbounded;
        }
        *predictor = point.predictor;
        progress
    }

    /// Each row's block, and its penalty with half that penalty's first and second derivatives.
    fn penalised_rows<'b>(
        &'b self,
        predictor: &'b Predictor,
    ) -> impl Iterator<Item = (BlockId, &'b Row, [f64; 3])> {
        self.penalties.iter().flat_map(move |penalty| {
            let coefficients = &predictor[penalty.block].coefficients;
            penalty
                .rows
                .iter()
                .map(move |row| (penalty.block, row, penalty.at(row.apply(coefficients))))
        })
    }

    fn evaluate(&self, predictor: Predictor) -> Point {
        let log_rates = predictor.log_rates();
        let penalty: f64 = self.penalised_rows(&predictor).map(|(_, _, [cost, ..])| cost).sum();
        Point { objective: self.loss.deviance(&log_rates) + penalty, predictor, log_rates }
    }

    fn moved(&self, point: &Point, step: &[f64]) -> Point {
        let mut predictor = point.predictor.clone();
        predictor.advance(step);
        self.evaluate(predictor)
    }

    fn approximate<'b>(&self, point: &'b Point) -> Local<'b> {
        let linear = Linearised::new(&point.predictor, &point.log_rates);
        let (score, information) = self.loss.derivatives(&point.log_rates);
        let mut gradient = linear.pull_back(score.values());
        for (block, row, [_, slope, _]) in self.penalised_rows(&point.predictor) {
            let at = linear.layout.start(block) + row.first;
            add_scaled(&mut gradient[at..], &row.weights, -slope);
        }
        let normals = self.normals(&point.predictor);
        Local { linear, score, information, gradient, normals, scale: Vec::new() }
    }

    /// Each constraint's normal, among the stacked coefficients.
    pub(super) fn normals(&self, predictor: &Predictor) -> Vec<Vec<f64>> {
        let layout = predictor.layout();
        let normal = |(block, normal): &(BlockId, Normal)| {
            let mut stacked = vec![0.0; layout.size()];
            let own = &mut stacked[layout.range(*block)];
            match normal {
                Normal::Ones => own.fill(1.0),
                Normal::Given(weights) => own.copy_from_slice(weights),
                Normal::Block(other) => own.copy_from_slice(&predictor[*other].coefficients),
            }
            stacked
        };
        self.constraints.iter().map(normal).collect()
    }

    fn hessian(&self, point: &Point, local: &mut Local, exact: bool) -> Matrix {
        let score = exact.then(|| local.score.values());
        let mut hessian = local.linear.hessian(local.information.values(), score);
        local.scale = diagonal_scale(&hessian);
        for (block, row, [.., curvature]) in self.penalised_rows(&point.predictor) {
            let at = local.linear.layout.start(block);
            for (j, weight) in row.entries() {
                let column = &mut hessian.column_mut(at + j)[at + row.first..];
                add_scaled(column, &row.weights, curvature * weight);
            }
        }
        hessian
    }

    /// Uses the exact Hessian where it is positive definite, and its expectation elsewhere.
    fn iterate(&self, point: &Point, damping: &mut f64) -> Outcome {
        let mut local = self.approximate(point);
        let mut exact = true;
        let mut hessian = self.hessian(point, &mut local, exact);
        while *damping < MOST_DAMPING {
            let Some(factored) = Factored::new(&hessian, &local.scale, *damping, &local.normals)
            else {
                if std::mem::take(&mut exact) {
                    hessian = self.hessian(point, &mut local, exact);
                } else {
                    *damping *= AFTER_INDEFINITE;
                }
                continue;
            };
            let step = factored.solve(&local.gradient);
            let promised = dot(&step, &local.gradient);
            let negligible = promised < TOLERANCE.max(RELATIVE_TOLERANCE * point.objective);
            if negligible && *damping < SLIGHT_DAMPING {
                return Outcome::Arrived(self.moved(point, &step));
            }
            if negligible {
                *damping = LEAST_DAMPING;
                return Outcome::Moved(self.moved(point, &step));
            }
            if let Some((next, length)) = self.search(point, &local, &factored, &step) {
                let factor = if length == 1.0 { AFTER_SUCCESS } else { length.recip() };
                *damping = (*damping * factor).max(LEAST_DAMPING);
                return Outcome::Moved(next);
            }
            *damping = (*damping * AFTER_FAILURE).max(SLIGHT_DAMPING);
        }
        Outcome::Stuck
    }

    /// The first improvement along the parabola s step + s^2 bend, as s shrinks from 1.
    fn search(
        &self,
        point: &Point,
        local: &Local,
        factored: &Factored,
        step: &[f64],
    ) -> Option<(Point, f64)> {
        let straight = self.moved(point, step);
        let mut surplus = local.linear.push_forward(step);
        for (i, cell) in surplus.iter_mut().enumerate() {
            let actual = straight.log_rates.values()[i] - point.log_rates.values()[i];
            *cell = local.information.values()[i] * (*cell - actual);
        }
        let bend = factored.solve(&local.linear.pull_back(&surplus));
        for length in STEP_LENGTHS {
            let along = |(step, bend): (&f64, &f64)| length * (step + length * bend);
            let curved: Vec<f64> = step.iter().zip(&bend).map(along).collect();
            let curved = self.moved(point, &curved);
            if curved.objective < point.objective.min(straight.objective) {
                return Some((curved, length));
            }
            if straight.objective < point.objective {
                return Some((straight, length));
            }
        }
        None
    }
}

fn has_run_away(predictor: &Predictor) -> bool {
    let size = |block: BlockId| largest_magnitude(&predictor[block].coefficients);
    predictor.factors().any(|Factor { loading, index }| size(loading) * size(index) > RUNAWAY)
}

fn has_vanished(log_rates: &Matrix, exposures: &Matrix) -> bool {
    let mut cells = log_rates.values().iter().zip(exposures.values());
    cells.any(|(&eta, &exposure)| exposure > 0.0 && eta < VANISHED_LOG_RATE)
}
