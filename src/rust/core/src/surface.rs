//! One population's mortality by age and year.

use crate::ages::Ages;
use crate::error::{Error, Result};
use crate::matrix::{median, Matrix};
use crate::scans::count_between;
use std::borrow::Cow;
use std::ops::Range;

/// How many of the latest years show the noise in rates that come without counts.
const NOISE_YEARS: usize = 10;
const MEDIAN_SQUARED_NORMAL: f64 = 0.455;

/// Deaths and person-years. Both are zero in a missing cell.
#[derive(Debug, Clone)]
pub struct Counts {
    pub deaths: Matrix,
    pub exposures: Matrix,
}

impl Counts {
    /// The mean of the last three exposures at row `x` that are not missing.
    pub(crate) fn recent_exposure(&self, x: usize) -> f64 {
        let latest = (0..self.exposures.cols()).rev().map(|t| self.exposures[(x, t)]);
        crate::matrix::mean(&latest.filter(|&e| e > 0.0).take(3).collect::<Vec<_>>())
    }
}

#[derive(Debug, Clone)]
pub struct Surface {
    pub ages: Ages,
    pub years: Vec<f64>,
    /// NaN in a missing cell.
    pub rates: Matrix,
    pub counts: Option<Counts>,
}

/// The columns of a long table with one row for each cell, in any order.
pub struct Records<'a> {
    pub years: &'a [f64],
    pub ages: &'a [f64],
    pub deaths: &'a [f64],
    pub exposures: &'a [f64],
    pub rates: &'a [f64],
}

/// The distinct values, in order.
pub fn levels(values: &[f64]) -> Vec<f64> {
    let (mut levels, mut guess) = (Vec::new(), 0);
    for &value in values {
        guess = locate(&levels, value, guess).unwrap_or_else(|at| {
            levels.insert(at, value);
            at
        });
    }
    levels
}

/// The rising ages and years of a table in which every year repeats the first year's ages.
pub fn sorted_axes(ages: &[f64], years: &[f64]) -> Option<[Vec<f64>; 2]> {
    let count = years.iter().take_while(|&year| *year == years[0]).count().max(1);
    let axes = [ages.get(..count)?.to_vec(), years.iter().step_by(count).copied().collect()];
    let rises = |axis: &Vec<f64>| axis.is_sorted_by(|earlier, later| earlier < later);
    (axes.iter().all(rises) && fills_in_order(ages, years, &axes[0], &axes[1])).then_some(axes)
}

/// Whether a table's columns of `ages` and `years` run through a grid, one year after another.
fn fills_in_order(ages: &[f64], years: &[f64], grid_ages: &[f64], grid_years: &[f64]) -> bool {
    let count = grid_ages.len().max(1);
    let is_year = |((its_ages, its_years), year): ((&[f64], &[f64]), &f64)| {
        let rows = its_ages.iter().zip(its_years).zip(grid_ages);
        rows.fold(true, |all, ((x, t), age)| all & (x == age) & (t == year))
    };
    ages.len() == grid_ages.len() * grid_years.len()
        && ages.chunks(count).zip(years.chunks(count)).zip(grid_years).all(is_year)
}

/// Where `value` is, or belongs. In a sorted table it is where the last one was, or just after.
#[inline]
fn locate(levels: &[f64], value: f64, last: usize) -> std::result::Result<usize, usize> {
    match [last, last + 1].into_iter().find(|&i| levels.get(i) == Some(&value)) {
        Some(i) => Ok(i),
        None => levels.binary_search_by(|level| level.total_cmp(&value)),
    }
}

impl Records<'_> {
    /// The rates on a grid, and the counts if every positive rate has them.
    pub fn grid(&self, ages: &[f64], years: &[f64]) -> (Matrix, Option<Counts>) {
        let [mut rates, mut deaths, mut exposures] = self.arrange(ages, years);
        let cells = || {
            deaths.values().iter().zip(exposures.values()).map(|(&d, &e)| (d >= 0.0) & (e > 0.0))
        };
        let counted = cells().filter(|&counted| counted).count();
        if counted < rates.values().len() {
            if counted == 0 || cells().zip(rates.values()).any(|(counted, &m)| !counted && m > 0.0)
            {
                return (rates, None);
            }
            let missing: Vec<usize> =
                (0..).zip(cells()).filter(|cell| !cell.1).map(|cell| cell.0).collect();
            for i in missing {
                (rates.values_mut()[i], deaths.values_mut()[i], exposures.values_mut()[i]) =
                    (f64::NAN, 0.0, 0.0);
            }
        }
        (rates, Some(Counts { deaths, exposures }))
    }

    /// Rates, deaths and exposures, with NaN in cells that have no row.
    fn arrange(&self, ages: &[f64], years: &[f64]) -> [Matrix; 3] {
        let columns = [self.rates, self.deaths, self.exposures];
        if fills_in_order(self.ages, self.years, ages, years) {
            return columns.map(|column| Matrix::new(ages.len(), years.len(), column.to_vec()));
        }
        let mut grids = columns.map(|_| Matrix::filled(ages.len(), years.len(), f64::NAN));
        let (mut x, mut t) = (0, 0);
        for i in 0..self.ages.len() {
            if let (Ok(age), Ok(year)) =
                (locate(ages, self.ages[i], x), locate(years, self.years[i], t))
            {
                (x, t) = (age, year);
                grids.iter_mut().zip(columns).for_each(|(grid, column)| grid[(x, t)] = column[i]);
            }
        }
        grids
    }
}

impl Surface {
    pub fn from_counts(ages: Ages, years: Vec<f64>, counts: Counts) -> Self {
        let rates = counts.deaths.zip_map(&counts.exposures, |d, e| d / e);
        Self { ages, years, rates, counts: Some(counts) }
    }

    pub fn counts(&self) -> Result<&Counts> {
        self.counts.as_ref().ok_or(Error::NeedsCounts)
    }

    /// The counts. For rates alone, those of a stationary population with the average rates,
    /// which weigh ages against each other much as real counts would.
    pub(crate) fn counts_or_stationary(&self) -> Counts {
        if let Some(counts) = &self.counts {
            return counts.clone();
        }
        let seen = self.rates.map(|m| f64::from(!m.is_nan()));
        let known = self.rates.map(|m| m.max(0.0));
        let mut alive = 1e7;
        let group = |(x, (sum, count)): (usize, (&f64, f64))| {
            let kept = (-0.5 * self.ages.width(x) * sum / count.max(1.0)).exp();
            let lived = alive * kept * self.ages.width(x);
            alive *= kept * kept;
            lived
        };
        let lived: Vec<f64> =
            known.row_sums().iter().zip(seen.row_sums()).enumerate().map(group).collect();
        // An age with zeros gives the population's size away: its least other rate is one death.
        let one_death = |x: usize| {
            let rates = self.rates.row(x);
            let least = rates.iter().copied().filter(|&m| m > 0.0).reduce(f64::min)?;
            rates.contains(&0.0).then(|| (least * lived[x]).ln())
        };
        let searched =
            if count_between(self.rates.values(), 0.0, 0.0) > 0 { lived.len() } else { 0 };
        let sizes: Vec<f64> = (0..searched).filter_map(one_death).collect();
        let scale = if sizes.is_empty() { 1.0 } else { (-crate::matrix::mean(&sizes)).exp() };
        let exposures =
            Matrix::from_fn(seen.rows(), seen.cols(), |x, t| seen[(x, t)] * lived[x] * scale);
        Counts { deaths: known.zip_map(&exposures, |m, e| m * e), exposures }
    }

    /// The counts. For rates alone, those of a stationary population whose size gives as much
    /// counting noise as the rates show.
    pub(crate) fn counts_or_implied(&self) -> Cow<'_, Counts> {
        if let Some(counts) = &self.counts {
            return Cow::Borrowed(counts);
        }
        let Counts { deaths, exposures } = self.counts_or_stationary();
        // Differences over both age and time leave little of a log rate but its noise.
        let mut ratios = Vec::new();
        for t in (1..self.years.len()).rev().take(NOISE_YEARS) {
            for x in 1..self.ages.count() {
                let cells = [(x, t), (x - 1, t - 1), (x - 1, t), (x, t - 1)];
                let [a, b, c, d] = cells.map(|cell| self.rates[cell]);
                let noise: f64 = cells.iter().map(|&cell| deaths[cell].recip()).sum();
                ratios.push((a * b / (c * d)).ln().powi(2) / noise);
            }
        }
        ratios.retain(|ratio| ratio.is_finite());
        let scale = if ratios.is_empty() {
            1.0
        } else {
            (MEDIAN_SQUARED_NORMAL / median(&mut ratios)).min(1.0)
        };
        Cow::Owned(Counts {
            deaths: deaths.map(|d| d * scale),
            exposures: exposures.map(|e| e * scale),
        })
    }

    /// With the cells of zero weight made missing.
    pub(crate) fn where_positive(&self, weights: &Matrix) -> Self {
        let keep = |cells: &Matrix, missing: f64| {
            cells.zip_map(weights, |v, w| if w > 0.0 { v } else { missing })
        };
        let counts = self.counts.as_ref().map(|counts| Counts {
            deaths: keep(&counts.deaths, 0.0),
            exposures: keep(&counts.exposures, 0.0),
        });
        Self {
            ages: self.ages.clone(),
            years: self.years.clone(),
            rates: keep(&self.rates, f64::NAN),
            counts,
        }
    }

    /// Without the years in which every cell is missing.
    pub(crate) fn years_with_data(&self) -> Self {
        let has_data = |&t: &usize| self.rates.column(t).iter().any(|m| !m.is_nan());
        let kept: Vec<usize> = (0..self.years.len()).filter(has_data).collect();
        Self {
            ages: self.ages.clone(),
            years: kept.iter().map(|&t| self.years[t]).collect(),
            rates: self.rates.select(&kept),
            counts: self.counts.as_ref().map(|counts| Counts {
                deaths: counts.deaths.select(&kept),
                exposures: counts.exposures.select(&kept),
            }),
        }
    }

    pub(crate) fn period(&self, years: Range<usize>) -> Self {
        Self {
            ages: self.ages.clone(),
            years: self.years[years.clone()].to_vec(),
            rates: self.rates.slice(years.clone()),
            counts: self.counts.as_ref().map(|counts| Counts {
                deaths: counts.deaths.slice(years.clone()),
                exposures: counts.exposures.slice(years),
            }),
        }
    }

    /// Fails unless every age has `per_age` positive entries of `weights` and every year
    /// `per_year`.
    pub(crate) fn require_cells(
        &self,
        weights: &Matrix,
        per_age: usize,
        per_year: usize,
    ) -> Result<()> {
        let mut by_age = vec![0; weights.rows()];
        let mut thin_year = None;
        for (column, &year) in weights.columns().zip(&self.years) {
            let mut in_year = 0;
            for (count, &weight) in by_age.iter_mut().zip(column) {
                *count += usize::from(weight > 0.0);
                in_year += usize::from(weight > 0.0);
            }
            if in_year < per_year {
                thin_year.get_or_insert(Error::EmptyYear { year });
            }
        }
        match by_age.iter().position(|&count| count < per_age) {
            Some(x) => Err(Error::EmptyAge { age: self.ages.starts[x] }),
            None => thin_year.map_or(Ok(()), Err),
        }
    }

    /// Fails if no age's rate differs between any two years.
    pub fn require_change(&self) -> Result<()> {
        let changes = (0..self.rates.rows()).any(|x| {
            let mut seen = self.rates.columns().map(|column| column[x]).filter(|m| !m.is_nan());
            seen.next().is_some_and(|first| seen.any(|m| (m - first).abs() > 1e-11 * first))
        });
        changes.then_some(()).ok_or(Error::NoChange)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rows_in_any_order_land_in_their_cells() {
        let records = Records {
            years: &[2001.0, 2000.0, 2000.0],
            ages: &[5.0, 5.0, 0.0],
            deaths: &[3.0, 2.0, 1.0],
            exposures: &[10.0; 3],
            rates: &[0.3, 0.2, 0.1],
        };
        let (rates, counts) = records.grid(&levels(records.ages), &levels(records.years));
        assert_eq!(counts.unwrap().deaths.values(), [1.0, 2.0, 0.0, 3.0]);
        assert!(rates[(0, 1)].is_nan() && rates[(1, 1)] == 0.3);
    }
}
