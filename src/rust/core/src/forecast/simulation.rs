//! Simulation of all paths together, a few years at a time.
//!
//! Only the paths' states and those years' results are in memory, and the caller regains control
//! in between. Several plans can run side by side, path for path.

use super::paths::{Block, Outcome};
use super::plan::{Plan, Population};
use super::quantiles::RowQuantiles;
use super::rates::RateModel;
use super::target::{Target, Year};
use super::total::Run;
use crate::error::{Error, Result};
use crate::lanes::{read_lane, Lanes, LANES};
use crate::matrix::Matrix;
use crate::parallel::{self, Pending};
use std::ops::Range;

/// Blocks that a thread takes together, where there are so many that no thread then waits long.
const BLOCKS_IN_A_TASK: usize = 2;
const MANY_BLOCKS: usize = 20;
/// A turn takes as many years as keep its results within the second-level caches, and its rates
/// within about a tenth of a second. Each turn starts threads and visits every path's generator.
const RESULTS_IN_A_TURN: usize = 250_000;
const RATES_IN_A_TURN: usize = 30_000_000;
/// Effort is counted in plain rates, a million of which take about as long as starting a thread and
/// waiting for it. The others are rough ratios from profiles: a rate that is rotated, disturbed or
/// closed; a draw of an index; starting a path; and a value's part in its quantiles.
const EFFORT_FOR_A_THREAD: usize = 1_000_000;
const ELABORATE_RATE: usize = 10;
const DRAW: usize = 30;
const NEW_PATH: usize = 300;
const RANKING: usize = 3;
/// Up to this effort, some 25 ms, a second thread saves less by sharing a simulation than by taking
/// all of it while the caller gets on with other work.
const BRIEF_EFFORT: usize = 50_000_000;
/// A simulation is refused beyond this many bytes, which few of our users' machines could spare.
const MOST_MEMORY: usize = 8 << 30;

/// A block of paths through every plan.
#[derive(Default)]
struct Strand {
    blocks: Vec<Block>,
    /// For each target.
    memories: Vec<Vec<Lanes>>,
    /// The latest turn's results, by wanted year, then row.
    results: Vec<Lanes>,
}

/// What every thread reads.
struct Job {
    runs: Vec<Run>,
    models: Vec<Vec<RateModel>>,
    targets: Vec<Box<dyn Target>>,
    /// The targets that read each population alone, counted on from one plan to the next, and
    /// those that must wait for them all.
    readers: Vec<Vec<usize>>,
    waiting: Vec<usize>,
    /// Where each target's rows begin.
    first_rows: Vec<usize>,
    wanted: Vec<bool>,
    /// How many numbers the targets record of a path each year, and how many they carry over.
    rows: usize,
    memory: usize,
}

pub struct Simulation {
    job: Job,
    threads: usize,
    strands: Vec<Strand>,
    /// The first year not yet simulated.
    year: usize,
}

impl Job {
    fn new(runs: Vec<Run>, targets: Vec<Box<dyn Target>>, wanted: &[usize]) -> Self {
        let years = wanted.iter().max().map_or(0, |last| last + 1);
        let reaches = |Run { plan, .. }: &Run| plan.years() >= plan.head_start + years;
        assert!(runs.iter().all(reaches), "a plan is too short");
        let models = |Run { plan, .. }: &Run| {
            plan.populations.iter().map(|one| RateModel::new(one.response.taken())).collect()
        };
        let mut readers = vec![Vec::new(); runs.iter().map(|run| run.outputs.len()).sum()];
        let (mut waiting, mut first_rows, mut rows) = (Vec::new(), Vec::new(), 0);
        for (number, target) in targets.iter().enumerate() {
            target.population().map_or(&mut waiting, |i| &mut readers[i]).push(number);
            first_rows.push(rows);
            rows += target.rows();
        }
        Self {
            models: runs.iter().map(models).collect(),
            readers,
            waiting,
            first_rows,
            rows,
            memory: targets.iter().map(|target| target.memory().len()).sum(),
            wanted: (0..years).map(|t| wanted.contains(&t)).collect(),
            runs,
            targets,
        }
    }

    fn paths(&self) -> usize {
        self.runs[0].plan.paths
    }

    fn plans(&self) -> impl Iterator<Item = &Plan> {
        self.runs.iter().map(|run| &run.plan)
    }

    /// How many of the `threads` it pays to start for this much effort on each path.
    fn threads_for(&self, effort: usize, threads: usize) -> usize {
        threads.min(1 + self.paths().saturating_mul(effort) / EFFORT_FOR_A_THREAD)
    }

    fn yearly_effort(&self) -> usize {
        let of_population = |one: &Population| {
            let plain = one.rotation.is_none() && one.residuals.is_none() && one.closer.is_none();
            one.forecast_ages().count() * if plain { 1 } else { ELABORATE_RATE }
        };
        let of_plan = |plan: &Plan| {
            let rates: usize = plan.populations.iter().map(of_population).sum();
            rates + DRAW * plan.motion.central.origin.len()
        };
        self.plans().map(of_plan).sum::<usize>() + ELABORATE_RATE * self.memory
    }

    /// Fails, where running would abort the process, if the memory cannot be had.
    fn check_memory(&self, threads: usize) -> Result<()> {
        let states: usize = self.plans().map(Block::bytes_per_path).sum();
        let per_path = states + size_of::<f64>() * (self.memory + self.rows + threads);
        // A quarter more allows for the allocator's own records and the threads' stacks.
        let bytes = self.paths().saturating_mul(per_path + per_path / 4);
        let available = bytes <= MOST_MEMORY && Vec::<u8>::new().try_reserve_exact(bytes).is_ok();
        available.then_some(()).ok_or(Error::TooManyPaths { gigabytes: bytes as f64 / 1e9 })
    }

    fn strand(&self, number: usize) -> Strand {
        let spread = |start: Vec<f64>| start.iter().map(|&value| [value; LANES]).collect();
        let block = |run: &Run| {
            let plan = &run.plan;
            let (mut block, mut outcome) = (Block::new(plan, number * LANES), Outcome::new(run));
            for t in 0..plan.head_start {
                block.advance_indices(plan, t, &mut outcome);
                for i in 0..run.outputs.len() {
                    block.advance_output(run, t, i, None, &mut outcome);
                }
            }
            block
        };
        Strand {
            blocks: self.runs.iter().map(block).collect(),
            memories: self.targets.iter().map(|target| spread(target.memory())).collect(),
            results: Vec::new(),
        }
    }

    /// Takes a strand through year `t`, which must follow the last call's.
    fn advance(&self, strand: &mut Strand, number: usize, t: usize, outcomes: &mut [Outcome]) {
        let Strand { blocks, memories, results } = strand;
        let needed = self.wanted[t] || self.memory > 0;
        let kept = results.len();
        results.resize(kept + if needed { self.rows } else { 0 }, [0.0; LANES]);
        let mut record = |readers: &[usize], outcomes: &[Outcome]| {
            let year = Year { number: t, first_path: number * LANES, outcomes };
            for &reader in readers.iter().filter(|_| needed) {
                let (target, row) = (&self.targets[reader], kept + self.first_rows[reader]);
                target.record(&year, &mut memories[reader], &mut results[row..][..target.rows()]);
            }
        };
        let mut earlier = 0;
        for (p, (run, block)) in self.runs.iter().zip(blocks).enumerate() {
            let own_year = run.plan.head_start + t;
            block.advance_indices(&run.plan, own_year, &mut outcomes[p]);
            let models = needed.then_some(self.models[p].as_slice());
            for i in 0..run.outputs.len() {
                block.advance_output(run, own_year, i, models, &mut outcomes[p]);
                record(&self.readers[earlier + i], outcomes);
                if self.waiting.is_empty() {
                    outcomes[p].reuse_rates(i);
                }
            }
            earlier += run.outputs.len();
        }
        record(&self.waiting, outcomes);
        if !self.wanted[t] {
            results.truncate(kept);
        }
    }
}

/// Takes the `paths` through every year of the plan, a block at a time, so that nothing else of
/// their size is held. The first must start a block. `out` is an array of all the plan's paths: by
/// row, year, path and target. The targets must have equally many rows.
pub fn write_whole_paths(
    run: Run,
    targets: Vec<Box<dyn Target>>,
    paths: Range<usize>,
    threads: usize,
    out: &mut [f64],
) {
    let (years, rows) = (run.plan.years(), targets[0].rows());
    let job = Job::new(vec![run], targets, &(0..years).collect::<Vec<_>>());
    let per_path = rows * years;
    assert!(paths.start % LANES == 0 && out.len() == per_path * job.paths() * job.targets.len());
    // Each block's own stretch of `out`, for each target.
    let mut blocks: Vec<Vec<&mut [f64]>> = paths.clone().step_by(LANES).map(|_| vec![]).collect();
    for of_target in out.chunks_mut(per_path * job.paths()) {
        let wanted = &mut of_target[per_path * paths.start..per_path * paths.end];
        let stretches = wanted.chunks_mut(per_path * LANES);
        blocks.iter_mut().zip(stretches).for_each(|(block, stretch)| block.push(stretch));
    }
    let threads = job.threads_for(years * job.yearly_effort(), threads);
    parallel::for_each(blocks.into_iter().enumerate(), threads, |(i, mut stretches)| {
        let number = paths.start / LANES + i;
        let (mut strand, mut outcomes) = (job.strand(number), [Outcome::new(&job.runs[0])]);
        for t in 0..years {
            strand.results.clear();
            job.advance(&mut strand, number, t, &mut outcomes);
            for (stretch, results) in stretches.iter_mut().zip(strand.results.chunks(rows)) {
                for (lane, path) in stretch.chunks_mut(per_path).enumerate() {
                    read_lane(results, lane, &mut path[t * rows..][..rows]);
                }
            }
        }
    });
}

impl Simulation {
    /// Records `targets`, one below another, in the `wanted` years, which are counted from zero.
    /// The first plan gives the number of paths, and every plan must reach the last year.
    pub fn new(
        runs: Vec<Run>,
        targets: Vec<Box<dyn Target>>,
        wanted: &[usize],
        threads: usize,
    ) -> Result<Self> {
        let job = Job::new(runs, targets, wanted);
        job.check_memory(threads)?;
        // The first turn starts the paths, on the threads that it has anyway.
        let strands = (0..job.paths().div_ceil(LANES)).map(|_| Strand::default()).collect();
        Ok(Self { job, threads, strands, year: 0 })
    }

    /// How many years have been simulated.
    pub fn years_done(&self) -> usize {
        self.year
    }

    /// Simulates a turn, and counts the wanted years in it.
    fn turn(&mut self) -> usize {
        let Self { job, strands, threads, year } = self;
        let populations = job.plans().flat_map(|plan| &plan.populations);
        let rates: usize = populations.map(|one| one.forecast_ages().count()).sum();
        let per_path = |limit: usize, count: usize| (limit / job.paths() / count.max(1)).max(1);
        let end = job.wanted.len().min(*year + per_path(RATES_IN_A_TURN, rates.max(10)));
        let mut wanted = (*year..end).filter(|&t| job.wanted[t]);
        let years = *year..wanted.nth(per_path(RESULTS_IN_A_TURN, job.rows)).unwrap_or(end);
        let count = job.wanted[years.clone()].iter().filter(|&&wanted| wanted).count();
        let blocks = if strands.len() < MANY_BLOCKS { 1 } else { BLOCKS_IN_A_TASK };
        let tasks = strands.chunks_mut(blocks).enumerate();
        let starting = if years.start == 0 { NEW_PATH } else { 0 };
        let threads = job.threads_for(starting + years.len() * job.yearly_effort(), *threads);
        parallel::for_each(tasks, threads, |(task, strands)| {
            let mut outcomes: Vec<Outcome> = job.runs.iter().map(Outcome::new).collect();
            for (number, strand) in (task * blocks..).zip(strands) {
                if years.start == 0 {
                    *strand = job.strand(number);
                }
                strand.results.clear();
                strand.results.reserve_exact(count * job.rows);
                years.clone().for_each(|t| job.advance(strand, number, t, &mut outcomes));
            }
        });
        *year = years.end;
        count
    }

    /// One row of the latest results, on every path.
    fn gather(&self, row: usize, values: &mut Vec<f64>) {
        values.clear();
        self.strands.iter().for_each(|strand| values.extend_from_slice(&strand.results[row]));
        values.truncate(self.job.paths());
    }

    /// The next turn's results: a row for each wanted year and target row, and a column for each
    /// path.
    pub fn advance(&mut self) -> Matrix {
        let rows = self.turn() * self.job.rows;
        let result =
            |row: usize, path: usize| self.strands[path / LANES].results[row][path % LANES];
        Matrix::from_fn(rows, self.job.paths(), result)
    }

    /// The next turn's quantiles: a row for each probability, and a column for each wanted year
    /// and target row.
    pub fn advance_to_quantiles(&mut self, probabilities: &[f64]) -> Matrix {
        let rows = self.turn() * self.job.rows;
        let mut found = Matrix::zeros(probabilities.len(), rows);
        let threads = self.job.threads_for(rows * RANKING, self.threads);
        let share = rows.div_ceil(threads).max(1);
        let tasks = found.values_mut().chunks_mut(share * probabilities.len()).enumerate();
        parallel::for_each(tasks, threads, |(task, found)| {
            let mut values = Vec::with_capacity(self.strands.len() * LANES);
            let mut quantiles = RowQuantiles::new(probabilities, self.job.paths());
            for (row, found) in (task * share..).zip(found.chunks_mut(probabilities.len())) {
                self.gather(row, &mut values);
                quantiles.of_next_row(&values, found);
            }
        });
        found
    }

    /// The quantiles of all the turns, side by side, from a thread of their own. `None` unless the
    /// simulation is brief, since it cannot be interrupted.
    pub fn quantiles_meanwhile(mut self, probabilities: Vec<f64>) -> Option<Pending<Matrix>> {
        let years = self.job.wanted.len();
        let effort = self.job.paths().saturating_mul(years * self.job.yearly_effort());
        if effort > BRIEF_EFFORT {
            return None;
        }
        self.threads = 1;
        Some(Pending::start(move || {
            let mut found = Vec::new();
            while self.year < years {
                found.extend(self.advance_to_quantiles(&probabilities).values());
            }
            Matrix::new(probabilities.len(), found.len() / probabilities.len(), found)
        }))
    }
}
