//! The process of a plan's indices, read into core types.

use crate::convert::{items, Fields};
use extendr_api::prelude::*;
use leecarter_core::forecast::process::{
    Exposure, Filter, Garch, Jumps, Linear, Process, Volatility,
};
use leecarter_core::index::garch::Recursion;
use leecarter_core::index::jumps::Shocks;

fn linear(fields: &Fields) -> Linear {
    let filter = |x: &Robj| {
        let fields = Fields::of(x);
        Filter::new(&fields.numbers("ar"), &fields.numbers("ma"))
    };
    let response = fields.matrix("response");
    let start_response = fields.optional_matrix("start_response");
    Linear {
        filters: items(fields.get("filters")).iter().map(filter).collect(),
        start: fields.matrix("start"),
        trend: fields.matrix("trend"),
        shocks: fields.matrix("shocks"),
        start_response: start_response.unwrap_or_else(|| response.map(|_| 1.0)),
        response,
        first_shock: 1.0,
    }
}

fn exposure(fields: Fields) -> Exposure {
    let [onset, persistence, mean, sd] =
        ["onset", "persistence", "size", "size_sd"].map(|name| fields.number(name));
    let shocks = Shocks { onset, persistence, mean, sd };
    Exposure { shocks, last_chance: fields.number("last_chance") }
}

fn volatility(fields: Fields) -> Volatility {
    let [first, omega, alpha, beta] =
        ["first", "omega", "alpha", "beta"].map(|name| fields.number(name));
    Volatility { first, recursion: Recursion { omega, alpha, beta } }
}

/// What each index adds to the linear process, if anything.
fn additions<T>(fields: &Fields, read: fn(Fields) -> T) -> Vec<Option<T>> {
    let addition = |x: &Robj| (!x.is_null()).then(|| read(Fields::of(x)));
    items(fields.get("additions")).iter().map(addition).collect()
}

pub fn process(x: &Robj) -> Process {
    let fields = Fields::of(x);
    let linear = linear(&fields);
    match fields.text("kind") {
        "linear" => Process::Linear(linear),
        "jumps" => {
            let indices = additions(&fields, exposure);
            Process::Jumps(Jumps { linear, indices, root: fields.matrix("root") })
        }
        "garch" => Process::Garch(Garch { linear, indices: additions(&fields, volatility) }),
        other => panic!("there is no process `{other}`"),
    }
}
