//! The plan that a forecast stores, read into core types.

use crate::convert::{items, matrix, positions, Fields};
use crate::life::{closer, valuation};
use extendr_api::Robj;
use leecarter_core::error::Result;
use leecarter_core::forecast::paths::Target;
use leecarter_core::forecast::plan::{FutureCohorts, Plan, Scenario, SigmaError};
use leecarter_core::forecast::process::{Filter, Process};
use leecarter_core::forecast::residuals::Residuals;
use leecarter_core::life::value::Cohorts;

pub const SPREADS: [&str; 3] = ["level_sd", "step_sd", "slope_sd"];

fn process(x: &Robj) -> Process {
    let fields = Fields::of(x);
    let filter = |x: &Robj| {
        let fields = Fields::of(x);
        Filter::new(&fields.numbers("ar"), &fields.numbers("ma"))
    };
    Process {
        filters: items(fields.get("filters")).iter().map(filter).collect(),
        start: fields.matrix("start"),
        trend: fields.matrix("trend"),
        shocks: fields.matrix("shocks"),
        response: fields.matrix("response"),
    }
}

fn scenario(x: &Robj) -> Scenario {
    let fields = Fields::of(x);
    Scenario {
        base: fields.matrix("base"),
        loadings: fields.matrix("loadings"),
        origin: fields.numbers("origin"),
        centre: fields.matrix("centre"),
        process: process(fields.get("process")),
        offset: fields.optional("offset").map(matrix),
        cohorts: fields.optional("cohorts").map(Fields::of).map(|cohorts| FutureCohorts {
            loading: cohorts.numbers("loading"),
            centre: cohorts.numbers("centre"),
            process: process(cohorts.get("process")),
        }),
    }
}

pub fn plan(x: &Robj) -> Result<Plan> {
    let fields = Fields::of(x);
    let ages = fields.ages();
    let sigma_error = match fields.text("sigma_error") {
        "chi_squared" => SigmaError::ChiSquared(fields.number("df")),
        "normal" => SigmaError::Normal(fields.number("sigma_spread")),
        _ => SigmaError::Fixed(fields.number("sigma_scale")),
    };
    Ok(Plan {
        central: scenario(fields.get("central")),
        replicates: fields
            .optional("replicates")
            .map_or(Vec::new(), |x| items(x).iter().map(scenario).collect()),
        sigma_error,
        residuals: fields.optional("residuals").map(Fields::of).map(|residuals| Residuals {
            shift: residuals.numbers("shift"),
            spreads: SPREADS.map(|name| residuals.numbers(name)),
            root: residuals.matrix("root"),
            exposures: residuals.numbers("exposures"),
        }),
        rotate: fields.flag("rotate"),
        closer: fields.optional("close").map(|spec| closer(&ages, spec)).transpose()?,
        seed: fields.number("seed") as i32,
        population: fields.count("population") as u32,
        paths: fields.count("nsim"),
        ages,
    })
}

pub fn target(x: &Robj) -> Target {
    let fields = Fields::of(x);
    match fields.text("kind") {
        "indices" => Target::Indices,
        "rates" => Target::Rates,
        "period" => Target::Period(valuation(&fields), positions(fields.get("at"))),
        _ => {
            let (mut valuation, past) = (valuation(&fields), fields.matrix("past"));
            let mut cohorts = Cohorts::new(positions(fields.get("at"))[0], past.rows());
            cohorts.live_through(&mut valuation, &past);
            Target::Cohort(valuation, cohorts)
        }
    }
}
