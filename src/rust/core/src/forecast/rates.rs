//! The one kernel that turns indices into a population's rates, for a block of paths at a time.

use super::plan::{Population, Response};
use crate::lanes::{Lanes, LANES};
use crate::matrix::largest_magnitude;
use crate::simd::{dispatch, exp2, larger, mul_add, smaller, EXP2_LIMIT};
use crate::structure::{Combine, Link};
use std::f64::consts::LOG2_E;

/// Coefficients of the predictor, in base 2, laid out so that consecutive paths find theirs side
/// by side.
struct Table {
    versions: usize,
    values: Vec<f64>,
}

impl Table {
    /// `None` if the responses have no such coefficients.
    fn new(responses: &[Response], of: fn(&Response) -> Option<&[f64]>) -> Option<Self> {
        let sets: Vec<&[f64]> = responses.iter().map(of).collect::<Option<_>>()?;
        let width = if sets.len() == 1 { 1 } else { sets.len() + LANES };
        let entry = |i: usize| sets.iter().cycle().take(width).map(move |set| set[i] * LOG2_E);
        Some(Self { versions: sets.len(), values: (0..sets[0].len()).flat_map(entry).collect() })
    }

    /// An entry's row, for the paths whose first takes `version`. Read it with [`at`].
    #[inline(always)]
    fn row<const SHARED: bool>(&self, entry: usize, version: usize) -> &[f64] {
        if SHARED {
            &self.values[entry..][..1]
        } else {
            &self.values[entry * (self.versions + LANES) + version..][..LANES]
        }
    }

    /// The first `count` entries on every path, in base e.
    fn natural(&self, count: usize, version: usize) -> Vec<Lanes> {
        let of_entry = |entry: usize| match self.versions {
            1 => [self.values[entry] / LOG2_E; LANES],
            _ => std::array::from_fn(|lane| self.row::<false>(entry, version)[lane] / LOG2_E),
        };
        (0..count).map(of_entry).collect()
    }

    #[inline(always)]
    fn is_zero(&self, entry: usize) -> bool {
        self.versions == 1 && self.values[entry] == 0.0
    }
}

/// A path's value in a table's row. If the table is `SHARED`, all paths have the same.
#[inline(always)]
fn at<const SHARED: bool>(row: &[f64], lane: usize) -> f64 {
    row[if SHARED { 0 } else { lane }]
}

pub(super) enum When<'a> {
    /// All the block's paths are in this year.
    Year(usize),
    /// Each lane has its own year. The central forecast is worked out so.
    ByLane(&'a [usize; LANES]),
}

/// Where a block of paths stands.
pub(super) struct State<'a> {
    pub when: When<'a>,
    pub first_path: usize,
    /// How far each of the population's own period indices is from the jump-off.
    pub changes: Vec<&'a Lanes>,
    /// The cohort index at each age, from the youngest.
    pub cohorts: &'a [Lanes],
}

/// A population's responses, ready for the kernel.
pub(super) struct RateModel {
    base: Table,
    loadings: Table,
    offset: Option<Table>,
    cohort_loading: Option<Table>,
}

impl RateModel {
    pub fn new(responses: &[Response]) -> Self {
        let always = |of| Table::new(responses, of).expect("every response has these");
        Self {
            base: always(|response| Some(response.base.values())),
            loadings: always(|response| Some(response.loadings.values())),
            offset: Table::new(responses, |response| Some(response.offset.as_ref()?.values())),
            cohort_loading: Table::new(responses, |response| response.cohort_loading.as_deref()),
        }
    }

    /// Fills in the model's rates at the fit's ages.
    pub fn rates(&self, population: &Population, state: &State, rates: &mut [Lanes]) {
        let rates = &mut rates[..population.ages.count()];
        if self.base.versions == 1 {
            dispatch!(kernel::<true>(self, population, state, rates));
        } else {
            dispatch!(kernel::<false>(self, population, state, rates));
        }
        if let Some(rotation) = &population.rotation {
            let version = state.first_path % self.base.versions;
            let [base, loading] =
                [&self.base, &self.loadings].map(|t| t.natural(rates.len(), version));
            rotation.apply(&population.ages, &base, &loading, state.changes[0], rates);
        }
    }
}

#[inline(always)]
fn add_term<const FMA: bool, const SHARED: bool>(sum: &mut Lanes, loading: &[f64], index: &Lanes) {
    for (lane, (sum, &index)) in sum.iter_mut().zip(index).enumerate() {
        *sum = mul_add::<FMA>(at::<SHARED>(loading, lane), index, *sum);
    }
}

/// The predictors at one age, where they have one or two terms and all paths share a `level` and
/// `loadings`. That is so in most models, and takes a single pass. `widest` are the largest of the
/// `changes`, by which the range is checked once for all the paths: false if it is too wide.
#[inline(always)]
fn short_pass<const FMA: bool>(
    level: f64,
    loadings: [f64; 2],
    changes: [&Lanes; 2],
    widest: [f64; 2],
    out: &mut Lanes,
) -> bool {
    let [first, second] = loadings;
    let within = level.abs() + first.abs() * widest[0] + second.abs() * widest[1] < EXP2_LIMIT;
    let cells = out.iter_mut().zip(changes[0]).zip(changes[1]);
    if within && second == 0.0 {
        cells.for_each(|((out, &k), _)| *out = exp2::<FMA>(mul_add::<FMA>(first, k, level)));
    } else if within {
        cells.for_each(|((out, &k), &l)| {
            *out = exp2::<FMA>(mul_add::<FMA>(first, k, mul_add::<FMA>(second, l, level)))
        });
    }
    within
}

/// A rate is the sum of one or more parts. Each part's predictor is its base, plus its first
/// index's term, plus the `rest`.
#[inline(always)]
fn kernel<const FMA: bool, const SHARED: bool>(
    model: &RateModel,
    population: &Population,
    state: &State,
    rates: &mut [Lanes],
) {
    let (ages, version) = (rates.len(), state.first_path % model.base.versions);
    let (parts, per_part) = match population.combine {
        Combine::Sum => (1, population.indices.len()),
        Combine::SumExp => (population.indices.len(), 1),
    };
    let change = |j: usize| state.changes[j];
    let same_offset = model.offset.is_none() || matches!(state.when, When::Year(_));
    let short = SHARED && per_part <= 2 && same_offset && model.cohort_loading.is_none();
    let terms = if short { population.indices.len() } else { 0 };
    let widest: Vec<f64> = (0..terms).map(|j| largest_magnitude(change(j))).collect();
    let has_rest = per_part > 1 || model.offset.is_some() || model.cohort_loading.is_some();
    let (mut rest, mut other_part) = ([0.0; LANES], [0.0; LANES]);
    for (x, rate) in rates.iter_mut().enumerate() {
        let loading = |j: usize| model.loadings.row::<SHARED>(j * ages + x, version);
        for part in 0..parts {
            let (base, own) = (model.base.row::<SHARED>(part * ages + x, version), loading(part));
            let out = if part == 0 { &mut *rate } else { &mut other_part };
            let done = short && {
                let last = part + per_part - 1;
                let level = base[0] + shared_offset(model, state, x, ages);
                let loadings = [own[0], if last > part { loading(last)[0] } else { 0.0 }];
                let changes = [change(part), change(last)];
                short_pass::<FMA>(level, loadings, changes, [widest[part], widest[last]], out)
            };
            if !done {
                if has_rest {
                    start_from_offset::<SHARED>(&mut rest, model, state, x, ages);
                }
                for j in (1..per_part).filter(|j| !model.loadings.is_zero(j * ages + x)) {
                    add_term::<FMA, SHARED>(&mut rest, loading(j), change(j));
                }
                if let Some(table) = &model.cohort_loading {
                    let loading = table.row::<SHARED>(x, version);
                    add_term::<FMA, SHARED>(&mut rest, loading, &state.cohorts[x]);
                }
                for (lane, ((out, &k), rest)) in
                    out.iter_mut().zip(change(part)).zip(&rest).enumerate()
                {
                    let level = at::<SHARED>(base, lane) + rest;
                    let eta = mul_add::<FMA>(at::<SHARED>(own, lane), k, level);
                    *out = exp2::<FMA>(smaller(EXP2_LIMIT, larger(-EXP2_LIMIT, eta)));
                }
            }
            if part > 0 {
                rate.iter_mut().zip(&other_part).for_each(|(m, part)| *m += part);
            }
        }
        if population.link == Link::Logit {
            rate.iter_mut().for_each(|odds| *odds /= 1.0 + 0.5 * *odds);
        }
    }
}

/// The offset at age `x`, where all paths have the same.
#[inline(always)]
fn shared_offset(model: &RateModel, state: &State, x: usize, ages: usize) -> f64 {
    match (&model.offset, &state.when) {
        (Some(table), When::Year(t)) => table.values[t * ages + x],
        _ => 0.0,
    }
}

#[inline(always)]
fn start_from_offset<const SHARED: bool>(
    rest: &mut Lanes,
    model: &RateModel,
    state: &State,
    x: usize,
    ages: usize,
) {
    let Some(table) = &model.offset else { return rest.fill(0.0) };
    let row = |t: usize| table.row::<SHARED>(t * ages + x, state.first_path % table.versions);
    let lanes = rest.iter_mut().enumerate();
    match state.when {
        When::Year(t) => {
            let row = row(t);
            lanes.for_each(|(lane, rest)| *rest = at::<SHARED>(row, lane));
        }
        When::ByLane(years) => {
            lanes.for_each(|(lane, rest)| *rest = at::<SHARED>(row(years[lane]), lane))
        }
    }
}

/// Extends the rates at the fit's ages to the forecast's.
pub(super) fn close(population: &Population, rates: &mut [Lanes]) {
    if let Some(closer) = &population.closer {
        closer.extend_block(rates, population.ages.count());
    }
}
