//! What R asks to have recorded of the paths, and of which populations or totals.

use crate::convert::{items, matrix, positions, Fields};
use crate::life::{closer, table};
use crate::plan::plan;
use crate::population;
use crate::values;
use extendr_api::{Rinternals, Robj};
use leecarter_core::ages::Ages;
use leecarter_core::error::Result;
use leecarter_core::forecast::measures::{CohortRates, Tables};
use leecarter_core::forecast::replay::{replay, Replay, Resumed};
use leecarter_core::forecast::target::{Indices, Rates, Target};
use leecarter_core::forecast::total::{GivenTotal, Output, Run, Total, Weighting};
use leecarter_core::life::table::LifeTable;

/// `populations` are the positions of those that it reads.
fn target(fields: &Fields, populations: &[usize]) -> Box<dyn Target> {
    let population = || populations[0];
    let tables = || Tables {
        population: population(),
        table: table(fields),
        entries: fields.positions("at"),
        until: fields.optional("to").map(|_| fields.number("to")),
        cohorts: fields.optional("lag").is_some(),
    };
    match fields.text("kind") {
        "indices" => Box::new(Indices { count: fields.count("rows") }),
        "rates" => Box::new(Rates { population: population(), ages: fields.count("rows") }),
        "period_rates" => Box::new(Rates { population: population(), ages: fields.ages().count() }),
        "fertility" => Box::new(population::schedules(fields)),
        "tfr" => Box::new(population::total_fertility(fields)),
        "projection" => Box::new(population::projection(fields)),
        "survival" => tables().survival(),
        "disparity" => tables().disparity(),
        "modal_age" => tables().modal_age(),
        "median_age" => tables().median_age(),
        "standardised_rate" => tables().standardised_rate(fields.numbers("weights")),
        "cohort_rates" => Box::new(CohortRates(tables())),
        "total" => {
            let ages = fields.ages();
            let weighting = weighting(fields, &ages);
            Box::new(GivenTotal { weighting, parts: populations.to_vec(), ages: ages.count() })
        }
        other => values::target(other, fields, populations),
    }
}

/// What the target would record of `rates`, which are a list of a matrix for each population.
pub fn replayed(fields: &Fields, rates: &Robj) -> Replay {
    let rates: Vec<_> = items(rates).iter().map(matrix).collect();
    replay(&*target(fields, &(0..rates.len()).collect::<Vec<_>>()), &rates)
}

/// A target for the paths, which go on from its `history` if it has one.
fn path_target(x: &Robj) -> Box<dyn Target> {
    let fields = Fields::of(x);
    let target = target(&fields, &fields.optional("population").map_or(Vec::new(), positions));
    match fields.optional("history") {
        Some(rates) => Box::new(Resumed { target, memory: replayed(&fields, rates).memory }),
        None => target,
    }
}

pub fn targets(x: &Robj) -> Vec<Box<dyn Target>> {
    items(x).iter().map(path_target).collect()
}

/// How a total at these `ages` weights its parts.
fn weighting(total: &Fields, ages: &Ages) -> Weighting {
    let Some(parts) = total.optional("survivors") else {
        let weights = items(total.get("weights")).iter().map(matrix).collect();
        return Weighting::Fixed { times: total.numbers("times"), weights };
    };
    let parts: Vec<Fields> = items(parts).iter().map(Fields::of).collect();
    let table = |part: &Fields| LifeTable::new(&Ages { sex: part.ages().sex, ..ages.clone() });
    let radices = parts.iter().map(|part| part.number("radix")).collect();
    Weighting::Survivors { tables: parts.iter().map(table).collect(), radices }
}

/// A position among the plan's populations, or a total.
fn output(x: &Robj) -> Result<Output> {
    if !x.is_list() {
        return Ok(Output::Population(positions(x)[0]));
    }
    let fields = Fields::of(x);
    let ages = fields.ages();
    Ok(Output::Total(Total {
        parts: items(fields.get("parts")).iter().map(output).collect::<Result<_>>()?,
        weighting: weighting(&fields, &ages),
        closer: fields.optional("close").map(|spec| closer(&ages, spec)).transpose()?,
        stresses: fields
            .optional("stresses")
            .into_iter()
            .flat_map(items)
            .map(values::stress)
            .collect(),
        ages,
    }))
}

/// A stored plan, whose `outputs` are by default its own populations.
pub fn run(stored: &Robj) -> Result<Run> {
    let plan = plan(stored)?;
    let outputs = match Fields::of(stored).optional("outputs") {
        Some(outputs) => items(outputs).iter().map(output).collect::<Result<_>>()?,
        None => (0..plan.populations.len()).map(Output::Population).collect(),
    };
    Ok(Run { plan, outputs })
}
