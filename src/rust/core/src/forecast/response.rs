//! From a fit's structure to the response with which its forecast starts.

use super::plan::Response;
use crate::matrix::Matrix;
use crate::simd::add_scaled;
use crate::structure::{log_sum, Index, Structure};

/// Where a population stands in the last fitted year.
pub struct JumpOff<'a> {
    /// Log rates to start from, and NaN at the ages that start from the fitted ones.
    pub observed: &'a [f64],
    /// The cohort index at each age, if there is one.
    pub cohorts: &'a [f64],
}

/// A population's response, without an offset.
pub fn response(structure: &Structure, population: usize, from: &JumpOff) -> Response {
    let ages = from.observed.len();
    let mut base = vec![Matrix::zeros(ages, 1); structure.parts()];
    let (mut loadings, mut cohort_loading) = (Vec::new(), None);
    for term in structure.terms.iter().filter(|term| term.belongs_to(population)) {
        let base = base[term.part].values_mut();
        match &term.index {
            Index::None => add_scaled(base, &term.age, 1.0),
            Index::Period(values) => {
                add_scaled(base, &term.age, values[values.len() - 1]);
                loadings.push(term.age.clone());
            }
            Index::Cohort { .. } => cohort_loading = Some(term.age.clone()),
        }
    }
    let fitted = log_sum(base.clone());
    let gap = |x: usize| {
        let cohort = cohort_loading.as_ref().map_or(0.0, |loading| loading[x] * from.cohorts[x]);
        let gap = structure.link.predictor(from.observed[x]) - fitted[(x, 0)] - cohort;
        if gap.is_finite() {
            gap
        } else {
            0.0
        }
    };
    let base = Matrix::from_fn(ages, base.len(), |x, part| base[part][(x, 0)] + gap(x));
    let loadings = Matrix::from_columns(&loadings);
    Response { base, loadings, offset: None, cohort_loading }
}
