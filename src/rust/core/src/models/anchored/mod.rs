//! A forecast of one sex or both that follows a reference of other populations.
//!
//! log m = the reference's trend + the gap to it + a cohort effect + an age effect.
//!
//! The trend is in `trend`, the gap in `gap`, and the two effects in `leftovers`. `follow`
//! estimates them, `outlook` carries them forward, and `errors` says how far the future may stray.
//!
//! The constants in those files are the same for every population. They were chosen on backtests
//! of twelve countries, which docs/accuracy.md describes beside the figures for eight others.

mod curves;
pub mod errors;
mod evidence;
mod follow;
mod gap;
mod grid;
mod leftovers;
pub mod outlook;
pub mod reference;
mod trend;

use super::{factors, fluctuations};
use crate::error::Result;
use crate::estimate::{Estimate, Model, Progress};
use crate::family::Family;
use crate::solver::Loss;
use crate::structure::{Structure, Term};
use crate::surface::Surface;
use outlook::Outlook;
use reference::Reference;

/// The surfaces are one sex, or women and then men. Their years without data are passed over.
pub struct Anchored(pub Reference);

impl Model for Anchored {
    fn estimate(&self, surfaces: &[Surface], _: Option<&Structure>) -> Result<Estimate> {
        let years = &surfaces[0].years;
        let seen: Vec<Surface> = surfaces.iter().map(counted).collect::<Result<_>>()?;
        let standing = follow::follow(&seen, years, &self.0)?;
        let scale = errors::scale(&standing.gaps);

        let (mut terms, mut sigmas, mut left, mut total) = (Vec::new(), Vec::new(), 0.0, 0.0);
        for (s, (surface, level)) in surfaces.iter().zip(standing.levels.columns()).enumerate() {
            let outline = fluctuations::fit(&seen[s], years, level.to_vec())?;
            let loss = Loss::poisson(&surface.counts_or_stationary(), None);
            left += loss.deviance(&outline.period_log_rates());
            total += loss.deviance_of_levels();
            sigmas.push(errors::index_sigma(&surface.ages, outline.bx.values(), scale));
            let population = (surfaces.len() > 1).then_some(s);
            let own = outline.structure(Family::Poisson).terms.into_iter();
            terms.extend(own.map(|term| Term { population, ..term }));
        }
        let each = factors::dimension(surfaces[0].ages.count(), seen[0].years.len(), 1);
        Ok(Estimate {
            parameters: Structure::new(terms, Family::Poisson),
            explained: (1.0 - left / total).max(0.0),
            dimension: each * surfaces.len() as f64,
            progress: Progress::default(),
            details: vec![
                ("outlook", standing.outlooks.iter().flat_map(Outlook::values).collect()),
                ("error_scale", vec![scale]),
                ("kt_sigma", sigmas),
                ("kt_span", vec![errors::INDEX_SPAN]),
            ],
        })
    }
}

/// The years with data, with their counts or those that their rates imply.
fn counted(surface: &Surface) -> Result<Surface> {
    let mut seen = surface.years_with_data();
    let counts = seen.counts_or_implied().into_owned();
    seen.require_cells(&counts.exposures, 1, 0)?;
    seen.counts = Some(counts);
    Ok(seen)
}

#[cfg(test)]
mod tests;
