//! A block of one plan's paths. They depend on the plan's key alone, not on what is asked of them.

use super::departure::Departures;
use super::periods::{drawn_ahead, Periods, Walker};
use super::plan::{Plan, SigmaError};
use super::process::Process;
use super::rates::{close, RateModel, State, When};
use super::stress::{self, Stress};
use super::total::Run;
use crate::lanes::{Lanes, LANES};
use crate::random::{normal, stream, Purpose, Stream};
use rand::Rng;
use rand_distr::ChiSquared;

fn draw_scale(error: SigmaError, rng: &mut Stream) -> f64 {
    match error {
        SigmaError::Fixed(scale) => scale,
        SigmaError::ChiSquared(df) => {
            ChiSquared::new(df).map_or(1.0, |chi| (df / rng.sample(chi)).sqrt())
        }
        SigmaError::Normal(spread) => 1.0 + spread * normal(rng),
    }
}

/// What a block of one plan's paths has in one year.
#[derive(Default)]
pub struct Outcome {
    /// The period indices.
    pub indices: Vec<Lanes>,
    /// For each of the run's outputs, the rates at the forecast's ages.
    pub rates: Vec<Vec<Lanes>>,
    changes: Vec<Lanes>,
    noise: Vec<Lanes>,
}

impl Outcome {
    pub(super) fn new(Run { plan, outputs }: &Run) -> Self {
        let zeros = |count: usize| vec![[0.0; LANES]; count];
        let indices = plan.motion.central.origin.len();
        Self {
            indices: zeros(indices),
            rates: vec![Vec::new(); outputs.len()],
            changes: zeros(indices),
            noise: Vec::new(),
        }
    }

    /// A year that has these populations' rates, and no indices.
    pub(super) fn of_rates(rates: Vec<Vec<Lanes>>) -> Self {
        Self { rates, ..Self::default() }
    }

    /// Gives up a population's rates, so that the next one's take the same place in the cache.
    pub(super) fn reuse_rates(&mut self, population: usize) {
        let next = (population + 1) % self.rates.len();
        self.rates.swap(population, next);
    }
}

/// The paths numbered from `first`. A last block is filled with paths that nobody reads.
pub(super) struct Block {
    first: usize,
    periods: Periods,
    cohorts: Vec<Walker>,
    /// Each cohort index of those now alive, from the youngest.
    alive: Vec<Vec<Lanes>>,
    departures: Vec<Option<Departures>>,
}

impl Block {
    pub fn new(plan: &Plan, first: usize) -> Self {
        let generator = |purpose, path| stream(plan.key, purpose, path);
        let (mut periods, mut cohorts) = (Vec::with_capacity(LANES), Vec::new());
        for path in first..first + LANES {
            let (motion, mut rng) = (plan.motion.of_path(path), generator(Purpose::Indices, path));
            let scale = draw_scale(plan.sigma_error, &mut rng);
            periods.push((rng, scale));
            if let Some(future) = motion.cohorts.as_ref().filter(|_| living_cohorts(plan) > 0) {
                cohorts.push(Walker::new(
                    &future.process,
                    scale,
                    generator(Purpose::Cohorts, path),
                ));
            }
        }
        let departures = plan.populations.iter().map(|population| {
            let residuals = population.residuals.as_ref()?;
            let own = |path| generator(Purpose::Residuals(population.number), path);
            Some(Departures::new(residuals, (first..first + LANES).map(own).collect()))
        });
        let alive = vec![vec![[0.0; LANES]; living_cohorts(plan)]; cohort_indices(plan)];
        let periods = Periods::new(plan, first, periods);
        Self { first, periods, cohorts, alive, departures: departures.collect() }
    }

    /// About how much memory a path keeps from year to year.
    pub fn bytes_per_path(plan: &Plan) -> usize {
        let walker = |process: &Process| {
            let state = process.begin(1.0, &mut stream(plan.key, Purpose::Indices, 0));
            size_of::<Walker>() + size_of_val(state.as_slice())
        };
        let (motion, alive) = (&plan.motion.central, living_cohorts(plan));
        let cohorts = motion.cohorts.iter().filter(|_| alive > 0);
        let residuals = plan.populations.iter().filter_map(|one| one.residuals.as_ref());
        walker(&motion.process)
            + cohorts.map(|future| walker(&future.process)).sum::<usize>()
            + size_of::<f64>()
                * (alive * cohort_indices(plan) + drawn_ahead(plan) + motion.origin.len())
            + residuals.map(Departures::bytes_per_path).sum::<usize>()
    }

    /// Enters year `t`, which must follow the last call's, and draws its indices. Each output
    /// must then be advanced too.
    pub fn advance_indices(&mut self, plan: &Plan, t: usize, outcome: &mut Outcome) {
        self.periods.advance(plan, self.first, t, &mut outcome.indices, &mut outcome.changes);
        self.advance_cohorts(plan, t);
    }

    /// The rates of output `i` are worked out only if there are `models`, one for each of the
    /// plan's populations. Its random numbers are always drawn.
    pub fn advance_output(
        &mut self,
        run: &Run,
        t: usize,
        i: usize,
        models: Option<&[RateModel]>,
        outcome: &mut Outcome,
    ) {
        let Outcome { rates, changes, noise, .. } = outcome;
        let (plan, output) = (&run.plan, &run.outputs[i]);
        let Some(models) = models else {
            return output.for_each_population(&mut |i| self.draw_departures(plan, t, i, noise));
        };
        let (time, first_path) = (plan.first_step + t as f64, self.first);
        let stress = |stresses: &[Stress], rates: &mut [Lanes]| {
            stress::apply_to_paths(stresses, time, first_path, rates)
        };
        let mut own = |i: usize, rates: &mut Vec<Lanes>| {
            let population = &plan.populations[i];
            self.draw_departures(plan, t, i, noise);
            rates.resize(population.forecast_ages().count(), [0.0; LANES]);
            let state = State {
                when: When::Year(t),
                first_path,
                changes: population.indices.iter().map(|&j| &changes[j]).collect(),
                cohorts: self.alive.get(population.cohort).map_or(&[][..], Vec::as_slice),
            };
            models[i].rates(population, &state, rates);
            if let Some((departures, residuals)) =
                self.departures[i].as_ref().zip(population.residuals.as_ref())
            {
                departures.disturb(residuals, time, noise, rates);
            }
            close(population, rates);
            stress(&population.stresses, rates);
        };
        output.rates(&[time; LANES], &mut own, &stress, &mut rates[i]);
    }

    fn draw_departures(&mut self, plan: &Plan, t: usize, i: usize, noise: &mut Vec<Lanes>) {
        if let Some(departures) = &mut self.departures[i] {
            noise.resize(plan.populations[i].ages.count(), [0.0; LANES]);
            departures.advance(if t == 0 { plan.first_step } else { 1.0 }, noise);
        }
    }

    /// In the first year every living cohort enters, and in each later one the newest.
    fn advance_cohorts(&mut self, plan: &Plan, t: usize) {
        let ages = self.alive.first().map_or(0, Vec::len);
        if ages == 0 {
            return;
        }
        self.alive.iter_mut().for_each(|index| index.rotate_right(1));
        let mut errors = vec![0.0; self.alive.len()];
        for (lane, walker) in self.cohorts.iter_mut().enumerate() {
            let Some(future) = &plan.motion.of_path(self.first + lane).cohorts else { continue };
            let estimated = future.centre.rows() - future.process.years();
            for x in (0..if t == 0 { ages } else { 1 }).rev() {
                let cohort = t + ages - 1 - x;
                match cohort.checked_sub(estimated) {
                    Some(step) => walker.advance(&future.process, step, &mut errors),
                    None => errors.fill(0.0),
                }
                for (j, (index, error)) in self.alive.iter_mut().zip(&errors).enumerate() {
                    index[x][lane] = future.centre[(cohort, j)] + error;
                }
            }
        }
    }
}

fn cohort_indices(plan: &Plan) -> usize {
    plan.motion.central.cohorts.as_ref().map_or(0, |future| future.centre.cols())
}

/// The cohorts whose index a path must hold at one time.
fn living_cohorts(plan: &Plan) -> usize {
    let responses = plan.populations.iter().map(|population| &population.response.central);
    responses.filter_map(|one| one.cohort_loading.as_ref()).map(Vec::len).max().unwrap_or(0)
}
