//! The exact search for centres and their assignment, by Lagrangian branch and bound.
//!
//! A node replaces mean + Ω·sd by a linear lower bound, which gives each link a *price*. It then relaxes
//! the rows "each client is served once" with a *multiplier* for each client, and fixes sites by their
//! reduced costs. This relaxation is from Cornuéjols, Fisher and Nemhauser (1977), "Location of bank
//! accounts to optimize float: an analytic study of exact and approximate algorithms".
//!
//! There are three searches:
//!
//! - `uncapacitated` branches on sites, and enumerates the last sets of centres.
//! - `capacity` branches on the clients' links too, since the clients compete for room.
//! - `sweep` bounds every set of centres by itself. `handover` decides when that pays.
//!
//! The first two take the same steps at a node, and `node` has those steps. `cover` has the same relaxation
//! for problems in which a site either reaches a client or does not.

mod assign;
mod capacity;
mod choice;
pub mod cover;
mod handover;
mod linear;
mod linearisation;
mod node;
mod sites;
mod start;
mod sweep;
mod tuning;
mod uncapacitated;
mod volume;

pub use assign::chain;
pub use capacity::{check_size, greedy_solution};
pub use sites::{SiteState, Slots, root_states};
pub(crate) use start::find_paths;
use surefoot_model::sites::Placement;
pub use tuning::Tuning;

use super::monitor::Monitor;
use super::outcome::{Incumbent, Outcome};

/// Minimises mean + Ω·sd over the clusterings that beat `best`.
pub fn solve(problem: &Placement, omega: f64, best: Incumbent, monitor: &mut Monitor) -> Outcome {
    solve_with(Tuning::DEFAULT, problem, omega, best, monitor)
}

pub fn solve_with(
    tuning: Tuning,
    problem: &Placement,
    omega: f64,
    best: Incumbent,
    monitor: &mut Monitor,
) -> Outcome {
    find_paths(problem, monitor);
    if problem.is_capacitated() {
        capacity::solve(tuning, problem, omega, best, monitor)
    } else {
        handover::solve(tuning, problem, omega, best, monitor)
    }
}
