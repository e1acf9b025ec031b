//! The minimum of a function of a few variables, by Nelder and Mead's simplex.

/// A search ends when the values at the simplex's corners agree to this. The functions here are
/// log-likelihoods, so the parameters are then within about 0.001 standard errors.
const TOLERANCE: f64 = 1e-7;
const MOST_STEPS: usize = 2000;

#[derive(Debug, Clone, Copy)]
struct Corner<const N: usize> {
    point: [f64; N],
    value: f64,
}

/// The lowest of the minima found from each of `starts`. A change of 1 in any variable should be a
/// large one. `None` if `f` is finite nowhere that was tried.
pub(crate) fn minimise<const N: usize>(
    f: impl Fn([f64; N]) -> f64,
    starts: &[[f64; N]],
) -> Option<[f64; N]> {
    let corner = |point| {
        let value = f(point);
        Corner { point, value: if value.is_finite() { value } else { f64::INFINITY } }
    };
    let found = starts.iter().map(|&start| search(&corner, start));
    let best = found.min_by(|a, b| a.value.total_cmp(&b.value))?;
    best.value.is_finite().then_some(best.point)
}

fn search<const N: usize>(corner: &impl Fn([f64; N]) -> Corner<N>, start: [f64; N]) -> Corner<N> {
    let shifted = |i: usize| std::array::from_fn(|j| start[j] + if i == j { 0.25 } else { 0.0 });
    let mut corners: Vec<Corner<N>> = (0..=N).map(|i| corner(shifted(i))).collect();
    let along = |from: [f64; N], to: [f64; N], share: f64| {
        corner(std::array::from_fn(|j| from[j] + share * (to[j] - from[j])))
    };
    for step in 0.. {
        corners.sort_by(|a, b| a.value.total_cmp(&b.value));
        let (best, worst) = (corners[0], corners[N]);
        if step == MOST_STEPS || worst.value - best.value < TOLERANCE {
            break;
        }
        let centre = std::array::from_fn(|j| {
            corners[..N].iter().map(|corner| corner.point[j]).sum::<f64>() / N as f64
        });
        let reflected = along(centre, worst.point, -1.0);
        if reflected.value < best.value {
            let expanded = along(centre, worst.point, -2.0);
            corners[N] = if expanded.value < reflected.value { expanded } else { reflected };
        } else if reflected.value < corners[N - 1].value {
            corners[N] = reflected;
        } else {
            let better = if reflected.value < worst.value { reflected } else { worst };
            let contracted = along(centre, better.point, 0.5);
            if contracted.value < better.value {
                corners[N] = contracted;
            } else {
                corners[1..].iter_mut().for_each(|one| *one = along(best.point, one.point, 0.5));
            }
        }
    }
    corners[0]
}

/// Maps any number into 0..=1, smoothly, so that a minimum on either bound can be reached.
pub(crate) fn share(x: f64) -> f64 {
    x.sin().powi(2)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::assert_close;

    #[test]
    fn rosenbrocks_valley_is_followed_to_its_end() {
        let f = |[x, y]: [f64; 2]| 100.0 * (y - x * x).powi(2) + (1.0 - x).powi(2);
        assert_close(&minimise(f, &[[-1.2, 1.0]]).unwrap(), &[1.0, 1.0], 1e-3);
    }

    #[test]
    fn the_lower_of_two_minima_is_taken() {
        let f = |[x]: [f64; 1]| (x * x - 1.0).powi(2) - 0.1 * x;
        assert!(minimise(f, &[[-1.2], [1.2]]).unwrap()[0] > 1.0);
    }

    #[test]
    fn a_function_that_is_nowhere_finite_has_no_minimum() {
        assert_eq!(minimise(|_| f64::NAN, &[[0.0]]), None);
    }
}
