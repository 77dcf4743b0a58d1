//! The exact search for a problem that is known only through its oracle.
//!
//! It takes the route search's steps with the oracle in place of the flows: a node shifts what variance it can
//! into a linear term, bounds each interval of the sd, and decides the items on which no better solution differs.
//! The module `convex` has the relaxation and its sources.

mod points;

mod tree;

use surefoot_model::costs::Costs;
use surefoot_model::error::Result;
use surefoot_model::math::linalg::sum_at;
use tree::SelectionTree;

use super::monitor::Monitor;
use super::outcome::{Incumbent, Outcome};
use super::search::{Branch, search};
use crate::convex::Objective;
use crate::oracle::forcing::{ForcingOracle, checked};
use crate::stage::Equations;
pub use crate::stage::Tuning;

/// Minimises mean + Ω·sd over the oracle's solutions.
pub fn solve(
    tuning: Tuning,
    costs: &Costs,
    oracle: &mut dyn ForcingOracle,
    omega: f64,
    monitor: &mut Monitor,
) -> Result<Outcome> {
    monitor.begin_phase("first solution");
    let Some(nominal) = checked(oracle, &costs.mean, &vec![None; costs.len()])? else {
        return Ok(Outcome::infeasible());
    };
    let objective = Objective { costs, omega };
    let least_mean = sum_at(&costs.mean, &nominal);
    let mut best = Incumbent::none();
    objective.offer(nominal.clone(), &mut best);

    monitor.begin_phase("root bound");
    let equations = Equations::of_groups(&oracle.groups_of_fixed_size(costs.len()), &nominal);
    let mut tree = SelectionTree { objective, tuning, equations, oracle, nominal, least_mean, failure: None };
    // Risk only adds to a mean.
    let root = Branch { bound: least_mean, bytes: 0, node: None };
    let outcome = search(&mut tree, root, best, monitor);
    match tree.failure {
        Some(error) => Err(error),
        None => Ok(outcome),
    }
}
