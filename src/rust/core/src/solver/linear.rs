//! The fast solver for a predictor that is linear in its free blocks, as in a GLM.
//!
//! The Hessian then depends on the parameters only through the expected deaths, which are near the
//! observed ones. So the first step is weighted least squares on the observed rates, and its
//! factorisation serves the later steps for as long as they shrink quickly.

use super::newton::{Problem, TOLERANCE};
use super::predictor::Predictor;
use super::system::{Factored, Linearised};
use super::{Progress, Status};
use crate::matrix::Matrix;
use crate::simd::dot;

/// A step costs about a tenth of a factorisation. Steps whose gain falls by less than this factor
/// would take longer to finish than a new one.
const QUICK_FALL: f64 = 0.05;
/// Newton's method doubles its digits with each of these. A fit that needs more has a poor start
/// or no finite optimum, and is left to the damped solver.
const MOST_FACTORISATIONS: usize = 6;

impl Problem<'_> {
    /// As [`Problem::solve`], with no use for starting values. There must be no penalties, no
    /// product of two free blocks, and enough constraints to identify the rest.
    pub fn solve_linear(&self, predictor: &mut Predictor) -> Progress {
        let mut trial = predictor.clone();
        match self.reweighted_squares(&mut trial) {
            Some(iterations) => {
                *predictor = trial;
                Progress { status: Status::Converged, iterations }
            }
            None => self.solve(predictor),
        }
    }

    /// The number of steps, or `None` if they did not settle.
    fn reweighted_squares(&self, predictor: &mut Predictor) -> Option<usize> {
        let (start, current) = (predictor.clone(), predictor.log_rates());
        let linear = Linearised::new(&start, &current);
        let normals = self.normals(&start);
        let factor = |information: &Matrix| {
            let hessian = linear.hessian(information.values(), None);
            Factored::undamped(hessian, &normals)
        };

        let observed = self.loss.observed();
        let (score, information) = self.loss.derivatives(&observed);
        let pull = observed.zip_map(&current, |y, eta| y - eta).zip_map(&information, |r, w| r * w);
        let pull = pull.zip_map(&score, |pull, score| pull + score);
        let mut factored = factor(&information)?;
        predictor.advance(&factored.solve(&linear.pull_back(pull.values())));

        let (mut steps, mut factorisations, mut last_gain) = (1, 1, f64::INFINITY);
        while last_gain >= TOLERANCE {
            let (score, information) = self.loss.derivatives(&predictor.log_rates());
            let gradient = linear.pull_back(score.values());
            let mut step = factored.solve(&gradient);
            if dot(&step, &gradient) > QUICK_FALL * last_gain {
                factorisations += 1;
                factored = factor(&information)?;
                step = factored.solve(&gradient);
            }
            last_gain = dot(&step, &gradient);
            if !last_gain.is_finite() || factorisations > MOST_FACTORISATIONS {
                return None;
            }
            predictor.advance(&step);
            steps += 1;
        }
        Some(steps)
    }
}
