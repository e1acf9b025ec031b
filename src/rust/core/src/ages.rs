//! The age groups and sex of a population.

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Sex {
    Female,
    Male,
    /// Both sexes, or unknown.
    Total,
}

/// The age groups of a population.
#[derive(Debug, Clone)]
pub struct Ages {
    /// Lower bounds, in order.
    pub starts: Vec<f64>,
    /// Whether the last group's data include all higher ages. A life table treats it as open
    /// either way.
    pub open: bool,
    pub sex: Sex,
}

impl Ages {
    pub fn count(&self) -> usize {
        self.starts.len()
    }

    /// The width of a group. The last is taken to be as wide as the one before.
    pub fn width(&self, x: usize) -> f64 {
        match self.count() {
            0 | 1 => 1.0,
            n => self.starts[(x + 1).min(n - 1)] - self.starts[x.min(n - 2)],
        }
    }

    pub fn middles(&self) -> Vec<f64> {
        (0..self.count()).map(|x| self.starts[x] + 0.5 * self.width(x)).collect()
    }

    /// The number of groups that start below `age`.
    pub fn below(&self, age: f64) -> usize {
        self.starts.partition_point(|&start| start < age)
    }

    /// Whether the first group is the first year of life.
    pub fn has_infants(&self) -> bool {
        self.count() > 1 && self.starts[0] == 0.0 && self.width(0) == 1.0
    }
}
