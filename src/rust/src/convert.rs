//! R lists to core types and back. The package's R code builds these lists, so a field of the
//! wrong kind is a panic, which [`crate::guard`] reports.

use extendr_api::prelude::*;
use leecarter_core::ages::{Ages, Sex};
use leecarter_core::matrix::Matrix;
use leecarter_core::surface::{Counts, Surface};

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

pub fn items(x: &Robj) -> Vec<Robj> {
    x.as_list().expect("a list was expected").values().collect()
}

/// NaN becomes R's NA.
pub fn r_numbers(values: &[f64]) -> Robj {
    let na = f64::na();
    let mut vector = Robj::from(Doubles::new(values.len()));
    let slots = vector.as_real_slice_mut().expect("a new vector holds numbers");
    slots.iter_mut().zip(values).for_each(|(slot, &v)| *slot = if v.is_nan() { na } else { v });
    vector
}

pub fn r_matrix(matrix: &Matrix) -> Robj {
    let mut values = r_numbers(matrix.values());
    let _ = values.set_attrib(dim_symbol(), [matrix.rows() as i32, matrix.cols() as i32]);
    values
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

/// A named list. Its fields are borrowed, since extendr takes a while to protect each from R's
/// garbage collector, and a bootstrap has tens of thousands.
pub struct Fields {
    list: List,
    names: Vec<&'static str>,
}

impl Fields {
    pub fn of(x: &Robj) -> Self {
        let list = x.as_list().expect("a list was expected");
        Self { names: list.names().into_iter().flatten().collect(), list }
    }

    /// `None` if absent or NULL.
    pub fn optional(&self, name: &str) -> Option<&Robj> {
        let position = self.names.iter().position(|&key| key == name)?;
        Some(&self.list.as_slice()[position]).filter(|x| !x.is_null())
    }

    pub fn get(&self, name: &str) -> &Robj {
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
