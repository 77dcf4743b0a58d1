//! What the search does at a node: propagate, bound, look for a solution, then fix variables or branch on one.
//!
//! With risk, the bound is that of `convex` over the LP's vertices. Without risk, and until there is a solution to
//! measure the risk against, it is the LP's own.

use std::sync::Arc;

use surefoot_model::math::linalg::{add_scaled, dot};

use super::Judge;
use super::bounds::Bounds;
use super::branching::{PseudoCosts, Step};
use super::relaxed::{Lp, fractionality, is_fractional};
use super::simplex::Relaxed;
use super::vertices::{Vertex, Vertices};
use crate::convex::{self, Family, Intervals, Objective, Relaxation, Tightening};
use crate::monitor::Monitor;
use crate::outcome::{Incumbent, Solution};
use crate::search::{Branch, Tree};
use crate::stage::{Decisions, Equations, Possible, Stage, Tuning};

/// A node that leaves at most this fraction of its items free is narrowed again before any branching.
const WORTHWHILE_SHRINK: f64 = 0.8;
/// So many first nodes dive for a solution, and after them one in so many.
const FIRST_DIVES: usize = 4;
const NODES_PER_DIVE: usize = 16;
/// A step shorter than this says nothing about a variable's pseudo-cost.
const LEAST_DISTANCE: f64 = 1e-3;

/// Bounds that branching has put on an integer helper.
#[derive(Clone, Copy)]
struct Limit {
    column: usize,
    lower: f64,
    upper: f64,
}

#[derive(Clone)]
pub struct Restriction {
    decisions: Decisions,
    limits: Vec<Limit>,
    step: Option<Step>,
}

type Node = convex::Node<Stage, Restriction, Vertex>;

pub struct ProgramTree<'a> {
    lp: Lp,
    objective: Objective<'a>,
    judge: Judge<'a>,
    tuning: Tuning,
    equations: Equations,
    pseudo_costs: PseudoCosts,
    has_whole_costs: bool,
    least_mean: f64,
    nodes: usize,
    /// The lowest bound of the nodes that rounding left neither solved nor able to branch.
    pub unresolved: f64,
}

/// What bounding a node found.
struct Bounded {
    bound: f64,
    /// The relaxed solution, by the program's columns.
    values: Vec<f64>,
    possible: Vec<Possible>,
    intervals: Intervals,
    warm_start: Vec<Vertex>,
}

impl<'a> ProgramTree<'a> {
    /// `least_mean` is a bound on the mean of every solution.
    pub fn new(lp: Lp, objective: Objective<'a>, judge: Judge<'a>, tuning: Tuning, least_mean: f64) -> Self {
        Self {
            equations: lp.milp.equations(),
            pseudo_costs: PseudoCosts::new(lp.milp.column_count()),
            has_whole_costs: lp.milp.has_whole_costs() && objective.omega == 0.0,
            nodes: 0,
            unresolved: f64::INFINITY,
            lp,
            objective,
            judge,
            tuning,
            least_mean,
        }
    }

    fn root(&self) -> Node {
        let Objective { costs, omega } = self.objective;
        Node {
            parent: Arc::new(Stage::whole(costs)),
            restriction: Restriction { decisions: vec![None; costs.len()], limits: Vec::new(), step: None },
            intervals: Intervals::whole_range(omega, self.least_mean),
            warm_start: Arc::default(),
            depth: 0,
        }
    }

    /// The node's bounds, with all that the rows imply, which is also added to its decisions. `None` if it is empty.
    fn propagate(&mut self, parent: &Stage, restriction: &mut Restriction) -> Option<Bounds> {
        let mut bounds = self.lp.implied.clone();
        let of_parent = parent.forced(self.lp.milp.item_count).into_iter().enumerate();
        let own = parent.free_items().iter().copied().zip(restriction.decisions.iter().copied());
        for (item, state) in of_parent.chain(own) {
            if let Some(is_in) = state {
                bounds.fix(item, f64::from(is_in));
            }
        }
        for limit in &restriction.limits {
            bounds.narrow(limit.column, limit.lower, limit.upper);
        }
        if !self.lp.restrict(&mut bounds) {
            return None;
        }
        for (decision, &item) in restriction.decisions.iter_mut().zip(parent.free_items()) {
            *decision = bounds.is_fixed(item).then(|| bounds.lower[item] == 1.0);
        }
        Some(bounds)
    }

    /// The bound of the means, or the items' own score if all are decided.
    fn bound_linearly(
        &mut self,
        stage: &Stage,
        intervals: Intervals,
        best: &mut Incumbent,
        monitor: &Monitor,
    ) -> Bounded {
        let mut cost = self.lp.milp.cost.clone();
        let mut constant = self.lp.milp.constant;
        if stage.free_count() == 0 {
            // The items' score is known, and only the user's helpers are left to choose.
            constant += (self.judge.score)(&Solution::of(stage.solution(&[0])));
            cost[..self.lp.milp.item_count].fill(0.0);
            cost[self.judge.milp.column_count()..].fill(0.0);
        }
        let Relaxed { values, certificate } = self.lp.solve(&cost, monitor);
        let values = values.unwrap_or_default();
        if !values.is_empty() {
            self.judge.offer(&values, best);
        }

        let bound_after = |rise: f64| {
            let least = certificate.bound + rise;
            constant + if self.has_whole_costs { least.ceil() } else { least }
        };
        let possible = |&item: &usize| Possible {
            can_be_out: bound_after((-certificate.reduced_costs[item]).max(0.0)) < best.cutoff(),
            can_be_in: bound_after(certificate.reduced_costs[item].max(0.0)) < best.cutoff(),
        };
        let possible = stage.free_items().iter().map(possible).collect();
        Bounded { bound: bound_after(0.0), values, possible, intervals, warm_start: Vec::new() }
    }

    fn bound_with_risk(
        &mut self,
        stage: &Stage,
        intervals: Intervals,
        warm_start: Vec<Vertex>,
        bound: f64,
        best: &mut Incumbent,
        monitor: &Monitor,
    ) -> Bounded {
        let Self { objective, judge, least_mean, .. } = *self;
        let item_count = self.lp.milp.item_count;
        let mut values = vec![0.0; self.lp.milp.column_count()];
        let equations = &self.equations;
        let polytope = Vertices {
            lp: &mut self.lp,
            stage,
            objective,
            equations,
            judge,
            monitor,
            reduced_costs: Vec::new(),
        };
        let mut relaxation = Relaxation::new(stage.terms(objective), polytope, bound, best.cutoff());
        relaxation.add(warm_start, best);

        let mut possible = vec![Possible::default(); stage.free_count()];
        let intervals =
            intervals.raise_bounds(&mut relaxation, least_mean, best, monitor, |relaxation, cutoff| {
                let room = cutoff - relaxation.tangent.constant - relaxation.tangent.least_cost;
                for (states, &item) in possible.iter_mut().zip(stage.free_items()) {
                    let reduced_cost = relaxation.polytope.reduced_costs[item];
                    states.can_be_out |= -reduced_cost < room;
                    states.can_be_in |= reduced_cost < room;
                }
            });
        if let Some(weakest) = intervals.weakest() {
            relaxation.prepare_branching(weakest, best.cutoff() - intervals.bound());
        }
        for member in relaxation.mixture.support() {
            add_scaled(&mut values, member.weight, &member.atom.point.values(stage, item_count));
        }
        let warm_start = relaxation.mixture.into_points();
        Bounded { bound: intervals.bound(), values, possible, intervals, warm_start }
    }

    /// Dives from the relaxed solution. Each item pays its own variance, as it does in a solution, and only the
    /// covariances are linearised.
    fn dive(&mut self, bounds: &Bounds, relaxed: &[f64], best: &mut Incumbent, monitor: &Monitor) {
        let Objective { costs, omega } = self.objective;
        let mut cost = self.lp.milp.cost.clone();
        let mut ceiling = best.cutoff() - self.lp.milp.constant;
        if omega > 0.0 {
            let shares = &relaxed[..costs.len()];
            let sparse: Vec<_> =
                shares.iter().copied().enumerate().filter(|&(_, share)| share != 0.0).collect();
            let variances = costs.rough_variances();
            let mut covariances = costs.product(&sparse);
            for &(item, share) in &sparse {
                covariances[item] -= share * variances[item];
            }
            let variance = dot(shares, &variances) + dot(shares, &covariances);
            let slope = 0.5 * omega / variance.sqrt();
            if slope.is_finite() {
                add_scaled(&mut cost, slope, &variances);
                add_scaled(&mut cost, 2.0 * slope, &covariances);
            }
            ceiling = f64::INFINITY;
        }
        if let Some(values) = self.lp.dive(bounds.clone(), &cost, ceiling, monitor) {
            self.judge.offer(&values, best);
        }
    }

    /// The variable to branch on, and a value that is not whole, at which its range is cut.
    fn branching(&self, stage: &Stage, bounds: &Bounds, values: &[f64]) -> Option<(usize, f64)> {
        let open = || self.lp.milp.integers().filter(|&column| !bounds.is_fixed(column));
        let value = |column: usize| {
            values
                .get(column)
                .map_or(bounds.lower[column], |value| value.clamp(bounds.lower[column], bounds.upper[column]))
        };
        // The more variance the shift leaves to an item, the more the relaxation gains from its being fractional.
        let mut weights = vec![1.0; bounds.lower.len()];
        for (&item, weight) in stage.free_items().iter().zip(stage.shared.relative_curvatures()) {
            weights[item] = weight;
        }
        let score = |column: usize| weights[column] * self.pseudo_costs.score(column, value(column));
        let fractional = open().filter(|&column| is_fractional(value(column)));
        if let Some(column) = fractional.max_by(|&a, &b| score(a).total_cmp(&score(b))) {
            return Some((column, value(column)));
        }
        // The relaxed solution is whole, but fails a row or leaves a gap. Any variable with few values will do.
        let is_bounded = |&column: &usize| (bounds.upper[column] - bounds.lower[column]).is_finite();
        let doubt =
            |column: usize| (column < self.lp.milp.item_count, fractionality(value(column)), value(column));
        let column = open().filter(is_bounded).reduce(|a, b| if doubt(b) > doubt(a) { b } else { a })?;
        let whole = value(column).round();
        Some((
            column,
            if whole < bounds.upper[column] {
                whole + LEAST_DISTANCE / 2.0
            } else {
                whole - LEAST_DISTANCE / 2.0
            },
        ))
    }

    /// The two children, of which the one that is nearer to the value comes first.
    fn split(
        &self,
        stage: &Stage,
        whole: &Restriction,
        (column, value): (usize, f64),
        bound: f64,
    ) -> Vec<Restriction> {
        let child = |is_up: bool| {
            let mut child = whole.clone();
            if let Some(position) = stage.free_items().iter().position(|&item| item == column) {
                child.decisions[position] = Some(is_up);
            } else {
                let earlier = child.limits.iter().position(|limit| limit.column == column);
                let open = Limit { column, lower: f64::NEG_INFINITY, upper: f64::INFINITY };
                let mut limit = earlier.map_or(open, |at| child.limits.swap_remove(at));
                if is_up {
                    limit.lower = value.ceil()
                } else {
                    limit.upper = value.floor()
                }
                child.limits.push(limit);
            }
            let distance = if is_up { value.ceil() - value } else { value - value.floor() };
            child.step = (distance >= LEAST_DISTANCE).then_some(Step { column, is_up, distance, bound });
            child
        };
        let is_nearer_up = value - value.floor() >= 0.5;
        vec![child(is_nearer_up), child(!is_nearer_up)]
    }
}

impl Tree for ProgramTree<'_> {
    /// `None` is the root.
    type Node = Option<Node>;

    fn expand(
        &mut self,
        node: Option<Node>,
        bound: &mut f64,
        best: &mut Incumbent,
        monitor: &mut Monitor,
    ) -> Vec<Branch<Option<Node>>> {
        self.nodes += 1;
        let is_root = node.is_none();
        let Node { parent, mut restriction, intervals, warm_start, depth } =
            node.unwrap_or_else(|| self.root());
        let Some(mut bounds) = self.propagate(&parent, &mut restriction) else { return Vec::new() };
        if (0..self.judge.milp.column_count()).all(|column| bounds.is_fixed(column)) {
            // The one point that is left is either a solution or none.
            self.judge.offer(&bounds.lower, best);
            return Vec::new();
        }
        let mut stage = parent.narrow(&restriction.decisions);

        // Bound.
        let mut tightening = Tightening::Done;
        let has_risk = self.objective.omega > 0.0 && stage.free_count() > 0 && best.cutoff().is_finite();
        let bounded = if has_risk && bound.is_finite() {
            tightening = stage.tighten(self.objective, &self.equations, self.tuning, is_root, monitor);
            let first_helper = self.lp.milp.item_count;
            let mut points: Vec<Vertex> =
                warm_start.iter().filter_map(|vertex| vertex.narrowed(&restriction.decisions)).collect();
            for Limit { column, lower, upper } in &restriction.limits {
                points.retain(|vertex| (lower..=upper).contains(&&vertex.helpers[column - first_helper]));
            }
            self.bound_with_risk(&stage, intervals, points, *bound, best, monitor)
        } else {
            self.bound_linearly(&stage, intervals, best, monitor)
        };
        let own_bound = bounded.bound.max(*bound);
        if let Some(step) = restriction.step {
            self.pseudo_costs.record(step, own_bound.min(best.cutoff()).max(step.bound));
        }
        // Among equal bounds the latest node is taken first, so until there is a solution the search goes deep.
        if best.cutoff().is_finite() {
            *bound = own_bound.min(best.cutoff());
        }
        let is_dive_due = self.nodes <= FIRST_DIVES || self.nodes.is_multiple_of(NODES_PER_DIVE);
        if own_bound < best.cutoff() && is_dive_due && !bounded.values.is_empty() {
            self.dive(&bounds, &bounded.values, best, monitor);
        }
        if own_bound >= best.cutoff() || monitor.halted().is_some() {
            return Vec::new();
        }

        // Shrink or branch.
        let Some(decisions) = Possible::decisions(&bounded.possible) else { return Vec::new() };
        for (&item, decision) in stage.free_items().iter().zip(&decisions) {
            if let Some(is_in) = *decision {
                bounds.fix(item, f64::from(is_in));
            }
        }
        let free = decisions.iter().filter(|decision| decision.is_none()).count();
        let has_shrunk = free < decisions.len() && free as f64 <= WORTHWHILE_SHRINK * decisions.len() as f64;
        let whole = Restriction { decisions, limits: restriction.limits, step: None };
        let own_bytes = size_of_val(&whole.limits[..]) + whole.decisions.len() + bounded.intervals.bytes();
        let restrictions = if has_shrunk || tightening == Tightening::Deferred {
            vec![whole]
        } else if let Some(cut) = self.branching(&stage, &bounds, &bounded.values) {
            self.split(&stage, &whole, cut, own_bound)
        } else {
            self.unresolved = self.unresolved.min(own_bound);
            Vec::new()
        };
        let Bounded { intervals, warm_start, .. } = bounded;
        Family { stage_bytes: stage.bytes(), stage, intervals, warm_start, depth }
            .children(restrictions, own_bytes)
    }

    fn holds(&self, node: &Option<Node>, solution: &Solution) -> bool {
        let Some(Node { parent, restriction, intervals, .. }) = node else { return true };
        let is_within = |limit: &Limit| {
            (limit.lower..=limit.upper).contains(&solution.helpers[limit.column - self.lp.milp.item_count])
        };
        parent.narrow(&restriction.decisions).point(&solution.items).is_some()
            && restriction.limits.iter().all(is_within)
            && intervals.hold(self.objective, &solution.items)
    }
}
