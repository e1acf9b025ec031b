//! Finds the years of passing shocks, such as pandemics and wars.
//!
//! Young adults and the old each have an index: the log of their deaths over those expected at the
//! period's mean rates. A shock begins where an index leaps above the line through the ordinary
//! years before it, and lasts until it is back near that line. If it does not come back, the level
//! at which it settles is a lasting change, and only the years well above that level are a shock.

use crate::matrix::{median, weighted_spread};
use crate::pace::USUAL_PACE;
use crate::surface::{Counts, Surface};
use std::ops::{Range, RangeInclusive};

/// A shock begins with an excess of this many standard deviations, and goes on while the excess is
/// `GOES_ON`. The first was set just above the influenza winters of 1950-2019 in western Europe.
const BEGINS: f64 = 4.0;
const GOES_ON: f64 = 1.5;
/// A smaller excess ends a shock once it has also fallen to this share of its least so far.
const LEFT_BY_A_FALL: f64 = 0.6;
/// An excess beyond `LARGEST_LASTING` needs less, and may have built up, as in a famine.
const BEGINS_IF_LARGE: f64 = 3.0;
/// In a known pandemic a shock is to be expected, so less evidence is needed. What is left of it
/// afterwards is taken to last.
const PANDEMICS: [RangeInclusive<f64>; 2] = [1918.0..=1920.0, 2020.0..=2022.0];
const BEGINS_IN_PANDEMIC: f64 = 2.0;
/// The longest shock, in years: that of the Second World War.
const LONGEST: f64 = 7.0;
/// An excess that has held for this many years when the data end is taken to last, up to the size
/// `LARGEST_LASTING`, or at any size if it is still growing.
const PATIENCE: f64 = 4.0;
const LARGEST_LASTING: f64 = 0.4;
/// How many ordinary years give the line, and how many give the spread about it.
const LINE_YEARS: f64 = 8.0;
const SPREAD_YEARS: f64 = 30.0;
/// The first points are taken as ordinary, and no line or spread comes from fewer.
const LEAST_POINTS: usize = 3;
/// A line through few years leans toward the usual pace, with the weight of three years' data.
const USUAL_PACE_WEIGHT: f64 = 2.0;

/// Ages that shocks strike together, and the least standard deviation of a year about their line.
struct Band {
    ages: Range<f64>,
    least_spread: f64,
}

const BANDS: [Band; 2] =
    [Band { ages: 15.0..45.0, least_spread: 0.05 }, Band { ages: 45.0..90.0, least_spread: 0.018 }];
/// For data that have neither.
const ANY_AGE: Band = Band { ages: 0.0..f64::INFINITY, least_spread: 0.04 };

/// A year's index, and the variance of its counting noise.
#[derive(Debug, Clone, Copy)]
struct Point {
    year: f64,
    /// The years since the point before, for all of which it may stand.
    years: f64,
    index: f64,
    noise: f64,
}

/// A weight for each year: 0 in a passing shock, and otherwise 1. The populations, which must have
/// the same ages and years, are taken together.
pub fn weights(surfaces: &[Surface]) -> Vec<f64> {
    let Surface { ages, years, .. } = &surfaces[0];
    let rows = |band: &Band| ages.below(band.ages.start)..ages.below(band.ages.end);
    let mut bands: Vec<&Band> = BANDS.iter().filter(|band| !rows(band).is_empty()).collect();
    if bands.is_empty() {
        bands.push(&ANY_AGE);
    }
    let counts: Vec<_> = surfaces.iter().map(Surface::counts_or_implied).collect();
    let mut weights = vec![1.0; years.len()];
    for band in bands {
        let points = index(counts.iter().map(AsRef::as_ref), rows(band), years);
        for year in shock_years(&points, band.least_spread) {
            weights[years.partition_point(|&earlier| earlier < year)] = 0.0;
        }
    }
    weights
}

/// The years that have deaths at the ages in `rows`.
fn index<'a>(
    populations: impl Iterator<Item = &'a Counts>,
    rows: Range<usize>,
    years: &[f64],
) -> Vec<Point> {
    let mut totals = vec![(0.0, 0.0); years.len()];
    for Counts { deaths, exposures } in populations {
        let sums = deaths.row_sums().into_iter().zip(exposures.row_sums());
        let rates: Vec<f64> = sums.map(|(d, e)| if e > 0.0 { d / e } else { 0.0 }).collect();
        for (t, (observed, expected)) in totals.iter_mut().enumerate() {
            *observed += deaths.column(t)[rows.clone()].iter().sum::<f64>();
            *expected += crate::simd::dot(&exposures.column(t)[rows.clone()], &rates[rows.clone()]);
        }
    }
    let point = |(t, (observed, expected)): (usize, (f64, f64))| {
        (observed > 0.0).then(|| Point {
            year: years[t],
            years: (years[t] - years[t.saturating_sub(1)]).max(1.0),
            index: (observed / expected).ln(),
            noise: observed.recip(),
        })
    };
    totals.into_iter().enumerate().filter_map(point).collect()
}

/// The last of `points`, which stand for at least `years` years if they can.
fn latest(points: &[Point], years: f64) -> &[Point] {
    let (mut count, mut covered, mut closest) = (0, 0.0, f64::MAX);
    while count < points.len() && (covered < years || count < LEAST_POINTS) {
        count += 1;
        // Years that the user left out of a yearly series are not stood for.
        closest = closest.min(points[points.len() - count].years);
        covered += closest;
    }
    &points[points.len() - count..]
}

/// Where the index would go without a shock.
struct Line {
    centre: f64,
    level: f64,
    slope: f64,
    last_year: f64,
    variance: f64,
}

impl Line {
    fn through(ordinary: &[Point], least_spread: f64) -> Self {
        let recent = latest(ordinary, LINE_YEARS);
        let n = recent.len() as f64;
        let years: Vec<f64> = recent.iter().map(|point| point.year).collect();
        let (centre, squares) = weighted_spread(&years, &vec![1.0; recent.len()]);
        let products: f64 = recent.iter().map(|point| (point.year - centre) * point.index).sum();
        let last = recent[recent.len() - 1];
        Self {
            centre,
            level: recent.iter().map(|point| point.index).sum::<f64>() / n,
            slope: (products + USUAL_PACE_WEIGHT * USUAL_PACE) / (squares + USUAL_PACE_WEIGHT),
            last_year: last.year,
            variance: least_spread.powi(2) + 1.5 * last.noise,
        }
    }

    fn excess(&self, point: &Point) -> f64 {
        point.index - self.level - self.slope * (point.year - self.centre)
    }

    /// The standard deviation of the excess, which grows as the line is carried further.
    fn spread(&self, point: &Point) -> f64 {
        (self.variance * (1.0 + 0.25 * (point.year - self.last_year - 1.0))).sqrt()
    }
}

/// The variance of the latest yearly changes, from their median absolute deviation.
fn variance_of_changes(ordinary: &[Point]) -> f64 {
    let change = |p: &[Point]| (p[1].index - p[0].index) / (p[1].year - p[0].year);
    let recent = latest(ordinary, SPREAD_YEARS + 1.0);
    let mut changes: Vec<f64> = recent.windows(2).map(change).collect();
    let centre = median(&mut changes);
    changes.iter_mut().for_each(|change| *change = (*change - centre).abs());
    (1.4826 * median(&mut changes)).powi(2)
}

fn in_pandemic(point: &Point) -> bool {
    PANDEMICS.iter().any(|years| years.contains(&point.year))
}

/// The line through the `ordinary` years, if `point` leaps above both it and the last of them.
fn leap(ordinary: &[Point], point: &Point, least_spread: f64) -> Option<Line> {
    let mut line = Line::through(ordinary, least_spread);
    let rise = line.excess(point) - line.excess(&ordinary[ordinary.len() - 1]);
    let size = if in_pandemic(point) {
        line.excess(point) / BEGINS_IN_PANDEMIC
    } else if line.excess(point) > LARGEST_LASTING {
        line.excess(point) / BEGINS_IF_LARGE
    } else {
        line.excess(point).min(rise) / BEGINS
    };
    // Most years fail the test already at the least spread, which saves finding the true one.
    if size > line.spread(point) {
        line.variance = line.variance.max(variance_of_changes(ordinary));
    }
    (size > line.spread(point)).then_some(line)
}

fn shock_years(points: &[Point], least_spread: f64) -> Vec<f64> {
    let mut ordinary: Vec<Point> = points.iter().take(LEAST_POINTS).copied().collect();
    let (mut shocks, mut t) = (Vec::new(), ordinary.len());
    while let Some(point) = points.get(t) {
        let Some(line) = leap(&ordinary, point, least_spread) else {
            ordinary.push(*point);
            t += 1;
            continue;
        };
        let (length, lasting) = episode(&points[t..], &line);
        // Earlier years are moved to the new level, so that it is not found again.
        ordinary.iter_mut().for_each(|earlier| earlier.index += lasting);
        // The level that lasts is known only from the line's far end, so a spike must stand well
        // clear.
        let clear = if lasting > 0.0 { BEGINS * line.spread(&points[t + length - 1]) } else { 0.0 };
        for point in &points[t..t + length] {
            if in_pandemic(point) || line.excess(point) - lasting > clear {
                shocks.push(point.year);
            } else {
                ordinary.push(*point);
            }
        }
        t += length;
    }
    shocks
}

/// How many of `points` the excess that begins with the first runs for, and how much of it lasts.
fn episode(points: &[Point], line: &Line) -> (usize, f64) {
    // A first point after a gap may stand for the whole gap, unless yearly points follow it or a
    // known pandemic dates it.
    let next = points.get(1).map_or(f64::MAX, |point| point.years);
    let first_years = if in_pandemic(&points[0]) { 1.0 } else { points[0].years.min(next) };
    let elapsed = |point: &Point| point.year - points[0].year + first_years;
    let (mut length, mut least) = (0, f64::INFINITY);
    for point in points {
        // A band that has only grown wide enough to hold the excess is no sign that it has passed.
        let (excess, spread) = (line.excess(point), line.spread(point));
        if excess < 0.5 * spread || excess < (GOES_ON * spread).min(LEFT_BY_A_FALL * least) {
            break;
        }
        least = least.min(excess);
        length += 1;
        if elapsed(point) > LONGEST {
            return (length, line.excess(point));
        }
        if in_pandemic(&points[0]) && !in_pandemic(point) {
            return (length, line.excess(point).min(LARGEST_LASTING));
        }
    }
    let last = &points[length - 1];
    let holds = length == points.len() && elapsed(last) >= PATIENCE;
    // A war leaps and then goes up and down. An epidemic such as AIDS grows from point to point.
    let grows = points.windows(2).all(|pair| line.excess(&pair[1]) > line.excess(&pair[0]));
    let largest = if grows { f64::INFINITY } else { LARGEST_LASTING };
    (length, if holds { line.excess(last).min(largest) } else { 0.0 })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::matrix::Matrix;
    use crate::testing::{exact_surface, sequence, single_ages, uniform};

    /// The shocks in 60 years from `first` of a noisy decline, with `excess(age, year)` added.
    fn found(first: f64, seed: i32, excess: impl Fn(usize, f64) -> f64) -> Vec<f64> {
        let (years, winters) = (sequence(first, 60), uniform(seed, 60, -0.025, 0.025));
        let log_rates = Matrix::from_fn(90, 60, |x, t| {
            -8.0 + 0.07 * x as f64 - 0.02 * t as f64 + winters[t] + excess(x, years[t])
        });
        let surface = Surface { ages: single_ages(0, 90), years, ..exact_surface(&log_rates) };
        let weights = weights(std::slice::from_ref(&surface));
        surface.years.into_iter().zip(weights).filter(|y| y.1 == 0.0).map(|y| y.0).collect()
    }

    fn during(years: RangeInclusive<f64>, size: f64) -> impl Fn(usize, f64) -> f64 {
        move |_, year| size * f64::from(years.contains(&year))
    }

    #[test]
    fn ordinary_years_falls_and_lasting_rises_are_no_shock() {
        for seed in 0..30 {
            assert_eq!(found(1950.0, seed, |_, _| 0.0), []);
            assert_eq!(found(1950.0, seed, |_, year| -0.2 * f64::from(year >= 1980.0)), []);
            assert_eq!(found(1950.0, seed, during(1980.0..=2009.0, 0.25)), []);
            assert_eq!(found(1950.0, seed, during(2005.0..=2009.0, 0.25)), []);
        }
    }

    #[test]
    fn a_passing_rise_is_found_in_the_middle_and_at_the_end() {
        for seed in 0..30 {
            assert_eq!(found(1950.0, seed, during(1980.0..=1981.0, 0.25)), [1980.0, 1981.0]);
            assert_eq!(found(1950.0, seed, during(2008.0..=2009.0, 0.25)), [2008.0, 2009.0]);
        }
    }

    #[test]
    fn a_long_war_is_found_in_young_adults_alone() {
        let war =
            |x, year| f64::from((20..35).contains(&x)) * during(1939.0..=1945.0, 1.5)(x, year);
        assert_eq!(found(1925.0, 1, war), sequence(1939.0, 7));
    }

    #[test]
    fn an_epidemic_that_is_still_growing_is_no_shock() {
        assert_eq!(found(1940.0, 1, |_, year| 0.25 * (year - 1994.0).max(0.0)), []);
    }

    #[test]
    fn a_period_counts_for_its_years() {
        let in_periods = |excess: &[f64; 10]| {
            let years: Vec<f64> = (0..10).map(|t| 1952.0 + 5.0 * f64::from(t)).collect();
            let log_rate = |x: usize, t: usize| -8.0 + 0.07 * x as f64 - 0.1 * t as f64 + excess[t];
            let surface = exact_surface(&Matrix::from_fn(90, 10, log_rate));
            weights(&[Surface { ages: single_ages(0, 90), years, ..surface }])
        };
        // Five years that pass are a shock. Five that have not passed, or ten, are a change.
        assert_eq!(in_periods(&[0., 0., 0., 0., 0., 0., 1., 0., 0., 0.])[5..8], [1.0, 0.0, 1.0]);
        assert_eq!(in_periods(&[0., 0., 0., 0., 0., 0., 0., 0., 0., 1.]), [1.0; 10]);
        assert_eq!(in_periods(&[0., 0., 0., 0., 0., 0., 0., 0., 0.5, 1.]), [1.0; 10]);
    }

    #[test]
    fn a_spike_is_told_from_the_lasting_rise_that_it_starts() {
        let rise =
            |x, year| during(1980.0..=2009.0, 0.2)(x, year) + during(1980.0..=1980.0, 0.3)(x, year);
        assert_eq!(found(1950.0, 1, rise), [1980.0]);
    }
}
