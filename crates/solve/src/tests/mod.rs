//! Seeded property tests: every solver against enumeration of small random instances, at plain, huge,
//! tiny and mixed scales.

mod draw;
mod goals;
mod legs;
mod locations;
mod medians;
mod models;
mod programs;
mod routes;
mod selections;
mod semidefinite;
mod stopping;
mod tails;
mod truth;

pub use draw::*;
pub use locations::*;
use surefoot_model::costs::Costs;
use surefoot_model::generate;
use surefoot_model::graph::Graph;
use surefoot_model::math::random::Random;
use surefoot_model::network::{Network, Road};
use surefoot_model::places::Places;
use surefoot_model::sites::{Placement, Sites};
use surefoot_model::trip::Trip;
use surefoot_model::uncertainty::{Assumptions, Notes, Uncertainty};
pub use truth::*;

use super::monitor::{Limits, Monitor, Snapshot};
use super::outcome::{Incumbent, Outcome, Solution, Status};

/// `SUREFOOT_SOAK=100 cargo test` runs a hundred times as many cases.
pub fn seeds(count: u64) -> std::ops::Range<u64> {
    0..count * std::env::var("SUREFOOT_SOAK").map_or(1, |factor| factor.parse().unwrap())
}
