//! What the search does at a node: narrow, tighten, bound, then decide items or branch on one.

use std::sync::Arc;

use surefoot_model::error::Error;

use super::points::{Points, mark_possible};

use crate::convex::{self, Family, Intervals, Mixture, Objective, Polytope, Relaxation, Tightening, polish};
use crate::monitor::Monitor;
use crate::oracle::forcing::ForcingOracle;
use crate::outcome::{Incumbent, Solution, Status};
use crate::search::{Branch, Tree};
use crate::stage::{Decisions, Equations, Possible, Stage, Tuning};

/// A node that leaves at most this fraction of its items free is narrowed again before any branching.
const WORTHWHILE_SHRINK: f64 = 0.8;
/// A node takes so many steps from its heaviest point towards a better solution. It seldom needs more.
const POLISHING_STEPS: usize = 3;

/// Its warm start holds solutions, in the problem's own items.
type Node = convex::Node<Stage, Decisions>;

pub struct SelectionTree<'a> {
    pub objective: Objective<'a>,
    pub tuning: Tuning,
    pub equations: Equations,
    pub oracle: &'a mut dyn ForcingOracle,
    /// The solution of least mean, and that mean.
    pub nominal: Vec<usize>,
    pub least_mean: f64,
    /// The oracle's error or mistake, which ends the search.
    pub failure: Option<Error>,
}

impl SelectionTree<'_> {
    fn root(&self) -> Node {
        let Objective { costs, omega } = self.objective;
        Node {
            parent: Arc::new(Stage::whole(costs)),
            restriction: vec![None; costs.len()],
            intervals: Intervals::whole_range(omega, self.least_mean),
            warm_start: Arc::new(vec![self.nominal.clone()]),
            depth: 0,
        }
    }
}

impl Tree for SelectionTree<'_> {
    /// `None` is the root.
    type Node = Option<Node>;

    fn expand(
        &mut self,
        node: Option<Node>,
        bound: &mut f64,
        best: &mut Incumbent,
        monitor: &mut Monitor,
    ) -> Vec<Branch<Option<Node>>> {
        let objective = self.objective;
        let is_root = node.is_none();
        let Node { parent, restriction, intervals, warm_start, depth } = node.unwrap_or_else(|| self.root());

        // Narrow and tighten.
        let mut stage = parent.narrow(&restriction);
        let free = stage.free_count();
        let tightening = if free > 0 {
            stage.tighten(objective, &self.equations, self.tuning, is_root, monitor)
        } else {
            Tightening::Done
        };

        // Bound.
        let mut points: Vec<_> = warm_start.iter().filter_map(|items| stage.point(items)).collect();
        let mut polytope = Points::new(objective, &stage, self.oracle);
        polytope.latest = points.first().cloned();
        let mut relaxation = Relaxation::new(stage.terms(objective), polytope, *bound, best.cutoff());
        let mut possible = vec![Possible::default(); free];
        let intervals = if free == 0 {
            // Only one point is left, and the oracle says whether it is a solution.
            let (least, point) = relaxation.polytope.cheapest(&[0.0]);
            relaxation.polytope.offer(&point, &[], least.is_finite(), best);
            Intervals::default()
        } else {
            add_polished_points(&mut relaxation, &mut points);
            relaxation.add(points, best);
            intervals.raise_bounds(&mut relaxation, self.least_mean, best, monitor, |relaxation, cutoff| {
                mark_possible(relaxation, cutoff, &mut possible, monitor);
            })
        };
        if let Some(failure) = relaxation.polytope.failure.take() {
            self.failure = Some(failure);
            monitor.halt(Status::Stopped);
        }
        *bound = bound.max(intervals.bound().min(best.cutoff()));
        let Some(weakest) = intervals.weakest() else { return Vec::new() };
        if monitor.halted().is_some() {
            return Vec::new();
        }

        // Shrink or branch.
        relaxation.prepare_branching(weakest, best.cutoff() - intervals.bound());
        let decisions = shrink_or_split(&relaxation.mixture, &possible, tightening);
        let warm_start = relaxation.mixture.into_points().iter().map(|point| stage.solution(point)).collect();
        let own_bytes = free + intervals.bytes();
        Family { stage_bytes: stage.bytes(), stage, intervals, warm_start, depth }
            .children(decisions, own_bytes)
    }

    fn holds(&self, node: &Option<Node>, solution: &Solution) -> bool {
        let Some(node) = node else { return true };
        node.parent.narrow(&node.restriction).point(&solution.items).is_some()
            && node.intervals.hold(self.objective, &solution.items)
    }
}

/// Adds the points on the way from the first one towards a better solution.
fn add_polished_points(relaxation: &mut Relaxation<Points>, points: &mut Vec<Vec<usize>>) {
    let Some(mut current) = points.first().cloned() else { return };
    let terms = relaxation.terms;
    let diagonal = |item: usize| terms.spread[item].powi(2);
    for _ in 0..POLISHING_STEPS {
        let Some(next) = polish::near(terms, &mut relaxation.polytope, &current, diagonal) else { return };
        if points.contains(&next) {
            return;
        }
        points.push(next.clone());
        current = next;
    }
}

/// Returns each child's decisions. They fix the items that have only one possible state. If that is not progress
/// enough, two children also decide one more item, and the one that agrees with the heaviest point comes first.
fn shrink_or_split(mixture: &Mixture, possible: &[Possible], tightening: Tightening) -> Vec<Decisions> {
    let Some(decisions) = Possible::decisions(possible) else { return Vec::new() };
    let count = decisions.len();
    // A point's last item stands for those that are forced in, and has no decision.
    let is_free = |item: usize| item < count && decisions[item].is_none();
    let free = (0..count).filter(|&item| is_free(item)).count();
    if tightening == Tightening::Deferred || free as f64 <= WORTHWHILE_SHRINK * count as f64 {
        return vec![decisions];
    }

    let heaviest = mixture.heaviest();
    let any_free_item = || heaviest.iter().copied().chain(0..count).find(|&item| is_free(item));
    let Some(item) = mixture.branching_item(count + 1, is_free).or_else(any_free_item) else {
        return Vec::new();
    };
    let child = |is_in: bool| {
        let mut decisions = decisions.clone();
        decisions[item] = Some(is_in);
        decisions
    };
    let is_in_heaviest = heaviest.contains(&item);
    vec![child(is_in_heaviest), child(!is_in_heaviest)]
}
