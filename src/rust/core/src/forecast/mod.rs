//! From a plan to future rates, and to bands of anything that depends on them.
//!
//! A [`plan::Plan`] says how indices move and how they give rates. It is all that the code here
//! knows of a model. A [`simulation::Simulation`] follows its paths a block at a time, and a
//! [`target::Target`] says what to record of them.

pub mod central;
pub mod closed_form;
mod departure;
mod linear_block;
pub mod measures;
mod paths;
mod periods;
pub mod plan;
pub mod process;
pub mod quantiles;
mod ranks;
mod rates;
pub mod replay;
pub mod residuals;
pub mod response;
pub mod rotate;
pub mod simulation;
pub mod stress;
pub mod target;
pub mod total;
pub mod walk;
