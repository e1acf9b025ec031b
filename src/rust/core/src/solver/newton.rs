//! Damped Newton steps on all parameters at once, with penalties and linear constraints.
//!
//! A product of parameters makes the likelihood's ridges curve. Each step is therefore bent by a
//! second solve that cancels its second-order effect on the log rates (geodesic acceleration).

use super::predictor::{Predictor, Row};
use super::system::{Factored, Linearised};
use super::{Loss, Progress, Status};
use crate::matrix::{largest_magnitude, Matrix};
use crate::simd::{add_scaled, dot};

/// Converged once a nearly undamped step would lower the deviance by less than this.
const TOLERANCE: f64 = 1e-9;
const LEAST_DAMPING: f64 = 1e-13;
/// Log rates are about 10 in size. A product this large only cancels another, or runs to zero.
const RUNAWAY: f64 = 200.0;
/// No death rate is this low. A fit gets here when it can push empty cells toward zero for ever.
const VANISHED_LOG_RATE: f64 = -25.0;
/// The width over which a ceiling sets in. Newton steps zigzag at a sharp corner.
const SOFTNESS: f64 = 0.01;

/// Adds `weight` times the square of each row's value to the deviance.
#[derive(Debug, Clone)]
pub(crate) struct Penalty {
    pub block: usize,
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
    Block(usize),
}

pub(crate) struct Problem<'a> {
    pub loss: &'a Loss,
    pub penalties: Vec<Penalty>,
    pub constraints: Vec<(usize, Normal)>,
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
    pub fn new(loss: &'a Loss, constraints: Vec<(usize, Normal)>) -> Self {
        Self { loss, penalties: Vec::new(), constraints, most_iterations: 300 }
    }

    pub fn solve(&self, predictor: &mut Predictor) -> Progress {
        let mut point = self.evaluate(predictor.clone());
        let mut progress = Progress { status: Status::IterationLimit, iterations: 0 };
        let mut damping = 1e-6;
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
        if self.loss.poisson && has_vanished(&point.log_rates, &self.loss.w) {
            progress.status = Status::Unbounded;
        }
        *predictor = point.predictor;
        progress
    }

    /// Each row's block, and its penalty with half that penalty's first and second derivatives.
    fn penalised_rows<'b>(
        &'b self,
        predictor: &'b Predictor,
    ) -> impl Iterator<Item = (usize, &'b Row, [f64; 3])> {
        self.penalties.iter().flat_map(move |penalty| {
            let coefficients = &predictor.blocks[penalty.block].coefficients;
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

    fn moved(&self, point: &Point, offsets: &[usize], step: &[f64]) -> Point {
        let mut predictor = point.predictor.clone();
        for (block, range) in predictor.blocks.iter_mut().zip(offsets.windows(2)) {
            add_scaled(&mut block.coefficients, &step[range[0]..range[1]], 1.0);
        }
        self.evaluate(predictor)
    }

    fn approximate<'b>(&self, point: &'b Point) -> Local<'b> {
        let linear = Linearised::new(&point.predictor, &point.log_rates);
        let (score, information) = self.loss.derivatives(&point.log_rates);
        let mut gradient = linear.pull_back(score.values());
        for (block, row, [_, slope, _]) in self.penalised_rows(&point.predictor) {
            let at = linear.offsets[block] + row.first;
            add_scaled(&mut gradient[at..], &row.weights, -slope);
        }
        let normal = |(block, normal): &(usize, Normal)| {
            let mut stacked = vec![0.0; gradient.len()];
            let own = &mut stacked[linear.offsets[*block]..linear.offsets[block + 1]];
            match normal {
                Normal::Ones => own.fill(1.0),
                Normal::Given(weights) => own.copy_from_slice(weights),
                Normal::Block(other) => {
                    own.copy_from_slice(&point.predictor.blocks[*other].coefficients)
                }
            }
            stacked
        };
        let normals = self.constraints.iter().map(normal).collect();
        Local { linear, score, information, gradient, normals, scale: Vec::new() }
    }

    fn hessian(&self, point: &Point, local: &mut Local, exact: bool) -> Matrix {
        let score = exact.then(|| local.score.values());
        let mut hessian = local.linear.hessian(local.information.values(), score);
        let diagonal: Vec<f64> = (0..hessian.rows()).map(|i| hessian[(i, i)].abs()).collect();
        let floor = 1e-12 * largest_magnitude(&diagonal);
        local.scale = diagonal.iter().map(|v| v.max(floor)).collect();
        for (block, row, [.., curvature]) in self.penalised_rows(&point.predictor) {
            let at = local.linear.offsets[block];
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
        while *damping < 1e8 {
            let Some(factored) = Factored::new(&hessian, &local.scale, *damping, &local.normals)
            else {
                if std::mem::take(&mut exact) {
                    hessian = self.hessian(point, &mut local, exact);
                } else {
                    *damping *= 10.0;
                }
                continue;
            };
            let step = factored.solve(&local.gradient);
            let promised = dot(&step, &local.gradient);
            let negligible = promised < TOLERANCE.max(1e-12 * point.objective);
            if negligible && *damping < 1e-9 {
                return Outcome::Arrived(self.moved(point, &local.linear.offsets, &step));
            }
            if negligible {
                *damping = LEAST_DAMPING;
                return Outcome::Moved(self.moved(point, &local.linear.offsets, &step));
            }
            if let Some((next, length)) = self.search(point, &local, &factored, &step) {
                *damping = (*damping * if length == 1.0 { 0.1 } else { length.recip() })
                    .max(LEAST_DAMPING);
                return Outcome::Moved(next);
            }
            *damping = (*damping * 30.0).max(1e-9);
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
        let offsets = &local.linear.offsets;
        let straight = self.moved(point, offsets, step);
        let mut surplus = local.linear.push_forward(step);
        for (i, cell) in surplus.iter_mut().enumerate() {
            let actual = straight.log_rates.values()[i] - point.log_rates.values()[i];
            *cell = local.information.values()[i] * (*cell - actual);
        }
        let bend = factored.solve(&local.linear.pull_back(&surplus));
        for length in [1.0, 0.5, 0.25, 0.1, 0.03, 0.01] {
            let along = |(step, bend): (&f64, &f64)| length * (step + length * bend);
            let curved: Vec<f64> = step.iter().zip(&bend).map(along).collect();
            let curved = self.moved(point, offsets, &curved);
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
    let size = |block: usize| largest_magnitude(&predictor.blocks[block].coefficients);
    predictor.products.iter().any(|p| p.time.is_some_and(|time| size(p.age) * size(time) > RUNAWAY))
}

fn has_vanished(log_rates: &Matrix, exposures: &Matrix) -> bool {
    let mut cells = log_rates.values().iter().zip(exposures.values());
    cells.any(|(&eta, &exposure)| exposure > 0.0 && eta < VANISHED_LOG_RATE)
}
