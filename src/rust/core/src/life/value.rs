//! Life expectancies and annuities, for periods and cohorts.
//!
//! Each is V(x) = value(x) + carry(x) V(x + 1): what an entrant receives in the group, and the
//! discounted chance of reaching the next. Life expectancy is a continuous annuity at no interest.

use super::table::LifeTable;
use crate::matrix::Matrix;
use crate::simd::{dispatch, mul_add};

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Timing {
    Continuous,
    /// At the start of each year.
    Due,
    /// At the end of each year.
    Immediate,
}

#[derive(Debug, Clone)]
pub struct Valuation {
    pub(super) table: LifeTable,
    timing: Timing,
    /// The force of interest.
    pub(super) force: f64,
    /// Closed groups that the vector kernel's rule does not cover.
    special: Vec<usize>,
    /// Whether the last group that counts is open.
    whole_life: bool,
    value: Vec<f64>,
    carry: Vec<f64>,
}

/// The reciprocal of a single year's value with a = 1/2, at `loss`, the rate plus the force of
/// interest. Above 2, everyone dies in the year.
#[inline(always)]
pub(super) fn plain_divisor<const FMA: bool>(loss: f64) -> f64 {
    let usual = mul_add::<FMA>(0.5, loss, 1.0);
    if usual > loss {
        usual
    } else {
        loss
    }
}

#[inline(always)]
fn plain_steps<const FMA: bool>(rates: &[f64], force: f64, value: &mut [f64], carry: &mut [f64]) {
    for ((&m, value), carry) in rates.iter().zip(value).zip(carry) {
        *value = 1.0 / plain_divisor::<FMA>(m + force);
        *carry = mul_add::<FMA>(-(m + force), *value, 1.0);
    }
}

/// V at the first entry. Four stretches of ages are folded side by side, then joined.
#[inline(always)]
fn fold_steps<const FMA: bool>(value: &[f64], carry: &[f64]) -> f64 {
    let stretch = value.len() / 4;
    let (mut sums, mut products) = ([0.0; 4], [1.0; 4]);
    let parts: [_; 4] = std::array::from_fn(|j| {
        (&value[j * stretch..][..stretch], &carry[j * stretch..][..stretch])
    });
    for i in 0..stretch {
        for (j, (value, carry)) in parts.iter().enumerate() {
            sums[j] = mul_add::<FMA>(products[j], value[i], sums[j]);
            products[j] *= carry[i];
        }
    }
    let rest = value[4 * stretch..].iter().zip(&carry[4 * stretch..]);
    let steps = sums.iter().zip(&products).chain(rest);
    steps.rev().fold(0.0, |later, (&value, &carry)| mul_add::<FMA>(carry, later, value))
}

impl Valuation {
    pub fn annuity(table: LifeTable, interest: f64, timing: Timing) -> Self {
        let n = table.ages.count();
        Self {
            special: (0..n - 1).filter(|&x| !table.is_plain(x)).collect(),
            table,
            timing,
            force: interest.ln_1p(),
            whole_life: true,
            value: vec![0.0; n],
            carry: vec![0.0; n],
        }
    }

    pub fn life_expectancy(table: LifeTable) -> Self {
        Self::annuity(table, 0.0, Timing::Continuous)
    }

    /// Counts only the groups that start below `age`, all of them closed.
    pub fn ending_at(mut self, age: f64) -> Self {
        let groups = self.table.ages.below(age);
        self.special = (0..groups).filter(|&x| !self.table.is_plain(x)).collect();
        self.value.truncate(groups);
        self.carry.truncate(groups);
        Self { whole_life: false, ..self }
    }

    /// Takes one year's rates.
    #[inline]
    pub fn load(&mut self, rates: &[f64]) {
        let continuous = self.timing == Timing::Continuous;
        let force = if continuous { self.force } else { 0.0 };
        dispatch!(plain_steps(rates, force, &mut self.value, &mut self.carry));
        for &x in &self.special {
            (self.value[x], self.carry[x]) = self.special_step(x, rates[x], rates[0], force);
        }
        let last = rates.len() - 1;
        if !continuous {
            self.pay_yearly();
        } else if self.whole_life {
            (self.value[last], self.carry[last]) = ((rates[last] + force).recip(), 0.0);
        }
    }

    #[inline]
    pub(super) fn special_step(&self, x: usize, m: f64, m0: f64, force: f64) -> (f64, f64) {
        let (n, a) = (self.table.ages.width(x), self.table.years_before_death(x, m, m0));
        let value = n / (1.0 + (n - a) * (m + force));
        (value, 1.0 - (m + force) * value)
    }

    /// Whether payments are continuous, and for the whole of life.
    pub(crate) fn is_continuous(&self) -> bool {
        self.timing == Timing::Continuous && self.whole_life
    }

    /// Turns years lived and chances of survival into yearly payments. In a wide group, deaths by
    /// time s are in proportion to the power of s that gives the life table's a.
    fn pay_yearly(&mut self) {
        let (discount, last) = ((-self.force).exp(), self.carry.len() - 1);
        for x in 0..=last {
            let (n, survival) = (self.table.ages.width(x), self.carry[x].clamp(0.0, 1.0));
            let (due, carry) = if x == last && self.whole_life {
                ((1.0 - discount * survival).max(f64::EPSILON).recip(), 0.0)
            } else if n == 1.0 {
                (1.0, discount * survival)
            } else {
                let a = (self.value[x] - n * survival) / (1.0 - survival);
                let power = if 0.0 < a && a < n { a / (n - a) } else { 1.0 };
                let alive = |j: i32| 1.0 - (1.0 - survival) * (f64::from(j) / n).powf(power);
                (
                    (0..n as i32).map(|j| discount.powi(j) * alive(j)).sum(),
                    discount.powf(n) * survival,
                )
            };
            self.value[x] = if self.timing == Timing::Due { due } else { due - 1.0 + carry };
            self.carry[x] = carry;
        }
    }

    /// The period value for an entrant to group `x`, at the loaded rates.
    #[inline]
    pub fn at(&self, x: usize) -> f64 {
        dispatch!(fold_steps(&self.value[x..], &self.carry[x..]))
    }

    pub(crate) fn at_first_age(&mut self, rates: &[f64]) -> f64 {
        self.load(rates);
        self.at(0)
    }

    /// Period values at the groups `at` (rows) for each year of `rates`.
    pub fn periods(&mut self, rates: &Matrix, at: &[usize]) -> Matrix {
        let mut values = Vec::new();
        for column in rates.columns() {
            self.load(column);
            values.extend(at.iter().map(|&x| self.at(x)));
        }
        Matrix::new(at.len(), rates.cols(), values)
    }
}

/// The running sums of every cohort now between one single age and the open group.
#[derive(Debug, Clone)]
pub struct Cohorts {
    first: usize,
    /// By present age: the value so far, and the discounted chance of being alive.
    pub(crate) sums: Vec<[f64; 2]>,
}

impl Cohorts {
    pub fn new(first: usize, ages: usize) -> Self {
        Self { first, sums: vec![[f64::NAN; 2]; ages - first] }
    }

    /// Lives through the loaded year. Returns the value of the cohort that has now reached the
    /// open group: NaN if it entered before the first year.
    pub fn advance(&mut self, year: &Valuation) -> f64 {
        self.sums.rotate_right(1);
        self.sums[0] = [0.0, 1.0];
        let steps = year.value[self.first..].iter().zip(&year.carry[self.first..]);
        for ([sum, alive], (value, carry)) in self.sums.iter_mut().zip(steps) {
            *sum += *alive * value;
            *alive *= carry;
        }
        self.sums[self.sums.len() - 1][0]
    }

    /// [`Self::advance`] through consecutive years.
    pub fn live_through(&mut self, valuation: &mut Valuation, rates: &Matrix) -> Vec<f64> {
        let step = |column| {
            valuation.load(column);
            self.advance(valuation)
        };
        rates.columns().map(step).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{abridged_ages, assert_close, single_ages, uniform};

    #[test]
    fn both_kernels_match_the_scalar_life_table() {
        for ages in [single_ages(0, 101), single_ages(55, 3), abridged_ages(85)] {
            let (table, n) = (LifeTable::new(&ages), ages.count());
            let rates: Vec<f64> = uniform(5, n, -8.0, 1.0).iter().map(|v| v.exp()).collect();
            let [.., expected] = table.columns(&rates);
            let mut valuation = Valuation::life_expectancy(table);
            valuation.load(&rates);
            let found: Vec<f64> = (0..n).map(|x| valuation.at(x)).collect();
            assert_close(&found, &expected, 1e-10);
            let portable = fold_steps::<false>(&valuation.value, &valuation.carry);
            assert_close(&[portable], &expected[..1], 1e-10);
            let [mut value, mut carry, mut wide_value, mut wide_carry] =
                [0; 4].map(|_| vec![0.0; n]);
            plain_steps::<false>(&rates, 0.0, &mut value, &mut carry);
            dispatch!(plain_steps(&rates, 0.0, &mut wide_value, &mut wide_carry));
            assert_close(&[value, carry].concat(), &[wide_value, wide_carry].concat(), 1e-15);
        }
    }

    #[test]
    fn annuities_have_their_closed_forms_under_a_constant_rate() {
        let (m, interest) = (0.04, 0.03f64);
        let yearly = (1.0 - m / 2.0) / (1.0 + m / 2.0) / (1.0 + interest);
        for (timing, expected) in [
            (Timing::Continuous, 1.0 / (m + interest.ln_1p())),
            (Timing::Due, 1.0 / (1.0 - yearly)),
            (Timing::Immediate, yearly / (1.0 - yearly)),
        ] {
            let table = LifeTable::new(&single_ages(60, 30));
            let found = Valuation::annuity(table, interest, timing).at_first_age(&[m; 30]);
            assert_close(&[found], &[expected], 1e-10);
        }
    }

    #[test]
    fn a_cohort_has_the_life_table_of_its_diagonal() {
        let table = LifeTable::new(&single_ages(0, 6));
        let rates = Matrix::new(6, 9, uniform(3, 54, 0.01, 0.5));
        let mut valuation = Valuation::life_expectancy(table.clone());
        let values = Cohorts::new(0, 6).live_through(&mut valuation, &rates);
        assert!(values[..5].iter().all(|v| v.is_nan()));
        for born in 0..4 {
            let diagonal: Vec<f64> = (0..6).map(|x| rates[(x, born + x)]).collect();
            assert_close(&values[born + 5..born + 6], &table.columns(&diagonal)[6][..1], 1e-12);
        }
    }
}
