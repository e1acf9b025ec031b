//! Fits, refits and their scores.

use crate::convert::{self, items, matrix, numbers, r_list, r_matrix, r_numbers, slice, Fields};
use crate::guard::{failure, guard};
use extendr_api::prelude::*;
use leecarter_core::bootstrap::{self, Resampler};
use leecarter_core::models::adjust::Adjust;
use leecarter_core::models::lee_carter::{self, Method};
use leecarter_core::models::{
    baseline, cohort, period, CohortEffect, Fit, Model, Parameters, Status,
};
use leecarter_core::zeros::Zeros;
use leecarter_core::{accuracy, goodness};

fn zeros(rule: &str) -> Zeros {
    match rule {
        "one" => Zeros::One,
        "interpolate" => Zeros::Interpolate,
        "error" => Zeros::Error,
        _ => Zeros::Missing,
    }
}

fn lee_carter_spec(spec: &Fields) -> lee_carter::Spec {
    let method = match spec.text("method") {
        "wls" => Method::Weighted,
        "poisson" if spec.flag("smooth") => {
            Method::Smooth(spec.optional("penalty").map(|x| numbers(x)[0]))
        }
        "poisson" => Method::Poisson,
        _ => spec.optional("bx").map_or(Method::Svd, |bx| Method::Borrowed(numbers(bx))),
    };
    let adjust = match spec.text("adjust") {
        "deaths" => Adjust::Deaths,
        "e0" => Adjust::LifeExpectancy,
        "age_deaths" => Adjust::AgeDeaths,
        _ => Adjust::None,
    };
    lee_carter::Spec {
        method,
        adjust,
        components: spec.count("components"),
        zeros: zeros(spec.text("zeros")),
        weights: spec.optional("weights").map(matrix),
    }
}

fn model(spec: &Robj) -> Model {
    let spec = Fields::of(spec);
    match spec.text("model") {
        "lee_carter" => Model::LeeCarter(lee_carter_spec(&spec)),
        "coherent" => Model::Coherent(lee_carter_spec(&spec)),
        "cohort" => Model::Cohort(cohort::Spec {
            free_loading: spec.text("cohort_loading") == "free",
            clip: spec.count("clip"),
            trend: match spec.text("cohort_trend") {
                "no_linear" => cohort::Trend::NoLinear,
                "none" => cohort::Trend::None,
                _ => cohort::Trend::Free,
            },
            weights: spec.optional("weights").map(matrix),
        }),
        "functional" => Model::Functional { components: spec.count("components") },
        "three_component" => Model::ThreeComponent { smoothness: spec.number("smoothness") },
        "series" => Model::Baseline(baseline::Spec::Series(zeros(spec.text("zeros")))),
        "adaptive" => Model::Adaptive,
        "lines" => Model::Baseline(baseline::Spec::Lines),
        "gompertz" => Model::Baseline(baseline::Spec::Gompertz),
        other => panic!("there is no model `{other}`"),
    }
}

fn parameters(x: &Robj) -> Parameters {
    let fields = Fields::of(x);
    Parameters {
        ax: fields.matrix("ax"),
        bx: fields.matrix("bx"),
        kt: fields.matrix("kt"),
        cohort: fields.optional("gc").map(|index| CohortEffect {
            loading: fields.numbers("b0x"),
            first: fields.number("cohorts"),
            index: numbers(index),
        }),
    }
}

fn r_fit(fit: &Fit) -> Robj {
    let status = match fit.progress.status {
        Status::Converged => "converged",
        Status::Unbounded => "unbounded",
        Status::IterationLimit => "iteration_limit",
    };
    let mut fields = vec![
        ("ax", r_matrix(&fit.parameters.ax)),
        ("bx", r_matrix(&fit.parameters.bx)),
        ("kt", r_matrix(&fit.parameters.kt)),
        ("explained", fit.explained.into()),
        ("npar", fit.dimension.into()),
        ("status", status.into()),
        ("iterations", (fit.progress.iterations as i32).into()),
    ];
    if let Some(cohort) = &fit.parameters.cohort {
        let born: Vec<f64> = (0..cohort.index.len()).map(|c| cohort.first + c as f64).collect();
        let parts = [("gc", &cohort.index), ("b0x", &cohort.loading), ("cohorts", &born)];
        fields.extend(parts.map(|(name, values)| (name, r_numbers(values))));
    }
    fields.extend(fit.details.iter().map(|(name, values)| (*name, r_numbers(values))));
    r_list(fields)
}

#[extendr]
fn rs_fit(spec: Robj, surfaces: Robj) -> Robj {
    guard(|| {
        let surfaces: Vec<_> = items(&surfaces).iter().map(convert::surface).collect();
        Ok(r_fit(&model(&spec).fit(&surfaces, None)?))
    })
}

#[extendr]
fn rs_refit(
    fit: Robj,
    surfaces: Robj,
    fitted: Robj,
    seed: i32,
    first: i32,
    count: i32,
    threads: i32,
) -> Robj {
    guard(|| {
        let fields = Fields::of(&fit);
        let surfaces = items(&surfaces);
        let dimension = fields.number("npar") / surfaces.len() as f64;
        let resampler = |(i, surface): (usize, &Robj)| match convert::surface(surface) {
            surface if fitted.is_null() => Resampler::poisson(surface),
            surface => Ok(Resampler::residuals(surface, &matrix(&items(&fitted)[i]), dimension)),
        };
        let populations = surfaces
            .iter()
            .enumerate()
            .map(resampler)
            .collect::<std::result::Result<Vec<_>, _>>()?;
        let (model, replicates) =
            (model(fields.get("spec")), first as usize..(first + count) as usize);
        let refits = bootstrap::refit(
            &model,
            &parameters(&fit),
            &populations,
            seed,
            replicates,
            threads as usize,
        );
        Ok(List::from_values(refits.iter().map(|refit| match refit {
            Ok(fit) => r_fit(fit),
            Err(error) => failure(error.to_string(), error.remedy()),
        })))
    })
}

#[extendr]
fn rs_log_rates(fit: Robj, ages: Robj, years: Robj) -> Robj {
    guard(|| Ok(r_matrix(&parameters(&fit).log_rates(&numbers(&ages), &numbers(&years)))))
}

#[extendr]
fn rs_repaired_log_rates(surface: Robj, rule: &str) -> Robj {
    guard(|| {
        Ok(r_matrix(&leecarter_core::zeros::log_rates(&convert::surface(&surface), zeros(rule))?))
    })
}

#[extendr]
fn rs_mean_deviances(surface: Robj, rule: &str, candidates: i32, threads: i32) -> Robj {
    guard(|| {
        let surface = convert::surface(&surface);
        Ok(r_matrix(&period::mean_deviances(
            &surface,
            zeros(rule),
            candidates as usize,
            threads as usize,
        )?))
    })
}

#[extendr]
fn rs_deviance_residuals(deaths: Robj, expected: Robj) -> Robj {
    guard(|| Ok(r_matrix(&goodness::deviance_residuals(&matrix(&deaths), &matrix(&expected)))))
}

#[extendr]
fn rs_goodness(residuals: Robj, weights: Robj, deaths: Robj) -> Robj {
    guard(|| {
        let totals = goodness::goodness(slice(&residuals), slice(&weights), deaths.as_real_slice());
        Ok(list!(
            deviance = totals.deviance,
            loglik = totals.log_likelihood,
            nobs = totals.cells as i32
        ))
    })
}

#[extendr]
fn rs_standard_errors(residuals: Robj, kt: Robj, years: Robj) -> Robj {
    guard(|| {
        Ok(r_matrix(&goodness::standard_errors(&matrix(&residuals), slice(&kt), slice(&years))))
    })
}

#[extendr]
fn rs_scores(observed: Robj, estimate: Robj, lower: Robj, upper: Robj, level: f64) -> Robj {
    guard(|| {
        Ok(r_numbers(&accuracy::scores(
            slice(&observed),
            slice(&estimate),
            slice(&lower),
            slice(&upper),
            level,
        )))
    })
}

extendr_module! {
    mod models;
    fn rs_fit;
    fn rs_refit;
    fn rs_log_rates;
    fn rs_repaired_log_rates;
    fn rs_mean_deviances;
    fn rs_deviance_residuals;
    fn rs_standard_errors;
    fn rs_goodness;
    fn rs_scores;
}
