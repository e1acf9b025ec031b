//! Simulation of all paths together, a year at a time.
//!
//! Only the paths' states and one year's results are in memory, and the caller regains control
//! after each year. Paths depend on the seed alone, not on what is asked of them.

use super::plan::{Plan, Scenario, SigmaError, Workspace};
use super::residuals::Departure;
use crate::life::value::{Cohorts, Valuation};
use crate::matrix::Matrix;
use crate::parallel;
use crate::random::{normal, stream, Purpose, Stream};
use rand::Rng;
use rand_distr::ChiSquared;

/// Paths that a thread takes at a time.
const BATCH: usize = 256;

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
    batches: Vec<Vec<Path>>,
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

    #[inline]
    fn advance_indices(&mut self, scenario: &Scenario, t: usize, indices: &mut [f64]) {
        scenario.process.advance(&mut self.state, t, self.scale, &mut self.rng, indices);
        indices.iter_mut().enumerate().for_each(|(j, k)| *k += scenario.centre[(t, j)]);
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
        // A few thousand index paths take less time than starting a thread.
        let light = matches!(target, Target::Indices) && rows * plan.paths < 5000;
        let threads = if light { 1 } else { threads };
        let batches = parallel::map(plan.paths.div_ceil(BATCH), threads, |batch| {
            let numbers = batch * BATCH..plan.paths.min((batch + 1) * BATCH);
            numbers.map(|number| Path::new(&plan, &target, number)).collect()
        });
        Self { draws: Matrix::zeros(rows, plan.paths), plan, target, threads, batches, year: 0 }
    }

    /// The next year's results, with a column for each path.
    pub fn advance(&mut self) -> &Matrix {
        let (plan, t, rows) = (&self.plan, self.year, self.draws.rows());
        let tasks = self.batches.iter_mut().zip(self.draws.values_mut().chunks_mut(BATCH * rows));
        parallel::for_each(tasks.enumerate(), self.threads, |(batch, (paths, draws))| {
            let mut worker = Worker::new(plan, self.target.clone());
            for (i, (path, out)) in paths.iter_mut().zip(draws.chunks_exact_mut(rows)).enumerate() {
                worker.record(path, plan.scenario(batch * BATCH + i), t, out);
            }
        });
        self.year += 1;
        &self.draws
    }

    pub fn advance_to_quantiles(&mut self, probabilities: &[f64]) -> Matrix {
        let threads = self.threads;
        super::quantiles::by_row(self.advance(), probabilities, threads)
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
    fn record(&mut self, path: &mut Path, scenario: &Scenario, t: usize, out: &mut [f64]) {
        if matches!(self.target, Target::Indices) {
            return path.advance_indices(scenario, t, out);
        }
        path.advance_indices(scenario, t, &mut self.changes);
        self.changes.iter_mut().zip(&scenario.origin).for_each(|(k, origin)| *k -= origin);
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
