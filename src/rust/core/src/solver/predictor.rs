//! The family of predictors that the Newton solver fits.
//!
//! The rate is a sum of terms exp(eta_j), usually one. Each eta_j is a sum of products of a block
//! of parameters over age with, optionally, a block over years or cohorts.

use crate::matrix::Matrix;
use crate::simd::{exp_in_place, ln_in_place};

/// Weights on consecutive coefficients.
#[derive(Debug, Clone)]
pub(crate) struct Row {
    pub first: usize,
    pub weights: Vec<f64>,
}

impl Row {
    pub fn apply(&self, coefficients: &[f64]) -> f64 {
        self.weights.iter().zip(&coefficients[self.first..]).map(|(w, c)| w * c).sum()
    }

    pub fn entries(&self) -> impl Iterator<Item = (usize, f64)> + '_ {
        (self.first..).zip(self.weights.iter().copied())
    }
}

#[derive(Debug, Clone)]
pub(crate) enum Axis {
    Age,
    Year,
    /// The cohort of each cell, in the order of a matrix.
    Cohort(Vec<usize>),
}

#[derive(Debug, Clone)]
pub(crate) struct Block {
    pub axis: Axis,
    pub coefficients: Vec<f64>,
    /// How the coefficients give the value at each point of the axis, if they are not the values.
    pub basis: Option<Vec<Row>>,
    pub free: bool,
}

impl Block {
    pub fn free(axis: Axis, coefficients: Vec<f64>) -> Self {
        Self { axis, coefficients, basis: None, free: true }
    }

    pub fn fixed(axis: Axis, coefficients: Vec<f64>) -> Self {
        Self { free: false, ..Self::free(axis, coefficients) }
    }

    pub fn values(&self) -> Vec<f64> {
        match &self.basis {
            Some(rows) => rows.iter().map(|row| row.apply(&self.coefficients)).collect(),
            None => self.coefficients.clone(),
        }
    }

    #[inline]
    fn point(&self, x: usize, t: usize, ages: usize) -> usize {
        match &self.axis {
            Axis::Age => x,
            Axis::Year => t,
            Axis::Cohort(of_cell) => of_cell[t * ages + x],
        }
    }
}

/// Positions of blocks in the predictor.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Product {
    pub term: usize,
    pub age: usize,
    pub time: Option<usize>,
}

#[derive(Debug, Clone)]
pub(crate) struct Predictor {
    pub ages: usize,
    pub years: usize,
    pub blocks: Vec<Block>,
    pub products: Vec<Product>,
}

/// How each cell's predictor responds to one free block.
pub(crate) struct Response {
    pub block: usize,
    pub term: usize,
    /// The other block of its product.
    pub partner: Option<usize>,
    /// The block's point that each cell depends on.
    pub points: Vec<usize>,
    /// The derivative of the term's eta.
    pub within_term: Vec<f64>,
    /// The term's share of the rate.
    pub share: Vec<f64>,
    /// The derivative of the log rate: the product of the two above.
    pub slope: Vec<f64>,
}

impl Predictor {
    pub fn new(ages: usize, years: usize) -> Self {
        Self { ages, years, blocks: Vec::new(), products: Vec::new() }
    }

    /// Adds a product and returns the position of its age block. Its time block follows that.
    pub fn add(&mut self, term: usize, age: Block, time: Option<Block>) -> usize {
        let at = self.blocks.len();
        self.products.push(Product { term, age: at, time: time.is_some().then_some(at + 1) });
        self.blocks.extend(std::iter::once(age).chain(time));
        at
    }

    fn points(&self, block: usize) -> Vec<usize> {
        let mut points = Vec::with_capacity(self.ages * self.years);
        for t in 0..self.years {
            points.extend((0..self.ages).map(|x| self.blocks[block].point(x, t, self.ages)));
        }
        points
    }

    fn terms(&self) -> Vec<Matrix> {
        let count = self.products.iter().map(|p| p.term + 1).max().unwrap_or(1);
        let mut terms = vec![Matrix::zeros(self.ages, self.years); count];
        for product in &self.products {
            let by_age = self.blocks[product.age].values();
            let time = product.time.map(|i| (&self.blocks[i], self.blocks[i].values()));
            for (t, column) in terms[product.term].columns_mut().enumerate() {
                for (x, (eta, u)) in column.iter_mut().zip(&by_age).enumerate() {
                    *eta += u * time.as_ref().map_or(1.0, |(b, v)| v[b.point(x, t, self.ages)]);
                }
            }
        }
        terms
    }

    pub fn log_rates(&self) -> Matrix {
        log_sum(self.terms())
    }

    pub fn responses(&self, log_rates: &Matrix) -> Vec<Response> {
        let cells = self.ages * self.years;
        let shares: Vec<Vec<f64>> = if self.products.iter().all(|p| p.term == 0) {
            vec![vec![1.0; cells]]
        } else {
            let share = |term: &Matrix| {
                let mut share =
                    term.zip_map(log_rates, |part, whole| part - whole).values().to_vec();
                exp_in_place(&mut share);
                share
            };
            self.terms().iter().map(share).collect()
        };
        let pairs = self.products.iter().flat_map(|p| {
            [Some((p.term, p.age, p.time)), p.time.map(|time| (p.term, time, Some(p.age)))]
        });
        let response = |(term, block, partner): (usize, usize, Option<usize>)| {
            let within_term: Vec<f64> = match partner {
                Some(other) => {
                    let values = self.blocks[other].values();
                    self.points(other).iter().map(|&i| values[i]).collect()
                }
                None => vec![1.0; cells],
            };
            let share = shares[term].clone();
            let slope = within_term.iter().zip(&share).map(|(d, s)| d * s).collect();
            Response { block, term, partner, points: self.points(block), within_term, share, slope }
        };
        pairs.flatten().filter(|pair| self.blocks[pair.1].free).map(response).collect()
    }
}

/// The logarithm of the sum of the terms' exponentials.
pub(crate) fn log_sum(mut terms: Vec<Matrix>) -> Matrix {
    let mut total = terms.swap_remove(0);
    if !terms.is_empty() {
        exp_in_place(total.values_mut());
        for term in &mut terms {
            exp_in_place(term.values_mut());
            crate::simd::add_scaled(total.values_mut(), term.values(), 1.0);
        }
        ln_in_place(total.values_mut());
    }
    total
}
