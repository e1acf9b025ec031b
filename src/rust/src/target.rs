//! What R asks to have recorded of the paths.

use crate::convert::{items, Fields};
use crate::life::valuation;
use crate::population;
use extendr_api::Robj;
use leecarter_core::forecast::target::{CohortValues, Indices, PeriodValues, Rates, Target};
use leecarter_core::life::value::Cohorts;

fn target(x: &Robj) -> Box<dyn Target> {
    let fields = Fields::of(x);
    let population = || fields.positions("population")[0];
    match fields.text("kind") {
        "indices" => Box::new(Indices { count: fields.count("rows") }),
        "rates" => Box::new(Rates { population: population(), ages: fields.count("rows") }),
        "period" => Box::new(PeriodValues {
            population: population(),
            valuation: valuation(&fields),
            at: fields.positions("at"),
        }),
        "cohort" => {
            let (mut valuation, observed) = (valuation(&fields), fields.matrix("past"));
            let mut past = Cohorts::new(fields.positions("at")[0], observed.rows());
            past.live_through(&mut valuation, &observed);
            Box::new(CohortValues { population: population(), valuation, past })
        }
        "fertility" => Box::new(population::schedules(&fields)),
        "tfr" => Box::new(population::bounds(&fields)),
        "projection" => Box::new(population::projection(&fields)),
        other => panic!("there is no target `{other}`"),
    }
}

pub fn targets(x: &Robj) -> Vec<Box<dyn Target>> {
    items(x).iter().map(target).collect()
}
