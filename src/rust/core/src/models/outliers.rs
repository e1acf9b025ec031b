//! Years whose curve of log rates lies far from those of the years around them.
//!
//! Distance from the whole period's centre would not do: in a long series it is greatest for the
//! latest years, which a forecast needs most.

use crate::matrix::{median, Matrix};

/// The years on each side that a year is compared with. Their median stands a seven-year war.
const NEIGHBOURS: usize = 8;
/// An outlier is this many times as far from its neighbours as the median year is, and at least
/// `LEAST_DISTANCE`, as a root mean square of log rates.
const FAR: f64 = 4.0;
const LEAST_DISTANCE: f64 = 0.05;

/// With fewer expected deaths than this, much of a cell's distance is chance, so it counts less.
const MANY_DEATHS: f64 = 400.0;

/// `curves` and `exposures` have a column for each of `years`.
pub(super) fn outlying(curves: &Matrix, exposures: &Matrix, years: &[f64]) -> Vec<bool> {
    let rows: Vec<Vec<f64>> = (0..curves.rows()).map(|x| curves.row(x)).collect();
    let distance = |t: usize| {
        let near = t.saturating_sub(NEIGHBOURS)..(t + NEIGHBOURS + 1).min(years.len());
        let times: Vec<f64> = years[near.clone()].iter().map(|year| year - years[t]).collect();
        let square = |(x, row): (usize, &Vec<f64>)| {
            let usual = resistant_level(&times, &row[near.clone()]);
            let deaths = exposures[(x, t)] * usual.exp();
            (row[t] - usual).powi(2) * deaths / (deaths + MANY_DEATHS)
        };
        (rows.iter().enumerate().map(square).sum::<f64>() / rows.len() as f64).sqrt()
    };
    let distances: Vec<f64> = (0..years.len()).map(distance).collect();
    let limit = (FAR * median(&mut distances.clone())).max(LEAST_DISTANCE);
    distances.iter().map(|&distance| distance > limit).collect()
}

/// The value at time 0 of a line with the median slope of neighbouring points, and the median
/// level.
fn resistant_level(times: &[f64], values: &[f64]) -> f64 {
    let slope = |(t, v): (&[f64], &[f64])| (v[1] - v[0]) / (t[1] - t[0]);
    let slope = median(&mut times.windows(2).zip(values.windows(2)).map(slope).collect::<Vec<_>>());
    median(&mut times.iter().zip(values).map(|(t, v)| v - slope * t).collect::<Vec<_>>())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{sequence, uniform};

    #[test]
    fn odd_years_stand_out_from_a_steep_trend_and_its_ends_do_not() {
        let mut curves = Matrix::new(20, 60, uniform(1, 1200, -0.03, 0.03));
        for t in 0..60 {
            curves.column_mut(t).iter_mut().for_each(|y| *y -= 0.05 * t as f64);
        }
        (20..25).for_each(|t| (3..9).for_each(|x| curves[(x, t)] += 1.0));
        curves.column_mut(59).iter_mut().for_each(|y| *y -= 0.4);
        let found = outlying(&curves, &Matrix::filled(20, 60, 1e6), &sequence(1900.0, 60));
        assert_eq!((0..60).filter(|&t| found[t]).collect::<Vec<_>>(), [20, 21, 22, 23, 24, 59]);
    }
}
