//! DFW and MFW on a program. Both run Frank-Wolfe on its linear relaxation, with the LP as the oracle.
//!
//! Source: Dahik (2021), "Robust Discrete Optimization Under Ellipsoidal Uncertainty", Algorithms 2 and 6.

use surefoot_model::costs::Costs;
use surefoot_model::covariance::Sparse;
use surefoot_model::error::{Error, ErrorKind, Remedy, Result, bail, error};
use surefoot_model::math::linalg::add_scaled;

use super::milp::Milp;
use super::relaxed::Lp;
use super::simplex::Relaxed;
use super::{Judge, finite_costs, unbounded_outcome};
use crate::frank_wolfe::{DFW_ITERATIONS, FrankWolfe, MFW_ITERATIONS, Settings};
use crate::monitor::{Monitor, Snapshot};
use crate::oracle::{CheckedOracle, Oracle};
use crate::outcome::{Incumbent, Outcome, Solution, Status};

/// Where the solutions come from.
#[derive(Clone, Copy, PartialEq)]
pub enum Rounding {
    /// DFW keeps the best of the vertices that are whole.
    None,
    /// MFW rounds the mean of the vertices, and returns its last rounding.
    OfMean,
}

/// The LP over the items and one more, whose value is the cost of the helpers and the constant.
struct LpOracle {
    lp: Lp,

    /// The last vertex, and the proven bound on its cost.
    values: Vec<f64>,
    least: f64,
}

impl Oracle for LpOracle {
    fn minimise(&mut self, costs: &[f64]) -> Result<Sparse> {
        let items = self.lp.milp.item_count;
        let mut cost = self.lp.milp.cost.clone();
        cost[..items].copy_from_slice(&costs[..items]);
        // The search for one vertex is not interrupted, as for the other kinds of problem.
        let Relaxed { values, certificate } = self.lp.solve(&cost, &Monitor::default());
        self.least = certificate.bound + self.lp.milp.constant;
        self.values = match values {
            Some(values) => values,
            None if certificate.bound == f64::INFINITY => bail!(NoSolution, "the model has no solution"),
            None => bail!(Other, "the LP found no vertex: use the default method, exact"),
        };
        let helpers = self.values.iter().zip(&cost).skip(items).map(|(value, cost)| value * cost);
        let certain_cost = self.lp.milp.constant + helpers.sum::<f64>();
        let shares = self.values[..items].iter().copied().chain([certain_cost]).enumerate();
        Ok(shares.filter(|&(_, share)| share != 0.0).collect())
    }
}

impl CheckedOracle for LpOracle {
    fn least(&mut self, _: &[f64], _: f64) -> f64 {
        self.least
    }
}

/// Also returns the best rounding on the way, if it beats the last one.
pub fn solve_heuristically(
    milp: &Milp,
    costs: &Costs,
    rounding: Rounding,
    settings: Settings,
    monitor: &mut Monitor,
) -> Result<(Outcome, Option<Solution>)> {
    if let Some(outcome) = unbounded_outcome(milp, monitor) {
        return Ok((outcome, None));
    }
    monitor.begin_phase("Frank-Wolfe");
    let Ok(lp) = Lp::new(milp) else { return Ok((Outcome::infeasible(), None)) };
    let mut costs = finite_costs(milp, costs);
    costs.mean.push(1.0);
    costs.variables.push((0, 0.0));
    let score = |solution: &Solution| solution.moments(&costs).objective(settings.omega);
    let judge = Judge { milp, score: &score };
    let mut oracle = LpOracle { lp, values: Vec::new(), least: 0.0 };
    let (mut run, _) = match FrankWolfe::start(&costs, &mut oracle, settings) {
        Err(error) if error.kind() == ErrorKind::NoSolution => return Ok((Outcome::infeasible(), None)),
        started => started?,
    };

    let usual_limit = if rounding == Rounding::None { DFW_ITERATIONS } else { MFW_ITERATIONS };
    let limit = monitor.limits.iterations.unwrap_or(usual_limit);
    let mut sums = vec![0.0; milp.item_count];
    let mut best = Incumbent::none();
    let mut current = Incumbent::none();
    // The start is random, and often the empty set. Alone it would pass for an answer.
    let mut start = Incumbent::none();
    judge.offer(&oracle.values, &mut start);
    loop {
        let (_, step) = run.step(&mut oracle)?;
        let mut step = Some(step);
        if rounding == Rounding::None {
            let mut vertex = Incumbent::none();
            judge.offer(&oracle.values, &mut vertex);
            step = step.filter(|_| vertex.solution.is_some());
            if step.is_some() {
                current.merge(vertex);
                current.merge(start.clone());
            }
        } else {
            add_scaled(&mut sums, 1.0, &oracle.values);
            let mean: Vec<f64> = sums.iter().map(|sum| sum / run.iteration as f64).collect();
            let mut rounded = Incumbent::none();
            if let Some(values) = round(&mut oracle.lp, &mean, monitor) {
                judge.offer(&values, &mut rounded);
            }
            if rounded.solution.is_some() {
                best.merge(rounded.clone());
                current = rounded;
            }
        }
        let snapshot = Snapshot::new(run.iteration, &current, run.bound.min(current.value));
        let must_end = monitor.report(&Snapshot { step, relaxed: Some(run.value()), ..snapshot });
        if must_end || run.settled || run.iteration >= limit {
            break;
        }
    }
    if current.solution.is_none() && monitor.halted().is_none() {
        return Err(no_solution(rounding));
    }
    let best_rounding = best.solution.filter(|_| best.value < current.value);
    let status = monitor.halted().unwrap_or(Status::Heuristic);
    Ok((Outcome::new(current, run.bound, run.iteration, status), best_rounding))
}

/// Dives to a solution that is near these shares of the items, and then gives the helpers their best values.
fn round(lp: &mut Lp, shares: &[f64], monitor: &Monitor) -> Option<Vec<f64>> {
    let mut distance = vec![0.0; lp.milp.column_count()];
    for (cost, share) in distance.iter_mut().zip(shares) {
        *cost = 1.0 - 2.0 * share;
    }
    let rounded = lp.dive(lp.implied.clone(), &distance, f64::INFINITY, monitor).map(|nearest| {
        let mut bounds = lp.implied.clone();
        for (item, value) in nearest.iter().enumerate().take(shares.len()) {
            bounds.fix(item, value.round());
        }
        lp.dive(bounds, &lp.milp.cost.clone(), f64::INFINITY, monitor).unwrap_or(nearest)
    });
    // The oracle goes on with all the variables free.
    lp.restrict(&mut lp.implied.clone());
    rounded
}

fn no_solution(rounding: Rounding) -> Error {
    let exact = Remedy::setting("method", "use the exact method").to("exact");
    match rounding {
        Rounding::None => {
            error!(NoSolution, "DFW needs an LP with whole vertices, and met only fractional ones")
                .remedy(Remedy::setting("method", "round them by MFW").to("mfw"))
                .remedy(exact)
        }
        Rounding::OfMean => error!(NoSolution, "MFW's rounding found no solution").remedy(exact),
    }
}
