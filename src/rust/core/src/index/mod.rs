//! Estimates of index models that extend the random walk with drift.

pub mod garch;
pub mod jumps;
pub mod state_space;

use crate::error::{Error, Result};

/// The walk beneath an index, from which its forecast starts.
#[derive(Debug, Clone)]
pub struct Trend {
    /// The walk in the last year.
    pub level: f64,
    /// The error that the level would have if the drift were known.
    pub level_se: f64,
    /// How far the level's estimate moves with the drift.
    pub level_per_drift: f64,
    pub drift: f64,
    pub drift_se: f64,
    pub sigma: f64,
    /// The standard deviation of what each year adds to the walk and does not pass on.
    pub noise: f64,
    /// The past shocks in standard deviations, one for each gap between years.
    pub shocks: Vec<f64>,
}

/// An index less the line through its ends, in units of a random walk's sigma. Every estimate is
/// made on this scale, so that one set of starting values and tolerances serves all indices.
struct Standard {
    years: Vec<f64>,
    values: Vec<f64>,
    last: f64,
    slope: f64,
    unit: f64,
}

impl Standard {
    fn new(years: &[f64], index: &[f64]) -> Self {
        let n = years.len() - 1;
        let (last, slope) = (index[n], (index[n] - index[0]) / (years[n] - years[0]));
        let mut values: Vec<f64> =
            (0..=n).map(|t| index[t] - last - slope * (years[t] - years[n])).collect();
        let square = |t: usize| (values[t + 1] - values[t]).powi(2) / (years[t + 1] - years[t]);
        let unit = ((0..n).map(square).sum::<f64>() / (n as f64 - 1.0)).sqrt();
        values.iter_mut().for_each(|value| *value /= unit);
        Self { years: years.to_vec(), values, last, slope, unit }
    }

    fn steps(&self) -> Vec<f64> {
        self.values.windows(2).map(|pair| pair[1] - pair[0]).collect()
    }

    /// A trend of the standard values, on the index's own scale.
    fn restore(&self, trend: Trend) -> Trend {
        Trend {
            level: self.last + self.unit * trend.level,
            level_se: self.unit * trend.level_se,
            drift: self.slope + self.unit * trend.drift,
            drift_se: self.unit * trend.drift_se,
            sigma: self.unit * trend.sigma,
            noise: self.unit * trend.noise,
            ..trend
        }
    }
}

fn found<T>(estimate: Option<T>) -> Result<T> {
    estimate.ok_or(Error::Breakdown("the model of an index"))
}
