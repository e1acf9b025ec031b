//! Simulation of all paths together, a year at a time.
//!
//! Only the paths' states and one year's results are in memory, and the caller regains control
//! after each year. Paths depend on the seed alone, not on what is asked of them.

use super::departure::Departure;
use super::plan::{Plan, Scenario, SigmaError, Workspace};
use crate::life::line::LANES;
use crate::life::value::{Cohorts, Valuation};
use crate::matrix::Matrix;
use crate::parallel;
use crate::random::{normal, stream, Purpose, Stream};
use rand::Rng;
use rand_distr::ChiSquared;

const BATCH: usize = 256;
/// Index values drawn at a time for each path.
const STRETCH: usize = 25;

/// What is recorded of each path in each year.
#[derive(Debug, Clone)]
pub enum Target {
    Indices,
    Rates,
    /// Period values at these age groups.
    Period(Valuation, Vec<usize>),
    /// The value of the cohort that reaches the open group, given the sums at the jump-off.
    Cohort(Valuation, Cohorts),
}

struct Path {
    rng: Stream,
    scale: f64,
    state: Vec<f64>,
    cohort_errors: Vec<f64>,
    noise: Option<Box<Departure>>,
    cohorts: Option<Cohorts>,
}

pub struct Simulation {
    plan: Plan,
    target: Target,
    threads: usize,
    batches: Vec<Batch>,
    year: usize,
    draws: Matrix,
}

impl Path {
    fn new(plan: &Plan, target: &Target, number: usize) -> Self {
        let mut rng = stream(plan.seed, Purpose::Indices, number);
        let scale = match plan.sigma_error {
            SigmaError::Fixed(scale) => scale,
            SigmaError::ChiSquared(df) => {
                ChiSquared::new(df).map_or(1.0, |chi| (df / rng.sample(chi)).sqrt())
            }
            SigmaError::Normal(spread) => 1.0 + spread * normal(&mut rng),
        };
        let scenario = plan.scenario(number);
        let state = scenario.process.begin(scale, &mut rng);
        let mut cohort_errors = Vec::new();
        if let Some(cohorts) = &scenario.cohorts {
            let mut rng = stream(plan.seed, Purpose::Cohorts, number);
            let mut state = cohorts.process.begin(scale, &mut rng);
            cohort_errors.resize(cohorts.process.years(), 0.0);
            for (step, error) in cohort_errors.chunks_mut(1).enumerate() {
                cohorts.process.advance(&mut state, step, scale, &mut rng, error);
            }
        }
        let noise = plan.residuals.as_ref().filter(|_| !matches!(target, Target::Indices)).map(
            |residuals| {
                let purpose = Purpose::Residuals(plan.population);
                Box::new(Departure::new(residuals, stream(plan.seed, purpose, number)))
            },
        );
        let cohorts = if let Target::Cohort(_, past) = target { Some(past.clone()) } else { None };
        Self { rng, scale, state, cohort_errors, noise, cohorts }
    }
}

/// Paths that a thread takes together.
struct Batch {
    first: usize,
    paths: Vec<Path>,
    /// The indices of a stretch of years, by year, then path, then index. Drawing several years at
    /// once spares most visits to each path's generator, which would miss the cache.
    ahead: Vec<f64>,
}

fn stretch(plan: &Plan) -> usize {
    (STRETCH / plan.central.origin.len()).max(1)
}

impl Batch {
    /// The paths, and their indices in year `t`, which must follow the last call's.
    fn enter(&mut self, plan: &Plan, t: usize) -> (&mut [Path], &[f64]) {
        let (n, years) = (plan.central.origin.len(), stretch(plan));
        let width = n * self.paths.len();
        if t % years == 0 {
            self.ahead.resize(years * width, 0.0);
            for (i, path) in self.paths.iter_mut().enumerate() {
                let scenario = plan.scenario(self.first + i);
                for (t, year) in (t..plan.years()).zip(self.ahead.chunks_exact_mut(width)) {
                    let indices = &mut year[i * n..][..n];
                    scenario.process.advance(
                        &mut path.state,
                        t,
                        path.scale,
                        &mut path.rng,
                        indices,
                    );
                    indices.iter_mut().enumerate().for_each(|(j, k)| *k += scenario.centre[(t, j)]);
                }
            }
        }
        (&mut self.paths, &self.ahead[t % years * width..][..width])
    }

    fn record(&mut self, plan: &Plan, target: &Target, t: usize, draws: &mut [f64]) {
        let first = self.first;
        let (paths, indices) = self.enter(plan, t);
        match target {
            Target::Indices => draws.copy_from_slice(indices),
            Target::Period(valuation, at) if valuation.is_continuous() && plan.is_line() => {
                record_along_line(&plan.central, valuation, at, indices, draws);
            }
            _ => {
                let mut worker = Worker::new(plan, target.clone());
                let cells = indices
                    .chunks_exact(plan.central.origin.len())
                    .zip(draws.chunks_exact_mut(draws.len() / paths.len()));
                for (i, (path, (indices, out))) in paths.iter_mut().zip(cells).enumerate() {
                    worker.record(path, plan.scenario(first + i), indices, t, out);
                }
            }
        }
    }
}

impl Simulation {
    pub fn new(plan: Plan, target: Target, threads: usize) -> Self {
        let rows = match &target {
            Target::Indices => plan.central.origin.len(),
            Target::Rates => plan.forecast_ages().count(),
            Target::Period(_, at) => at.len(),
            Target::Cohort(..) => 1,
        };
        let batches = parallel::map(plan.paths.div_ceil(BATCH), threads, |batch| {
            let numbers = batch * BATCH..plan.paths.min((batch + 1) * BATCH);
            let paths = numbers.map(|number| Path::new(&plan, &target, number)).collect();
            Batch { first: batch * BATCH, paths, ahead: Vec::new() }
        });
        Self { draws: Matrix::zeros(rows, plan.paths), plan, target, threads, batches, year: 0 }
    }

    /// The next year's results, with a column for each path.
    pub fn advance(&mut self) -> &Matrix {
        let (plan, t, rows) = (&self.plan, self.year, self.draws.rows());
        let only_copying = matches!(self.target, Target::Indices) && t % stretch(plan) != 0;
        let tasks = self.batches.iter_mut().zip(self.draws.values_mut().chunks_mut(BATCH * rows));
        parallel::for_each(tasks, if only_copying { 1 } else { self.threads }, |(batch, draws)| {
            batch.record(plan, &self.target, t, draws);
        });
        self.year += 1;
        &self.draws
    }

    pub fn advance_to_quantiles(&mut self, probabilities: &[f64]) -> Matrix {
        let threads = self.threads;
        super::quantiles::by_row(self.advance(), probabilities, threads)
    }
}

/// What a [`Worker`] would record for the classical model, but faster.
fn record_along_line(
    scenario: &Scenario,
    valuation: &Valuation,
    at: &[usize],
    indices: &[f64],
    draws: &mut [f64],
) {
    for (indices, draws) in indices.chunks(LANES).zip(draws.chunks_mut(LANES * at.len())) {
        let mut changes = [0.0; LANES];
        changes.iter_mut().zip(indices).for_each(|(change, k)| *change = k - scenario.origin[0]);
        let found =
            valuation.along_line(scenario.base.values(), scenario.loadings.values(), &changes, at);
        for (lane, out) in draws.chunks_exact_mut(at.len()).enumerate() {
            out.iter_mut().zip(&found).for_each(|(out, values)| *out = values[lane]);
        }
    }
}

struct Worker<'a> {
    plan: &'a Plan,
    target: Target,
    space: Workspace,
    changes: Vec<f64>,
    scratch: Vec<f64>,
}

impl<'a> Worker<'a> {
    fn new(plan: &'a Plan, target: Target) -> Self {
        let changes = vec![0.0; plan.central.origin.len()];
        Self { plan, target, space: plan.workspace(), changes, scratch: Vec::new() }
    }

    #[inline]
    fn record(
        &mut self,
        path: &mut Path,
        scenario: &Scenario,
        indices: &[f64],
        t: usize,
        out: &mut [f64],
    ) {
        for ((change, k), origin) in self.changes.iter_mut().zip(indices).zip(&scenario.origin) {
            *change = k - origin;
        }
        self.plan.model_rates(scenario, t, &self.changes, &path.cohort_errors, &mut self.space);
        if let (Some(noise), Some(residuals)) = (&mut path.noise, &self.plan.residuals) {
            noise.disturb(residuals, t, &mut self.scratch, &mut self.space.rates);
        }
        self.plan.close(&mut self.space);
        match (&mut self.target, &mut path.cohorts) {
            (Target::Period(valuation, at), _) => {
                valuation.load(&self.space.rates);
                out.iter_mut().zip(at).for_each(|(out, x)| *out = valuation.at(*x));
            }
            (Target::Cohort(valuation, _), Some(cohorts)) => {
                valuation.load(&self.space.rates);
                out[0] = cohorts.advance(valuation);
            }
            _ => out.copy_from_slice(&self.space.rates),
        }
    }
}
