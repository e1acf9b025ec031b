//! The central forecast: the reference's trend, plus the gap to it, plus the cohorts' effects.

use super::gap::Gap;
use super::grid::{by_age, Groups, SIZE, TOP};
use super::trend::Trend;
use crate::ages::Ages;
use crate::matrix::Matrix;
use crate::models::fluctuations::{keep_rising, ADULT_AGE};

/// Adult men's log rates stay at least this far above women's.
const LEAST_SEX_GAP: f64 = 0.01;

/// All that moves one sex's log rates, as it stands in one year.
#[derive(Debug, Clone)]
pub struct Outlook {
    pub(super) trend: Trend,
    pub(super) gap: Gap,
    pub(super) cohorts: Vec<f64>,
}

impl Outlook {
    /// The form in which a fit stores it: seven curves on the grid, one after another.
    pub(super) fn values(&self) -> Vec<f64> {
        let Self { trend, gap, cohorts } = self;
        let Trend { level, passing, long_run, wave } = trend;
        [level, passing, long_run, wave, &gap.level, &gap.slope, cohorts]
            .map(Vec::as_slice)
            .concat()
    }

    /// The inverse of `values`, for any number of sexes.
    pub fn from_values(values: &[f64]) -> Vec<Self> {
        let one = |values: &[f64]| {
            let [level, passing, long_run, wave, gap, slope, cohorts] =
                std::array::from_fn(|j| values[j * SIZE..][..SIZE].to_vec());
            let trend = Trend { level, passing, long_run, wave };
            Self { trend, gap: Gap { level: gap, slope }, cohorts }
        };
        values.chunks_exact(7 * SIZE).map(one).collect()
    }

    pub(super) fn log_rates(&self, groups: &Groups) -> Vec<f64> {
        groups.log_rates(&by_age(|x| self.trend.level[x] + self.gap.level[x] + self.cohorts[x]))
    }

    fn advance(&mut self) {
        self.trend.advance();
        self.gap.advance();
        self.cohorts = by_age(|x| if x == 0 || x == TOP { 0.0 } else { self.cohorts[x - 1] });
    }

    /// Ages by years, from the log rates `start`.
    fn path(&self, ages: &Ages, start: &[f64], years: usize) -> Matrix {
        let (groups, mut moving) = (Groups::new(ages), self.clone());
        let origin = self.log_rates(&groups);
        let mut path = Matrix::zeros(start.len(), years);
        for column in path.columns_mut() {
            moving.advance();
            for (x, now) in moving.log_rates(&groups).into_iter().enumerate() {
                column[x] = start[x] + now - origin[x];
            }
            keep_rising(ages, column);
        }
        path
    }
}

/// Each sex's log rates for `years` years after those in its column of `starts`. Of two sexes,
/// women come first.
pub fn central_paths(
    ages: &Ages,
    outlooks: &[Outlook],
    starts: &Matrix,
    years: usize,
) -> Vec<Matrix> {
    let path = |(outlook, start): (&Outlook, &[f64])| outlook.path(ages, start, years);
    let mut paths: Vec<Matrix> = outlooks.iter().zip(starts.columns()).map(path).collect();
    let adult = ages.below(ADULT_AGE);
    let overall = |s: usize| starts.column(s)[adult..].iter().sum::<f64>();
    if let [female, male] = &mut paths[..] {
        // Where women have the higher rates overall, it is no error that they go on having them.
        if overall(0) > overall(1) {
            return paths;
        }
        for (female, male) in female.columns_mut().zip(male.columns_mut()) {
            // The lesser or the greater of two rising curves also rises.
            for (female, male) in female[adult..].iter_mut().zip(&mut male[adult..]) {
                let shortfall = (LEAST_SEX_GAP - (*male - *female)).max(0.0);
                *female -= 0.5 * shortfall;
                *male += 0.5 * shortfall;
            }
        }
    }
    paths
}
