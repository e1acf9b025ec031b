//! The linear equations of one Newton step.

use super::predictor::{BlockId, Layout, Predictor, Response};
use crate::matrix::{largest_magnitude, Matrix};
use crate::row::Row;
use crate::simd::{add_scaled, dot};
use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::cholesky::llt;
use faer::Par;

/// A coefficient that no cell informs is damped as if it had this share of the most information,
/// which is small but clear of rounding.
const LEAST_SCALE: f64 = 1e-12;

/// The predictor to first order. Coefficients of the free blocks are stacked in one vector.
pub(crate) struct Linearised<'a> {
    predictor: &'a Predictor,
    responses: Vec<Response>,
    pub layout: Layout,
}

impl<'a> Linearised<'a> {
    pub fn new(predictor: &'a Predictor, log_rates: &Matrix) -> Self {
        Self { predictor, responses: predictor.responses(log_rates), layout: predictor.layout() }
    }

    fn basis(&self, block: BlockId) -> Option<&[Row]> {
        self.predictor[block].basis.as_deref()
    }

    fn length(&self, block: BlockId) -> usize {
        self.basis(block).map_or(self.predictor[block].coefficients.len(), <[Row]>::len)
    }

    /// Sums rows over a block's points into rows over its coefficients.
    fn gather(&self, block: BlockId, by_point: Matrix) -> Matrix {
        let Some(rows) = self.basis(block) else {
            return by_point;
        };
        let mut gathered = Matrix::zeros(self.layout.range(block).len(), by_point.cols());
        for (target, column) in gathered.columns_mut().zip(by_point.columns()) {
            for (row, &value) in rows.iter().zip(column).filter(|(_, &value)| value != 0.0) {
                row.entries().for_each(|(i, weight)| target[i] += weight * value);
            }
        }
        gathered
    }

    /// J' v, for a value in each cell.
    pub fn pull_back(&self, cells: &[f64]) -> Vec<f64> {
        let mut stacked = vec![0.0; self.layout.size()];
        for response in &self.responses {
            let mut by_point = vec![0.0; self.length(response.block)];
            for ((&point, slope), value) in response.points.iter().zip(&response.slope).zip(cells) {
                by_point[point] += slope * value;
            }
            let gathered = self.gather(response.block, Matrix::from_column(by_point));
            add_scaled(&mut stacked[self.layout.start(response.block)..], gathered.values(), 1.0);
        }
        stacked
    }

    /// J step: the change in each cell's log rate.
    pub fn push_forward(&self, step: &[f64]) -> Vec<f64> {
        let mut cells = vec![0.0; self.predictor.ages * self.predictor.years];
        for response in &self.responses {
            let own = &step[self.layout.start(response.block)..];
            let by_point: Vec<f64> = match self.basis(response.block) {
                Some(rows) => rows.iter().map(|row| row.apply(own)).collect(),
                None => own.to_vec(),
            };
            for ((cell, &point), slope) in
                cells.iter_mut().zip(&response.points).zip(&response.slope)
            {
                *cell += slope * by_point[point];
            }
        }
        cells
    }

    /// The lower triangle of the Hessian: its expectation, or with `score` the exact one.
    pub fn hessian(&self, information: &[f64], score: Option<&[f64]>) -> Matrix {
        let mut hessian = Matrix::zeros(self.layout.size(), self.layout.size());
        let several_terms = self.responses.iter().any(|response| response.term > 0);
        for (i, p) in self.responses.iter().enumerate() {
            for q in &self.responses[..=i] {
                let cells = information.iter().zip(&p.slope).zip(&q.slope);
                let mut cells: Vec<f64> = cells.map(|((w, p), q)| w * p * q).collect();
                if let Some(score) = score {
                    add_curvature(&mut cells, score, p, q, several_terms);
                }
                let mut part = Matrix::zeros(self.length(p.block), self.length(q.block));
                for ((&row, &col), value) in p.points.iter().zip(&q.points).zip(cells) {
                    part[(row, col)] += value;
                }
                part = self.gather(p.block, part);
                if self.basis(q.block).is_some() {
                    part = self.gather(q.block, part.transposed()).transposed();
                }
                for (j, column) in (self.layout.start(q.block)..).zip(part.columns()) {
                    hessian.column_mut(j)[self.layout.start(p.block)..][..column.len()]
                        .copy_from_slice(column);
                }
            }
        }
        hessian
    }
}

/// Subtracts the score times the second derivative of the log rate in two blocks.
fn add_curvature(
    cells: &mut [f64],
    score: &[f64],
    p: &Response,
    q: &Response,
    several_terms: bool,
) {
    if p.partner == Some(q.block) {
        for ((cell, score), share) in cells.iter_mut().zip(score).zip(&p.share) {
            *cell -= score * share;
        }
    }
    if several_terms {
        let same = f64::from(p.term == q.term);
        for (i, cell) in cells.iter_mut().enumerate() {
            *cell -= score[i] * p.slope[i] * (same * q.within_term[i] - q.slope[i]);
        }
    }
}

/// The size of each diagonal entry.
pub(crate) fn diagonal_scale(hessian: &Matrix) -> Vec<f64> {
    let diagonal: Vec<f64> = (0..hessian.rows()).map(|i| hessian[(i, i)].abs()).collect();
    let floor = LEAST_SCALE * largest_magnitude(&diagonal);
    diagonal.iter().map(|v| v.max(floor)).collect()
}

/// Solves H step = gradient among steps that are orthogonal to some normals.
pub(crate) struct Factored {
    lower: Matrix,
    /// Each normal n, and H^-1 n, made conjugate to the earlier ones with n' H^-1 n = 1.
    normals: Vec<(Vec<f64>, Vec<f64>)>,
}

impl Factored {
    /// `scale` is the size of each diagonal entry, and `damping` the share of it to add.
    /// `None` if the damped matrix is not positive definite.
    pub fn new(
        hessian: &Matrix,
        scale: &[f64],
        damping: f64,
        normals: &[Vec<f64>],
    ) -> Option<Self> {
        let mut lower = hessian.clone();
        for (i, scale) in scale.iter().enumerate() {
            lower[(i, i)] += damping * scale;
        }
        Self::factor(lower, scale, normals)
    }

    pub fn undamped(hessian: Matrix, normals: &[Vec<f64>]) -> Option<Self> {
        let scale = diagonal_scale(&hessian);
        Self::factor(hessian, &scale, normals)
    }

    fn factor(mut lower: Matrix, scale: &[f64], normals: &[Vec<f64>]) -> Option<Self> {
        // Stiffness along the normals changes no allowed step, and removes the flat directions.
        for normal in normals {
            let stiffness = normal.iter().zip(scale).map(|(n, s)| n * n / s).sum::<f64>().recip();
            for (j, &entry) in normal.iter().enumerate().filter(|(_, &entry)| entry != 0.0) {
                add_scaled(lower.column_mut(j), normal, stiffness * entry);
            }
        }
        let scratch = llt::factor::cholesky_in_place_scratch::<f64>(
            scale.len(),
            Par::Seq,
            Default::default(),
        );
        let mut scratch = MemBuffer::new(scratch);
        let stack = MemStack::new(&mut scratch);
        llt::factor::cholesky_in_place(
            lower.view_mut(),
            Default::default(),
            Par::Seq,
            stack,
            Default::default(),
        )
        .ok()?;
        let mut factored = Self { lower, normals: Vec::new() };
        for normal in normals {
            let mut normal = normal.clone();
            for (earlier, direction) in &factored.normals {
                let overlap = dot(&normal, direction);
                add_scaled(&mut normal, earlier, -overlap);
            }
            let direction = factored.solve(&normal);
            let length = dot(&normal, &direction).sqrt();
            let unit = |v: &[f64]| v.iter().map(|v| v / length).collect();
            factored.normals.push((unit(&normal), unit(&direction)));
        }
        Some(factored)
    }

    pub fn solve(&self, gradient: &[f64]) -> Vec<f64> {
        let mut step = Matrix::from_column(gradient.to_vec());
        llt::solve::solve_in_place(
            self.lower.view(),
            step.view_mut(),
            Par::Seq,
            MemStack::new(&mut []),
        );
        let mut step = step.values().to_vec();
        for (normal, direction) in &self.normals {
            let overlap = dot(normal, &step);
            add_scaled(&mut step, direction, -overlap);
        }
        step
    }
}
