//! A contiguous matrix in R's layout, which faer can view without a copy.

use crate::simd::{add_scaled_kernel, dispatch, larger};
use std::ops::{Index, IndexMut, Range};

#[derive(Debug, Clone, PartialEq, Default)]
pub struct Matrix {
    rows: usize,
    cols: usize,
    data: Vec<f64>,
}

impl Matrix {
    pub fn new(rows: usize, cols: usize, data: Vec<f64>) -> Self {
        assert_eq!(rows * cols, data.len(), "a matrix must be filled exactly");
        Self { rows, cols, data }
    }

    pub fn filled(rows: usize, cols: usize, value: f64) -> Self {
        Self::new(rows, cols, vec![value; rows * cols])
    }

    pub fn zeros(rows: usize, cols: usize) -> Self {
        Self::filled(rows, cols, 0.0)
    }

    pub fn diagonal(values: &[f64]) -> Self {
        let n = values.len();
        Self::from_fn(n, n, |i, j| if i == j { values[i] } else { 0.0 })
    }

    pub fn from_fn(rows: usize, cols: usize, mut entry: impl FnMut(usize, usize) -> f64) -> Self {
        let mut data = Vec::with_capacity(rows * cols);
        for j in 0..cols {
            data.extend((0..rows).map(|i| entry(i, j)));
        }
        Self { rows, cols, data }
    }

    pub fn from_column(column: Vec<f64>) -> Self {
        Self::new(column.len(), 1, column)
    }

    pub fn from_columns(columns: &[Vec<f64>]) -> Self {
        let rows = columns.first().map_or(0, Vec::len);
        Self::new(rows, columns.len(), columns.concat())
    }

    pub fn rows(&self) -> usize {
        self.rows
    }

    pub fn cols(&self) -> usize {
        self.cols
    }

    pub fn values(&self) -> &[f64] {
        &self.data
    }

    pub fn values_mut(&mut self) -> &mut [f64] {
        &mut self.data
    }

    #[inline]
    pub fn column(&self, j: usize) -> &[f64] {
        &self.data[j * self.rows..(j + 1) * self.rows]
    }

    #[inline]
    pub fn column_mut(&mut self, j: usize) -> &mut [f64] {
        &mut self.data[j * self.rows..(j + 1) * self.rows]
    }

    pub fn columns(&self) -> impl Iterator<Item = &[f64]> + Clone {
        self.data.chunks_exact(self.rows.max(1))
    }

    pub fn columns_mut(&mut self) -> impl Iterator<Item = &mut [f64]> {
        self.data.chunks_exact_mut(self.rows.max(1))
    }

    pub fn row(&self, i: usize) -> Vec<f64> {
        self.columns().map(|column| column[i]).collect()
    }

    pub fn row_sums(&self) -> Vec<f64> {
        let mut sums = vec![0.0; self.rows];
        for column in self.columns() {
            sums.iter_mut().zip(column).for_each(|(sum, v)| *sum += v);
        }
        sums
    }

    pub fn slice(&self, cols: Range<usize>) -> Self {
        let data = self.data[cols.start * self.rows..cols.end * self.rows].to_vec();
        Self::new(self.rows, cols.len(), data)
    }

    pub fn select(&self, cols: &[usize]) -> Self {
        let columns: Vec<&[f64]> = cols.iter().map(|&j| self.column(j)).collect();
        Self::new(self.rows, cols.len(), columns.concat())
    }

    pub fn transposed(&self) -> Self {
        Self::from_fn(self.cols, self.rows, |i, j| self[(j, i)])
    }

    pub fn map(&self, f: impl FnMut(f64) -> f64) -> Self {
        Self::new(self.rows, self.cols, self.data.iter().copied().map(f).collect())
    }

    pub fn zip_map(&self, other: &Self, mut f: impl FnMut(f64, f64) -> f64) -> Self {
        let data = self.data.iter().zip(&other.data).map(|(&a, &b)| f(a, b));
        Self::new(self.rows, self.cols, data.collect())
    }

    /// The sum of the columns, each times its weight.
    pub fn times(&self, weights: &[f64]) -> Vec<f64> {
        let mut sum = vec![0.0; self.rows];
        dispatch!(add_columns(self, weights, &mut sum));
        sum
    }

    /// `self` times the transpose of `other`.
    pub fn times_transposed(&self, other: &Self) -> Self {
        let mut product = Self::zeros(self.rows, other.rows);
        for (left, right) in self.columns().zip(other.columns()) {
            for (target, &weight) in product.columns_mut().zip(right) {
                crate::simd::add_scaled(target, left, weight);
            }
        }
        product
    }

    pub fn is_finite(&self) -> bool {
        self.data.iter().all(|v| v.is_finite())
    }

    pub(crate) fn view(&self) -> faer::MatRef<'_, f64> {
        faer::MatRef::from_column_major_slice(&self.data, self.rows, self.cols)
    }

    pub(crate) fn view_mut(&mut self) -> faer::MatMut<'_, f64> {
        faer::MatMut::from_column_major_slice_mut(&mut self.data, self.rows, self.cols)
    }
}

#[inline(always)]
fn add_columns<const FMA: bool>(matrix: &Matrix, weights: &[f64], sum: &mut [f64]) {
    for (column, &weight) in matrix.columns().zip(weights) {
        add_scaled_kernel::<FMA>(sum, column, weight);
    }
}

impl Index<(usize, usize)> for Matrix {
    type Output = f64;

    #[inline]
    fn index(&self, (i, j): (usize, usize)) -> &f64 {
        &self.data[j * self.rows + i]
    }
}

impl IndexMut<(usize, usize)> for Matrix {
    #[inline]
    fn index_mut(&mut self, (i, j): (usize, usize)) -> &mut f64 {
        &mut self.data[j * self.rows + i]
    }
}

pub(crate) fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

/// The broken line through `values` at the rising `points`, which is level beyond its ends.
pub(crate) fn interpolate(points: &[f64], values: &[f64], at: f64) -> f64 {
    match points.partition_point(|&point| point <= at) {
        0 => values[0],
        next if next == points.len() => values[next - 1],
        next => {
            let share = (at - points[next - 1]) / (points[next] - points[next - 1]);
            values[next - 1] + share * (values[next] - values[next - 1])
        }
    }
}

/// The middle value, or the upper of two. The values, of which there must be some, are reordered.
pub(crate) fn median(values: &mut [f64]) -> f64 {
    *values.select_nth_unstable_by(values.len() / 2, f64::total_cmp).1
}

pub(crate) fn largest_magnitude(values: &[f64]) -> f64 {
    // Eight running maxima do not wait for each other, as one would wait for itself.
    let mut largest = [0.0; 8];
    for some in values.chunks(8) {
        largest.iter_mut().zip(some).for_each(|(largest, v)| *largest = larger(v.abs(), *largest));
    }
    largest.into_iter().fold(0.0, larger)
}

/// The weighted mean, and the weighted sum of squares about it.
pub(crate) fn weighted_spread(values: &[f64], weights: &[f64]) -> (f64, f64) {
    let centre = crate::simd::dot(values, weights) / weights.iter().sum::<f64>();
    (centre, values.iter().zip(weights).map(|(v, w)| w * (v - centre).powi(2)).sum())
}
