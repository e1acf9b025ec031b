//! The one kernel that turns indices into a population's rates, for a block of paths at a time.

use super::plan::{Population, Response};
use crate::lanes::{add_product, read_lane, write_lane, Lanes, LANES};
use crate::simd::{dispatch, exp2};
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

    /// An entry for the paths whose first takes `version`.
    #[inline(always)]
    fn lanes(&self, entry: usize, version: usize) -> Lanes {
        if self.versions == 1 {
            return [self.values[entry]; LANES];
        }
        let mut lanes = [0.0; LANES];
        lanes.copy_from_slice(&self.values[entry * (self.versions + LANES) + version..][..LANES]);
        lanes
    }

    #[inline(always)]
    fn is_zero(&self, entry: usize) -> bool {
        self.versions == 1 && self.values[entry] == 0.0
    }
}

/// Where a block of paths stands in one year.
pub(super) struct State<'a> {
    pub year: usize,
    pub first_path: usize,
    /// How far every period index is from the jump-off.
    pub changes: &'a [Lanes],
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
        dispatch!(kernel(self, population, state, rates));
        if let Some(rotation) = &population.rotation {
            let version = state.first_path % self.base.versions;
            let natural = |table: &Table| -> Vec<Lanes> {
                (0..rates.len()).map(|x| table.lanes(x, version).map(|v| v / LOG2_E)).collect()
            };
            let (base, loading) = (natural(&self.base), natural(&self.loadings));
            let change = &state.changes[population.indices[0]];
            rotation.apply(&population.ages, &base, &loading, change, rates);
        }
    }
}

#[inline(always)]
fn kernel<const FMA: bool>(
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
    for (x, rate) in rates.iter_mut().enumerate() {
        for part in 0..parts {
            let mut eta = model.base.lanes(part * ages + x, version);
            for j in part * per_part..(part + 1) * per_part {
                if !model.loadings.is_zero(j * ages + x) {
                    let loading = model.loadings.lanes(j * ages + x, version);
                    add_product::<FMA>(&mut eta, &loading, &state.changes[population.indices[j]]);
                }
            }
            if let Some(offset) = &model.offset {
                let offset = offset.lanes(state.year * ages + x, version);
                add_product::<FMA>(&mut eta, &offset, &[1.0; LANES]);
            }
            if let Some(loading) = &model.cohort_loading {
                add_product::<FMA>(&mut eta, &loading.lanes(x, version), &state.cohorts[x]);
            }
            if part == 0 {
                rate.iter_mut().zip(&eta).for_each(|(m, &eta)| *m = exp2::<FMA>(eta));
            } else {
                rate.iter_mut().zip(&eta).for_each(|(m, &eta)| *m += exp2::<FMA>(eta));
            }
        }
        if population.link == Link::Logit {
            rate.iter_mut().for_each(|odds| *odds /= 1.0 + 0.5 * *odds);
        }
    }
}

/// Extends the rates at the fit's ages to the forecast's.
pub(super) fn close(population: &Population, rates: &mut [Lanes]) {
    let Some(closer) = &population.closer else { return };
    let (last, mut own) = (population.ages.count() - 1, vec![0.0; rates.len()]);
    for lane in 0..LANES {
        read_lane(rates, lane, &mut own);
        let top = own[last];
        // On a path so extreme that no curve fits, the last rate simply continues.
        if closer.extend(&mut own, None).is_none() {
            own[last..].fill(top);
        }
        write_lane(rates, lane, &own);
    }
}
