//! What a fitted model is, as data.
//!
//! A term is an age part times an index of the year, an index of the cohort, or nothing. The terms
//! add up to a predictor eta, which the link turns into a central death rate m. Where they combine
//! as `SumExp`, each part has its own predictor, and exp(eta) is the sum of their exponentials.
//! A part then has one period term, and they come in the parts' order.

use crate::family::Family;
use crate::matrix::Matrix;
use crate::simd::{add_scaled, exp_in_place, ln_in_place};

#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub enum Link {
    /// eta = log m.
    #[default]
    Log,
    /// eta = logit q, and m = q / (1 - q / 2).
    Logit,
}

#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub enum Combine {
    #[default]
    Sum,
    SumExp,
}

#[derive(Debug, Clone)]
pub enum Index {
    None,
    /// A value for each year.
    Period(Vec<f64>),
    /// A value for each of the consecutive years of birth from `first`.
    Cohort {
        first: f64,
        values: Vec<f64>,
    },
}

#[derive(Debug, Clone)]
pub struct Term {
    pub age: Vec<f64>,
    pub index: Index,
    /// Whether the age part was given, and not estimated.
    pub fixed: bool,
    /// Which exponential of a `SumExp` it is in.
    pub part: usize,
    /// The one population that has it, or `None` if all do.
    pub population: Option<usize>,
}

#[derive(Debug, Clone)]
pub struct Structure {
    pub terms: Vec<Term>,
    pub combine: Combine,
    pub link: Link,
    /// The likelihood or loss by which it was fitted.
    pub family: Family,
}

impl From<Link> for Family {
    /// The distribution of deaths that goes with a link.
    fn from(link: Link) -> Self {
        match link {
            Link::Log => Self::Poisson,
            Link::Logit => Self::Binomial,
        }
    }
}

impl Link {
    /// log m for a predictor.
    pub fn log_rate(self, eta: f64) -> f64 {
        match self {
            Self::Log => eta,
            Self::Logit => -((-eta).exp() + 0.5).ln(),
        }
    }

    /// The inverse of [`Self::log_rate`]. NaN for a logit where q would exceed 1.
    pub fn predictor(self, log_rate: f64) -> f64 {
        match self {
            Self::Log => log_rate,
            Self::Logit => -((-log_rate).exp() - 0.5).ln(),
        }
    }
}

/// A cohort index at a `position` from its first value. Beyond its ends it continues at its
/// average slope.
fn cohort_value(values: &[f64], position: f64) -> f64 {
    let last = values.len() - 1;
    let inside = position.clamp(0.0, last as f64);
    let slope = (values[last] - values[0]) / last as f64;
    values[inside as usize] + slope * (position - inside)
}

impl Term {
    /// An estimated term that every population has.
    pub fn new(age: &[f64], index: Index) -> Self {
        Self { age: age.to_vec(), index, fixed: false, part: 0, population: None }
    }

    pub fn belongs_to(&self, population: usize) -> bool {
        self.population.is_none_or(|own| own == population)
    }

    fn add_to(&self, eta: &mut Matrix, ages: &[f64], years: &[f64]) {
        for (t, column) in eta.columns_mut().enumerate() {
            match &self.index {
                Index::None => add_scaled(column, &self.age, 1.0),
                Index::Period(values) => add_scaled(column, &self.age, values[t]),
                Index::Cohort { first, values } => {
                    for ((eta, loading), age) in column.iter_mut().zip(&self.age).zip(ages) {
                        *eta += loading * cohort_value(values, years[t] - age - first);
                    }
                }
            }
        }
    }
}

impl Structure {
    /// A sum of terms, which is logit q in a binomial fit and otherwise log m.
    pub fn new(terms: Vec<Term>, family: Family) -> Self {
        let link = if family == Family::Binomial { Link::Logit } else { Link::Log };
        Self { terms, combine: Combine::Sum, link, family }
    }

    /// How many predictors there are.
    pub fn parts(&self) -> usize {
        match self.combine {
            Combine::Sum => 1,
            Combine::SumExp => self.terms.iter().map(|term| term.part + 1).max().unwrap_or(1),
        }
    }

    /// One population's log m: ages by years.
    pub fn log_rates(&self, population: usize, ages: &[f64], years: &[f64]) -> Matrix {
        let mut predictors = vec![Matrix::zeros(ages.len(), years.len()); self.parts()];
        for term in &self.terms {
            if term.belongs_to(population) {
                term.add_to(&mut predictors[term.part], ages, years);
            }
        }
        log_sum(predictors).map(|eta| self.link.log_rate(eta))
    }

    pub fn is_finite(&self) -> bool {
        self.terms.iter().all(|term| {
            let index: &[f64] = match &term.index {
                Index::None => &[],
                Index::Period(values) | Index::Cohort { values, .. } => values,
            };
            term.age.iter().chain(index).all(|value| value.is_finite())
        })
    }
}

/// The logarithm of the sum of the parts' exponentials.
pub(crate) fn log_sum(mut parts: Vec<Matrix>) -> Matrix {
    let mut total = parts.swap_remove(0);
    if !parts.is_empty() {
        exp_in_place(total.values_mut());
        for part in &mut parts {
            exp_in_place(part.values_mut());
            add_scaled(total.values_mut(), part.values(), 1.0);
        }
        ln_in_place(total.values_mut());
    }
    total
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::assert_close;

    #[test]
    fn terms_add_up_for_their_own_population() {
        let own = |population, level| Term {
            population: Some(population),
            ..Term::new(&[level; 2], Index::None)
        };
        let terms = vec![
            own(0, -4.0),
            own(1, -3.0),
            Term::new(&[1.0, 2.0], Index::Period(vec![0.1, -0.1])),
            Term::new(&[1.0, 1.0], Index::Cohort { first: 1939.0, values: vec![0.0, 0.01] }),
        ];
        let structure = Structure::new(terms, Family::Poisson);
        let found = structure.log_rates(1, &[60.0, 61.0], &[2000.0, 2001.0]);
        // Those born in 1941 continue the index's slope.
        assert_close(found.values(), &[-2.89, -2.8, -3.08, -3.19], 1e-12);
    }

    #[test]
    fn parts_add_up_as_rates() {
        let part = |part, rate: f64| Term { part, ..Term::new(&[rate.ln()], Index::None) };
        let parts = Structure::new(vec![part(0, 0.01), part(1, 0.02)], Family::Poisson);
        let structure = Structure { combine: Combine::SumExp, ..parts };
        assert_close(structure.log_rates(0, &[0.0], &[0.0]).values(), &[0.03f64.ln()], 1e-12);
    }

    #[test]
    fn a_logit_gives_the_central_rate_of_its_probability() {
        let (eta, log_rate) = ((0.2f64 / 0.8).ln(), (0.2f64 / 0.9).ln());
        let found = [Link::Logit.log_rate(eta), Link::Logit.predictor(log_rate)];
        assert_close(&found, &[log_rate, eta], 1e-12);
    }
}
