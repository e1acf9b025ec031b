//! Delwarde, Denuit and Eilers: the deviance plus lambda times the squared second differences of
//! b, under sum b = 1.

use super::{factors, Fit};
use crate::ages::Ages;
use crate::error::Result;
use crate::matrix::{mean, weighted_spread, Matrix};
use crate::row::Row;
use crate::smooth::{curvature_rows, Smoother};
use crate::solver::newton::{Normal, Penalty, Problem};
use crate::solver::predictor::Factor;
use crate::solver::Loss;

/// Beyond this multiple of the data's information b is a line to five digits, and the equations
/// would lose the data to rounding.
const STIFFEST: f64 = 1e10;

/// Moves `fit` from the Poisson optimum to the penalised one.
pub(super) fn smooth(loss: &Loss, ages: &Ages, penalty: Option<f64>, fit: &mut Fit) -> Result<()> {
    let information = information_on_b(loss, fit);
    let smoother = Smoother::new(&ages.starts);
    let rough = fit.parameters.bx.values();
    let penalty = penalty.unwrap_or_else(|| smoother.choose_penalty(rough, &information));
    let weight = penalty.min(STIFFEST * mean(&information));
    fit.parameters.bx = Matrix::from_column(smoother.smooth(rough, &information, weight));
    factors::normalise(&mut fit.parameters)?;

    let rows = curvature_rows(&ages.starts).into_iter().enumerate();
    let rows = rows.map(|(first, weights)| Row { first, weights: weights.to_vec() }).collect();
    let (mut predictor, blocks) = factors::to_predictor(&fit.parameters);
    let Factor { loading, index } = blocks.factors[0];
    let mut problem = Problem::new(loss, vec![(loading, Normal::Ones), (index, Normal::Ones)]);
    problem.penalties.push(Penalty { block: loading, rows, weight, ceiling: None });
    fit.progress = problem.solve(&mut predictor);
    fit.parameters = blocks.parameters(&predictor);
    fit.dimension += smoother.dimension(&information, weight) - ages.count() as f64;
    fit.details.push(("penalty", vec![penalty]));
    factors::normalise(&mut fit.parameters)
}

/// The precision of each b(x) given k, with a(x) free.
fn information_on_b(loss: &Loss, fit: &Fit) -> Vec<f64> {
    let (_, expected) = loss.derivatives(&fit.parameters.period_log_rates());
    let spread = |x: usize| weighted_spread(fit.parameters.kt.values(), &expected.row(x)).1;
    (0..expected.rows()).map(spread).collect()
}
