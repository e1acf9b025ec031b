//! The matrices with which the models work while they are fitted.

use crate::family::Family;
use crate::matrix::Matrix;
use crate::simd::add_scaled;
use crate::structure::{Index, Structure, Term};

/// b0(x) g(t - x), for the consecutive birth years from `first`.
#[derive(Debug, Clone)]
pub struct CohortEffect {
    pub loading: Vec<f64>,
    pub first: f64,
    pub index: Vec<f64>,
}

/// A column of `ax` for each static term, and of `bx` and `kt` for each period term.
#[derive(Debug, Clone, Default)]
pub struct Parameters {
    pub ax: Matrix,
    pub bx: Matrix,
    pub kt: Matrix,
    pub cohort: Option<CohortEffect>,
}

impl Parameters {
    /// ax + bx kt'.
    pub fn period_log_rates(&self) -> Matrix {
        let mut eta = self.bx.times_transposed(&self.kt);
        eta.columns_mut().for_each(|eta| add_scaled(eta, self.ax.values(), 1.0));
        eta
    }

    /// The sum of the static terms, the period terms and any cohort term, in that order.
    pub fn structure(&self, family: Family) -> Structure {
        let statics = self.ax.columns().map(|a| Term::new(a, Index::None));
        let products = self.bx.columns().zip(self.kt.columns());
        let periods = products.map(|(b, k)| Term::new(b, Index::Period(k.to_vec())));
        let cohort = self.cohort.iter().map(|CohortEffect { loading, first, index }| {
            Term::new(loading, Index::Cohort { first: *first, values: index.clone() })
        });
        Structure::new(statics.chain(periods).chain(cohort).collect(), family)
    }
}

impl From<&Structure> for Parameters {
    fn from(structure: &Structure) -> Self {
        let (mut ax, mut bx, mut kt, mut cohort) = (Vec::new(), Vec::new(), Vec::new(), None);
        for Term { age, index, .. } in structure.terms.iter().cloned() {
            match index {
                Index::None => ax.push(age),
                Index::Period(values) => {
                    bx.push(age);
                    kt.push(values);
                }
                Index::Cohort { first, values } => {
                    cohort = Some(CohortEffect { loading: age, first, index: values });
                }
            }
        }
        let [ax, bx, kt] = [ax, bx, kt].map(|columns| Matrix::from_columns(&columns));
        Self { ax, bx, kt, cohort }
    }
}
