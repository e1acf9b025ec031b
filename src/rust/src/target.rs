//! What R asks to have recorded of the paths.

use crate::convert::{items, Fields};
use crate::population;
use crate::values;
use extendr_api::Robj;
use leecarter_core::forecast::target::{Indices, Rates, Target};

fn target(x: &Robj) -> Box<dyn Target> {
    let fields = Fields::of(x);
    let population = || fields.positions("population")[0];
    match fields.text("kind") {
        "indices" => Box::new(Indices { count: fields.count("rows") }),
        "rates" => Box::new(Rates { population: population(), ages: fields.count("rows") }),
        "fertility" => Box::new(population::schedules(&fields)),
        "tfr" => Box::new(population::bounds(&fields)),
        "projection" => Box::new(population::projection(&fields)),
        "period" => values::period_target(&fields, population()),
        "cohort" => values::cohort_target(&fields, population()),
        "liability" => values::liability_target(&fields),
        "lifetimes" => values::lifetimes_target(&fields),
        other => panic!("there is no target `{other}`"),
    }
}

pub fn targets(x: &Robj) -> Vec<Box<dyn Target>> {
    items(x).iter().map(target).collect()
}
