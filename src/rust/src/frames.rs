//! Scans of a data frame's columns. They run before every fit, and in R would take longer than it.

use crate::convert::{numbers, r_cells, r_list, r_numbers, slice, Fields};
use crate::guard::guard;
use extendr_api::prelude::*;
use leecarter_core::scans::count_between;
use leecarter_core::surface::{levels, sorted_axes, Records};
use std::borrow::Cow;
use std::collections::HashMap;
use std::hash::Hash;

/// Whether all the numbers are known and in a range.
#[extendr]
fn rs_all_between(values: Robj, lowest: f64, highest: f64) -> bool {
    let inside = |all: bool, value: f64| all & (value >= lowest) & (value <= highest);
    match (values.as_real_slice(), values.as_integer_slice()) {
        (Some(values), _) => count_between(values, lowest, highest) == values.len(),
        (_, Some(values)) => {
            values.iter().fold(true, |all, &v| inside(all & (v != i32::MIN), f64::from(v)))
        }
        _ => false,
    }
}

/// Whether all the values are the same. Text is compared by R's own pointers, so the same text in
/// two encodings gives false.
#[extendr]
fn rs_is_constant(values: Robj) -> bool {
    fn is_constant<T: Copy + PartialEq>(values: &[T]) -> bool {
        values.chunks(64).all(|some| some.iter().fold(true, |all, &v| all & (v == values[0])))
    }
    match (values.as_real_slice(), values.as_integer_slice(), text_pointers(&values)) {
        _ if values.len() <= 1 => true,
        (Some(values), _, _) => is_constant(values),
        (_, Some(values), _) => is_constant(values),
        (_, _, Some(values)) => is_constant(values),
        _ => false,
    }
}

/// The `ages` and `years` of rows that are a full surface in order, and otherwise NULL.
#[extendr]
fn rs_sorted_axes(ages: Robj, years: Robj) -> Robj {
    guard(|| {
        let [ages, years] = [&ages, &years].map(|column| match column.as_real_slice() {
            Some(values) => Cow::Borrowed(values),
            None => Cow::Owned(numbers(column)),
        });
        let listed = |[ages, years]: [Vec<f64>; 2]| {
            r_list([("ages", r_numbers(&ages)), ("years", r_numbers(&years))])
        };
        Ok(sorted_axes(&ages, &years).map_or_else(|| ().into(), listed))
    })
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

/// The surface of the rows from the first to the last of `span`, on the given `ages` and `years`.
/// If those are NULL, it has the rows' own.
#[extendr]
fn rs_grid(frame: Robj, span: Robj, ages: Robj, years: Robj) -> Robj {
    guard(|| {
        let (frame, span) = (Fields::of(&frame), numbers(&span));
        let column = |name: &str| &slice(frame.get(name))[span[0] as usize - 1..span[1] as usize];
        let records = Records {
            years: column("Year"),
            ages: column("Age"),
            deaths: column("Deaths"),
            exposures: column("Exposures"),
            rates: column("Rates"),
        };
        let [ages, years] = match (ages.is_null(), years.is_null()) {
            (false, false) => [numbers(&ages), numbers(&years)],
            _ => sorted_axes(records.ages, records.years)
                .unwrap_or_else(|| [levels(records.ages), levels(records.years)]),
        };
        let (rates, counts) = records.grid(&ages, &years);
        let mut fields = vec![("ages", r_numbers(&ages)), ("years", r_numbers(&years))];
        fields.extend(r_cells(&rates, counts.as_ref()));
        let between = |lowest, highest| count_between(rates.values(), lowest, highest) as f64;
        let missing = rates.values().len() as f64 - between(f64::NEG_INFINITY, f64::INFINITY);
        fields.extend([("missing", missing.into()), ("zeros", between(0.0, 0.0).into())]);
        Ok(r_list(fields))
    })
}

extendr_module! {
    mod frames;
    fn rs_all_between;
    fn rs_is_constant;
    fn rs_sorted_axes;
    fn rs_first_seen;
    fn rs_grid;
}
