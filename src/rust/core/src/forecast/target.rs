//! What is recorded of the paths.

pub use super::paths::Outcome;
use crate::lanes::Lanes;

/// Something to record of every path in every year.
pub trait Target: Send + Sync {
    /// How many numbers it records for each path and year.
    fn rows(&self) -> usize;

    /// The population whose rates it reads, if it reads nothing else. It is then given the year as
    /// soon as those rates are ready.
    fn population(&self) -> Option<usize> {
        None
    }

    /// The numbers that each path starts with, and carries from year to year. A target that has
    /// any is given every year, wanted or not.
    fn memory(&self) -> Vec<f64> {
        Vec::new()
    }

    /// Fills `out`, which has an entry for each row, from the block's year.
    fn record(&self, year: &Year, memory: &mut [Lanes], out: &mut [Lanes]);
}

/// One year of a block of paths.
pub struct Year<'a> {
    /// Counted from zero.
    pub number: usize,
    /// The number of the path in the first lane.
    pub first_path: usize,
    /// One for each plan of the simulation.
    pub outcomes: &'a [Outcome],
}

impl Year<'_> {
    /// A population's rates by age. Populations are counted on from one plan to the next.
    pub fn rates(&self, population: usize) -> &[Lanes] {
        let mut all = self.outcomes.iter().flat_map(|outcome| &outcome.rates);
        all.nth(population).expect("the plans have no such population")
    }
}

/// The first plan's period indices.
pub struct Indices {
    pub count: usize,
}

impl Target for Indices {
    fn rows(&self) -> usize {
        self.count
    }

    fn record(&self, year: &Year, _: &mut [Lanes], out: &mut [Lanes]) {
        out.copy_from_slice(&year.outcomes[0].indices);
    }
}

pub struct Rates {
    pub population: usize,
    pub ages: usize,
}

impl Target for Rates {
    fn rows(&self) -> usize {
        self.ages
    }

    fn population(&self) -> Option<usize> {
        Some(self.population)
    }

    fn record(&self, year: &Year, _: &mut [Lanes], out: &mut [Lanes]) {
        out.copy_from_slice(year.rates(self.population));
    }
}
