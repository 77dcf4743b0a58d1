//! The oracle's solutions at a node, and what a linear bound on them says of each item.

use surefoot_model::error::{Error, error};
use surefoot_model::math::linalg::sum_at;

use crate::convex::{Objective, Polytope, Relaxation};
use crate::monitor::Monitor;
use crate::oracle::forcing::{ForcingOracle, IF_IN, IF_OUT, checked};
use crate::outcome::Incumbent;
use crate::stage::{Possible, Stage};

/// A known solution that is cheaper than the oracle's by this fraction of their costs shows that it is not exact.
const EXACTNESS_TOLERANCE: f64 = 1e-7;

pub struct Points<'a> {
    objective: Objective<'a>,
    stage: &'a Stage,
    oracle: &'a mut dyn ForcingOracle,
    /// The last question to the oracle, by the problem's items. An item that is forced costs 0.
    forced: Vec<Option<bool>>,
    costs: Vec<f64>,
    /// The node's latest point, against which the next is checked.
    pub latest: Option<Vec<usize>>,
    /// After a failure, the oracle is not called again and nothing that the search finds is used.
    pub failure: Option<Error>,
}

impl<'a> Points<'a> {
    pub fn new(objective: Objective<'a>, stage: &'a Stage, oracle: &'a mut dyn ForcingOracle) -> Self {
        let count = objective.costs.len();
        Self {
            objective,
            stage,
            oracle,
            forced: stage.forced(count),
            costs: vec![0.0; count],
            latest: None,
            failure: None,
        }
    }

    /// The oracle's cheapest point, if it has one and has not failed.
    fn ask(&mut self) -> Option<Vec<usize>> {
        if self.failure.is_some() {
            return None;
        }
        match checked(self.oracle, &self.costs, &self.forced) {
            Ok(items) => self.stage.point(&items?),
            Err(cause) => {
                self.failure = Some(cause);
                None
            }
        }
    }

    /// The same with one of the problem's free items forced in or out.
    fn ask_with(&mut self, item: usize, is_in: bool) -> Option<Vec<usize>> {
        self.forced[item] = Some(is_in);
        let point = self.ask();
        self.forced[item] = None;
        point
    }

    /// What forcing each item out or in adds to the least cost, if the oracle can tell.
    fn reduced_costs(&mut self) -> Option<Vec<[f64; 2]>> {
        let rises = self.oracle.surcharges(&self.costs, &self.forced)?;
        if rises.len() != self.costs.len() || rises.as_flattened().iter().any(|rise| rise.is_nan()) {
            self.failure
                .get_or_insert(error!(Other, "the oracle's surcharges must be numbers, for each item"));
            return None;
        }
        Some(rises)
    }

    /// Records a failure if the oracle's new point, which costs `least`, is worse than the one before.
    fn check_exactness(&mut self, cost: &[f64], point: &[usize], least: f64) {
        let Some(earlier) = &self.latest else { return };
        let size: f64 = earlier.iter().chain(point).map(|&item| cost[item].abs()).sum();
        if least > sum_at(cost, earlier) + EXACTNESS_TOLERANCE * size {
            let cause = "the oracle is not exact: it missed a cheaper solution that it had returned before";
            self.failure.get_or_insert(error!(Other, "{cause}"));
        }
    }
}

impl Polytope for Points<'_> {
    type Point = Vec<usize>;

    fn columns(&self, points: &[Vec<usize>]) -> Vec<Vec<f64>> {
        self.stage.columns(self.objective, points)
    }

    fn cheapest(&mut self, cost: &[f64]) -> (f64, Vec<usize>) {
        for (&item, &cost) in self.stage.free_items().iter().zip(cost) {
            self.costs[item] = cost;
        }
        let answer = self.ask();
        let least = answer.as_ref().map_or(f64::INFINITY, |point| sum_at(cost, point));
        let point = answer.clone().unwrap_or_default();
        self.check_exactness(cost, &point, least);
        self.latest = answer;
        (least, point)
    }

    fn is_slow(&self) -> bool {
        true
    }

    fn offer(&self, point: &Vec<usize>, _: &[f64], is_promising: bool, best: &mut Incumbent) {
        if is_promising {
            self.objective.offer(self.stage.solution(point), best);
        }
    }
}

/// Marks each state of each free item in which the latest tangent stays below the cutoff.
pub fn mark_possible(
    relaxation: &mut Relaxation<Points>,
    cutoff: f64,
    possible: &mut [Possible],
    monitor: &Monitor,
) {
    let Relaxation { polytope: points, tangent, mixture, .. } = relaxation;
    let free_items = points.stage.free_items();
    let max_cost = cutoff - tangent.constant;
    if let Some(rises) = points.reduced_costs() {
        for (states, &item) in possible.iter_mut().zip(free_items) {
            states.can_be_out |= tangent.least_cost + rises[item][IF_OUT] < max_cost;
            states.can_be_in |= tangent.least_cost + rises[item][IF_IN] < max_cost;
        }
        return;
    }

    // Without reduced costs, each state takes a call of the oracle. But a point below the cutoff shows a possible
    // state of every item, which spares most of the calls.
    let mark_if_cheap = |point: &[usize], possible: &mut [Possible]| {
        if sum_at(&tangent.cost, point) < max_cost {
            mark_states_of(point, possible);
        }
    };
    if let Some(latest) = &points.latest {
        mark_if_cheap(latest, possible);
    }
    for member in mixture.support() {
        mark_if_cheap(&member.atom.point, possible);
    }
    for (position, &item) in free_items.iter().enumerate() {
        for is_in in [true, false] {
            let is_marked = if is_in { possible[position].can_be_in } else { possible[position].can_be_out };
            if !is_marked
                && !monitor.must_end()
                && let Some(point) = points.ask_with(item, is_in)
            {
                mark_if_cheap(&point, possible);
            }
        }
    }
}

fn mark_states_of(point: &[usize], possible: &mut [Possible]) {
    // The point is sorted, so one pass over it is enough.
    let mut rest = point;
    for (item, states) in possible.iter_mut().enumerate() {
        if rest.first() == Some(&item) {
            states.can_be_in = true;
            rest = &rest[1..];
        } else {
            states.can_be_out = true;
        }
    }
}
