//! Scans of a data frame's columns. They run before every fit, and in R would take longer than it.

use crate::convert::{r_cells, r_list, r_numbers, slice, Fields};
use crate::guard::guard;
use extendr_api::prelude::*;
use leecarter_core::surface::{levels, Records};

/// Whether all the numbers are known and in a range.
#[extendr]
fn rs_all_between(values: Robj, lowest: f64, highest: f64) -> bool {
    let inside = |all: bool, value: f64| all & (value >= lowest) & (value <= highest);
    match (values.as_real_slice(), values.as_integer_slice()) {
        (Some(values), _) => values.iter().copied().fold(true, inside),
        (_, Some(values)) => {
            values.iter().fold(true, |all, &v| inside(all & (v != i32::MIN), f64::from(v)))
        }
        _ => false,
    }
}

/// Whether the values repeat exactly, every `period` places. Text is compared by R's own
/// pointers, so the same text in two encodings gives false.
#[extendr]
fn rs_repeats(values: Robj, period: i32) -> bool {
    fn repeats<T: PartialEq>(values: &[T], period: usize) -> bool {
        values[period..] == values[..values.len() - period]
    }
    let period = period as usize;
    if values.len() <= period {
        return true;
    }
    if values.is_string() {
        // SAFETY: a character vector holds one pointer for each element, and outlives this call.
        let pointers = unsafe {
            let first = extendr_ffi::STRING_PTR_RO(values.get());
            std::slice::from_raw_parts(first.cast::<usize>(), values.len())
        };
        return repeats(pointers, period);
    }
    match (values.as_real_slice(), values.as_integer_slice()) {
        (Some(values), _) => repeats(values, period),
        (_, Some(values)) => repeats(values, period),
        _ => false,
    }
}

#[extendr]
fn rs_levels(values: Robj) -> Robj {
    guard(|| Ok(r_numbers(&levels(slice(&values)))))
}

#[extendr]
fn rs_grid(frame: Robj, ages: Robj, years: Robj) -> Robj {
    guard(|| {
        let frame = Fields::of(&frame);
        let records = Records {
            years: slice(frame.get("Year")),
            ages: slice(frame.get("Age")),
            deaths: slice(frame.get("Deaths")),
            exposures: slice(frame.get("Exposures")),
            rates: slice(frame.get("Rates")),
        };
        let (rates, counts) = records.grid(slice(&ages), slice(&years));
        let mut fields = r_cells(&rates, counts.as_ref());
        let tally =
            |test: fn(&&f64) -> bool| Robj::from(rates.values().iter().filter(test).count() as f64);
        fields.extend([("missing", tally(|m| m.is_nan())), ("zeros", tally(|m| **m == 0.0))]);
        Ok(r_list(fields))
    })
}

extendr_module! {
    mod frames;
    fn rs_all_between;
    fn rs_repeats;
    fn rs_levels;
    fn rs_grid;
}
