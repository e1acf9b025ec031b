//! Scans of a data frame's columns. They run before every fit, and in R would take longer than it.

use crate::convert::{items, numbers, r_cells, r_list, r_numbers, slice, Fields};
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
        let [ages, years] = [&ages, &years].map(|x| as_numbers(x).expect("numbers were expected"));
        let listed = |[ages, years]: [Vec<f64>; 2]| {
            r_list([("ages", r_numbers(&ages)), ("years", r_numbers(&years))])
        };
        Ok(sorted_axes(&ages, &years).map_or_else(|| ().into(), listed))
    })
}

/// The rates of standard `cells`, or NULL if anything is amiss: a column of another type, an
/// impossible year, age, count or rate, or an open group before the last row's age.
#[extendr]
fn rs_faultless_rates(cells: Robj, oldest_age: f64, highest_rate: f64) -> Robj {
    guard(|| {
        let rates = faultless_rates(&cells, oldest_age, highest_rate);
        Ok(rates.map_or_else(|| ().into(), |rates| r_numbers(&rates)))
    })
}

fn faultless_rates(cells: &Robj, oldest_age: f64, highest_rate: f64) -> Option<Vec<f64>> {
    let (columns, cells) = (items(cells), Fields::of(cells));
    let rows = columns[0].len();
    let is_plain =
        |column: &Robj| column.len() == rows && !column.is_object() && !column.is_array();
    if rows == 0 || !columns.iter().all(is_plain) || !cells.get("Sex").is_string() {
        return None;
    }
    let (years, ages) = (as_numbers(cells.get("Year"))?, as_numbers(cells.get("Age"))?);
    let open = cells.get("OpenInterval").as_logical_slice()?;
    let measure = |name: &str| cells.get(name).as_real_slice();
    let (deaths, exposures, _) = (measure("Deaths")?, measure("Exposures")?, measure("Rates")?);
    let rates: Vec<f64> = deaths.iter().zip(exposures).map(|(d, e)| d / e).collect();

    let up_to = |column: &[f64], highest: f64| count_between(column, 0.0, highest) == rows;
    let rightly_open =
        |(open, age): (&Rbool, &f64)| open.is_false() || (open.is_true() && *age == ages[rows - 1]);
    let faultless = up_to(&years, 9999.0)
        && up_to(&ages, oldest_age)
        && up_to(exposures, f64::MAX)
        && up_to(&rates, highest_rate)
        && open.iter().zip(ages.iter()).all(rightly_open);
    faultless.then_some(rates)
}

/// A column of whole or real numbers. R's missing integer becomes a very low number.
fn as_numbers(column: &Robj) -> Option<Cow<'_, [f64]>> {
    let whole = || column.as_integer_slice().map(|_| Cow::Owned(numbers(column)));
    column.as_real_slice().map(Cow::Borrowed).or_else(whole)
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
    fn rs_faultless_rates;
    fn rs_first_seen;
    fn rs_grid;
}
