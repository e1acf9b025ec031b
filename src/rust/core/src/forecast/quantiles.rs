//! Quantiles across paths.

use crate::matrix::Matrix;
use crate::parallel;

/// R's default (type 7) quantiles at rising `probabilities`. Reorders `values`.
pub fn quantiles(values: &mut [f64], probabilities: &[f64]) -> Vec<f64> {
    let last = values.len() - 1;
    let mut settled = 0;
    let quantile = |&p: &f64| {
        let position = p * last as f64;
        let below = position as usize;
        let (_, &mut low, above) =
            values[settled..].select_nth_unstable_by(below - settled, f64::total_cmp);
        let high = above.iter().copied().reduce(f64::min).unwrap_or(low);
        settled = below;
        low + (position - below as f64) * (high - low)
    };
    probabilities.iter().map(quantile).collect()
}

/// The quantiles (columns) of each row of `draws`.
pub fn by_row(draws: &Matrix, probabilities: &[f64], threads: usize) -> Matrix {
    // Rows are copied out a cache line at a time.
    const GROUP: usize = 8;
    let groups = parallel::map(draws.rows().div_ceil(GROUP), threads, |group| {
        let range = group * GROUP..draws.rows().min((group + 1) * GROUP);
        let mut rows: Vec<Vec<f64>> =
            range.clone().map(|_| Vec::with_capacity(draws.cols())).collect();
        for column in draws.columns() {
            rows.iter_mut().zip(&column[range.clone()]).for_each(|(row, &value)| row.push(value));
        }
        rows.iter_mut().flat_map(|row| quantiles(row, probabilities)).collect::<Vec<f64>>()
    });
    Matrix::new(probabilities.len(), draws.rows(), groups.concat()).transposed()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::assert_close;

    #[test]
    fn quantiles_interpolate_between_order_statistics() {
        let mut values: Vec<f64> = (0..11).map(|i| f64::from(i * 7 % 11)).collect();
        let found = quantiles(&mut values, &[0.0, 0.025, 0.03, 0.5, 0.975, 1.0]);
        assert_close(&found, &[0.0, 0.25, 0.3, 5.0, 9.75, 10.0], 1e-12);
    }
}
