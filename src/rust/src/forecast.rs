//! Time-series estimates, central forecasts and bands.

use crate::convert::{
    items, matrix, numbers, positions, r_list, r_matrix, r_numbers, slice, Fields,
};
use crate::guard::guard;
use crate::plan::{self, plan};
use crate::structure::Layout;
use crate::target::{replayed, run, targets};
use extendr_api::prelude::*;
use leecarter_core::error::Result;
use leecarter_core::forecast::central::{rotated_loadings, Central};
use leecarter_core::forecast::closed_form;
use leecarter_core::forecast::residuals::Residuals;
use leecarter_core::forecast::response::{response, JumpOff};
use leecarter_core::forecast::simulation::{write_whole_paths, Simulation};
use leecarter_core::forecast::total::Output;
use leecarter_core::forecast::walk::{shock_root, Reversion, Walk};
use leecarter_core::lanes::LANES;
use leecarter_core::matrix::Matrix;
use leecarter_core::parallel::Pending;

/// Lives only while R steps through the years, and is emptied as soon as that ends.
type Running = ExternalPtr<Option<Simulation>>;
type Awaited = ExternalPtr<Pending<Matrix>>;

#[extendr]
fn rs_walk(years: Robj, indices: Robj) -> Robj {
    guard(|| {
        let walk = Walk::estimate(slice(&years), &matrix(&indices));
        Ok(r_list([
            ("drift", r_numbers(&walk.drift)),
            ("sigma", r_numbers(&walk.sigma)),
            ("sigma_exact", r_numbers(&walk.sigma_exact)),
            ("sigma_ml", r_numbers(&walk.sigma_ml)),
            ("sigma_re", r_numbers(&[walk.sigma_re])),
            ("shocks", r_matrix(&walk.shocks)),
        ]))
    })
}

#[extendr]
fn rs_reversion(years: Robj, index: Robj) -> Robj {
    guard(|| {
        let Reversion { persistence, sigma, shocks } =
            Reversion::estimate(slice(&years), slice(&index));
        Ok(list!(persistence = persistence, sigma = sigma, shocks = shocks))
    })
}

#[extendr]
fn rs_shock_root(shocks: Robj) -> Robj {
    guard(|| Ok(r_matrix(&shock_root(&matrix(&shocks))?)))
}

#[extendr]
fn rs_residuals(surface: Robj, fitted: Robj, jump_off: Robj, pace: Robj) -> Robj {
    guard(|| {
        let surface = crate::convert::surface(&surface);
        let found =
            Residuals::estimate(&surface, &matrix(&fitted), slice(&jump_off), slice(&pace))?;
        Ok(plan::r_residuals(&found))
    })
}

/// One population's response under each of the `versions`: its fit, and any refits.
#[extendr]
fn rs_responses(member: Robj, versions: Robj, observed: Robj, cohorts: Robj) -> Robj {
    guard(|| {
        let member = Fields::of(&member);
        let (layout, population) = (Layout::of(&member), member.positions("population")[0]);
        let of_version = |(version, cohorts): (&Robj, &Robj)| {
            let cohorts = cohorts.as_real_slice().unwrap_or(&[]);
            let from = JumpOff { observed: slice(&observed), cohorts };
            let found = response(&layout.structure(&Fields::of(version)), population, &from);
            let matrices =
                [("base", r_matrix(&found.base)), ("loadings", r_matrix(&found.loadings))];
            let loading =
                found.cohort_loading.map(|loading| ("cohort_loading", r_numbers(&loading)));
            r_list(matrices.into_iter().chain(loading))
        };
        let versions = items(&versions).iter().zip(items(&cohorts));
        Ok(List::from_values(versions.map(of_version).collect::<Vec<_>>()))
    })
}

#[extendr]
fn rs_central_indices(stored: Robj) -> Robj {
    guard(|| Ok(r_matrix(&plan(&stored)?.motion.central.centre)))
}

/// For each population, its central `rates`, their `ages`, and any rotated `bx`.
#[extendr]
fn rs_central(stored: Robj) -> Robj {
    guard(|| {
        let run = run(&stored)?;
        let (central, mut found) = (Central::new(&run)?, Vec::new());
        for output in &run.outputs {
            let mut fields = vec![
                ("rates", r_matrix(&central.forecast(output)?)),
                ("ages", r_numbers(&run.ages(output).starts)),
            ];
            if let Output::Population(i) = output {
                let bx = rotated_loadings(&run.plan, &run.plan.populations[*i])?;
                fields.extend(bx.map(|bx| ("bx", r_matrix(&bx))));
            }
            found.push(r_list(fields));
        }
        Ok(List::from_values(found))
    })
}

/// What a target would record of given rates: its rows by their years.
#[extendr]
fn rs_record(target: Robj, rates: Robj) -> Robj {
    guard(|| Ok(r_matrix(&replayed(&Fields::of(&target), &rates).values)))
}

/// For a plan of at most one population, and a list of one target.
#[extendr]
fn rs_closed_form(stored: Robj, target: Robj, points: Robj, years: Robj) -> Robj {
    guard(|| {
        let (run, points, years) = (run(&stored)?, Fields::of(&points), positions(&years));
        let [probabilities, multiples, grid] =
            ["probabilities", "multiples", "grid"].map(|name| points.numbers(name));
        let asked = closed_form::Request { probabilities, multiples, grid, years };
        let found =
            match (Fields::of(&items(&target)[0]).text("kind"), run.plan.populations.first()) {
                ("indices", _) => closed_form::indices(&run.plan, &asked),
                ("rates", Some(population)) if closed_form::is_linear(population) => {
                    closed_form::linear_rates(run, &asked)?
                }
                _ => closed_form::one_index(&run, &*targets(&target)[0], &asked)?,
            };
        Ok(List::from_values(found.iter().map(r_matrix)))
    })
}

fn simulation(plans: &Robj, asked: &Robj, years: &Robj, threads: i32) -> Result<Simulation> {
    let runs = items(plans).iter().map(run).collect::<Result<_>>()?;
    Simulation::new(runs, targets(asked), &positions(years), threads as usize)
}

#[extendr]
fn rs_start(plans: Robj, asked: Robj, years: Robj, threads: i32) -> Robj {
    guard(|| Ok(Running::new(Some(simulation(&plans, &asked, &years, threads)?))))
}

/// Quantiles for `rs_await()`, or NULL if they cannot be worked out while R goes on.
#[extendr]
fn rs_start_meanwhile(
    plans: Robj,
    asked: Robj,
    years: Robj,
    probabilities: Robj,
    threads: i32,
) -> Robj {
    guard(|| {
        let simulation = simulation(&plans, &asked, &years, threads)?;
        let pending = simulation.quantiles_meanwhile(numbers(&probabilities));
        Ok(pending.map_or_else(|| Robj::from(()), |pending| Awaited::new(pending).into()))
    })
}

#[extendr]
fn rs_await(mut quantiles: Awaited) -> Robj {
    guard(|| Ok(r_matrix(quantiles.wait())))
}

/// The next turn's `values`, which are paths if `probabilities` is NULL, and the years `done`.
#[extendr]
fn rs_advance(mut running: Running, probabilities: Robj) -> Robj {
    guard(|| {
        let simulation = Option::as_mut(&mut running).expect("the simulation has ended");
        let values = match probabilities.as_real_slice() {
            Some(probabilities) => simulation.advance_to_quantiles(probabilities),
            None => simulation.advance(),
        };
        Ok(r_list([("values", r_matrix(&values)), ("done", simulation.years_done().into())]))
    })
}

#[extendr]
fn rs_finish(mut running: Running) {
    *running = None;
}

/// An array for `rs_write_paths()` to fill, or NULL if there is no memory for it. Its numbers are
/// not set, since the first touch of so much memory takes as long as the simulation.
#[extendr]
fn rs_empty_paths(shape: Robj, labels: Robj) -> Robj {
    guard(|| {
        let cells = numbers(&shape).iter().product::<f64>() as usize;
        // A twentieth more is left for the simulation itself.
        let mut trial = Vec::<f64>::new();
        if trial.try_reserve_exact(cells + cells / 20).is_err() {
            return Ok(Robj::from(()));
        }
        drop(std::hint::black_box(trial));
        let mut paths = Robj::alloc_vector(extendr_ffi::SEXPTYPE::REALSXP, cells);
        prefer_large_pages(paths.as_real_slice_mut().expect("a new vector holds numbers"));
        let _ = paths.set_attrib(dim_symbol(), shape);
        let _ = paths.set_attrib(dimnames_symbol(), labels);
        Ok(paths)
    })
}

/// Linux maps fresh memory several times as fast in pages of 2 MB, but often only on request.
#[cfg(target_os = "linux")]
fn prefer_large_pages(values: &mut [f64]) {
    const PAGE: usize = 2 << 20;
    const MADV_HUGEPAGE: i32 = 14;
    extern "C" {
        fn madvise(start: *mut std::ffi::c_void, bytes: usize, advice: i32) -> i32;
    }
    let first = values.as_ptr().align_offset(PAGE).min(values.len());
    let aligned = &mut values[first..];
    // SAFETY: the range lies within `values`, and this advice changes none of its contents.
    unsafe {
        madvise(aligned.as_mut_ptr().cast(), size_of_val(aligned) / PAGE * PAGE, MADV_HUGEPAGE)
    };
}

#[cfg(not(target_os = "linux"))]
fn prefer_large_pages(_: &mut [f64]) {}

/// Fills in about `count` more of the `paths`, in place, after those `done`. Returns how many are
/// then done.
#[extendr]
fn rs_write_paths(
    mut paths: Robj,
    stored: Robj,
    asked: Robj,
    done: i32,
    count: i32,
    threads: i32,
) -> Robj {
    guard(|| {
        let (run, done, threads) = (run(&stored)?, done as usize, threads as usize);
        let end = run.plan.paths.min(done + (count as usize).next_multiple_of(LANES * threads));
        let out = paths.as_real_slice_mut().expect("the paths are numbers");
        write_whole_paths(run, targets(&asked), done..end, threads, out);
        Ok(end as i32)
    })
}

extendr_module! {
    mod forecast;
    fn rs_walk;
    fn rs_reversion;
    fn rs_shock_root;
    fn rs_residuals;
    fn rs_responses;
    fn rs_central_indices;
    fn rs_central;
    fn rs_record;
    fn rs_closed_form;
    fn rs_start;
    fn rs_start_meanwhile;
    fn rs_await;
    fn rs_advance;
    fn rs_finish;
    fn rs_empty_paths;
    fn rs_write_paths;
}
