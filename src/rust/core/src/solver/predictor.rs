//! The family of predictors that the Newton solver fits.
//!
//! The rate is a sum of terms exp(eta_j), usually one. Each eta_j is a sum of products of a block
//! of parameters over age with, optionally, a block over years or cohorts.

use crate::matrix::Matrix;
use crate::row::Row;
use crate::simd::exp_in_place;
use crate::structure::log_sum;
use std::ops::{Index, IndexMut, Range};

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
}

/// A block of the predictor that gave out this handle, or of a clone of it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct BlockId(usize);

/// The two blocks of a product: one over age, and one over years or cohorts.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Factor {
    pub loading: BlockId,
    pub index: BlockId,
}

#[derive(Debug, Clone, Copy)]
struct Product {
    term: usize,
    age: BlockId,
    time: Option<BlockId>,
}

#[derive(Debug, Clone)]
pub(crate) struct Predictor {
    pub ages: usize,
    pub years: usize,
    blocks: Vec<Block>,
    products: Vec<Product>,
}

impl Index<BlockId> for Predictor {
    type Output = Block;

    fn index(&self, block: BlockId) -> &Block {
        &self.blocks[block.0]
    }
}

impl IndexMut<BlockId> for Predictor {
    fn index_mut(&mut self, block: BlockId) -> &mut Block {
        &mut self.blocks[block.0]
    }
}

/// Where each block lies when the coefficients of the free ones are stacked in one vector.
#[derive(Debug, Clone)]
pub(crate) struct Layout {
    /// Where each block starts; the last entry is the stack's length.
    offsets: Vec<usize>,
}

impl Layout {
    pub fn size(&self) -> usize {
        self.offsets[self.offsets.len() - 1]
    }

    /// Empty for a fixed block.
    pub fn range(&self, block: BlockId) -> Range<usize> {
        self.offsets[block.0]..self.offsets[block.0 + 1]
    }

    pub fn start(&self, block: BlockId) -> usize {
        self.offsets[block.0]
    }
}

/// How each cell's predictor responds to one free block.
pub(crate) struct Response {
    pub block: BlockId,
    pub term: usize,
    /// The other block of its product.
    pub partner: Option<BlockId>,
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

    /// Adds a block over age alone to a term.
    pub fn add_level(&mut self, term: usize, level: Block) -> BlockId {
        let age = self.push(level);
        self.products.push(Product { term, age, time: None });
        age
    }

    /// Adds the product of two blocks to a term.
    pub fn add_factor(&mut self, term: usize, loading: Block, index: Block) -> Factor {
        let factor = Factor { loading: self.push(loading), index: self.push(index) };
        self.products.push(Product { term, age: factor.loading, time: Some(factor.index) });
        factor
    }

    fn push(&mut self, block: Block) -> BlockId {
        self.blocks.push(block);
        BlockId(self.blocks.len() - 1)
    }

    pub fn factors(&self) -> impl Iterator<Item = Factor> + '_ {
        self.products.iter().filter_map(|p| Some(Factor { loading: p.age, index: p.time? }))
    }

    pub fn layout(&self) -> Layout {
        let mut offsets = vec![0];
        for block in &self.blocks {
            let length = if block.free { block.coefficients.len() } else { 0 };
            offsets.push(offsets[offsets.len() - 1] + length);
        }
        Layout { offsets }
    }

    /// Adds a stacked `step` to the free coefficients.
    pub fn advance(&mut self, step: &[f64]) {
        let mut rest = step;
        for block in self.blocks.iter_mut().filter(|block| block.free) {
            let own;
            (own, rest) = rest.split_at(block.coefficients.len());
            crate::simd::add_scaled(&mut block.coefficients, own, 1.0);
        }
    }

    fn points(&self, block: BlockId) -> Vec<usize> {
        match &self[block].axis {
            Axis::Age => (0..self.ages).collect::<Vec<_>>().repeat(self.years),
            Axis::Year => {
                let mut points = vec![0; self.ages * self.years];
                points.chunks_mut(self.ages).enumerate().for_each(|(t, year)| year.fill(t));
                points
            }
            Axis::Cohort(of_cell) => of_cell.clone(),
        }
    }

    fn terms(&self) -> Vec<Matrix> {
        let count = self.products.iter().map(|p| p.term + 1).max().unwrap_or(1);
        let mut terms = vec![Matrix::zeros(self.ages, self.years); count];
        for product in &self.products {
            let by_age = self[product.age].values();
            let time = product.time.map(|i| (&self[i].axis, self[i].values()));
            for (t, column) in terms[product.term].columns_mut().enumerate() {
                let cells = column.iter_mut().zip(&by_age);
                match &time {
                    Some((Axis::Cohort(of_cell), index)) => {
                        let born = &of_cell[t * self.ages..];
                        cells.zip(born).for_each(|((eta, u), &c)| *eta += u * index[c]);
                    }
                    Some((_, index)) => cells.for_each(|(eta, u)| *eta += u * index[t]),
                    None => cells.for_each(|(eta, u)| *eta += u),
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
        let response = |(term, block, partner): (usize, BlockId, Option<BlockId>)| {
            let within_term: Vec<f64> = match partner {
                Some(other) => {
                    let values = self[other].values();
                    self.points(other).iter().map(|&i| values[i]).collect()
                }
                None => vec![1.0; cells],
            };
            let share = shares[term].clone();
            let slope = within_term.iter().zip(&share).map(|(d, s)| d * s).collect();
            Response { block, term, partner, points: self.points(block), within_term, share, slope }
        };
        pairs.flatten().filter(|pair| self[pair.1].free).map(response).collect()
    }
}
