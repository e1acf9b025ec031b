//! How the data scatter about a model's predictor eta.

#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub enum Family {
    /// Log rates are normal about eta.
    #[default]
    Gaussian,
    /// Deaths are Poisson, with the person-years times exp(eta) as their mean.
    Poisson,
    /// Deaths are binomial among those alive at the start of the year, with logit q = eta.
    Binomial,
}

impl Family {
    /// Whether it describes deaths, whose variance follows from their mean.
    pub fn counts_deaths(self) -> bool {
        self != Self::Gaussian
    }
}

/// Those alive at the start of the year: the person-years, and half a year for each death. That
/// falls short of the deaths where the rate exceeds 2, and all are then taken to have died.
pub fn initial_exposure(deaths: f64, exposure: f64) -> f64 {
    (exposure + 0.5 * deaths).max(deaths)
}
