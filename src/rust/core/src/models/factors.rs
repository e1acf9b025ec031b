//! eta = a + B K' with any number of components: fitting it, and fixing its free scale and origin.

use super::{Parameters, Progress, Status};
use crate::error::{Error, Result};
use crate::linalg::leading_vectors;
use crate::matrix::{mean, Matrix};
use crate::simd::{add_scaled, dot};
use crate::solver::alternate::Bilinear;
use crate::solver::newton::{Normal, Problem};
use crate::solver::predictor::{Axis, Block, BlockId, Factor, Predictor};
use crate::solver::Loss;

/// Free parameters of a rank-`rank` fit under the constraints of a singular value decomposition.
pub(super) fn dimension(ages: usize, years: usize, rank: usize) -> f64 {
    (ages + rank * (ages + years - 1 - rank)) as f64
}

/// Least squares on a complete matrix, and the share of variance that it explains.
fn decompose(mut z: Matrix, rank: usize) -> Result<(Parameters, f64)> {
    let levels: Vec<f64> = z.row_sums().iter().map(|sum| sum / z.cols() as f64).collect();
    z.columns_mut().for_each(|column| add_scaled(column, &levels, -1.0));
    let total = dot(z.values(), z.values());
    if total < 1e-22 * z.values().len() as f64 {
        return Err(Error::NoChange);
    }
    let (bx, kt) = leading_vectors(&z, rank)?;
    let explained = (dot(kt.values(), kt.values()) / total).min(1.0);
    Ok((Parameters { ax: Matrix::from_column(levels), bx, kt, cohort: None }, explained))
}

/// Least squares on log rates, which may be missing or weighted.
pub(super) fn least_squares(
    y: &Matrix,
    weights: Option<&Matrix>,
    rank: usize,
) -> Result<(Parameters, f64, Progress)> {
    if weights.is_none() && y.is_finite() {
        let (mut parameters, explained) = decompose(y.clone(), rank)?;
        normalise(&mut parameters)?;
        return Ok((parameters, explained, Progress::default()));
    }
    let loss = Loss::squares(y, weights);
    let levels = loss.age_levels();
    let filled = Matrix::from_fn(y.rows(), y.cols(), |x, t| {
        if loss.w[(x, t)] > 0.0 {
            y[(x, t)]
        } else {
            levels[x]
        }
    });
    let (mut parameters, _) = decompose(filled, rank)?;
    let progress = refine(&loss, &mut parameters)?;
    let explained = loss.explained(&parameters.period_log_rates());
    Ok((parameters, explained, progress))
}

/// Maximum likelihood, one component at a time: each starts from the residuals of those before.
pub(super) fn likelihood(loss: &Loss, rank: usize) -> Result<(Parameters, Progress)> {
    let (ages, years) = (loss.y.rows(), loss.y.cols());
    let mut parameters = Parameters {
        ax: Matrix::from_column(loss.age_levels()),
        bx: Matrix::filled(ages, 1, 1.0),
        kt: Matrix::from_fn(years, 1, |t, _| 1e-3 * (0.5 * (years - 1) as f64 - t as f64)),
        cohort: None,
    };
    let mut progress = refine(loss, &mut parameters)?;
    for _ in 1..rank {
        let (score, information) = loss.derivatives(&parameters.period_log_rates());
        let (u, v) = leading_vectors(&score.zip_map(&information, |s, w| s / (w + 1.0).sqrt()), 1)?;
        let spread = information.row_sums().into_iter().map(|w| (w / years as f64 + 1.0).sqrt());
        let u: Vec<f64> = u.values().iter().zip(spread).map(|(u, spread)| u / spread).collect();
        let append = |m: &Matrix, new: &[f64]| {
            Matrix::new(m.rows(), m.cols() + 1, [m.values(), new].concat())
        };
        (parameters.bx, parameters.kt) =
            (append(&parameters.bx, &u), append(&parameters.kt, v.values()));
        progress = refine(loss, &mut parameters)?;
    }
    Ok((parameters, progress))
}

/// Iterates from `parameters` to the optimum, and applies the constraints.
pub(super) fn refine(loss: &Loss, parameters: &mut Parameters) -> Result<Progress> {
    let rank = parameters.bx.cols();
    if rank == 1 {
        let [a, b, k] =
            [&parameters.ax, &parameters.bx, &parameters.kt].map(|m| m.values().to_vec());
        let mut model = Bilinear { a, b, k };
        if let Some(iterations) = model.solve(loss) {
            [parameters.ax, parameters.bx, parameters.kt] =
                [model.a, model.b, model.k].map(Matrix::from_column);
            normalise(parameters)?;
            return Ok(Progress { status: Status::Converged, iterations });
        }
    }
    let (mut predictor, blocks) = to_predictor(parameters);
    let progress = Problem::new(loss, blocks.gauge()).solve(&mut predictor);
    *parameters = decompose(predictor.log_rates(), rank)?.0;
    normalise(parameters)?;
    Ok(progress)
}

/// The blocks of a + B K' in a predictor.
#[derive(Debug, Clone)]
pub(super) struct PeriodBlocks {
    pub level: BlockId,
    pub factors: Vec<Factor>,
}

/// A predictor in which all of `parameters` are free.
pub(super) fn to_predictor(parameters: &Parameters) -> (Predictor, PeriodBlocks) {
    let mut predictor = Predictor::new(parameters.ax.rows(), parameters.kt.rows());
    let level = predictor.add_level(0, Block::free(Axis::Age, parameters.ax.values().to_vec()));
    let add = |(b, k): (&[f64], &[f64])| {
        let (b, k) = (Block::free(Axis::Age, b.to_vec()), Block::free(Axis::Year, k.to_vec()));
        predictor.add_factor(0, b, k)
    };
    let factors = parameters.bx.columns().zip(parameters.kt.columns()).map(add).collect();
    (predictor, PeriodBlocks { level, factors })
}

impl PeriodBlocks {
    /// The inverse of [`to_predictor`], before any constraint is applied.
    pub fn parameters(&self, predictor: &Predictor) -> Parameters {
        Parameters {
            ax: stack(predictor, [self.level]),
            bx: stack(predictor, self.factors.iter().map(|factor| factor.loading)),
            kt: stack(predictor, self.factors.iter().map(|factor| factor.index)),
            cohort: None,
        }
    }

    /// Rules out the steps that leave every log rate as it is.
    pub fn gauge(&self) -> Vec<(BlockId, Normal)> {
        let mut constraints = Vec::new();
        for own in &self.factors {
            let unmixed = |other: &Factor| (own.loading, Normal::Block(other.loading));
            constraints.extend(self.factors.iter().map(unmixed));
            constraints.push((own.index, Normal::Ones));
        }
        constraints
    }
}

/// The values of some blocks, as columns.
pub(super) fn stack(predictor: &Predictor, blocks: impl IntoIterator<Item = BlockId>) -> Matrix {
    let columns: Vec<_> = blocks.into_iter().map(|block| predictor[block].values()).collect();
    Matrix::from_columns(&columns)
}

/// Makes `index` sum to 0 and `loading` to 1, keeping level + loading x index. A loading that
/// sums to zero gets absolute values that sum to 1 instead, and the result is then false.
pub(super) fn constrain(level: &mut [f64], loading: &mut [f64], index: &mut [f64]) -> bool {
    let centre = mean(index);
    add_scaled(level, loading, centre);
    let sum = loading_sum(loading);
    let scale = sum.unwrap_or_else(|| loading.iter().map(|b| b.abs()).sum());
    loading.iter_mut().for_each(|b| *b /= scale);
    index.iter_mut().for_each(|k| *k = (*k - centre) * scale);
    sum.is_some()
}

/// The sum of a loading, unless it is zero but for rounding.
pub(super) fn loading_sum(loading: &[f64]) -> Option<f64> {
    let (sum, size) = (loading.iter().sum::<f64>(), loading.iter().map(|b| b.abs()).sum::<f64>());
    (sum.abs() > 1e-9 * size).then_some(sum)
}

pub(super) fn normalise(parameters: &mut Parameters) -> Result<()> {
    let Parameters { ax, bx, kt, .. } = parameters;
    for (j, (b, k)) in bx.columns_mut().zip(kt.columns_mut()).enumerate() {
        let level = j.min(ax.cols() - 1);
        if !constrain(ax.column_mut(level), b, k) && j == 0 {
            return Err(Error::NoNetChange);
        }
    }
    Ok(())
}
