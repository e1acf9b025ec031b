//! The reference: smooth schedules of a pool of populations, for each sex and year.

use super::curves::{BROAD, MEDIUM, SCHEDULE};
use super::evidence::{expected_deaths, Evidence};
use super::grid::{by_age, Groups, TOP};
use crate::ages::{Ages, Sex};
use crate::error::{Error, Result};
use crate::matrix::{largest_magnitude, Matrix};
use crate::simd::{add_scaled, exp_in_place};
use crate::surface::{Counts, Surface};
use faer::linalg::solvers::Solve;
use faer::Mat;

/// No member of a pool counts for more people of one sex than this, in its first year.
const LARGEST_MEMBER: f64 = 5e6;
/// A year's schedule is expected to differ from the last by this share of the variance between
/// unrelated populations. That is loose: it only steadies a small pool and bridges missing ages.
const YEARLY_VARIANCE: f64 = 0.01;

/// Spline coefficients of log rates, with a column for each year.
#[derive(Debug, Clone)]
pub struct Reference {
    pub years: Vec<f64>,
    pub female: Matrix,
    pub male: Matrix,
}

/// The coefficients of one sex, from `members` with the same ages and years. No year's depend on a
/// later year's counts.
pub fn fit_schedules(members: &[Surface]) -> Result<Matrix> {
    let Surface { ages, years, .. } = &members[0];
    let (groups, counts) = (Groups::new(ages), pool(members));
    let size = SCHEDULE.size();
    let unrelated = SCHEDULE.covariance(|x, y| {
        1.0 + f64::from(x + y == 0) + 0.5 * BROAD[(x, y)] + 0.1 * MEDIUM[(x, y)]
    }) + Mat::<f64>::identity(size, size) * faer::Scale(0.03);
    let mut current = SCHEDULE.coefficients(&by_age(rough_log_rate));
    let mut coefficients = Matrix::zeros(size, years.len());
    for (t, column) in coefficients.columns_mut().enumerate() {
        let share = if t == 0 { 1.0 } else { YEARLY_VARIANCE * (years[t] - years[t - 1]) };
        let (prior, before) = (&unrelated * faer::Scale(share), current.clone());
        for _ in 0..20 {
            let log_rates = SCHEDULE.curve(&current);
            let expected =
                expected_deaths(counts.exposures.column(t), &groups.log_rates(&log_rates));
            let design = groups.means(&SCHEDULE.curves, &log_rates);
            let Evidence { score, information } =
                Evidence::new(&design, counts.deaths.column(t), &expected);
            let back = Mat::from_fn(size, 1, |j, _| before[j] - current[j]);
            let system = Mat::<f64>::identity(size, size) + &prior * information;
            let step = system.partial_piv_lu().solve(&prior * score + back);
            let step = step.col_as_slice(0);
            add_scaled(&mut current, step, largest_magnitude(step).max(1.0).recip());
            if largest_magnitude(step) < 1e-5 {
                break;
            }
        }
        column.copy_from_slice(&current);
    }
    coefficients.is_finite().then_some(coefficients).ok_or(Error::Breakdown("the reference"))
}

/// Siler's curve with round numbers, from which the first year's iterations start.
fn rough_log_rate(age: usize) -> f64 {
    let age = age as f64;
    (0.02 * (-2.0 * age).exp() + 4e-4 + 4e-5 * (0.095 * age).exp()).ln()
}

fn pool(members: &[Surface]) -> Counts {
    let empty = members[0].rates.map(|_| 0.0);
    let mut pooled = Counts { deaths: empty.clone(), exposures: empty };
    for counts in members.iter().map(Surface::counts_or_stationary) {
        let weight = (LARGEST_MEMBER / counts.exposures.column(0).iter().sum::<f64>()).min(1.0);
        add_scaled(pooled.deaths.values_mut(), counts.deaths.values(), weight);
        add_scaled(pooled.exposures.values_mut(), counts.exposures.values(), weight);
    }
    pooled
}

/// The reference's log rates on the grid, in its ordinary years.
pub(super) struct History {
    pub years: Vec<f64>,
    pub female: Matrix,
    pub male: Matrix,
}

impl Reference {
    /// What was known in the year `last`, without the years of passing shocks.
    pub(super) fn history(&self, last: f64) -> History {
        let years = &self.years[..self.years.partition_point(|&year| year <= last)];
        let schedules = [&self.female, &self.male]
            .map(|coefficients| SCHEDULE.each_curve(&coefficients.slice(0..years.len())));
        let surfaces = schedules.each_ref().map(|log_rates| {
            let mut rates = log_rates.clone();
            exp_in_place(rates.values_mut());
            let ages = Ages { starts: by_age(|x| x as f64), open: true, sex: Sex::Total };
            Surface { ages, years: years.to_vec(), rates, counts: None }
        });
        let weights = crate::shocks::weights(&surfaces);
        let kept: Vec<usize> = (0..years.len()).filter(|&t| weights[t] > 0.0).collect();
        let [female, male] = schedules.map(|all| all.select(&kept));
        History { years: kept.iter().map(|&t| years[t]).collect(), female, male }
    }
}

impl History {
    /// Ages by years.
    pub fn log_rates(&self, sex: Sex) -> Matrix {
        of_sex(&self.female, &self.male, sex)
    }
}

/// Columns of log rates on the grid. Both sexes together are a stationary population with as many
/// boys as girls.
pub(super) fn of_sex(female: &Matrix, male: &Matrix, sex: Sex) -> Matrix {
    match sex {
        Sex::Female => female.clone(),
        Sex::Male => male.clone(),
        Sex::Total => {
            let mut total = female.clone();
            for (column, male) in total.columns_mut().zip(male.columns()) {
                let mut men_per_woman = 1.0;
                for x in 0..=TOP {
                    let (women, men) = (column[x].exp(), male[x].exp());
                    column[x] = ((women + men_per_woman * men) / (1.0 + men_per_woman)).ln();
                    men_per_woman *= (women - men).exp();
                }
            }
            total
        }
    }
}
