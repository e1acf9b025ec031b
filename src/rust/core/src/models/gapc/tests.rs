use super::*;
use crate::estimate::Status;
use crate::structure::{Index, Term};
use crate::testing::{assert_close, exact_surface, sequence, uniform};

const AGES: usize = 14;
const YEARS: usize = 12;

/// The power of the distance from the middle age.
fn power(degree: i32) -> AgeTerm {
    AgeTerm::Fixed((0..AGES).map(|x| ((x as f64 - 6.5) / 6.5).powi(degree)).collect())
}

fn spec(level: bool, period: &[AgeTerm], cohort: Option<AgeTerm>, link: Link) -> Spec {
    Spec { terms: Terms { level, period: period.to_vec(), cohort }, link, clip: 0, weights: None }
}

/// Log rates that the model can fit exactly, from parameters that meet no constraint.
fn log_rates(spec: &Spec, seed: i32, years: &[f64]) -> Matrix {
    let loading = |term: &AgeTerm, seed: i32| match term {
        AgeTerm::Free => uniform(seed, AGES, 0.2, 2.0),
        AgeTerm::Fixed(values) => values.clone(),
    };
    let level = if spec.terms.level { uniform(seed, AGES, -4.0, -3.0) } else { vec![-3.0; AGES] };
    let mut terms = vec![Term::new(&level, Index::None)];
    for (term, seed) in spec.terms.period.iter().zip(10 * seed + 1..) {
        let index = Index::Period(uniform(-seed, years.len(), -0.2, 0.3));
        terms.push(Term::new(&loading(term, seed), index));
    }
    if let Some(term) = &spec.terms.cohort {
        let index = Index::Cohort { first: 1930.0, values: uniform(seed + 77, 90, -0.05, 0.1) };
        terms.push(Term::new(&loading(term, seed + 99), index));
    }
    Structure::new(terms, spec.link.into()).log_rates(0, &sequence(50.0, AGES), years)
}

fn recovered(spec: &Spec, seed: i32, years: Vec<f64>) -> Estimate {
    let truth = log_rates(spec, seed, &years);
    let surfaces = [Surface { years, ..exact_surface(&truth) }];
    let found = spec.fit(&surfaces, None).unwrap();
    assert_eq!(found.progress.status, Status::Converged, "{spec:?}");
    let fitted = found.parameters.log_rates(0, &surfaces[0].ages.starts, &surfaces[0].years);
    assert_close(fitted.values(), truth.values(), 1e-6);
    found
}

fn detail<'a>(found: &'a Estimate, name: &str) -> &'a [f64] {
    &found.details.iter().find(|detail| detail.0 == name).unwrap().1
}

#[test]
fn members_are_recovered_under_their_usual_constraints() {
    use AgeTerm::Free;
    let (a, t, c) = (AGES, YEARS, AGES + YEARS - 1);
    let (line, parabola) = (vec![power(0), power(1)], vec![power(0), power(1), power(2)]);
    // The terms, the number of free parameters, and the powers that each index is held against.
    let members = [
        (false, line.clone(), None, 2 * t, vec![0.0, 0.0]),
        (false, line.clone(), Some(power(0)), 2 * t + c - 2, vec![0.0, 0.0, 2.0]),
        (false, parabola, Some(power(0)), 3 * t + c - 3, vec![0.0, 0.0, 0.0, 3.0]),
        (false, line.clone(), Some(power(1)), 2 * t + c - 1, vec![0.0, 0.0, 1.0]),
        (true, vec![power(0)], Some(power(0)), a + t + c - 3, vec![1.0, 2.0]),
        (true, line, Some(power(0)), a + 2 * t + c - 5, vec![1.0, 1.0, 3.0]),
        (true, vec![], Some(power(0)), a + c - 1, vec![1.0]),
        (true, vec![Free], None, 2 * a + t - 2, vec![1.0]),
        (true, vec![Free, Free], None, 3 * a + 2 * t - 6, vec![1.0, 1.0]),
        (true, vec![Free, power(0)], None, 2 * a + 2 * t - 4, vec![1.0, 1.0]),
        (false, vec![power(0), Free], None, a + 2 * t - 2, vec![0.0, 0.0]),
        (true, vec![power(0), Free], Some(power(0)), 2 * a + 2 * t + c - 6, vec![1.0, 1.0, 2.0]),
        (true, vec![Free], Some(power(0)), 2 * a + t + c - 3, vec![1.0, 1.0]),
    ];
    for (seed, (level, period, cohort, dimension, powers)) in (1..).zip(members) {
        for link in [Link::Log, Link::Logit] {
            let spec = spec(level, &period, cohort.clone(), link);
            let found = recovered(&spec, seed, sequence(2000.0, YEARS));
            assert_eq!(found.dimension, dimension as f64, "{spec:?}");
            assert_eq!(detail(&found, "held_powers"), powers, "{spec:?}");
            let indices = found.parameters.terms.iter().filter_map(|term| match &term.index {
                Index::None => None,
                Index::Period(values) | Index::Cohort { values, .. } => Some(values),
            });
            for (index, &powers) in indices.zip(&powers) {
                for degree in 0..powers as i32 {
                    let moment = (0..).zip(index).map(|(i, g)| f64::from(i).powi(degree) * g);
                    assert_close(&[moment.sum()], &[0.0], 1e-8);
                }
            }
        }
    }
}

#[test]
fn years_three_apart_leave_a_cycle_in_the_cohort_index_open() {
    let spec = spec(true, &[power(0)], Some(power(0)), Link::Log);
    let found = recovered(&spec, 1, (0..YEARS).map(|t| 2000.0 + 3.0 * t as f64).collect());
    assert_eq!(detail(&found, "held_powers"), [1.0, 2.0]);
    assert_eq!(detail(&found, "held_others"), [0.0, 2.0]);
}
