//! A fit's structure, to R and back.
//!
//! R keeps each number once, in the views `ax`, `bx`, `kt`, `b0x` and `gc`. Its `structure` lists
//! the terms, and the column of those views that holds each.

use crate::convert::{numbers, r_list, r_matrix, r_numbers, Fields};
use extendr_api::prelude::*;
use leecarter_core::family::Family;
use leecarter_core::matrix::Matrix;
use leecarter_core::structure::{Combine, Index, Link, Structure, Term};

pub const COMBINATIONS: [(&str, Combine); 2] =
    [("sum", Combine::Sum), ("sum_exp", Combine::SumExp)];
pub const LINKS: [(&str, Link); 2] = [("log", Link::Log), ("logit", Link::Logit)];
pub const FAMILIES: [(&str, Family); 3] =
    [("gaussian", Family::Gaussian), ("poisson", Family::Poisson), ("binomial", Family::Binomial)];

/// A row of R's table of terms.
struct Place {
    index: &'static str,
    column: usize,
    part: usize,
    population: Option<usize>,
    fixed: bool,
}

/// A structure without its numbers, which a fit shares with its refits.
pub struct Layout {
    places: Vec<Place>,
    combine: Combine,
    link: Link,
    family: Family,
}

impl Layout {
    pub fn of(fit: &Fields) -> Self {
        let about = Fields::of(fit.get("structure"));
        let table = Fields::of(about.get("terms"));
        let [columns, parts] = ["column", "part"].map(|name| table.positions(name));
        let populations = table.numbers("population");
        let fixed = table.get("fixed").as_logical_slice().expect("flags were expected");
        let place = |(i, index): (usize, &'static str)| Place {
            index,
            column: columns[i],
            part: parts[i],
            population: (populations[i] >= 1.0).then(|| populations[i] as usize - 1),
            fixed: fixed[i].is_true(),
        };
        let indices = table.get("index").as_str_iter().expect("text was expected");
        Self {
            places: indices.enumerate().map(place).collect(),
            combine: about.choice("combine", &COMBINATIONS),
            link: about.choice("link", &LINKS),
            family: about.choice("family", &FAMILIES),
        }
    }

    /// With the numbers in the `views` of a fit or refit.
    pub fn structure(&self, views: &Fields) -> Structure {
        let [ax, bx, kt] =
            ["ax", "bx", "kt"].map(|name| views.optional_matrix(name).unwrap_or_default());
        let term = |&Place { index, column, part, population, fixed }: &Place| {
            let term = match index {
                "none" => Term::new(ax.column(column), Index::None),
                "period" => Term::new(bx.column(column), Index::Period(kt.column(column).into())),
                "cohort" => {
                    let (first, values) = (views.number("cohorts"), numbers(views.get("gc")));
                    Term::new(&views.numbers("b0x"), Index::Cohort { first, values })
                }
                other => panic!("there is no index `{other}`"),
            };
            Term { fixed, part, population, ..term }
        };
        let Self { combine, link, family, .. } = *self;
        Structure { terms: self.places.iter().map(term).collect(), combine, link, family }
    }
}

pub fn structure(fit: &Fields) -> Structure {
    Layout::of(fit).structure(fit)
}

/// The views of a structure's numbers. Those that it has no term for are left out.
pub fn r_views(structure: &Structure) -> Vec<(&'static str, Robj)> {
    let (mut ax, mut bx, mut kt, mut cohort) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
    for term in &structure.terms {
        match &term.index {
            Index::None => ax.push(term.age.clone()),
            Index::Period(values) => {
                bx.push(term.age.clone());
                kt.push(values.clone());
            }
            Index::Cohort { first, values } => {
                let born: Vec<f64> = (0..values.len()).map(|c| first + c as f64).collect();
                let parts = [("gc", values), ("b0x", &term.age), ("cohorts", &born)];
                cohort.extend(parts.map(|(name, values)| (name, r_numbers(values))));
            }
        }
    }
    let views = [("ax", ax), ("bx", bx), ("kt", kt)].into_iter().filter(|view| !view.1.is_empty());
    let views = views.map(|(name, columns)| (name, r_matrix(&Matrix::from_columns(&columns))));
    views.chain(cohort).collect()
}

pub fn r_structure(structure: &Structure) -> Robj {
    fn name<T: PartialEq>(names: &[(&'static str, T)], value: T) -> Robj {
        names.iter().find(|named| named.1 == value).map(|named| named.0).into()
    }
    let terms = &structure.terms;
    let index = |term: &Term| match term.index {
        Index::None => "none",
        Index::Period(_) => "period",
        Index::Cohort { .. } => "cohort",
    };
    let indices: Vec<&str> = terms.iter().map(index).collect();
    let column = |i: usize| indices[..=i].iter().filter(|&&kind| kind == indices[i]).count() as i32;
    let population = |term: &Term| term.population.map(|number| number as i32 + 1);
    let table = r_list([
        ("index", indices.iter().copied().collect_robj()),
        ("column", (0..terms.len()).map(column).collect_robj()),
        ("part", terms.iter().map(|term| term.part as i32 + 1).collect_robj()),
        ("population", terms.iter().map(population).collect_robj()),
        ("fixed", terms.iter().map(|term| term.fixed).collect_robj()),
    ]);
    r_list([
        ("terms", table),
        ("combine", name(&COMBINATIONS, structure.combine)),
        ("link", name(&LINKS, structure.link)),
        ("family", name(&FAMILIES, structure.family)),
    ])
}
