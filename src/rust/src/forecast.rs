//! Time-series estimates, central forecasts and bands.

use crate::convert::{matrix, r_list, r_matrix, r_numbers, slice, Fields};
use crate::guard::guard;
use crate::plan;
use extendr_api::prelude::*;
use leecarter_core::forecast::closed_form;
use leecarter_core::forecast::paths::Target;
use leecarter_core::forecast::residuals::Residuals;
use leecarter_core::forecast::simulation::Simulation;
use leecarter_core::forecast::walk::{shock_root, Reversion, Walk};
use leecarter_core::models::adaptive;

/// Lives only while R steps through the years, and is emptied as soon as that ends.
type Running = ExternalPtr<Option<Simulation>>;

#[extendr]
fn rs_walk(years: Robj, indices: Robj) -> Robj {
    guard(|| {
        let walk = Walk::estimate(slice(&years), &matrix(&indices));
        Ok(r_list([
            ("drift", r_numbers(&walk.drift)),
            ("sigma", r_numbers(&walk.sigma)),
            ("sigma_exact", r_numbers(&walk.sigma_exact)),
            ("sigma_ml", r_numbers(&walk.sigma_ml)),
            ("sigma_re", r_numbers(&[walk.sigma_re])),
            ("shocks", r_matrix(&walk.shocks)),
        ]))
    })
}

#[extendr]
fn rs_reversion(years: Robj, index: Robj) -> Robj {
    guard(|| {
        let Reversion { persistence, sigma, shocks } =
            Reversion::estimate(slice(&years), slice(&index));
        Ok(list!(persistence = persistence, sigma = sigma, shocks = shocks))
    })
}

#[extendr]
fn rs_shock_root(shocks: Robj) -> Robj {
    guard(|| Ok(r_matrix(&shock_root(&matrix(&shocks))?)))
}

#[extendr]
fn rs_adaptive_path(fit: Robj, start: Robj, years: i32) -> Robj {
    guard(|| {
        let fit = Fields::of(&fit);
        let [recent, long_run] = ["recent_pace", "long_run_pace"].map(|name| fit.numbers(name));
        Ok(r_matrix(&adaptive::central_path(
            &fit.ages(),
            slice(&start),
            &recent,
            &long_run,
            years as usize,
        )))
    })
}

#[extendr]
fn rs_residuals(surface: Robj, fitted: Robj, jump_off: Robj, pace: Robj) -> Robj {
    guard(|| {
        let surface = crate::convert::surface(&surface);
        let found =
            Residuals::estimate(&surface, &matrix(&fitted), slice(&jump_off), slice(&pace))?;
        let vectors = [("shift", &found.shift), ("exposures", &found.exposures)];
        let vectors = vectors.into_iter().chain(plan::SPREADS.into_iter().zip(&found.spreads));
        let fields = vectors.map(|(name, values)| (name, r_numbers(values)));
        Ok(r_list(fields.chain([("root", r_matrix(&found.root))])))
    })
}

#[extendr]
fn rs_central(plan: Robj) -> Robj {
    guard(|| {
        let plan = plan::plan(&plan)?;
        let mut fields = vec![
            ("rates", r_matrix(&plan.central_rates()?)),
            ("ages", r_numbers(&plan.forecast_ages().starts)),
        ];
        if plan.rotate {
            fields.push(("bx", r_matrix(&plan.rotated_loadings()?)));
        }
        Ok(r_list(fields))
    })
}

#[extendr]
fn rs_closed_form(
    plan: Robj,
    target: Robj,
    probabilities: Robj,
    multiples: Robj,
    grid: Robj,
) -> Robj {
    guard(|| {
        let (plan, multiples) = (plan::plan(&plan)?, slice(&multiples));
        let one_index = |values| {
            closed_form::one_index(&plan, values, slice(&probabilities), multiples, slice(&grid))
        };
        let years = match plan::target(&target) {
            Target::Indices => closed_form::indices(&plan, multiples),
            Target::Rates if plan.rotate || plan.closer.is_some() => one_index(None),
            Target::Rates => closed_form::linear_rates(&plan, &plan.central_rates()?, multiples),
            Target::Period(valuation, at) => one_index(Some((valuation, at))),
            Target::Cohort(..) => panic!("cohort values have no closed form"),
        };
        Ok(List::from_values(years.iter().map(r_matrix)))
    })
}

#[extendr]
fn rs_start(plan: Robj, target: Robj, threads: i32) -> Robj {
    guard(|| {
        Ok(Running::new(Some(Simulation::new(
            plan::plan(&plan)?,
            plan::target(&target),
            threads as usize,
        ))))
    })
}

#[extendr]
fn rs_advance(mut running: Running, probabilities: Robj) -> Robj {
    guard(|| {
        let simulation = Option::as_mut(&mut running).expect("the simulation has ended");
        Ok(if probabilities.is_null() {
            r_matrix(&simulation.advance())
        } else {
            r_matrix(&simulation.advance_to_quantiles(slice(&probabilities)))
        })
    })
}

#[extendr]
fn rs_finish(mut running: Running) {
    *running = None;
}

extendr_module! {
    mod forecast;
    fn rs_walk;
    fn rs_reversion;
    fn rs_shock_root;
    fn rs_adaptive_path;
    fn rs_residuals;
    fn rs_central;
    fn rs_closed_form;
    fn rs_start;
    fn rs_advance;
    fn rs_finish;
}
