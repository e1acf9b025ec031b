//! Starting values. A model with free loadings starts from the fit of one with a term less.

use super::{AgeTerm, Cells, Terms};
use crate::error::Result;
use crate::linalg::leading_vectors;
use crate::matrix::Matrix;
use crate::models::cohort::{self, Trend};
use crate::models::{CohortEffect, Parameters};

/// A simpler model gets only so many steps. They take it near its optimum, and not far along a
/// ridge that the full model may not have.
const STEPS_OF_A_START: usize = 8;

pub(super) fn first_guess(terms: &Terms, cells: &Cells) -> Result<Parameters> {
    let ages = cells.loss.y.rows();
    let constant = AgeTerm::Fixed(vec![1.0; ages]);
    let fit = |simpler: Terms| {
        simpler.climb(cells, &first_guess(&simpler, cells)?, Some(STEPS_OF_A_START))
    };
    let last_free = terms.period.iter().rposition(|term| *term == AgeTerm::Free);
    let lee_carter = terms.level && terms.period == [AgeTerm::Free];
    match (terms.cohort.as_ref().zip(cells.cohorts.as_ref()), last_free) {
        // Renshaw and Haberman's model has a search of its own along its ridge.
        (Some((term, cohorts)), _) if lee_carter && [&constant, &AgeTerm::Free].contains(&term) => {
            let free_loading = *term == AgeTerm::Free;
            let found =
                cohort::search(cells.surface, &cells.loss, cohorts, free_loading, Trend::Free)?;
            Ok(found.0.parameters(cohorts))
        }
        (Some((AgeTerm::Free, _)), _) => {
            Ok(fit(Terms { cohort: Some(constant), ..terms.clone() })?.parameters)
        }
        (Some(_), Some(_)) => {
            let period = fit(Terms { cohort: None, ..terms.clone() })?.parameters;
            Ok(Parameters { cohort: levels_alone(terms, cells).cohort, ..period })
        }
        (None, Some(j)) => {
            let mut simpler = terms.clone();
            simpler.period.remove(j);
            if !simpler.level && simpler.period.is_empty() {
                let nothing = Matrix::zeros(ages, cells.loss.y.cols());
                return with_leading_residual(Parameters::default(), &nothing, j, cells);
            }
            let found = fit(simpler)?;
            with_leading_residual(found.parameters, &found.eta, j, cells)
        }
        (_, None) => Ok(levels_alone(terms, cells)),
    }
}

/// Each age's level, if the model has one, and every index at zero.
fn levels_alone(terms: &Terms, cells: &Cells) -> Parameters {
    let (ages, years) = (cells.loss.y.rows(), cells.loss.y.cols());
    let cohorts = cells.cohorts.as_ref().filter(|_| terms.cohort.is_some());
    Parameters {
        ax: if terms.level {
            Matrix::from_column(cells.loss.age_levels())
        } else {
            Matrix::default()
        },
        bx: Matrix::zeros(ages, terms.period.len()),
        kt: Matrix::zeros(years, terms.period.len()),
        cohort: cohorts.map(|cohorts| CohortEffect {
            loading: vec![1.0; ages],
            first: cohorts.first,
            index: vec![0.0; cohorts.span()],
        }),
    }
}

/// Inserts as period term `j` the main pattern in what `eta` leaves of the observed predictor,
/// with each age weighted by its information.
fn with_leading_residual(
    parameters: Parameters,
    eta: &Matrix,
    j: usize,
    cells: &Cells,
) -> Result<Parameters> {
    let observed = cells.loss.observed();
    let information = cells.loss.derivatives(&observed).1;
    let weights: Vec<f64> = information.row_sums().iter().map(|total| total.sqrt()).collect();
    let residuals = Matrix::from_fn(eta.rows(), eta.cols(), |x, t| {
        f64::from(information[(x, t)] > 0.0) * weights[x] * (observed[(x, t)] - eta[(x, t)])
    });
    let (u, v) = leading_vectors(&residuals, 1)?;
    let inserted = |all: &Matrix, new: Vec<f64>| {
        let mut columns: Vec<Vec<f64>> = all.columns().map(<[f64]>::to_vec).collect();
        columns.insert(j, new);
        Matrix::from_columns(&columns)
    };
    Ok(Parameters {
        bx: inserted(&parameters.bx, u.values().iter().zip(weights).map(|(u, w)| u / w).collect()),
        kt: inserted(&parameters.kt, v.values().to_vec()),
        ..parameters
    })
}
