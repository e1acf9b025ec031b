//! Scans of a data frame's columns. They run before every fit, and in R would take longer than it.

use crate::convert::{r_cells, r_list, r_numbers, slice, Fields};
use crate::guard::guard;
use extendr_api::prelude::*;
use leecarter_core::surface::{levels, Records};
use std::collections::HashMap;
use std::hash::Hash;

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
    match (values.as_real_slice(), values.as_integer_slice(), text_pointers(&values)) {
        (Some(values), _, _) => repeats(values, period),
        (_, Some(values), _) => repeats(values, period),
        (_, _, Some(values)) => repeats(values, period),
        _ => false,
    }
}

/// R keeps each text once, so its address stands for it.
fn text_pointers(values: &Robj) -> Option<&[usize]> {
    // SAFETY: a character vector holds one pointer for each element, and outlives the slice.
    (values.is_string() && values.len() > 0).then(|| unsafe {
        let first = extendr_ffi::STRING_PTR_RO(values.get());
        std::slice::from_raw_parts(first.cast::<usize>(), values.len())
    })
}

/// Numbers the distinct values in the order in which they come. Gives each element's number, in
/// `codes`, and the `first` element that has each number. Values are compared by their bits.
#[extendr]
fn rs_first_seen(values: Robj) -> Robj {
    let mut numbered = Robj::from(Integers::new(values.len()));
    let codes = numbered.as_integer_slice_mut().unwrap_or_default();
    let first = match (values.as_real_slice(), values.as_integer_slice(), text_pointers(&values)) {
        (Some(values), _, _) => number_values(values.iter().map(|value| value.to_bits()), codes),
        (_, Some(values), _) => number_values(values.iter(), codes),
        (_, _, values) => number_values(values.unwrap_or_default().iter(), codes),
    };
    r_list([("codes", numbered), ("first", first.into())])
}

/// In a sorted table a value is the last one again, or the one that followed it before, so the
/// hash table is seldom asked.
fn number_values<T: Copy + Eq + Hash>(
    values: impl Iterator<Item = T>,
    codes: &mut [i32],
) -> Vec<i32> {
    let (mut distinct, mut first, mut numbers) = (Vec::new(), Vec::new(), HashMap::new());
    let mut last = 0;
    for (position, (value, code)) in (1..).zip(values.zip(codes)) {
        let guess = [last, last + 1, 0].into_iter().find(|&i| distinct.get(i) == Some(&value));
        last = guess.unwrap_or_else(|| {
            *numbers.entry(value).or_insert_with(|| {
                distinct.push(value);
                first.push(position);
                distinct.len() - 1
            })
        });
        *code = last as i32 + 1;
    }
    first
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
    fn rs_first_seen;
    fn rs_levels;
    fn rs_grid;
}
