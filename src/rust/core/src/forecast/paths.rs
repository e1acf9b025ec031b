//! Paths, and what is recorded of them. They depend on the seed alone, not on what is asked.

use super::departure::Departure;
use super::plan::{Plan, Scenario, SigmaError, Workspace};
use crate::life::line::LANES;
use crate::life::value::{Cohorts, Valuation};
use crate::random::{normal, stream, Purpose, Stream};
use rand::Rng;
use rand_distr::ChiSquared;
use std::ops::Range;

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

impl Target {
    pub(super) fn rows(&self, plan: &Plan) -> usize {
        match self {
            Self::Indices => plan.central.origin.len(),
            Self::Rates => plan.forecast_ages().count(),
            Self::Period(_, at) => at.len(),
            Self::Cohort(..) => 1,
        }
    }

    /// Whether [`record_along_line`] serves.
    pub(super) fn is_along_line(&self, plan: &Plan) -> bool {
        matches!(self, Self::Period(valuation, _) if valuation.is_continuous() && plan.is_line())
    }
}

struct Path {
    rng: Stream,
    scale: f64,
    state: Vec<f64>,
    cohort_errors: Vec<f64>,
    noise: Option<Box<Departure>>,
    cohorts: Option<Cohorts>,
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
pub(super) struct Batch {
    first: usize,
    paths: Vec<Path>,
    /// The indices of a stretch of years, by year, then path, then index. Drawing several years at
    /// once spares most visits to each path's generator, which would miss the cache.
    ahead: Vec<f64>,
    /// The latest results, by year, then path, then row.
    pub draws: Vec<f64>,
}

pub(super) fn stretch(plan: &Plan) -> usize {
    (STRETCH / plan.central.origin.len()).max(1)
}

impl Batch {
    pub fn new(plan: &Plan, target: &Target, numbers: Range<usize>) -> Self {
        let first = numbers.start;
        let paths = numbers.map(|number| Path::new(plan, target, number)).collect();
        Self { first, paths, ahead: Vec::new(), draws: Vec::new() }
    }

    /// Records `years`, which must follow the last call's.
    pub fn run(&mut self, plan: &Plan, target: &Target, years: Range<usize>) {
        let width = target.rows(plan) * self.paths.len();
        let mut draws = std::mem::take(&mut self.draws);
        draws.resize(years.len() * width, 0.0);
        for (t, draws) in years.zip(draws.chunks_exact_mut(width)) {
            self.record(plan, target, t, draws);
        }
        self.draws = draws;
    }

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
            Target::Period(valuation, at) if target.is_along_line(plan) => {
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
