//! Constraints that settle what the data leave open.
//!
//! Blocks are taken in turn: the free loadings, the cohort index, then the period indices from last
//! to first. Each is held orthogonal to the changes in it that the blocks still to come could undo.
//! That gives the usual constraints of every named model: a cohort index loses the polynomial
//! trends that the other terms can carry, and a period index is centred if there is a static term.

use super::{Blocks, Cells};
use crate::error::Result;
use crate::random::{stream, Purpose};
use crate::simd::{add_scaled, dot};
use crate::solver::flat::FlatDirections;
use crate::solver::newton::Normal;
use crate::solver::predictor::{BlockId, Predictor};
use rand::Rng;

/// A vector lies in a span if no more than this share of its length is outside it.
const OUTSIDE: f64 = 1e-6;

/// How one index was settled.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(super) struct Settled {
    /// It is orthogonal to the powers of its position below this one.
    pub powers: usize,
    /// And to this many other directions.
    pub others: usize,
}

#[derive(Default)]
pub(super) struct Identified {
    pub constraints: Vec<(BlockId, Normal)>,
    /// The number of free parameters.
    pub rank: usize,
    /// Each period index, then any cohort index.
    pub indices: Vec<Settled>,
    /// Flat directions in the static term and the loadings, beyond their scales and mixtures.
    pub by_age: usize,
}

/// For the cells that have weight.
pub(super) fn identify(
    predictor: &Predictor,
    blocks: &Blocks,
    cells: &Cells,
) -> Result<Identified> {
    let predictor = &in_general_position(predictor);
    let mut flat = FlatDirections::new(predictor, &cells.loss.w)?;
    let mut found =
        Identified { rank: predictor.layout().size() - flat.count(), ..Identified::default() };

    for loading in predictor.factors().map(|factor| factor.loading) {
        let mut span = Span::new(flat.take(loading));
        // A free loading moves during the fit, so it is named, and not copied.
        for other in predictor.factors().map(|factor| factor.loading) {
            if span.claim(&predictor[other].coefficients).is_some() {
                let normal = match predictor[other].free {
                    true => Normal::Block(other),
                    false => Normal::Given(predictor[other].coefficients.clone()),
                };
                found.constraints.push((loading, normal));
            }
        }
        found.by_age += found.hold(loading, span.rest());
    }
    for index in blocks.period.iter().chain(&blocks.cohort).rev().map(|factor| factor.index) {
        let mut span = Span::new(flat.take(index));
        let positions = match cells.cohorts.as_ref().zip(blocks.cohort) {
            Some((cohorts, factor)) if factor.index == index => cohorts.positions(),
            _ => (0..predictor[index].coefficients.len()).map(|i| i as f64).collect(),
        };
        let last = positions[positions.len() - 1];
        let power = |degree: i32| -> Vec<f64> {
            positions.iter().map(|at| (2.0 * at / last - 1.0).powi(degree)).collect()
        };
        let trends = (0..).map_while(|degree| span.claim(&power(degree))).collect();
        let settled =
            Settled { powers: found.hold(index, trends), others: found.hold(index, span.rest()) };
        found.indices.insert(0, settled);
    }
    if let Some(level) = blocks.level {
        found.by_age += found.hold(level, Span::new(flat.take(level)).rest());
    }
    Ok(found)
}

impl Identified {
    /// Returns the number of normals.
    fn hold(&mut self, block: BlockId, normals: Vec<Vec<f64>>) -> usize {
        let count = normals.len();
        self.constraints.extend(normals.into_iter().map(|normal| (block, Normal::Given(normal))));
        count
    }

    /// Moves starting values onto the constraints that the solver's steps will keep.
    pub fn impose(&self, predictor: &mut Predictor) {
        for (i, (block, normal)) in self.constraints.iter().enumerate() {
            let given = |(other, normal): &(BlockId, Normal)| match normal {
                Normal::Given(normal) if other == block => Some(normal.clone()),
                _ => None,
            };
            if matches!(normal, Normal::Given(_)) {
                let normals = orthonormal(self.constraints[..=i].iter().filter_map(given));
                remove(&mut predictor[*block].coefficients, &normals);
            }
        }
    }
}

/// With arbitrary values in each product of two free blocks. At special values, such as the zeros
/// of a start, more directions are flat than at the estimates.
fn in_general_position(predictor: &Predictor) -> Predictor {
    let mut general = predictor.clone();
    let mut rng = stream(0, Purpose::Indices, 0);
    for factor in predictor.factors().filter(|factor| predictor[factor.loading].free) {
        for block in [factor.loading, factor.index] {
            general[block].coefficients.fill_with(|| rng.random_range(-1.0..1.0));
        }
    }
    general
}

/// A space of directions, of which some have been claimed by name.
struct Span {
    basis: Vec<Vec<f64>>,
    claimed: Vec<Vec<f64>>,
}

impl Span {
    fn new(directions: Vec<Vec<f64>>) -> Self {
        Self { basis: orthonormal(directions), claimed: Vec::new() }
    }

    /// If `vector` lies in the space and adds to those claimed, the unit vector that it adds.
    fn claim(&mut self, vector: &[f64]) -> Option<Vec<f64>> {
        if self.claimed.len() == self.basis.len() || new_part(vector, &self.basis).is_some() {
            return None;
        }
        let part = new_part(vector, &self.claimed)?;
        self.claimed.push(part.clone());
        Some(part)
    }

    /// A basis of what has not been claimed.
    fn rest(self) -> Vec<Vec<f64>> {
        let (mut found, claimed) = (self.claimed.clone(), self.claimed.len());
        let mut left = self.basis;
        while found.len() < left.len() {
            left.iter_mut().for_each(|vector| remove(vector, &found));
            let longest = left.iter().max_by(|a, b| dot(a, a).total_cmp(&dot(b, b)));
            let Some(part) = longest.and_then(|vector| new_part(vector, &found)) else { break };
            found.push(part);
        }
        found.split_off(claimed)
    }
}

/// Takes out of `vector` its parts along some orthonormal ones.
fn remove(vector: &mut [f64], orthonormal: &[Vec<f64>]) {
    for unit in orthonormal {
        let part = dot(vector, unit);
        add_scaled(vector, unit, -part);
    }
}

/// The unit vector that `vector` adds to some orthonormal ones, if it adds any.
fn new_part(vector: &[f64], orthonormal: &[Vec<f64>]) -> Option<Vec<f64>> {
    let mut part = vector.to_vec();
    remove(&mut part, orthonormal);
    let length = dot(&part, &part).sqrt();
    (length > OUTSIDE * dot(vector, vector).sqrt())
        .then(|| part.iter().map(|v| v / length).collect())
}

fn orthonormal(vectors: impl IntoIterator<Item = Vec<f64>>) -> Vec<Vec<f64>> {
    let mut basis = Vec::new();
    for vector in vectors {
        basis.extend(new_part(&vector, &basis));
    }
    basis
}
