//! Scores of a forecast against what happened. Error is forecast less observed.

/// ME, MSE, RMSE, MAE, MAPE, ECP, CPD and the interval score, for a band at `level` percent.
/// Cells whose observation is not finite are left out, and observed zeros are left out of MAPE.
pub fn scores(
    observed: &[f64],
    estimate: &[f64],
    lower: &[f64],
    upper: &[f64],
    level: f64,
) -> [f64; 8] {
    let average = |term: &dyn Fn(usize) -> Option<f64>| {
        let terms = (0..observed.len()).filter(|&i| observed[i].is_finite()).filter_map(term);
        let (sum, count) = terms.fold((0.0, 0.0), |(sum, count), v| (sum + v, count + 1.0));
        sum / count
    };
    let error = |i: usize| estimate[i] - observed[i];
    let outside = |i: usize| {
        let banded = !lower[i].is_nan() && !upper[i].is_nan();
        banded.then(|| (lower[i] - observed[i]).max(observed[i] - upper[i]).max(0.0))
    };
    let mse = average(&|i| Some(error(i).powi(2)));
    let covered = 100.0 * average(&|i| outside(i).map(|by| f64::from(by == 0.0)));
    let alpha = 1.0 - level / 100.0;
    [
        average(&|i| Some(error(i))),
        mse,
        mse.sqrt(),
        average(&|i| Some(error(i).abs())),
        100.0 * average(&|i| (observed[i] != 0.0).then(|| (error(i) / observed[i]).abs())),
        covered,
        (level - covered).abs(),
        average(&|i| outside(i).map(|by| upper[i] - lower[i] + 2.0 / alpha * by)),
    ]
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::assert_close;

    #[test]
    fn a_worked_example() {
        let observed = [2.0, 5.0, f64::NEG_INFINITY];
        let found = scores(&observed, &[3.0; 3], &[1.0; 3], &[4.0; 3], 80.0);
        let expected = [-0.5, 2.5, 2.5f64.sqrt(), 1.5, 45.0, 50.0, 30.0, 8.0];
        assert_close(&found, &expected, 1e-12);
    }
}
