//! The pensions of a closed group of members, valued at the start of the first forecast year.
//!
//! Members of one population and age share their chances of survival, so the work grows with the
//! number of ages and not of members.

use super::contract::{perpetuity, Contract};
use super::mortality::YearsOfAge;
use super::{each_path, single};
use crate::forecast::target::{Target, Year};
use crate::lanes::Lanes;
use crate::life::table::LifeTable;
use crate::matrix::Matrix;
use std::collections::BTreeMap;

/// Payments are followed until what is left is this share of the whole, but no longer than this.
pub(super) const NEGLIGIBLE: f64 = 1e-10;
pub(super) const MOST_YEARS: usize = 1000;

#[derive(Debug, Clone, Copy)]
pub struct Member {
    pub population: usize,
    /// The position of the member's single age.
    pub entry: usize,
    pub defer: usize,
    pub amount: f64,
}

/// The members of one population and age.
pub(super) struct Cohort {
    pub population: usize,
    pub entry: usize,
    /// By duration, the pensions then in payment if nobody died. The last continues.
    amounts: Vec<f64>,
}

pub struct Portfolio {
    /// An annuity by instalments, for the whole of life.
    pub(super) contract: Contract,
    ages: Vec<YearsOfAge>,
    pub(super) cohorts: Vec<Cohort>,
}

/// The central forecast of a portfolio.
pub struct Projection {
    pub value: f64,
    /// Each year's expected payments, and their value.
    pub payments: Vec<f64>,
    pub discounted: Vec<f64>,
}

impl Cohort {
    fn amount(&self, duration: usize) -> f64 {
        self.amounts[duration.min(self.amounts.len() - 1)]
    }
}

impl Portfolio {
    /// `tables` has one for each population, of single ages that end in an open group.
    pub fn new(tables: Vec<LifeTable>, contract: Contract, members: &[Member]) -> Self {
        let mut starting: BTreeMap<(usize, usize), Vec<f64>> = BTreeMap::new();
        for member in members {
            let amounts = starting.entry((member.population, member.entry)).or_default();
            amounts.resize(amounts.len().max(member.defer + 1), 0.0);
            amounts[member.defer] += member.amount;
        }
        let cohort = |((population, entry), mut amounts): (_, Vec<f64>)| {
            (1..amounts.len()).for_each(|duration| amounts[duration] += amounts[duration - 1]);
            Cohort { population, entry, amounts }
        };
        let ages = tables.into_iter().map(YearsOfAge::new).collect();
        Self { contract, ages, cohorts: starting.into_iter().map(cohort).collect() }
    }

    /// Sets `q` to a cohort's chance of dying in year `t`. In the open group it keeps that of the
    /// year in which it got there, as the cohort value of a contract does.
    #[inline]
    pub(super) fn update_deaths<const N: usize>(
        &self,
        cohort: &Cohort,
        t: usize,
        rates: &[[f64; N]],
        q: &mut [f64; N],
    ) {
        let ages = &self.ages[cohort.population];
        if cohort.entry + t <= ages.last() {
            *q = ages.deaths(cohort.entry + t, rates);
        }
    }

    /// Each cohort's share still alive, and its chance of dying.
    pub(super) fn start(&self) -> Vec<f64> {
        [1.0, 0.0].repeat(self.cohorts.len())
    }

    /// Takes the cohorts through year `t`, and returns its payments and their value.
    fn advance<const N: usize>(
        &self,
        t: usize,
        rates: &[&[[f64; N]]],
        state: &mut [[f64; N]],
    ) -> [[f64; N]; 2] {
        let (mut owed, mut dying) = ([0.0; N], [0.0; N]);
        for (cohort, state) in self.cohorts.iter().zip(state.chunks_exact_mut(2)) {
            self.update_deaths(cohort, t, rates[cohort.population], &mut state[1]);
            let (amount, alive, q) = (cohort.amount(t), state[0], state[1]);
            owed = each_path(|i| owed[i] + amount * alive[i]);
            dying = each_path(|i| dying[i] + amount * alive[i] * q[i]);
            state[0] = each_path(|i| alive[i] * (1.0 - q[i]));
        }
        let contract = &self.contract;
        let nominal = (contract.benefit.year(0.0, 1.0), contract.growth.powi(t as i32));
        [nominal, (*contract.year(t), contract.weight(t))].map(|(year, weight)| {
            each_path(|i| weight * (year.certain * owed[i] - year.lost * dying[i]))
        })
    }

    /// The value of all payments from year `t` on, if every cohort has reached the open group.
    fn remainder<const N: usize>(&self, t: usize, state: &[[f64; N]]) -> [f64; N] {
        let (mut total, start) = ([0.0; N], self.contract.weight(t));
        for (cohort, state) in self.cohorts.iter().zip(state.chunks_exact(2)) {
            let (mut weight, q) = (state[0].map(|alive| start * alive), state[1]);
            let steady = t.max(self.contract.steady_from()).max(cohort.amounts.len() - 1);
            for duration in t..=steady {
                let (year, amount) = (self.contract.year(duration), cohort.amount(duration));
                for i in 0..N {
                    let value = amount * weight[i] * (year.certain - year.lost * q[i]);
                    let carry = year.onward * (1.0 - q[i]);
                    total[i] += if duration == steady { perpetuity(value, carry) } else { value };
                    weight[i] *= carry;
                }
            }
        }
        total
    }

    /// Under each population's `rates`, whose years must take every cohort to the open group.
    pub fn project(&self, rates: &[Matrix]) -> Projection {
        let mut state = single(&self.start());
        let span = |cohort: &Cohort| self.ages[cohort.population].last() + 1 - cohort.entry;
        let needed = self.cohorts.iter().map(span).max().unwrap_or(0);
        let mut found = Projection { value: 0.0, payments: Vec::new(), discounted: Vec::new() };
        for t in 0..MOST_YEARS {
            let now: Vec<_> =
                rates.iter().map(|one| single(one.column(t.min(needed - 1)))).collect();
            let now: Vec<&[[f64; 1]]> = now.iter().map(Vec::as_slice).collect();
            let [[payments], [discounted]] = self.advance(t, &now, &mut state);
            found.payments.push(payments);
            found.discounted.push(discounted);
            if t + 1 >= needed {
                let [later] = self.remainder(t + 1, &state);
                found.value = found.discounted.iter().sum::<f64>() + later;
                if later <= NEGLIGIBLE * found.value {
                    break;
                }
            }
        }
        found
    }
}

/// A portfolio on every path. Its rows are the year's payments, and the value of all so far. In
/// the last of the `years`, which must take every cohort to the open group, that includes the rest.
pub struct Liability {
    pub portfolio: Portfolio,
    pub years: usize,
}

impl Target for Liability {
    fn rows(&self) -> usize {
        2
    }

    fn memory(&self) -> Vec<f64> {
        [vec![0.0], self.portfolio.start()].concat()
    }

    fn record(&self, year: &Year, memory: &mut [Lanes], out: &mut [Lanes]) {
        let (value, state) = memory.split_at_mut(1);
        let rates: Vec<_> = (0..self.portfolio.ages.len()).map(|i| year.rates(i)).collect();
        let [payments, discounted] = self.portfolio.advance(year.number, &rates, state);
        value[0] = each_path(|i| value[0][i] + discounted[i]);
        (out[0], out[1]) = (payments, value[0]);
        if year.number + 1 == self.years {
            let later = self.portfolio.remainder(self.years, state);
            out[1] = each_path(|i| value[0][i] + later[i]);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{assert_close, single_ages, uniform};
    use crate::values::contract::Benefit;
    use crate::values::pricing::Pricing;

    #[test]
    fn a_portfolio_is_worth_the_sum_of_its_members_annuities() {
        let table = LifeTable::new(&single_ages(90, 8));
        let rates = [1, 2].map(|seed| Matrix::new(8, 8, uniform(seed, 64, 0.1, 0.5)));
        let member = |(i, amount): (usize, f64)| Member {
            population: i % 2,
            entry: i % 8 / 2 + i % 5,
            defer: i % 13,
            amount,
        };
        let members: Vec<_> =
            uniform(3, 60, 1.0, 9.0).into_iter().enumerate().map(member).collect();
        for benefit in [Benefit::Due(1), Benefit::Immediate(12)] {
            let contract = Contract::new(benefit, &uniform(4, 15, 0.0, 0.04), 0.02);
            let own = |member: &Member| {
                let contract = contract.clone().covering(member.defer, None);
                let pricing = Pricing::new(table.clone(), contract, None);
                let (values, _) = pricing.cohorts(&rates[member.population], member.entry);
                member.amount * values[7 - member.entry]
            };
            let expected: f64 = members.iter().map(own).sum();
            let found = Portfolio::new(vec![table.clone(); 2], contract, &members).project(&rates);
            assert_close(&[found.value / expected], &[1.0], 1e-12);
            assert_close(&[found.discounted.iter().sum::<f64>() / expected], &[1.0], 1e-9);
        }
    }
}
