//! Estimates of the index models that extend the random walk.

use crate::convert::{items, matrix, r_list, r_matrix, r_numbers, slice};
use crate::guard::guard;
use extendr_api::prelude::*;
use leecarter_core::forecast::walk::{joint_root, SeparateFit};
use leecarter_core::index::garch::{Garch, Recursion};
use leecarter_core::index::jumps::Jumps;
use leecarter_core::index::{state_space, Trend};

fn r_trend(trend: &Trend, more: impl IntoIterator<Item = (&'static str, Robj)>) -> Robj {
    let fields = [
        ("level", trend.level.into()),
        ("level_se", trend.level_se.into()),
        ("level_per_drift", trend.level_per_drift.into()),
        ("drift", trend.drift.into()),
        ("drift_se", trend.drift_se.into()),
        ("sigma", trend.sigma.into()),
        ("noise", trend.noise.into()),
        ("shocks", r_numbers(&trend.shocks)),
    ];
    r_list(fields.into_iter().chain(more))
}

#[extendr]
fn rs_state_space(years: Robj, index: Robj) -> Robj {
    guard(|| Ok(r_trend(&state_space::estimate(slice(&years), slice(&index))?, [])))
}

#[extendr]
fn rs_jumps(years: Robj, index: Robj, signs: Robj, start: Robj) -> Robj {
    guard(|| {
        let start = start.as_real_slice().and_then(|point| point.try_into().ok());
        let Jumps { trend, shocks, chances, solution } =
            Jumps::estimate(slice(&years), slice(&index), slice(&signs), start)?;
        let more = [
            ("onset", shocks.onset.into()),
            ("persistence", shocks.persistence.into()),
            ("size", shocks.mean.into()),
            ("size_sd", shocks.sd.into()),
            ("chances", r_numbers(&chances)),
            ("solution", r_numbers(&solution)),
        ];
        Ok(r_trend(&trend, more))
    })
}

#[extendr]
fn rs_garch(years: Robj, index: Robj) -> Robj {
    guard(|| {
        let Garch { trend, recursion } = Garch::estimate(slice(&years), slice(&index))?;
        let Recursion { omega, alpha, beta } = recursion;
        Ok(r_trend(
            &trend,
            [("omega", omega.into()), ("alpha", alpha.into()), ("beta", beta.into())],
        ))
    })
}

#[extendr]
fn rs_joint_root(roots: Robj, pasts: Robj) -> Robj {
    guard(|| {
        let fit = |(root, past)| SeparateFit { root: matrix(root), past: matrix(past) };
        let fits: Vec<_> = items(&roots).iter().zip(items(&pasts)).map(fit).collect();
        Ok(r_matrix(&joint_root(&fits)?))
    })
}

extendr_module! {
    mod index;
    fn rs_joint_root;
    fn rs_state_space;
    fn rs_jumps;
    fn rs_garch;
}
