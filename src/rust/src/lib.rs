//! R bindings: convert, call the core, return.

use extendr_api::prelude::*;

mod convert;
mod forecast;
mod frames;
mod guard;
mod life;
mod models;
mod plan;

extendr_module! {
    mod leecarter;
    use forecast;
    use frames;
    use life;
    use models;
}
