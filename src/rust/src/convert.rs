//! R lists to core types and back. The package's R code builds these lists, so a field of the
//! wrong kind is a panic, which [`crate::guard`] reports.

use extendr_api::prelude::*;
use extendr_ffi::{dataptr, R_NamesSymbol, Rf_getAttrib, Rf_xlength, R_CHAR, SEXPTYPE, STRING_ELT};
use leecarter_core::ages::{Ages, Sex};
use leecarter_core::matrix::Matrix;
use leecarter_core::scans::copy_replacing_nan;
use leecarter_core::surface::{Counts, Surface};
use std::ffi::CStr;
use std::slice::from_raw_parts;

pub fn slice(x: &Robj) -> &[f64] {
    x.as_real_slice().expect("numbers were expected")
}

pub fn numbers(x: &Robj) -> Vec<f64> {
    match x.as_integer_slice() {
        Some(whole) => whole.iter().map(|&v| f64::from(v)).collect(),
        None => slice(x).to_vec(),
    }
}

/// A vector is a matrix of one column.
pub fn matrix(x: &Robj) -> Matrix {
    Matrix::new(x.nrows(), if x.is_matrix() { x.ncols() } else { 1 }, numbers(x))
}

/// R's positions, counted from zero.
pub fn positions(x: &Robj) -> Vec<usize> {
    numbers(x).iter().map(|&i| i as usize - 1).collect()
}

/// A list's elements. They are borrowed, since extendr takes a while to protect each from R's
/// garbage collector, and a bootstrap has tens of thousands.
pub fn items(x: &Robj) -> &[Robj] {
    assert!(x.is_list(), "a list was expected");
    match x.len() {
        0 => &[],
        // SAFETY: an `Robj` is one of R's pointers, as in extendr's own `List::as_slice()`. The
        // list keeps its elements alive for as long as it is borrowed.
        length => unsafe { from_raw_parts(dataptr(x.get()).cast::<Robj>(), length) },
    }
}

/// The bytes of a list's names, borrowed for the same reason.
fn names(x: &Robj) -> Vec<&[u8]> {
    // SAFETY: a list's names are NULL, which has no length, or strings that live as long as it.
    unsafe {
        let names = Rf_getAttrib(x.get(), R_NamesSymbol);
        let name = |i| CStr::from_ptr(R_CHAR(STRING_ELT(names, i))).to_bytes();
        (0..Rf_xlength(names)).map(name).collect()
    }
}

/// A new vector or matrix of R's, whose numbers are not yet set. NaN becomes R's NA.
fn filled(mut unset: Robj, values: &[f64]) -> Robj {
    let slots = unset.as_real_slice_mut().expect("a new vector holds numbers");
    copy_replacing_nan(slots, values, f64::na());
    unset
}

pub fn r_numbers(values: &[f64]) -> Robj {
    filled(Robj::alloc_vector(SEXPTYPE::REALSXP, values.len()), values)
}

pub fn r_matrix(matrix: &Matrix) -> Robj {
    filled(RMatrix::<f64>::new(matrix.rows(), matrix.cols()).into(), matrix.values())
}

pub fn r_list<'a>(fields: impl IntoIterator<Item = (&'a str, Robj)>) -> Robj {
    List::from_pairs(fields.into_iter().collect::<Vec<_>>()).into()
}

pub fn r_cells(rates: &Matrix, counts: Option<&Counts>) -> Vec<(&'static str, Robj)> {
    let mut fields = vec![("rates", r_matrix(rates))];
    if let Some(counts) = counts {
        fields.extend([
            ("deaths", r_matrix(&counts.deaths)),
            ("exposures", r_matrix(&counts.exposures)),
        ]);
    }
    fields
}

/// A named list.
pub struct Fields<'a> {
    values: &'a [Robj],
    names: Vec<&'a [u8]>,
}

impl<'a> Fields<'a> {
    pub fn of(x: &'a Robj) -> Self {
        Self { values: items(x), names: names(x) }
    }

    /// `None` if absent or NULL.
    pub fn optional(&self, name: &str) -> Option<&'a Robj> {
        let position = self.names.iter().position(|&key| key == name.as_bytes())?;
        Some(&self.values[position]).filter(|x| !x.is_null())
    }

    pub fn get(&self, name: &str) -> &'a Robj {
        self.optional(name).unwrap_or_else(|| panic!("`{name}` is missing"))
    }

    pub fn numbers(&self, name: &str) -> Vec<f64> {
        numbers(self.get(name))
    }

    pub fn number(&self, name: &str) -> f64 {
        self.numbers(name)[0]
    }

    pub fn count(&self, name: &str) -> usize {
        self.number(name) as usize
    }

    pub fn matrix(&self, name: &str) -> Matrix {
        matrix(self.get(name))
    }

    pub fn optional_matrix(&self, name: &str) -> Option<Matrix> {
        self.optional(name).map(matrix)
    }

    pub fn positions(&self, name: &str) -> Vec<usize> {
        positions(self.get(name))
    }

    /// The value that the field's text names.
    pub fn choice<T: Copy>(&self, name: &str, choices: &[(&str, T)]) -> T {
        let text = self.text(name);
        let chosen = choices.iter().find(|choice| choice.0 == text);
        chosen.unwrap_or_else(|| panic!("there is no {name} `{text}`")).1
    }

    /// False if absent.
    pub fn flag(&self, name: &str) -> bool {
        self.optional(name).and_then(Robj::as_bool).unwrap_or(false)
    }

    /// Empty if absent.
    pub fn text(&self, name: &str) -> &str {
        self.optional(name).and_then(|x| x.as_str()).unwrap_or("")
    }

    pub fn ages(&self) -> Ages {
        let sex = match self.text("sex") {
            "Female" => Sex::Female,
            "Male" => Sex::Male,
            _ => Sex::Total,
        };
        Ages { starts: self.numbers("ages"), open: self.flag("open"), sex }
    }
}

pub fn surface(x: &Robj) -> Surface {
    let fields = Fields::of(x);
    Surface {
        ages: fields.ages(),
        years: fields.numbers("years"),
        rates: fields.matrix("rates"),
        counts: fields
            .optional("deaths")
            .map(|deaths| Counts { deaths: matrix(deaths), exposures: fields.matrix("exposures") }),
    }
}

pub fn surfaces(x: &Robj) -> Vec<Surface> {
    items(x).iter().map(surface).collect()
}
