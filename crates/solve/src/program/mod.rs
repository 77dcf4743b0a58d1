//! A mixed-integer linear program whose binary variables have uncertain costs.
//!
//! The exact search takes the steps of `selection`, with the vertices of the linear relaxation in place of an
//! oracle's solutions. Every solution is checked against the program's own rows.

mod bounds;
mod branching;
mod cause;
mod heuristics;
mod milp;
mod relaxed;
mod simplex;
mod tail;
mod tree;
mod vertices;

pub use cause::{Obstacle, obstacle};
pub use heuristics::{Rounding, solve_heuristically};
pub use milp::Milp;
use relaxed::{Lp, is_fractional};
use surefoot_model::costs::Costs;
pub use tail::solve_tail;
use tree::ProgramTree;

use crate::convex::Objective;
use crate::monitor::Monitor;
use crate::outcome::{Incumbent, Outcome, Solution, Status};
use crate::search::{Branch, search};
use crate::stage::Tuning;

/// Turns the values of an LP into a solution of the user's program, and scores it.
#[derive(Clone, Copy)]
struct Judge<'a> {
    milp: &'a Milp,
    score: &'a dyn Fn(&Solution) -> f64,
}

impl Judge<'_> {
    /// Keeps the solution in these values, if there is one and it is the best so far.
    fn offer(self, values: &[f64], best: &mut Incumbent) {
        if !self.milp.integers().any(|column| is_fractional(values[column]))
            && let Some(solution) = self.milp.solution(values)
        {
            best.offer((self.score)(&solution), solution);
        }
    }
}

/// Minimises mean + Ω·sd. `costs` are those that the program was made with.
pub fn solve(
    tuning: Tuning,
    milp: &Milp,
    costs: &Costs,
    omega: f64,
    to_beat: Incumbent,
    monitor: &mut Monitor,
) -> Outcome {
    if let Some(outcome) = unbounded_outcome(milp, monitor) {
        return outcome;
    }
    let costs = &finite_costs(milp, costs);
    let score = |solution: &Solution| solution.moments(costs).objective(omega);
    branch_and_bound(
        milp,
        Objective { costs, omega },
        Judge { milp, score: &score },
        tuning,
        to_beat,
        monitor,
    )
}

/// A forbidden item is fixed at 0, so its mean can be 0 too.
fn finite_costs(milp: &Milp, costs: &Costs) -> Costs {
    Costs { mean: milp.cost[..milp.item_count].to_vec(), ..costs.clone() }
}

/// `None` unless the helpers can lower the cost without end. The program is then unbounded if it has any solution.
fn unbounded_outcome(milp: &Milp, monitor: &mut Monitor) -> Option<Outcome> {
    cause::endless_column(milp, monitor)?;
    let without_costs = Milp { cost: vec![0.0; milp.column_count()], constant: 0.0, ..milp.clone() };
    let judge = Judge { milp, score: &|_| 0.0 };

    let outcome = monitor.nested(monitor.limits.iterations, |monitor| {
        solve_linear(&without_costs, judge, Incumbent::none(), monitor)
    });
    if outcome.status == Status::Infeasible {
        return Some(outcome);
    }
    let status = if outcome.best.solution.is_some() { Status::Unbounded } else { outcome.status };
    Some(Outcome::new(Incumbent::none(), f64::NEG_INFINITY, outcome.iterations, status))
}

/// Minimises the judge's score, of which the program's own costs must be a lower bound.
fn solve_linear(milp: &Milp, judge: Judge, to_beat: Incumbent, monitor: &mut Monitor) -> Outcome {
    let costs = &Costs::fixed(milp.cost[..milp.item_count].to_vec());
    branch_and_bound(milp, Objective { costs, omega: 0.0 }, judge, Tuning::USUAL, to_beat, monitor)
}

fn branch_and_bound(
    milp: &Milp,
    objective: Objective,
    judge: Judge,
    tuning: Tuning,
    to_beat: Incumbent,
    monitor: &mut Monitor,
) -> Outcome {
    monitor.begin_phase("first solution");
    let mut best = to_beat.apart_from(milp.constant);
    if milp.has_indivisible_equation() {
        return Outcome::infeasible();
    }

    let Ok(mut lp) = Lp::new(milp) else { return Outcome::infeasible() };
    // Risk only adds to a mean.
    let least_mean = lp.solve(&milp.cost, monitor).certificate.bound + milp.constant;
    if least_mean == f64::INFINITY {
        return Outcome::infeasible();
    }
    if let Some(values) = lp.dive(lp.implied.clone(), &milp.cost, f64::INFINITY, monitor) {
        judge.offer(&values, &mut best);
    }

    monitor.begin_phase("root bound");
    let mut tree = ProgramTree::new(lp, objective, judge, tuning, least_mean);
    let outcome = search(&mut tree, Branch { bound: least_mean, bytes: 0, node: None }, best, monitor);
    if tree.unresolved >= outcome.bound {
        return outcome;
    }
    let otherwise = monitor.halted().unwrap_or(Status::Heuristic);
    Outcome::new(outcome.best, tree.unresolved, outcome.iterations, otherwise)
}
