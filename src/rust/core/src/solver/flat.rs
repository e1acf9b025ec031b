//! The directions in which a predictor's coefficients can move without moving any cell.
//!
//! They are the null space of J' J, for the derivatives J of the cells in the coefficients. A
//! Cholesky factorisation with pivoting, P' J' J P = L L', stops at the rank r. With L split after
//! row r into L1 and L2, the columns of P (-L1'^-1 L2', I)' span what is left.

use super::predictor::{BlockId, Layout, Predictor};
use super::system::Linearised;
use crate::error::{Error, Result};
use crate::matrix::{largest_magnitude, Matrix};
use crate::simd::add_scaled;
use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::cholesky::llt_pivoting::factor as pivoted;
use faer::linalg::triangular_solve::solve_upper_triangular_in_place;
use faer::Par;

/// A pivot is the share of a coefficient's information that the earlier ones do not repeat.
/// Rounding leaves about 1e-13 of it where it should be zero.
const LEAST_PIVOT: f64 = 1e-10;
/// Each direction has an entry of 1. Rounding grows by up to 1 / `LEAST_PIVOT` in the others.
const LEAST_ENTRY: f64 = 1e-6;

pub(crate) struct FlatDirections {
    layout: Layout,
    /// The size of a change in each coefficient that has unit effect on the cells.
    units: Vec<f64>,
    /// In those units.
    directions: Vec<Vec<f64>>,
}

impl FlatDirections {
    /// About the predictor's present coefficients, for the cells with positive `weights`.
    pub fn new(predictor: &Predictor, weights: &Matrix) -> Result<Self> {
        let linear = Linearised::new(predictor, &predictor.log_rates());
        let mut gram = linear.hessian(weights.map(|w| f64::from(w > 0.0)).values(), None);
        let unit =
            |information: f64| if information > 0.0 { information.sqrt().recip() } else { 1.0 };
        let units: Vec<f64> = (0..gram.rows()).map(|i| unit(gram[(i, i)])).collect();
        for (j, column) in gram.columns_mut().enumerate() {
            column[j..].iter_mut().zip(&units[j..]).for_each(|(entry, u)| *entry *= u * units[j]);
        }
        Ok(Self { layout: linear.layout, units, directions: null_space(gram)? })
    }

    pub fn count(&self) -> usize {
        self.directions.len()
    }

    /// A basis of the changes in `block` that other blocks can undo. They are taken out, so that
    /// what is left are the directions that stay flat once the block is held.
    pub fn take(&mut self, block: BlockId) -> Vec<Vec<f64>> {
        let range = self.layout.range(block);
        let mut taken = Vec::new();
        loop {
            let sizes = self.directions.iter().map(|v| largest_magnitude(&v[range.clone()]));
            let largest = sizes.enumerate().max_by(|a, b| a.1.total_cmp(&b.1));
            let Some((which, size)) = largest.filter(|&(_, size)| size > LEAST_ENTRY) else {
                return taken;
            };
            let direction = self.directions.swap_remove(which);
            let pivot = range.clone().find(|&i| direction[i].abs() == size).unwrap_or(range.start);
            for other in &mut self.directions {
                let share = other[pivot] / direction[pivot];
                add_scaled(other, &direction, -share);
            }
            taken.push(range.clone().map(|i| direction[i] * self.units[i]).collect());
        }
    }
}

/// For the lower triangle of a positive semidefinite matrix whose diagonal is 1 or 0.
fn null_space(mut gram: Matrix) -> Result<Vec<Vec<f64>>> {
    let n = gram.rows();
    let (mut order, mut inverse) = (vec![0usize; n], vec![0usize; n]);
    let scratch = pivoted::cholesky_in_place_scratch::<usize, f64>(n, Par::Seq, Default::default());
    let (reached, _) = pivoted::cholesky_in_place(
        gram.view_mut(),
        &mut order,
        &mut inverse,
        Par::Seq,
        MemStack::new(&mut MemBuffer::new(scratch)),
        Default::default(),
    )
    .map_err(|_| Error::Breakdown("the search for what the data do not identify"))?;
    let rank = (0..reached.rank).take_while(|&i| gram[(i, i)].powi(2) > LEAST_PIVOT).count();
    let mut heads = Matrix::from_fn(rank, n - rank, |i, j| -gram[(rank + j, i)]);
    let upper = gram.view().submatrix(0, 0, rank, rank).transpose();
    solve_upper_triangular_in_place(upper, heads.view_mut(), Par::Seq);
    let direction = |j: usize| {
        let mut direction = vec![0.0; n];
        order.iter().zip(heads.column(j)).for_each(|(&i, &entry)| direction[i] = entry);
        direction[order[rank + j]] = 1.0;
        direction
    };
    Ok((0..n - rank).map(direction).collect())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{assert_close, uniform};

    #[test]
    fn the_null_space_of_a_product_has_its_size_and_is_annihilated() {
        for rank in [1, 7, 12] {
            let factor = Matrix::new(12, rank, uniform(rank as i32, 12 * rank, -0.5, 0.5));
            let gram = factor.times_transposed(&factor);
            let directions = null_space(gram.clone()).unwrap();
            assert_eq!(directions.len(), 12 - rank);
            for direction in directions {
                let image = gram.times_transposed(&Matrix::new(1, 12, direction));
                assert_close(image.values(), &[0.0; 12], 1e-10);
            }
        }
    }
}
