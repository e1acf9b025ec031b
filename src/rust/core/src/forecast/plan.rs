//! Everything that a forecast depends on, and how its indices give rates.

use super::process::Process;
use super::residuals::Residuals;
use super::rotate::Rotation;
use crate::error::{Error, Result};
use crate::life::close::Closer;
use crate::life::table::LifeTable;
use crate::life::value::Valuation;
use crate::life::Ages;
use crate::matrix::Matrix;
use crate::simd::{add_scaled, exp_in_place, exp_line};

/// The cohorts born after the last that has an estimate.
#[derive(Debug, Clone)]
pub struct FutureCohorts {
    pub loading: Vec<f64>,
    /// The central index, from the oldest cohort alive in the first forecast year to the youngest
    /// in the last. The process covers its final entries.
    pub centre: Vec<f64>,
    pub process: Process,
}

/// One set of parameters: the fit's own, or a bootstrap replicate's.
#[derive(Debug, Clone)]
pub struct Scenario {
    /// Log rates at the jump-off. With several columns, each is a term with its own index.
    pub base: Matrix,
    pub loadings: Matrix,
    /// The indices at the jump-off.
    pub origin: Vec<f64>,
    /// The central forecast of the indices: years by indices.
    pub centre: Matrix,
    pub process: Process,
    /// Added to the log rates: ages by years.
    pub offset: Option<Matrix>,
    pub cohorts: Option<FutureCohorts>,
}

/// How each path's sigma differs from the estimate.
#[derive(Debug, Clone, Copy)]
pub enum SigmaError {
    /// It is this multiple of the estimate on every path.
    Fixed(f64),
    /// Its square is the estimate's times df / chi-squared(df).
    ChiSquared(f64),
    /// Normal, with this relative standard deviation.
    Normal(f64),
}

#[derive(Debug, Clone)]
pub struct Plan {
    pub ages: Ages,
    pub central: Scenario,
    /// Paths take these in turn, or the central scenario if there are none.
    pub replicates: Vec<Scenario>,
    pub sigma_error: SigmaError,
    pub residuals: Option<Residuals>,
    pub rotate: bool,
    pub closer: Option<Closer>,
    pub seed: i32,
    /// Which of several populations with shared indices this is.
    pub population: u32,
    pub paths: usize,
}

/// Space for one year's rates on one path.
pub(crate) struct Workspace {
    /// At the forecast's ages: the fit's, then any that closing adds.
    pub rates: Vec<f64>,
    spare: Vec<f64>,
    valuation: Valuation,
}

impl Scenario {
    /// The single term's log rates at the given changes in the indices.
    fn log_rates(&self, t: usize, changes: &[f64], cohort_errors: &[f64], out: &mut [f64]) {
        out.copy_from_slice(self.base.values());
        for (loading, &change) in self.loadings.columns().zip(changes) {
            add_scaled(out, loading, change);
        }
        if let Some(offset) = &self.offset {
            add_scaled(out, offset.column(t), 1.0);
        }
        if let Some(cohorts) = &self.cohorts {
            let known = cohorts.centre.len() - cohorts.process.years();
            for (x, (out, loading)) in out.iter_mut().zip(&cohorts.loading).enumerate() {
                let c = t + cohorts.loading.len() - 1 - x;
                let error = c.checked_sub(known).and_then(|step| cohort_errors.get(step));
                *out += loading * (cohorts.centre[c] + error.unwrap_or(&0.0));
            }
        }
    }
}

impl Plan {
    pub fn years(&self) -> usize {
        self.central.centre.rows()
    }

    pub fn forecast_ages(&self) -> &Ages {
        self.closer.as_ref().map_or(&self.ages, |closer| &closer.ages)
    }

    /// Whether every path's rates are exp(base + loading x change) in one and the same index.
    pub(crate) fn is_line(&self) -> bool {
        let central = &self.central;
        let plain =
            central.origin.len() == 1 && central.offset.is_none() && central.cohorts.is_none();
        let transformed = self.residuals.is_some() || self.rotate || self.closer.is_some();
        plain && !transformed && self.replicates.is_empty()
    }

    pub(crate) fn scenario(&self, path: usize) -> &Scenario {
        match self.replicates.len() {
            0 => &self.central,
            n => &self.replicates[path % n],
        }
    }

    pub(crate) fn workspace(&self) -> Workspace {
        Workspace {
            rates: vec![0.0; self.forecast_ages().count()],
            spare: vec![0.0; self.ages.count()],
            valuation: Valuation::life_expectancy(LifeTable::new(&self.ages)),
        }
    }

    /// Fills in the rates at the fit's ages, given how far the indices are from the jump-off.
    #[inline]
    pub(crate) fn model_rates(
        &self,
        scenario: &Scenario,
        t: usize,
        changes: &[f64],
        cohort_errors: &[f64],
        space: &mut Workspace,
    ) {
        let rates = &mut space.rates[..self.ages.count()];
        if changes.len() == scenario.base.cols()
            && scenario.offset.is_none()
            && scenario.cohorts.is_none()
        {
            exp_line(rates, scenario.base.column(0), scenario.loadings.column(0), changes[0]);
            for (j, &change) in changes.iter().enumerate().skip(1) {
                exp_line(
                    &mut space.spare,
                    scenario.base.column(j),
                    scenario.loadings.column(j),
                    change,
                );
                add_scaled(rates, &space.spare, 1.0);
            }
        } else {
            scenario.log_rates(t, changes, cohort_errors, rates);
            exp_in_place(rates);
        }
        if self.rotate {
            // A replicate whose bx cannot be rotated keeps its own.
            if let Ok(rotation) = Rotation::new(&self.ages, scenario.loadings.values()) {
                rotation.apply(scenario.base.values(), changes[0], &mut space.valuation, rates);
            }
        }
    }

    #[inline]
    pub(crate) fn close(&self, space: &mut Workspace) {
        if let Some(closer) = &self.closer {
            let last = self.ages.count() - 1;
            let top = space.rates[last];
            // On a path so extreme that no curve fits, the last rate simply continues.
            if closer.extend(&mut space.rates, None).is_none() {
                space.rates[last..].fill(top);
            }
        }
    }

    /// The rates in year `t` when the indices are `deviations` from their central forecast.
    pub(crate) fn rates_at(&self, t: usize, deviations: &[f64], space: &mut Workspace) {
        let central = &self.central;
        let change =
            |(j, deviation): (usize, &f64)| central.centre[(t, j)] + deviation - central.origin[j];
        let changes: Vec<f64> = deviations.iter().enumerate().map(change).collect();
        self.model_rates(central, t, &changes, &[], space);
        self.close(space);
    }

    /// Ages by years.
    pub fn central_rates(&self) -> Result<Matrix> {
        if self.rotate {
            Rotation::new(&self.ages, self.central.loadings.values())?;
        }
        let (mut space, still) = (self.workspace(), vec![0.0; self.central.origin.len()]);
        let mut rates = Matrix::zeros(space.rates.len(), self.years());
        for (t, column) in rates.columns_mut().enumerate() {
            self.rates_at(t, &still, &mut space);
            column.copy_from_slice(&space.rates);
        }
        rates.is_finite().then_some(rates).ok_or(Error::Breakdown("the forecast"))
    }

    /// The rotated bx of the central forecast: ages by years.
    pub fn rotated_loadings(&self) -> Result<Matrix> {
        let (central, mut space) = (&self.central, self.workspace());
        let rotation = Rotation::new(&self.ages, central.loadings.values())?;
        let year = |t: usize| {
            let change = central.centre[(t, 0)] - central.origin[0];
            exp_line(&mut space.spare, central.base.values(), central.loadings.values(), change);
            rotation.loading(space.valuation.at_first_age(&space.spare))
        };
        Ok(Matrix::from_columns(&(0..self.years()).map(year).collect::<Vec<_>>()))
    }
}
