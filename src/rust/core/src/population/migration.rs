//! Net migration: found as the residual of the balance, and drawn from past years.
//!
//! Migrants are counted by their age at the end of the year, which is when a projection adds them.

use crate::ages::Ages;
use crate::lanes::Lanes;
use crate::life::table::LifeTable;
use crate::matrix::Matrix;
use crate::random::{stream, Key, Purpose};
use rand::Rng;

/// One sex's net migrants by age and year. `start` and `end` are its counts on the first days of
/// each year and of the next, by single ages from 0 with the last open.
///
/// Deaths at an age belong equally to the two cohorts that pass through it in the year. The
/// exceptions are infants, of whom the share 1 - a(0) were born in the year, and the open group.
pub fn residual(
    ages: &Ages,
    start: &Matrix,
    end: &Matrix,
    deaths: &Matrix,
    births: &[f64],
) -> Matrix {
    let (table, last) = (LifeTable::new(ages), ages.count() - 1);
    // The deaths at age x of those who were x when the year began.
    let of_older = |x: usize, t: usize| {
        let rate = deaths[(0, t)] / births[t].max(f64::MIN_POSITIVE);
        table.years_before_death(x, if x == 0 { rate } else { 0.0 }, rate) * deaths[(x, t)]
    };
    Matrix::from_fn(last + 1, births.len(), |x, t| {
        let entering = if x == 0 { births[t] } else { start[(x - 1, t)] - of_older(x - 1, t) };
        let staying = if x == last { start[(x, t)] } else { of_older(x, t) };
        end[(x, t)] - (entering + staying - deaths[(x, t)])
    })
}

/// Each path keeps last year's draw with the chance `persistence`, and otherwise draws a past year
/// afresh. Every past year is then equally likely in every future one, and draws that are j years
/// apart have the correlation `persistence` to the power j.
#[derive(Debug, Clone, Copy)]
pub struct Resampling {
    pub key: Key,
    pub persistence: f64,
}

/// The 32-bit words of its generator that a path sets aside for each year.
const WORDS_IN_A_YEAR: u128 = 4;

impl Resampling {
    /// Updates the past years `drawn`, out of `count`, for the paths from `first_path` in year `t`.
    pub(super) fn draw(&self, count: usize, first_path: usize, t: usize, drawn: &mut Lanes) {
        for (path, drawn) in (first_path..).zip(drawn) {
            let mut rng = stream(self.key, Purpose::Migration, path);
            rng.set_word_pos(WORDS_IN_A_YEAR * t as u128);
            let (keep, position): (f64, f64) = (rng.random(), rng.random());
            if t == 0 || keep >= self.persistence {
                *drawn = (position * count as f64).floor();
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lanes::LANES;
    use crate::population::reverting::autocorrelation;
    use crate::testing::{assert_close, single_ages};

    #[test]
    fn the_residual_by_hand() {
        let [start, end, deaths] = [[90.0, 80.0, 70.0], [100.0, 95.0, 120.0], [20.0, 4.0, 30.0]]
            .map(|counts| Matrix::from_column(counts.to_vec()));
        // An infant death rate of 0.2 has a(0) = 0.35, so 13 of the 20 were born in the year.
        let found = residual(&single_ages(0, 3), &start, &end, &deaths, &[100.0]);
        assert_close(found.values(), &[100.0 - 87.0, 95.0 - 81.0, 120.0 - 118.0], 1e-12);
    }

    #[test]
    fn draws_are_even_and_have_the_persistence_asked_for() {
        let (resampling, mut drawn) =
            (Resampling { key: 1.into(), persistence: 0.6 }, [0.0; LANES]);
        let mut paths = vec![Vec::new(); LANES];
        for t in 0..1000 {
            resampling.draw(5, 0, t, &mut drawn);
            paths.iter_mut().zip(drawn).for_each(|(path, year)| path.push(year));
        }
        let all = paths.concat();
        let share = |year: u8| {
            all.iter().filter(|&&v| v == f64::from(year)).count() as f64 / all.len() as f64
        };
        assert_close(&[0, 1, 2, 3, 4].map(share), &[0.2; 5], 0.015);
        assert_close(&[autocorrelation(&all)], &[0.6], 0.02);
    }
}
