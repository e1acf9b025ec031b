//! The deaths that have a given deviance residual about their expectation.

/// A Poisson count's deviance residual averages -1 / (6 sqrt mu). Giving that back to a centred
/// residual keeps the deaths' mean at mu.
pub(super) fn poisson_deaths(expected: f64, residual: f64) -> f64 {
    let spread = expected.sqrt().recip();
    expected * invert_residual((residual - spread.min(2.0) / 6.0) * spread)
}

/// The ratio u of deaths to their expectation mu whose deviance residual is s sqrt(mu):
/// 2 (u ln u - u + 1) = s^2. Zero where even no deaths would not be that far below.
fn invert_residual(s: f64) -> f64 {
    if s <= -std::f64::consts::SQRT_2 {
        return 0.0;
    }
    if s.abs() < 0.5 {
        let series =
            [1.0, 1.0, 1.0 / 6.0, -1.0 / 72.0, 1.0 / 270.0, -23.0 / 17280.0, 19.0 / 34020.0];
        return series.iter().rev().fold(0.0, |sum, term| sum * s + term);
    }
    let mut u = if s < 0.0 { 0.3 * (1.0 - 0.5 * s * s).powi(2) } else { 1.0 + s + s * s / 6.0 };
    for _ in 0..30 {
        let step = (u - 1.0 + 0.5 * s * s) / u.ln() - u;
        u += step;
        if step.abs() < 1e-4 * u {
            break;
        }
    }
    u
}

/// As [`poisson_deaths`], among `lives`. The residual's mean is then -(1 - 2 q) / (6 sd).
pub(super) fn binomial_deaths(expected: f64, lives: f64, residual: f64) -> f64 {
    let q = expected / lives;
    let spread = (expected * (1.0 - q)).sqrt().recip();
    invert_binomial(expected, lives, residual - (1.0 - 2.0 * q) * spread.min(2.0) / 6.0)
}

/// Solves d ln(d / mu) + (n - d) ln((n - d) / (n - mu)) = r^2 / 2 on the side of mu that r gives.
/// None or all die where even that would not be so far from mu.
fn invert_binomial(mu: f64, n: f64, r: f64) -> f64 {
    let q = mu / n;
    let sd = (mu * (1.0 - q)).sqrt();
    let series = mu + r * sd + r * r * (1.0 - 2.0 * q) / 6.0;
    // The series is then right to about a millionth of the residual.
    if r.abs() < 0.01 * sd {
        return series;
    }
    let (end, chance_of_end) = if r < 0.0 { (0.0, 1.0 - q) } else { (n, q) };
    if 0.5 * r * r >= -n * chance_of_end.ln() {
        return end;
    }
    // The left side is convex, so Newton's steps converge from anywhere between mu and the end.
    let between = |d: f64| (d - mu) * (end - d) > 0.0;
    let mut d = if between(series) { series } else { 0.5 * (mu + end) };
    for _ in 0..60 {
        let (dying, surviving) = ((d / mu).ln(), ((n - d) / (n - mu)).ln());
        let step = (0.5 * r * r - d * dying - (n - d) * surviving) / (dying - surviving);
        d = if between(d + step) { d + step } else { 0.5 * (d + end) };
        if step.abs() < 1e-4 * (d - mu).abs().min((end - d).abs()) {
            break;
        }
    }
    d
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::goodness::deviance_residuals;
    use crate::matrix::Matrix;
    use crate::testing::{assert_close, uniform};

    #[test]
    fn inverted_residuals_give_the_residuals_back() {
        let residuals = [uniform(1, 2000, -1.41, 2.0), uniform(2, 200, 2.0, 50.0)].concat();
        let deaths = Matrix::from_column(residuals.iter().map(|&s| invert_residual(s)).collect());
        let back = deviance_residuals(&deaths, &Matrix::filled(residuals.len(), 1, 1.0), None);
        assert_close(back.values(), &residuals, 1e-5);
        assert_eq!(invert_residual(-1.5), 0.0);
    }

    #[test]
    fn inverted_binomial_residuals_give_the_residuals_back_or_an_end() {
        let lives = Matrix::from_column(uniform(1, 3000, 0.0, 14.0)).map(f64::exp);
        let expected =
            lives.zip_map(&Matrix::from_column(uniform(2, 3000, 0.001, 0.9)), |n, q| n * q);
        let residuals = uniform(3, 3000, -5.0, 5.0);
        let deaths = Matrix::from_fn(3000, 1, |i, _| {
            invert_binomial(expected[(i, 0)], lives[(i, 0)], residuals[i])
        });
        let back = deviance_residuals(&deaths, &expected, Some(&lives));
        for (i, (&found, &wanted)) in back.values().iter().zip(&residuals).enumerate() {
            if [0.0, lives[(i, 0)]].contains(&deaths[(i, 0)]) {
                assert!((0.0..=1.0).contains(&(found / wanted)));
            } else {
                assert_close(&[found], &[wanted], 1e-4);
            }
        }
    }
}
