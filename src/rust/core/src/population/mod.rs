//! Fertility, migration and the cohort-component projection.
//!
//! [`fertility`] fits Lee's model, [`reverting`] forecasts its indices, and [`schedules`] turns
//! them into rates. A [`projection::Projection`] is a target of the path engine: it carries each
//! path's population from year to year, under that path's death rates, fertility and migration.

pub mod fertility;
pub mod migration;
pub mod projection;
pub mod reverting;
pub mod schedules;
mod survival;
