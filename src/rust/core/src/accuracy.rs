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
    let alpha = 1.0 - level / 100.0;
    let [mut error, mut square, mut size, mut share, mut inside, mut interval] =
        [Mean::default(); 6];
    for i in (0..observed.len()).filter(|&i| observed[i].is_finite()) {
        let miss = estimate[i] - observed[i];
        error.add(miss);
        square.add(miss * miss);
        size.add(miss.abs());
        if observed[i] != 0.0 {
            share.add((miss / observed[i]).abs());
        }
        if !lower[i].is_nan() && !upper[i].is_nan() {
            let outside = (lower[i] - observed[i]).max(observed[i] - upper[i]).max(0.0);
            inside.add(f64::from(outside == 0.0));
            interval.add(upper[i] - lower[i] + 2.0 / alpha * outside);
        }
    }
    let (mse, covered) = (square.value(), 100.0 * inside.value());
    [
        error.value(),
        mse,
        mse.sqrt(),
        size.value(),
        100.0 * share.value(),
        covered,
        (level - covered).abs(),
        interval.value(),
    ]
}

#[derive(Clone, Copy, Default)]
struct Mean {
    sum: f64,
    count: f64,
}

impl Mean {
    fn add(&mut self, value: f64) {
        self.sum += value;
        self.count += 1.0;
    }

    /// NaN if nothing was added.
    fn value(self) -> f64 {
        self.sum / self.count
    }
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
