//! Failures cross to R as values, which `core_value()` raises there. extendr would turn an `Err`
//! into a panic with a backtrace, and pass its text to R as a format string.

use extendr_api::prelude::*;
use std::panic::{catch_unwind, set_hook, AssertUnwindSafe};
use std::sync::Once;

pub fn failure(problem: String, remedy: &str) -> Robj {
    let mut failure = Robj::from(list!(problem = problem, remedy = remedy));
    let _ = failure.set_class(["leecarter_failure"]);
    failure
}

pub fn guard<T: Into<Robj>>(work: impl FnOnce() -> leecarter_core::error::Result<T>) -> Robj {
    static SILENCE: Once = Once::new();
    SILENCE.call_once(|| set_hook(Box::new(|_| {})));
    match catch_unwind(AssertUnwindSafe(work)) {
        Ok(Ok(value)) => value.into(),
        Ok(Err(error)) => failure(error.to_string(), error.remedy()),
        Err(panic) => {
            let text = panic.downcast_ref::<String>().map(String::as_str);
            let text = text.or(panic.downcast_ref::<&str>().copied()).unwrap_or("no detail");
            failure(
                format!("The numerical core was given something it cannot use ({text})."),
                "If you edited the fit or forecast, make it again. Otherwise this is a bug in leecarter.",
            )
        }
    }
}
