//! DFW runs Frank-Wolfe on the convex relaxation, and keeps the best solution that the oracle gives.
//!
//! Source: Dahik (2021), "Robust Discrete Optimization Under Ellipsoidal Uncertainty", Algorithm 2.

use surefoot_model::costs::{Costs, ItemCosts};
use surefoot_model::error::Result;

use super::frank_wolfe::{DFW_ITERATIONS, FrankWolfe, Settings};
use super::monitor::{Monitor, Snapshot};
use super::outcome::{Incumbent, Outcome, Solution, Status};
use crate::oracle::CheckedOracle;

pub fn solve(
    costs: &Costs,
    oracle: &mut impl CheckedOracle,
    settings: Settings,
    monitor: &mut Monitor,
) -> Result<Outcome> {
    monitor.begin_phase("Frank-Wolfe");
    let score = |items: &[usize]| costs.moments(items).objective(settings.omega);
    let (mut run, first) = FrankWolfe::start(costs, oracle, settings)?;
    let mut best = Incumbent::none();
    let first = oracle.solution(&first);
    best.offer(score(&first), Solution::of(first));

    let limit = monitor.limits.iterations.unwrap_or(DFW_ITERATIONS);
    loop {
        let (point, point_value) = run.step(oracle)?;
        let items = oracle.solution(&point);
        // A point can hold more than its solution, such as the cycles of a flow.
        let is_whole_point = items.len() == point.len() && point.iter().all(|&(_, share)| share == 1.0);
        let value = if is_whole_point { point_value } else { score(&items) };
        best.offer(value, Solution::of(items));
        let snapshot = Snapshot::new(run.iteration, &best, run.bound.min(best.value));
        let must_end =
            monitor.report(&Snapshot { step: Some(value), relaxed: Some(run.value()), ..snapshot });
        if must_end || run.settled || run.iteration >= limit {
            let otherwise = monitor.halted().unwrap_or(Status::Heuristic);
            return Ok(Outcome::new(best, run.bound, run.iteration, otherwise));
        }
    }
}
