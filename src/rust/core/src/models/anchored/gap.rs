//! The gap in log rates between a population and the reference, by an extended Kalman filter.
//!
//! For each sex the state is a level and a slope, both smooth in age. Each year the level closes a
//! little and, in adults, moves up in age; the slope is added to it and is damped. The sexes get
//! nearly the same disturbances, so each sex's deaths inform the other's gap.

use super::curves::{Basis, BROAD, COARSE, FINE, LOCAL, MEDIUM};
use super::evidence::Evidence;
use super::grid::{adulthood, by_age, ramp, SIZE};
use crate::matrix::interpolate;
use crate::simd::add_scaled;
use faer::linalg::solvers::Solve;
use faer::Mat;
use std::sync::LazyLock;

/// The share of a country's lag that closes in a year, at these ages. Lags in middle life, which
/// come of smoking, drink and violence, have lasted.
const CLOSING_AGES: [f64; 3] = [10.0, 40.0, 80.0];
const CLOSING: [f64; 3] = [0.02, 0.002, 0.027];
static CLOSING_BY_AGE: LazyLock<Vec<f64>> =
    LazyLock::new(|| by_age(|x| interpolate(&CLOSING_AGES, &CLOSING, x as f64)));
/// A larger lag than this closes no faster, and a lead closes at this share of a lag's rate.
const LARGEST_CLOSING_LAG: f64 = 0.7;
const LEAD_CLOSING: f64 = 0.85;
/// The shares of a lag and of a lead that close in a year, where the closing is even.
const EVEN_CLOSING: (f64, f64) = (0.02, 0.01);
/// The share of the slope that is left after a year.
const DAMPING: f64 = 0.915;
/// In a forecast, children's slope counts for this share.
const SLOPE_IN_CHILDHOOD: f64 = 0.3;
/// The years of age by which an adult's gap moves up in a year. That fades from 85, as the frail
/// die first.
const AGEING: f64 = 0.7;
/// Standard deviations of the yearly disturbances to the level: at all ages together, over broad
/// ranges of age, and locally.
const SD_ALL: f64 = 0.015;
const SD_BROAD: f64 = 0.023;
const SD_LOCAL: f64 = 0.012;
/// The same for the slope.
const SD_SLOPE_ALL: f64 = 0.009;
const SD_SLOPE_LOCAL: f64 = 0.0035;
/// The share of those that is lost between ages 50 and 100.
const CALMING: f64 = 0.8;
const SEX_CORRELATION: f64 = 0.92;
/// The standard deviation of what strikes both sexes for one year only, as influenza does.
const SD_PASSING: f64 = 0.013;

/// A shock may leave the level changed, by this many times a year's variance for each of its years.
/// Without that, what a pandemic leaves behind would be read as a new slope.
const AFTERMATH: f64 = 10.0;

/// How a gap closes.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Closing {
    /// As countries' gaps to the default reference have.
    ByAge,
    /// Alike at all ages, since nothing is known of the gaps to a user's reference.
    Even,
    Never,
}

impl Closing {
    /// The share of a small lag that closes in a year.
    fn rate(self, age: usize) -> f64 {
        match self {
            Self::ByAge => CLOSING_BY_AGE[age],
            Self::Even => EVEN_CLOSING.0,
            Self::Never => 0.0,
        }
    }

    /// How much of a gap closes in a year.
    fn of(self, gap: f64, age: usize) -> f64 {
        match self {
            Self::Even if gap < 0.0 => EVEN_CLOSING.1 * gap,
            // The reference hardly improves at the oldest ages, so it makes up no lead there.
            Self::ByAge if gap < 0.0 => {
                self.rate(age) * LEAD_CLOSING * (1.0 - ramp(age, 80.0, 100.0)) * gap
            }
            Self::ByAge => self.rate(age) * gap.min(LARGEST_CLOSING_LAG),
            _ => self.rate(age) * gap,
        }
    }
}

/// One sex's gap, by age on the grid.
#[derive(Debug, Clone)]
pub struct Gap {
    pub level: Vec<f64>,
    pub slope: Vec<f64>,
    pub closing: Closing,
}

impl Gap {
    /// Moves on by a year.
    pub(super) fn advance(&mut self) {
        self.level = by_age(|x| {
            let level = aged(&self.level, x);
            let counted = 1.0 - (1.0 - SLOPE_IN_CHILDHOOD) * (1.0 - ramp(x, 15.0, 40.0));
            level - self.closing.of(level, x) + counted * self.slope[x]
        });
        self.slope.iter_mut().for_each(|slope| *slope *= DAMPING);
    }
}

/// The part of `level` that has reached age `x` a year later.
fn aged(level: &[f64], x: usize) -> f64 {
    let moved = AGEING * (adulthood(x) - ramp(x, 85.0, 100.0));
    (1.0 - moved) * level[x] + moved * level[x.saturating_sub(1)]
}

/// The state holds every sex's level coefficients, then every sex's slope coefficients.
pub(super) struct Filter {
    sexes: usize,
    closing: Closing,
    state: Mat<f64>,
    covariance: Mat<f64>,
    step: Mat<f64>,
    disturbance: Mat<f64>,
    passing: Mat<f64>,
}

/// The covariances of one sex's coefficients, which are the same for every population.
struct Spreads {
    /// Of the yearly disturbances.
    level: Mat<f64>,
    slope: Mat<f64>,
    passing: Mat<f64>,
    /// Of the level before any data are seen.
    first_level: Mat<f64>,
}

static SPREADS: LazyLock<Spreads> = LazyLock::new(|| {
    let calm = by_age(|x| 1.0 - CALMING * ramp(x, 50.0, 100.0));
    let covariance = |basis: &Basis, [all, broad, medium, local]: [f64; 4]| {
        basis.covariance(|x, y| {
            let infants = f64::from(x + y == 0);
            let smooth = all + broad * (BROAD[(x, y)] + infants) + medium * MEDIUM[(x, y)];
            calm[x] * calm[y] * (smooth + local * LOCAL[(x, y)])
        })
    };
    Spreads {
        level: covariance(&FINE, [SD_ALL, SD_BROAD, 0.0, SD_LOCAL].map(|sd| sd * sd)),
        slope: covariance(&COARSE, [SD_SLOPE_ALL, 0.0, SD_SLOPE_LOCAL, 0.0].map(|sd| sd * sd)),
        passing: FINE.covariance(|x, y| SD_PASSING.powi(2) * BROAD[(x, y)]),
        first_level: covariance(&FINE, [0.1, 0.05, 0.03, 0.01]),
    }
});

/// `block` for each pair of sexes, times `between` where they differ.
fn for_sexes(block: &Mat<f64>, sexes: usize, between: f64) -> Mat<f64> {
    let (rows, cols) = block.shape();
    Mat::from_fn(sexes * rows, sexes * cols, |i, j| {
        block[(i % rows, j % cols)] * if i / rows == j / cols { 1.0 } else { between }
    })
}

fn block_diagonal(level: &Mat<f64>, slope: &Mat<f64>) -> Mat<f64> {
    let (n, m) = (level.nrows(), slope.nrows());
    let mut whole = Mat::zeros(n + m, n + m);
    whole.submatrix_mut(0, 0, n, n).copy_from(level);
    whole.submatrix_mut(n, n, m, m).copy_from(slope);
    whole
}

impl Filter {
    /// Each sex's gap starts near its entry of `starts`, at all ages.
    pub fn new(starts: &[f64], closing: Closing) -> Self {
        let (sexes, n, m) = (starts.len(), FINE.size(), COARSE.size());
        let [level, slope, first_level] = [&SPREADS.level, &SPREADS.slope, &SPREADS.first_level]
            .map(|block| for_sexes(block, sexes, SEX_CORRELATION));
        let first_slope = &slope * faer::Scale((1.0 - DAMPING.powi(2)).recip());

        let left = |x: usize, j: usize| (1.0 - closing.rate(x)) * aged(FINE.curves.column(j), x);
        let carry = &FINE.fitter * Mat::from_fn(SIZE, n, left);
        let damp = Mat::<f64>::identity(sexes * m, sexes * m) * faer::Scale(DAMPING);
        let mut step = block_diagonal(&for_sexes(&carry, sexes, 0.0), &damp);
        let add = for_sexes(&(&FINE.fitter * COARSE.curves.view()), sexes, 0.0);
        step.submatrix_mut(0, sexes * n, sexes * n, sexes * m).copy_from(add);

        Self {
            sexes,
            closing,
            state: Mat::from_fn(step.nrows(), 1, |i, _| starts.get(i / n).copied().unwrap_or(0.0)),
            covariance: block_diagonal(&first_level, &first_slope),
            step,
            disturbance: block_diagonal(&level, &slope),
            passing: for_sexes(&SPREADS.passing, sexes, 1.0),
        }
    }

    /// Moves on by a year.
    pub fn predict(&mut self) {
        let mut next = &self.step * &self.state;
        // The step is linear, and so takes too much from a lead or a large lag.
        for sex in 0..self.sexes {
            let level = FINE.curve(self.level_coefficients(sex));
            let too_much =
                by_age(|x| self.closing.rate(x) * level[x] - self.closing.of(level[x], x));
            let levels = &mut next.col_as_slice_mut(0)[sex * FINE.size()..][..FINE.size()];
            add_scaled(levels, &FINE.coefficients(&too_much), 1.0);
        }
        self.state = next;
        self.covariance = &self.step * &self.covariance * self.step.transpose() + &self.disturbance;
    }

    /// Allows for a year of shock.
    pub fn unsettle(&mut self) {
        let n = self.sexes * FINE.size();
        let mut levels = self.covariance.submatrix_mut(0, 0, n, n);
        levels += self.disturbance.submatrix(0, 0, n, n) * faer::Scale(AFTERMATH);
    }

    /// Takes in each sex's evidence on its level coefficients.
    pub fn update(&mut self, evidence: &[Evidence]) {
        let (n, size) = (FINE.size(), self.state.nrows());
        let levels = self.sexes * n;
        let mut system = Mat::<f64>::identity(levels, levels);
        // The last column is for the state, and the others for its covariance.
        let mut right = Mat::zeros(levels, size + 1);
        for (s, Evidence { score, information }) in evidence.iter().enumerate() {
            let informed = information * self.covariance.subrows(s * n, n);
            let mut rows = system.subrows_mut(s * n, n);
            rows += informed.subcols(0, levels) + information * self.passing.subrows(s * n, n);
            right.submatrix_mut(s * n, 0, n, size).copy_from(informed);
            right.submatrix_mut(s * n, size, n, 1).copy_from(score);
        }
        let change = self.covariance.subcols(0, levels) * system.partial_piv_lu().solve(right);
        self.state += change.subcols(size, 1);
        let left = &self.covariance - change.subcols(0, size);
        self.covariance = Mat::from_fn(size, size, |i, j| 0.5 * (left[(i, j)] + left[(j, i)]));
    }

    pub fn level_coefficients(&self, sex: usize) -> &[f64] {
        &self.state.col_as_slice(0)[sex * FINE.size()..][..FINE.size()]
    }

    /// The mean of the sexes' levels, on the grid.
    pub fn mean_gap(&self) -> Vec<f64> {
        let sum = |j: usize| (0..self.sexes).map(|s| self.level_coefficients(s)[j]).sum::<f64>();
        FINE.curve(&(0..FINE.size()).map(|j| sum(j) / self.sexes as f64).collect::<Vec<_>>())
    }

    pub fn gap(&self, sex: usize) -> Gap {
        let slopes = &self.state.col_as_slice(0)[self.sexes * FINE.size()..];
        Gap {
            level: FINE.curve(self.level_coefficients(sex)),
            slope: COARSE.curve(&slopes[sex * COARSE.size()..][..COARSE.size()]),
            closing: self.closing,
        }
    }
}
