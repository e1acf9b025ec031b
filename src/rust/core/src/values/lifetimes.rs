//! The chance in individual lifetimes: how far a portfolio's payments on a path differ in value
//! from those expected at the path's rates.
//!
//! Each of the largest pensions has its own lifetime: its holder draws a uniform number, and dies
//! when the cohort's survival falls to it. The others are many and smaller, so their sum is drawn as
//! normal, with its exact variance at the path's rates.

use super::each_path;
use super::portfolio::{Member, Portfolio, MOST_YEARS, NEGLIGIBLE};
use crate::forecast::target::{Target, Year};
use crate::lanes::{Lanes, LANES};
use crate::random::{normal, stream, Key, Purpose};
use rand::Rng;
use std::collections::BTreeMap;

/// How many members have lifetimes of their own. A pension's value has a skewness of about -1, and
/// a sum of 200 one of -0.07, so the normal law would misplace the 99.5% point by under 3%.
const OWN_LIFETIMES: usize = 200;

/// The members of a cohort whose pensions start in the same year.
#[derive(Default)]
struct Tranche {
    /// The pensions that have lifetimes of their own.
    large: Vec<f64>,
    /// The sum of the others' squares.
    squares: f64,
}

/// One year of a pension of 1.
struct Instalments {
    /// The value of all earlier years' instalments.
    before: f64,
    /// The time in the year of each, and its value.
    payments: Vec<(f64, f64)>,
}

/// Its one row is zero until the last of the `years`, which must take every cohort to the open
/// group.
pub struct Lifetimes {
    portfolio: Portfolio,
    /// For each cohort, with their years of deferral.
    tranches: Vec<Vec<(usize, Tranche)>>,
    schedule: Vec<Instalments>,
    key: Key,
    years: usize,
}

/// What a block of paths remembers.
struct Memory<'a> {
    /// The value of the large pensions that have ended.
    paid: &'a mut Lanes,
    /// The sum of the other pensions' mean squares.
    second_moment: &'a mut Lanes,
    normal: &'a mut Lanes,
    /// As [`Portfolio::start`] has it.
    cohorts: &'a mut [Lanes],
    /// The expected value so far of 1 a year in each tranche.
    means: &'a mut [Lanes],
    /// Each large pension's uniform number.
    draws: &'a mut [Lanes],
}

impl Lifetimes {
    pub fn new(portfolio: Portfolio, members: &[Member], key: Key, years: usize) -> Self {
        // Ties are broken by all that a member has, so that the order of the rows does not matter.
        let mut members = members.to_vec();
        let place = |member: &Member| (member.population, member.entry, member.defer);
        members.sort_by(|a, b| b.amount.total_cmp(&a.amount).then(place(a).cmp(&place(b))));
        let mut tranches: Vec<BTreeMap<usize, Tranche>> = Vec::new();
        tranches.resize_with(portfolio.cohorts.len(), BTreeMap::new);
        for (rank, member) in members.iter().enumerate() {
            let cohort = portfolio.cohorts.partition_point(|cohort| {
                (cohort.population, cohort.entry) < (member.population, member.entry)
            });
            let tranche = tranches[cohort].entry(member.defer).or_default();
            if rank < OWN_LIFETIMES {
                tranche.large.push(member.amount);
            } else {
                tranche.squares += member.amount.powi(2);
            }
        }
        let (contract, mut before) = (&portfolio.contract, 0.0);
        let year = |t: usize| {
            let (weight, payments) =
                (contract.weight(t), contract.benefit.instalments(contract.year(t).force));
            let payments = payments.map(|(time, value)| (time, weight * value)).collect();
            let year = Instalments { before, payments };
            before += weight * contract.year(t).certain;
            year
        };
        let schedule = (0..MOST_YEARS).map(year).collect();
        let tranches = tranches.into_iter().map(Vec::from_iter).collect();
        Self { portfolio, tranches, schedule, key, years }
    }

    fn all_tranches(&self) -> impl Iterator<Item = &Tranche> {
        self.tranches.iter().flatten().map(|(_, tranche)| tranche)
    }

    fn split<'a>(&self, memory: &'a mut [Lanes]) -> Memory<'a> {
        let ([paid, second_moment, normal], rest) =
            memory.split_first_chunk_mut().expect("the memory starts with three numbers");
        let (cohorts, rest) = rest.split_at_mut(2 * self.tranches.len());
        let (means, draws) = rest.split_at_mut(self.tranches.iter().map(Vec::len).sum());
        Memory { paid, second_moment, normal, cohorts, means, draws }
    }

    fn draw(&self, first_path: usize, memory: &mut Memory) {
        for lane in 0..LANES {
            let mut rng = stream(self.key, Purpose::Lifetimes, first_path + lane);
            memory.normal[lane] = normal(&mut rng);
            memory.draws.iter_mut().for_each(|draws| draws[lane] = rng.random());
        }
    }

    /// Takes every cohort through year `t`, at the chances of dying in its memory.
    fn advance(&self, t: usize, memory: &mut Memory) {
        let year = &self.schedule[t];
        let (mut means, mut draws) = (memory.means.iter_mut(), memory.draws.iter());
        for (tranches, state) in self.tranches.iter().zip(memory.cohorts.chunks_exact_mut(2)) {
            let (alive, q) = (state[0], state[1]);
            let left: Lanes = each_path(|i| alive[i] * (1.0 - q[i]));
            state[0] = left;
            let died_out = alive.iter().all(|&share| share < NEGLIGIBLE);
            for (&(defer, ref tranche), mean) in tranches.iter().zip(&mut means) {
                let large = tranche.large.iter().zip(&mut draws);
                if t < defer || died_out {
                    large.for_each(drop);
                    continue;
                }
                let earlier = year.before - self.schedule[defer].before;
                for (amount, draws) in large {
                    for i in dying(&alive, &left, draws) {
                        let lived = (alive[i] - draws[i]) / (alive[i] - left[i]);
                        memory.paid[i] += amount * (earlier + year.paid_before(lived));
                    }
                }
                let [first, second] = year.moments(earlier);
                for i in 0..LANES {
                    mean[i] += alive[i] * (first.0 - first.1 * q[i]);
                    memory.second_moment[i] +=
                        tranche.squares * alive[i] * (second.0 - second.1 * q[i]);
                }
            }
        }
    }

    /// Follows the survivors through the open group, and returns the difference in value.
    fn finish(&self, memory: &mut Memory) -> Lanes {
        for t in self.years..MOST_YEARS {
            let mut alive = memory.cohorts.iter().step_by(2).flatten();
            if alive.all(|&share| share < NEGLIGIBLE) {
                break;
            }
            self.advance(t, memory);
        }
        let (mut difference, mut variance) = (*memory.paid, *memory.second_moment);
        for (tranche, mean) in self.all_tranches().zip(&*memory.means) {
            let large: f64 = tranche.large.iter().sum();
            difference = each_path(|i| difference[i] - large * mean[i]);
            variance = each_path(|i| variance[i] - tranche.squares * mean[i].powi(2));
        }
        each_path(|i| difference[i] + memory.normal[i] * variance[i].max(0.0).sqrt())
    }
}

/// The paths on which a share that falls from `alive` to `left` passes the member's draw. They are
/// few, so the paths are searched in runs, and without a branch for each.
#[inline(always)]
fn dying<'a>(
    alive: &'a Lanes,
    left: &'a Lanes,
    draws: &'a Lanes,
) -> impl Iterator<Item = usize> + 'a {
    const RUN: usize = 8;
    const _: () = assert!(LANES % RUN == 0);
    let dies = move |i: usize| (left[i] <= draws[i]) & (draws[i] < alive[i]);
    let runs = (0..LANES / RUN).map(|run| run * RUN..(run + 1) * RUN);
    let runs = runs.filter(move |run| run.clone().fold(false, |any, i| any | dies(i)));
    runs.flatten().filter(move |&i| dies(i))
}

impl Instalments {
    fn paid_before(&self, death: f64) -> f64 {
        self.payments.iter().filter(|&&(time, _)| time < death).map(|&(_, value)| value).sum()
    }

    /// What the year adds to the mean and the mean square of a pension that has paid `earlier`, for
    /// someone alive at its start. Each is a pair (a, b), which stands for a - b q.
    fn moments(&self, earlier: f64) -> [(f64, f64); 2] {
        let (mut moments, mut paid) = ([(0.0, 0.0); 2], earlier);
        for &(time, value) in &self.payments {
            for (moment, step) in moments.iter_mut().zip([value, value * (2.0 * paid + value)]) {
                *moment = (moment.0 + step, moment.1 + time * step);
            }
            paid += value;
        }
        moments
    }
}

impl Target for Lifetimes {
    fn rows(&self) -> usize {
        1
    }

    fn memory(&self) -> Vec<f64> {
        let own: usize = self.all_tranches().map(|tranche| 1 + tranche.large.len()).sum();
        [vec![0.0; 3], self.portfolio.start(), vec![0.0; own]].concat()
    }

    fn record(&self, year: &Year, memory: &mut [Lanes], out: &mut [Lanes]) {
        let (t, mut memory) = (year.number, self.split(memory));
        if t == 0 {
            self.draw(year.first_path, &mut memory);
        }
        for (cohort, state) in self.portfolio.cohorts.iter().zip(memory.cohorts.chunks_mut(2)) {
            self.portfolio.update_deaths(cohort, t, year.rates(cohort.population), &mut state[1]);
        }
        self.advance(t, &mut memory);
        out[0] = if t + 1 == self.years { self.finish(&mut memory) } else { [0.0; LANES] };
    }
}
