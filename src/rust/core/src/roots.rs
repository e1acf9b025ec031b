//! Roots of a function of one variable.

/// The root of `f` nearest to `start`, for a function with at most one turning point nearby.
/// A change of `scale` in the argument should be a large one.
pub(crate) fn nearest_root(mut f: impl FnMut(f64) -> f64, start: f64, scale: f64) -> Option<f64> {
    let at_start = f(start);
    if at_start == 0.0 {
        return Some(start);
    }
    if let Some(root) = secant(&mut f, start, at_start, scale) {
        let mirror = 2.0 * start - root;
        let nearer = (root - start).abs() > 1e-6 * scale && f(mirror) * at_start < 0.0;
        return Some(if nearer { bisect(f, start, mirror) } else { root });
    }
    let mut reach = 0.01 * scale;
    while reach < 50.0 * scale {
        let mut roots = Vec::new();
        for end in [start - reach, start + reach] {
            if f(end) * at_start <= 0.0 {
                roots.push(bisect(&mut f, start, end));
            }
        }
        if !roots.is_empty() {
            let distance = |root: &f64| (root - start).abs();
            return roots.into_iter().min_by(|a, b| distance(a).total_cmp(&distance(b)));
        }
        reach *= 1.3;
    }
    None
}

fn secant(f: &mut impl FnMut(f64) -> f64, start: f64, at_start: f64, scale: f64) -> Option<f64> {
    let (mut previous, mut at_previous) = (start, at_start);
    let mut x = start + 1e-3 * scale;
    for _ in 0..12 {
        let at_x = f(x);
        let step = at_x * (x - previous) / (at_previous - at_x);
        if !step.is_finite() || step.abs() > 3.0 * scale {
            return None;
        }
        if step.abs() < 1e-10 * scale {
            return Some(x + step);
        }
        (previous, at_previous, x) = (x, at_x, x + step);
    }
    None
}

/// A root between two points at which `f` differs in sign.
pub(crate) fn bisect(mut f: impl FnMut(f64) -> f64, mut from: f64, mut to: f64) -> f64 {
    let negative = f(from) < 0.0;
    for _ in 0..64 {
        let middle = 0.5 * (from + to);
        if (f(middle) < 0.0) == negative {
            from = middle;
        } else {
            to = middle;
        }
    }
    0.5 * (from + to)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::uniform;

    #[test]
    fn the_nearer_of_two_roots_is_taken() {
        // Lopsided, so that the slope at the start can point to the farther root.
        let f = |x: f64| (x + 1.0) * (x - 3.0) * (1.0 + 0.1 * x.tanh());
        for start in uniform(1, 200, -6.0, 8.0) {
            let nearest = if start < 1.0 { -1.0 } else { 3.0 };
            assert!((nearest_root(f, start, 1.0).unwrap() - nearest).abs() < 1e-9);
        }
    }

    #[test]
    fn no_root_is_reported_as_none() {
        assert_eq!(nearest_root(|x| x * x + 1.0, 0.3, 1.0), None);
    }
}
