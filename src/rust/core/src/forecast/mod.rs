//! From a fit to future rates and their bands.
//!
//! A [`plan::Plan`] says how indices move and how they give rates. It is all that the code here
//! knows of a model.

pub mod closed_form;
mod departure;
pub mod paths;
pub mod plan;
pub mod process;
pub mod quantiles;
pub mod residuals;
pub mod rotate;
pub mod simulation;
pub mod walk;
