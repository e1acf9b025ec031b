//! The plan that a forecast stores, read into core types.

use crate::convert::{items, r_list, r_matrix, r_numbers, Fields};
use crate::life::closer;
use crate::process::process;
use crate::structure::{COMBINATIONS, LINKS};
use crate::values::stress;
use extendr_api::Robj;
use leecarter_core::error::Result;
use leecarter_core::forecast::plan::{
    FutureCohorts, Key, Motion, Plan, Population, Response, SigmaError, Versions,
};
use leecarter_core::forecast::residuals::{Noise, Residuals};
use leecarter_core::forecast::rotate::Rotation;

const SPREADS: [&str; 3] = ["level_sd", "step_sd", "slope_sd"];

fn motion(x: &Robj) -> Motion {
    let fields = Fields::of(x);
    Motion {
        origin: fields.numbers("origin"),
        centre: fields.matrix("centre"),
        process: process(fields.get("process")),
        cohorts: fields.optional("cohorts").map(Fields::of).map(|cohorts| FutureCohorts {
            centre: cohorts.matrix("centre"),
            process: process(cohorts.get("process")),
        }),
    }
}

fn response(x: &Robj) -> Response {
    let fields = Fields::of(x);
    Response {
        base: fields.matrix("base"),
        loadings: fields.matrix("loadings"),
        offset: fields.optional_matrix("offset"),
        cohort_loading: fields.optional("cohort_loading").map(crate::convert::numbers),
    }
}

fn versions<T>(fields: &Fields, read: fn(&Robj) -> T) -> Versions<T> {
    let replicates = fields.optional("replicates").map(items).unwrap_or_default();
    Versions {
        central: read(fields.get("central")),
        replicates: replicates.iter().map(read).collect(),
    }
}

fn residuals(fields: Fields) -> Residuals {
    Residuals {
        shift: fields.numbers("shift"),
        spreads: SPREADS.map(|name| fields.numbers(name)),
        root: fields.matrix("root"),
        exposures: fields.numbers("exposures"),
        noise: if fields.flag("pooled_noise") { Noise::Pooled } else { Noise::Separate },
        without_noise: fields.flag("without_noise"),
        slope_fade: fields.number("slope_fade"),
        tail_degrees: fields.number("tail_degrees"),
    }
}

pub fn r_residuals(found: &Residuals) -> Robj {
    let vectors = [("shift", &found.shift), ("exposures", &found.exposures)];
    let vectors = vectors.into_iter().chain(SPREADS.into_iter().zip(&found.spreads));
    let fields = vectors.map(|(name, values)| (name, r_numbers(values)));
    r_list(fields.chain([
        ("root", r_matrix(&found.root)),
        ("pooled_noise", (found.noise == Noise::Pooled).into()),
        ("slope_fade", found.slope_fade.into()),
        ("tail_degrees", found.tail_degrees.into()),
    ]))
}

fn rotation(fields: Fields) -> Rotation {
    let [between, adults] = ["between", "adults"].map(|name| fields.numbers(name));
    Rotation { between: (between[0], between[1]), adults: (adults[0], adults[1]) }
}

fn population(x: &Robj) -> Result<Population> {
    let fields = Fields::of(x);
    let ages = fields.ages();
    Ok(Population {
        number: fields.count("population") as u32,
        indices: fields.positions("indices"),
        cohort: fields.optional("cohort").map_or(0, |_| fields.positions("cohort")[0]),
        response: versions(&fields, response),
        combine: fields.choice("combine", &COMBINATIONS),
        link: fields.choice("link", &LINKS),
        rotation: fields.optional("rotation").map(Fields::of).map(rotation),
        residuals: fields.optional("residuals").map(Fields::of).map(residuals),
        closer: fields.optional("close").map(|spec| closer(&ages, spec)).transpose()?,
        stresses: fields.optional("stresses").into_iter().flat_map(items).map(stress).collect(),
        ages,
    })
}

pub fn plan(x: &Robj) -> Result<Plan> {
    let fields = Fields::of(x);
    let sigma_error = match fields.text("sigma_error") {
        "none" => SigmaError::Fixed(fields.number("sigma_scale")),
        "chi_squared" => SigmaError::ChiSquared(fields.number("df")),
        "normal" => SigmaError::Normal(fields.number("sigma_spread")),
        other => panic!("there is no error of sigma `{other}`"),
    };
    let plan = Plan {
        motion: versions(&fields, motion),
        populations: items(fields.get("populations"))
            .iter()
            .map(population)
            .collect::<Result<_>>()?,
        sigma_error,
        key: Key { seed: fields.number("seed") as i32, stream: fields.count("stream") as u32 },
        paths: fields.count("nsim"),
        first_step: 1.0,
        head_start: fields.optional("head_start").map_or(0, |_| fields.count("head_start")),
    };
    Ok(plan.starting_after(fields.number("first_step")))
}
