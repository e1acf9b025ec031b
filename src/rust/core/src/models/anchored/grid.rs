//! The single ages 0 to 100+ on which the model works, and the way from them to the data's ages.

use crate::ages::Ages;
use crate::matrix::Matrix;

/// The last age, which includes all above it.
pub(super) const TOP: usize = 100;
pub(super) const SIZE: usize = TOP + 1;

/// Above `TOP`, rates follow a logistic curve with this slope, which is Kannisto's usual one. An
/// open group's rate is that of the age `OPEN_REACH` years above its start.
const TAIL_SLOPE: f64 = 0.11;
const OPEN_REACH: f64 = 1.5;

pub(super) fn by_age(value: impl Fn(usize) -> f64) -> Vec<f64> {
    (0..SIZE).map(value).collect()
}

/// 0 up to the age `from`, 1 from the age `to`, and a line between.
pub(super) fn ramp(age: usize, from: f64, to: f64) -> f64 {
    ((age as f64 - from) / (to - from)).clamp(0.0, 1.0)
}

/// How far a feature at this age belongs to a cohort, and so moves up in age with it.
pub(super) fn adulthood(age: usize) -> f64 {
    ramp(age, 30.0, 50.0)
}

/// The mean over ages, with most weight in middle life.
pub(super) fn midlife_mean(values: &[f64]) -> f64 {
    let weights = by_age(|x| (-0.5 * ((x as f64 - 45.0) / 25.0).powi(2)).exp());
    crate::simd::dot(values, &weights) / weights.iter().sum::<f64>()
}

/// How each of the data's age groups is made up of the grid's ages.
pub(super) struct Groups(Vec<Group>);

struct Group {
    first: usize,
    last: usize,
    /// From the log rate at 100+ to the group's own, where it lies within that.
    tail: f64,
}

impl Groups {
    pub fn new(ages: &Ages) -> Self {
        let group = |x: usize| {
            let (start, width) = (ages.starts[x], ages.width(x));
            let open = ages.open && x + 1 == ages.count();
            let first = (start as usize).min(TOP);
            let last = if open { TOP } else { ((start + width - 1.0) as usize).clamp(first, TOP) };
            let reach = if open { OPEN_REACH } else { (0.5 * (width - 1.0)).min(OPEN_REACH) };
            let beyond = if first == TOP { start + reach - TOP as f64 - OPEN_REACH } else { 0.0 };
            Group { first, last, tail: (2.0 / (1.0 + (-TAIL_SLOPE * beyond).exp())).ln() }
        };
        Self((0..ages.count()).map(group).collect())
    }

    /// The groups' log rates in a stationary population with the grid's `log_rates`.
    pub fn log_rates(&self, log_rates: &[f64]) -> Vec<f64> {
        let of = |group: &Group| {
            if group.first == group.last {
                return log_rates[group.first] + group.tail;
            }
            let sum = |sums: (f64, f64), cell: (f64, f64)| (sums.0 + cell.0, sums.1 + cell.1);
            let (deaths, lived) = group.life_table(log_rates).fold((0.0, 0.0), sum);
            (deaths / lived).ln()
        };
        self.0.iter().map(of).collect()
    }

    /// Each group's mean of each column of `curves`, weighted by the deaths that `log_rates` give.
    pub fn means(&self, curves: &Matrix, log_rates: &[f64]) -> Matrix {
        let mut means = Matrix::zeros(self.0.len(), curves.cols());
        for (i, group) in self.0.iter().enumerate() {
            let deaths: Vec<f64> = group.life_table(log_rates).map(|cell| cell.0).collect();
            let total: f64 = deaths.iter().sum();
            for (j, curve) in curves.columns().enumerate() {
                let parts = deaths.iter().zip(&curve[group.first..]);
                means[(i, j)] = parts.map(|(d, value)| d / total * value).sum();
            }
        }
        means
    }
}

impl Group {
    /// The deaths and the years lived at each age, for one person alive at the first.
    fn life_table<'a>(&self, log_rates: &'a [f64]) -> impl Iterator<Item = (f64, f64)> + 'a {
        (self.first..=self.last).scan(1.0, |alive, x| {
            let rate = log_rates[x].exp();
            let deaths = if x == TOP { *alive } else { -*alive * (-rate).exp_m1() };
            *alive -= deaths;
            Some((deaths, deaths / rate))
        })
    }
}
