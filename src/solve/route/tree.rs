//! What the route search does at a node: narrow, tighten, bound, then shrink or branch.

use std::sync::Arc;

use super::hull::{Hull, negligible};
use super::slack::Slack;
use super::stage::{Restriction, Stage};
use super::{Problem, branch, polish, tighten, turns};
use crate::model::costs::ItemCosts;
use crate::oracle::flow::{Flow, distances};
use crate::solve::interval::Interval;
use crate::solve::monitor::Monitor;
use crate::solve::outcome::{Incumbent, Solution};
use crate::solve::search::{Branch, Tree};
use crate::solve::threads::Fork;

/// A node that keeps at most this fraction of its arcs is narrowed again before any branching.
const WORTHWHILE_SHRINK: f64 = 0.8;
/// Without a chord the bound would stay as it is, so only far cheaper branching repays that.
const CONVEX_SHRINK: f64 = 0.3;
/// So few flows remove most of the arcs that many would, and every later one is cheaper for it.
const ROOT_FLOWS: usize = 3;
/// Without a matrix each of the parent's flows costs a product, which only the heaviest repay.
const WARM_FLOWS: usize = 8;
/// An interval is split when its chord accounts for this fraction of the gap.
const CHORD_SHARE: f64 = 0.25;
/// Where two routes tie and all their mixtures do too, splitting never ends and branching must take over.
const MAX_SPLITS: usize = 16;
/// Every descendant solves a program for each interval that is still open.
const MAX_INTERVALS: usize = 48;
/// The mixture that guides branching is solved to this fraction of the gap.
const BRANCHING_ACCURACY: f64 = 0.01;

/// Ranges of the sd that can still hold a better route, each with its bound.
type Intervals = Vec<(Interval, f64)>;

pub struct Node {
    parent: Arc<Stage>,
    restriction: Restriction,
    intervals: Intervals,
    /// The parent's flows, as a warm start.
    flows: Arc<Vec<Vec<usize>>>,
    /// The number of branchings above it.
    depth: usize,
}

pub struct RouteTree<'a> {
    problem: &'a Problem<'a>,
    least_mean: f64,
    flow: Flow,
    in_play: Option<Vec<usize>>,
}

/// What bounding leaves of a node.
struct Remainder {
    /// The weakest comes last.
    intervals: Intervals,
    /// The arcs that a better route in one of them could use.
    alive: Vec<bool>,
    /// Each interval's linear bound, where flows spread over a stage too large for its matrix.
    slacks: Vec<Slack>,
}

impl<'a> RouteTree<'a> {
    pub fn new(problem: &'a Problem<'a>, least_mean: f64, flow: Flow) -> Self {
        Self { problem, least_mean, flow, in_play: None }
    }

    /// The arcs through which even the mean stays below the cutoff, by the surcharges of the cheapest flow
    /// under the means. On a road network they are a narrow corridor, and the rest is never touched again.
    fn corridor(&self, cutoff: f64) -> Vec<usize> {
        let Problem { graph, costs, .. } = self.problem;
        let (surcharge, room) = (self.flow.surcharges(graph, &costs.mean), cutoff - self.least_mean);
        let onward = distances(graph.reverse(), &surcharge, room);
        (0..graph.arcs()).filter(|&arc| surcharge[arc] + onward[graph.head[arc]] <= room).collect()
    }

    fn root(&self, cutoff: f64) -> Node {
        let (Problem { graph, costs, omega, by_turns, .. }, arcs) = (self.problem, self.corridor(cutoff));
        let parent = if by_turns.is_some() {
            turns::stage(graph, costs, &arcs)
        } else {
            Stage::of(graph, costs, &arcs)
        };
        let everything = Interval { low: 0.0, high: if *omega > 0.0 { f64::INFINITY } else { 0.0 } };
        let restriction = Restriction::none(&parent);
        Node {
            parent: Arc::new(parent),
            restriction,
            intervals: vec![(everything, self.least_mean)],
            flows: Arc::default(),
            depth: 0,
        }
    }
}

/// Bounds each interval, splitting those whose chord is loose. If the run ends on the way, the
/// intervals still have valid bounds, but the arcs are incomplete.
fn bound_intervals(
    hull: &mut Hull,
    mut pending: Intervals,
    least_mean: f64,
    best: &mut Incumbent,
    monitor: &Monitor,
) -> Remainder {
    let (omega, stage) = (hull.problem.omega, hull.stage);
    let (mut open, mut alive) = (Intervals::new(), vec![false; stage.graph.arcs()]);
    let (mut slacks, keeps_slacks) = (Vec::new(), stage.shared.is_none() && hull.problem.has_shared_risk());
    let mut splits_left = MAX_SPLITS.min(MAX_INTERVALS.saturating_sub(pending.len()));
    while let Some((mut interval, known)) = pending.pop() {
        if omega > 0.0 {
            // A larger sd would exceed the cutoff even with the least mean.
            interval.high = interval.high.min((best.cutoff() - least_mean) / omega);
        }
        if known >= best.cutoff() || interval.high < interval.low {
            continue;
        }
        let found = hull.minimise(interval, known, best, monitor);
        let gap = best.cutoff() - found;
        if monitor.halted().is_some() {
            open.extend(pending.drain(..).chain([(interval, found)]));
        } else if gap > 0.0 {
            let shortfall = omega * interval.shortfall(hull.sd());
            let is_loose = shortfall > (CHORD_SHARE * stage.leeway() * gap).max(negligible(best));
            if is_loose && hull.has_chord() && splits_left > 0 && interval.high >= hull.least_resolved {
                splits_left -= 1;
                pending.extend(interval.split(hull.sd()).map(|part| (part, found)));
            } else if keeps_slacks {
                let slack = hull.slack(best.cutoff());
                slack.mark_useful(&mut alive);
                slacks.push(slack);
                open.push((interval, found));
            } else {
                hull.mark_useful_arcs(best.cutoff(), &mut alive);
                open.push((interval, found));
            }
        }
    }
    open.retain(|entry| entry.1 < best.cutoff());
    // The next node takes the weakest interval first, since it is the likeliest to improve the incumbent.
    open.sort_by(|a, b| b.1.total_cmp(&a.1));
    Remainder { intervals: open, alive, slacks }
}

/// The same node on fewer arcs where that is progress enough, or else its two branches.
fn shrink_or_split(
    hull: &Hull,
    alive: Vec<bool>,
    slacks: &[Slack],
    depth: usize,
    is_deferred: bool,
) -> Vec<Restriction> {
    let kept = alive.iter().filter(|&&is_alive| is_alive).count();
    let worthwhile = if hull.has_chord() { WORTHWHILE_SHRINK } else { CONVEX_SHRINK };
    let has_shrunk = kept as f64 <= worthwhile * alive.len() as f64;
    let restriction = Restriction { alive, forced: hull.stage.forced.clone() };
    if has_shrunk || is_deferred {
        vec![restriction]
    } else {
        branch::split(hull.problem, hull.stage, &hull.mixture, slacks, restriction, depth)
    }
}

fn children(
    stage: Stage,
    restrictions: Vec<Restriction>,
    intervals: &Intervals,
    flows: Vec<Vec<usize>>,
    depth: usize,
) -> Vec<Branch<Option<Node>>> {
    let shared_bytes = stage.bytes() + flows.iter().map(|flow| size_of_val(&flow[..])).sum::<usize>();
    let (parent, flows, last) = (Arc::new(stage), Arc::new(flows), restrictions.len() - 1);
    let child = |(index, restriction): (usize, Restriction)| Branch {
        bound: intervals.iter().map(|entry| entry.1).fold(f64::INFINITY, f64::min),
        // What the children share lives until the last of them is taken.
        bytes: 2 * restriction.alive.len() + if index == last { shared_bytes } else { 0 },
        node: Some(Node {
            parent: Arc::clone(&parent),
            restriction,
            intervals: intervals.clone(),
            flows: Arc::clone(&flows),
            depth: depth + last,
        }),
    };
    restrictions.into_iter().enumerate().map(child).collect()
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
        let (problem, is_root) = (self.problem, node.is_none());
        let Node { parent, restriction, intervals, flows, depth } =
            node.unwrap_or_else(|| self.root(best.cutoff()));
        let Some((mut stage, renaming)) = parent.narrow(restriction) else { return Vec::new() };
        if stage.graph.arcs() == 1 {
            problem.offer(&stage, &[0], best);
            return Vec::new();
        }
        let mut is_deferred =
            tighten::prepare(&mut stage, &parent, &renaming, problem, (!is_root).then_some(depth), monitor);
        drop(parent);

        let mut flows: Vec<_> = flows.iter().filter_map(|flow| renaming.flow(flow)).collect();
        flows.truncate(if stage.shared.is_none() { WARM_FLOWS } else { usize::MAX });
        let heaviest = flows.first().filter(|_| stage.shared.is_none() && problem.has_shared_risk());
        let promising = heaviest.and_then(|flow| polish::near(problem, &stage, &mut self.flow, flow));
        flows.extend(promising.filter(|flow| !flows.contains(flow)));
        let mut hull = Hull::new(problem, &stage, &mut self.flow, *bound, best.cutoff());
        hull.add(flows, best);
        if is_root && !hull.has_chord() {
            (hull.patience, is_deferred) = (ROOT_FLOWS, true);
        }
        let Remainder { intervals, alive, slacks } =
            bound_intervals(&mut hull, intervals, self.least_mean, best, monitor);
        // Each better route of the node has its sd in one of the intervals left.
        *bound = bound.max(intervals.last().map_or(best.cutoff(), |weakest| weakest.1));
        let Some(&(weakest, lowest)) = intervals.last().filter(|_| monitor.halted().is_none()) else {
            return Vec::new();
        };

        if depth == 0 {
            let kept = (0..alive.len()).filter(|&arc| alive[arc]);
            self.in_play = Some(kept.flat_map(|arc| &stage.members[arc]).copied().collect());
        }
        hull.rebalance(weakest, BRANCHING_ACCURACY * (best.cutoff() - lowest));
        let restrictions = shrink_or_split(&hull, alive, &slacks, depth, is_deferred);
        let flows = hull.mixture.into_flows();
        children(stage, restrictions, &intervals, flows, depth)
    }

    fn holds(&self, node: &Option<Node>, route: &Solution) -> bool {
        let sd = if self.problem.omega > 0.0 { self.problem.costs.moments(&route.items).sd } else { 0.0 };
        node.as_ref().is_none_or(|node| {
            node.parent.holds(&node.restriction, &route.items)
                && node.intervals.iter().any(|entry| entry.0.contains(sd))
        })
    }

    fn in_play(&self) -> Option<&[usize]> {
        self.in_play.as_deref()
    }
}

impl Fork for RouteTree<'_> {
    fn fork(&self) -> Self {
        Self::new(self.problem, self.least_mean, Flow::default())
    }
}
