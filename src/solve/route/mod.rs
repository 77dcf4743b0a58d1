//! The exact search over simple paths: shrink and tighten.
//!
//! Each node narrows its parent's graph, moves as much variance as convexity allows into a linear
//! term, bounds each interval of the standard deviation by a convex program over flows, and drops the
//! arcs that no better route can use. When that stalls, it branches on an arc.

mod branch;
mod hull;
mod prune;
mod stage;
mod tighten;
mod turns;

use std::rc::Rc;

use super::interval::Interval;
use super::monitor::Monitor;
use super::outcome::{Incumbent, Outcome, Solution, Status};
use super::search::{Branch, Tree, search};
use crate::model::costs::Costs;
use crate::model::graph::Graph;
use crate::oracle::flow::Flow;
use hull::Hull;
use stage::{Restriction, Stage};

/// A node that keeps at most this fraction of its arcs is narrowed again before any branching.
const WORTHWHILE_SHRINK: f64 = 0.8;
/// An interval is split when its chord accounts for this fraction of the gap.
const CHORD_SHARE: f64 = 0.25;
/// Where two routes tie and all their mixtures do too, splitting never ends and branching must take over.
const MAX_SPLITS: usize = 16;
const MAX_INTERVALS: usize = 48;

/// Minimises mean + Ω·sd over the simple paths that beat `best`.
pub fn solve(
    graph: &Graph,
    costs: &Costs,
    omega: f64,
    mut best: Incumbent,
    monitor: &mut Monitor,
) -> Outcome {
    if graph.source == graph.target {
        best.offer(0.0, Solution::default());
        return Outcome::new(best, 0.0, 0, Status::Infeasible);
    }
    let mut flow = Flow::default();
    let Some(least_mean) = flow.solve(graph, &costs.mean) else { return Outcome::infeasible() };
    let nominal = graph.simple_path(&flow.arcs());
    best.offer(costs.moments(&nominal).objective(omega), Solution::of(nominal));

    let problem = Problem { graph, costs, omega, by_turns: turns::costs_without_turns(graph, costs) };
    let mut tree = RouteTree { problem: &problem, least_mean, flow, in_play: None, branched: false };
    search(&mut tree, Branch { bound: least_mean, bytes: 0, node: None }, best, monitor)
}

struct Problem<'a> {
    graph: &'a Graph,
    costs: &'a Costs,
    omega: f64,
    /// What is left of `costs` when the search runs on the graph of turns.
    by_turns: Option<Costs>,
}

impl Problem<'_> {
    /// The costs whose shared part the stages use.
    fn stage_costs(&self) -> &Costs {
        self.by_turns.as_ref().unwrap_or(self.costs)
    }

    /// Scores a stage's path as the simple path of original arcs in it, from the original costs.
    fn offer(&self, stage: &Stage, path: &[usize], best: &mut Incumbent) {
        let walk: Vec<usize> = path.iter().flat_map(|&arc| &stage.members[arc]).copied().collect();
        let route = self.graph.simple_path(&walk);
        best.offer(self.costs.moments(&route).objective(self.omega), Solution::of(route));
    }
}

struct Node {
    parent: Rc<Stage>,
    restriction: Restriction,
    /// The intervals that can still hold a better route, each with its bound.
    intervals: Vec<(Interval, f64)>,
    /// The parent's flows, as a warm start.
    flows: Rc<Vec<Vec<usize>>>,
    /// The number of branchings above it.
    depth: usize,
}

struct RouteTree<'a> {
    problem: &'a Problem<'a>,
    least_mean: f64,
    flow: Flow,
    in_play: Option<Vec<usize>>,
    branched: bool,
}

impl RouteTree<'_> {
    fn root(&self) -> Node {
        let Problem { graph, costs, omega, by_turns } = self.problem;
        let parent = if by_turns.is_some() { turns::stage(graph, costs) } else { Stage::whole(graph, costs) };
        let everything = Interval { low: 0.0, high: if *omega > 0.0 { f64::INFINITY } else { 0.0 } };
        let restriction = Restriction::none(&parent);
        Node {
            parent: Rc::new(parent),
            restriction,
            intervals: vec![(everything, self.least_mean)],
            flows: Rc::default(),
            depth: 0,
        }
    }
}

impl Tree for RouteTree<'_> {
    /// `None` is the root, which is built only if the nominal route is not proven at once.
    type Node = Option<Node>;

    fn expand(
        &mut self,
        node: Option<Node>,
        bound: &mut f64,
        best: &mut Incumbent,
        monitor: &mut Monitor,
    ) -> Vec<Branch<Option<Node>>> {
        let (problem, least_mean) = (self.problem, self.least_mean);
        let is_root = node.is_none();
        let Node { parent, restriction, intervals: mut pending, flows, depth } =
            node.unwrap_or_else(|| self.root());
        let Some((mut stage, renaming)) = parent.narrow(restriction) else { return Vec::new() };
        if stage.graph.arcs() == 1 {
            problem.offer(&stage, &[0], best);
            return Vec::new();
        }
        let deferred =
            tighten::prepare(&mut stage, &parent, &renaming, problem, (!is_root).then_some(depth), monitor);
        drop(parent);

        let mut hull = Hull::new(problem, &stage, &mut self.flow, *bound, best.cutoff());
        flows.iter().filter_map(|flow| renaming.flow(flow)).for_each(|flow| hull.add(flow, best));
        let mut alive = vec![false; stage.graph.arcs()];
        let mut open: Vec<(Interval, f64)> = Vec::new();
        let mut splits_left = MAX_SPLITS.min(MAX_INTERVALS.saturating_sub(pending.len()));
        while let Some((mut interval, known)) = pending.pop() {
            if problem.omega > 0.0 {
                // A larger sd would exceed the cutoff even with the least mean.
                interval.high = interval.high.min((best.cutoff() - least_mean) / problem.omega);
            }
            if known >= best.cutoff() || interval.high < interval.low {
                continue;
            }
            let found = hull.minimise(interval, known, best, monitor);
            let gap = best.cutoff() - found;
            if monitor.halted().is_some() {
                *bound =
                    pending.iter().chain(&open).fold(found, |lowest, other| lowest.min(other.1)).max(*bound);
                return Vec::new();
            } else if gap <= 0.0 {
                continue;
            }
            let shortfall = problem.omega * interval.shortfall(hull.sd());
            let is_loose = shortfall > (CHORD_SHARE * stage.leeway() * gap).max(1e-9 * found.abs());
            if is_loose && splits_left > 0 && interval.high >= hull.least_resolved {
                splits_left -= 1;
                pending.extend(interval.split(hull.sd()).map(|part| (part, found)));
            } else {
                hull.mark_useful_arcs(best.cutoff(), &mut alive);
                open.push((interval, found));
            }
        }
        open.retain(|entry| entry.1 < best.cutoff());
        // The next node takes the weakest interval first, since it is the likeliest to improve the incumbent.
        open.sort_by(|a, b| b.1.total_cmp(&a.1));
        let Some(&(weakest, lowest)) = open.last() else { return Vec::new() };

        let kept = || (0..alive.len()).filter(|&arc| alive[arc]);
        if !self.branched {
            self.in_play = Some(kept().flat_map(|arc| &stage.members[arc]).copied().collect());
        }
        hull.rebalance(weakest, 0.01 * (best.cutoff() - lowest));
        let shrunk = kept().count() as f64 <= WORTHWHILE_SHRINK * alive.len() as f64;
        let restriction = Restriction { alive, forced: stage.forced.clone() };
        let restrictions = if shrunk || deferred {
            vec![restriction]
        } else {
            branch::split(problem, &stage, &hull, restriction)
        };
        self.branched |= restrictions.len() > 1;

        let flows = Rc::new(hull.into_flows());
        let shared_bytes = stage.bytes() + flows.iter().map(|flow| size_of_val(&flow[..])).sum::<usize>();
        let (parent, last) = (Rc::new(stage), restrictions.len() - 1);
        let child = |(index, restriction): (usize, Restriction)| Branch {
            bound: lowest,
            // What the children share lives until the last of them is taken.
            bytes: 2 * restriction.alive.len() + if index == last { shared_bytes } else { 0 },
            node: Some(Node {
                parent: Rc::clone(&parent),
                restriction,
                intervals: open.clone(),
                flows: Rc::clone(&flows),
                depth: depth + last,
            }),
        };
        restrictions.into_iter().enumerate().map(child).collect()
    }

    fn in_play(&self) -> Option<&[usize]> {
        self.in_play.as_deref()
    }
}
